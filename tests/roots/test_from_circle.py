"""The bounds on a Taylor series from values on a circle, where they are attained."""

import pytest
from flint import acb, acb_poly, arb

from fisherzeros.roots.from_circle import cauchy_tail, taylor_series, with_lower_half

pytestmark = pytest.mark.usefixtures("ball_precision")


def around(function, count):
    return [function((acb(2 * j) / count).exp_pi_i()) for j in range(count)]


def error_between_two_values(function, count, tail):
    """As a fraction of its bound, at a point where w^count = -1."""
    series, bound = taylor_series(around(function, count), tail)
    w = (acb(1) / count).exp_pi_i()
    return float(abs(function(w) - acb_poly(series)(w)) / bound)


@pytest.mark.parametrize("count", [2, 5, 8])
def test_a_term_that_is_left_out_counts_twice(count):
    ratio = error_between_two_values(lambda w: 3 - 1j * w + w ** (count + 1), count, arb(1))
    assert ratio == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("count", [2, 5, 8])
def test_a_bounded_function_all_but_attains_the_bound(count):
    tail = cauchy_tail(arb(1), 1000, count)
    assert 0.998 < error_between_two_values(lambda w: 7 + (w / 1000) ** count, count, tail) <= 1


@pytest.mark.parametrize("reach", [2, 4])
def test_the_tail_is_the_sum_of_cauchys_bounds(reach):
    bounds = [3 / reach**k for k in range(5, 100)]
    assert float(cauchy_tail(arb(3), reach, 5)) == pytest.approx(sum(bounds), rel=1e-12)


@pytest.mark.parametrize("count", [2, 8])
def test_a_real_function_needs_only_the_upper_half(count):
    values = around(acb.exp, count)
    mirrored = with_lower_half(values[: count // 2 + 1])
    assert all(a.overlaps(b) for a, b in zip(mirrored, values, strict=True))
