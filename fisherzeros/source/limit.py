"""The terms in which a source says what becomes of it at infinite size."""

from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import NamedTuple, Protocol

from flint import arb

from ..numeric.arrays import Points, Reals

AreaDensity = Callable[[Points, str], Reals]  # of the points, and their variable


class AngleLimit(Protocol):
    """The density of the infinite lattice's zeros by their angle in z, of total 1."""

    def at(self, angle: arb) -> arb: ...
    def below(self, half_turns: Fraction) -> arb: ...


class Family(NamedTuple):
    """What all the sizes of one model share, whichever class they are made by."""

    lattice: str
    boundary: str = ""
    couplings: Hashable = None
