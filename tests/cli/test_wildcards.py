"""Windows is simulated."""

from pathlib import Path

from fisherzeros.cli.wildcards import with_wildcards_expanded

COUNTS = "energy,count\n-4,1\n0,2\n4,1\n"


def test_wildcards_are_expanded_on_windows(cli, monkeypatch):
    for name in ("b.csv", "a[1].csv", "a1.csv"):
        Path(name).write_text(COUNTS)
    assert cli("zeros *.csv").code == 2
    monkeypatch.setattr("fisherzeros.runtime.atomic.IS_WINDOWS", True)
    assert cli("zeros *.csv").rows == cli("zeros a1.csv a[1].csv b.csv").rows
    assert "'*.txt' is neither" in cli("zeros *.txt").err
    words = ["a[1].*", "-q", "?.csv", "--title", "*", "-o", "*.csv"]
    assert with_wildcards_expanded(words) == ["a[1].csv", "-q", "b.csv", *words[3:]]
