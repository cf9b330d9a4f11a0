"""The zeros of a sampled Z that stand clear of its noise (Alves, Berg and Sanielevici).

At a real coupling the terms of Z are a distribution of the energy, and Z(K + iy)/Z(K) is its
Fourier transform. That varies on the scale of one over the distribution's width, which sets the
grid.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..source import Reals
from ..variables import Points
from .estimate import Sampled

ROW_STEP, LOW, HIGHEST = 0.3, 4, 60  # in units of one over the width
# How many of its errors |Z| must be, on a whole circle around a zero. Among hundreds of zeros that
# noise makes, hardly one reaches CLEAR. The lowest zero is a single trial, so less is asked of it.
CLEAR, CLEAR_IF_LOWEST, CLEAR_IF_ASKED_FOR = 3.0, 2.0, 1.5
RADII = (0.001, 0.01, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1, 1.3)
ROUNDING = 1e-12
MOST_COLUMNS = 20_000
CIRCLE = np.exp(2j * np.pi * np.arange(24) / 24)


class Found(NamedTuple):
    """A zero with Im K > 0, and the variances and covariance of its two parts."""

    k: complex
    re_re: float
    im_im: float
    re_im: float
    clearance: float


def search(source: Sampled) -> tuple[list[Found], list[complex]]:
    """The clear zeros by rising Im K, and those that were seen but drown in the noise."""
    top = np.inf if source.spacing is None else np.pi / float(source.spacing)
    clear: list[Found] = []
    drowned = []
    with np.errstate(all="ignore"):
        for k in sorted(_candidates(source, top), key=lambda k: k.imag):
            least = -np.inf if source.is_field else 0
            is_lowest = k.real > least and not any(found.k.real > least for found in clear)
            if found := _measured(source, k, top, is_lowest):
                clear.append(found)
            else:
                drowned.append(k)
    return sorted(clear, key=lambda found: (found.k.imag, found.k.real)), drowned


def _centred(source: Sampled, k: float, resampled: bool) -> tuple[Reals, Reals, float, float]:
    """The energies less their mean, the rows of probabilities, the mean and the width."""
    energies, weights, _ = source.distributions(k, resampled)
    offsets = energies - (mean := float(weights[0] @ energies))
    return offsets, weights, mean, float(np.sqrt(weights[0] @ offsets**2))


def _columns(source: Sampled) -> Iterator[tuple[float, float]]:
    """Real couplings with the steps to them, out to where the last level outweighs all the rest."""
    span = float(np.ptp(source.energies))
    start = float(source.log_g[-1] - source.log_g[0]) / span
    for sign, last in ((1, source.energies[0]), (-1, source.energies[-1])):
        k, step, mean = start, 0.3 / span, _centred(source, start, False)[2]
        for _ in range(MOST_COLUMNS):
            # Bounding this product keeps the distributions alike, even across a sharp transition.
            while step * abs((after := _centred(source, k + sign * step, False)[2]) - mean) > 0.2:
                step *= 0.7
            yield k, step
            energies, (weights,), _ = source.distributions(k, False)
            if weights[energies == last].sum() > 0.6:
                break
            k, step, mean = k + sign * step, 1.5 * step, after


def _candidates(source: Sampled, top: float) -> list[complex]:
    found: list[complex] = []
    for k, step in _columns(source):
        offsets, (weights,), _, width = _centred(source, k, False)
        if not width > 0:
            continue
        reach, height = max(step, ROW_STEP / width), min(top, HIGHEST / width)
        ys = np.linspace(0, height, int(height * width / ROW_STEP) + 4)[1:]
        waves = np.cumprod(
            np.broadcast_to(np.exp(-1j * ys[0] * offsets), (len(ys), len(offsets))), axis=0
        )
        values, slopes = waves @ weights, waves @ (weights * -offsets)
        moves = values / slopes
        near = (
            (abs(moves.real) < 1.2 * reach)
            & (abs(moves.imag) < 1.2 * ys[0])
            & (abs(slopes) > ROUNDING * width)
        )
        shifts, have_converged = _newton(offsets, weights, 1j * ys[near] - moves[near], width)
        for shift in shifts[have_converged & (abs(shifts.real) < 2 * reach)].tolist():
            zero = complex(
                k + shift.real,
                abs(shift.imag) if top == np.inf else abs((shift.imag + top) % (2 * top) - top),
            )
            if not found or np.abs(np.array(found) - zero).min() * width > 1e-3:
                found.append(zero)
    return found


def _newton(
    offsets: Reals, weights: Reals, starts: Points, width: float
) -> tuple[Points, np.ndarray]:
    """From each start, with one row of weights for all, or one for each."""
    shifts, steps = starts, starts
    for _ in range(12):
        terms = weights * np.exp(-shifts[:, None] * offsets)
        steps = terms.sum(axis=1) / (terms @ -offsets)
        shifts = shifts - steps / np.maximum(1, abs(steps) * width)
        if not (abs(steps) * width > 1e-8).any():
            break
    return shifts, abs(steps) * width < 1e-4


def _measured(source: Sampled, k: complex, top: float, is_lowest: bool) -> Found | None:
    """The zero followed through each resample, if by Rouché's theorem no likely error removes
    it."""
    offsets, weights, _, width = _centred(source, k.real, True)

    def values(shifts: Points) -> tuple[Points, Reals]:
        waves = np.exp(-offsets[:, None] * shifts)
        rows = weights @ waves.real + 1j * (weights @ waves.imag)
        return rows[0], source.error(rows) + ROUNDING

    centre, clearance, needed = 1j * k.imag, 0.0, CLEAR
    slope = abs((weights[0] * offsets) @ np.exp(-centre * offsets))
    least = float(values(np.array([centre]))[1][0]) / slope * width  # the error, to first order
    if is_lowest and k.imag * width < LOW and source.reaches(k.real):
        # Noise makes its first zero where a Gaussian sinks into it, with about this slope.
        clearance, needed = 1 / (least * k.imag * width), CLEAR_IF_ASKED_FOR
    for radius in (r for r in RADII if r > 0.7 * needed * least):
        value, noise = values(centre + radius / width * CIRCLE)
        if round(np.angle(np.roll(value, -1) / value).sum() / (2 * np.pi)) == 1:
            clearance = max(clearance, float((abs(value) / noise).min()))
    # Few resamples know their own scatter badly, so ask as much more as Student's law does.
    half = (len(weights) - 2) / 2
    if (clearance := float(np.sqrt(half * np.log1p(clearance**2 / half)))) < needed:
        return None
    shifts, have_converged = _newton(offsets, weights, np.full(len(weights), centre), width)
    if not have_converged.all():
        return None
    moves = shifts[1:] - shifts[0]
    if top - k.imag < 1e-6 / width:  # on the edge of the period, where symmetry holds it
        return Found(
            complex(k.real, top), source.weight * float(moves.real @ moves.real), 0, 0, clearance
        )
    products = (moves.real @ moves.real, moves.imag @ moves.imag, moves.real @ moves.imag)
    re_re, im_im, re_im = (source.weight * float(p) for p in products)
    return Found(complex(k.real + shifts[0]), re_re, im_im, re_im, clearance)
