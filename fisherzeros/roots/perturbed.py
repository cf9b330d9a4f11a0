"""Discs that hold exactly one root of every polynomial within given errors, by Rouché's theorem.

On the circle |w| = r, the G of `expansion` differs from its linear term by at most its other
Taylor terms, a remainder, and the sum of the errors. If those stay below |G'(0)| r, the disc holds
one root, whatever the true coefficients are.
"""

import math

import numpy as np
from flint import arb, arb_poly, ctx

from ..numeric.balls import Ball, box, power_of_two
from .evaluate import log2_abs
from .expansion import Expansion, Moments

NEGLIGIBLE_BITS = 24  # under the largest error


class Perturbed:
    """Coefficients and bounds on their errors. Use it at one working precision."""

    def __init__(self, values: arb_poly, errors: arb_poly) -> None:
        self.moments, self.errors = Moments(values), errors

    def estimate(self, t: Ball, multiplicity: int) -> Ball:
        """The root near t with its worst-case error, to the lowest order in the errors."""
        t = t.mid()
        radius = abs(t) * self._relative_error(t, multiplicity)
        return arb(t, radius) if isinstance(t, arb) else box(t, radius)

    def _relative_error(self, t: Ball, order: int = 1) -> arb:
        size = abs(self.moments[order](t)) / arb.fac_ui(order)
        return (self.errors(abs(t).mid()) / size).upper().root(order)

    def enclose(self, t: Ball) -> Ball | None:
        """A ball around the root near t that holds for every table, or None if none is found."""
        t = t.mid()
        local = Expansion(self.moments, t)
        value, slope = local.taylor(2)
        least = ((self.errors(local.modulus.mid()) + abs(value)) / abs(slope)).upper()
        least += power_of_two(64 - ctx.prec)  # a table may claim no error at all
        if not least * local.spread < 1:
            return None
        # Enough terms to bring the remainder under the errors themselves.
        cancellation = max(0.0, log2_abs(local.size / slope) + math.log2(local.spread))
        ample = 12 + int(cancellation / 2)
        gain = -log2_abs(least * local.spread) - 2
        few = 2 + int((cancellation + 10) / gain) if gain > 1 else ample
        for terms in sorted({min(few, ample), ample}):
            if (radius := self._radius(local, terms, least)) is not None:
                return arb(t, radius) if isinstance(t, arb) else box(t, radius)
        return None

    def _radius(self, local: Expansion, terms: int, least: arb) -> arb | None:
        taylor = local.taylor(terms)
        for factor in (1.02, 1.15, 1.4, 1.8, 2.5) if terms >= 12 else (1.02,):
            r = (least * factor).upper()
            others = sum(abs(c) * r**j for j, c in enumerate(taylor) if j != 1)
            room = abs(taylor[1]) * r - others - arb.max(*local.at_ends(self.errors, r))
            if r < 1 and room > 0 and any(rest < room for rest in local.remainders(r, terms)):
                return local.modulus * r.expm1()
        return None


class Banded:
    """The same discs, from the terms that matter at each modulus. The others count as errors.

    It is quickest if the roots come in the order of their moduli.
    """

    def __init__(self, whole: Perturbed) -> None:
        polys = whole.moments[0], whole.errors
        self._terms = [[poly[k] for k in range(max(map(len, polys)))] for poly in polys]
        self._logs = np.array([[log2_abs(c) for c in terms] for terms in self._terms])
        self._sizes = whole.moments.majorant[0] + whole.errors
        self._whole = self._band = whole
        self._low = self._high = arb(0)  # the moduli that `_band` holds for

    def enclose(self, t: Ball) -> Ball | None:
        if not self._low * 1.01 < (modulus := abs(t).mid()) < self._high / 1.01:
            self._low, self._high = modulus / 1.02, modulus * 1.04
            self._band = self._between(self._low, self._high)
        ball = self._band.enclose(t)
        is_in_band = ball is None or self._low < abs(ball) < self._high
        return ball if is_in_band else self._whole.enclose(t)

    def _between(self, low: arb, high: arb) -> Perturbed:
        """The table over a power of t, for those moduli."""
        powers = np.arange(self._logs.shape[1])
        logs = [self._logs + powers * log2_abs(modulus) for modulus in (low, high)]
        matters = [both.max(axis=0) >= both[1].max() - NEGLIGIBLE_BITS for both in logs]
        start, stop = np.flatnonzero(np.any(matters, axis=0))[[0, -1]].tolist()
        values, errors = (terms[start : stop + 1] for terms in self._terms)
        errors[0] += self._sizes.truncate(start)(low) / low**start
        errors[-1] += self._sizes.right_shift(stop + 1)(high) * high
        return Perturbed(arb_poly(values), arb_poly(errors))
