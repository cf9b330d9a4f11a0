"""Sites and bonds, with what is known of their layout."""

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from ..errors import InputError
from ..numeric.precision import Numeric, exact
from ..numeric.rationals import common_divisor

Point = tuple[float, float]
Site = TypeVar("Site")
Placed = TypeVar("Placed")  # a Mapping is invariant in its keys
N = TypeVar("N", bound="Network")


class Network:
    """`Graph` documents the arguments. `index` numbers the free spins, and each J is a whole
    multiple of `unit`."""

    def __init__(
        self,
        bonds: Iterable[Sequence[object]],
        fixed: Mapping[Site, int] | None = None,
        *,
        sites: Iterable[Hashable] = (),
        positions: Mapping[Placed, Point] | None = None,
        description: str | None = None,
    ) -> None:
        self._set_bonds(bonds)
        self.fixed: dict[Hashable, int] = dict((fixed or {}).items())
        self.positions: dict[Hashable, Point] = dict((positions or {}).items())
        self.sites = list(dict.fromkeys([*sites, *(end for b in self.bonds for end in b[:2])]))
        known = set(self.sites)
        for site, value in self.fixed.items():
            if site not in known:
                raise InputError(f"the fixed site {site!r} is in no bond")
            if value not in (1, -1):
                raise InputError(f"a fixed spin is +1 or -1, but site {site!r} has {value!r}")
        free = [site for site in self.sites if site not in self.fixed]
        self.index = {site: k for k, site in enumerate(free)}
        self.spins: int = len(self.index)
        if not self.spins:
            raise InputError("the graph has no free spin")
        self.description = description or self._plain_description()
        self.other_orders: list[Sequence[Hashable]] = []  # of summation, worth trying
        self.seams: list[Sequence[Hashable]] = []  # free spins that cut a periodic direction
        self.symmetries: list[Callable[..., Hashable]] = []  # of the sites; each is checked
        self.wraps: dict[int, Point] = {}  # bond -> the period that its second end is moved by
        self.labels: dict[int, str] = {}  # bond -> its name in a drawing

    def take_layout(self, other: "Network") -> None:
        """That of another with the same sites and bonds."""
        self.other_orders, self.seams = other.other_orders, other.seams
        self.symmetries, self.wraps, self.labels = other.symmetries, other.wraps, other.labels

    def with_couplings(self: N, couplings: Iterable[Numeric]) -> N:
        """A copy with a new J for each of the `bonds`, and the same layout."""
        couplings = list(couplings)
        if len(couplings) != len(self.bonds):
            raise InputError(f"there are {len(self.bonds)} bonds but {len(couplings)} couplings")
        changed = copy.copy(self)
        changed._set_bonds((a, b, j) for (a, b, _), j in zip(self.bonds, couplings))  # noqa: SLF001
        changed.description = self._plain_description()
        return changed

    def drop_idle_bonds(self) -> None:
        """Remove those with J = 0. The sites stay."""
        kept = [k for k, (_, _, j) in enumerate(self.bonds) if j]
        self.wraps = {new: self.wraps[k] for new, k in enumerate(kept) if k in self.wraps}
        self.labels = {new: self.labels[k] for new, k in enumerate(kept) if k in self.labels}
        self._set_bonds([self.bonds[k] for k in kept])

    def _set_bonds(self, bonds: Iterable[Sequence[object]]) -> None:
        self.bonds = [_checked_bond(bond) for bond in bonds]
        self.unit = common_divisor(j for _, _, j in self.bonds) or Fraction(1)

    def _plain_description(self) -> str:
        return f"graph of {self.spins} spins and {len(self.bonds)} bonds"


def _checked_bond(bond: Sequence[object]) -> tuple[Hashable, Hashable, Fraction]:
    if not hasattr(bond, "__len__") or len(bond) not in (2, 3):
        raise InputError(f"a bond is (site, site) or (site, site, J), not {bond!r}")
    if bond[0] == bond[1]:
        raise InputError(f"the bond {bond!r} joins a site to itself")
    if len(bond) == 3 and type(bond[2]) is Fraction:  # as those of a lattice are
        return bond[0], bond[1], bond[2]
    return bond[0], bond[1], exact(bond[2], "a coupling") if len(bond) == 3 else Fraction(1)
