"""The way back from a point in any variable to the couplings K that have it as their image."""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import acb, arb

from ..numeric.precision import to_ball
from .variables import VariableMap

RATES = {"u": 2, "z": 2, "v": 2, "x": -4, "y": 1, "p": 1}  # each is a function of exp(rate K)


def couplings_at(point: acb, variable: str, plane: VariableMap) -> Iterator[acb]:
    """Balls that cover K over the whole of `point`, at the working precision.

    There is one for each branch on which a listed zero may lie, the principal one first. Branches
    that share their zeros count as one. So there are several only where the variable has mere
    images of the zeros.
    """
    if plane.meaning(variable) == "K":
        yield point
        return
    spacing = plane.known_spacing(variable)
    rate = -spacing if variable == "t" else Fraction(RATES[variable])
    exponentials = _exponentials(point, variable, plane)
    # After so many turns t repeats itself, or Im K has left the strip of the listed zeros.
    turns = min((spacing / rate).denominator, 2 * math.ceil(abs(rate) / spacing) + 1)
    for step in range(turns):
        turn = (step + 1) // 2 * (-1) ** step
        for exponential in exponentials:
            yield (_logarithm(exponential) + acb(0, 2 * turn * arb.pi())) / to_ball(rate)


def _exponentials(point: acb, variable: str, plane: VariableMap) -> list[acb]:
    """The values of exp(rate K) there."""
    if variable == "v":
        return [(1 + point) / (1 - point)]
    if variable == "p":
        return [1 + arb(plane.colours).sqrt() * point]
    if variable != "z":
        return [point]
    root = _square_root(point * point + 1)
    u = max(point + root, point - root, key=lambda u: abs(u).mid())  # which does not cancel
    return [u] if plane.symmetric else [u, -1 / u]


def _logarithm(w: acb) -> acb:
    """Going round by -w keeps a ball off the branch cut."""
    if w.real.mid() >= 0:
        return w.log()
    return (-w).log() + acb(0, arb.pi() if w.imag.mid() >= 0 else -arb.pi())


def _square_root(w: acb) -> acb:
    """One of the two, again without a jump at the cut."""
    return w.sqrt() if w.real.mid() >= 0 else (-w).sqrt() * acb(0, 1)
