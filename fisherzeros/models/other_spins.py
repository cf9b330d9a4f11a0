"""The graph of an Ising model, with spins of another kind."""

from collections.abc import Hashable

from ..errors import InputError
from ..limits import check
from ..source import ISING, Source, Spin
from .base import Model
from .graph import Graph


class WithOtherSpins(Graph):
    """It has the sites, bonds and shape of the model, and nothing else that the model knew."""

    def __init__(self, model: Source, spin: Spin, name: str) -> None:
        if not isinstance(model, Model) or model.spin != ISING:
            raise InputError(f"{name} needs a size, or a graph of Ising spins to take the bonds of")
        check(model.extent().by_transfer(), f"the {model.description} with {name}")
        graph, description = model.whole_graph(), f"{model.description}, {name}"
        super().__init__(
            graph.bonds,
            graph.fixed,
            sites=graph.sites,
            positions=graph.positions,
            description=description,
        )
        self.take_layout(graph)
        self.spin = spin
        self.variable = "y"
        self.shape, self.dimension = model.shape, model.dimension
        self.lattice_family = model.family
        self._name = name

    @property
    def family(self) -> Hashable:
        return self.lattice_family, self._name
