import subprocess
import sys
from pathlib import Path

import pytest


def fuzz(*arguments):
    command = [sys.executable, Path(__file__).parent / "fuzz.py", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on time and memory")
@pytest.mark.parametrize(
    ("target", "count"),
    [
        pytest.param("files", 400, marks=pytest.mark.slow),
        pytest.param("options", 250, marks=pytest.mark.slow),
        ("known", 99),
    ],
)
def test_no_input_runs_for_ever_or_ends_in_an_internal_error(target, count):
    assert fuzz(target, 0, count) == ""
