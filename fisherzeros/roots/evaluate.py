"""A real polynomial, evaluated in balls at the least precision that meets a tolerance."""

from __future__ import annotations

import math
import pickle
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TypeAlias

from flint import acb, acb_poly, arb, arb_poly, fmpz, fmpz_poly

from ..caching import cached_property
from ..errors import CertificationError, PrecisionError
from ..limits import Cost, solve_cost
from ..numeric.balls import Ball, magnitude
from ..numeric.precision import with_rising_precision, working_precision
from ..numeric.rings import Unchecked

# Exact integers, or a function that gives the coefficients as balls to any number of bits.
Coefficients: TypeAlias = fmpz_poly | Callable[[int], arb_poly]
# One of FLINT's polynomials. Which, and so the type of its values, is chosen as the program runs.
_Form: TypeAlias = Unchecked

# Ball coefficients may hide a multiple root, which no precision resolves.
MOST_EXTRA_BITS = 1 << 19
ROUNDED_SPEEDUP = 3  # of a solve, if the coefficients have few digits


def log2_abs(ball: Ball) -> float:
    """An estimate of log2 of the largest modulus in the ball, at any exponent."""
    mantissa, exponent = ball.abs_upper().man_exp()
    return math.log2(int(mantissa)) + int(exponent) if mantissa != 0 else -math.inf


def newton_polygon(coefficients: Sequence[Ball]) -> list[tuple[int, float]]:
    """The vertices of the upper convex hull of the points (k, log2 |c_k|)."""
    hull: list[tuple[int, float]] = []
    for k, height in enumerate(map(log2_abs, coefficients)):
        if height == -math.inf:
            continue
        while len(hull) >= 2:
            (i, first), (j, second) = hull[-2:]
            if (second - first) * (k - i) > (height - first) * (j - i):
                break
            hull.pop()
        hull.append((k, height))
    return hull


class Evaluable(ABC):
    """A polynomial whose value and slope can be had to any tolerance."""

    @abstractmethod
    def at(self, x: Ball, tolerance: int, order: int = 0) -> Ball: ...

    def newton(self, x: Ball, tolerance: int, slope: int, bits: int) -> tuple[Ball, int]:
        value, derivative = self.at(x, slope + tolerance), self.at(x, slope - bits, order=1)
        with working_precision(bits + 64):
            lost = 64 if derivative.contains(0) else 0  # so that the next try has more bits
            return value / derivative, magnitude(derivative) - lost


class Evaluator(Evaluable):
    """A polynomial whose first and last coefficients are not zero."""

    def __init__(self, source: Coefficients, target_bits: int = 0) -> None:
        self.source = source
        self._target_bits = target_bits
        self._forms: dict[tuple[type, int, int], _Form] = {}
        with_rising_precision(self._survey, 64, tries=7)

    def _survey(self, bits: int) -> None:
        with working_precision(bits):
            self.coefficients: list[arb] = self.balls(bits).coeffs()
            ends = self.coefficients[0], self.coefficients[-1]
            if any(end.is_zero() or end.rel_accuracy_bits() < 60 for end in ends):
                raise PrecisionError("the first or last coefficient cannot be told from 0")
        self.degree = len(self.coefficients) - 1
        self._hull = newton_polygon(self.coefficients)
        heights = [height for _, height in self._hull]
        self.height = int(max(heights) - min(heights))  # in bits, of the hull
        self._breaks = [(a - b) / (j - i) for (i, a), (j, b) in zip(self._hull, self._hull[1:])]

    def __reduce__(self) -> tuple[Callable[[bytes], Evaluator], tuple[bytes]]:
        return _restore, (self._pickled,)

    @cached_property
    def integers(self) -> list[fmpz]:
        """The coefficients, or none if they are balls."""
        if not isinstance(self.source, fmpz_poly):
            return []
        return self.source.coeffs()

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps((self.integers or self.source, self._target_bits))

    def form(self, kind: type, order: int, bits: int) -> _Form:
        """The derivative of that order as a polynomial of that FLINT type, good to `bits`."""
        if isinstance(self.source, fmpz_poly):
            bits = 0
        elif bits > MOST_EXTRA_BITS + 2 * self._target_bits:
            raise CertificationError(
                f"roots are still not separated at {bits} bits; "
                "ball coefficients cannot prove a multiple root"
            )
        else:
            # Fixed levels make the balls, and so the results, the same in every process.
            bits = 1 << (bits - 1).bit_length()
        if (kind, order, bits) not in self._forms:
            self._forms[kind, order, bits] = self._convert(kind, order, bits)
        return self._forms[kind, order, bits]

    def balls(self, bits: int) -> arb_poly:
        return self.form(arb_poly, 0, bits)

    def _convert(self, kind: type, order: int, bits: int) -> _Form:
        source = self.source
        if isinstance(source, fmpz_poly):
            if kind is fmpz_poly:
                return self.form(fmpz_poly, order - 1, 1).derivative() if order else source
            return kind([arb(c) for c in self.form(fmpz_poly, order, 1).coeffs()])
        with working_precision(bits):
            if kind is acb_poly:
                return acb_poly(self.form(arb_poly, order, bits).coeffs())
            return self.form(arb_poly, order - 1, bits).derivative() if order else source(bits)

    def largest_term(self, log2_radius: float) -> float:
        """log2 of the largest term at that modulus, which sets the size of rounding errors."""
        k, height = self._hull[bisect_left(self._breaks, log2_radius)]
        return height + k * log2_radius

    def at(self, x: Ball, tolerance: int, order: int = 0) -> Ball:
        """The derivative of that order at an exact x != 0, with a radius of at most 2^tolerance."""
        kind, bits = self._plan(x, tolerance, order)
        for attempt in range(24):
            with working_precision(bits):
                value = self.form(kind, order, bits)(x)
                excess = magnitude(value.rad()) - tolerance
            if excess <= 0:
                return value
            bits += excess + (16 << attempt)
        raise CertificationError("the coefficients do not sharpen as the precision rises")

    def _plan(self, x: Ball, tolerance: int, order: int) -> tuple[type, int]:
        """The cheapest evaluation scheme for this point, and the precision it should need."""
        with working_precision(53):
            radius = log2_abs(x)
            spare = order * (math.log2(self.degree) - radius) + math.log2(self.degree) + 6
            bits = max(64, int(self.largest_term(radius) + spare) - tolerance)
            if isinstance(x, arb):
                return arb_poly, bits
            # Horner's rule in complex boxes errs as if |x| were |Re x| + |Im x|, but each of its
            # products has x as one factor: it beats rectangular splitting while x is short.
            taxicab = log2_abs(abs(x.real) + abs(x.imag))
        horner_bits = max(64, int(self.largest_term(taxicab) + spare) - tolerance)
        if 700 + horner_bits * (0.5 + x.bits() / 200) < 2.6 * bits:
            return acb_poly, horner_bits
        kind = fmpz_poly if isinstance(self.source, fmpz_poly) else arb_poly
        return kind, bits + math.isqrt(self.degree)

    def solve_cost(self, bits: int) -> Cost:
        """Coefficients that were rounded to a few digits cancel little, which makes it quicker."""
        cost = solve_cost(self.degree, self.height, bits)
        are_short = all(8 * c.bits() < self.height for c in self.coefficients)
        is_rounded = are_short and isinstance(self.source, fmpz_poly)
        return cost._replace(seconds=cost.seconds / ROUNDED_SPEEDUP) if is_rounded else cost

    def seconds(self, x: Ball, tolerance: int, length: int = 53) -> float:
        """A rough estimate of the time of one evaluation at a point of `length` bits."""
        bits = self._plan(x, tolerance, 0)[1]
        weight = 3 if isinstance(x, acb) else 1
        return 1e-5 + 1e-9 * weight * self.degree * (40 + bits * (0.04 + length / 8000))


@lru_cache(maxsize=2)
def _restore(pickled: bytes) -> Evaluator:
    """Workers receive the polynomial with every batch, and prepare it once."""
    plain, target_bits = pickle.loads(pickled)
    return Evaluator(fmpz_poly(plain) if isinstance(plain, list) else plain, target_bits)
