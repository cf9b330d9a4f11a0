"""Exact changes of variable in integer polynomials, by divide and conquer."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import TypeVar, cast, overload

from flint import acb, acb_poly, acb_series, arb, arb_poly, fmpz, fmpz_poly, nmod_poly

from ..errors import PrecisionError
from .precision import with_rising_precision, working_precision
from .rings import Element, R

X = fmpz_poly([0, 1])
ONE = fmpz_poly([1])
LEAF = 64  # terms, below which it does not pay to divide
SHIFT_LEAF = 2048  # FLINT's own shift is the faster, but is deaf to Ctrl-C
_OverBalls = TypeVar("_OverBalls", arb_poly, acb_series)


def product(factors: Sequence[R]) -> R:
    """The product as a balanced tree, which makes fast multiplication pay and keeps balls tight."""
    if len(factors) <= 1:
        return factors[0] if factors else cast(R, 1)  # which acts as the one of any ring
    half = len(factors) // 2
    return product(factors[:half]) * product(factors[half:])


@overload
def horner(terms: Sequence[_OverBalls], x: arb | acb) -> _OverBalls: ...
@overload
def horner(terms: Sequence[Element], x: R) -> R: ...
def horner(terms: Sequence[Element], x: Element) -> Element:
    """The value lies in the larger ring: that of the terms, or that of x."""
    value = x * 0
    for term in reversed(terms):
        value = value * x + term
    return value


def value_at(t: R, poly: fmpz_poly) -> R:
    return horner(poly.coeffs(), t)


def complex_roots(poly: fmpz_poly | None) -> list[tuple[acb, int]]:
    """FLINT's own root finder, for small polynomials. Its stub omits the multiplicities."""
    assert poly is not None
    return cast(list[tuple[acb, int]], poly.complex_roots())


def lucas(n: int, trace: R, norm: Element) -> tuple[R, R]:
    """(U_n, U_(n+1)) in any ring, where U_0 = 0, U_1 = 1 and U_(k+1) = trace U_k - norm U_(k-1).

    With norm = g^2, U_(n+1) is the product over j = 1..n of trace - 2 g cos(j pi/(n+1)) (Eq. 67).
    """
    low, high = trace * 0, trace * 0 + 1
    for bit in f"{n:b}":
        square = low * low
        low, high = 2 * (low * high) - trace * square, high * high - norm * square
        if bit == "1":
            low, high = high, trace * high - norm * low
    return low, high


def power_sum(n: int, trace: R, norm: Element) -> R:
    """The sum of the n-th powers of the two numbers with this sum and this product."""
    low, high = lucas(n, trace, norm)
    return 2 * high - trace * low


def substitute(poly: fmpz_poly, top: fmpz_poly, bottom: fmpz_poly, degree: int) -> fmpz_poly:
    """bottom^degree poly(top/bottom), for a degree at least that of `poly`."""
    top_power, bottom_power = cache(top.__pow__), cache(bottom.__pow__)

    def part(start: int, length: int) -> fmpz_poly:
        if length == 1:
            return fmpz_poly([poly[start]])
        half = length // 2
        low, high = part(start, half), part(start + half, length - half)
        # FLINT would take a whole product for a power of x.
        low = low.left_shift(length - half) if bottom == X else low * bottom_power(length - half)
        return low + high * top_power(half)

    return part(0, degree + 1)


def shift(poly: fmpz_poly, offset: int) -> fmpz_poly:
    """poly(x + offset), in pieces so that Ctrl-C is heard between them."""
    power = cache((X + offset).__pow__)

    def part(piece: fmpz_poly) -> fmpz_poly:
        if (half := piece.length() // 2) <= SHIFT_LEAF:
            return piece(X + offset)
        return part(piece.truncate(half)) + part(piece.right_shift(half)) * power(half)

    return part(poly) if offset else poly


def reverse(poly: fmpz_poly) -> fmpz_poly:
    return fmpz_poly(poly.coeffs()[::-1])


def lowest_power(poly: fmpz_poly | nmod_poly) -> int:
    return next(k for k in range(poly.length()) if poly[k] != 0)


def common_step(polys: Iterable[fmpz_poly]) -> int:
    """The highest power of x that all of them are polynomials in."""
    return math.gcd(*(int(poly.deflation()[1]) for poly in polys if poly.degree() > 0)) or 1


def integer_terms(poly: fmpz_poly) -> tuple[int, ...]:
    """The coefficients in a form that hashes and pickles."""
    return tuple(map(int, poly.coeffs()))


def squarefree(poly: fmpz_poly) -> fmpz_poly:
    """The polynomial with the same roots, each once."""
    return poly // poly.gcd(poly.derivative()) if poly.degree() > 0 else poly


def has_roots_of_unity(poly: fmpz_poly, order: int) -> bool:
    """Whether the primitive roots of unity of that order are roots."""
    terms = poly.coeffs()
    wrapped = fmpz_poly([sum(terms[k::order]) for k in range(order)])
    return (wrapped % fmpz_poly.cyclotomic(order)).is_zero()


def rounded_to_integers(enclose: Callable[[], arb_poly | acb_poly], bits: int) -> fmpz_poly:
    """The one integer polynomial inside the enclosure of a polynomial known to be integral."""

    def attempt(bits: int) -> fmpz_poly:
        with working_precision(bits):
            poly = enclose().unique_fmpz_poly()
        if poly is None:
            raise PrecisionError("the product could not be rounded to integers")
        return poly

    return with_rising_precision(attempt, bits)


def remove_factor(poly: fmpz_poly, factor: fmpz_poly) -> tuple[fmpz_poly, int]:
    """(rest, k) with poly = factor^k rest and k greatest, for a monic factor and poly != 0."""
    if factor.degree() == 1 and poly(-factor[0]) != 0:
        return poly, 0
    quotient, remainder = divmod(poly, factor)
    if not remainder.is_zero():
        return poly, 0
    rest, pairs = remove_factor(quotient, factor * factor)
    quotient, remainder = divmod(rest, factor)
    return (quotient, 2 * pairs + 2) if remainder.is_zero() else (rest, 2 * pairs + 1)


def fold(poly: fmpz_poly, constant: int) -> fmpz_poly | None:
    """The q with poly(x) = x^m q(x + constant/x), or None if there is none."""
    middle, odd = divmod(poly.degree(), 2)
    terms, c = poly.coeffs(), fmpz(constant)
    if odd or any(terms[middle - k] != terms[middle + k] * c**k for k in range(middle + 1)):
        return None

    @cache
    def dickson(k: int) -> fmpz_poly:
        """D_k(x + c/x) = x^k + (c/x)^k."""
        if k < 2:
            return X if k else fmpz_poly([2])
        half = k // 2
        return dickson(half) * dickson(k - half) - dickson(k % 2) * c**half

    def expand(weights: list[fmpz]) -> fmpz_poly:
        """w_0 + sum of w_k D_k, split by D_(h+k) = D_h D_k - c^k D_(h-k)."""
        if len(weights) <= LEAF:  # fast products would pad the short factor to the long one's bits
            return sum((dickson(k) * w for k, w in enumerate(weights) if k), fmpz_poly(weights[:1]))
        half = (len(weights) + 1) // 2
        low, high = weights[:half], weights[half:]
        for k in range(1, len(high)):
            low[half - k] -= high[k] * c**k
        return expand(low) + dickson(half) * expand(high)

    return expand(terms[middle:])


def unfold(poly: fmpz_poly, constant: int) -> fmpz_poly:
    """x^m poly(x + constant/x), the inverse of `fold`."""
    return substitute(poly, X * X + constant, X, poly.degree())
