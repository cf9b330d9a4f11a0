"""The zeros of a torus nearest the real axis of K, and the proof that none is nearer.

Away from the critical point the four products are nearly equal but for their signs, so Z has no
zero there. Near it, the argument principle counts the zeros in a box. Where the products
cancel, or are not alike, the box must be far wider, and `PositiveSum` counts. Here s = exp(-k).
"""

import math
from functools import partial
from itertools import pairwise
from operator import mul

import numpy as np
from flint import acb, arb, arb_poly

from ..errors import CertificationError
from ..numeric.arrays import Points
from ..numeric.precision import working_precision
from ..roots.positive_sum import PositiveSum
from ..roots.winding import Segment, zeros_in_box
from .nearby import NearbyTerms, within
from .terms import Terms, tight_value

CORNERS = (1, 1), (-1, 1), (1, -1), (-1, -1)
HIGHEST = 0.7  # in k; the four products are not shown to be alike in so tall a strip


class LowestZeros:
    """`least_power` bounds the powers of s from below. Give it only if the terms add up to Z."""

    def __init__(self, terms: Terms, least_power: int | None = None) -> None:
        self.terms, self.least_power = terms, least_power
        self.cells = terms.rows * terms.columns
        with working_precision(128):
            determinant, roots = terms.dispersion()
            # Momenta count from the corner that goes critical, which negative couplings move.
            x, y = next((corner for corner in CORNERS if _critical(roots[corner])), CORNERS[0])
            # The determinant is root^2 + the sum of B (1 - cos(i phi + j theta)).
            self.root = roots[x, y]
            self.stiffness = {
                (i, j): -2 * x ** abs(i) * y ** abs(j) * c
                for (i, j), c in determinant.items()
                if (i, j) > (0, 0)
            }

    def guesses(self, count: int, fineness: int) -> list[complex]:
        """The k of the lowest zeros, by Newton's method from a grid above the critical point."""
        critical, unit, width = self._scales()
        self._sides(unit)  # if this fails, no guess would be of use
        found: list[complex] = []
        for low, high in pairwise([1, *(8 * 1.4**n for n in range(10))]):
            if high * unit > HIGHEST:
                break
            up = unit * np.arange(low, high, 0.7 / fineness)[:, None]
            across = np.linspace(-1, 1, 8 * fineness + 1) * (2.5 * width + up * up / critical)
            starts = (critical + across + 1j * up).ravel()
            # The growth that all four terms share would mislead Newton's method. It is the mean
            # of their slopes on either side of the zeros.
            ends = critical + 1j * unit * np.array([low, high])
            sides = [self._slopes(ends + sign * 2 * across.max())[1][-1] for sign in (1, -1)]
            bulk = np.polyfit(ends, np.mean(sides, axis=0), 1)
            # Zeros come in close groups, so each new one is a start for the next pass.
            while new := self._descend(starts, found, bulk, unit):
                found += new
                starts = np.add.outer(new, unit * np.array([0.3, -0.3j, -0.3, 0.3j])).ravel()
            if len(below := [k for k in found if k.imag < high * unit]) >= count:
                return sorted(below, key=lambda k: k.imag)[:count]
        raise CertificationError("too many first zeros are asked for")

    def _descend(self, k: Points, known: list[complex], bulk: Points, unit: float) -> list[complex]:
        """The new zeros that these points lead to. Those nearby that are known repel them."""
        new: list[complex] = []
        ceiling = k.imag.max() + unit
        # Doubles lose a digit of each term for every tenfold in the number of cells.
        noise = (1e-8 + 1e-14 * self.cells) * unit
        for _ in range(20):
            with np.errstate(all="ignore"):
                away = k[:, None] - np.array(known)
                values, slopes = self._slopes(k)
                slope = (values * slopes).sum(axis=0) / values.sum(axis=0) - np.polyval(bulk, k)
                step = 1 / (slope - np.where(abs(away) < 2 * unit, 1 / away, 0).sum(axis=1))
                k = k - step / np.maximum(1, 2 * abs(step) / unit)
            for point in k[abs(step) < noise].tolist():
                if point.imag > 0 and all(abs(point - other) > 30 * noise for other in known + new):
                    new.append(point)
            # Of points that have met, keep the one that is nearest its goal.
            k = k[np.argsort(abs(step))][np.sort(abs(step)) >= noise]
            k = k[(k.imag > 0) & (k.imag < ceiling)]
            k = k[np.unique(np.round(k * 8 / unit), return_index=True)[1]]
            if not len(k):
                break
        return new

    def _scales(self) -> tuple[float, float, float]:
        """The critical k, and the least and the greatest step in k from one mode to the next."""
        if not (s := _critical(self.root)):
            raise CertificationError("the lattice has no critical point")
        steps = []
        with working_precision(64):
            slope = abs(float(self.root.derivative()(s))) * s
            for axis, length in enumerate((self.terms.rows, self.terms.columns)):
                total = sum(float(b(s)) * key[axis] ** 2 for key, b in self.stiffness.items())
                steps.append(math.sqrt(abs(total) / 2) / slope / length)
        if not min(steps) > 0:
            raise CertificationError("the lattice falls into chains")
        return -math.log(s), min(steps), max(steps)

    def _slopes(self, k: Points) -> tuple[Points, Points]:
        """The terms, and the derivatives of their logarithms by k."""
        values, slopes = self.terms.in_doubles(s := np.exp(-k))
        return values, -s * slopes

    def count_below(self, height: float) -> int | None:
        """The zeros with Re k > 0 and 0 < Im k < height, or None for want of proof."""
        left, right = self._sides(height)
        if left is None or right is None:
            assert self.least_power is not None
            return PositiveSum(self._sum_at, self.least_power).count_below(left or 0, height)
        region = (-acb(arb(left).union(arb(right)), arb(0).union(arb(height)))).exp()
        return zeros_in_box(partial(_follow, within(self.terms, region)), left, right, height)

    def _sum_at(self, k: acb) -> tuple[acb, acb]:
        """The sum of the terms, and the derivative of its logarithm by k."""
        values, slopes = self.terms.at(s := (-k).exp())
        total = sum(values, acb(0))
        return total, -s * sum(map(mul, values, slopes)) / total

    def _sides(self, height: float) -> tuple[float | None, float | None]:
        """Beyond these Re k, the strip is proved to hold no zero."""
        left, right = (self._side(start, height) for start in (1.0, 0.0))
        if None in (left, right) and self.least_power is None:
            raise CertificationError("the four products cancel, or the torus is too small")
        return left, right

    def _side(self, start: float, height: float) -> float | None:
        """The side that is reached from this |s|."""
        critical = math.exp(-self._scales()[0])
        with working_precision(128):
            reached = self._clear_until(start, critical, height)
            if reached == start:
                return None
            side = -math.log(reached * (1 + math.copysign(1e-12, start - critical)))
            # The terms keep their signs all the way out, so see that these do not cancel.
            values = self.terms.at((-acb(side)).exp())[0]
            if not (side > 0 and abs(sum(values, acb(0))) > abs(values[0])):
                return None
            return side

    def _clear_until(self, start: float, goal: float, height: float) -> float:
        """The |s| nearest the goal up to which the four terms are shown to be alike."""
        here, stride = start, (goal - start) / 4
        while abs(stride) > 0.01 * abs(goal - here):
            there = here + stride
            moduli = arb(here).union(arb(there))
            angles = (arb(height) * k / 4 for k in range(5))
            boxes = (moduli * acb(0, -low.union(high)).exp() for low, high in pairwise(angles))
            if abs(stride) < abs(goal - here) and all(map(self._are_alike, boxes)):
                here, stride = there, 1.3 * stride
            else:
                stride /= 2
        return here

    def _are_alike(self, s: acb) -> bool:
        """Whether each term is ±exp(E) times the same number, with |E| < 1/8.

        E is a sum of Fourier coefficients of the determinant's logarithm, at multiples of the
        sides. They decay as exp(-kappa n) if that stays in the right half-plane when an angle
        moves by i kappa.
        """
        root = tight_value(self.root, s)
        stiffness = {key: tight_value(b, s) for key, b in self.stiffness.items()}
        decay, size = arb(math.log(self.cells) + 6.5), arb(0)
        for axis, length in enumerate((self.terms.rows, self.terms.columns)):
            floor = abs(root.real).lower().max(arb(0)) ** 2 - abs(root.imag).upper() ** 2
            ceiling = abs(root).upper() ** 2
            for key, b in stiffness.items():
                sinh, cosh = (decay / length * key[axis]).sinh_cosh()
                real, modulus = b.real.lower(), abs(b).upper()
                floor += real - (real * real + (modulus * sinh) ** 2).sqrt()
                ceiling += modulus * (1 + cosh)
            if not floor > 0:
                return False
            size = size.max((ceiling / floor).log() / 2 + arb.pi() / 2)
        # There are 8n multiples at the distance n, and each counts for half the cells.
        ratio = (-decay).exp()
        return bool(4 * self.cells * size * ratio / (1 - ratio) ** 2 < 0.125)


def _critical(root: arb_poly) -> float | None:
    """The greatest s under 1 at which it vanishes."""
    candidates = np.roots([float(c) for c in root.coeffs()[::-1]])
    return max((s.real for s in candidates if s.imag == 0 and 0 < s.real < 1), default=None)


def _follow(terms: Terms | NearbyTerms, start: complex, end: complex) -> Segment:
    middle, half = (acb(start) + acb(end)) / 2, (acb(end) - acb(start)) / 2
    values, slopes = terms.at(s := (-middle).exp())
    wide = (-acb(start).union(acb(end))).exp()
    total = sum(values, acb(0))
    weights = [abs(value / total) for value in values]
    slope = acb(sum(map(mul, weights, slopes)) / sum(weights)).mid()
    # In s the segment is a short arc, and each logarithm is the integral of its slope on it.
    length = abs(wide).upper() * abs(half)
    error = sum(
        weight * (abs(enclosed - slope).upper() * length).expm1()
        for weight, enclosed in zip(weights, terms.slopes_within(wide))
    )
    turns = [(slope * ((-acb(k)).exp() - s)).imag for k in (start, end)]
    return Segment.of(total, turns, arb(error))
