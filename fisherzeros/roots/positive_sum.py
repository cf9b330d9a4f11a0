"""Counting the zeros of F(k) = sum of c_j exp(-j k), with every c_j >= 0, from its values alone.

Such a sum is no larger at a complex k than at Re k. Two real values therefore bound it on a disc,
and Cauchy's bound then says how well a few values on a smaller circle give its Taylor series. The
formula for F may cancel widely, since it is only ever taken at points.
"""

import math
from collections.abc import Callable

from flint import acb, arb

from ..errors import CertificationError
from ..numeric.balls import is_accurate
from ..numeric.precision import working_precision
from .from_circle import cauchy_tail, taylor_series
from .winding import Segment, zeros_in_box

REACH = 4  # F is bounded on a disc that is so many times as wide as the circle of values
MOST_VALUES = 1000  # on one circle
FARTHEST = 12  # in k
STEP_BITS, MOST_BITS = 128, 1 << 15


class PositiveSum:
    """`at` gives F and F'/F at the working precision. No j is under `least_power`."""

    def __init__(self, at: Callable[[acb], tuple[acb, acb]], least_power: int) -> None:
        self.at, self.least_power = at, least_power
        self._bits = STEP_BITS

    def count_below(self, left: float, height: float) -> int | None:
        """The zeros with Re k > left and 0 < Im k < height, or None for want of proof."""
        right = left + height
        while not self.is_clear_from(right, height):
            right *= 1.1
            if right > FARTHEST:
                return None
        self._bits = STEP_BITS
        return zeros_in_box(self.follow, left, right, height)

    def is_clear_from(self, right: float, height: float) -> bool:
        """Whether the strip is proved to hold no zero from there on.

        At the height y the terms have turned by y (j - least_power). If the mean of that is under
        1, they cannot cancel. The mean only falls as Re k grows.
        """
        slope = self._accurately_at(acb(right))[1]
        with working_precision(self._bits):
            return bool(height * (-slope.real - self.least_power) < 1)

    def follow(self, start: complex, end: complex) -> Segment:
        """By the Taylor series of G(w) = F(middle + w) exp(-slope w)."""
        with working_precision(STEP_BITS):
            middle = ((acb(start) + acb(end)) / 2).mid()
            r = max((acb(k) - middle).abs_upper() for k in (start, end))
        value, slope = self._accurately_at(middle)
        with working_precision(self._bits):
            slope = slope.mid()
            bound = self.greatest(middle, slope, REACH * r) / abs(value)
            enough = float((32 * bound.upper()).log()) / math.log(REACH)
            count = math.ceil(enough) if enough < MOST_VALUES else 2
            circle = (r * (acb(2 * j) / count).exp_pi_i() for j in range(count))
            values = [self._flattened(middle, slope, w) / value for w in circle]
            series, error = taylor_series(values, cauchy_tail(bound, REACH, count))
            turns = [(slope * (acb(k) - middle)).imag for k in (start, end)]
            return Segment.of(value, turns, sum(map(abs, series[1:]), error))

    def greatest(self, middle: acb, slope: acb, radius: arb) -> arb:
        """A bound on |G| for |w| <= radius. F(Re k) exp(-Re slope Re k) is convex in Re k."""
        ends = (self._flattened(acb(middle.real), slope, acb(w)) for w in (-radius, radius))
        return arb.max(*map(abs, ends)) * (abs(slope.imag) * radius).exp()

    def _flattened(self, middle: acb, slope: acb, w: acb) -> acb:
        return self.at(middle + w)[0] * (-slope * w).exp()

    def _accurately_at(self, k: acb) -> tuple[acb, acb]:
        """The precision that this takes is kept for the points nearby."""
        while self._bits <= MOST_BITS:
            with working_precision(self._bits):
                value, slope = self.at(k)
            if is_accurate(value, 64):
                return value, slope
            self._bits += STEP_BITS
        raise CertificationError("the terms of the formula cancel too widely")
