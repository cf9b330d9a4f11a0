"""Balls that are too wide for an answer, and numbers that are not what was asked for."""

import pytest
from flint import acb, acb_series, arb, arb_poly, ctx

import fisherzeros as fz
from fisherzeros.errors import PrecisionError
from fisherzeros.numeric.algebra import X, fold, rounded_to_integers
from fisherzeros.numeric.balls import all_roots, is_accurate
from fisherzeros.numeric.overlaps import are_disjoint
from fisherzeros.numeric.precision import exact, whole_number, working_precision
from fisherzeros.numeric.quadrature import integral, series_integral


def test_a_ball_of_unknown_sign_has_no_real_root():
    with pytest.raises(PrecisionError, match="told from 0"):
        all_roots(arb(1e-30, 1e-20), 2)


@pytest.mark.parametrize("ball", [acb("nan"), acb("inf"), acb(1, arb(0, "inf"))], ids=str)
def test_a_ball_that_is_not_finite_isolates_nothing_even_alone(ball):
    assert not are_disjoint([ball])
    assert not is_accurate(ball, 1)


def test_a_ball_that_holds_two_integers_is_not_rounded():
    assert rounded_to_integers(lambda: arb_poly([arb(5, arb(2) ** (70 - ctx.prec))]), 64) == 5
    with pytest.raises(PrecisionError, match="rounded"):
        rounded_to_integers(lambda: arb_poly([arb(5, 1)]), 64)


def test_only_a_palindrome_of_even_degree_is_folded():
    assert fold(X**2 + 3 * X + 1, 1) == X + 3
    assert fold(X**2 + 3 * X + 2, 1) is None
    assert fold(X**3 + X**2 + 3 * X + 1, 1) is None


def test_an_integrand_that_fails_is_not_taken_for_0():
    with pytest.raises(ZeroDivisionError):
        integral(lambda x: 1 / 0, arb(1))


def test_an_integral_does_not_step_over_a_point_that_is_not_analytic():
    def root(x):
        return acb_series([x.sqrt()]) if x.real > 0 else None

    with working_precision(64):
        value = series_integral(lambda x: root(x + acb(0.01)), arb(1), 1, 64)[0]
        assert value.overlaps(((1 + arb(0.01)) ** 1.5 - arb(0.01) ** 1.5) * 2 / 3)
        assert value.rad() < 1e-10


@pytest.mark.parametrize("value", [2.5, True, "3"])
def test_a_whole_number_is_not_made_from_anything_else(value):
    with pytest.raises(fz.InputError, match="whole number"):
        whole_number(value, "rows")


@pytest.mark.parametrize("text", ["1e100001", "1e-100001", "1e60000/1e-60000"])
def test_a_number_too_long_to_hold_exactly_is_refused(text):
    with pytest.raises(fz.InputError, match="exponent"):
        exact(text, "K")
