"""An Ising model on any graph."""

from fractions import Fraction

from ..engines.ising_levels import IsingLevels
from ..geometry.network import Network
from ..source import ISING
from .base import Model


class Graph(Network, Model):
    """Spins on the ends of `bonds`, each (site, site) or (site, site, J), with E = -sum of J s s'.

    Sites are any hashable labels, and J is an integer or a fraction, 1 if left out. `fixed` maps
    sites to +1 or -1, and `positions` maps sites to (x, y) for drawing. `sites` adds spins without
    bonds and suggests an order of summation. The cost grows as 2^width, where the width is the
    most spins that must be remembered at once; it is estimated before any work is done.
    """

    spins: int

    @classmethod
    def of(cls, network: Network) -> "Graph":
        """The model on a network that is already built."""
        graph = cls.__new__(cls)
        vars(graph).update(vars(network))
        return graph

    @property
    def names_its_lattice(self) -> bool:
        return type(self) is not Graph

    def graph(self) -> "Graph":
        return self

    def level_spacing(self) -> Fraction:
        return IsingLevels(self).spacing() if self.spin == ISING else super().level_spacing()

    def reduced_degree(self) -> int:
        return IsingLevels(self).count // 2
