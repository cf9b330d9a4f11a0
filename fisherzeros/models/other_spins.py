"""The graph of an Ising model, with spins of another kind."""

from collections.abc import Hashable

from ..engines.spin_sweep import TOO_WIDE
from ..errors import InputError
from ..limits import Cost, bounded, check
from ..source import ISING, Source, Spin
from .base import Model
from .graph import Graph

LEAST_SECONDS = 1e-10  # a floor, for each spin squared, and each spin or state of the width


class WithOtherSpins(Graph):
    """It has the sites, bonds and shape of the model, and nothing else that the model knew."""

    def __init__(self, model: Source, spin: Spin, name: str) -> None:
        if not isinstance(model, Model) or model.spin != ISING:
            raise InputError(f"{name} needs a size, or a graph of Ising spins to take the bonds of")
        width = min(sorted(model.shape)[-2:]) if model.shape else 1
        spins = bounded(model.spins)
        floor = LEAST_SECONDS * spins**2 * max(2.0 ** min(width, 99), spins / 20)
        check(Cost(floor, 0, TOO_WIDE), f"the {model.description} with {name}")
        vars(self).update(vars(Graph.of(model.whole_graph())))
        self.made_from = self.limit = None  # which were those of Ising spins
        self.spin = spin
        self.variable = "y"
        self.shape, self.dimension = model.shape, model.dimension
        self.description = f"{model.description}, {name}"
        self.lattice_family = model.family
        self._name = name

    @property
    def family(self) -> Hashable:
        return self.lattice_family, self._name
