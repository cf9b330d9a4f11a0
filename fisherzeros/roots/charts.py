"""Local models of a polynomial, with proved error bounds.

On a small disc a polynomial needs few Taylor terms, and few bits of each, to meet a tolerance. A
chart is made from a larger one by a Taylor shift, and by dropping what is under its tolerance. What
is dropped is bounded on that disc, so at a point inside every disc of the line the bounds add up.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, arb_poly

from ..algebra import Ring, compose
from ..balls import Ball, box, magnitude, power_of_two
from ..precision import working_precision
from .evaluate import Evaluator, Values, log2_abs

INNER = 0.97  # of a radius: within it, Cauchy's estimate bounds the error of the derivative
ERROR_BITS = 12  # by which the tolerance of a chart must undercut that of a value


class OffChart(Exception):
    """The point or the tolerance is beyond this chart."""


class Disc(NamedTuple):
    """centre + radius s, for |s| <= 1, in units of 2^exponent. The doubles are taken as exact."""

    centre: complex | float
    radius: float
    exponent: int
    tolerance: int  # log2 of a bound on what was dropped on this disc

    def balls(self) -> tuple[Ball, arb]:
        unit, kind = power_of_two(self.exponent), acb if isinstance(self.centre, complex) else arb
        with working_precision(64):
            return kind(self.centre) * unit, arb(self.radius) * unit  # type: ignore[arg-type]


@dataclass(frozen=True)
class Chart(Values):
    """p is 2^scale (real + i imag)(s) on the last of its `discs`, but for their tolerances."""

    real: list[int]
    imag: list[int]
    scale: int
    discs: tuple[Disc, ...]
    degree: int  # of p itself
    height: int

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    @property
    def size(self) -> float:
        return model_size(len(self.real), self.height)

    def balls(self) -> Ring:
        """The polynomial in x - centre, which is as short as x, and not in s, which is not."""
        if self.imag:
            whole: Ring = acb_poly([acb(arb(a), arb(b)) for a, b in zip(self.real, self.imag)])
        else:
            whole = arb_poly([arb(c) for c in self.real])
        return whole(type(whole)([0, 1 / self._frames[-1][1]])) * power_of_two(self.scale)

    @cached_property
    def _forms(self) -> list[Ring]:
        with working_precision(self.height + self._wrapping + 64):
            poly = self.balls()
            return [poly, poly.derivative()]

    @property
    def _wrapping(self) -> int:
        """Bits lost by Horner's rule in complex boxes, which grow by up to sqrt 2 at each step."""
        return len(self.real) // 2

    @cached_property
    def _frames(self) -> list[tuple[Ball, arb]]:
        return [disc.balls() for disc in self.discs]

    def at(self, x: Ball, tolerance: int, order: int = 0) -> Ring:
        """As `Evaluator.at`, for orders 0 and 1. Raises OffChart."""
        with working_precision(53):
            if not all(abs(x - centre) < INNER * radius for centre, radius in self._frames):
                raise OffChart
            error = sum(
                (
                    power_of_two(disc.tolerance) / ((1 - INNER) * 0.99 * radius) ** order
                    for disc, (_, radius) in zip(self.discs, self._frames)
                ),
                arb(0),
            )
            centre, radius = self._frames[-1]
            spare = order * (math.log2(len(self.real)) - log2_abs(radius))
        if magnitude(error) >= tolerance:
            raise OffChart
        bits = max(64, self.scale + self.height + int(spare) - tolerance + 2 * ERROR_BITS)
        for extra in (0, self._wrapping + 64) if isinstance(x, arb) else (self._wrapping,):
            with working_precision(bits + extra):
                value = self._forms[order](x - centre)
            if magnitude(value.rad()) < tolerance:
                break
        else:
            raise OffChart
        if isinstance(x, arb):
            return arb(value.real, error)
        return box(value, error)


def model_size(terms: float, bits: float) -> float:
    """In proportion to the time of Horner's rule."""
    return terms * (bits + 1200)


def make_chart(parent: Evaluator | Chart, disc: Disc) -> Chart:
    centre, radius = disc.balls()
    scale = disc.tolerance - parent.degree.bit_length() - 4
    with working_precision(256):
        if isinstance(parent, Chart):
            outer_centre, outer_radius = parent.discs[-1].balls()
            centre -= outer_centre
        reach = log2_abs(abs(centre.real) + abs(centre.imag) + radius)
    if isinstance(parent, Chart):
        pairs = zip(parent.real, parent.imag or parent.real)
        heights = np.array([max(a.bit_length(), b.bit_length()) for a, b in pairs])
        heights = heights + (reach - log2_abs(outer_radius)) * np.arange(len(heights))
        largest = int(heights.max()) + parent.scale
    else:
        largest = int(parent.largest_term(reach))
    bits = max(largest - scale, 0) + 64
    while True:
        with working_precision(bits):
            poly = parent.balls() if isinstance(parent, Chart) else parent.form(arb_poly, 0, bits)
            kind: Ring = acb_poly if isinstance(centre, acb) else arb_poly
            terms = (compose(kind(poly), kind([centre, radius])) * power_of_two(-scale)).coeffs()
        # Each of the terms is then off by less than 8 units, rounded or dropped.
        if (excess := max(magnitude(term.rad()) for term in terms)) <= 0:
            break
        bits += excess + 64
    while len(terms) > 2 and magnitude(terms[-1]) <= 2:
        terms.pop()
    real = [_integer(term.real) for term in terms]
    imag = [_integer(term.imag) for term in terms] if isinstance(centre, acb) else []
    discs = (*getattr(parent, "discs", ()), disc)
    return Chart(real, imag, scale, discs, parent.degree, max(c.bit_length() for c in real + imag))


def _integer(part: arb) -> int:
    mantissa, exponent = part.mid().man_exp()
    return int(
        mantissa << int(exponent)
        if exponent >= 0
        else mantissa >> min(-int(exponent), mantissa.bit_length() + 1)
    )
