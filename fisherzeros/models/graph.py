"""An Ising model on any graph."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import TypeVar

from ..caching import cached_property
from ..engines.floors import TOO_WIDE, Extent
from ..engines.ising_levels import IsingLevels, advice_on
from ..engines.spin_sweep import SpinSweep
from ..errors import InputError
from ..geometry.network import Network
from ..limits import MOST_LEVELS, Cost
from ..numeric.precision import Numeric
from ..numeric.rings import ZFunction
from ..plan import Plan
from ..source import ISING
from ..zeros import Request, VariableMap, Zeros
from .base import FIXED_K2, Model

G = TypeVar("G", bound="Graph")
FEWEST_REAL_LEVELS = 5000
VALUES_PER_SEARCH = 3000  # of Z, as an open 8x8 Gaussian glass takes for its leading zero
SERIES_FACTOR = 5  # a short series costs so many values


class Graph(Network, Model):
    r"""The Ising model on any graph, with $H = -\sum J s s'$.

    A planar graph is counted in polynomial time, by Pfaffians (Fisher, J. Math. Phys. 7, 1776,
    1966). For any other the cost grows as 2^width, where the width is the most spins that a
    transfer matrix must remember at once. It is estimated before any work is done.

    Parameters
    ----------
    bonds : iterable
        Each is (site, site) or (site, site, J). Sites are any hashable labels, and J is an exact
        number, 1 if left out.
    fixed : dict, optional
        {site: +1 or -1}, for spins that are held.
    sites : iterable, optional
        Adds spins without bonds, and suggests an order of summation.
    positions : dict, optional
        {site: (x, y)}, for drawing.
    description : str, optional
        The name that files and legends show.

    Raises
    ------
    InputError
        If a bond joins a site to itself, or no spin is free.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.Graph([("a", "b"), ("b", "c", -2)], fixed={"a": 1}).polynomial().counts
    {-3: 1, -1: 1, 1: 1, 3: 1}
    """

    spins: int
    made_from: Model | None = None  # the model whose bonds these are

    @classmethod
    def of(cls: type[G], network: Network, model: Model | None = None) -> G:
        """The model on a network that is already built. As the graph of a `model`, it has the spin
        and the limit of that, and knows what it lacks of it."""
        graph = cls(
            network.bonds,
            network.fixed,  # type: ignore[arg-type]
            sites=network.sites,
            positions=network.positions,  # type: ignore[arg-type]
            description=network.description,
        )
        graph.take_layout(network)
        if isinstance(network, Graph):
            graph.spin, graph.variable = network.spin, network.variable
        if model is not None:
            graph.made_from, graph.limit = model, model.limit
            graph.spin, graph.variable = model.spin, model.variable
            graph.graph_lacks = model.graph_lacks
        return graph

    @property
    def names_its_lattice(self) -> bool:  # type: ignore[override]
        return type(self) is not Graph or self.made_from is not None or self.spin != ISING

    def with_couplings(self: G, couplings: Iterable[Numeric]) -> G:
        """A copy with a new J for each of the `bonds`, in their order.

        It keeps the layout, so a lattice with random couplings is as quick to count as a pure one.

        Parameters
        ----------
        couplings : iterable of numbers

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            If there is not one for each bond.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> square = fz.Lattice(2, 2).graph()
        >>> square.with_couplings([1, 1, 1, -1]).polynomial().counts
        {-2: 8, 2: 8}
        """
        changed = super().with_couplings(couplings)
        changed.arguments = changed.made_from = changed.limit = None  # of the old couplings
        if self.graph_lacks == FIXED_K2:
            changed.graph_lacks = ""
        return changed

    def graph(self) -> "Graph":
        return self

    def extent(self) -> Extent:
        return Extent(self.spins, sum(1 for _, _, j in self.bonds if j))

    def whole_graph(self) -> Network:
        if self.graph_lacks:
            raise InputError(
                f"a graph cannot hold {self.graph_lacks}, which its model has; use that model, "
                "or for the bonds alone, Graph(graph.bonds, graph.fixed)"
            )
        return self

    def level_spacing(self) -> Fraction:
        if self.spin == ISING:
            return IsingLevels(self).spacing()
        return self._sweep.unit if self._skips_the_polynomial else super().level_spacing()

    def reduced_degree(self) -> int:
        return self._levels // 2 if self.spin == ISING else self._levels

    def solving_cost(self, request: Request) -> Cost:
        return (
            super().solving_cost(request)._replace(advice=advice_on(self._levels, len(self.bonds)))
        )

    # With real couplings, Z is summed anew at each K.

    @property
    def has_formula_for_z(self) -> bool:  # type: ignore[override]
        return self._skips_the_polynomial

    def plane(self) -> VariableMap:
        if self._skips_the_polynomial:
            return VariableMap(self.level_spacing(), colours=self.spin.colours)
        return super().plane()

    def z_function(self) -> ZFunction:
        return self._sweep.z if self._skips_the_polynomial else super().z_function()

    def log_z_cost(self, count: int, bits: int) -> Cost:
        if self._skips_the_polynomial:
            return self._sweep.z_cost(SERIES_FACTOR * count, bits)
        return super().log_z_cost(count, bits)

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        is_low = request.first or (request.window and request.variable == "K")
        if is_low and request.allows_any_method and self._skips_the_polynomial:
            from .real_couplings import low_zeros  # networkx is slow to import

            cost = self._sweep.z_cost(VALUES_PER_SEARCH, 256)._replace(advice=TOO_WIDE)
            run = partial(low_zeros, self, self._sweep, request)
            yield Plan(f"searching the {self.description}", cost, run, is_best=True)
            if self._levels > MOST_LEVELS:
                return
        yield from super().zero_plans(request)

    @property
    def _levels(self) -> int:
        return IsingLevels(self).count if self.spin == ISING else self._sweep.levels

    @cached_property
    def _skips_the_polynomial(self) -> bool:
        """Whether the couplings make so many levels that values of Z are cheaper without it."""
        if self._levels < FEWEST_REAL_LEVELS or not advice_on(self._levels, len(self.bonds)):
            return False
        searching = self._sweep.z_cost(VALUES_PER_SEARCH, 256).seconds
        is_cheaper = self._levels > MOST_LEVELS or searching < self.polynomial_cost().seconds + 30
        return is_cheaper and self._sweep.unit < 1

    @cached_property
    def _sweep(self) -> SpinSweep:
        return SpinSweep(self.whole_graph(), self.spin)
