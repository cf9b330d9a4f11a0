"""Steps 3 and 4: Newton's method with doubling precision, whose last step is a proof.

Each approximation owns a square cell, and the n cells, with conjugates, are disjoint. At a point x
with N = p(x)/p'(x), the disc of radius n|N| holds a root. If each cell holds such a disc, it holds
exactly one root r, real if the cell is centred on the axis. If x is also at least R from the edge
of its cell, then 1/N = 1/(x - r) + S with |S| <= n/R, so |r - (x - N)| <= 2 n |N|^2 / R as long as
n|N| <= R/2. That is a proof of twice the digits that x has.
"""

from collections.abc import Sequence

from flint import acb, arb

from ..balls import (
    Ball,
    Packed,
    are_disjoint,
    box,
    is_accurate,
    magnitude,
    pack,
    power_of_two,
    unpack,
    with_conjugates,
)
from ..errors import CertificationError
from ..precision import working_precision
from .evaluate import Evaluator
from .isolate import Approximation

MOST_STEPS = 60


def check_cells(approximations: Sequence[Approximation], degree: int) -> None:
    """The half of the proof that concerns all roots at once; `refine` supplies the rest."""
    points = [unpack(a.point) for a in approximations]
    cells = [_cell(point, a.gap) for point, a in zip(points, approximations)]
    mirrored = with_conjugates([c for c, x in zip(cells, points) if isinstance(x, acb)])
    cells = mirrored + [c for c, x in zip(cells, points) if isinstance(x, arb)]
    if len(cells) != degree or not are_disjoint(cells):
        raise CertificationError("the roots could not be separated")


def refine(poly: Evaluator, bits: int, approximations: Sequence[Approximation]) -> list[Packed]:
    """For each approximation, a ball with `bits` of relative accuracy around its cell's root.

    No ball is proved until `check_cells` has passed and every approximation has given one.
    """
    return [pack(_refine_one(poly, bits, approximation)) for approximation in approximations]


def _cell(point: Ball, gap: int) -> acb:
    return box(point, power_of_two(gap - 2))


def _refine_one(poly: Evaluator, bits: int, start: Approximation) -> Ball:
    x = unpack(start.point)
    cell, reach, slope = _cell(x, start.gap), start.gap - 3, start.slope
    # Accuracies count bits below the reach, the scale on which Newton's method doubles them.
    with working_precision(53):
        lead = magnitude(x) - reach
    slack = poly.degree.bit_length() + 4
    wanted, known = max(bits - lead + 4, 4 * slack), reach - start.error
    for _ in range(MOST_STEPS):
        target, needed = wanted, (wanted + slack) // 2 + 1
        while needed > max(known, slack + 4):
            target, needed = needed, needed // 2 + 2
        with working_precision(lead + needed + 2):
            x = (+x).mid()
        value = poly.at(x, slope + reach - target - 4)
        derivative = poly.at(x, slope - (target - needed) - 6, order=1)
        with working_precision(lead + target + 16):
            slope = magnitude(derivative)
            if derivative.contains(0):
                slope -= 64
                continue
            step = value / derivative
            size = magnitude(step)
            is_last = target == wanted and size + slack <= reach
            if is_last and cell.contains(box(x, power_of_two(reach))):
                if step.is_zero():
                    return x
                error = power_of_two(2 * size - reach + 1) * poly.degree
                root = arb(x - step, error) if isinstance(x, arb) else box(x - step, error)
                if is_accurate(root, bits):
                    return root
            x = (x - step).mid()
        known = min(target, 2 * (reach - size) - 2)
    raise CertificationError("Newton's method did not converge to a root")
