"""Square lattices whose Z is a product over the modes of a row."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb, arb_poly, fmpz_poly

from ..algebra import X, reverse
from ..balls import is_accurate
from ..errors import PrecisionError
from ..limits import Cost, check, expansion_cost, listing_cost
from ..polynomial import BallPolynomial, Levels, Polynomial
from ..precision import with_rising_precision, working_precision
from .base import Model
from .couplings import Vertical
from .products import Angles, Factor, ball_product, exact_product

Over = Callable[[Factor, Angles], Any]
ONE = fmpz_poly([1])


def mode_terms(u1: Any, top: Any, bottom: Any) -> tuple[Any, Any, Any]:
    """(alpha, beta, gamma), where alpha - 2 beta cos theta - 2 gamma cos phi is Eq. 72's factor
    times 4 u1 top bottom, with u1 = exp(2 K1) and top/bottom = exp(2 K2)."""
    square, high, low = u1 * u1, top * top, bottom * bottom
    return (square + 1) * (high + low), (square - 1) * (top * bottom), u1 * (high - low)


def check_product(rows: int, columns: int, description: str) -> None:
    """Refuse a product over the modes that is too long to evaluate, even unexpanded."""
    check(listing_cost(columns, 200, 80 * rows.bit_length()), f"the product of the {description}")


class SquareProduct(Model):
    """Everything that follows from one formula, `_product`, taken in different rings."""

    def __init__(self, rows: int, columns: int, vertical: Vertical, name: str) -> None:
        self.rows, self.columns, self._vertical = rows, columns, vertical
        self.spins, self.shape, self.dimension = rows * columns, (rows, columns), 2
        self.description = f"{rows}x{columns} {name}{vertical}"

    @abstractmethod
    def _product(self, u1: Any, top: Any, bottom: Any, over: Over) -> Any:
        """Z (u1 top bottom)^(spins/2), where `over` multiplies a factor over a set of modes."""

    def bivariate_counts(self) -> dict[tuple[int, int], int]:
        """{(horizontal, vertical): states with those two sums of s s'}, ascending."""
        n = self.spins
        check(self._scaled_cost(n // 2 + 1), f"the bivariate polynomial of the {self.description}")
        # With u1 = u2^stride, each power of u2 names one pair of sums.
        stride = n + 2 - n % 2
        packed = self._product(X**stride, X, ONE, exact_product).coeffs()
        return {
            (2 * (k // stride) - n, 2 * (k % stride) - n): int(count)
            for k, count in enumerate(packed)
            if count != 0
        }

    def _polynomial(self) -> Levels:
        n, ratio, u2 = self.spins, self._vertical.ratio, self._vertical.u2
        details: dict[str, Any] = {"spins": n, "description": self.description, "variable": "u"}
        if ratio is not None:
            p, q = abs(ratio.numerator), ratio.denominator
            top, bottom = (X**p, ONE) if ratio > 0 else (ONE, X**p)
            poly = self._product(X**q, top, bottom, exact_product)
            lowest = Fraction((p + q) * n - 2 * poly.degree(), q)
            return Polynomial(reverse(poly), lowest, Fraction(2, q), **details)._compact()
        squared = None if u2 is None else (u2.numerator * u2.denominator) ** n
        # With an odd number of vertical bonds, the counts hold the square root of u2.
        if u2 is not None and squared and (weight := math.isqrt(squared)) ** 2 == squared:
            poly = self._product(X, ONE * u2.numerator, ONE * u2.denominator, exact_product)
            common = math.gcd(int(poly.content()), weight)
            scale = Fraction(common, weight)
            return Polynomial(reverse(poly) / common, -n, 2, scale=scale, **details)._compact()
        degree, symmetric = self.rows * (self.columns // 2), self.columns % 2 == 0
        return BallPolynomial(
            self._balls, degree, symmetric, lowest_energy=-n, spacing=4, **details
        )

    def _balls(self, bits: int) -> arb_poly:
        """The counts at a fixed, irrational exp(2 K2), from the lowest horizontal energy up."""
        n, levels = self.spins, self.rows * (self.columns // 2) + 1

        def attempt(working: int) -> arb_poly:
            with working_precision(working):
                root = self._vertical.value().exp()
                poly = self._product(arb_poly([0, 1]), root, 1 / root, ball_product)
            counts = [poly[n - 2 * k] for k in range(levels)]
            if not all(is_accurate(count, bits) for count in counts):
                raise PrecisionError("the counts were lost to cancellation")
            return arb_poly(counts)

        return with_rising_precision(attempt, bits + n + 64, tries=10)

    def _z_function(self) -> Callable[[Any], Any]:
        check_product(self.rows, self.columns, self.description)

        def z(k: Any) -> Any:
            root = self._vertical.value(k).exp()
            return (
                self._product((2 * k).exp(), root, 1 / root, ball_product) * (-k * self.spins).exp()
            )

        return z

    def _critical_coupling(self) -> arb:
        return self._vertical.critical_coupling()

    def _levels_per_spin(self) -> Fraction:
        ratio = self._vertical.ratio
        return Fraction(1 if ratio is None else abs(ratio.numerator) + ratio.denominator, 2)

    def _scaled_cost(self, levels_per_spin: Fraction | int, bits_per_spin: int = 1) -> Cost:
        """Modes that do not pair up are multiplied in balls, which is several times dearer."""
        seconds, size = expansion_cost(
            int(levels_per_spin * self.spins), bits_per_spin * self.spins
        )
        pairs_up = self.columns & (self.columns - 1) == 0
        return Cost(seconds, size) if pairs_up else Cost(4 * seconds, 2 * size)

    def _polynomial_cost(self) -> Cost:
        u2 = self._vertical.u2 or Fraction(1)
        return self._scaled_cost(self._levels_per_spin(), max(u2.as_integer_ratio()).bit_length())

    def _reduced_degree(self) -> int:
        halved = self.columns % 2 == 0 and self._vertical.k2 is None
        return int(self._levels_per_spin() * self.spins / (2 if halved else 1))
