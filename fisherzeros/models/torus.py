"""The square lattice on a torus, from Kaufman's four products."""

from fractions import Fraction

from flint import fmpz_poly

from ..algebra import Ring, lucas
from ..engines.products import Over
from ..limits import Cost, bounded, check, multiplication_seconds
from ..precision import Given, whole_number
from ..variables import Plane
from .couplings import mode_terms
from .graph import Graph
from .lattices import square_graph
from .onsager import Onsager
from .square import SquareProduct
from .torus_zeros import TorusFinder

SMALLEST_UNEXPANDED = 36  # a side; below it the polynomial is as quick


class Torus(SquareProduct):
    """`rows` by `columns` spins, periodic both ways; with a side of 2 its bonds count twice.

    Z is half the sum of four products of 2 cosh(M g/2) or 2 sinh(M g/2), over the modes
    theta = k pi/columns with k odd or with k even, where g is Onsager's gamma(theta). The vertical
    coupling is set as for `BrascampKunz`.
    """

    dearness = Cost(6, 1.5)

    def __init__(
        self, rows: int, columns: int, *, k2: Given = None, u2: Given = None, ratio: Given = None
    ) -> None:
        rows = whole_number(rows, "the rows of a torus", 2)
        columns = whole_number(columns, "the columns of a torus", 2)
        super().__init__(rows, columns, Onsager(k2=k2, u2=u2, ratio=ratio), "torus")

    def graph(self) -> Graph:
        return square_graph(self.rows, self.columns, "torus", self.vertical)

    def plane(self) -> Plane:
        if self.vertical.ratio != 1:
            return super().plane()
        return Plane(Fraction(4), symmetric=self.rows % 2 == self.columns % 2 == 0)

    def finder(self, first: int, bits: int) -> TorusFinder | None:
        side, spins = min(self.rows, self.columns), bounded(self.spins)
        if (
            self.vertical.ratio != 1
            or side < SMALLEST_UNEXPANDED
            or max(self.rows, self.columns) > 8 * side
        ):
            return None
        if not first and (self.rows + self.columns) % 2:
            return None  # t = -1 can then be a multiple zero, which balls cannot prove
        each = side * (2e-5 + 40 * multiplication_seconds(bits))
        if first:
            cost = Cost(
                each * 10 * bounded(first) + 2e-5 * side * (400 + 100 * bounded(first)),
                1e8 + 1e5 * side,
            )
        else:
            count = spins / (2 if self.plane().symmetric else 1)
            cost = Cost(count * (each + 1.5e-7 * count), 1e8 + spins * (3000 + bits))
        check(cost, f"solving the {self.description}")
        return TorusFinder(self.rows, self.columns)

    def product(self, u1: Ring, top: Ring, bottom: Ring, over: Over) -> Ring:
        rows, columns = self.rows, self.columns
        alpha, beta, gamma = mode_terms(u1, top, bottom)
        norm, twist = gamma * gamma, 2 * gamma**rows
        difference, total = top - bottom, top + bottom

        def kaufman_product(parity: int, sign: int) -> Ring:
            def both_ways(a: Ring) -> Ring:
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
