"""The product forms of square lattices, which hold for any horizontal and vertical couplings."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from flint import arb_poly

from ..engines.floors import Extent
from ..engines.products import Over, ball_product, exact_product, product_cost
from ..errors import PrecisionError
from ..limits import Cost, check, expansion_cost
from ..numeric.algebra import ONE, X, reverse
from ..numeric.balls import is_accurate
from ..numeric.precision import with_rising_precision, working_precision
from ..numeric.rings import Element, K, R
from ..polynomial import BallPolynomial, Polynomial
from ..source import DensityOfStates, JointCounts
from ..zeros import VariableMap
from .base import FIXED_K2, Model
from .couplings import Vertical
from .infinite.onsager import Onsager
from .product_form import Form


def take_square_limit(model: Model, vertical: Vertical) -> None:
    """Give a square lattice what follows from its vertical coupling."""
    limit = Onsager(**vertical.arguments)
    model.limit = type(model).limit or limit
    model.thermo_note = limit.thermo_note
    if vertical.is_fixed and not vertical.is_zero:
        model.graph_lacks = FIXED_K2


@dataclass(frozen=True)
class TwoCouplings(Form):
    """Everything that follows from one formula, `product`, taken in different rings."""

    vertical: Vertical

    @abstractmethod
    def product(self, u1: R, top: Element, bottom: Element, over: Over[R]) -> R:
        """Z (u1 top bottom)^(spins/2), where u1 = exp(2 K1) and top/bottom = exp(2 K2).

        `over` multiplies a factor over a set of modes, exactly or in balls.
        """

    def bivariate_counts(self, description: str) -> JointCounts:
        n = self.spins
        cost = product_cost(n * (n // 2 + 1), n, self.columns)
        check(cost, f"the bivariate polynomial of the {description}")
        # With u1 = u2^stride, each power of u2 names one pair of sums.
        stride = n + 2 - n % 2
        packed = self.product(X**stride, X, ONE, exact_product).coeffs()
        counts = JointCounts()
        for power, count in enumerate(packed):
            across, down = divmod(power, stride)
            if count != 0:
                counts[2 * across - n, 2 * down - n] = int(count)
        counts.description = description
        return counts

    def extent(self) -> Extent:
        if self.vertical.is_zero:
            return Extent(self.spins, self.spins)
        return Extent(self.spins, 2 * self.spins, min(self.rows, self.columns))

    def expansion_cost(self) -> Cost:
        bits = max((self.vertical.u2 or Fraction(1)).as_integer_ratio()).bit_length() * self.spins
        return product_cost(int(self.levels_per_spin() * self.spins), bits, self.columns)

    def expand(self) -> DensityOfStates:
        if self.vertical.ratio is not None:
            return self.counts_at_ratio(self.vertical.ratio)
        if self.vertical.u2 is not None and (exact := self._counts_at_u2(self.vertical.u2)):
            return exact
        degree = self.rows * (self.columns // 2)
        symmetric = self.columns % 2 == 0
        counts = partial(TwoCouplings.counts_in_balls, self)
        return BallPolynomial(counts, degree, symmetric, lowest_energy=-self.spins, spacing=4)

    def counts_at_ratio(self, ratio: Fraction) -> Polynomial:
        """If K2/K1 = ±p/q, both weights are powers of one variable X = exp(2K/q), which makes the
        product a polynomial in X. With equal couplings, X is u."""
        p, q = abs(ratio).as_integer_ratio()
        top, bottom = (X**p, ONE) if ratio > 0 else (ONE, X**p)
        poly = self.product(X**q, top, bottom, exact_product)
        lowest = Fraction((p + q) * self.spins - 2 * poly.degree(), q)
        return Polynomial(reverse(poly), lowest, Fraction(2, q)).compact()

    def _counts_at_u2(self, u2: Fraction) -> Polynomial | None:
        """None if the counts hold the square root of u2, as an odd number of bonds makes them."""
        squared = (u2.numerator * u2.denominator) ** self.spins
        weight = math.isqrt(squared)
        if weight**2 != squared:
            return None
        poly = self.product(X, ONE * u2.numerator, ONE * u2.denominator, exact_product)
        common = math.gcd(int(poly.content()), weight)
        scale = Fraction(common, weight)
        return Polynomial(reverse(poly) / common, -self.spins, 2, scale=scale).compact()

    def counts_in_balls(self, bits: int) -> arb_poly:
        """The counts at a fixed, irrational exp(2 K2), from the lowest horizontal energy up."""
        n = self.spins
        levels = self.rows * (self.columns // 2) + 1
        # A product of ball polynomials, at twice the degree, is several times an exact one.
        factor = self.cost_factor.times(8, 3)
        cost = expansion_cost(2 * levels, bits + n).times(factor.seconds, factor.bytes)
        check(cost, f"the counts of {self.rows}x{self.columns} spins to {bits} bits")

        def attempt(working: int) -> arb_poly:
            with working_precision(working):
                root = self.vertical.value().exp()
                poly = self.product(arb_poly([0, 1]), root, 1 / root, ball_product)
            counts = [poly[n - 2 * k] for k in range(levels)]
            if not all(is_accurate(count, bits) for count in counts):
                raise PrecisionError("the counts were lost to cancellation")
            return arb_poly(counts)

        return with_rising_precision(attempt, bits + n + 64, tries=10)

    def z(self, k: K) -> K:
        root = self.vertical.value(k).exp()
        return self.product((2 * k).exp(), root, 1 / root, ball_product) * (-k * self.spins).exp()

    def level_spacing(self) -> Fraction:
        return self.vertical.level_spacing

    def plane_if(self, is_palindrome: bool, vanishes: bool) -> VariableMap:
        """At u = ±1 only the vertical bonds count. Z then `vanishes`, if at all, at exp(2 K2) = ±i,
        which for the ratio p/q is t = -1 with q even."""
        q = (self.vertical.ratio or 1).denominator
        unity = (2,) if vanishes and q % 2 == 0 and q > 2 else ()
        return VariableMap(self.level_spacing(), is_palindrome and q == 1, unity)

    def levels_per_spin(self) -> Fraction:
        ratio = self.vertical.ratio
        return Fraction(1 if ratio is None else abs(ratio.numerator) + ratio.denominator, 2)

    def reduced_degree(self) -> int:
        halved = self.columns % 2 == 0 and self.vertical.k2 is None
        return int(self.levels_per_spin() * self.spins / (2 if halved else 1))
