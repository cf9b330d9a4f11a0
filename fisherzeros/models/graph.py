"""An Ising model on any graph."""

import copy
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from ..engines.ising_levels import IsingLevels
from ..engines.spin_sweep import SpinSweep
from ..geometry.network import Network
from ..numeric.precision import Numeric
from ..source import ISING
from .base import Model

G = TypeVar("G", bound="Graph")


class Graph(Network, Model):
    """Spins on the ends of `bonds`, each (site, site) or (site, site, J), with E = -sum of J s s'.

    Sites are any hashable labels, and J is an integer or a fraction, 1 if left out. `fixed` maps
    sites to +1 or -1, and `positions` maps sites to (x, y) for drawing. `sites` adds spins without
    bonds and suggests an order of summation. The cost grows as 2^width, where the width is the
    most spins that must be remembered at once; it is estimated before any work is done.
    """

    spins: int

    @classmethod
    def of(cls: type[G], network: Network) -> G:
        """The model on a network that is already built."""
        graph = cls.__new__(cls)
        vars(graph).update(vars(copy.copy(network)))  # a copy leaves out what was counted
        return graph

    @property
    def names_its_lattice(self) -> bool:
        return type(self) is not Graph

    def with_couplings(self: G, couplings: Iterable[Numeric]) -> G:
        changed = super().with_couplings(couplings)
        changed.limit = None  # which was that of the old couplings
        return changed

    def graph(self) -> "Graph":
        return self

    def level_spacing(self) -> Fraction:
        return IsingLevels(self).spacing() if self.spin == ISING else super().level_spacing()

    def reduced_degree(self) -> int:
        return IsingLevels(self).count // 2 if self.spin == ISING else self._sweep.levels

    @cached_property
    def _sweep(self) -> SpinSweep:
        return SpinSweep(self, self.spin)
