"""Any cell, repeated on an open lattice, a cylinder or a torus."""

from collections.abc import Hashable, Iterable
from fractions import Fraction

from flint import acb, arb

from ..caching import cached_property
from ..engines.floors import Extent
from ..engines.four_products import FourProducts, reach, spans_the_plane
from ..engines.ising_levels import IsingLevels
from ..engines.periodic import Periodic
from ..errors import InputError
from ..geometry.builders import lattice_graph, self_dual_graph
from ..geometry.cell import Cell
from ..geometry.cells import cell_of, square_cell
from ..limits import Cost, check
from ..numeric.algebra import reverse
from ..numeric.precision import Given, to_ball, whole_number, working_precision
from ..numeric.rings import ZFunction
from ..plan import Plan
from ..polynomial import Polynomial
from ..source import ISING, DensityOfStates, Family
from ..values.factors import Orders, square_orders
from ..values.torus_finder import TorusFinder, pays
from ..zeros import VariableMap
from .graph import Graph
from .infinite import Infinite
from .infinite.onsager import Onsager
from .torus.by_products import SolvedByProducts

BOUNDARIES = ("open", "cylinder", "torus", "self-dual")
WIDEST_TRANSFER = 15  # cells; a wider ring is always cheaper by free fermions


class Lattice(SolvedByProducts):
    r"""The Ising model on a named lattice or any `Cell`, with $H = -\sum J s s'$.

    A cylinder or a torus of a planar cell is a product over momenta (Kac and Ward, Phys. Rev. 88,
    1332, 1952). An open lattice is counted as a `Graph`.

    Parameters
    ----------
    rows, columns : int
        Of unit cells.
    kind : str or Cell
        A cell has one spin on the "square" and "triangular" lattices, two on the "honeycomb" and
        three on the "kagome".
    boundary : str
        "open", "cylinder" (each row is a ring) or "torus". On the square lattice it may be
        "self-dual": the cylinder, with one more spin joined to all of its first row.
    ratio : number, optional
        J2/J1, on the square lattice.

    Raises
    ------
    InputError
        If the lattice does not take that boundary or a ratio, or a periodic side is under 2.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> model = fz.Lattice(2, 2, "kagome", "torus")
    >>> model.spins, model.polynomial().counts[-24]
    (12, 2)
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
        self.cell = cell_of(kind)
        self.kind = self.cell.name
        self.boundary = boundary
        square = Onsager(ratio=ratio)
        if boundary not in BOUNDARIES:
            raise InputError(
                f"the {self.kind} lattice has no boundary {boundary!r} here; "
                f"choose from {', '.join(BOUNDARIES)}"
            )
        if boundary == "self-dual" and (kind != "square" or square.vertical.ratio != 1):
            raise InputError(
                "the self-dual boundary needs the square lattice, with equal couplings"
            )
        if kind == "square":
            self.cell = square_cell(square.vertical.ratio or 0)
        elif ratio is not None:
            raise InputError(f"a ratio of couplings needs the square lattice, not the {self.kind}")
        if self.spin == ISING:
            self.limit = type(self).limit or (square if kind == "square" else Infinite(self.cell))
        self.rows = whole_number(rows, "rows", 2 if boundary == "torus" else 1)
        self.columns = whole_number(columns, "columns", 1 if boundary == "open" else 2)
        self.shape = self.rows, self.columns
        self.spins = self.rows * self.columns * len(self.cell.sites)
        if boundary == "self-dual":
            self.spins += 1
        name = self.kind if isinstance(kind, str) else f"{self.kind} cell"
        self.description = f"{rows}x{columns} {name} lattice ({boundary}){square.vertical}"
        sides = {"rows": self.rows, "columns": self.columns}
        couplings = {"ratio": square.vertical.j2} if kind == "square" else {}
        self.arguments = {**sides, "kind": kind, "boundary": boundary, **couplings}

    @cached_property
    def _periodic(self) -> Periodic | None:
        has_free_fermions = self.spin == ISING and self.cell.merged
        if self.boundary in ("cylinder", "torus") and has_free_fermions and self.cell.is_planar:
            return Periodic(self.cell, self.rows, self.columns, self.boundary == "torus")
        return None

    @property
    def has_formula_for_z(self) -> bool:  # type: ignore[override]
        return self._periodic is not None

    @property
    def family(self) -> Hashable:
        if isinstance(self.limit, Onsager):
            return Family("square", self.boundary, self.limit.vertical)
        return super().family

    def graph(self) -> Graph:
        if self.boundary == "self-dual":
            graph = Graph.of(self_dual_graph(self.rows, self.columns), self)
        else:
            graph = Graph.of(lattice_graph(self.cell, self.rows, self.columns, self.boundary), self)
        graph.description = self.description
        return graph

    def engines(self) -> Iterable[Plan[DensityOfStates]]:
        if self._periodic is not None:
            yield self._periodic.engine()
        if self._periodic is None or min(self.rows, self.columns) <= WIDEST_TRANSFER:
            yield from super().engines()

    def extent(self) -> Extent:
        rows, columns, bonds = self.rows, self.columns, self.cell.merged
        count = sum(max(rows - abs(b.down), 0) * max(columns - abs(b.across), 0) for b in bonds)
        is_woven = any(b.down for b in bonds) and any(b.across for b in bonds)
        is_torus = is_woven and self.boundary == "torus" and min(rows, columns) > 2
        return Extent(self.spins, count, min(rows, columns) if is_woven else 0, not is_torus)

    def plane(self) -> VariableMap:
        if self._products is None or self._may_vanish_at_unity():
            return super().plane()
        spacing = self.level_spacing()
        # Counts are never negative, so there is no symmetry at an odd multiple of 2.
        return VariableMap(spacing, spacing % 4 == 0 and self._is_palindrome)

    def finder(self) -> TorusFinder | None:
        if self._products is None or (step := self.level_spacing() / self.cell.unit / 2) > 2:
            return None
        _, *vertical = self.cell.bonds
        is_square = len(vertical) == 1 and self.cell == square_cell(vertical[0].coupling)
        ratio = vertical[0].coupling if is_square else None
        orders = square_orders(self.rows, self.columns, ratio) if ratio else Orders()
        return TorusFinder.exact(self._products, int(step), orders, self._is_palindrome)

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
        turn = (spacing / 4).denominator
        if turn >= 1000:
            return True
        z = self.z_function()
        with working_precision(128 + 4 * (self.rows + self.columns)):
            orders = [m for m in range(2, turn + 1) if turn % m == 0]
            return any(z(acb(0, arb.pi() * to_ball(2 / (m * spacing)))).contains(0) for m in orders)

    @cached_property
    def _is_palindrome(self) -> bool:
        if self.cell.is_bipartite(self.rows, self.columns):
            return True
        # It is one only if ln Z(K) - ln Z(-K) is proportional to K.
        z = self.z_function()
        strongest = max(abs(bond.coupling) for bond in self.cell.merged)
        for bits in (128, 16 * (self.rows + self.columns)):
            with working_precision(bits):
                k = acb(to_ball(1 / strongest)) / 4
                if not (z(2 * k) / z(-2 * k)).overlaps((z(k) / z(-k)) ** 2):
                    return False
        whole = self.polynomial()
        assert isinstance(whole, Polynomial)
        return reverse(whole.integers) == whole.integers

    def z_function(self) -> ZFunction:
        return super().z_function() if self._periodic is None else self._periodic.z

    def log_z_cost(self, count: int, bits: int) -> Cost:
        if self._periodic is None:
            return super().log_z_cost(count, bits)
        return self._periodic.z_cost(count, bits)

    def reduced_degree(self) -> int:
        total = sum(abs(bond.coupling) for bond in self.cell.bonds) * self.rows * self.columns
        return int(total / self.cell.unit / 2)

    def level_spacing(self) -> Fraction:
        if self.spin != ISING or self.boundary == "self-dual":
            return super().level_spacing()
        reach = 2 + 2 * max(abs(step) for bond in self.cell.bonds for step in bond[2:4])
        sample = min(self.rows, reach), min(self.columns, reach)  # which has every kind of site
        return IsingLevels(lattice_graph(self.cell, *sample, self.boundary)).spacing()
