"""The root nearest the positive axis, without the others, for nonnegative coefficients.

In s = -log t the polynomial is F(s) = sum of c_k exp(-k s), and no root has Im s = 0. A guess in
doubles is refined and enclosed by Newton's method. The argument principle, in balls, then shows
that the strip Re s > 0, 0 < Im s < h holds that root and no other.
"""

import math

import numpy as np
from flint import acb, arb, arb_poly, fmpz_poly
from numpy.typing import NDArray

from ..errors import CertificationError
from ..limits import check, listing_cost
from ..numeric.balls import Roots, magnitude
from ..numeric.precision import working_precision
from ..progress import report
from .evaluate import Coefficients, Evaluator, log2_abs, newton_polygon
from .expansion import Expansion, Moments
from .refine import enclose

SMALLEST_DEGREE = 40  # below it, finding every root is as quick
MOST_STEPS = 20_000
NEWTON_EVALUATIONS = 6  # at full precision, counting the shorter ones before them
SCAN_BITS = 128
TAYLOR_TERMS = 8
STRIDE_MARGIN = 1.01  # for the rounding of the points on the path


def nearest(source: Coefficients, bits: int) -> Roots:
    """The root nearest the positive axis inside the unit circle, or none, for want of proof."""
    if isinstance(source, fmpz_poly) and source[0] == 0:
        return []
    poly = Evaluator(source, bits)
    if poly.degree < SMALLEST_DEGREE or not all(c >= 0 for c in poly.coefficients):
        return []
    cost = listing_cost(1, bits, NEWTON_EVALUATIONS * poly.degree)
    check(cost, f"one root of {bits} bits at degree {poly.degree}")
    guess = Weights(poly.coefficients).guess()
    if guess is None:
        return []
    with working_precision(53):
        t = (-acb(guess)).exp().mid()
        slope = int(poly.largest_term(log2_abs(t))) - magnitude(t) - 16
    try:
        root = enclose(poly, t, bits, slope)
    except CertificationError:
        return []
    return [(root, 1)] if is_nearest(poly.coefficients, root) else []


class Weights:
    """The terms c_k exp(-k s) at real s as a distribution over k, in doubles."""

    def __init__(self, coefficients: list[arb]) -> None:
        heights = np.array([log2_abs(c) for c in coefficients])
        self.hull = newton_polygon(coefficients)
        self.powers = np.flatnonzero(np.isfinite(heights))
        self.logs = heights[self.powers] * math.log(2)

    def at(self, s: float) -> tuple[NDArray[np.float64], NDArray[np.float64], float]:
        """The weights that matter, their powers less the mean, and their deviation."""
        logs = self.logs - self.powers * s
        keep = logs > logs.max() - 60
        weights = np.exp(logs[keep] - logs.max())
        weights /= weights.sum()
        mean = float((weights * self.powers[keep]).sum())
        offsets = self.powers[keep] - mean
        return weights, offsets, math.sqrt((weights * offsets**2).sum())

    def guess(self) -> complex | None:
        """The lowest zero with Re s > 0 that Newton's method finds above peaks of the variance."""
        edges = zip(self.hull, self.hull[1:])
        slopes = np.array([(b - a) / (j - i) * math.log(2) for (i, a), (j, b) in edges])
        slopes = slopes[slopes > 0]
        if not len(slopes):
            return None
        grid = np.unique(np.r_[slopes[:: len(slopes) // 400 + 1], np.linspace(0, slopes[0], 200)])
        spread = np.array([self.at(s)[2] for s in grid])
        padded = np.r_[0, spread, 0]
        peaks = np.flatnonzero((spread >= padded[:-2]) & (spread >= padded[2:]) & (spread > 0))
        starts = [
            complex(grid[k] + across / spread[k], up / spread[k])
            for k in sorted(peaks, key=lambda k: -spread[k])[:4]
            for across in (0, -0.7, 0.7)
            for up in (1.5, 2.2, 3, 4)
        ]
        found = [s for s in map(self._newton, starts) if s is not None and s.real > 1e-9]
        return min(found, key=lambda s: s.imag, default=None)

    def _newton(self, s: complex) -> complex | None:
        for _ in range(40):
            weights, offsets, spread = self.at(s.real)
            terms = weights * np.exp(-1j * s.imag * offsets)
            slope = -complex((terms * offsets).sum())
            if abs(slope) <= 1e-7 * spread:
                return None
            step = complex(terms.sum()) / slope
            s -= step / max(1.0, abs(step) * spread)
            if abs(step) * spread < 1e-8:
                return complex(s.real, abs(math.remainder(s.imag, 2 * math.pi)))
        return None


def is_nearest(coefficients: list[arb], root: acb) -> bool:
    """Whether it is proved that `root` is simple, inside the unit circle, and nearest the axis."""
    with working_precision(SCAN_BITS):
        s = -root.log()
        moments = Moments(arb_poly([+c for c in coefficients]))
        for margin in (1.1, 1.01, 1.0001):
            height = float(abs(s.imag)) * margin
            inside = s.real > 0 and abs(s.imag) > 0 and abs(s.imag) < height < 3
            if inside and _count_in_strip(moments, height) == 1:
                return True
    return False


def _count_in_strip(moments: Moments, height: float) -> int | None:
    """The zeros with Re s > 0 and 0 < Im s < height, from the phase along 0, ih, ih + infinity."""
    poly, degree = moments[0], moments[0].degree()
    here, phase = 0j, arb(0)
    stride = height
    value = poly(acb(1))
    for _ in range(MOST_STEPS):
        local = Expansion(moments, (-acb(here)).exp())
        report("proving that it leads", degree - round(float(local.mean)), degree)
        if here.imag == height and local.size < 2 * poly[0]:
            # From here on the constant term outweighs the rest, and the phase returns to 0.
            count = ((value.arg() - phase) / (2 * arb.pi())).unique_fmpz()
            return None if count is None else int(count)
        stride = _safe_stride(local, 1.5 * stride)
        there = complex(0, min(height, here.imag + stride)) if here.imag < height else here + stride
        if there == here or not abs(acb(there) - acb(here)) < stride * STRIDE_MARGIN:
            return None
        following = poly((-acb(there)).exp())
        turn = (arb(there.imag) - here.imag) * local.mean
        phase += (following / value * acb(0, turn).exp()).arg() - turn
        here, value = there, following
    return None


def _safe_stride(local: Expansion, stride: float) -> float:
    """A distance within which G stays nearer to G(0) than 0 is, so that no turn can be missed."""
    sizes = [abs(c) for c in local.taylor(TAYLOR_TERMS)]
    drift = arb_poly([0, *sizes[1:]])
    for _ in range(100):
        r = arb(stride * STRIDE_MARGIN)
        if local.remainder_is_below(sizes[0] - drift(r), r, TAYLOR_TERMS):
            return stride
        stride *= 0.8
    return 0.0
