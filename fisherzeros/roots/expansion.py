"""Taylor models of a polynomial, in the logarithm of its variable.

Around a point t0, write t = t0 exp(w) and G(w) = p(t) exp(-m w), with m the mean power of the terms
at |t0|. G varies only on the scale of the spread of those powers, however high the degree is.
"""

import math
from collections.abc import Callable, Iterator

from flint import acb, acb_poly, arb, arb_poly

from ..caching import cached_property
from ..numeric.balls import Ball


class Moments:
    """The polynomials sum of k^j c_k t^k. Use them at one working precision."""

    def __init__(self, poly: arb_poly, is_positive: bool = False) -> None:
        self._polys = [poly]
        if is_positive:
            self.majorant = self

    @cached_property
    def majorant(self) -> "Moments":
        """The same for the moduli of the coefficients."""
        terms = self._polys[0].coeffs()
        return self if all(c >= 0 for c in terms) else Moments(arb_poly([abs(c) for c in terms]))

    def __getitem__(self, order: int) -> arb_poly:
        while len(self._polys) <= order:
            self._polys.append(self._polys[-1].derivative().left_shift(1))
        return self._polys[order]


class Expansion:
    """G about t0, which may be a ball."""

    def __init__(self, moments: Moments, t: Ball) -> None:
        self.moments, self.t, self.modulus = moments, t, abs(t)
        self.size = moments.majorant[0](self.modulus)
        self.mean = (moments.majorant[1](self.modulus) / self.size).mid()
        variance = moments.majorant[2](self.modulus) / self.size - self.mean**2
        self.spread = max(math.sqrt(abs(float(variance))), 0.5)
        self._plain: list[Ball] = []

    def taylor(self, terms: int, slope: acb | int = 0) -> list[acb]:
        """Of G(w) exp(-slope w)."""
        for j in range(len(self._plain), terms):
            self._plain.append(self.moments[j](self.t) / arb.fac_ui(j))
        plain = acb_poly(self._plain[:terms])
        rate = -self.mean - slope
        centred = plain * acb_poly([rate**j / arb.fac_ui(j) for j in range(terms)])
        return [centred[j] for j in range(terms)]

    def at_ends(self, poly: Callable[[arb], arb], r: arb) -> tuple[arb, arb]:
        """poly(|t|) exp(-m w) at w = ±r. With nonnegative coefficients it is convex in w."""
        up, down = (poly(self.modulus * w.exp()) * (-self.mean * w).exp() for w in (r, -r))
        return up, down

    def remainders(self, r: arb, terms: int, slope: acb | int = 0) -> Iterator[arb]:
        """Several bounds on the terms that `taylor` leaves out, on |w| <= r.

        The terms of exp|y| from the K-th on are at most exp(L|y|)/L^K, for any L >= 1.
        """
        rate = abs(acb(slope))
        best = 2 * terms / (rate + (rate**2 + 4 * terms * self.spread**2).sqrt())  # for a Gaussian
        for scale in (1, 0.3, 0.1):
            stretch = max((scale * best / r).mid(), arb(1))
            ends = self.at_ends(self.moments.majorant[0], r * stretch)
            yield sum(ends) * (rate * r * stretch).exp() / stretch**terms
