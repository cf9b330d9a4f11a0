"""Sums whose zeros are known: (1 + exp(-n (k - 1)))^m vanishes at 1 + i pi (2j + 1)/n."""

import math

import pytest
from flint import acb, arb

import fisherzeros as fz
from fisherzeros.roots import positive_sum
from fisherzeros.roots.positive_sum import PositiveSum


def binomial(n, m=1, least_power=0, cancelled_bits=0):
    def at(k):
        term = (-n * (k - 1)).exp()
        large = arb(2) ** cancelled_bits / 3
        value = (1 + term + large - large) ** m * (-least_power * k).exp()
        return value, -m * n * term / (1 + term) - least_power

    return PositiveSum(at, least_power)


@pytest.mark.parametrize("options", [{}, {"m": 3}, {"least_power": 500}, {"cancelled_bits": 700}])
@pytest.mark.parametrize("below", [0, 1, 2])
def test_the_count_changes_exactly_at_a_zero(below, options):
    heights = [(2 * below + 1) * math.pi / 20 * factor for factor in (0.999, 1.001)]
    counts = [binomial(20, **options).count_below(0.1, height) for height in heights]
    assert counts == [options.get("m", 1) * count for count in (below, below + 1)]


def test_the_strip_is_called_clear_only_beyond_its_zeros():
    height = 1.001 * math.pi / 20
    assert not binomial(20, least_power=500).is_clear_from(0.999, height)
    assert binomial(20, least_power=500).is_clear_from(1.1, height)


@pytest.mark.parametrize("length", [1e-4, 1e-2, 0.3])
@pytest.mark.parametrize("direction", [1, 1j])
def test_a_step_that_ends_on_a_zero_is_never_safe(length, direction):
    zero = complex(1, math.pi / 20)
    assert binomial(20).follow(zero - length * direction, zero).drift >= 1


def test_values_that_miss_a_turn_are_not_believed(monkeypatch):
    """Here F is all but the same at both ends and in the middle, with zeros between."""
    monkeypatch.setattr(positive_sum, "MOST_VALUES", 0)
    period = 2j * math.pi / 20
    assert binomial(20).follow(1.2 - period, 1.2 + period).drift >= 1


def test_a_least_power_that_is_too_low_proves_nothing():
    assert PositiveSum(binomial(20, least_power=500).at, 0).count_below(0.1, 0.2) is None


def test_a_formula_that_never_sharpens_is_refused():
    with pytest.raises(fz.CertificationError, match="cancel"):
        PositiveSum(lambda k: (acb(arb(1, 1)), acb(0)), 0).count_below(0.1, 0.2)


@pytest.mark.parametrize("slope", [acb(0), acb(-20), acb(-10, 30), acb(-10, -30)])
def test_the_bound_holds_all_around_its_disc(slope):
    total, middle, radius = binomial(20), acb(1, 0.1), arb(0.3)
    around = [radius * acb(turn / 8).exp_pi_i() for turn in range(16)]
    values = [abs(total.at(middle + w)[0] * (-slope * w).exp()) for w in around]
    assert all(value < total.greatest(middle, slope, radius) for value in values)
