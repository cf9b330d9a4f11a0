"""Starting points for the search, from the coefficients alone. Guesses only: nothing is proved."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from flint import acb, arb, arb_poly
from numpy.typing import NDArray

from ..numeric.balls import Ball, power_of_two
from ..numeric.precision import working_precision
from .evaluate import Evaluator, newton_polygon

GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
WIDEST_BAND = 300  # in bits of modulus; squares of ratios within a band must fit a double


def polygon_radii(coefficients: Sequence[Ball]) -> NDArray[np.float64]:
    """log2 of the moduli that the Newton polygon predicts for the roots, ascending."""
    edges = itertools.pairwise(newton_polygon(coefficients))
    return np.concatenate([np.full(j - i, (a - b) / (j - i)) for (i, a), (j, b) in edges])


def bands(radii: NDArray[np.float64], start: int = 0) -> list[range]:
    """Runs of indices whose radii fit one scale of doubles, cut at the widest gaps."""
    if radii[-1] - radii[0] <= WIDEST_BAND:
        return [range(start, start + len(radii))]
    off_centre = np.abs(np.linspace(-1, 1, len(radii) - 1))
    cut = int(np.argmax(np.diff(radii) * (2 - off_centre))) + 1
    return bands(radii[:cut], start) + bands(radii[cut:], start + cut)


def circle_points(radii: NDArray[np.float64], phase: float, seed: int) -> NDArray[np.complex128]:
    """Points spread evenly in angle at those log2 radii; their negatives multiply to `phase`."""
    _, first, which, sizes = np.unique(
        radii, return_index=True, return_inverse=True, return_counts=True
    )
    index = np.arange(len(radii))
    angles = GOLDEN_ANGLE * first[which] + 2 * np.pi * (index - first[which]) / sizes[which]
    # A little disorder breaks any symmetry that the iteration could not leave.
    angles += 0.3 * np.sin((index + 1.0) ** 2 * (seed + 1)) / sizes[which]
    angles += math.remainder(phase - angles.sum(), 2 * math.pi) / len(radii)
    return -np.exp2(radii) * np.exp(1j * angles)


def real_points(poly: Evaluator, exponent: int) -> NDArray[np.float64] | None:
    """Quantiles of the density of the roots over 2^exponent, or None if some root is not real.

    The first steps of Euclid's algorithm on p and p' need only the leading coefficients, and give
    the Jacobi matrix of the roots' distribution. Its Gauss rule (Golub and Welsch, 1969) outlines
    that distribution.
    """
    if poly.degree < 12:
        return None
    # A few steps are enough to turn most polynomials with complex roots away.
    if _jacobi_matrix(poly, exponent, 6) is None:
        return None
    steps = max(8, min(poly.degree // 8, 192))
    if (jacobi := _jacobi_matrix(poly, exponent, steps)) is None:
        return None
    nodes, vectors = np.linalg.eigh(jacobi)
    weights = vectors[0] ** 2
    if np.diff(nodes).min() <= 1e-9 * np.abs(nodes).max():
        return None
    low, high = _edge(*nodes[:3]), _edge(*nodes[:-4:-1])
    # In this angle, densities with square-root edges are smooth, and interpolate well.
    angles = np.arccos(np.clip((low + high - 2 * nodes) / (high - low), -1, 1))
    shares = np.r_[0, np.cumsum(weights) - weights / 2, 1]
    wanted = (np.arange(poly.degree) + 0.5) / poly.degree
    quantiles = np.interp(wanted, shares, np.r_[0, angles, np.pi])
    return (low + high - (high - low) * np.cos(quantiles)) / 2


def _edge(first: float, second: float, third: float) -> float:
    """Near the end of a density, the distances of the nodes from it grow as (k + offset)^2."""
    unit = (third - 2 * second + first) / 2
    offset = ((second - first) / unit - 1) / 2 if unit else 0
    return first - (unit * offset**2 if 0.05 < offset < 3 else 0.15 * (second - first))


def _jacobi_matrix(poly: Evaluator, exponent: int, steps: int) -> NDArray[np.float64] | None:
    bits = 128 + 14 * steps
    with working_precision(bits):
        # Coefficients are kept from the top down, so dropping low-order terms is a truncation.
        top = poly.balls(bits).coeffs()[: -2 * steps - 2 : -1]
        monic = [c / top[0] * power_of_two(-k * exponent) for k, c in enumerate(top)]
        previous = arb_poly(monic)
        current = arb_poly([c * (poly.degree - k) / poly.degree for k, c in enumerate(monic)])
        matrix = np.zeros((steps, steps))
        for k in range(steps):
            diagonal = current[1] - previous[1]
            matrix[k, k] = float(diagonal)
            rest = (current * arb_poly([1, -diagonal]) - previous).right_shift(2)
            if k + 1 == steps or rest[0].rel_accuracy_bits() < 40:
                return matrix[: k + 1, : k + 1] if k >= 4 else None
            if not rest[0] > 0:
                return None
            matrix[k, k + 1] = matrix[k + 1, k] = float(rest[0].sqrt())
            previous, current = current, rest.truncate(2 * (steps - k)) * (arb(1) / rest[0])
    return None


def single_cluster_starts(coefficients: Sequence[arb]) -> list[Ball] | None:
    """A ring of points, if all the roots lie close around their mean and far from 0."""
    degree = len(coefficients) - 1
    if degree < 8:
        return None
    with working_precision(64):
        mean = -coefficients[-2] / (degree * coefficients[-1])
        if not abs(mean) > 0:
            return None
        # For roots in a small disc, the coefficients are nearly those of (x - mean)^degree.
        for k in (0, degree // 2, degree - 2):
            ratio = coefficients[k] / (coefficients[-1] * arb.bin_uiui(degree, k))
            if not abs((ratio / (-mean) ** (degree - k)).log()) < (degree - k) / 256:
                return None
        return [(mean * (1 + acb(2 * k / degree).exp_pi_i() / 8)).mid() for k in range(degree)]
