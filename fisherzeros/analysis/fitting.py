"""Weighted fits of finite-size scaling, for leading zeros with errors."""

import math
from typing import NamedTuple

import numpy as np

from ..source import Reals
from .extrapolation import Estimate

SHIFT_EXPONENTS = np.geomspace(0.05, 10, 600)
UNKNOWN = Estimate(math.nan, math.inf)


class Fit(NamedTuple):
    critical_coupling: Estimate
    nu: Estimate
    angle: Estimate
    shift_exponent: Estimate
    chi_squared: float
    degrees_of_freedom: int


def fit(sizes: Reals, parts: Reals, errors: Reals, correction: float | None) -> Fit:
    """Im K = a L^(-1/nu) and Re K = Kc + b L^(-1/nu), each times 1 + c L^(-correction) if given.

    `parts` and `errors` have a row for Re K and one for Im K. Errors are carried to first order.
    """
    lengths, powers = sizes / sizes[-1], [0, correction] if correction else [0]

    def solve(data: Reals) -> tuple[Reals, float]:
        basis = [-np.log(lengths), *(lengths**-p for p in powers)]
        (rate, height, *_), above = _least_squares(basis, np.log(data[1]), errors[1] / parts[1])
        basis = [lengths**0, *(lengths ** -(rate + p) for p in powers)]
        (critical, shift, *_), across = _least_squares(basis, data[0], errors[0])
        return np.array(
            [critical, 1 / rate, np.degrees(np.arctan2(np.exp(height), shift))]
        ), above + across

    with np.errstate(all="ignore"):
        best, chi_squared = solve(parts)
        steps = 1e-3 * np.eye(parts.size).reshape(-1, *parts.shape) * np.minimum(errors, parts[1])
        changes = [
            (solve(parts + step)[0] - best) * (errors * (step > 0)).sum() / step.sum()
            for step in steps
        ]
        spread = np.sqrt(np.square(changes).sum(axis=0))
        shift = _shift_exponent(lengths, parts[0], errors[0])
    estimates = [Estimate(*pair) for pair in zip(best.tolist(), spread.tolist())]
    return Fit(
        estimates[0],
        estimates[1],
        estimates[2],
        shift,
        chi_squared,
        2 * (len(sizes) - 1 - len(powers)),
    )


def _least_squares(basis: list[Reals], values: Reals, errors: Reals) -> tuple[Reals, float]:
    matrix = np.array(basis).T / errors[:, None]
    if not np.isfinite(matrix).all():
        return np.full(len(basis), np.nan), math.inf
    solution = np.linalg.lstsq(matrix, values / errors, rcond=None)[0]
    return solution, float(np.square(matrix @ solution - values / errors).sum())


def _shift_exponent(lengths: Reals, real: Reals, errors: Reals) -> Estimate:
    """The p in Re K = Kc + b L^(-p), with the range in which chi-squared rises by less than 1."""
    misfits = np.array(
        [_least_squares([lengths**0, lengths**-p], real, errors)[1] for p in SHIFT_EXPONENTS]
    )
    allowed, best = np.flatnonzero(misfits < misfits.min() + 1), SHIFT_EXPONENTS[misfits.argmin()]
    if not len(allowed) or allowed[0] == 0 or allowed[-1] == len(misfits) - 1:
        return UNKNOWN
    return Estimate(
        float(best), float(SHIFT_EXPONENTS[allowed[-1] + 1] - SHIFT_EXPONENTS[allowed[0] - 1]) / 2
    )
