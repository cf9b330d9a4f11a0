"""Richardson extrapolation on arbitrary sizes, with an estimate of its error."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import arb, arb_mat

MOST_TERMS = 12
SAFETY = 3


class Estimate(NamedTuple):
    value: float
    error: float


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
        unit = arb_mat([[int(j == wanted)] for j in range(len(rows))])
        weights = list(zip(transposed.solve(unit, nonstop=True).entries(), values[start:stop]))
        value = sum((w * v.mid() for w, v in weights), arb(0))
        return value, sum((abs(w) * v.rad() for w, v in weights), value.rad())

    count, candidates, previous = len(values), [], None
    for terms in range(wanted + 2, min(count, MOST_TERMS) + 1):
        value, noise = fit(count - terms, count)
        lower = (fit(count - terms + 1, count)[0], fit(count - terms, count - 1)[0])
        change, size = max(float(abs(value - other)) for other in lower), sizes[count - terms]
        expected = (abs(float(value)) / size if previous is None else previous) / size
        error, previous = SAFETY * max(change, expected) + float(noise), change
        if value.is_finite() and math.isfinite(error):
            candidates.append(Estimate(float(value), error + 2.0**-52 * abs(float(value))))
    return min(candidates, key=lambda e: e.error, default=Estimate(math.nan, math.inf))
