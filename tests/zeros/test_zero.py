"""A zero is a number."""

import copy
import math
import operator
import pickle
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq

import fisherzeros as fz
from fisherzeros.numeric.precision import working_precision

ZERO = fz.find_zeros("x^2 - 2*x + 3", 100)[1]  # 1 + i sqrt(2)
NOISY = fz.Zero(acb(arb(0.5, 0.002), arb(0.25, 0.002)), 1, False, 0.001, 0.0025)
OPERATORS = operator.add, operator.sub, operator.mul, operator.truediv, operator.pow


@pytest.fixture(autouse=True)
def _more_digits_than_the_zero():
    with mpmath.workdps(400):
        yield


def true():
    return mpmath.mpc(1, mpmath.sqrt(2))


def covers(zero, value):
    return abs(zero.to_mpmath() - value) <= float(zero.radius) < 1e-100 * abs(value)


@pytest.mark.parametrize("exponent", [0, 1000, -1060, -5000])
def test_the_doubles_cover_the_zero(exponent):
    with mpmath.workdps(120):
        scaled = true() * mpmath.ldexp(1, exponent)
        with working_precision(500):
            real, imag, radius = fz.Zero(ZERO.ball * arb(2) ** exponent).as_doubles()
        distance = abs(scaled - mpmath.mpc(real, imag))
        assert distance <= radius <= 1.001 * distance + 5e-324


def test_doubles_that_are_exact_or_overflow():
    assert fz.Zero(acb(1, 0.5)).as_doubles() == (1, 0.5, 0)
    assert fz.Zero(acb(arb(2) ** 5000, 1)).as_doubles() == (math.inf, 1, math.inf)


@pytest.mark.parametrize("function", OPERATORS)
@pytest.mark.parametrize(
    "other",
    [3, 0.1, 2 - 1j, np.int8(3), np.float64(0.1), np.float32(0.1), np.complex64(2j), np.array(2)],
    ids=repr,
)
def test_arithmetic_with_plain_numbers(function, other):
    value = mpmath.mpmathify(np.asarray(other).item())
    assert covers(function(ZERO, other), function(true(), value))
    assert covers(function(other, ZERO), function(value, true()))


@pytest.mark.parametrize("function", OPERATORS)
def test_arithmetic_with_exact_numbers_balls_and_zeros(function):
    tenth = mpmath.mpf(1) / 10
    pairs = [(kind, tenth) for kind in (Fraction(1, 10), fmpq(1, 10), Decimal("0.1"))]
    pairs += [(ZERO + 1, true() + 1), (acb(ZERO.ball), true()), (arb(2), 2), (fz.RealBall(2), 2)]
    for other, value in [*pairs, (mpmath.mpc(tenth, 1), mpmath.mpc(tenth, 1))]:
        assert covers(function(ZERO + 2, other), function(true() + 2, value))
    for other, value in pairs[function is operator.pow :]:  # a Fraction rounds itself as a base
        assert covers(function(other, ZERO + 2), function(value, true() + 2))


@pytest.mark.parametrize("bits", [10, 53, 2000])
def test_a_chain_keeps_its_digits_at_any_precision(bits, monkeypatch):
    monkeypatch.setattr(ctx, "prec", bits)
    assert covers(-((ZERO + 10**150) - 10**150) / 3, -true() / 3)
    assert covers(ZERO * ZERO - 2 * ZERO + 3 + Fraction(1, 3), mpmath.mpf(1) / 3)
    assert covers(ZERO * ZERO.conjugate(), 3) and ctx.prec == bits


def test_a_long_chain_does_not_gather_bits():
    value = ZERO
    for _ in range(100):
        value = (value + 1) / 3
    assert value.ball.bits() < 2 * ZERO.ball.bits()


def test_an_exact_zero_keeps_many_digits():
    assert (fz.Zero(acb(0, 1)) / 3).radius < 1e-300


def test_mpmath_and_numpy_take_a_zero():
    assert abs(mpmath.mpmathify(ZERO) - true()) < 1e-100
    assert abs(mpmath.sinh(ZERO) - mpmath.sinh(true())) < 1e-100
    assert abs(mpmath.mpf(2) * ZERO - 2 * true()) < 1e-100
    assert np.angle(ZERO - 1) == math.pi / 2 and np.imag([ZERO, -ZERO]).sum() == 0
    assert (np.arange(2) * ZERO).tolist() == (ZERO * np.arange(2)).tolist() == [0, complex(ZERO)]
    assert (np.array([Fraction(1, 3)]) * ZERO)[0] == ZERO * Fraction(1, 3)
    assert (np.array([1, complex(ZERO)]) == ZERO).tolist() == [False, True]
    with pytest.raises(TypeError):
        ZERO + "1"


def test_what_is_not_proved_stays_so():
    estimate = replace(ZERO, certified=False)
    for other in (2, acb(2), fz.RealBall(2), fz.ComplexBall(2), ZERO):
        assert (other * NOISY).status == (NOISY - other).status == "statistical"
        assert (other * estimate).status == (estimate - other).status == "estimate"
    assert NOISY.conjugate().status == (estimate + NOISY).status == "statistical"
    turned = 2j * NOISY + 1
    assert (turned.re_error, turned.im_error) == pytest.approx((0.005, 0.002))
    assert str(NOISY) == "(0.5000 +/- 0.001) + (0.2500 +/- 0.0025)j, statistical"
    assert str(estimate).endswith("j, estimate")


def test_only_a_conjugate_is_still_a_zero_of_its_variable():
    zero = fz.Zero(ZERO.ball, 2, variable="u")
    assert (zero.conjugate().variable, zero.conjugate().multiplicity) == ("u", 2)
    assert ((zero + 1).variable, (zero + 1).multiplicity) == (None, 1)


def test_a_zero_prints_its_digits():
    assert mpmath.nstr(mpmath.sqrt(2), 101)[:-1] in str(ZERO)
    assert "1.41421356237309504880... +/- " in repr(ZERO) and len(repr(ZERO)) < 120
    assert repr(fz.Zero(acb(0.5, -1), 4, variable="u")) == "<Zero: u = 0.5 - 1j, multiplicity 4>"
    assert f"{ZERO.ball:.2f} {ZERO.ball.imag:.3f} {ZERO.radius:.5f}" == "1.00+1.41j 1.414 0.00000"


@pytest.mark.parametrize("zero", [ZERO, ZERO**3 / 7, NOISY, ZERO / 0], ids=range(4))
def test_a_zero_equals_its_copies(zero):
    for twin in (pickle.loads(pickle.dumps(zero)), copy.deepcopy(zero), replace(zero)):
        assert twin == zero and hash(twin) == hash(zero) and twin.plane == zero.plane
    assert zero != replace(zero, multiplicity=2) and zero != replace(zero, variable="x")


def test_a_zero_equals_a_number_only_if_that_is_proved():
    assert fz.Zero(acb(0, 1)) in {1j} and complex(ZERO) != ZERO
    assert fz.Zero(acb(0, 1), certified=False) != 1j


def test_a_released_pickle_loads():
    released = b"cfisherzeros.zeros\n_unpack_zero\n((I1\nI0\nI0\nI0\nI3\nI-1\nI0\nI0\ntI2\nI01\ntR."
    assert pickle.loads(released) == fz.Zero(acb(1, 1.5), 2, True)
