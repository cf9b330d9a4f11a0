"""Local models of an integer polynomial, with proved error bounds (after Moroz, 2021).

On a short interval a polynomial needs few Taylor terms, and few bits of each, to meet a tolerance.
A local model is made from a larger one by an exact Taylor shift, and by dropping what is under its
tolerance. What is dropped is bounded on the complex disc around the interval. Those discs are
nested, so the bounds add up.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import arb, fmpz, fmpz_poly

from ..caching import cached_property
from ..numeric.algebra import shift
from ..numeric.balls import NEGLIGIBLE, Ball, power_of_two
from ..numeric.precision import working_precision
from .evaluate import Evaluable, Evaluator

TOLERANCE_STEP = 64  # bits; tolerances are rounded down to it, so that points share a shorter model


class OutOfReach(Exception):
    """The point, the interval or the tolerance is beyond this local model."""


class Interval(NamedTuple):
    """2^exponent (centre + s), for |s| <= 1."""

    centre: int
    exponent: int

    def halves(self) -> list["Interval"]:
        return [Interval(2 * self.centre + side, self.exponent - 1) for side in (-1, 1)]

    def contains(self, other: "Interval") -> bool:
        halvings = self.exponent - other.exponent
        return halvings >= 0 and abs(other.centre - (self.centre << halvings)) < 1 << halvings


@dataclass(frozen=True)
class LocalTaylor(Evaluable):
    """p is within 2^error of 2^scale times the sum of terms[k] s^k, for any complex |s| <= 1."""

    terms: Sequence[fmpz | int]
    scale: int
    interval: Interval
    error: int
    degree: int  # of p itself

    def __getstate__(self) -> dict[str, object]:
        """Python's integers travel faster than FLINT's, and the parent only passes them on."""
        state = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return state | {"terms": [int(term) for term in self.terms]}

    def trimmed(self, tolerance: int) -> "LocalTaylor":
        """Without the last bits and the last terms, which together are under 2^tolerance."""
        dropped = tolerance - len(self.terms).bit_length() - self.scale
        error = max(self.error, tolerance) + 1
        if dropped <= 0:
            return replace(self, error=error)
        terms = [term >> dropped for term in self.terms]
        while len(terms) > 1 and terms[-1] in (0, -1):  # these too are off by at most one unit
            terms.pop()
        return replace(self, terms=terms, scale=self.scale + dropped, error=error)

    def moved_to(self, interval: Interval) -> "LocalTaylor":
        """The same polynomial, exactly, about an interval. The error holds if that lies inside."""
        halvings = self.interval.exponent - interval.exponent
        top = max(halvings, 0) * (len(self.terms) - 1)
        scaled = fmpz_poly([term << top - k * halvings for k, term in enumerate(self.terms)])
        origin = self.interval.centre << max(halvings, 0)
        terms = shift(scaled, interval.centre - origin).coeffs()
        return replace(self, terms=terms, scale=self.scale - top, interval=interval)

    def at(self, x: Ball, tolerance: int, order: int = 0) -> arb:
        """As `Evaluator.at`, for a real x and the orders 0 and 1. Raises OutOfReach.

        By Bernstein's inequality, the slope in s of the error is at most the degree times its size.
        """
        stretch = order * (self.degree.bit_length() - self.interval.exponent)
        if self.error + stretch + 2 > tolerance or not isinstance(x, arb):
            raise OutOfReach
        tolerance -= stretch + 3
        tolerance -= (tolerance - self.error) % TOLERANCE_STEP
        if tolerance not in self._shorter:
            self._shorter[tolerance] = self.trimmed(tolerance)
        model = self._shorter[tolerance]
        return arb(model.without_error(x, order), power_of_two(model.error + stretch))

    def without_error(self, x: arb, order: int) -> arb:
        centre, exponent = self.interval
        with working_precision(self._bits + centre.bit_length()):
            s = x * power_of_two(-exponent) - centre
            if not abs(s) <= 1:
                raise OutOfReach
            return self._forms[order](s) * power_of_two(self.scale - order * exponent)

    @cached_property
    def _shorter(self) -> dict[int, "LocalTaylor"]:
        return {}

    @cached_property
    def _forms(self) -> tuple[fmpz_poly, fmpz_poly]:
        poly = fmpz_poly(list(self.terms))
        return poly, poly.derivative()

    @cached_property
    def _bits(self) -> int:
        """At which rounding stays under the error."""
        return self._forms[0].height_bits() + self.scale - self.error + 3 * self.degree.bit_length()


def make_local_taylor(parent: Evaluator | LocalTaylor, goal: tuple[Interval, int]) -> LocalTaylor:
    """For an interval and log2 of a tolerance. Raises OutOfReach outside the parent's interval."""
    interval, tolerance = goal
    if isinstance(parent, Evaluator):
        parent = LocalTaylor(parent.integers, 0, Interval(0, 0), NEGLIGIBLE, parent.degree)
    elif parent.interval.contains(interval):
        parent = parent.trimmed(tolerance)  # which spares the shift some bits
    else:
        raise OutOfReach  # the parent's error is bounded only on its own disc
    return parent.moved_to(interval).trimmed(tolerance)
