"""Scaling of exact zeros, by the extrapolation of Richardson (1911) on arbitrary sizes."""

import itertools
import math
from collections.abc import Callable, Sequence

from flint import arb, arb_mat

from .result import UNKNOWN, Estimate, Scaling, Size

MOST_TERMS = 12
SAFETY = 3


def extrapolated(rows: list[Size], lengths: list[arb], notes: list[str], is_edge: bool) -> Scaling:
    real = [row.leading.ball.real for row in rows]
    imag = [row.leading.ball.imag for row in rows]
    sizes = [row.size for row in rows]

    rate = power(lengths, imag)
    if is_edge:
        return Scaling.of_edge(rows, rate, notes)
    critical = extrapolate(sizes, real, lambda i, j: lengths[i] ** -j)
    room = abs(rate.value) - rate.error
    nu_error = rate.error / (abs(rate.value) * room) if room > 0 else math.inf
    nu = Estimate(1 / rate.value if rate.value else math.inf, nu_error)
    blurred = [arb(x, y.rad()) for x, y in zip(real, imag)]
    slope = extrapolate(sizes, blurred, lambda i, j: imag[i].mid() ** j, wanted=1)
    angle = Estimate(math.degrees(math.atan2(1, slope.value)), math.degrees(slope.error) + 1e-13)
    # The larger lattices may lie nearer to Kc than it is known, and then say nothing of the shift.
    shifts = [abs(x - arb(*critical)) for x in real]
    known = list(itertools.takewhile(lambda shift: shift > 2 * shift.rad(), shifts))
    shift = _best([power(lengths, known[:count]) for count in range(3, len(known) + 1)])
    return Scaling(tuple(rows), *critical, *nu, *angle, tuple(notes), *shift)


def power(lengths: Sequence[arb], values: Sequence[arb]) -> Estimate:
    """The p in values ~ L^-p."""

    def basis(i: int, j: int) -> arb:
        return -lengths[i].log() if j == 1 else lengths[i] ** -max(j - 1, 0)

    logs = [arb(y.mid().log(), -(-y.rad() / y.mid()).log1p()) for y in values]
    return extrapolate([float(length) for length in lengths], logs, basis, wanted=1)


def _best(candidates: list[Estimate]) -> Estimate:
    return min(candidates, key=lambda estimate: estimate.error, default=UNKNOWN)


def extrapolate(
    sizes: Sequence[float], values: Sequence[arb], basis: Callable[[int, int], arb], wanted: int = 0
) -> Estimate:
    """The coefficient `wanted` in values[i] = sum over j of c_j basis(i, j), for rising sizes.

    A fit through the last m values differs from the two fits of one term fewer that it contains.
    That difference can be small by accident, so it is never taken below the previous order's over
    the size. The error is SAFETY times it, plus what the radii of the values can do to the fit, and
    the m with the smallest error is chosen.
    """

    def fit(start: int, stop: int) -> tuple[arb, arb]:
        rows = range(start, stop)
        transposed = arb_mat([[basis(i, j) for i in rows] for j in range(len(rows))])
        unit = arb_mat([[1 if j == wanted else 0] for j in range(len(rows))])
        weights = list(zip(transposed.solve(unit, nonstop=True).entries(), values[start:stop]))
        value = sum((w * v.mid() for w, v in weights), arb(0))
        return value, sum((abs(w) * v.rad() for w, v in weights), value.rad())

    count = len(values)
    candidates, previous = [], None
    for terms in range(wanted + 2, min(count, MOST_TERMS) + 1):
        value, noise = fit(count - terms, count)
        lower = (fit(count - terms + 1, count)[0], fit(count - terms, count - 1)[0])
        change = max(float(abs(value - other)) for other in lower)
        size = sizes[count - terms]
        expected = (abs(float(value)) / size if previous is None else previous) / size
        error = SAFETY * max(change, expected) + float(noise)
        previous = change
        if value.is_finite() and math.isfinite(error):
            candidates.append(Estimate(float(value), error + 2.0**-52 * abs(float(value))))
    return _best(candidates)
