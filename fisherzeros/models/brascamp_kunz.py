"""The square lattice with Brascamp-Kunz boundaries."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import fmpz_poly

from ..algebra import X, lucas, substitute, unfold
from ..balls import Roots
from ..errors import InputError
from ..limits import check, listing_cost
from ..polynomial import Levels, Polynomial
from ..precision import bits_for, whole_number, working_precision
from ..variables import Plane
from . import arrays, closed_forms
from .couplings import Vertical
from .graph import Graph
from .lattices import brascamp_kunz_graph
from .products import exact_product
from .square import Over, SquareProduct, mode_terms


def checked_size(rows: int, columns: int) -> tuple[int, int]:
    rows, columns = whole_number(rows, "rows"), whole_number(columns, "columns")
    if columns % 2:
        raise InputError(
            f"Brascamp-Kunz boundaries need an even number of columns, not {columns}; "
            f"try {rows}x{columns + 1}"
        )
    return rows, columns


def row_angles(columns: int) -> list[Fraction]:
    """theta_l/pi = (2l-1)/2N."""
    return [Fraction(k, columns) for k in range(1, columns, 2)]


class BrascampKunz(SquareProduct):
    """M = rows by 2N = columns free spins, periodic along the rows, with a fixed row of + above
    and a fixed row of + - + - below. With theta_l = (2l-1) pi/2N and phi_j = j pi/(M+1), Eq. 72 is

        Z = product over l, j of 4 (cosh 2K1 cosh 2K2 - sinh 2K1 cos theta_l - sinh 2K2 cos phi_j).

    K1 = K is horizontal. K2 equals K unless one of `k2`, `u2` = exp(2 K2) or `ratio` = K2/K1 is
    given; a typed decimal is exact.
    """

    has_closed_form = True

    def __init__(
        self, rows: int, columns: int, *, k2: Any = None, u2: Any = None, ratio: Any = None
    ) -> None:
        vertical = Vertical.of(k2, u2, ratio)
        super().__init__(*checked_size(rows, columns), vertical, "Brascamp-Kunz lattice")
        self._modes = closed_forms.Modes(self.rows, self.columns)

    def zeros_array(self, variable: str = "u") -> arrays.Points:
        if self._vertical.is_isotropic:
            return arrays.isotropic(self.rows, self.columns, variable)
        if not self._vertical.is_fixed:
            return super().zeros_array(variable)
        k2 = float(self._vertical)
        return arrays.fixed_k2(self.rows, self.columns, k2, variable)

    def graph(self) -> Graph:
        return brascamp_kunz_graph(self.rows, self.columns, self._vertical)

    def _product(self, u1: Any, top: Any, bottom: Any, over: Over) -> Any:
        alpha, beta, gamma = mode_terms(u1, top, bottom)
        norm = gamma * gamma
        return over(lambda a: lucas(self.rows, alpha - a * beta, norm)[1], row_angles(self.columns))

    def _polynomial(self) -> Levels:
        unpaired = self.columns // (self.columns & -self.columns)
        if unpaired <= 5 or not self._vertical.is_isotropic:
            return super()._polynomial()
        # Many modes must be multiplied in balls, so do it in w = 2 (z + 1/z), where Eq. 76 is a
        # quarter of the size. With y = x + 1/x, w^2 = (y+2)^2/(y-2).
        in_w = exact_product(lambda a: lucas(self.rows, X - a, 1)[1], row_angles(self.columns))
        odd = in_w.degree() % 2
        in_w2 = fmpz_poly(in_w.coeffs()[odd::2])
        in_y = substitute(in_w2, (X + 2) ** 2, X - 2, in_w2.degree()) * (X + 2) ** odd
        n, about = self.spins, self.description
        return Polynomial(unfold(in_y, 1), -2 * n, 4, spins=n, description=about, variable="u")

    def _reduced_degree(self) -> int:
        return self.spins // 4 if self._vertical.is_isotropic else super()._reduced_degree()

    def _plane(self) -> Plane:
        if self._vertical.ratio is None or self._vertical.ratio.denominator == 1:
            return super()._plane()
        self._check_closed_form(1)
        return self.polynomial()._plane

    def _check_closed_form(self, digits: int) -> None:
        super()._check_closed_form(digits)
        if not (self._vertical.is_isotropic or self._vertical.is_fixed):
            self._check_polynomial()
            degree = 4 * self._levels_per_spin()
            cost = listing_cost(int(degree * self.spins), bits_for(digits), int(100 * degree))
            check(cost, f"solving the factors of the {self.description}")

    def _roots(self, bits: int) -> Roots:
        ratio = self._vertical.ratio
        with working_precision(bits + 2 * self.spins.bit_length() + 32):
            if ratio is None:
                return closed_forms.fixed_k2_roots(self._modes, self._vertical.value())
            if self._vertical.is_isotropic:
                return closed_forms.isotropic_roots(self._modes)
            whole = self.polynomial()
            assert isinstance(whole, Polynomial)
            p, q = abs(ratio).as_integer_ratio()
            return closed_forms.ratio_roots(self._modes, p, q, whole._poly)

    def _first_roots(self, count: int, bits: int) -> Roots:
        """The first mode has the smallest arg u, whether K2 is fixed or follows K1."""
        if not (self._vertical.is_isotropic or self._vertical.is_fixed):
            return super()._first_roots(count, bits)
        if self.columns == 2 and (self.rows == 1 or self._vertical.is_fixed):
            return []
        with working_precision(bits + 2 * self.spins.bit_length() + 32):
            cos_theta, cos_phi = map(self._modes.cos, self._modes.first)
            if self._vertical.is_isotropic:
                return [(closed_forms.isotropic_pair((cos_theta + cos_phi) / 2)[0], 1)]
            sinh, cosh = (2 * self._vertical.value()).sinh_cosh()
            if (sinh * cos_phi).is_zero():
                # Every zero has Im K = pi/4, and the leading one is that of least Re K > 0.
                cos_theta = self._modes.cos(self._modes.thetas[self.columns // 4 - 1])
            root = closed_forms.fixed_k2_root(cos_theta, cos_phi, sinh, cosh)
        return [(root, self.rows if self._vertical.is_zero else 1)]
