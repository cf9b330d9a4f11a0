"""The square lattice with the boundaries of Brascamp and Kunz (1974).

Equation numbers are those of Li and Wang; docs/equations.md maps each to its code.
"""

from collections.abc import Callable
from typing import cast

from flint import fmpz_poly

from ...engines.products import Over, exact_product
from ...errors import InputError
from ...geometry.builders import brascamp_kunz_graph, lattice_graph
from ...geometry.cells import square_cell
from ...limits import Cost
from ...numeric.algebra import Ring, X, lucas, substitute, unfold
from ...numeric.arrays import Points
from ...numeric.balls import Roots
from ...numeric.precision import Given, flint_threads
from ...polynomial import Polynomial
from ...runtime.execution import current_runner
from ...source import ClosedForm, DensityOfStates
from ...zeros import Images, VariableMap, first_roots
from ..couplings import Paper, mode_terms
from ..graph import Graph
from ..infinite.onsager import Onsager
from ..two_couplings import SquareProduct
from . import arrays, closed_forms
from .closed_forms import checked_size, row_angles
from .ratio_zeros import first_ratio_roots, ratio_cost, ratio_roots
from .triangular_forms import TriangularBrascampKunz


class BrascampKunz(SquareProduct, ClosedForm):
    """M = rows by 2N = columns free spins, periodic along the rows, with a fixed row of + above
    and a fixed row of + - + - below. With theta_l = (2l-1) pi/2N and phi_j = j pi/(M+1), Eq. 72 is

        Z = product over l, j of 4 (cosh 2K1 cosh 2K2 - sinh 2K1 cos theta_l - sinh 2K2 cos phi_j).

    K1 = K is horizontal. K2 equals K unless one of `k2`, `u2` = exp(2 K2) or `ratio` = K2/K1 is
    given; a typed decimal is exact.

    `lattice` may also be "triangular" or "honeycomb", with equal couplings. Those hang from the
    fixed row of +, and their bottom edge is free; docs/conventions.md has their product forms.
    """

    boundary = "brascamp-kunz"

    def __new__(
        cls,
        rows: int,
        columns: int,
        *,
        k2: Given = None,
        u2: Given = None,
        ratio: Given = None,
        lattice: str = "square",
    ) -> "BrascampKunz":
        if lattice == "square":
            return super().__new__(cls)
        if (k2, u2, ratio) != (None, None, None):
            raise InputError(f"k2, u2 and ratio need the square lattice, not the {lattice}")
        return cast(BrascampKunz, TriangularBrascampKunz(rows, columns, lattice))

    def __getnewargs__(self) -> tuple[int, int]:
        return self.rows, self.columns

    def __init__(
        self,
        rows: int,
        columns: int,
        *,
        k2: Given = None,
        u2: Given = None,
        ratio: Given = None,
        lattice: str = "square",
    ) -> None:
        limit = Onsager(k2=k2, u2=u2, ratio=ratio)
        super().__init__(*checked_size(rows, columns), limit, "Brascamp-Kunz lattice")
        self.modes = closed_forms.Modes(self.rows, self.columns)
        self.paper = Paper(self.rows, self.columns, self.vertical)

    def zeros_array(self, variable: str = "u") -> Points:
        if self.vertical.is_isotropic:
            return arrays.isotropic(self.rows, self.columns, variable)
        if not self.vertical.is_fixed:
            return super().zeros_array(variable)
        return arrays.fixed_k2(self.rows, self.columns, float(self.vertical), variable)

    def graph(self) -> Graph:
        return Graph.of(brascamp_kunz_graph(self.rows, self.columns, self.vertical.j2), self)

    def j3_torus(self) -> Graph:
        graph = Graph.of(lattice_graph(square_cell(), self.rows + 2, self.columns, "torus"))
        across = range(0, 2 * self.columns, 2)  # each site's horizontal bond comes first
        graph.labels = dict.fromkeys(across, "$+J_3$")
        graph.labels |= {k + 2 * self.columns * (self.rows + 1): "$-J_3$" for k in across}
        return graph

    def product(self, u1: Ring, top: Ring, bottom: Ring, over: Over) -> Ring:
        alpha, beta, gamma = mode_terms(u1, top, bottom)
        norm = gamma * gamma
        return over(lambda a: lucas(self.rows, alpha - a * beta, norm)[1], row_angles(self.columns))

    def expand(self) -> DensityOfStates:
        unpaired = self.columns // (self.columns & -self.columns)  # its odd part
        if unpaired <= 5 or not self.vertical.is_isotropic:
            return super().expand()
        # Many modes must be multiplied in balls, so do it in w = 2 (z + 1/z), where Eq. 76 is a
        # quarter of the size. With y = x + 1/x, w^2 = (y+2)^2/(y-2).
        in_w = exact_product(lambda a: lucas(self.rows, X - a, 1)[1], row_angles(self.columns))
        odd = in_w.degree() % 2
        in_w2 = in_w.right_shift(odd).deflate(2)
        with flint_threads(current_runner().workers):
            in_y = substitute(in_w2, (X + 2) ** 2, X - 2, in_w2.degree()) * (X + 2) ** odd
            return Polynomial(unfold(in_y, 1), -2 * self.spins, 4)

    def reduced_degree(self) -> int:
        return self.spins // 4 if self.vertical.is_isotropic else super().reduced_degree()

    def plane(self) -> VariableMap:
        return self._plane(is_palindrome=True, vanishes=self.rows % 2 == 1)

    def exact_roots_cost(self, bits: int) -> Cost:
        if self.vertical.is_isotropic or self.vertical.is_fixed:
            return super().exact_roots_cost(bits)
        return ratio_cost(self.spins, self.vertical, bits)

    def exact_roots(self) -> Roots:
        if (ratio := self.vertical.ratio) is None:
            return closed_forms.fixed_k2_roots(self.modes, self.vertical.value())
        if self.vertical.is_isotropic:
            return closed_forms.isotropic_roots(self.modes)

        def whole() -> fmpz_poly:
            return cast(Polynomial, self.polynomial()).integers

        return ratio_roots(self.modes, ratio, whole)

    def first_roots(self, count: int) -> Roots | None:
        """The first mode has the smallest arg u, whether K2 is fixed or follows K1."""
        if not (self.vertical.is_isotropic or self.vertical.is_fixed):
            return first_ratio_roots(self.rows, self.columns, self.vertical, count)
        if count > 1:
            return self._first_of_several(count)
        if self.columns == 2 and (self.rows == 1 or self.vertical.is_fixed):
            return []
        cos_theta, cos_phi = map(self.modes.cos, self.modes.first)
        if self.vertical.is_isotropic:
            return [(closed_forms.isotropic_pair((cos_theta + cos_phi) / 2)[0], 1)]
        sinh, cosh = (2 * self.vertical.value()).sinh_cosh()
        if (sinh * cos_phi).is_zero():
            # Every zero has Im K = pi/4, and the leading one is that of least Re K > 0.
            cos_theta = self.modes.cos(self.modes.thetas[self.columns // 4 - 1])
        root = closed_forms.fixed_k2_root(cos_theta, cos_phi, sinh, cosh)
        return [(root, self.rows if self.vertical.is_zero else 1)]

    def _first_of_several(self, count: int) -> Roots | None:
        """arg u rises with theta and with phi, as long as both are under pi/2."""
        modes = closed_forms.Modes(self.rows, self.columns, (count, count))
        if 4 * count > min(self.rows, self.columns) or self.vertical.is_zero:
            return None
        if self.vertical.is_isotropic:
            return first_roots(closed_forms.isotropic_roots(modes), count)
        return first_roots(closed_forms.fixed_k2_roots(modes, self.vertical.value()), count)

    def other_formulas(self) -> dict[str, tuple[str, Callable[[], Images]]]:
        def in_z() -> Images:
            return closed_forms.equation_73(self.modes, self.vertical.value())

        name = f"Eq. {75 if self.vertical.is_zero else 73}"
        return {name: ("z", in_z)} if self.vertical.is_fixed else {}

    def angle_counts(self, bins: int) -> list[int] | None:
        return closed_forms.angle_counts(self.modes, bins) if self.vertical.is_isotropic else None


BrascampKunz.register(TriangularBrascampKunz)
