"""The simple cubic lattice."""

import math

from ..engines.floors import Extent
from ..errors import InputError
from ..geometry.builders import cubic_graph
from ..numeric.precision import whole_number
from .base import Model
from .graph import Graph

PERIODIC_AXES = {"open": (), "cylinder": (1, 2), "torus": (0, 1, 2)}


class Cubic(Model):
    r"""The Ising model on the simple cubic lattice, with $H = -\sum s s'$.

    It is counted by the transfer matrix. The periodic 4x4x4 lattice, which Pearson first counted
    (Phys. Rev. B 26, 6285, 1982), takes about a minute. Its sites are (layer, row, column).

    Parameters
    ----------
    layers, rows, columns : int
    boundary : str
        "open", "torus" (periodic in all three directions) or "cylinder" (in all but the first).

    Raises
    ------
    InputError
        If the boundary is none of those, or a periodic side is under 2.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.Cubic(2, 2, 2).polynomial().counts[-12]
    2
    """

    dimension = 3
    shape: tuple[int, ...]

    def __init__(self, layers: int, rows: int, columns: int, boundary: str = "open") -> None:
        if boundary not in PERIODIC_AXES:
            raise InputError(
                f"the cubic lattice has no boundary {boundary!r}; "
                f"choose from {', '.join(PERIODIC_AXES)}"
            )
        self.boundary = boundary
        self._periodic = PERIODIC_AXES[boundary]
        sides = {"layers": layers, "rows": rows, "columns": columns}
        self.shape = tuple(
            whole_number(side, name, least=2 if axis in self._periodic else 1)
            for axis, (name, side) in enumerate(sides.items())
        )
        self.arguments = {**dict(zip(sides, self.shape)), "boundary": boundary}
        self.spins = math.prod(self.shape)
        self.description = f"{'x'.join(map(str, self.shape))} cubic lattice ({boundary})"

    def graph(self) -> Graph:
        return Graph.of(cubic_graph(self.shape, self._periodic, self.description), self)

    def extent(self) -> Extent:
        """Only a single layer is taken as planar. Any other that is, is thin and as quick so."""
        thinnest, middle, _ = sorted(self.shape)
        bonds = sum(self.spins - self.spins // side for side in self.shape)
        return Extent(self.spins, bonds, thinnest * middle, may_be_planar=thinnest == 1)

    def reduced_degree(self) -> int:
        return 3 * self.spins
