"""An Ising model on any graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..errors import InputError
from ..limits import Cost
from ..polynomial import Polynomial, common_divisor
from ..precision import exact
from .base import Model
from .transfer import Network

Point = tuple[float, float]


class Graph(Model):
    """Spins on the ends of `bonds`, each (site, site) or (site, site, J), with E = -sum of J s s'.

    Sites are any hashable labels, and J is an integer or a fraction, 1 if left out. `fixed` maps
    sites to +1 or -1, and `positions` maps sites to (x, y) for drawing. `sites` adds spins without
    bonds and suggests an order of summation. The cost grows as 2^width, where the width is the
    most spins that must be remembered at once; it is estimated before any work is done.
    """

    def __init__(
        self,
        bonds: Iterable[Sequence[Any]],
        fixed: Mapping[Any, int] | None = None,
        *,
        sites: Iterable[Hashable] = (),
        positions: Mapping[Any, Point] | None = None,
        description: str | None = None,
    ) -> None:
        self.bonds = [_checked_bond(bond) for bond in bonds]
        self.fixed, self.positions = dict(fixed or {}), dict(positions or {})
        self.sites = list(dict.fromkeys([*sites, *(end for b in self.bonds for end in b[:2])]))
        known = set(self.sites)
        for site, value in self.fixed.items():
            if site not in known:
                raise InputError(f"the fixed site {site!r} is in no bond")
            if value not in (1, -1):
                raise InputError(f"a fixed spin is +1 or -1, but site {site!r} has {value!r}")
        self._index = {s: k for k, s in enumerate(s for s in self.sites if s not in self.fixed)}
        self.spins = len(self._index)
        if not self.spins:
            raise InputError("the graph has no free spin")
        self.description = description or f"graph of {self.spins} spins and {len(self.bonds)} bonds"
        self._unit = common_divisor(j for _, _, j in self.bonds) or Fraction(1)
        self._other_orders: list[list[Any]] = []
        self._wraps: dict[int, Point] = {}  # bond -> the period that its second end is moved by

    def graph(self) -> Graph:
        return self

    @cached_property
    def _network(self) -> Network:
        terms: list[list[tuple[int | None, int]]] = [[] for _ in range(self.spins)]
        for first, second, coupling in self.bonds:
            for site, other in ((first, second), (second, first)):
                if coupling and site in self._index:
                    j = int(coupling / self._unit) * self.fixed.get(other, 1)
                    terms[self._index[site]].append((self._index.get(other), j))
        return Network(terms)

    @cached_property
    def _order(self) -> Sequence[int]:
        given = [[self._index[s] for s in order] for order in self._other_orders]
        orders = [range(self.spins), *given, self._network.greedy_order()]
        return min(orders, key=self._network.cost)

    @cached_property
    def _expanded(self) -> Polynomial:
        lowest = -sum(
            j * self.fixed[a] * self.fixed[b] if a in self.fixed and b in self.fixed else abs(j)
            for a, b, j in self.bonds
        )
        counts, about = self._network.counts(self._order), self.description
        return Polynomial(
            counts, lowest, 2 * self._unit, spins=self.spins, description=about, variable="u"
        )._compact()

    def _polynomial(self) -> Polynomial:
        return self._expanded

    def _polynomial_cost(self) -> Cost:
        return self._network.cost(self._order)

    def _reduced_degree(self) -> int:
        return int(sum(abs(j) for _, _, j in self.bonds) / self._unit / 2)


def _checked_bond(bond: Sequence[Any]) -> tuple[Any, Any, Fraction]:
    if not hasattr(bond, "__len__") or len(bond) not in (2, 3):
        raise InputError(f"a bond is (site, site) or (site, site, J), not {bond!r}")
    if bond[0] == bond[1]:
        raise InputError(f"the bond {bond!r} joins a site to itself")
    return bond[0], bond[1], exact(bond[2], "a coupling") if len(bond) == 3 else Fraction(1)
