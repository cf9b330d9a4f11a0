"""Guesses at complex roots, by the tangent Graeffe method (Malajovich and Zubelli, 2001).

A Graeffe step squares every root at the cost of one polynomial product. After k steps the moduli
are so far apart that ratios of coefficients give them, and carrying the derivative with respect to
a shift of x gives the real parts. Cancellation is spent in the first few steps, so the precision
falls quickly, and only coefficients close to each other still interact.
"""

import itertools

import numpy as np
from flint import acb, arb, arb_poly
from numpy.typing import NDArray

from ..numeric.balls import power_of_two
from ..numeric.precision import working_precision
from ..progress import report
from .evaluate import Evaluator, newton_polygon
from .starts import polygon_radii

LEAST_BITS = 24
FRUGAL_BITS = 448
DISTINCT_BITS = 8  # moduli whose powers differ by less are taken as one group


def graeffe_points(poly: Evaluator, exponent: int, seed: int = 0) -> NDArray[np.complex128] | None:
    """Estimates of the roots over 2^exponent, or None if this method would not pay."""
    if poly.degree < 48 or poly.height < 100:
        return None
    steps = 2 * poly.degree.bit_length() + 6
    ample = 192 + min(3 * poly.height // 2, 3 * poly.degree)
    # Roots on a circle about 0 cannot be told apart by modulus, so look from beside it, and
    # not from a round number, about which they might be symmetric.
    quartile = int(polygon_radii(poly.coefficients)[poly.degree // 4])
    centre = power_of_two(quartile - 16) * (809 + 542 * seed)
    # Noisy coefficients cancel little, and a try with too few bits fails early and cheaply.
    tries = [(FRUGAL_BITS, 3), (ample // 2, 3)] if ample > 4 * FRUGAL_BITS else []
    for bits, caution in [*tries, (ample, 3), (2 * ample, 30), (4 * ample, 30)]:
        with working_precision(bits):
            shifted = poly.balls(bits)(arb_poly([centre, 1])).coeffs()
        squared = _square_roots(shifted, steps, bits, caution)
        if squared is not None:
            return _read_off(*squared, steps, exponent) + float(centre * power_of_two(-exponent))
    return None


def _square_roots(
    values: list[arb], steps: int, bits: int, caution: int
) -> tuple[list[arb], list[arb]] | None:
    """The coefficients and their tangents after `steps` squarings, unless precision runs out.

    Each step loses about half as many bits as the last, so `caution` times that is enough to keep.
    """
    degree = len(values) - 1
    loss = bits
    with working_precision(bits):
        tangents = [*(c * k for k, c in enumerate(values) if k), arb(0)]
    for step in range(steps):
        report("estimating roots", step, steps)
        hull = newton_polygon(values)
        accuracy = min(bits, min(values[k].rel_accuracy_bits() for k, _ in hull))
        if accuracy < LEAST_BITS:
            # Once most moduli have parted, a few lost coefficients spoil only their own roots,
            # and the search mends those.
            accuracies = [values[k].rel_accuracy_bits() for k, _ in hull]
            if step < degree.bit_length() or np.median(accuracies) < LEAST_BITS:
                return None
            values, tangents = ([c.mid() for c in terms] for terms in (values, tangents))
            accuracy = bits
        # What is left beyond this bound is more than the remaining steps can use.
        loss = max(loss // 2, bits - accuracy)
        bits = min(bits, accuracy + 32, 160 + caution * loss, 128 + (16 * degree >> step))
        with working_precision(bits):
            values, tangents = _step(values, tangents, _bandwidths(hull, bits))
    return values, tangents


def _bandwidths(hull: list[tuple[int, float]], bits: int) -> NDArray[np.int64]:
    """For each k, an even w such that c[k-j] c[k+j] is negligible beside c[k]^2 for all j >= w."""
    indices, heights = zip(*hull)
    h = np.interp(np.arange(indices[-1] + 1), indices, heights)
    w = 2
    widths = np.full(len(h), w)
    while 2 * w < len(h) and (is_short := 2 * h[w:-w] - h[: -2 * w] - h[2 * w :] < bits).any():
        wider = w + 2 * max(1, w // 16)
        widths[w:-w][is_short] = wider
        w = wider
    return widths


def _step(
    values: list[arb], tangents: list[arb], widths: NDArray[np.int64]
) -> tuple[list[arb], list[arb]]:
    """p(x) p(-x) in x^2 and half its tangent, window by window."""
    new_values: list[arb] = []
    new_tangents: list[arb] = []
    while (start := len(new_values)) < len(values):
        size = max(2 * int(widths[start : start + 16].max()), 16)
        size = size if 3 * widths.max() < len(values) else len(values)
        width = int(widths[start : start + size].max())
        low, high = max(0, start - width), start + size + width
        even, odd = (arb_poly(values[first:high:2]) for first in (low, low + 1))
        d_even, d_odd = (arb_poly(tangents[first:high:2]) for first in (low, low + 1))
        square = even * even - (odd * odd).left_shift(1)
        tangent = even * d_even - (odd * d_odd).left_shift(1)
        wanted = range(start - low, min(start + size, len(values)) - low)
        new_values += [square[k] for k in wanted]
        new_tangents += [tangent[k] for k in wanted]
    return new_values, new_tangents


def _read_off(
    values: list[arb], tangents: list[arb], steps: int, exponent: int
) -> NDArray[np.complex128]:
    points: list[complex] = []
    with working_precision(128):
        hull = newton_polygon(values)
        slopes = [(a - b) / (j - i) for (i, a), (j, b) in itertools.pairwise(hull)]
        inner = [k for (k, _), a, b in zip(hull[1:], slopes, slopes[1:]) if b - a > DISTINCT_BITS]
        corners = [0, *inner, len(values) - 1]
        for i, j in itertools.pairwise(corners):
            count = j - i
            modulus = (abs((values[i] / values[j]).mid()).log() / (count << steps)).exp()
            reciprocal_sum = tangents[j] / values[j] - tangents[i] / values[i]
            cosine = (modulus * reciprocal_sum / count).mid()
            modulus *= power_of_two(-exponent)
            if count == 1:
                points.append(float(modulus) * (1 if cosine > 0 else -1))
            elif count in (2, 4, 6) and abs(cosine) < 1:
                # Several pairs of one modulus are, as a rule, a nearly multiple pair.
                root = complex(modulus * acb(cosine, (1 - cosine * cosine).sqrt()))
                nearby = [root * (1 + (1e-6 + 1e-6j) * k) for k in range(count // 2)]
                points += nearby + [point.conjugate() for point in nearby]
            else:
                turns = np.arange(count) + 0.3
                points += list(float(modulus) * np.exp(2j * np.pi * turns / count))
    return np.array(points, complex)
