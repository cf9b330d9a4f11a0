"""A fit of noisy zeros may claim no more than the same zeros would if they were exact.

The fit takes the corrections to be of a usual size. They are not on lattices that are far from
their critical point, or in the crossover to a first-order transition. The fit removes no more
of them with many sizes than an extrapolation does with the last three.
"""

import math
from collections.abc import Sequence

from flint import arb

from ...zeros import Zero
from .extrapolation import DOUBTFUL_ALPHA, Regime, critical_coupling, remoteness, thermal_rate
from .result import CLEAR, NEARLY, UNKNOWN, Estimate, Trend

WEAKEST_FIRST_ORDER = 0.5  # the alpha that five-state Potts spins seem to have on small lattices


def cautious(trend: Trend, lengths: Sequence[arb], zeros: Sequence[Zero], dimension: int) -> Trend:
    rate = cautious_rate(trend.rate, lengths, zeros, dimension)
    if may_cross_over(trend.rate, dimension):
        error = critical_coupling(lengths, zeros, Regime.CROSSOVER).error
        return Trend(trend.critical_coupling.no_better_than(error), rate, UNKNOWN, UNKNOWN)
    critical = trend.critical_coupling.no_better_than(
        zeros[-1].real * remoteness(zeros[-3:]) / CLEAR
    )
    return trend._replace(critical_coupling=critical, rate=rate)


def cautious_rate(
    rate: Estimate, lengths: Sequence[arb], zeros: Sequence[Zero], dimension: int
) -> Estimate:
    if not may_cross_over(rate, dimension):
        return rate.no_better_than(remoteness(zeros[-2:]) / CLEAR)
    rate = Estimate(rate.value, math.hypot(rate.error, dimension - rate.value))
    if abs(dimension - rate.value) < NEARLY * dimension:  # then the crossover is all but over
        return rate
    return rate.no_better_than(thermal_rate(lengths, zeros, dimension, Regime.CROSSOVER).error)


def may_cross_over(rate: Estimate, dimension: int) -> bool:
    is_doubtful = rate.value > dimension / (2 - DOUBTFUL_ALPHA)
    return is_doubtful and rate.value + CLEAR * rate.error > dimension / (2 - WEAKEST_FIRST_ORDER)
