"""The zeros of Z(k) = sum of g exp(-k E), where each g >= 1, from values of Z alone.

Such a sum may have far too many levels to be written out. But on a disc about a real point it is
within a proved distance of a short polynomial, which its values on the disc's edge give (Austin,
Kravanja and Trefethen, 2014). The root finder solves that polynomial, and Rouché's theorem carries
its roots over to Z. All the bounds come from Z at real points, where it is a sum of positive terms.
"""

import math

from flint import acb, arb, fmpz_poly

from ..errors import CertificationError, PrecisionError
from ..limits import check_count
from ..numeric.balls import box, disc_radius, magnitude, power_of_two, with_conjugates
from ..numeric.overlaps import are_disjoint, overlapping_pairs
from ..numeric.precision import with_rising_precision, working_precision
from ..numeric.rings import B, BallFunction
from ..progress import report
from ..runtime.execution import Runner
from .from_circle import taylor_series, with_lower_half
from .solver import Solver

MOST_TERMS = 1200
TOO_HIGH = "So far from the real axis, the zeros need the polynomial; round the couplings."
STRETCHES = (1.5, 2, 3, 5, 10, 30, 100)  # of a disc, on which its Taylor series is bounded
SPARE_BITS = 48  # under the least value of Z, so that its zeros come out far narrower than apart
REAL_BITS = 192


class ExponentialSum:
    """`z` takes a real or a complex ball, and loses at most `lost_bits` of it."""

    def __init__(self, z: BallFunction, lost_bits: int) -> None:
        self.z = z
        self.lost_bits = lost_bits

    def _log_z(self, x: float | arb) -> arb:
        with working_precision(REAL_BITS + self.lost_bits):
            return self.z(arb(x)).log()

    def spread(self, x: float) -> float:
        """An estimate of the standard deviation of E at a real k."""
        below, here, above = (self._log_z(x + step) for step in (-(2**-10), 0, 2**-10))
        with working_precision(REAL_BITS):
            return 2**10 * math.sqrt(abs(float(below - 2 * here + above)))

    def clear_beyond(self, height: float, side: int) -> float:
        """No zero with |Im k| <= height lies further out on that `side`, which is 1 or -1.

        There the mean of E is within 1/height of its end, so the terms' phases cannot cancel. As
        ln Z is convex, a secant bounds that mean; and as g >= 1, ln Z far out bounds the end.
        """
        x = side * height / 4
        for _ in range(200):
            near, here, far = (self._log_z(factor * x) for factor in (0.875, 1, 2.0**30))
            with working_precision(REAL_BITS):
                secant = (here - near) / abs(arb(x) - arb(0.875 * x))
                if (far / abs(2.0**30 * x) - secant) * height < 1:
                    return x
            x *= 1.25
        raise CertificationError("the zeros could not be bounded in Re K")

    def discs(self, left: float, right: float, height: float) -> list[acb]:
        """Disjoint balls that hold all the zeros with left <= Re k <= right, 0 < Im k <= height.

        Each is a square around a disc that holds exactly one. Some may lie just outside.
        """
        left = max(left, self.clear_beyond(height, -1)) if left < -height else left
        right = min(right, self.clear_beyond(height, 1))
        found: list[acb] = []
        while left < right:
            widest = min(1.5 / (self.spread(left) + 1e-300), 10 * height, (right - left) / 2)
            end = left + 2 * max(0.6 * height, widest)
            patch = _Patch(self, left, end, height)
            found += with_rising_precision(patch.discs, patch.first_accuracy(), tries=4)
            left = end
        if not are_disjoint(found):
            raise CertificationError("a zero lies on the edge between two parts of the search")
        return found

    def refined(self, disc: acb, bits: int) -> acb:
        """The zero of that disc, to within 2^-bits, by the secant method and Rouché's theorem.

        On the circle |w| = r, Z(k + w) is within r^2 max |Z''| of its secant through 0 and r.
        """
        k = disc.mid()
        reach = 1 / arb(self.spread(float(k.real)) + 1).mid()
        with working_precision(REAL_BITS):
            ends = (self._log_z(k.real + side * 3 * reach).exp() for side in (-1, 1))
            curvature = 2 * sum(ends, arb(0)) / reach**2  # by Cauchy's bound, within 2 reach of k
            narrowest = -magnitude(disc.real.rad())
        for extra in (64, 256):
            radius = power_of_two(-max(bits, narrowest) - extra)
            with working_precision(3 * (max(bits, narrowest) + extra) + self.lost_bits):
                for _ in range(2 * bits.bit_length() + 10):
                    value = self.z(k)
                    slope = (self.z(k + radius) - value) / radius
                    is_inside = abs(k - disc.mid()) + radius < 0.9 * disc.real.rad().min(reach)
                    if is_inside and abs(value) + curvature * radius**2 < abs(slope) * radius:
                        return box(k, radius)
                    k = (k - value / slope).mid()
        raise CertificationError("the secant method did not converge to a zero")


class _Patch:
    """G(s) = Z(centre + radius s) exp(mean radius s) / Z(centre), on |s| <= 1, around a box."""

    def __init__(self, whole: ExponentialSum, left: float, right: float, height: float) -> None:
        self.whole = whole
        self.centre = arb((left + right) / 2)
        self.radius = arb(1.1 * math.hypot((right - left) / 2, height))
        with working_precision(REAL_BITS + whole.lost_bits):
            self.box = acb(arb(left).union(arb(right)), arb(0).union(arb(height)))
            low, high = (whole.z(self.centre + side * self.radius) for side in (-1, 1))
            self.mean = ((low / high).log() / (2 * self.radius)).mid()
            self.unit = whole.z(self.centre).mid()
            # The terms of exp|y| from the n-th on are at most exp(L |y|)/L^n, for any L >= 1.
            self.bounds = {L: self.at(arb(L)) + self.at(arb(-L)) for L in STRETCHES}
            self.top = [acb(x - self.centre, height) / self.radius for x in (left, right)]

    def at(self, s: B) -> B:
        w = self.radius * s
        return self.whole.z(self.centre + w) * (self.mean * w).exp() / self.unit

    def first_accuracy(self) -> int:
        """In bits. Z is least at the top, where its terms cancel most."""
        with working_precision(2 * REAL_BITS + self.whole.lost_bits):
            corners = [*self.top, (self.top[0] + self.top[1]) / 2]
            return SPARE_BITS + max(0, *(-magnitude(self.at(s)) for s in corners))

    def polynomial(self, accuracy: int) -> tuple[fmpz_poly, arb]:
        """Integers, and a bound on how far they are from 2^accuracy G."""
        needs = {
            L: (magnitude(bound) + accuracy) / math.log2(L) for L, bound in self.bounds.items()
        }
        stretch = min(needs, key=needs.__getitem__)
        terms = 2 * math.ceil(needs[stretch] / 2) + 2
        check_count(terms, MOST_TERMS, "Taylor terms", TOO_HIGH)
        with working_precision(accuracy + magnitude(self.bounds[1.5]) + self.whole.lost_bits + 32):
            values = []
            for n in range(terms // 2 + 1):
                report("sampling Z", n, terms // 2)
                values.append(self.at((acb(2 * n) / terms).exp_pi_i()))
            tail = self.bounds[stretch] / arb(stretch) ** terms
            series, error = taylor_series(with_lower_half(values), tail)
            scale = power_of_two(accuracy)
            balls = [c.real * scale for c in series]
            integers = [ball.mid().floor().fmpz() for ball in balls]
            error = error * scale + sum(abs(ball - n) for ball, n in zip(balls, integers))
        return fmpz_poly(integers), error.upper()

    def discs(self, accuracy: int) -> list[acb]:
        """By partial fractions, |P| > error further than n error/|P'| from each of its roots."""
        poly, error = self.polynomial(accuracy)
        roots = Solver(poly, Runner()).roots(2 * accuracy + 64)
        if poly.degree() < 1 or any(multiplicity > 1 for _, multiplicity in roots):
            raise PrecisionError("the polynomial that stands for Z is degenerate")
        slope = poly.derivative()
        with working_precision(3 * accuracy + poly.height_bits() + poly.degree()):
            points = with_conjugates([s for s, _ in roots])
            radii = [(2 * poly.degree() * error / abs(slope(s))).upper() for s in points]
            discs = [box(s, radius) for s, radius in zip(points, radii)]
            if not all(disc.is_finite() for disc in discs):
                raise PrecisionError("the polynomial that stands for Z is degenerate")
            crowded = {k for pair in overlapping_pairs(discs) for k in pair}
            found = []
            for k, (s, radius, disc) in enumerate(zip(points, radii, discs)):
                if (self.centre + self.radius * disc).overlaps(self.box):
                    is_sharp = radius < 2.0**-24 and abs(disc) < 1 and disc.imag > 0
                    if k in crowded or not is_sharp or not 100 * disc_radius(s) < radius:
                        raise PrecisionError("two zeros cannot be told apart; is one multiple?")
                    found.append(box((self.centre + self.radius * s).mid(), self.radius * radius))
        return found
