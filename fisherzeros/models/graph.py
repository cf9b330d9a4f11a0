"""An Ising model on any graph."""

from __future__ import annotations

from ..geometry.network import Network
from .base import Model


class Graph(Network, Model):
    """Spins on the ends of `bonds`, each (site, site) or (site, site, J), with E = -sum of J s s'.

    Sites are any hashable labels, and J is an integer or a fraction, 1 if left out. `fixed` maps
    sites to +1 or -1, and `positions` maps sites to (x, y) for drawing. `sites` adds spins without
    bonds and suggests an order of summation. The cost grows as 2^width, where the width is the
    most spins that must be remembered at once; it is estimated before any work is done.
    """

    spins: int

    def graph(self) -> Graph:
        return self

    def reduced_degree(self) -> int:
        return self.level_count() // 2
