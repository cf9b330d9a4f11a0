import pytest

import fisherzeros as fz
from fisherzeros.analysis.derivation.steps import STEPS


@pytest.mark.parametrize(
    ("model", "k"),
    [
        (fz.BrascampKunz(1, 2), "0.3"),
        (fz.BrascampKunz(4, 4), "critical"),
        (fz.BrascampKunz(3, 4, k2="-0.8"), "-2"),
        (fz.BrascampKunz(1, 6, ratio=2), "0.3"),
    ],
    ids=str,
)
def test_the_derivation_holds(model, k):
    result = fz.derivation(model, k)
    assert [step.equations for step in result.steps if not step.passed] == []
    errors = [error for _, error in result.convergence]
    assert errors == sorted(errors, reverse=True) and errors[0] > 1e10 * errors[-1]


@pytest.mark.parametrize("step", STEPS)
def test_a_wrong_sign_fails_its_step(step):
    result = fz.derivation(fz.BrascampKunz(2, 4), digits=10, wrong_sign=step)
    assert not result.passed
    assert [s.equations for s in result.steps if not s.passed] == [step]
