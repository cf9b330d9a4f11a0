"""A zero is a number."""

import math

import mpmath
import pytest
from flint import acb, arb

import fisherzeros as fz
from fisherzeros.numeric.precision import working_precision


@pytest.mark.parametrize("exponent", [0, 1000, -1060, -5000])
def test_the_doubles_cover_the_zero(exponent):
    ball = fz.find_zeros("x^2 - 2*x + 3", 100)[1].ball
    with mpmath.workdps(120):
        true = mpmath.mpc(1, mpmath.sqrt(2)) * mpmath.ldexp(1, exponent)
        with working_precision(500):
            real, imag, radius = fz.Zero(ball * arb(2) ** exponent).as_doubles()
        distance = abs(true - mpmath.mpc(real, imag))
        assert distance <= radius <= 1.001 * distance + 5e-324


def test_doubles_that_are_exact_or_overflow():
    assert fz.Zero(acb(1, 0.5)).as_doubles() == (1, 0.5, 0)
    assert fz.Zero(acb(arb(2) ** 5000, 1)).as_doubles() == (math.inf, 1, math.inf)
