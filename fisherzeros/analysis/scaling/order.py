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
from .extrapolation import extrapolate, power
from .fitting import CLEAR_RATE, has_errors, level, rate
from .result import UNKNOWN, Estimate, Rank, Scaling

# No continuous transition of a Potts model has an alpha above 2/3.
DIVIDING_ALPHA = 0.75
CLEAR = 2  # errors, by which alpha must lie on one side of that


def with_order(result: Scaling, dimension: int, correction: Given) -> Scaling:
    by_count: dict[float, list[Rank]] = defaultdict(list)
    for size in result.sizes:
        for rank in size.ranks:
            by_count[rank.below].append(rank)
    series = [ranks for ranks in by_count.values() if len(ranks) >= 3]
    notes = list(result.notes)
    if len(series) < len(by_count):
        notes.append(f"only the first {len(series)} zeros are found at three sizes, and are used")

    inverse = _combined([_rate(ranks, dimension, correction) for ranks in series])
    alpha = UNKNOWN
    if inverse.value > CLEAR_RATE * inverse.error:
        error = dimension * inverse.error / inverse.value**2
        alpha = Estimate(2 - dimension / inverse.value, error)
    order, heat = _order(alpha), UNKNOWN
    if order == "first":
        heat = _combined([_latent_heat(ranks, dimension, correction) for ranks in series])
    if order == "undecided":
        notes.append("these sizes cannot decide the order; use larger ones, or longer runs")
    return replace(
        result,
        notes=tuple(notes),
        order=order,
        alpha=alpha.value,
        alpha_error=alpha.error,
        latent_heat=heat.value,
        latent_heat_error=heat.error,
    )


def _order(alpha: Estimate) -> str:
    if alpha.value + CLEAR * alpha.error < DIVIDING_ALPHA:
        return "continuous"
    is_one = abs(alpha.value - 1) < 3 * alpha.error + 0.01
    return "first" if is_one and alpha.value - CLEAR * alpha.error > DIVIDING_ALPHA else "undecided"


def _rate(ranks: Sequence[Rank], dimension: int, correction: Given) -> Estimate:
    """The y in r ~ L^-y."""
    sizes = [rank.spins ** (1 / dimension) for rank in ranks]
    zeros = [rank.zero for rank in ranks]
    if has_errors(zeros):
        return rate(sizes, zeros, correction)
    return power([arb(size) for size in sizes], [zero.ball.imag for zero in zeros])


def _latent_heat(ranks: Sequence[Rank], dimension: int, correction: Given) -> Estimate:
    sizes = [rank.spins ** (1 / dimension) for rank in ranks]
    zeros = [rank.zero for rank in ranks]
    heats = [2 * math.pi * rank.density / rank.zero.imag for rank in ranks]
    if not has_errors(zeros):
        return extrapolate(sizes, [arb(heat) for heat in heats], lambda i, j: arb(sizes[i]) ** -j)
    # Past the correlation length the corrections may die out exponentially, which no fit foresees.
    # So the truth lies between the fit's limit and the value at the largest size.
    limit = level(sizes, heats, zeros, correction)
    half = (heats[-1] - limit.value) / 2
    return Estimate(limit.value + half, math.hypot(limit.error, half))


def _combined(estimates: Sequence[Estimate]) -> Estimate:
    """The zeros of one lattice share their noise and their corrections, so errors do not shrink."""
    if not (known := [e for e in estimates if math.isfinite(e.value + e.error)]):
        return UNKNOWN
    values, errors = np.transpose(known)
    weights = (errors + 1e-100) ** -2
    mean = np.average(values, weights=weights)
    scatter = math.sqrt(np.average((values - mean) ** 2, weights=weights))
    return Estimate(float(mean), math.hypot(np.average(errors, weights=weights), scatter))
