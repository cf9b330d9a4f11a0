"""The polynomial of a torus, less its known factors, as a `Formula` for the root finder."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from flint import acb, arb

from ..numeric.algebra import horner
from ..numeric.arrays import Points, Reals
from ..numeric.balls import Ball, magnitude
from ..numeric.precision import working_precision
from .terms import Terms, square_root

Factors = tuple[tuple[tuple[int, ...], int], ...]  # (coefficients, power)
_At = TypeVar("_At", acb, Points)  # one ball, or many doubles
NOISE_PER_CELL = 2e-16  # of a term in doubles


@dataclass(frozen=True)
class TorusFormula:
    """The sum of the terms over s^lowest and the `known` factors, in t = s^step.

    If `is_folded`, that is a palindrome, and the variable is t + 1/t.
    """

    terms: Terms
    degree: int
    step: int = 1
    lowest: int = 0
    known: Factors = ()
    is_folded: bool = False

    @property
    def seconds(self) -> float:
        return 4e-5 * self.terms.columns

    def newton(self, x: Ball, tolerance: int, lost: int, _bits: int) -> tuple[Ball, int]:
        """The hint is the number of bits `lost` to cancellation."""
        bits = max(magnitude(x) - tolerance, 32) + 2 * self.degree.bit_length() + 16
        for attempt in range(6):
            extra = lost + 32 * (4**attempt - 1)
            with working_precision(bits + extra):
                t, s = self._lifted(acb(x), square_root)
                step = self._step(t, s, *self.terms.at(s))
            if step.is_finite():
                excess = magnitude(step.rad()) - tolerance
                lost = max(extra + excess + 8, 0)
                if excess <= 0:
                    break
        return (step.real if isinstance(x, arb) else step), lost

    def log_slopes(self, points: Points) -> tuple[Points, Reals]:
        t, s = self._lifted(points, np.sqrt)
        values, slopes = self.terms.in_doubles(s)
        # Where the lattice is frustrated, or nearly a set of chains, the terms cancel widely.
        differences = (values * (slopes - slopes[-1])).sum(axis=0) * s / self.terms.columns
        size = abs(values.sum(axis=0)) + abs(differences)
        noise = NOISE_PER_CELL * self.terms.rows * self.terms.columns / size
        inverse = self._step(t, s, values, slopes)
        return np.where(inverse == 0, np.inf, 1 / inverse), noise

    def _lifted(self, x: _At, root: Callable[[_At], _At]) -> tuple[_At, _At]:
        t = 2 / (x + x * root(1 - 4 / (x * x))) if self.is_folded else x
        return t, root(t) if self.step == 2 else t

    def _step(self, t: _At, s: _At, values: Iterable[_At], slopes: Iterable[_At]) -> _At:
        """p/p', for balls or arrays."""
        total = sum(values)
        weighted = sum(v * slope for v, slope in zip(values, slopes))
        removed: _At | float = self.lowest / self.step + (self.degree if self.is_folded else 0)
        for terms, power in self.known:
            by_log = horner([k * c for k, c in enumerate(terms)], t)
            removed = removed + power * by_log / horner(terms, t)
        stretch = t - 1 / t if self.is_folded else t
        return total * stretch / (weighted * s / self.step - total * removed)
