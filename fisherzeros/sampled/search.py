"""The zeros of a sampled Z that stand clear of its noise (Alves, Berg and Sanielevici, 1992).

At a real coupling the terms of Z are a distribution of the energy, and Z(K + iy)/Z(K) is its
Fourier transform. That varies on the scale of one over the distribution's width, which sets the
grid.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..numeric.arrays import Points, Reals
from .resampled import MOST_DOUBT, Resampled

ROW_STEP, LOW, HIGHEST = 0.3, 3, 60  # in units of one over the width
# These thresholds are calibrated by scripts/calibrate.py, and docs/simulations.md has the rates.
CLEAR = 3.5  # how many of its errors |Z| must be, on a whole circle around a zero
# The lowest zero is a single trial, so a slope that is steep beside the noise is enough. In the
# field the noise is real, and so more often large. In the tail of a run the noise is larger than it
# looks, so more is asked, by a power of the `doubt` over WELL_KNOWN.
STEEP, STEEP_IN_FIELD, WELL_KNOWN = 1.85, 3.6, 0.0115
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


def search(source: Resampled) -> tuple[list[Found], list[complex]]:
    """The clear zeros by rising Im K, and those that were seen but drown in the noise."""
    top = np.inf if source.spacing is None else np.pi / float(source.spacing)
    clear: list[Found] = []
    drowned = []
    is_lowest = True
    with np.errstate(all="ignore"):
        for k in sorted(_candidates(source, top), key=lambda k: k.imag):
            may_lead = is_lowest and (source.is_field or k.real > 0) and source.reaches(k.real)
            if found := _measured(source, k, top, may_lead):
                clear.append(found)
            else:
                drowned.append(k)
            is_lowest = is_lowest and not may_lead
    return sorted(clear, key=lambda found: (found.k.imag, found.k.real)), drowned


def advice(source: Resampled) -> str:
    """What would bring the leading zero out of the noise."""
    if source.is_field:
        return "run at least 10 times as long, or at a larger coupling, where the zeros are lower"
    with np.errstate(all="ignore"):
        doubts = {k: source.doubt(k) for k, _ in _columns(source)}
        least = min(doubts.values())
        # The leading zero lies above the coupling at which the energy varies most.
        known = [k for k, doubt in doubts.items() if doubt <= max(3 * WELL_KNOWN, 2 * least)]
        width, peak = max((_centred(source, k, False)[3], k) for k in known)
    # The Ising model needs about 10000 independent energies, whose doubt is 0.005.
    longer = f"at least {float(f'{max(4, (min(least, 0.1) / 0.005) ** 2):.1g}'):.0f} times as long"
    if source.run is None:
        return f"add runs around K = {peak:.3g}, or run {longer}"
    if abs(peak - source.run.at) * width < 0.7:
        return f"run {longer}"
    way = "up" if peak > source.run.at else "down"
    return f"move K0 {way}, to {peak:.3g} or beyond, where the energy varies more"


def _centred(source: Resampled, k: float, resampled: bool) -> tuple[Reals, Reals, float, float]:
    """The energies less their mean, the rows of probabilities, the mean and the width."""
    energies, weights, _ = source.distributions(k, resampled)
    offsets = energies - (mean := float(weights[0] @ energies))
    return offsets, weights, mean, float(np.sqrt(weights[0] @ offsets**2))


def _columns(source: Resampled) -> Iterator[tuple[float, float]]:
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


def _candidates(source: Resampled, top: float) -> list[complex]:
    found: list[complex] = []
    for k, step in _columns(source):
        offsets, (weights,), _, width = _centred(source, k, False)
        if not width > 0:
            continue
        reach, height = max(step, ROW_STEP / width), min(top, HIGHEST / width)
        ys = np.linspace(0, height, int(height * width / ROW_STEP) + 4)[1:]
        first_wave = np.exp(-1j * ys[0] * offsets)
        waves = np.cumprod(np.broadcast_to(first_wave, (len(ys), len(offsets))), axis=0)
        values, slopes = waves @ weights, waves @ (weights * -offsets)
        moves = values / slopes
        near = (abs(moves.real) < 1.2 * reach) & (abs(moves.imag) < 1.2 * ys[0])
        near &= abs(slopes) > ROUNDING * width
        shifts, have_converged = _newton(offsets, weights, 1j * ys[near] - moves[near], width)
        for shift in shifts[have_converged & (abs(shifts.real) < 2 * reach)].tolist():
            imag = shift.imag if top == np.inf else (shift.imag + top) % (2 * top) - top
            zero = complex(k + shift.real, abs(imag))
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


def _measured(source: Resampled, k: complex, top: float, is_lowest: bool) -> Found | None:
    """The zero followed through each resample, if by Rouché's theorem no likely error removes
    it."""
    if (doubt := source.doubt(k.real)) >= MOST_DOUBT:
        return None
    offsets, weights, _, width = _centred(source, k.real, True)

    def values(shifts: Points) -> tuple[Points, Reals]:
        waves = np.exp(-offsets[:, None] * shifts)
        rows = weights @ waves.real + 1j * (weights @ waves.imag)
        return rows[0], source.error(rows) + ROUNDING

    def as_if_normal(ratio: float) -> float:
        """Few resamples know their own scatter badly, so discount it as Student's law does."""
        half = (len(weights) - 2) / 2
        return float(np.sqrt(half * np.log1p(ratio**2 / half)))

    centre, clearance = 1j * k.imag, 0.0
    slope = abs((weights[0] * offsets) @ np.exp(-centre * offsets))
    least = float(values(np.array([centre]))[1][0]) / slope * width  # the error, to first order
    for radius in (r for r in RADII if r > 0.7 * CLEAR * least):
        value, noise = values(centre + radius / width * CIRCLE)
        if round(np.angle(np.roll(value, -1) / value).sum() / (2 * np.pi)) == 1:
            clearance = max(clearance, as_if_normal(float((abs(value) / noise).min())))
    needed = CLEAR
    if is_lowest and k.imag * width < LOW and _is_flattened(source, offsets, weights, k.imag):
        # Noise makes its first zero where a Gaussian sinks into it, with a steepness of about 1.
        steepness = 1 / (least * k.imag * width)
        steep = STEEP_IN_FIELD if source.is_field else STEEP
        if steepness > steep + (doubt / WELL_KNOWN) ** 2.5:
            clearance, needed = max(clearance, as_if_normal(steepness)), steep
    if not clearance > needed:
        return None
    shifts, have_converged = _newton(offsets, weights, np.full(len(weights), centre), width)
    if not have_converged.all():
        return None
    # A zero that only just passes was helped by the noise, and one in a tail lacks unseen levels.
    widening = (1 + (2.2 / clearance) ** 4) * np.hypot(1, doubt / (2 * WELL_KNOWN))
    moves = (shifts[1:] - shifts[0]) * widening
    products = (moves.real @ moves.real, moves.imag @ moves.imag, moves.real @ moves.imag)
    re_re, im_im, re_im = (source.weight * float(p) for p in products)
    if top - k.imag < 1e-6 / width:  # on the edge of the period, where symmetry holds it
        return Found(complex(k.real, top), re_re, 0, 0, clearance)
    return Found(complex(k.real + shifts[0]), re_re, im_im, re_im, clearance)


def _is_flattened(source: Resampled, offsets: Reals, weights: Reals, height: float) -> bool:
    """Whether the distribution is as much flatter than a Gaussian as a zero this low makes it.

    Such a zero and its conjugate add -12/height^4 to the fourth cumulant. The data knows that far
    better than it knows Z near the zero, and a zero of the noise adds nothing to it.
    """
    deviations = offsets - (weights @ offsets)[:, None]
    second, fourth = ((weights * deviations**power).sum(axis=1) for power in (2, 4))
    cumulants = fourth - 3 * second**2
    return bool(-cumulants[0] > max(0.7 * 12 / height**4, 2 * source.error(cumulants)))
