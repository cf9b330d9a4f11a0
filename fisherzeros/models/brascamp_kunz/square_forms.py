"""The square lattice with the boundaries of Brascamp and Kunz (1974): its product and its zeros.

Equation numbers are those of Li and Wang; docs/equations.md maps each to its code. `Square` has
the product, and there is a subclass for each way to set the vertical coupling.
"""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpz_poly

from ...caching import cached_property
from ...engines.products import Over, exact_product
from ...geometry.builders import brascamp_kunz_graph
from ...geometry.network import Network
from ...limits import Cost, check
from ...numeric.algebra import X, lucas, substitute, unfold
from ...numeric.arrays import Points
from ...numeric.balls import Roots
from ...numeric.precision import flint_threads
from ...numeric.rings import Element, R
from ...polynomial import Polynomial
from ...runtime.execution import current_runner
from ...source import DensityOfStates
from ...zeros import Images, VariableMap, first_roots
from ..couplings import Vertical, mode_terms
from ..product_form import SolvedForm
from ..two_couplings import TwoCouplings
from . import arrays, closed_forms
from .closed_forms import Modes, row_angles
from .ratio_zeros import first_ratio_roots, ratio_cost, ratio_roots

MOST_UNPAIRED_MODES = 5  # which are multiplied in balls; with more, a smaller variable pays


def square_form(rows: int, columns: int, vertical: Vertical) -> "Square":
    if vertical.is_isotropic:
        return Isotropic(rows, columns, vertical)
    return (FixedK2 if vertical.is_fixed else FixedRatio)(rows, columns, vertical)


def product_over_phi(rows: int, middle: R, gamma_squared: Element) -> R:
    """Eq. 67: the product of middle - 2 gamma cos phi_j, which is Chebyshev's U."""
    return lucas(rows, middle, gamma_squared)[1]


@dataclass(frozen=True)
class Square(TwoCouplings, SolvedForm):
    def product(self, u1: R, top: Element, bottom: Element, over: Over[R]) -> R:
        """Eq. 72."""
        alpha, beta, gamma = mode_terms(u1, top, bottom)
        gamma_squared = gamma * gamma

        def over_phi(two_cos_theta: R) -> R:
            return product_over_phi(self.rows, alpha - two_cos_theta * beta, gamma_squared)

        return over(over_phi, row_angles(self.columns))

    def network(self) -> Network:
        return brascamp_kunz_graph(self.rows, self.columns, self.vertical.j2)

    def plane(self) -> VariableMap:
        return self.plane_if(is_palindrome=True, vanishes=self.rows % 2 == 1)

    @property
    def modes(self) -> Modes:
        return Modes(self.rows, self.columns)

    def first_modes(self, count: int) -> Modes | None:
        """Those of the first zeros: arg u rises with theta and phi, while both are under pi/2."""
        if 4 * count > min(self.rows, self.columns):
            return None
        return Modes(self.rows, self.columns, (count, count))


class Isotropic(Square):
    """|K2| = |K1|: Eqs. 76 to 78."""

    def expand(self) -> DensityOfStates:
        odd_part = self.columns // (self.columns & -self.columns)
        return super().expand() if odd_part <= MOST_UNPAIRED_MODES else self._expand_in_w()

    def _expand_in_w(self) -> Polynomial:
        """In w = 2 (z + 1/z), Eq. 76 is a quarter of the size. With y = x + 1/x,
        w^2 = (y + 2)^2/(y - 2)."""

        def over_phi(two_cos_theta: fmpz_poly) -> fmpz_poly:
            return product_over_phi(self.rows, X - two_cos_theta, 1)

        in_w = exact_product(over_phi, row_angles(self.columns))
        odd = in_w.degree() % 2
        in_w2 = in_w.right_shift(odd).deflate(2)
        with flint_threads(current_runner().workers):
            in_y = substitute(in_w2, (X + 2) ** 2, X - 2, in_w2.degree()) * (X + 2) ** odd
            return Polynomial(unfold(in_y, 1), -2 * self.spins, 4)

    def reduced_degree(self) -> int:
        return self.spins // 4

    def exact_roots(self) -> Roots:
        return closed_forms.isotropic_roots(self.modes)

    def first_roots(self, count: int) -> Roots | None:
        if count > 1:
            modes = self.first_modes(count)
            return first_roots(closed_forms.isotropic_roots(modes), count) if modes else None
        if (self.rows, self.columns) == (1, 2):
            return []
        cos_theta, cos_phi = map(self.modes.cos, self.modes.first)
        return [(closed_forms.isotropic_pair((cos_theta + cos_phi) / 2)[0], 1)]

    def zeros_array(self, variable: str) -> Points:
        return arrays.isotropic(self.rows, self.columns, variable)

    def angle_counts(self, bins: int) -> list[int]:
        return closed_forms.angle_counts(self.modes, bins)


class FixedK2(Square):
    """Eq. 73, and at K2 = 0, Eq. 75."""

    def exact_roots(self) -> Roots:
        return closed_forms.fixed_k2_roots(self.modes, self.vertical.value())

    def first_roots(self, count: int) -> Roots | None:
        k2 = self.vertical.value()
        if count > 1:
            modes = None if self.vertical.is_zero else self.first_modes(count)
            return first_roots(closed_forms.fixed_k2_roots(modes, k2), count) if modes else None
        if self.columns == 2:
            return []
        cos_theta, cos_phi = map(self.modes.cos, self.modes.first)
        sinh, cosh = (2 * k2).sinh_cosh()
        if (sinh * cos_phi).is_zero():
            # Every zero has Im K = pi/4, and the leading one is that of least Re K > 0.
            cos_theta = self.modes.cos(self.modes.thetas[self.columns // 4 - 1])
        root = closed_forms.fixed_k2_root(cos_theta, cos_phi, sinh, cosh)
        return [(root, self.rows if self.vertical.is_zero else 1)]

    def zeros_array(self, variable: str) -> Points:
        return arrays.fixed_k2(self.rows, self.columns, float(self.vertical), variable)

    def other_formulas(self) -> dict[str, tuple[str, Callable[[], Images]]]:
        def in_z() -> Images:
            return closed_forms.equation_73(self.modes, self.vertical.value())

        return {f"Eq. {75 if self.vertical.is_zero else 73}": ("z", in_z)}


class FixedRatio(Square):
    """K2 is another multiple of K1, so each mode's zeros are those of a small polynomial."""

    def exact_roots(self) -> Roots:
        return ratio_roots(self.modes, self.vertical.j2, lambda: self._whole.integers)

    @cached_property
    def _whole(self) -> Polynomial:
        check(self.expansion_cost(), f"the polynomial of {self.rows}x{self.columns} spins")
        return self.counts_at_ratio(self.vertical.j2)

    def exact_roots_cost(self, bits: int) -> Cost:
        return ratio_cost(self.spins, self.vertical, bits)

    def first_roots(self, count: int) -> Roots | None:
        return first_ratio_roots(self.rows, self.columns, self.vertical, count)
