"""The square lattice on a torus, from Kaufman's four products."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import fmpz_poly

from ..algebra import lucas
from ..limits import Cost
from ..precision import whole_number
from .couplings import Vertical
from .graph import Graph
from .lattices import lattice_graph
from .square import Over, SquareProduct, mode_terms


class Torus(SquareProduct):
    """`rows` by `columns` spins, periodic both ways; with a side of 2 its bonds count twice.

    Z is half the sum of four products of 2 cosh(M g/2) or 2 sinh(M g/2), over the modes
    theta = k pi/columns with k odd or with k even, where g is Onsager's gamma(theta). The vertical
    coupling is set as for `BrascampKunz`.
    """

    def __init__(
        self, rows: int, columns: int, *, k2: Any = None, u2: Any = None, ratio: Any = None
    ) -> None:
        rows = whole_number(rows, "the rows of a torus", 2)
        columns = whole_number(columns, "the columns of a torus", 2)
        super().__init__(rows, columns, Vertical.of(k2, u2, ratio), "torus")

    def graph(self) -> Graph:
        return lattice_graph("square", self.rows, self.columns, "torus", self._vertical)

    def _product(self, u1: Any, top: Any, bottom: Any, over: Over) -> Any:
        rows, columns = self.rows, self.columns
        alpha, beta, gamma = mode_terms(u1, top, bottom)
        norm, twist = gamma * gamma, 2 * gamma**rows
        difference, total = top - bottom, top + bottom

        def kaufman_product(parity: int, sign: int) -> Any:
            def both_ways(a: Any) -> Any:
                """The modes theta and -theta together: 2 cosh(M g) ± 2, which is a polynomial."""
                trace = alpha - a * beta
                low, high = lucas(rows, trace, norm)
                return 2 * high - trace * low + sign * twist

            angles = [Fraction(k, columns) for k in range(2 - parity, columns, 2)]
            result = over(both_ways, angles)
            if parity == 0:  # theta = 0
                result = result * ((u1 * difference) ** rows + sign * total**rows)
            if parity == columns % 2:  # theta = pi
                result = result * ((u1 * total) ** rows + sign * difference**rows)
            return result

        twice = sum(kaufman_product(parity, sign) for parity in (0, 1) for sign in (1, -1))
        return twice / 2 if isinstance(twice, fmpz_poly) else twice * 0.5

    def _polynomial_cost(self) -> Cost:
        seconds, size = super()._polynomial_cost()
        return Cost(6 * seconds, 1.5 * size)
