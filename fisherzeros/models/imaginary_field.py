"""The Brascamp-Kunz lattice in the Lee-Yang field i pi/2."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..algebra import X, lucas
from ..balls import Roots
from ..errors import InputError
from ..limits import Cost, expansion_cost
from ..polynomial import Polynomial
from ..precision import working_precision
from . import arrays, closed_forms
from .base import Model
from .brascamp_kunz import checked_size, row_angles
from .couplings import Vertical
from .graph import Graph
from .lattices import brascamp_kunz_graph
from .products import ball_product, exact_product
from .square import Over, check_product


class ImaginaryField(Model):
    """Z = sum over states of (product of the free spins) exp(-K E), for an even number of rows.

    With x = exp(-4K) and psi_j = (2j-1) pi/2(M+1) for j = 1..M/2, Z is x^(-MN) times the product
    over l and j of (1-x)^2 (1 + x^2 + x (6 - 4 cos^2 theta_l - 4 cos^2 psi_j)).
    """

    has_closed_form = True

    def __init__(self, rows: int, columns: int) -> None:
        self.rows, self.columns = checked_size(rows, columns)
        if self.rows % 2:
            raise InputError(
                f"the imaginary field has a product form only for an even number of rows, "
                f"not {rows}; try {rows + 1}x{columns}"
            )
        self.spins, self.shape, self.dimension = (
            self.rows * self.columns,
            (self.rows, self.columns),
            2,
        )
        self.description = f"{rows}x{columns} Brascamp-Kunz lattice in the field i pi/2"

    def zeros_array(self, variable: str = "u") -> arrays.Points:
        return arrays.imaginary_field(self.rows, self.columns, variable)

    def graph(self) -> Graph:
        """The bonds and fixed spins; a `Graph` carries no field."""
        return brascamp_kunz_graph(self.rows, self.columns, Vertical.of())

    def _product(self, x: Any, over: Over) -> Any:
        def factor(a: Any) -> Any:
            low, high = lucas(self.rows // 2, (1 + x * x + 4 * x) - a * a * x, x * x)
            return high - low * x

        return over(factor, row_angles(self.columns)) * (1 - x) ** (self.spins // 2)

    def _polynomial(self) -> Polynomial:
        n, poly = self.spins, self._product(X, exact_product)
        return Polynomial(poly, -2 * n, 4, spins=n, description=self.description, variable="u")

    def _z_function(self) -> Callable[[Any], Any]:
        check_product(self.rows, self.columns, self.description)
        return lambda k: self._product((-4 * k).exp(), ball_product) * (2 * self.spins * k).exp()

    def _polynomial_cost(self) -> Cost:
        return expansion_cost(self.spins, 2 * self.spins)

    def _reduced_degree(self) -> int:
        return self.spins // 8

    def _roots(self, bits: int) -> Roots:
        with working_precision(bits + 2 * self.spins.bit_length() + 32):
            return closed_forms.imaginary_field_roots(self.rows, self.columns)
