"""Guesses at the zeros of F(s) = sum of c_k exp(-k s) near the real axis, in doubles.

At a real s the terms are a distribution over k, and F(s + iy) is its Fourier transform. The second
derivative of log F is about minus its variance, except beside a zero, where it has a double pole.
"""

import math

import numpy as np

from ..numeric.arrays import Points, Reals

NEGLIGIBLE = 50  # in the logarithm, under the largest term
NOISE = 1e-12  # of F, beside its terms
SPACING = 0.4  # of the grid, times the deviation of k
MOST_COLUMNS = 20_000


class Weights:
    def __init__(self, logs: Reals) -> None:
        """From each ln c_k, of which the first is finite."""
        self.logs = logs
        self.powers = np.arange(len(logs))

    def band(self, s: float) -> tuple[int, int]:
        """The least and the greatest k that matter."""
        logs = self.logs - self.powers * s
        kept = np.flatnonzero(logs > logs.max() - NEGLIGIBLE)
        return int(kept[0]), int(kept[-1])

    def at(self, s: float) -> tuple[Reals, Reals, float]:
        """The weights that matter, their powers less the mean, and their deviation."""
        low, high = self.band(s)
        powers = self.powers[low : high + 1]
        logs = self.logs[powers] - powers * s
        weights = np.exp(logs - logs.max())
        weights /= weights.sum()
        offsets = powers - weights @ powers
        return weights, offsets, math.sqrt(weights @ offsets**2)

    def guesses(self, count: int) -> list[complex]:
        """Up to `count` of the lowest zeros with Re s > 0, in the order of Im s."""
        found: list[complex] = []
        for start in sorted(self._beside_zeros(), key=lambda s: s.imag):
            if len(found) >= count and start.imag > 1.2 * found[count - 1].imag:
                break
            s = self._settled(start)
            if s and s.real > 1e-9 and all(abs(s - known) > 1e-5 * s.imag for known in found):
                found = sorted([*found, s], key=lambda s: s.imag)
        return found[:count]

    def _beside_zeros(self) -> list[complex]:
        """Column by column, up to where F drowns in rounding, until the constant term prevails."""
        starts: list[complex] = []
        s = 0.0
        for _ in range(MOST_COLUMNS):
            weights, offsets, spread = self.at(s)
            if self.band(s)[0] == 0 and weights[0] > 0.5:
                break
            size = 2 ** math.ceil(math.log2(max(len(weights), 2 * math.pi * spread / SPACING, 16)))
            value, first, second = (np.fft.rfft(weights * offsets**j, size) for j in range(3))
            with np.errstate(all="ignore"):
                curvature = abs(second / value - (first / value) ** 2)
            is_peak = (curvature[1:-1] >= curvature[:-2]) & (curvature[1:-1] > curvature[2:])
            is_peak &= (curvature[1:-1] > 3 * spread**2) & (abs(value[1:-1]) > NOISE)
            starts += (s + 2j * math.pi / size * (np.flatnonzero(is_peak) + 1)).tolist()
            s = self._next_column(s, SPACING / max(spread, 1))
        return starts

    def _next_column(self, s: float, step: float) -> float:
        """At a transition of first order the mean jumps, with no warning from the deviation."""
        while step * (self._mean(s) - self._mean(s + step)) > 2 * SPACING**2:
            step /= 2
        return s + step

    def _mean(self, s: float) -> float:
        return self.band(s)[0] - float(self.at(s)[1][0])

    def _settled(self, s: complex) -> complex | None:
        """Steps to the pole that the second and third derivatives of log F show."""
        for _ in range(20):
            weights, offsets, spread = self.at(s.real)
            terms: Points = weights * np.exp(-1j * s.imag * offsets)
            with np.errstate(all="ignore"):
                first, second, third = (terms @ offsets**j / terms.sum() for j in (1, 2, 3))
                skew = third - 3 * first * second + 2 * first**3
                step = complex(2 * (second - first**2) / skew)
            if not abs(step) * spread < 2:
                return None
            s -= step
            if abs(step) * spread < 1e-4:
                return s if s.imag > 0 else None
        return None
