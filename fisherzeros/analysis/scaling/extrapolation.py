"""Scaling of exact zeros, by the extrapolation of Richardson (1911) on arbitrary sizes.

It assumes corrections in whole powers of 1/L. How far that can be trusted is the `Regime`, which
the leading zeros tell.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from flint import arb, arb_mat

from ...zeros import Zero
from .result import UNKNOWN, Estimate, Size, Trend

MOST_TERMS = 12
SAFETY = 3
SLOWEST_POWER = 0.5  # of a correction that is not whole
# The three-state Potts model has alpha = 1/3. On small lattices that of five states seems to have
# about 1/2, though its transition is of first order.
DOUBTFUL_ALPHA = 0.35
SETTLED = 1e-3  # a relative error of 1/nu, far below any that was seen in such a crossover


class Regime(Enum):
    # L^(-1/nu) is itself a correction, so the powers can all be whole only if nu = 1.
    WHOLE_POWERS = auto()
    OTHER_POWERS = auto()
    # At a first-order transition 1/nu is the dimension. Below the correlation length it seems to
    # be less, and then more, and it changes so slowly that an extrapolation seems to converge.
    CROSSOVER = auto()


def regime_of(rows: Sequence[Size], dimension: int) -> Regime:
    lengths = [arb(row.size) for row in rows]
    heights = [row.leading.ball.imag for row in rows]
    rate = power(lengths, heights, Regime.WHOLE_POWERS)
    doubtful = dimension / (2 - DOUBTFUL_ALPHA)
    if abs(rate.value - 1) < rate.error / 2 and rate.value < doubtful:
        return Regime.WHOLE_POWERS
    rate = power(lengths, heights, Regime.OTHER_POWERS)
    is_settled = rate.error < SETTLED * rate.value
    return Regime.CROSSOVER if rate.value > doubtful and not is_settled else Regime.OTHER_POWERS


def extrapolated(rows: Sequence[Size], lengths: Sequence[arb], dimension: int) -> Trend:
    zeros = [row.leading for row in rows]
    real = [zero.ball.real for zero in zeros]
    imag = [zero.ball.imag for zero in zeros]
    sizes = [row.size for row in rows]
    regime = regime_of(rows, dimension)

    rate = thermal_rate(lengths, zeros, dimension, regime)
    critical = critical_coupling(lengths, zeros, regime)
    if regime is Regime.CROSSOVER:  # the zeros' path has yet to turn
        return Trend(critical, rate, UNKNOWN, UNKNOWN)
    blurred = [arb(x, y.rad()) for x, y in zip(real, imag)]
    slope = extrapolate(sizes, blurred, lambda i, j: imag[i].mid() ** j, regime, wanted=1)
    angle = Estimate(math.degrees(math.atan2(1, slope.value)), math.degrees(slope.error) + 1e-13)
    # The larger lattices may lie nearer to Kc than it is known, and then say nothing of the shift.
    shifts = [abs(x - arb(*critical)) for x in real]
    known = list(itertools.takewhile(lambda shift: shift > 2 * shift.rad(), shifts))
    shift = _best([power(lengths, known[:count], regime) for count in range(3, len(known) + 1)])
    return Trend(critical, rate, angle, shift)


def critical_coupling(lengths: Sequence[arb], zeros: Sequence[Zero], regime: Regime) -> Estimate:
    sizes, real = [*map(float, lengths)], [zero.ball.real for zero in zeros]
    limit = extrapolate(sizes, real, lambda i, j: lengths[i] ** -j, regime)
    return limit.no_better_than(zeros[-1].real * remoteness(zeros))


def thermal_rate(
    lengths: Sequence[arb], zeros: Sequence[Zero], dimension: int, regime: Regime
) -> Estimate:
    """1/nu. In a crossover, its error reaches the value of a first-order transition."""
    rate = power(lengths, [zero.ball.imag for zero in zeros], regime)
    rate = rate.no_better_than(remoteness(zeros[1:]))  # one size goes to the amplitude
    if regime is not Regime.CROSSOVER:
        return rate
    return Estimate(rate.value, math.hypot(rate.error, dimension - rate.value))


def remoteness(zeros: Sequence[Zero]) -> float:
    """The relative size of the first correction that so many zeros cannot remove.

    Corrections are also a series in Im K / Re K, which on an anisotropic lattice is far above 1/L.
    There the zeros turn slowly, and at a turning point an extrapolation seems to have converged.
    """
    return math.prod(zero.imag / max(zero.real, zero.imag) for zero in zeros)


def power(lengths: Sequence[arb], values: Sequence[arb], regime: Regime) -> Estimate:
    """The p in values ~ L^-p."""

    def basis(i: int, j: int) -> arb:
        return -lengths[i].log() if j == 1 else lengths[i] ** -max(j - 1, 0)

    logs = [arb(y.mid().log(), -(-y.rad() / y.mid()).log1p()) for y in values]
    return extrapolate([float(length) for length in lengths], logs, basis, regime, wanted=1)


def _best(candidates: list[Estimate]) -> Estimate:
    finite = [estimate for estimate in candidates if math.isfinite(sum(estimate))]
    return min(finite, key=lambda estimate: estimate.error, default=UNKNOWN)


class _Fit(NamedTuple):
    """A curve through the largest sizes, with as many terms."""

    terms: int
    value: float
    change: float  # from the two fits of one term fewer that it contains
    expected: float  # the change, as the fit before it foretells
    noise: float  # the most that the radii of the values can do


def extrapolate(
    sizes: Sequence[float],
    values: Sequence[arb],
    basis: Callable[[int, int], arb],
    regime: Regime,
    wanted: int = 0,
) -> Estimate:
    """The coefficient `wanted` in values[i] = sum over j of c_j basis(i, j), for rising sizes.

    It is that of the fit with the smallest error.
    """

    def through(start: int, stop: int) -> tuple[arb, arb]:
        rows = range(start, stop)
        transposed = arb_mat([[basis(i, j) for i in rows] for j in range(len(rows))])
        unit = arb_mat([[1 if j == wanted else 0] for j in range(len(rows))])
        weights = list(zip(transposed.solve(unit, nonstop=True).entries(), values[start:stop]))
        value = sum((w * v.mid() for w, v in weights), arb(0))
        return value, sum((abs(w) * v.rad() for w, v in weights), value.rad())

    count = len(values)
    fits: list[_Fit] = []
    for terms in range(wanted + 2, min(count, MOST_TERMS) + 1):
        value, noise = through(count - terms, count)
        lower = (through(count - terms + 1, count)[0], through(count - terms, count - 1)[0])
        change = max(float(abs(value - other)) for other in lower)
        size = sizes[count - terms]
        previous = fits[-1].change if fits else abs(float(value)) / size
        fits.append(_Fit(terms, float(value), change, previous / size, float(noise)))
    pairs = itertools.zip_longest(fits, fits[1:])
    return _best([Estimate(fit.value, _error(fit, after, regime)) for fit, after in pairs])


def _error(fit: _Fit, after: _Fit | None, regime: Regime) -> float:
    """A multiple of the change. That can be small by accident, so the fits beside it have a say."""
    truncation = SAFETY * max(fit.change, fit.expected)
    if regime is not Regime.WHOLE_POWERS:
        changes = [fit.change]
        if after:
            changes.append(abs(after.value - fit.value) - after.noise)
        elif fit.terms > 3:  # before that, the change is foretold by far too crude a fit
            changes.append(fit.expected)
        # No fit removes a correction L^-w. One of m terms leaves up to m/w times its change.
        truncation = max(truncation, fit.terms / SLOWEST_POWER * max(changes))
    return truncation + fit.noise + 2.0**-52 * abs(fit.value)
