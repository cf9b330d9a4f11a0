"""The terms of a large torus in a small region near its critical point.

Only the lowest modes vary quickly there. For all the others together, the slope of each term's
logarithm is nearly a short polynomial, which a few values on a circle give.
"""

import math

from flint import acb, acb_poly, arb

from ..numeric.balls import box, disc_radius
from ..roots.from_circle import cauchy_tail, taylor_series, with_lower_half
from .terms import Terms, tight_value

REACH = 4  # the slopes are bounded on a disc that is so many times as wide as the region
FEWEST_LOW_MODES = 16
TOLERANCE = 1e-2  # of a term's logarithm


class NearbyTerms:
    """As `Terms`, at the points within `radius` of a real `centre`.

    On the wider disc, each slope of the `high` modes is within `spread` of a constant.
    """

    def __init__(self, low: Terms, high: Terms, centre: acb, radius: arb, spread: arb) -> None:
        self.low, self.centre, self.radius = low, centre, radius
        half = 1 + math.ceil(math.log(1 + float(spread * radius) / TOLERANCE, REACH) / 2)
        upper = [high.at(centre + radius * (acb(k) / half).exp_pi_i())[1] for k in range(half + 1)]
        tail = cauchy_tail(spread, REACH, 2 * half)
        self.slopes = []
        for values in zip(*upper):
            series, self.error = taylor_series(with_lower_half(values), tail)  # the same for each
            self.slopes.append(acb_poly(series))
        self.values = high.at(centre)[0]

    def at(self, s: acb) -> tuple[list[acb], list[acb]]:
        w = (s - self.centre) / self.radius
        logs = [box(slope.integral()(w), self.error) * self.radius for slope in self.slopes]
        values, slopes = self.low.at(s)
        values = [low * high * log.exp() for low, high, log in zip(values, self.values, logs)]
        return values, self._with_high_modes(slopes, s)

    def slopes_within(self, s: acb) -> list[acb]:
        return self._with_high_modes(self.low.slopes_within(s), s)

    def _with_high_modes(self, slopes: list[acb], s: acb) -> list[acb]:
        w = (s - self.centre) / self.radius
        pairs = zip(slopes, self.slopes)
        return [low + box(tight_value(high, w), self.error) for low, high in pairs]


def within(terms: Terms, region: acb) -> Terms | NearbyTerms:
    """The quicker of the two, for the points of that region."""
    centre = acb(region.real.mid())
    radius = (region - centre).abs_upper()
    count = FEWEST_LOW_MODES
    while 6 * count < terms.columns:
        low, high = terms.split(count)
        slopes = high.slopes_within(box(centre, REACH * radius))
        if all(slope.is_finite() for slope in slopes):  # and so analytic
            return NearbyTerms(low, high, centre, radius, max(map(disc_radius, slopes)))
        count *= 2
    return terms
