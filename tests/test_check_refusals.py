"""The check that every refusal in the proofs has a test."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("coverage", reason="the dev extra is not installed")

SCRIPT = Path(__file__).parent.parent / "scripts" / "check_refusals.py"
CHECK = runpy.run_path(str(SCRIPT))


def faults(statement, reached):
    return list(CHECK["faults"](f"def prove(x):\n    if x:\n        {statement}\n", reached))


@pytest.mark.parametrize(
    "statement",
    [
        "raise PrecisionError('too wide')",
        "return None",
        "return False",
        "return []",
        "return math.inf",
        "return acb('nan')",
        "problems.append('it differs')",
        "yield f'disc {x} is empty'",
    ],
)
def test_a_refusal_must_be_reached(statement):
    assert faults(statement, {1, 2}) == ["3: no test reaches this refusal"]
    assert faults(statement, {1, 2, 3}) == []


@pytest.mark.parametrize("statement", ["return [x]", "raise NotImplementedError", "yield x"])
def test_other_statements_need_not_be(statement):
    assert faults(statement, {1, 2}) == []


def test_a_refusal_cannot_hide_in_a_line_that_is_reached():
    (fault,) = faults("return x if x > 0 else None", {1, 2, 3})
    assert "a statement of its own" in fault


def test_a_module_that_has_moved_or_was_not_measured_fails(tmp_path):
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts" / "check_zeros.py").write_text("raise ValueError\n")
    run = subprocess.run([sys.executable, SCRIPT], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1
    assert "check_zeros.py:1: no test reaches" in run.stdout
    assert "fisherzeros/roots/*.py: this has moved" in run.stdout
