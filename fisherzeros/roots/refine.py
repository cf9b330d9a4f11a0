"""Steps 3 and 4: Newton's method with doubling precision, whose last step is a proof.

Each approximation owns a square cell, and the n cells, with conjugates, are disjoint. At a point x
with N = p(x)/p'(x), the disc of radius n|N| holds a root. If each cell holds such a disc, it holds
exactly one root r, real if the cell is centred on the axis. If x is also at least R from the edge
of its cell, then 1/N = 1/(x - r) + S with |S| <= n/R, so |r - (x - N)| <= 2 n |N|^2 / R as long as
n|N| <= R/2. That is a proof of twice the digits that x has.
"""

from collections.abc import Sequence
from typing import Protocol

from flint import acb, arb

from ..errors import CertificationError
from ..numeric.balls import Ball, box, is_accurate, magnitude, power_of_two, with_conjugates
from ..numeric.overlaps import are_disjoint
from ..numeric.packing import Packed, pack, unpack
from ..numeric.precision import working_precision
from .isolate import Approximation

MOST_STEPS = 60


class Evaluating(Protocol):
    """A real polynomial, as far as Newton's method needs it."""

    @property
    def degree(self) -> int: ...

    def newton(self, x: Ball, tolerance: int, slope: int, bits: int, /) -> tuple[Ball, int]:
        """p(x)/p'(x) to about 2^tolerance, which is `bits` bits of it, and a better `slope`. That
        is a hint of the precision to use: for coefficients, log2 |p'|. The step is not finite if p'
        could not be told from 0."""


def check_cells(approximations: Sequence[Approximation], degree: int) -> None:
    """The half of the proof that concerns all roots at once; `refine` supplies the rest."""
    points = [unpack(a.point) for a in approximations]
    cells = [_cell(point, a.gap) for point, a in zip(points, approximations)]
    mirrored = with_conjugates([c for c, x in zip(cells, points) if isinstance(x, acb)])
    cells = mirrored + [c for c, x in zip(cells, points) if isinstance(x, arb)]
    if len(cells) != degree or not are_disjoint(cells):
        raise CertificationError("the roots could not be separated")


def enclose(poly: Evaluating, x: acb, bits: int, slope: int = 0) -> acb:
    """A ball of that relative accuracy around some root near x: the disc of radius n |p/p'|."""
    accuracy = 40
    goal = bits + 2 * poly.degree.bit_length() + 40
    for _ in range(40):
        accuracy = min(2 * accuracy, goal)
        step, slope = poly.newton(x, magnitude(x) - accuracy - 8, slope, accuracy)
        with working_precision(accuracy + 16):
            if is_accurate(root := box(x, abs(step).upper() * poly.degree), bits):
                return root
            x = (x - step).mid() if step.is_finite() else x
    raise CertificationError("Newton's method did not converge to a root")


def _cell(point: Ball, gap: int) -> acb:
    return box(point, power_of_two(gap - 2))


def refine(bits: int, poly: Evaluating, start: Approximation) -> Packed:
    """A ball of that relative accuracy around the root of a cell.

    No ball is proved until `check_cells` has passed and every approximation has given one.
    """
    x = unpack(start.point)
    cell = _cell(x, start.gap)
    reach = start.gap - 3  # log2 of the R of the proof
    slope = start.slope
    # Accuracies count bits below the reach, the scale on which Newton's method doubles them.
    with working_precision(53):
        lead = magnitude(x) - reach
    slack = poly.degree.bit_length() + 4
    wanted = max(bits - lead + 4, 4 * slack)
    known = reach - start.error
    is_singular = False
    for _ in range(MOST_STEPS):
        target, needed = wanted, (wanted + slack) // 2 + 1
        while needed > max(known, slack + 4):
            target, needed = needed, needed // 2 + 2
        with working_precision(lead + needed + 2):
            x = (+x).mid()
        if is_singular:  # a formula can be 0/0 at the very root
            with working_precision(lead + needed + 8):
                x = (x + power_of_two(reach - needed - 2)).mid()
        step, slope = poly.newton(x, reach - target - 4, slope, target - needed + 6)
        if not step.is_finite():
            is_singular = True
            continue
        with working_precision(lead + target + 16):
            size = magnitude(step)
            is_last = target == wanted and size + slack <= reach
            if is_last and cell.contains(box(x, power_of_two(reach))):
                if step.is_zero():
                    return pack(x)
                error = power_of_two(2 * size - reach + 1) * poly.degree
                centre = x - step
                root = arb(centre.real, error) if isinstance(x, arb) else box(centre, error)
                if is_accurate(root, bits):
                    return pack(root)
            x = (x - step).mid()
        known = min(target, 2 * (reach - size) - 2)
    raise CertificationError("Newton's method did not converge to a root")
