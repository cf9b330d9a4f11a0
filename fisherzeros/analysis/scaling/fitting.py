"""Finite-size scaling of leading zeros that have errors.

The laws are Im K = a L^(-1/nu) and Re K = Kc + b L^(-1/nu), each with corrections that are smaller
by L^(-omega) and L^(-2 omega). A few noisy sizes cannot fit those, and leaving them out shifts Kc
by several errors. So each correction enters as a further error that all the sizes share, as in the
constrained fits of Lepage and others (2002). There is one fit for each exponent and likely
amplitude, and the result is their mean and spread, weighted by how well each explains the data.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...notes import warning
from ...numeric.arrays import Reals
from ...numeric.precision import Given, exact
from ...zeros import Zero
from .result import UNKNOWN, Estimate, Size, errors_of

NOISY = 1e-4  # of Im K: beyond this, an extrapolation would mostly magnify the errors
EXPONENTS = (0.8, 1, 2)  # omega: of the 3D Ising model, of surfaces and shifts, and the next
# A correction at L = 1, relative to Im K. They were chosen so that the errors cover the truth two
# times in three, for the exact zeros of square and triangular lattices with noise added.
AMPLITUDES = (0.3, 0.6, 1.2)
REAL_AMPLITUDE = 3  # times that in Im K
SHIFT_EXPONENTS = np.geomspace(0.05, 10, 600)
POOR = 3.0  # in standard deviations of chi-squared's cube root, which is nearly normal


class Fit(NamedTuple):
    critical_coupling: Estimate
    rate: Estimate  # 1/nu
    angle: Estimate
    chi_squared: float
    freedom: int  # its degrees

    @property
    def is_poor(self) -> bool:
        if not self.freedom:
            return False
        variance = 2 / (9 * self.freedom)  # Wilson and Hilferty (1931)
        root = (self.chi_squared / self.freedom) ** (1 / 3)
        return bool(root > 1 - variance + POOR * math.sqrt(variance))


class _Line(NamedTuple):
    """A linear fit. `surprise` is -2 ln of the chance of the data, but for a constant."""

    solution: Reals
    covariance: Reals
    chi_squared: float
    surprise: float


def has_errors(zeros: Sequence[Zero]) -> bool:
    return any(not zero.certified or zero.radius > NOISY * zero.ball.imag.mid() for zero in zeros)


def fitted(rows: Sequence[Size], correction: Given, is_edge: bool) -> tuple[Fit, list[str]]:
    """The fit, and a warning if it is poor."""
    parts, errors = _parts_and_errors([row.leading for row in rows])
    data = np.array([row.size for row in rows]), parts, errors, _omega(correction), is_edge
    found = fit(*data)
    if not found.is_poor:
        return found, []
    odd = [rows[k] for k in misfits(*data)]
    names = " or ".join(f"L = {row.size:g} ({row.description})" for row in odd)
    advice = f"check {names}" if 0 < len(odd) < len(rows) else "no one size is to blame"
    return found, [warning(f"the fit is poor, and its errors are scaled up; {advice}")]


def rate(sizes: Sequence[float], zeros: Sequence[Zero], correction: Given) -> Estimate:
    """The y in Im K ~ L^-y."""
    return fit(np.array(sizes), *_parts_and_errors(zeros), _omega(correction), is_edge=True).rate


def level(
    sizes: Sequence[float], values: Sequence[float], zeros: Sequence[Zero], correction: Given
) -> Estimate:
    """The limit of positive values, whose relative errors are those of the zeros' Im K."""
    parts, errors = _parts_and_errors(zeros)
    lengths, omega = np.array(sizes), _omega(correction)
    lines = [
        _line([lengths**0], np.log(values), errors[1] / parts[1], _corrections(lengths, *prior))
        for prior in _priors(omega)
    ]
    logs = np.array([line.solution[0] for line in lines])
    variances = np.array([line.covariance[0, 0] for line in lines])
    weights = _weights(np.array([line.surprise for line in lines]))
    mean = weights @ logs
    misfit = weights @ [line.chi_squared for line in lines] / (len(sizes) - 1)
    spread = math.sqrt(weights @ (variances + (logs - mean) ** 2) * max(1, misfit))
    return Estimate(math.exp(mean), math.exp(mean) * spread)


def _omega(correction: Given) -> float | None:
    if correction is None:
        return None
    if not 0.01 <= (omega := exact(correction, "`correction`")) <= 10:
        raise InputError("`correction` is an exponent from 0.01 to 10")
    return float(omega)


def _priors(omega: float | None) -> Iterable[tuple[float, float]]:
    return itertools.product(AMPLITUDES, [omega] if omega else EXPONENTS)


def _corrections(sizes: Reals, amplitude: float, omega: float) -> Reals:
    return amplitude * np.array([sizes**-omega, sizes ** (-2 * omega)])


def _weights(surprise: Reals) -> Reals:
    chances = np.exp((surprise.min() - surprise) / 2)
    return chances / chances.sum()


def _parts_and_errors(zeros: Sequence[Zero]) -> tuple[Reals, Reals]:
    errors = np.transpose([errors_of(zero) for zero in zeros])
    # An exact zero would otherwise force the fit through itself, corrections and all.
    least = errors[errors > 1e-3 * errors.max()].min(initial=errors.max())
    parts = np.transpose([(zero.real, zero.imag) for zero in zeros])
    return parts, np.maximum(errors, least / 10 + 1e-300)


def fit(sizes: Reals, parts: Reals, errors: Reals, omega: float | None, is_edge: bool) -> Fit:
    """`parts` and `errors` have a row for Re K and one for Im K.

    For a Lee-Yang edge only the second counts. If the fit is poor, its errors are scaled up.
    """
    with np.errstate(all="ignore"):
        fits = [_one_fit(sizes, parts, errors, *prior, is_edge) for prior in _priors(omega)]
        values, variances, chi_squared, surprise = map(np.array, zip(*fits))
        weights = _weights(surprise)
        mean = weights @ values
        spread = np.sqrt(weights @ (variances + (values - mean) ** 2))
    freedom = (len(sizes) - 2) * (1 if is_edge else 2)
    result = Fit(UNKNOWN, UNKNOWN, UNKNOWN, float(weights @ chi_squared), freedom)
    if result.is_poor:
        spread *= math.sqrt(result.chi_squared / freedom)
    critical, rate, angle = map(Estimate, mean.tolist(), spread.tolist())
    return result._replace(critical_coupling=critical, rate=rate, angle=angle)


def _one_fit(
    sizes: Reals, parts: Reals, errors: Reals, amplitude: float, omega: float, is_edge: bool
) -> tuple[Reals, Reals, float, float]:
    """Kc, 1/nu and the angle; their variances; chi-squared; and the surprise."""
    real, imag = parts
    lengths = sizes / sizes[-1]
    corrections = _corrections(sizes, amplitude, omega)
    up = _line([-np.log(lengths), lengths**0], np.log(imag), errors[1] / imag, corrections)
    rate, height = up.solution[0], np.exp(up.solution[1])
    if is_edge:
        return np.r_[0, rate, 0], np.r_[0, up.covariance[0, 0], 0], up.chi_squared, up.surprise

    shifts = REAL_AMPLITUDE * corrections * imag

    def across(rate: float) -> _Line:
        return _line([lengths**0, lengths**-rate], real, errors[0], shifts)

    best, step = across(rate), 1e-4
    moved = (across(rate + step).solution - best.solution) / step  # by the error of the rate
    variances = best.covariance.diagonal() + moved**2 * up.covariance[0, 0]
    critical, shift = best.solution
    turn = height**2 * (variances[1] + shift**2 * up.covariance[1, 1]) / (height**2 + shift**2) ** 2
    values = np.r_[critical, rate, np.degrees(np.arctan2(height, shift))]
    spreads = np.r_[variances[0], up.covariance[0, 0], turn * np.degrees(1) ** 2]
    return values, spreads, up.chi_squared + best.chi_squared, up.surprise + best.surprise


def _line(basis: list[Reals], values: Reals, errors: Reals, corrections: Reals) -> _Line:
    """Least squares, with an amplitude of 0 ± 1 for each of the `corrections`."""
    free, count = len(basis), len(basis) + len(corrections)
    matrix = np.vstack([np.array([*basis, *corrections]).T / errors[:, None], np.eye(count)[free:]])
    if not np.isfinite(matrix).all():
        return _Line(np.full(free, np.nan), np.full((free, free), np.nan), math.inf, math.inf)
    target = np.r_[values / errors, np.zeros(len(corrections))]
    inverse = np.linalg.pinv(matrix)
    solution = inverse @ target
    chi_squared = float(np.square(matrix @ solution - target).sum())
    volume = 2 * np.log(np.linalg.svd(matrix, compute_uv=False)).sum()
    covariance = (inverse @ inverse.T)[:free, :free]
    return _Line(solution[:free], covariance, chi_squared, chi_squared + volume)


def misfits(
    sizes: Reals, parts: Reals, errors: Reals, omega: float | None, is_edge: bool
) -> list[int]:
    """The sizes without which the others fit well, the likeliest first."""
    others = ~np.eye(len(sizes), dtype=bool)
    rest = [fit(sizes[kept], parts[:, kept], errors[:, kept], omega, is_edge) for kept in others]
    least = min(other.chi_squared for other in rest)
    likely = [k for k, other in enumerate(rest) if other.chi_squared < least + 4]
    return sorted((k for k in likely if not rest[k].is_poor), key=lambda k: rest[k].chi_squared)


def shift_exponent(rows: Sequence[Size], correction: Given) -> Estimate:
    """The p in Re K = Kc + b L^(-p), beside the same corrections as in `fit`.

    A free p can mimic a correction, so the data cannot say which of those are likely. The error
    therefore covers every p whose chi-squared is within 1 of the least, with any of them.
    """
    if len(rows) < 4:
        return UNKNOWN  # three sizes would leave no degree of freedom
    (real, imag), (errors, _) = _parts_and_errors([row.leading for row in rows])
    sizes = np.array([row.size for row in rows])
    is_allowed = np.zeros(len(SHIFT_EXPONENTS), bool)
    for prior in _priors(_omega(correction)):
        corrections = REAL_AMPLITUDE * _corrections(sizes, *prior) * imag
        with np.errstate(all="ignore"):
            chi_squared = _shift_misfits(sizes, real, errors, corrections)
        is_allowed |= chi_squared < chi_squared.min() + 1
    allowed = np.flatnonzero(is_allowed)
    if not len(allowed) or is_allowed[0] or is_allowed[-1]:
        return UNKNOWN
    low, high = SHIFT_EXPONENTS[[allowed[0] - 1, allowed[-1] + 1]].tolist()
    return Estimate((low + high) / 2, (high - low) / 2)


def _shift_misfits(sizes: Reals, real: Reals, errors: Reals, corrections: Reals) -> Reals:
    """Chi-squared of the best Kc and b, at each of the SHIFT_EXPONENTS."""
    # These are combinations of the sizes whose errors, corrections and all, are independent and 1.
    turn, scales, _ = np.linalg.svd(np.hstack([np.diag(errors), corrections.T]))
    combinations = turn.T / scales[:, None]
    constant = combinations.sum(axis=1)
    without_kc = combinations - np.outer(constant, constant @ combinations) / (constant @ constant)
    data = without_kc @ real
    laws = without_kc @ np.power.outer(sizes / sizes[0], -SHIFT_EXPONENTS)
    amplitudes = data @ laws / np.square(laws).sum(axis=0)
    return np.square(data[:, None] - amplitudes * laws).sum(axis=0)
