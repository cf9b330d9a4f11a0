"""The simple cubic lattice."""

import itertools
from collections.abc import Iterable, Sequence
from functools import partial

from ..engines.transfer import transfer_matrix
from ..errors import InputError
from ..geometry.network import Point
from ..limits import Cost, bounded, check
from ..numeric.precision import whole_number
from ..plan import Plan
from ..polynomial.exact import DensityOfStates
from .base import Model
from .graph import Graph
from .lattices import moved

PERIODIC_AXES = {"open": (), "cylinder": (1, 2), "torus": (0, 1, 2)}
GRAY = (0, 1, 3, 2)


class Cubic(Model):
    """`layers` by `rows` by `columns` spins. The boundary is "open", "torus" (periodic in all three
    directions) or "cylinder" (in all but the first)."""

    dimension = 3
    shape: tuple[int, ...]

    def __init__(self, layers: int, rows: int, columns: int, boundary: str = "open") -> None:
        if boundary not in PERIODIC_AXES:
            raise InputError(
                f"the cubic lattice has no boundary {boundary!r}; "
                f"choose from {', '.join(PERIODIC_AXES)}"
            )
        self.boundary, self._periodic = boundary, PERIODIC_AXES[boundary]
        sides = enumerate(zip((layers, rows, columns), ("layers", "rows", "columns")))
        self.shape = tuple(
            whole_number(n, name, 1 + (k in self._periodic)) for k, (n, name) in sides
        )
        self.spins = self.shape[0] * self.shape[1] * self.shape[2]
        self.description = f"{'x'.join(map(str, self.shape))} cubic lattice ({boundary})"

    def graph(self) -> Graph:
        """Sites are (layer, row, column)."""
        spins = bounded(self.spins)
        check(Cost(1e-7 * spins**2, 5e3 * spins), f"the graph of the {self.description}")
        sites = list(itertools.product(*map(range, self.shape)))
        bonds: list[tuple[object, ...]] = []
        wraps = {}
        for site, axis in itertools.product(sites, range(3)):
            if site[axis] + 1 == self.shape[axis]:
                if axis not in self._periodic:
                    continue
                wraps[len(bonds)] = _drawn([n * (k == axis) for k, n in enumerate(self.shape)])
            bonds.append((site, moved(self.shape, axis, 1, site)))
        positions = {site: _drawn(site) for site in sites}
        graph = Graph(bonds, sites=sites, positions=positions, description=self.description)
        graph.wraps = wraps
        graph.other_orders = [
            sorted(sites, key=lambda site: [site[k] for k in axes])
            for axes in itertools.permutations(range(3))
        ]
        graph.seams = [[site for site in sites if site[axis] == 0] for axis in self._periodic]
        graph.symmetries = [partial(moved, self.shape, k, s) for k in range(3) for s in (1, -1)]
        graph.symmetries += [partial(_turned, axes) for axes in itertools.permutations(range(3))]
        graph.symmetries.append(_hypercube_turn)
        return graph

    def engines(self) -> Iterable[Plan[DensityOfStates]]:
        yield transfer_matrix(self.graph())

    def reduced_degree(self) -> int:
        return 3 * self.spins


def _drawn(site: Sequence[int]) -> Point:
    return site[2] + 0.42 * site[0], site[1] + 0.27 * site[0]


def _turned(axes: Sequence[int], site: Sequence[int]) -> tuple[int, ...]:
    return tuple(site[k] for k in axes)


def _hypercube_turn(site: Sequence[int]) -> tuple[int, ...]:
    """A ring of four is a square, so a 4x4 torus is a hypercube, with symmetries of its own."""
    row, column = GRAY[site[1] % 4], GRAY[site[2] % 4]
    return site[0], GRAY[row & 2 | column & 1], GRAY[column & 2 | row & 1]
