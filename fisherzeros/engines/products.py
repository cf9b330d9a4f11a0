"""Exact products of a polynomial factor over the modes a = 2 cos(angle) of a lattice.

While the modes come in pairs ±a, F(a) F(-a) is a polynomial in a^2 - 2 = 2 cos(2 angle), so half
the modes go in exact integer arithmetic, and the cost is a geometric series. Modes that do not
pair are multiplied in balls, and the result is accepted only if each ball holds a single integer.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import cast

from flint import arb, arb_poly, fmpz_poly

from ..limits import Cost, expansion_cost
from ..numeric.algebra import common_step, horner, product, rounded_to_integers
from ..numeric.precision import flint_threads, to_fmpq, working_precision
from ..numeric.rings import R
from ..progress import report
from ..runtime.execution import current_runner

# In units of pi, within (0, 1), and closed under Galois conjugation.
ModeAngles = Sequence[Fraction]
# A mode need not lie in the ring, but it has the same arithmetic. So each `Over` casts it to that.
Factor = Callable[[R], R]
Over = Callable[[Factor[R], ModeAngles], R]  # `ball_product` or `exact_product`

THREADED_LENGTH = 4000
ZERO = fmpz_poly()
HALF = Fraction(1, 2)


def product_cost(levels: float, bits: float, modes: int) -> Cost:
    """Modes that do not pair up are multiplied in balls, which is several times dearer."""
    cost = expansion_cost(levels, bits)
    return cost if modes.bit_count() == 1 else cost.times(4, 2)


def mode(angle: Fraction) -> arb:
    """2 cos(pi angle) at the working precision."""
    return 2 * arb.cos_pi_fmpq(to_fmpq(angle))


def ball_product(factor: Factor[R], angles: ModeAngles) -> R:
    """The product in whatever ring of balls `factor` works in, at the working precision."""
    return product([factor(cast(R, mode(angle))) for angle in angles])


def exact_product(
    factor: Factor[fmpz_poly], angles: ModeAngles, divisor: fmpz_poly | None = None
) -> fmpz_poly:
    """The product, for a factor built from integer polynomials and its argument.

    With a monic `divisor`, the result is short, and right only up to a multiple of that.
    """
    if not angles:
        return fmpz_poly([1])
    a = ModePolynomial([ZERO, fmpz_poly([1])], _minimal_polynomial(angles), divisor)
    terms = cast(ModePolynomial, factor(cast(fmpz_poly, a))).terms
    inflation = 1  # the terms are in this power of t
    unpaired = fmpz_poly([1])
    stages = len(angles).bit_length()
    while angles:
        report("expanding the product", stages - len(angles).bit_length(), stages)
        step = common_step(terms) if divisor is None else 1
        terms = [term.deflate(step) for term in terms]
        inflation *= step
        if set(angles) != {1 - angle for angle in angles}:
            return _ball_norm(terms, angles, divisor).inflate(inflation) * unpaired
        if HALF in angles:
            unpaired *= terms[0].inflate(inflation)
        angles = [2 * angle for angle in angles if angle < HALF]
        if angles:
            terms = _pair_up(terms, _minimal_polynomial(angles), divisor)
    return unpaired


class ModePolynomial:
    """A polynomial in the mode a with coefficients in Z[t], modulo the modes' own polynomial."""

    def __init__(
        self, terms: list[fmpz_poly], modulus: list[int], divisor: fmpz_poly | None
    ) -> None:
        degree = len(modulus) - 1
        terms = terms if divisor is None else [term % divisor for term in terms]
        while len(terms) > degree:
            top = terms.pop()
            for k, c in enumerate(modulus[:-1], len(terms) - degree):
                if c:
                    terms[k] = terms[k] - top * c
        while len(terms) > 1 and terms[-1].is_zero():
            terms.pop()
        self.terms, self.modulus, self.divisor = terms, modulus, divisor

    def _like(self, terms: list[fmpz_poly]) -> ModePolynomial:
        return ModePolynomial(terms, self.modulus, self.divisor)

    def __add__(self, other: ModePolynomial | fmpz_poly | int) -> ModePolynomial:
        addend = other.terms if isinstance(other, ModePolynomial) else [other]
        pairs = zip_longest(self.terms, addend, fillvalue=ZERO)
        return self._like([a + b for a, b in pairs])

    def __mul__(self, other: ModePolynomial | fmpz_poly | int) -> ModePolynomial:
        if isinstance(other, ModePolynomial):
            return self._like(_multiply(self.terms, other.terms))
        return self._like([term * other for term in self.terms])

    def __sub__(self, other: ModePolynomial | fmpz_poly | int) -> ModePolynomial:
        return self + other * -1

    def __rsub__(self, other: ModePolynomial | fmpz_poly | int) -> ModePolynomial:
        return self * -1 + other

    __radd__, __rmul__ = __add__, __mul__


def _multiply(left: list[fmpz_poly], right: list[fmpz_poly]) -> list[fmpz_poly]:
    """The product of polynomials with polynomial coefficients, by Kronecker substitution."""
    if min(len(left), len(right)) <= 2 and left is not right:
        terms = [ZERO] * (len(left) + len(right) - 1)
        for i, a in enumerate(left):
            for j, b in enumerate(right):
                terms[i + j] = terms[i + j] + a * b
        return terms
    stride = max(max(t.length() for t in left) + max(t.length() for t in right) - 1, 1)

    def join(terms: list[fmpz_poly]) -> fmpz_poly:
        half = len(terms) // 2
        if not half:
            return terms[0]
        return join(terms[:half]) + join(terms[half:]).left_shift(half * stride)

    packed = join(left)
    with flint_threads(current_runner().workers if packed.length() > THREADED_LENGTH else 1):
        packed *= packed if left is right else join(right)
    starts = range(0, (len(left) + len(right) - 1) * stride, stride)
    return [fmpz_poly([packed[k] for k in range(start, start + stride)]) for start in starts]


def _pair_up(
    terms: list[fmpz_poly], modulus: list[int], divisor: fmpz_poly | None
) -> list[fmpz_poly]:
    """F(a) F(-a) = even^2 - a^2 odd^2, as a polynomial in a^2 - 2."""
    even, odd = (_shift(terms[k::2] or [ZERO]) for k in (0, 1))
    evens, odds = _multiply(even, even), _multiply(odd, odd)
    triples = zip_longest(evens, odds, [ZERO, *odds], fillvalue=ZERO)
    return ModePolynomial([a - 2 * b - c for a, b, c in triples], modulus, divisor).terms


def _shift(terms: list[fmpz_poly]) -> list[fmpz_poly]:
    """F(b + 2) from F(b)."""
    for start in range(len(terms) - 1):
        for k in range(len(terms) - 2, start - 1, -1):
            terms[k] = terms[k] + 2 * terms[k + 1]
    return terms


def _ball_norm(terms: list[fmpz_poly], angles: ModeAngles, divisor: fmpz_poly | None) -> fmpz_poly:
    def factor(a: arb) -> arb_poly:
        return arb_poly(horner([arb_poly(term) for term in terms], a))

    def size(a: arb) -> arb:
        return sum((abs(c) for c in factor(a).coeffs()), arb(1))

    def whole(part: ModeAngles = angles) -> arb_poly:
        if len(part) == 1:
            return factor(mode(part[0]))
        both = whole(part[::2]) * whole(part[1::2])
        return both if divisor is None else both % arb_poly(divisor)

    with working_precision(64 + 3 * len(terms)):
        bound = ball_product(size, angles)
        bits = int(float(bound.upper().log()) / math.log(2)) + 3 * len(terms) + 64
    return rounded_to_integers(whole, bits)


def _minimal_polynomial(angles: ModeAngles) -> list[int]:
    bits = 64 + 2 * len(angles)
    poly = rounded_to_integers(lambda: arb_poly.from_roots([mode(a) for a in angles]), bits)
    return [int(c) for c in poly.coeffs()]
