"""Any cell, repeated on an open lattice, a cylinder or a torus."""

from collections.abc import Callable, Container, Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial

from flint import acb, arb

from ..engines.four_products import FourProducts, reach, spans_the_plane
from ..engines.periodic import Periodic
from ..errors import InputError
from ..geometry.cell import Cell
from ..geometry.cells import cell_of, square_cell
from ..geometry.network import Point
from ..limits import MOST_SECONDS, Cost, bounded, check, limits_ignored
from ..numeric.algebra import Ring, reverse
from ..numeric.precision import Given, to_ball, whole_number, working_precision
from ..plan import Plan
from ..polynomial.exact import DensityOfStates, Polynomial
from ..zeros.variables import VariableMap
from .base import Model
from .couplings import Vertical
from .graph import Graph
from .infinite.onsager import Onsager
from .infinite.planar import Infinite
from .torus.factors import Orders, square_orders
from .torus.finder import TorusFinder, pays

BOUNDARIES = ("open", "cylinder", "torus")
WIDEST_TRANSFER = 30


class Lattice(Model):
    """`rows` by `columns` unit cells of a named lattice, or of any `Cell`.

    A cell has one spin on the "square" and "triangular" lattices, two on the "honeycomb" and
    three on the "kagome". The boundary is "open", "cylinder" (each row is a ring) or "torus".
    On the square lattice, `ratio` sets J2/J1.
    """

    dimension = 2

    def __init__(
        self,
        rows: int,
        columns: int,
        kind: str | Cell = "square",
        boundary: str = "open",
        *,
        ratio: Given = None,
    ) -> None:
        self.cell, square = cell_of(kind), Onsager(ratio=ratio)
        self.kind, self.boundary = self.cell.name, boundary
        if boundary not in BOUNDARIES:
            raise InputError(
                f"the {self.kind} lattice has no boundary {boundary!r} here; "
                f"choose from {', '.join(BOUNDARIES)}"
            )
        if kind == "square":
            self.cell = square_cell(square.vertical.ratio or 0)
        elif ratio is not None:
            raise InputError(f"a ratio of couplings needs the square lattice, not the {self.kind}")
        self.limit = square if kind == "square" else Infinite(self.cell)
        self.rows = whole_number(rows, "rows", 2 if boundary == "torus" else 1)
        self.columns = whole_number(columns, "columns", 1 if boundary == "open" else 2)
        self.spins, self.shape = (
            self.rows * self.columns * len(self.cell.sites),
            (self.rows, self.columns),
        )
        name = self.kind if isinstance(kind, str) else f"{self.kind} cell"
        self.description = f"{rows}x{columns} {name} lattice ({boundary}){square.vertical}"
        is_periodic = boundary != "open" and self.cell.is_planar and self.cell.merged
        self._periodic = (
            Periodic(self.cell, *self.shape, boundary == "torus") if is_periodic else None
        )

    def graph(self) -> Graph:
        graph = lattice_graph(self.cell, self.rows, self.columns, self.boundary)
        graph.description = self.description
        return graph

    def engines(self) -> Iterable[Plan[DensityOfStates]]:
        if self._periodic is not None:
            yield self._periodic.engine()
        spins, width = bounded(self.spins), min(self.rows, self.columns)
        # A floor on what the engines for graphs cost, so that a huge one is never even built.
        floor = Cost(1e-10 * spins**3 * min(width, 100) / 20, 1e3 * spins)
        if self._periodic is not None and width > WIDEST_TRANSFER / 2:
            return
        if floor.seconds > MOST_SECONDS and not limits_ignored():
            yield Plan("any", floor, lambda: self.graph().polynomial())
        else:
            yield from super().engines()

    def plane(self) -> VariableMap:
        if self._products is None or self._may_vanish_at_unity():
            return super().plane()
        # Counts are never negative, so there is no symmetry at an odd multiple of 2.
        return VariableMap(
            spacing := self.level_spacing(), spacing % 4 == 0 and self._is_palindrome
        )

    def finder(self, first: int, bits: int) -> TorusFinder | None:
        if self._products is None or (step := self.level_spacing() / self.cell.unit / 2) > 2:
            return None
        ratio = self.limit.vertical.ratio if isinstance(self.limit, Onsager) else None
        orders = square_orders(self.rows, self.columns, ratio) if ratio else Orders()
        finder = TorusFinder.exact(self._products, int(step), orders, self._is_palindrome)
        check(finder.cost(first, bits), f"solving the {self.description}")
        return finder

    @property
    def _products(self) -> FourProducts | None:
        """Those of a torus whose zeros are best found from them."""
        if self._periodic is None or self.boundary != "torus":
            return None
        if not pays(self.rows, self.columns, self.reduced_degree()):
            return None
        check(self._periodic.z_cost(4, 128), f"the products of the {self.description}")
        products = self._periodic.torus
        is_short = min(reach(products.determinant, axis) for axis in (0, 1)) <= 1
        return products if is_short and spans_the_plane(products.determinant) else None

    def _may_vanish_at_unity(self) -> bool:
        """At u = ±1, where that is no t = ±1 which the root finder would find exactly."""
        if (spacing := self.level_spacing()) % 2 == 0:
            return False
        turn, z = (spacing / 4).denominator, self.z_function()
        with working_precision(128 + 4 * (self.rows + self.columns)):
            orders = [m for m in range(2, turn + 1) if turn % m == 0] if turn < 1000 else []
            ks = [acb(0, arb.pi() * to_ball(2 / (m * spacing))) for m in orders]
            return turn >= 1000 or any(z(k).contains(0) for k in ks)

    @cached_property
    def _is_palindrome(self) -> bool:
        if self.cell.is_bipartite(self.rows, self.columns):
            return True
        # It is one only if ln Z(K) - ln Z(-K) is proportional to K.
        z, strongest = self.z_function(), max(abs(bond.coupling) for bond in self.cell.merged)
        for bits in (128, 16 * (self.rows + self.columns)):
            with working_precision(bits):
                k = acb(to_ball(1 / strongest)) / 4
                if not (z(2 * k) / z(-2 * k)).overlaps((z(k) / z(-k)) ** 2):
                    return False
        whole = self.polynomial()
        assert isinstance(whole, Polynomial)
        return reverse(whole.integers) == whole.integers

    def z_function(self) -> Callable[[Ring], Ring]:
        return super().z_function() if self._periodic is None else self._periodic.z

    def log_z_cost(self, count: int, bits: int) -> Cost:
        return (
            self._periodic.z_cost(count, bits)
            if self._periodic
            else super().log_z_cost(count, bits)
        )

    def reduced_degree(self) -> int:
        total = sum(abs(bond.coupling) for bond in self.cell.bonds) * self.rows * self.columns
        return int(total / self.cell.unit / 2)

    def level_spacing(self) -> Fraction:
        reach = 2 + 2 * max(abs(step) for bond in self.cell.bonds for step in bond[2:4])
        sample = min(self.rows, reach), min(self.columns, reach)  # which has every kind of site
        return lattice_graph(self.cell, *sample, self.boundary).level_spacing()


def lattice_graph(cell: Cell, rows: int, columns: int, boundary: str) -> Graph:
    """Sites are (row, column, site of the cell)."""
    cells = bounded(rows * columns * len(cell.sites))
    check(Cost(5e-5 * cells, 5e3 * cells), f"the graph of {rows}x{columns}")
    offsets, down = [tuple(map(float, site)) for site in cell.sites], tuple(map(float, cell.down))

    def place(row: int, column: int, site: int | None = None) -> Point:
        x, y = (0, 0) if site is None else offsets[site]
        return column + row * down[0] + x, row * down[1] + y

    sites = [(r, c, s) for r in range(rows) for c in range(columns) for s in range(len(cell.sites))]
    bonds: list[tuple[object, ...]] = []
    wraps = {}
    seams: tuple[set[object], ...] = set(), set()
    for row, column, _ in sites[:: len(cell.sites)]:
        for first, second, below, across, coupling in cell.bonds:
            over_rows, r = divmod(row + below, rows)
            over_columns, c = divmod(column + across, columns)
            if (over_rows and boundary != "torus") or (over_columns and boundary == "open"):
                continue
            if over_rows or over_columns:
                wraps[len(bonds)] = place(over_rows * rows, over_columns * columns)
            bonds.append(((row, column, first), (r, c, second), coupling))
            for seam, over in zip(seams, (over_rows, over_columns)):
                seam.update([bonds[-1][over > 0]] * bool(over))
    graph = Graph(bonds, sites=sites, positions={site: place(*site) for site in sites})
    graph.wraps, graph.other_orders = wraps, [sorted(sites, key=lambda site: site[1])]
    graph.seams = [[site for site in sites if site in seam] for seam in seams]
    graph.symmetries = [partial(moved, (rows, columns), a, s) for a in (0, 1) for s in (1, -1)]
    return graph


def moved(sides: Sequence[int], axis: int, sign: int, site: Sequence[int]) -> tuple[int, ...]:
    """One step along an axis, or with a sign of -1 a reflection."""
    return *site[:axis], (sign * site[axis] + 1) % sides[axis], *site[axis + 1 :]


def square_graph(rows: int, columns: int, boundary: str, vertical: Vertical) -> Graph:
    """A fixed K2 has no J2, and is drawn as J2 = 1."""
    j2 = int(not vertical.is_zero) if vertical.ratio is None else vertical.ratio
    return lattice_graph(square_cell(j2), rows, columns, boundary)


def brascamp_kunz_graph(rows: int, columns: int, vertical: Vertical) -> Graph:
    """A cylinder whose first and last rows are fixed."""
    fixed = {(0, c, 0): 1 for c in range(columns)}
    fixed |= {(rows + 1, c, 0): (-1) ** c for c in range(columns)}
    return with_fixed_spins(square_graph(rows + 2, columns, "cylinder", vertical), fixed)


def with_fixed_spins(
    graph: Graph, fixed: dict[tuple[int, int, int], int], dropped: Container[object] = ()
) -> Graph:
    """Less the `dropped` sites, and the bonds between two fixed spins."""
    kept = [
        k
        for k, (a, b, _) in enumerate(graph.bonds)
        if not (a in fixed and b in fixed) and b not in dropped
    ]
    bonds = [graph.bonds[k] for k in kept]

    result = Graph(
        bonds, fixed, sites=[s for s in graph.sites if s not in dropped], positions=graph.positions
    )
    result.wraps = {new: graph.wraps[k] for new, k in enumerate(kept) if k in graph.wraps}
    return result
