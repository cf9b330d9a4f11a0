"""The roots nearest the positive axis, without the others, for nonnegative coefficients.

In s = -log t the polynomial is F(s) = sum of c_k exp(-k s), and no root has Im s = 0. Guesses in
doubles are refined and enclosed by Newton's method. The argument principle, in balls, then shows
that the strip Re s > 0, 0 < Im s < h holds those roots and no other.
"""

import math
from collections.abc import Sequence

import numpy as np
from flint import acb, arb, arb_poly, fmpz_poly

from ..errors import CertificationError
from ..limits import check, listing_cost
from ..numeric.balls import Roots, magnitude
from ..numeric.overlaps import are_disjoint
from ..numeric.precision import working_precision
from .evaluate import Coefficients, Evaluator, log2_abs
from .expansion import Expansion, Moments
from .refine import enclose
from .weights import Weights
from .winding import Segment, zeros_in_box

DEGREE_PER_ROOT = 40  # below it, finding every root is as quick
NEWTON_EVALUATIONS = 6  # at full precision, counting the shorter ones before them
SCAN_BITS = 128
TAYLOR_TERMS = range(8, 80, 4)


def nearest(source: Coefficients, count: int, bits: int) -> Roots:
    """The roots nearest the positive axis inside the unit circle, or none, for want of proof."""
    if isinstance(source, fmpz_poly) and source[0] == 0:
        return []
    poly = Evaluator(source, bits)
    if poly.degree < DEGREE_PER_ROOT * count or not all(c >= 0 for c in poly.coefficients):
        return []
    cost = listing_cost(count, bits, NEWTON_EVALUATIONS * poly.degree)
    check(cost, f"the first roots, of {bits} bits at degree {poly.degree},")
    strip = Strip(poly.coefficients)
    guesses = strip.weights.guesses(count + 1)
    if len(guesses) < count:
        return []
    try:
        roots = [_enclosed(poly, s, bits) for s in guesses[:count]]
    except CertificationError:
        return []
    last = guesses[count - 1].imag
    height = min([1.1 * last, *((last + s.imag) / 2 for s in guesses[count:])])
    if not strip.holds_only(roots, height):
        return []
    return [(root, 1) for root in roots]


def _enclosed(poly: Evaluator, s: complex, bits: int) -> acb:
    with working_precision(53):
        t = (-acb(s)).exp().mid()
        slope = int(poly.largest_term(log2_abs(t))) - magnitude(t) - 16
    return enclose(poly, t, bits, slope)


class Strip:
    """F on Re s >= 0, near the real axis."""

    def __init__(self, coefficients: list[arb]) -> None:
        with working_precision(SCAN_BITS):
            self.poly = arb_poly([+c for c in coefficients])
        self.weights = Weights(np.array([log2_abs(c) for c in coefficients]) * math.log(2))

    def holds_only(self, roots: Sequence[acb], height: float) -> bool:
        """Whether it is proved that these roots are simple, and are all below that height."""
        with working_precision(SCAN_BITS):
            are_inside = all(abs(t) < 1 and 0 < abs(t.arg()) < height < 3 for t in roots)
            mirrored = [*roots, *(t.conjugate(exact=True) for t in roots)]
            return are_inside and are_disjoint(mirrored) and self.count_below(height) == len(roots)

    def count_below(self, height: float) -> int | None:
        right = 1.0
        while not self.poly(arb(-right).exp()) < 2 * self.poly[0]:
            right *= 1.25  # until the constant term outweighs the rest, as it does from there on
        return zeros_in_box(self.follow, 0, right, height)

    def follow(self, start: complex, end: complex) -> Segment:
        """By a Taylor series of the terms that matter there. The others count as an error."""
        middle = (acb(start) + acb(end)) / 2
        r = abs(acb(end) - middle).upper()
        low, high = self.weights.band((start + end).real / 2)
        band = self.poly.truncate(high + 1).right_shift(low)
        local = Expansion(Moments(band, is_positive=True), (-middle).exp())
        value, slope = local.taylor(2)
        slope = (slope / value).mid()
        outside = local.at_ends(lambda x: self.poly(x) / x**low - band(x), r)
        for terms in TAYLOR_TERMS:
            remainder = min(local.remainders(r, terms, slope), key=arb.upper)
            if remainder < abs(value) / 16:
                break
        others = arb_poly([0, *map(abs, local.taylor(terms, slope)[1:])])(r)
        error = others + remainder + arb.max(*outside) * (abs(slope) * r).exp()
        rate = local.mean + slope
        turns = [(rate * (middle - s) - low * acb(s)).imag for s in (start, end)]
        return Segment.of(value, turns, error / abs(value))
