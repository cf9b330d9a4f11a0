"""ln Z on a grid of complex points, in doubles, for a picture.

Z holds a factor exp(-K E) that only turns its phase fast, and hides the zeros. So energies are
measured from a level that is typical of the middle of the grid, and Z is up to a real factor.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb

from ..errors import InputError, LimitError
from ..limits import Cost, check
from ..numeric.arrays import Points, Reals
from ..numeric.balls import magnitude
from ..numeric.precision import working_precision
from ..numeric.rings import ZFunction
from ..plan import affordable
from ..progress import report
from ..sampled.estimate import Sampled
from ..solve import find_zeros
from ..source import Source
from ..table import InexactTable
from ..zeros import Request, VariableMap

QUICK_SECONDS = 5  # within which all the zeros are simply found
FACTORS_AT_ONCE = 8  # few enough that their product cannot overflow
SECONDS_PER_FACTOR = 5e-9
TERMS = (64, 128, 256, 512, 1024, 2048)  # of a Taylor series, tried in turn
SERIES_BITS = 512
POINTS_AT_ONCE = 500
CLEAR = 2  # errors, by which Z must differ from 0 to be shown
ROUNDING = 1e-12  # of a sum of doubles, relative to its terms


class Portrait(NamedTuple):
    log_z: Points
    is_lost: np.ndarray  # in the noise of the data


def portrait(source: Source, points: Points, variable: str) -> Portrait:
    plane = source.plane()
    flat = points.ravel() + 1e-9 * np.ptp(points.real)  # off the origin, where K may be infinite
    with np.errstate(all="ignore"):
        if isinstance(source, Sampled | InexactTable):
            logs, is_lost = _from_levels(source, _couplings(flat, variable, plane))
        else:
            logs = _exact(source, flat, variable)
            is_lost = np.zeros(len(flat), bool)
    return Portrait(logs.reshape(points.shape), is_lost.reshape(points.shape))


def _couplings(w: Points, variable: str, plane: VariableMap) -> Points:
    """Where several K have the same image, the one that is nearest to the real axis."""
    inverses: dict[str, Callable[[], Points]] = {
        "K": lambda: w,
        "u": lambda: np.log(w) / 2,
        "x": lambda: np.log(w) / -4,
        "z": lambda: np.arcsinh(w) / 2,
        "v": lambda: np.arctanh(w),
        "y": lambda: np.log(w),
        "p": lambda: np.log(1 + math.sqrt(plane.colours) * w),
        "t": lambda: np.log(w) / -float(plane.known_spacing("t")),
    }
    return inverses[variable]()


def _exact(source: Source, points: Points, variable: str) -> Points:
    plane = source.plane()
    if plane.spacing is None:
        return _from_zeros(source, points, _middle(points))
    k = _couplings(points, variable, plane)
    t = np.exp(
        np.clip(k.real * -float(plane.spacing), -30, 30) - 1j * float(plane.spacing) * k.imag
    )
    try:
        seconds = affordable(source.zero_plans(Request(15, "t"))).cost.seconds
    except LimitError:
        return _from_series(source, k)
    if seconds + SECONDS_PER_FACTOR * len(k) * (source.spins or 0) > QUICK_SECONDS:
        with suppress(LimitError):
            return _from_series(source, k)
    return _from_zeros(source, t, _middle(points))


def _middle(points: Points) -> int:
    """Its index. If the origin is among the points it serves, so that it is drawn as no pole."""
    has_origin = all(part.min() < 0 < part.max() for part in (points.real, points.imag))
    return int(abs(points).argmin()) if has_origin else len(points) // 2


def _from_zeros(source: Source, t: Points, middle: int) -> Points:
    """As a product, in which nothing cancels. Each factor is near 1 in the middle of the grid."""
    zeros = find_zeros(source, 15, "t").to_numpy(repeat=True)
    check(Cost(SECONDS_PER_FACTOR * len(t) * len(zeros), 0), f"the phase of {source.description}")
    radius, inverse = abs(t[middle]), 1 / t
    logs = np.zeros(len(t), complex)
    for start in range(0, len(zeros), FACTORS_AT_ONCE):
        report("phase", start, len(zeros))
        product = np.ones(len(t), complex)
        for zero in zeros[start : start + FACTORS_AT_ONCE]:
            if zero == 0:
                product *= t
            else:
                product *= 1 - (zero * inverse if abs(zero) < radius else t * (1 / zero))
        logs += np.log(abs(product)) + 1j * np.angle(product)
    return logs


def _from_series(source: Source, k: Points) -> Points:
    """From a Taylor series, which a few values of Z on a circle around the grid give."""
    centre = complex(k[len(k) // 2])
    radius = float(abs(k - centre).max())
    shifts = ((k - centre) / radius).tolist()
    with working_precision(SERIES_BITS):
        on_circle = _on_circle(source.z_function(), centre, radius)
        for terms in TERMS:
            values = []
            for n in range(terms):
                report("phase", n, terms)
                values.append(on_circle(2 * n / terms) / terms)
            series = acb.dft(values)
            poly = acb_poly([c.mid() for c in series])
            negligible = min(abs(poly(acb(s)).mid()).mid() for s in shifts[::97]) / 2**20
            is_accurate = all(c.rad() < negligible for c in series)
            if is_accurate and all(abs(c) < negligible for c in series[-terms // 8 :]):
                return _logs_at(series, shifts, negligible)
    raise LimitError("Z turns too often in this window for its phase to be drawn; zoom in")


def _on_circle(z: ZFunction, centre: complex, radius: float) -> Callable[[float], acb]:
    """Z, with its energies measured from their mean, by the angle in half turns."""
    low, high = (z(acb(centre.real + side * radius / 8)) for side in (-1, 1))
    mean_energy = round(float(abs(low / high).log()) * 4 / radius)

    @cache
    def value(angle: float) -> acb:
        k = acb(centre) + radius * acb(angle).exp_pi_i()
        return z(k) * (mean_energy * (k - centre.real)).exp() / abs(low).mid()

    return value


def _logs_at(series: list[acb], points: list[complex], negligible: arb) -> Points:
    last = max(n for n, c in enumerate(series) if abs(c) > negligible)
    with working_precision(max(map(magnitude, series)) - magnitude(negligible) + 32):
        poly = acb_poly([(+c).mid() for c in series[: last + 1]])
        return np.array([complex(poly(acb(s)).mid().log()) for s in points])


def _from_levels(source: Sampled | InexactTable, k: Points) -> tuple[Points, np.ndarray]:
    """It is Z(K)/Z(Re K) whose error counts, since a factor common to both moves no zero."""
    energies, log_g = source.log_counts()
    middle = k[len(k) // 2].real
    energies = energies - energies[np.argmax(log_g - middle * energies)]
    summed = _resampled(source, log_g) if isinstance(source, Sampled) else _bounded(source)
    logs, is_lost = np.zeros(len(k), complex), np.zeros(len(k), bool)
    for start in range(0, len(k), POINTS_AT_ONCE):
        part = slice(start, start + POINTS_AT_ONCE)
        exponents = log_g - np.outer(k[part], energies)
        largest = exponents.real.max(axis=1, keepdims=True)
        terms = np.exp(exponents - largest)
        z, error = summed(terms)
        logs[part] = np.log(z) + largest[:, 0]
        is_lost[part] = ~(abs(z) > error + ROUNDING * abs(terms).sum(axis=1))
    if isinstance(source, Sampled):
        finite = k.real[np.isfinite(k)]
        xs = np.linspace(finite.min(), finite.max(), 200)
        is_lost |= np.interp(k.real, xs, [0.0 if source.reaches(x) else 1.0 for x in xs]) > 0.5
    return logs, is_lost


Sum = Callable[[Points], tuple[Points, Reals]]  # from the terms at each point: Z, and its error


def _resampled(source: Sampled, log_g: Reals) -> Sum:
    factors = np.exp(np.minimum(np.vstack([log_g, source.resamples]) - log_g, 600))

    def summed(terms: Points) -> tuple[Points, Reals]:
        totals = factors @ abs(terms).T
        ratios = (factors @ terms.T) / totals
        return ratios[0] * totals[0], CLEAR * source.error(ratios) * totals[0]

    return summed


def _bounded(table: InexactTable) -> Sum:
    with working_precision(64):
        counts = [count for count in table.with_errors(64) if not count.is_zero()]
        if not all(count > 0 for count in counts):
            raise InputError("the phase needs a table whose counts are all clear of 0")
        errors = np.array([float(count.rad() / count.mid()) for count in counts])
    return lambda terms: (terms.sum(axis=1), abs(terms) @ errors)
