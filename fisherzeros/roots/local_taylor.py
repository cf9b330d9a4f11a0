"""Local models of a polynomial, with proved error bounds (after Moroz, 2021).

On a small disc a polynomial needs few Taylor terms, and few bits of each, to meet a tolerance. A
local model is made from a larger one by a Taylor shift, and by dropping what is under its
tolerance. What is dropped is bounded on that disc, so at a point inside every disc of the line the
bounds add up.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, arb_poly

from ..numeric.algebra import Ring
from ..numeric.balls import NEGLIGIBLE, Ball, box, magnitude, power_of_two
from ..numeric.precision import working_precision
from .evaluate import Evaluable, Evaluator, log2_abs

INNER = 0.97  # of a radius: within it, Cauchy's estimate bounds the error of the derivative
LEAF = 32
ERROR_BITS = 12  # by which the tolerance of a local model must undercut that of a value


class OutOfReach(Exception):
    """The point or the tolerance is beyond this local model."""


class Disc(NamedTuple):
    """centre + radius s, for |s| <= 1, in units of 2^exponent. The doubles are taken as exact."""

    centre: complex | float
    radius: float
    exponent: int
    tolerance: int  # log2 of a bound on what was dropped on this disc

    def balls(self) -> tuple[Ball, arb]:
        unit = power_of_two(self.exponent)
        centre = acb(self.centre) if isinstance(self.centre, complex) else arb(self.centre)
        with working_precision(64):
            return centre * unit, arb(self.radius) * unit


@dataclass(frozen=True)
class LocalTaylor(Evaluable):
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

    def term_bits(self) -> list[int]:
        pairs = zip(self.real, self.imag or self.real)
        return [max(a.bit_length(), b.bit_length()) for a, b in pairs]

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

    @cached_property
    def _errors(self) -> list[arb]:
        """Of the value and of the slope, from what was dropped on all the discs."""
        with working_precision(53):
            margins = [(1 - INNER) * 0.99 * radius for _, radius in self._frames]
            pairs = [(power_of_two(disc.tolerance), m) for disc, m in zip(self.discs, margins)]
            return [sum((error / m**order for error, m in pairs), arb(0)) for order in (0, 1)]

    @cached_property
    def _shortened(self) -> list[list[tuple[int, Ring]]]:
        """For each order: log2 of a bound on the terms left out, and the rest, shortest first."""
        count = len(self.real)
        sizes = self.term_bits()
        lengths = [n for n in (count * eighths // 8 for eighths in range(3, 8)) if n > 1]
        of_value = self.scale + 1 + count.bit_length()
        of_slope = of_value + count.bit_length() + magnitude(1 / self._frames[-1][1])
        found = []
        for order, (form, factor) in enumerate(zip(self._forms, (of_value, of_slope))):
            short = [(max(sizes[n:]) + factor, form.truncate(n - order)) for n in lengths]
            found.append([*short, (NEGLIGIBLE, form)])
        return found

    def at(self, x: Ball, tolerance: int, order: int = 0) -> Ring:
        """As `Evaluator.at`, for orders 0 and 1. Raises OutOfReach."""
        with working_precision(53):
            if not all(abs(x - centre) < INNER * radius for centre, radius in self._frames):
                raise OutOfReach
            if magnitude(error := self._errors[order]) >= tolerance:
                raise OutOfReach
            tail, form = next(pair for pair in self._shortened[order] if pair[0] < tolerance - 4)
            error += power_of_two(tail)
            centre, radius = self._frames[-1]
            spare = order * (math.log2(len(self.real)) - log2_abs(radius))
        bits = max(64, self.scale + self.height + int(spare) - tolerance + 2 * ERROR_BITS)
        for extra in (0, self._wrapping + 64) if isinstance(x, arb) else (self._wrapping,):
            with working_precision(bits + extra):
                value = form(x - centre)
            if magnitude(value.rad()) < tolerance:
                break
        else:
            raise OutOfReach
        if isinstance(x, arb):
            return arb(value.real, error)
        return box(value, error)


def model_size(terms: float, bits: float) -> float:
    """In proportion to the time of Horner's rule."""
    return terms * (bits + 1200)


def make_local_taylor(parent: Evaluator | LocalTaylor, disc: Disc) -> LocalTaylor:
    centre, radius = disc.balls()
    scale = disc.tolerance - parent.degree.bit_length() - 4
    with working_precision(256):
        if isinstance(parent, LocalTaylor):
            outer_centre, outer_radius = parent.discs[-1].balls()
            centre -= outer_centre
        reach = log2_abs(abs(centre.real) + abs(centre.imag) + radius)
    if isinstance(parent, LocalTaylor):
        heights = np.array(parent.term_bits()) + parent.scale
        reach -= log2_abs(outer_radius)
    else:
        heights = parent.hull_heights()
    needs = np.maximum(heights + reach * np.arange(len(heights)) - scale, 0).astype(int) + 64
    while True:
        with working_precision(bits := int(needs.max())):
            poly = parent.balls() if isinstance(parent, LocalTaylor) else parent.balls(bits)
            kind: Ring = acb_poly if isinstance(centre, acb) else arb_poly
            shifted = _shifted(kind(poly), kind([centre, radius]), needs)
            terms = (shifted * power_of_two(-scale)).coeffs()
        # Each of the terms is then off by less than 8 units, rounded or dropped.
        if (excess := max(magnitude(term.rad()) for term in terms)) <= 0:
            break
        needs += excess + 64
    while len(terms) > 2 and magnitude(terms[-1]) <= 2:
        terms.pop()
    real = [_integer(term.real) for term in terms]
    imag = [_integer(term.imag) for term in terms] if isinstance(centre, acb) else []
    discs = (*getattr(parent, "discs", ()), disc)
    height = max(c.bit_length() for c in real + imag)
    return LocalTaylor(real, imag, scale, discs, parent.degree, height)


def _shifted(poly: Ring, line: Ring, needs: np.ndarray) -> Ring:
    """poly(line) by halves, each with only the bits that its terms need.

    FLINT's own way keeps the most bits throughout, and can take several times the memory.
    """
    top = int(needs.max())
    power = cache(line.__pow__)

    def part(piece: Ring, needs: np.ndarray) -> Ring:
        with working_precision(needs.max()):
            if (half := len(needs) // 2) <= LEAF:
                return (piece * 1)(line)
            with working_precision(top):
                factor = power(half)
            high = part(piece.right_shift(half), needs[half:])
            with working_precision(needs[half:].max()):
                high *= factor * 1  # which rounds it
            return part(piece.truncate(half), needs[:half]) + high

    return part(poly, needs)


def _integer(part: arb) -> int:
    mantissa, exponent = part.mid().man_exp()
    if exponent >= 0:
        return int(mantissa << int(exponent))
    return int(mantissa >> min(-int(exponent), mantissa.bit_length() + 1))
