"""The part of a source that says what becomes of it at infinite size."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import NamedTuple, Protocol

from flint import arb

from ..errors import InputError
from ..numeric.arrays import Points, Reals
from ..numeric.precision import bits_for, working_precision
from ..zeros import Zeros
from .base import Source

AreaDensity = Callable[[Points, str], Reals]  # of the points, and their variable
HOOKS = ("limit", "dimension", "critical_couplings", "locus", "angle_limit", "area_density")


class AngleLimit(Protocol):
    """The density of the infinite lattice's zeros by their angle in z, of total 1."""

    def at(self, angle: arb) -> arb: ...
    def below(self, half_turns: Fraction) -> arb: ...


class Family(NamedTuple):
    """What all the sizes of one model share, whichever class they are made by."""

    lattice: str
    boundary: str = ""
    couplings: Hashable = None


class Limit(Source, hooks=HOOKS):
    """A source answers for itself, or leaves the last four methods to its `limit`."""

    limit: Limit | None = None  # the infinite lattice
    dimension: int | None = None
    locus_name = "limit"  # in a legend
    names_its_lattice = True

    @property
    def family(self) -> Hashable:
        """By default it is named by the description, less the size that this starts with."""
        return Family(self.description.partition(" ")[2])

    def critical_coupling(self, digits: int = 30) -> arb:
        """The critical coupling of the infinite lattice."""
        with working_precision(bits_for(digits)):
            return self.critical_couplings()[0]

    def critical_couplings(self) -> list[arb]:
        """The ferromagnet's, and then the antiferromagnet's if it has one."""
        if self.limit is None:
            raise InputError(f"no critical coupling is known for the {self.description}")
        return self.limit.critical_couplings()

    def locus(self, angles: Reals) -> list[Points]:
        """Curves in K, traced by angles from 0 to pi, that hold or bound the zeros in the limit."""
        if self.limit is None:
            raise InputError(f"no limit curves are known for the {self.description}")
        return self.limit.locus(angles)

    def angle_limit(self) -> AngleLimit | None:
        return self.limit.angle_limit() if self.limit else None

    def area_density(self) -> AreaDensity | None:
        """The limit density per area, where the zeros fill areas."""
        return self.limit.area_density() if self.limit else None


def limit_of(source: Source | Zeros) -> Limit:
    """That part of the model behind a source; or one that knows nothing, and says so if asked."""
    if isinstance(source.model, Limit):
        return source.model
    unknown = Limit()
    unknown.description = source.description
    return unknown
