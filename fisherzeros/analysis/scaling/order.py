"""The order and strength of a transition, from the density of its zeros (Janke and Kenna, 2001).

Among N spins, the cumulative density at the j-th zero is G = (2j - 1)/(2N). Against r = Im K it
follows G = a r^(2 - alpha). At a first-order transition alpha = 1, and the latent heat is 2 pi a.
The amplitude a may differ from one j to the next, so each j is followed through the sizes alone.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import arb

from ...numeric.precision import Given
from .caution import cautious_rate
from .extrapolation import Regime, extrapolate, regime_of, thermal_rate
from .fitting import has_errors, level, rate
from .result import CLEAR, NEARLY, UNKNOWN, Estimate, Rank, Scaling, Size, errors_of

# No continuous transition of a Potts model has an alpha above 2/3.
DIVIDING_ALPHA = 0.75
UNEVEN_SAFETY = 3  # on Potts lattices, the latent heat was off by up to so many `_unevenness`
WIDEST_HEAT = 0.25  # relative error
UNDECIDED = "these sizes cannot decide the order; use larger ones, or longer runs"
ONE_ZERO = (
    "the latent heat needs two zeros of each size, since one gives only half of it "
    "if the boundary holds both phases apart; use a larger `first`, or longer runs"
)


def with_order(result: Scaling, dimension: int, correction: Given) -> Scaling:
    by_count: dict[float, list[Rank]] = defaultdict(list)
    for size in result.sizes:
        for rank in size.ranks:
            by_count[rank.below].append(rank)
    series = [ranks for ranks in by_count.values() if len(ranks) >= 3]
    notes = list(result.notes)
    if len(series) < len(by_count):
        notes.append(f"only the first {len(series)} zeros are found at three sizes, and are used")

    is_noisy = result.chi_squared is not None
    regime = Regime.OTHER_POWERS if is_noisy else regime_of(result.sizes, dimension)
    inverse = _combined([_rate(ranks, dimension, correction, regime) for ranks in series])
    alpha = _alpha(inverse, dimension, is_noisy)
    # The errors of exact zeros are made to cover the truth, and statistical ones are not.
    order = _order(alpha, margin=CLEAR * alpha.error if is_noisy else alpha.error)
    if order == "undecided" and not is_noisy and _show_two_phases(*result.sizes[-2:]):
        order = "first"
    heat = UNKNOWN
    if order == "first":
        heat = _combined([_latent_heat(ranks, dimension, correction, regime) for ranks in series])
        largest = result.sizes[-1].ranks
        if len(largest) > 1:
            heat = Estimate(heat.value, heat.error + UNEVEN_SAFETY * _unevenness(*largest[:2]))
        else:
            notes.append(ONE_ZERO)
            heat = UNKNOWN
        heat = heat.if_within(WIDEST_HEAT * heat.value)
    if order == "undecided":
        notes.append(UNDECIDED)
    return replace(
        result,
        notes=tuple(notes),
        order=order,
        alpha=alpha.value,
        alpha_error=alpha.error,
        latent_heat=heat.value,
        latent_heat_error=heat.error,
    )


def _alpha(inverse: Estimate, dimension: int, is_noisy: bool) -> Estimate:
    nu = inverse.linear_reciprocal() if is_noisy else inverse.reciprocal().if_positive()
    return Estimate(2 - dimension * nu.value, dimension * nu.error)


def _order(alpha: Estimate, margin: float) -> str:
    if alpha.value + margin < DIVIDING_ALPHA:
        return "continuous"
    is_one = abs(alpha.value - 1) < 3 * alpha.error + 0.01
    return "first" if is_one and alpha.value - margin > DIVIDING_ALPHA else "undecided"


def _show_two_phases(smaller: Size, larger: Size) -> bool:
    """Whether the zeros are already evenly spaced, and fall as fast as the volume grows."""
    if len(larger.ranks) < 2:
        return False
    before, lowest = smaller.ranks[0], larger.ranks[0]
    fall = math.log(before.zero.imag / lowest.zero.imag)
    is_fast = fall > (1 - NEARLY) * math.log(lowest.spins / before.spins)
    return is_fast and _unevenness(*larger.ranks[:2]) < NEARLY * _heat_below(lowest)


def _rate(ranks: Sequence[Rank], dimension: int, correction: Given, regime: Regime) -> Estimate:
    """The y in r ~ L^-y."""
    sizes = [rank.spins ** (1 / dimension) for rank in ranks]
    zeros = [rank.zero for rank in ranks]
    lengths = [arb(size) for size in sizes]
    if has_errors(zeros):
        return cautious_rate(rate(sizes, zeros, correction), lengths, zeros, dimension)
    return thermal_rate(lengths, zeros, dimension, regime)


def _latent_heat(
    ranks: Sequence[Rank], dimension: int, correction: Given, regime: Regime
) -> Estimate:
    sizes = [rank.spins ** (1 / dimension) for rank in ranks]
    zeros = [rank.zero for rank in ranks]
    heats = [_heat_below(rank) for rank in ranks]
    if not has_errors(zeros):
        return extrapolate(sizes, [*map(arb, heats)], lambda i, j: arb(sizes[i]) ** -j, regime)
    # Past the correlation length the corrections may die out exponentially, which no fit foresees.
    # So the truth lies between the fit's limit and the value at the largest size.
    limit = level(sizes, heats, zeros, correction)
    half = (heats[-1] - limit.value) / 2
    return Estimate(limit.value + half, math.hypot(limit.error, half))


def _heat_below(rank: Rank) -> float:
    return 2 * math.pi * rank.density / rank.zero.imag


def _unevenness(first: Rank, second: Rank) -> float:
    """By how much the latent heat between two zeros differs from that below.

    Once the two phases are distinct the zeros are evenly spaced, and it vanishes. Before that the
    latent heat can pass through a minimum as L grows, and seem to have converged.
    """
    gap = second.zero.imag - first.zero.imag
    if not gap > 0:
        return math.inf
    between = 2 * math.pi * (second.density - first.density) / gap
    noise = between * (errors_of(first.zero)[1] + errors_of(second.zero)[1]) / gap
    difference = abs(between - _heat_below(first))
    # Noise may explain it, but cannot show that it is not there.
    return max(difference / UNEVEN_SAFETY, difference - CLEAR * noise)


def _combined(estimates: Sequence[Estimate]) -> Estimate:
    """The zeros of one lattice share their noise and their corrections, so errors do not shrink."""
    if not (known := [e for e in estimates if math.isfinite(e.value + e.error)]):
        return UNKNOWN
    values, errors = np.transpose(known)
    weights = (errors + 1e-100) ** -2
    mean = np.average(values, weights=weights)
    scatter = math.sqrt(np.average((values - mean) ** 2, weights=weights))
    error = math.hypot(np.average(errors, weights=weights), scatter)
    # The lowest zero has the least noise and corrections. A smaller error is an accident.
    return Estimate(float(mean), max(error, float(errors[0])))
