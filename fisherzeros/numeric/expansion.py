"""Multiplying out a polynomial with complex coefficients, and foreseeing how large it will be."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from ..errors import InputError
from ..limits import MOST_DIGITS, Cost, bounded, check, check_count, listing_cost
from .precision import exact

Complex = tuple[Fraction, Fraction]
RING = fmpq_mpoly_ctx.get(("i", "x"))
UNIT, VARIABLE = RING.gens()
BITS_PER_TERM = 200  # besides those of its coefficient
FEW_FACTORS = 40  # with more, the ways to choose terms outnumber any degree


@dataclass(frozen=True)
class Expansion:
    """The polynomial itself. Denominators can outgrow a forecast, so products are checked anew."""

    poly: fmpq_mpoly

    def __neg__(self) -> Expansion:
        return Expansion(-self.poly)

    def __add__(self, other: Expansion) -> Expansion:
        return Expansion(self.poly + other.poly)

    def __mul__(self, other: Expansion) -> Expansion:
        _ = Extent.of(self.poly) * Extent.of(other.poly)
        return Expansion(_product(self.poly, other.poly))

    def __pow__(self, exponent: int) -> Expansion:
        _ = Extent.of(self.poly) ** exponent
        result = RING.constant(1)
        for bit in f"{exponent:b}":
            result = _product(result, result)
            result = _product(result, self.poly) if bit == "1" else result
        return Expansion(result)

    def reciprocal(self) -> Expansion:
        if not self.poly.is_constant() or self.poly.is_zero():
            raise InputError("a polynomial can be divided only by a real number other than 0")
        return Expansion(RING.constant(1 / self.poly.leading_coefficient()))

    def terms(self) -> dict[int, Complex]:
        """{power: coefficient} without the zeros."""
        found = self.poly.to_dict().items()
        parts = {(int(i), int(k)): exact(c, "a coefficient") for (i, k), c in found}
        zero = Fraction(0)
        return {k: (parts.get((0, k), zero), parts.get((1, k), zero)) for _, k in parts}


def _product(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    return left * right % (UNIT * UNIT + 1)


@dataclass(frozen=True)
class Extent:
    """An estimate of an `Expansion`, with the same arithmetic. It refuses a product too large."""

    degree: int
    terms: int
    bits: float  # of the sum of the coefficients' heights, which bounds those of a power
    work: float = 0  # the bits of all the products that led to it

    @classmethod
    def of(cls, poly: fmpq_mpoly) -> Extent:
        height = sum(max(abs(c.numerator), c.denominator) for c in poly.coeffs())
        return cls(max(int(poly.degrees()[1]), 0), max(len(poly), 1), math.log2(int(height) or 1))

    def __neg__(self) -> Extent:
        return self

    def reciprocal(self) -> Extent:
        return self

    def __add__(self, other: Extent) -> Extent:
        degree = max(self.degree, other.degree)
        bits = max(self.bits, other.bits) + math.log2(1 + 2 ** -abs(self.bits - other.bits))
        terms = min(self.terms + other.terms, degree + 1)
        return Extent(degree, terms, bits, self.work + other.work)

    def __mul__(self, other: Extent) -> Extent:
        degree, terms = self.degree + other.degree, self.terms * other.terms
        return _checked(degree, terms, self.bits + other.bits, self.work + other.work)

    def __pow__(self, exponent: int) -> Extent:
        degree, bits = exponent * self.degree, bounded(exponent * self.bits)
        check_count(int(bits * math.log10(2)), MOST_DIGITS, "digits in a power")
        is_sparse = min(exponent, self.terms) < FEW_FACTORS
        terms = math.comb(exponent + self.terms - 1, exponent) if is_sparse else degree + 1
        return _checked(degree, terms, bits, self.work)


def _checked(degree: int, terms: int, bits: float, work: float) -> Extent:
    """A coefficient is copied many times on its way to the root finder, hence 32 bytes a byte."""
    degree = int(bounded(degree))
    terms = min(terms, degree + 1)
    size = terms * (bits + BITS_PER_TERM)
    check(listing_cost(degree, 0, 0), f"a polynomial of degree {degree}")
    check(Cost(1e-7 * (work + size), 4 * size), "multiplying out the polynomial")
    return Extent(degree, terms, bits, work + size)
