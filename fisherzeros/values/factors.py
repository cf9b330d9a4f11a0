"""What balls cannot prove about a torus: its degree, and its multiple zeros."""

from fractions import Fraction
from typing import NamedTuple

from flint import fmpz_poly, nmod_poly

from ..engines.four_products import FourProducts
from ..errors import CertificationError
from ..numeric.algebra import X, integer_terms, lowest_power
from .formula import Factors


class Orders(NamedTuple):
    """Lower bounds, known from the lattice, on the orders of the sum of the four products."""

    at_zero: int = 0  # in s
    at_infinity: int = 0  # in s
    at_minus_one: int = 0  # in t


def square_orders(rows: int, columns: int, ratio: Fraction) -> Orders:
    """An odd ring must leave a bond satisfied, and if its coupling is negative, one violated.

    At t = -1 an even coupling has no effect, and the rings of the other then have Z = 0 if their
    length is twice an odd number. A term of order n in that coupling revives at most n of them.
    """
    p, q = abs(ratio.numerator), ratio.denominator
    across = q * rows if columns % 2 else 0
    down = p * columns if rows % 2 else 0
    dead_rows = rows if p % 2 == 0 and columns % 4 == 2 else 0
    dead_columns = columns if q % 2 == 0 and rows % 4 == 2 else 0
    if ratio < 0:
        return Orders(down, across, dead_rows + dead_columns)
    return Orders(0, across + down, dead_rows + dead_columns)


class Structure(NamedTuple):
    """The sum of the products is s^lowest times a polynomial in t of at most that degree."""

    lowest: int
    degree: int
    factors: Factors = ()  # of that polynomial: those that repeat, and t ± 1
    common: Factors = ()  # that Z has besides


def structure(products: FourProducts, common: fmpz_poly, step: int, orders: Orders) -> Structure:
    """It is read from the sum modulo a prime, and then proved."""
    outside = common.right_shift(lowest_power(common))
    if (deflated := fmpz_poly(outside.coeffs()[::step])).inflate(step) != outside:
        raise CertificationError("the common factor is no polynomial in t")
    cells = products.rows * products.columns
    shared = {integer_terms(f): n * cells for f, n in deflated.factor()[1]}
    residues = products.residues()
    lowest, prime = lowest_power(residues), residues.modulus()
    in_t = nmod_poly(residues.coeffs()[lowest::step], prime)
    found: dict[tuple[int, ...], int] = {}
    for part, times in in_t.factor_squarefree()[1]:
        if times > 1:
            found |= {integer_terms(f): times for f, _ in _lifted(part).factor()[1]}
        else:
            suspects = (1, 1), (-1, 1), *shared
            found |= {f: 1 for f in suspects if part % nmod_poly(list(f), prime) == 0}
    claims = [
        (products, X, lowest, orders.at_zero),
        (products.reversed(), X, products.degree - residues.degree(), orders.at_infinity),
    ]
    for terms, times in found.items():
        known = orders.at_minus_one if terms == (1, 1) else 0
        in_s = fmpz_poly(list(terms)).inflate(step).factor()[1]
        claims += [(products, factor, times, known) for factor, _ in in_s]
    if not all(n <= known or whole.is_divisible(f, n) for whole, f, n, known in claims):
        raise CertificationError("a multiple zero could not be proved to be so")
    return Structure(lowest, in_t.degree(), tuple(found.items()), tuple(shared.items()))


def _lifted(part: nmod_poly) -> fmpz_poly:
    """The integer polynomial with these residues, if it is small and one of its ends is 1."""
    prime = int(part.modulus())
    lifts = [
        fmpz_poly([(int(c / end) + prime // 2) % prime - prime // 2 for c in part.coeffs()])
        for end in (part[0], part[part.degree()])
    ]
    if (smallest := min(lifts, key=fmpz_poly.height_bits)).height_bits() > 52:
        raise CertificationError("a multiple zero could not be recognised")
    return smallest
