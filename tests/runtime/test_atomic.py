"""Names and files. What Windows and macOS do is simulated."""

import errno
import os
import re
from pathlib import Path

import pytest

import fisherzeros as fz
from fisherzeros.runtime import atomic

COUNTS = "energy,count\n-4,1\n0,2\n4,1\n"
LETTERS = ["a", "é", "零", "😀"]


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr(fz, "find_zeros", lambda *_, **__: pytest.fail("the work began"))


@pytest.mark.parametrize("size", [250, 255])
@pytest.mark.parametrize("letter", LETTERS)
def test_the_longest_names_work(letter, size, cli):
    count, rest = divmod(size - len(".csv"), len(letter.encode()))
    output, checkpoint = (letter * count + "a" * rest + suffix for suffix in (".csv", ".run"))
    for _ in ("new", "replaced"):
        assert cli(f"zeros 3x3 --boundary open -o {output} --checkpoint {checkpoint}").code == 0
    assert sorted(os.listdir()) == [output, checkpoint]
    assert Path(output).read_text() == cli("zeros 3x3 --boundary open").out


@pytest.mark.parametrize("flag", ["-o", "--checkpoint"])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("a" * 256, "too long"),
        ("a" * 256 + "/z.csv", "too long"),
        ("a\0b", "such a character"),
        ("new/", "directory"),
        ("", "directory"),
    ],
    ids=lambda text: repr(text[-16:]),
)
def test_an_illegal_name_is_refused_before_the_work(name, cause, flag, cli, no_work):
    outcome = cli(f"zeros 4x4 {flag}", name)
    assert outcome.code == 2 and "cannot write" in outcome.err and cause in outcome.err
    assert os.listdir() == []


@pytest.mark.parametrize("name", ["why?.csv", "a" * 200 + "?.csv", "12:30.csv"], ids=len)
def test_a_letter_that_windows_forbids_is_refused_before_the_work(name, cli, no_work, monkeypatch):
    def create(path, *arguments, create=os.open):
        if "?" in str(path):
            raise OSError(errno.EINVAL, "Invalid argument")
        return create(path, *arguments)

    monkeypatch.setattr(atomic, "IS_WINDOWS", True)
    monkeypatch.setattr(os, "open", create)
    outcome = cli(f"zeros 4x4 -o {name}")
    assert outcome.code == 2 and "cannot write" in outcome.err and os.listdir() == []


def hold_the_file(monkeypatch, times):
    refusals = [PermissionError(errno.EACCES, "Access is denied")] * times

    def replace(*paths, replace=os.replace):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    Path("z.csv").write_text("old")
    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(atomic, "RETRY_SECONDS", [0] * len(atomic.RETRY_SECONDS))


def test_a_file_that_is_held_for_a_moment_is_replaced(cli, monkeypatch):
    hold_the_file(monkeypatch, 2)
    assert cli("polynomial 1x2 -o z.csv").code == 0
    assert os.listdir() == ["z.csv"] and Path("z.csv").read_text() == COUNTS


def test_a_file_that_stays_held_costs_neither_it_nor_the_result(cli, monkeypatch):
    hold_the_file(monkeypatch, 99)
    outcome = cli("polynomial 1x2 -o z.csv")
    kept = Path(re.search("kept in (.*)", outcome.err)[1])
    assert (outcome.code, Path("z.csv").read_text(), kept.read_text()) == (2, "old", COUNTS)


def test_a_file_system_without_modes_takes_the_result(cli, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    Path("z.csv").write_text("old")
    monkeypatch.setattr(os, "chmod", refuse)
    assert cli("polynomial 1x2 -o z.csv").code == 0 and Path("z.csv").read_text() == COUNTS


@pytest.fixture
def case_ignored(monkeypatch):
    def as_stored(path):
        directory, name = os.path.split(path)
        names = os.listdir(directory or ".")
        name = next((found for found in names if found.lower() == name.lower()), name)
        return os.path.join(directory, name)

    def ignoring_case(function):
        return lambda path, *more, **options: function(as_stored(path), *more, **options)

    monkeypatch.setattr(os, "stat", ignoring_case(os.stat))
    monkeypatch.setattr(os, "access", ignoring_case(os.access))


def test_the_source_is_not_overwritten_under_another_case(cli, case_ignored):
    Path("g.csv").write_text(COUNTS)
    outcome = cli("zeros g.csv -o G.csv")
    assert outcome.code == 2 and "overwrite" in outcome.err and os.listdir() == ["g.csv"]


@pytest.mark.parametrize("names", [("G.csv", "g.csv"), ("\xe9.csv", "e\u0301.csv")])
def test_the_output_is_not_the_checkpoint_under_another_spelling(names, cli, case_ignored):
    outcome = cli("verify 4x4 -o {} --checkpoint {}".format(*names))
    assert outcome.code == 2 and "same file" in outcome.err and os.listdir() == []


def test_names_that_differ_in_case_are_two_files_where_case_counts(cli):
    Path("g.csv").write_text(COUNTS)
    if Path("G.csv").exists():
        pytest.skip("this file system ignores case")
    assert cli("zeros g.csv -o G.csv").code == 0
    assert cli("verify 4x4 -o R.json --checkpoint r.json").code == 0
    assert sorted(os.listdir()) == ["G.csv", "R.json", "g.csv", "r.json"]
