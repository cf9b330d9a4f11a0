"""The square lattice on a torus, from the four products of Kaufman (1949)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import cast

from flint import arb_poly, fmpz_poly

from ...caching import cached_property
from ...engines.floors import Extent
from ...engines.four_products import angles
from ...engines.periodic import Periodic
from ...engines.products import Over
from ...geometry.builders import lattice_graph
from ...geometry.cells import square_cell
from ...geometry.network import Network
from ...limits import Cost
from ...numeric.algebra import ONE, power_sum
from ...numeric.precision import Given, whole_number
from ...numeric.rings import Element, R
from ...source import Family, JointCounts
from ...values.factors import Structure, square_orders
from ...values.terms import SIGNS, Dispersion, Terms
from ...values.torus_finder import TorusFinder, pays
from ...zeros import VariableMap
from ..couplings import Vertical, mode_terms
from ..product_form import ProductForm
from ..two_couplings import TwoCouplings, take_square_limit
from .by_products import SolvedByProducts

WEAKEST_K2, STRONGEST_K2 = 0.01, 2.5  # beyond them the lattice is nearly a set of chains
CANCELLING_K2 = 0.06  # below it the terms cancel, and the cost goes as 1/K2; fitted on 64x64


@dataclass(frozen=True)
class Kaufman(TwoCouplings):
    cost_factor = Cost(6, 1.5)

    def product(self, u1: R, top: Element, bottom: Element, over: Over[R]) -> R:
        rows, columns = self.rows, self.columns
        alpha, beta, gamma = mode_terms(u1, top, bottom)
        norm, twist = gamma * gamma, 2 * gamma**rows
        difference, total = top - bottom, top + bottom

        def kaufman_product(parity: int, sign: int) -> R:
            def both_ways(a: R) -> R:
                """The modes theta and -theta together: 2 cosh(M g) ± 2, which is a polynomial."""
                return power_sum(rows, alpha - a * beta, norm) + sign * twist

            result = over(both_ways, angles(columns, parity))
            if parity == 0:  # theta = 0
                result = result * ((u1 * difference) ** rows + sign * total**rows)
            if parity == columns % 2:  # theta = pi
                result = result * ((u1 * total) ** rows + sign * difference**rows)
            return result

        twice = sum(kaufman_product(parity, sign) for parity in (0, 1) for sign in (1, -1))
        return cast(R, twice / 2 if isinstance(twice, fmpz_poly) else twice * 0.5)

    def network(self) -> Network:
        return lattice_graph(square_cell(self.vertical.j2), self.rows, self.columns, "torus")

    def extent(self) -> Extent:
        is_thin = self.vertical.is_zero or min(self.rows, self.columns) == 2
        return super().extent()._replace(may_be_planar=is_thin)

    def plane(self) -> VariableMap:
        return self.plane_if(self.is_palindrome, vanishes=self.rows % 4 == 2)

    @property
    def is_palindrome(self) -> bool:
        """The shortest odd rings break the symmetry K -> -K, unless their weights cancel."""
        rings = (self.columns,) if self.vertical.is_fixed else (self.rows, self.columns)
        cancel = self.vertical.ratio == -1 and self.rows == self.columns
        return cancel or all(length % 2 == 0 for length in rings)


class Torus(ProductForm, SolvedByProducts):
    r"""The Ising model on the square lattice, periodic in both directions.

    $$H = -J_1 \sum_\text{along} s s' - J_2 \sum_\text{across} s s'.$$

    With a side of 2, its bonds count twice. Z is half the sum of four products of 2 cosh(M g/2) or
    2 sinh(M g/2), over the modes theta = k pi/columns with k odd or with k even, where M is the
    number of rows and g is Onsager's gamma(theta). That is from Kaufman, Phys. Rev. 76, 1232
    (1949).

    Parameters
    ----------
    rows, columns : int
        Each at least 2.
    k2, u2, ratio : number, optional
        The vertical coupling, as for `BrascampKunz`.

    Raises
    ------
    InputError
        If a side is under 2, or more than one vertical coupling is given.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.Torus(2, 2).polynomial().counts
    {-8: 2, 0: 12, 8: 2}
    """

    boundary = "torus"

    def __init__(
        self, rows: int, columns: int, *, k2: Given = None, u2: Given = None, ratio: Given = None
    ) -> None:
        rows = whole_number(rows, "the rows of a torus", 2)
        columns = whole_number(columns, "the columns of a torus", 2)
        self.vertical = Vertical.of(k2, u2, ratio)
        take_square_limit(self, self.vertical)
        super().__init__(rows, columns, f"torus{self.vertical}", self.vertical.arguments)

    @cached_property
    def form(self) -> Kaufman:
        return Kaufman(self.rows, self.columns, self.vertical)

    @property
    def family(self) -> Family:
        return Family("square", self.boundary, self.vertical)

    def bivariate_counts(self) -> JointCounts:
        """Count the states by their horizontal and their vertical bonds.

        Returns
        -------
        JointCounts
            {(sum of s s' along the rows, sum across them): the number of states}, ascending.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Torus(3, 3).bivariate_counts()[9, 9]  # all up, or all down
        2
        """
        return self.form.bivariate_counts(self.description)

    def plane(self) -> VariableMap:
        if min(self.rows, self.columns) == 2:
            return self.polynomial().plane()  # doubled bonds can widen the spacing
        return super().plane()

    def finder(self) -> TorusFinder | None:
        rows, columns = self.rows, self.columns
        degree = int(self.form.levels_per_spin() * self.spins)
        if self.vertical.is_zero or not pays(rows, columns, degree):
            return None
        if self.vertical.ratio is None:
            return self._finder_at_fixed_k2()
        # Turning every other row over changes its sign.
        ratio = self.vertical.ratio if rows % 2 else abs(self.vertical.ratio)
        products = Periodic(square_cell(ratio), rows, columns, is_torus=True).torus
        orders = square_orders(rows, columns, ratio)
        return TorusFinder.exact(products, 2, orders, self.form.is_palindrome)

    def _finder_at_fixed_k2(self) -> TorusFinder | None:
        if not WEAKEST_K2 <= abs(float(self.vertical)) <= STRONGEST_K2:
            return None
        degree = self.rows * (self.columns // 2)
        # A palindrome of odd degree has the factor 1 + t.
        factors = (((1, 1), 1),) if self.form.is_palindrome and degree % 2 else ()
        terms = Terms(partial(_at_fixed_k2, self.vertical, self.rows), self.rows, self.columns)
        known = partial(Structure, 0, degree, factors)
        factor = 0.6 + CANCELLING_K2 / abs(float(self.vertical))
        finder = TorusFinder(terms, 2, self.spins, known, self.form.is_palindrome, ONE)
        is_frustrated = float(self.vertical) < 0 and self.rows % 2 == 1
        return replace(finder, is_frustrated=is_frustrated, cost_factor=factor)


def _at_fixed_k2(vertical: Vertical, rows: int) -> Dispersion:
    """In s = exp(-2 K1). On even rows the sign of K2 is of no account."""
    top = (vertical.value() if rows % 2 else abs(vertical.value())).exp()
    s = arb_poly([0, 1])
    total, difference = top + 1 / top, top - 1 / top
    alpha, beta, gamma = mode_terms(s, top, 1 / top)
    determinant = {(0, 0): alpha, (0, 1): beta, (0, -1): beta, (1, 0): -gamma, (-1, 0): -gamma}
    roots = {(x, 1): s * total - x * difference for x in SIGNS}
    return Dispersion(determinant, roots | {(x, -1): s * (-x * difference) + total for x in SIGNS})
