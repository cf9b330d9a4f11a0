"""Discs that hold exactly one root of every polynomial within given errors, by Rouché's theorem.

On the circle |w| = r, the G of `expansion` differs from its linear term by at most its other
Taylor terms, a remainder, and the sum of the errors. If those stay below |G'(0)| r, the disc holds
one root, whatever the true coefficients are.
"""

import math

from flint import arb, arb_poly, ctx

from ..balls import Ball, box, power_of_two
from .evaluate import log2_abs
from .expansion import Expansion, Moments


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
        ample, gain = 12 + int(cancellation / 2), -log2_abs(least * local.spread) - 2
        few = 2 + int((cancellation + 10) / gain) if gain > 1 else ample
        for terms in sorted({min(few, ample), ample}):
            if (radius := self._radius(local, terms, least)) is not None:
                return arb(t, radius) if isinstance(t, arb) else box(t, radius)
        return None

    def _radius(self, local: Expansion, terms: int, least: arb) -> arb | None:
        taylor = local.taylor(terms)
        for factor in (1.02, 1.15, 1.4, 1.8, 2.5)[: 5 if terms >= 12 else 1]:
            r = (least * factor).upper()
            others = sum(abs(c) * r**j for j, c in enumerate(taylor) if j != 1)
            room = abs(taylor[1]) * r - others - arb.max(*local.at_ends(self.errors, r))
            if r < 1 and local.remainder_is_below(room, r, len(taylor)):
                return local.modulus * r.expm1()
        return None
