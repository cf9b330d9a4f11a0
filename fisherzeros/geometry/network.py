"""Spins and bonds: what the engines for graphs work on."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

import numpy as np

from ..errors import InputError
from ..numeric.algebra import Ring
from ..numeric.precision import exact
from ..polynomial.exact import JointCounts, Polynomial, common_divisor

Point = tuple[float, float]
MANY_DIGITS = "Its couplings have many digits, which makes many levels; round them."
LEVELS_PER_BOND = 20  # more than this, and it is the couplings that make a job dear
Site = TypeVar("Site")
Placed = TypeVar("Placed")  # a Mapping is invariant in its keys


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
        self.bonds = [_checked_bond(bond) for bond in bonds]
        self.fixed: dict[Hashable, int] = dict((fixed or {}).items())
        self.positions: dict[Hashable, Point] = dict((positions or {}).items())
        self.sites = list(dict.fromkeys([*sites, *(end for b in self.bonds for end in b[:2])]))
        known = set(self.sites)
        for site, value in self.fixed.items():
            if site not in known:
                raise InputError(f"the fixed site {site!r} is in no bond")
            if value not in (1, -1):
                raise InputError(f"a fixed spin is +1 or -1, but site {site!r} has {value!r}")
        self.index = {s: k for k, s in enumerate(s for s in self.sites if s not in self.fixed)}
        self.spins: int = len(self.index)
        if not self.spins:
            raise InputError("the graph has no free spin")
        self.description = description or f"graph of {self.spins} spins and {len(self.bonds)} bonds"
        self.unit = common_divisor(j for _, _, j in self.bonds) or Fraction(1)
        self.other_orders: list[Sequence[Hashable]] = []  # of summation, worth trying
        self.seams: list[Sequence[Hashable]] = []  # free spins that cut a periodic direction
        self.symmetries: list[Callable[[Ring], Hashable]] = []  # of the sites; each is checked
        self.wraps: dict[int, Point] = {}  # bond -> the period that its second end is moved by
        self.labels: dict[int, str] = {}  # bond -> its name in a drawing

    def level_spacing(self) -> Fraction:
        """As a polynomial in the spins' bits, E has these coefficients, so their divisor."""
        terms: Counter[frozenset[Hashable]] = Counter()
        for first, second, coupling in self.bonds:
            j = int(coupling / self.unit) * self.fixed.get(first, 1) * self.fixed.get(second, 1)
            free = frozenset(site for site in (first, second) if site in self.index)
            terms.update({frozenset([site]): 2 * j for site in free})
            terms[free] += 4 * j * (len(free) == 2)
        return self.unit * common_divisor(map(Fraction, terms.values())) or Fraction(1)

    def advice(self) -> str:
        """For a refusal: whether the couplings are to blame."""
        return MANY_DIGITS if self.level_count() > LEVELS_PER_BOND * len(self.bonds) else ""

    def level_count(self) -> int:
        """The levels above the lowest, whether they are occupied or not."""
        return int(sum(abs(j) for _, _, j in self.bonds) / self.unit)

    def levels(self, counts: Iterable[int]) -> Polynomial:
        """Z, from the number of states at each total |J|/unit of the bonds that they violate."""
        return Polynomial(counts, self._lowest(), 2 * self.unit).compact()

    def joint_levels(self, counts: np.ndarray) -> JointCounts:
        """g(E, M), from counts[level, spins down]."""
        lowest, cells = self._lowest(), np.argwhere(counts != 0).tolist()
        return JointCounts.by_magnetisation(
            {
                (lowest + 2 * self.unit * k, self.spins - 2 * down): counts[k, down]
                for k, down in cells
            }
        )

    def _lowest(self) -> Fraction:
        return -sum(
            (
                j * self.fixed[a] * self.fixed[b] if a in self.fixed and b in self.fixed else abs(j)
                for a, b, j in self.bonds
            ),
            Fraction(0),
        )


def _checked_bond(bond: Sequence[object]) -> tuple[Hashable, Hashable, Fraction]:
    if not hasattr(bond, "__len__") or len(bond) not in (2, 3):
        raise InputError(f"a bond is (site, site) or (site, site, J), not {bond!r}")
    if bond[0] == bond[1]:
        raise InputError(f"the bond {bond!r} joins a site to itself")
    return bond[0], bond[1], exact(bond[2], "a coupling") if len(bond) == 3 else Fraction(1)
