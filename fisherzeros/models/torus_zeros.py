"""The zeros of the isotropic square torus from its four products, with no polynomial at all.

With z = sinh 2K and w = z + 1/z, each product is (2z)^(spins/2) times the square root of a
polynomial in w whose roots are real: the sums cos theta + cos phi. That gives two things.

- Where |w| is well over 2, the four are nearly equal but for a sign, so Z has no zero there.
- With l the logarithm of one of them, |l''| is at most -Im l'/Im w. So one evaluation proves how
  far the argument principle may step.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from flint import acb, arb, ctx, fmpq

from ..algebra import Ring, product
from ..balls import Ball, Roots, are_disjoint, box, magnitude
from ..errors import CertificationError
from ..ordering import first_roots
from ..precision import working_precision
from ..progress import report
from ..roots.formula import approximate, certify
from ..roots.isolate import Approximation
from ..roots.reduce import Involution
from ..roots.refine import enclose
from ..variables import Points

CRITICAL = math.asinh(1) / 2
MOST_STEPS = 20_000


class Kaufman:
    """The `Formula` of the counts in t = exp(-4K), or if `is_folded` in t + 1/t."""

    def __init__(self, rows: int, columns: int, is_folded: bool = False) -> None:
        self.rows, self.columns = max(rows, columns), min(rows, columns)  # the fewer modes
        self.spins, self.is_folded, self.seconds = rows * columns, is_folded, 3e-5 * self.columns
        self.degree = self.spins - (rows * (columns % 2) + columns * (rows % 2)) // 2 >> is_folded

    def sectors(self, u: acb) -> tuple[acb, list[Ring], list[Ring]]:
        """w, the four terms of 2Z, and the derivative by w of each l."""
        m, z = self.rows, (u - 1 / u) / 2
        w, values, slopes = z + 1 / z, [], []
        for parity in (1, 0):
            rows = []
            for cosine in _cosines(self.columns, parity, ctx.prec):
                # T_m(a) and T_m'(a)/m, through a + sqrt(a^2 - 1), away from the cut of the root.
                root = _root((a := w - cosine) * a - 1)
                inverse = 1 / (
                    power := (
                        a + root
                        if (a.real * root.real + a.imag * root.imag).mid() > 0
                        else 1 / (a - root)
                    )
                    ** m
                )
                rows.append((power + inverse, (power - inverse) / root))
            lone = [(0, u - 1, 1 + 1 / u)] * (parity == 0) + [(-1, u + 1, 1 - 1 / u)] * (
                parity == self.columns % 2
            )
            paired = rows[parity == 0 : len(rows) - (parity == self.columns % 2)]
            for sign in (2, -2):
                value = product([t + sign for t, _ in paired]) * (2 * z) ** (m * len(paired))
                values.append(value * product([a**m + b**m * sign / 2 for _, a, b in lone]))
                whole = (
                    sum(s / (t + sign) for t, s in paired)
                    + sum(rows[k][1] / (rows[k][0] + sign) for k, _, _ in lone) / 2
                )
                slopes.append(whole * m)
        return w, values, slopes

    def newton(self, x: Ball, tolerance: int, _slope: int = 0, _bits: int = 0) -> tuple[Ring, int]:
        bits = max(magnitude(x) - tolerance, 32)
        for extra in (0, 64, 256, 1024, 4096):
            with working_precision(bits + extra + 2 * self.spins.bit_length() + 16):
                t = acb(x)
                t = (t + acb(0, 1) * _root(4 - t * t)) / 2 if self.is_folded else t
                u = 1 / _root(t)
                _, values, slopes = self.sectors(u)

                step = self._step(u, sum(v * s for v, s in zip(values, slopes)), sum(values))
                if step.is_finite() and magnitude(step.rad()) <= tolerance:
                    break
        return (step.real if isinstance(x, arb) else step), 0

    def _step(self, u: Ring, weighted: Ring, total: Ring) -> Ring:
        """p/p', for balls or arrays, from the sum of the terms and that of their terms times l'."""
        z, c = (u - 1 / u) / 2, (u + 1 / u) / 2
        by_k = weighted * 2 * c * (1 - 1 / (z * z)) + total * self.spins * c / z
        if self.is_folded:
            return total * 16 * z * c / by_k
        return total * -4 / (u * u) / (by_k - 2 * self.spins * total)

    def log_slopes(self, points: Points) -> Points:
        t = (points + np.sqrt(points * points - 4)) / 2 if self.is_folded else points
        return np.concatenate(
            [1 / self._steps(t[k : k + 256] ** -0.5) for k in range(0, len(t), 256)]
        )

    def _steps(self, u: Points) -> Points:
        m, z, logs, slopes = self.rows, (u - 1 / u) / 2, [], []
        for parity in (1, 0):
            ks = np.arange(parity, self.columns + 1, 2)
            is_paired = ks % self.columns > 0
            gamma = np.arccosh((z + 1 / z)[:, None] - np.cos(np.pi * ks / self.columns))
            decay, sinh = np.exp(-m * gamma), np.sinh(gamma)
            common = m * (gamma[:, is_paired].sum(axis=1) + is_paired.sum() * np.log(2 * z))
            for sign in (1, -1):
                log = common + 2 * np.log(1 + sign * decay[:, is_paired]).sum(axis=1)
                for k in ks[~is_paired]:
                    a, b = (
                        m * np.log(x) for x in ((u + 1, 1 - 1 / u) if k else (u - 1, 1 + 1 / u))
                    )
                    top = np.maximum(a.real, b.real)
                    log += top + np.log(np.exp(a - top) + sign * np.exp(b - top))
                logs.append(log)
                slopes.append(
                    m
                    * ((1 - sign * decay) / (1 + sign * decay) / sinh)
                    @ np.where(is_paired, 1, 0.5)
                )
        terms = np.exp(logs - np.real(logs).max(axis=0))
        return np.asarray(self._step(u, (terms * slopes).sum(axis=0), terms.sum(axis=0)))


@lru_cache(maxsize=16)
def _cosines(columns: int, parity: int, _bits: int) -> list[arb]:
    return [arb.cos_pi_fmpq(fmpq(k, columns)) for k in range(parity, columns + 1, 2)]


def _root(x: acb) -> acb:
    return x.sqrt() if x.real.mid() > 0 else (-x).sqrt() * acb(0, 1)


class TorusFinder:
    """The `Finder` of a torus. CertificationError means that the polynomial must serve instead."""

    def __init__(self, rows: int, columns: int) -> None:
        self.in_t = Kaufman(rows, columns)
        self.whole = Kaufman(rows, columns, is_folded=rows % 2 == columns % 2 == 0)

    def roots(self, bits: int) -> Roots:
        found = certify(self.whole, self._approximations, bits)
        with working_precision(bits + 8):
            lift = Involution(0, 1).preimages if self.whole.is_folded else lambda t: [t]
            return [(t, 1) for y in found for t in lift(y)]

    @cached_property
    def _approximations(self) -> list[Approximation]:
        """The zeros scatter about the circle |z| = 1, as densely as the modes fall on it."""
        rows, columns, chance = self.in_t.rows, self.in_t.columns, np.random.default_rng(0)
        sums = np.cos(np.pi * (np.arange(rows) + 0.5) / rows)[:, None] + np.cos(
            np.pi * (np.arange(columns) + 0.5) / columns
        )
        angles = np.arccos(np.sort(sums.ravel())[::2] / 2)
        z = np.exp(
            1j * angles
            + (chance.normal(size=len(angles)) + 1j * chance.normal(size=len(angles))) / columns
        )
        y = 4 * z * z + 2
        t = (y + np.sqrt(y * y - 4)) / 2
        return approximate(
            self.whole,
            y if self.whole.is_folded else chance.permutation(np.r_[t, 1 / t])[: self.whole.degree],
        )

    def first(self, count: int, bits: int) -> Roots:
        ks = self._lowest(count + 1)
        roots = [enclose(self.in_t, acb(complex(np.exp(-4 * k))), bits) for k in ks[:count]]
        with working_precision(96 + 2 * self.in_t.spins.bit_length()):
            height = (ks[-2].imag + ks[-1].imag) / 2
            are_inside = all(0 < -t.arg() < 4 * height and abs(t) < 1 for t in roots)
            if not (are_inside and are_disjoint(roots) and self._count_below(height) == count):
                raise CertificationError("the first zeros could not be proved to be so")
        with working_precision(bits):
            return first_roots([(t, 1) for t in roots], count)

    def _lowest(self, count: int) -> list[complex]:
        """Guesses, by Newton's method from a grid above the critical point."""
        unit = 1 / self.in_t.rows
        for height in (3, 6, 12, 24, 48):
            across, up = np.meshgrid(
                np.linspace(-1, 1, 7) / self.in_t.columns, np.arange(0.3, height, 0.25) * unit
            )
            k = (CRITICAL - up * up * 2**0.5 + across + 1j * up).ravel()
            with np.errstate(all="ignore"):
                for _ in range(14):
                    t = np.exp(-4 * k)
                    step = 1 / (self.in_t.log_slopes(t) * -4 * t - self._bulk(k))
                    k = k - step / np.maximum(1, abs(step) / (0.3 * unit))
            found = k[(abs(step) < 1e-6 * unit) & (k.imag > 0) & (k.imag < height * unit)]
            distinct: list[complex] = []
            for point in sorted(found.tolist(), key=lambda k: k.imag):
                if all(abs(point - other) > 1e-4 * unit for other in distinct):
                    distinct.append(point)
            if len(distinct) > count:
                return distinct[:count]
        raise CertificationError("too many first zeros are asked for")

    def _bulk(self, k: Points) -> Points:
        """The derivative by K of the smooth part of ln p, which would mislead Newton's method."""
        rows, columns, z = self.in_t.rows, self.in_t.columns, np.sinh(2 * k)
        # A mass of the size of the zeros' spacing rounds off the singularity.
        shifted = 2 + abs(z + 1 / z - 2) + (4 / columns) ** 2
        slopes = 1 / np.sqrt(
            (shifted[:, None] - np.cos(np.pi * (np.arange(columns) + 0.5) / columns)) ** 2 - 1
        )
        by_w = rows * slopes.sum(axis=1) / 2
        return np.asarray(
            2 * np.cosh(2 * k) * (by_w * (1 - z**-2) + rows * columns / (2 * z))
            - 2 * rows * columns
        )

    def _count_below(self, height: float) -> int | None:
        """The zeros with Re K > 0 and 0 < Im K < height, by the phase of Z around a box."""
        left, right = self._sides(height)
        corners = [
            complex(left, 0),
            complex(left, height),
            complex(right, height),
            complex(right, 0),
        ]
        here, phase, stride = corners.pop(0), arb(0), 1 / self.in_t.rows
        local = _Local(self.in_t, here)
        phase += local.value.arg()
        for _ in range(MOST_STEPS):
            report("proving that they lead", 3 - len(corners), 3)
            stride *= 1.5
            while not local.is_safe(stride * 1.01):
                if (stride := 0.8 * stride) < 1e-9 * height:
                    return None
            way = corners[0] - here
            there = corners.pop(0) if abs(way) <= stride else here + stride * (way / abs(way))
            following = _Local(self.in_t, there)
            if not abs(following.k - local.k) < stride * 1.01:
                return None
            turn = (local.slope * (following.w - local.w)).imag
            phase += (following.value / local.value * acb(0, -turn).exp()).arg() + turn
            here, local = there, following
            if not corners:
                count = ((local.value.arg() - phase) / (2 * arb.pi())).unique_fmpz()
                return None if count is None else int(count)
        return None

    def _sides(self, height: float) -> tuple[float, float]:
        """Beyond these Re K, the strip has no zero.

        The ratios of the four products are exponentials of the Fourier coefficients of
        ln(1 - (cos theta + cos phi)/w), at multiples of the sides. If |w| >= 1 + cosh(1.2 kappa),
        moving either angle by i kappa shows those to be under `size` exp(-kappa n).
        """
        side, spins = self.in_t.columns, self.in_t.spins
        kappa = arb((math.log(spins) + 8) / side)
        least = 1 + (1.2 * kappa).cosh()
        size, decay = -(1 - (1 + kappa.cosh()) / least).log(), (-kappa * side).exp()
        # There are 8n multiples at the distance n, and each counts at most spins times its size.
        are_alike = spins * size * 8 * decay / (1 - decay) ** 2 < 0.25
        # With q = |z|, |w| q = q^2 + cos(4 Im K).
        spread = (least * least - 4 * (4 * arb(height)).cos()).sqrt()
        low = (((least - spread) / 2) ** 2 - (2 * arb(height)).sin() ** 2).sqrt().asinh() / 2
        if not (are_alike and low > 0 and height < 0.2):
            raise CertificationError("the torus is too small for its zeros to be counted this way")
        return float(low) * (1 - 1e-12), float(((least + spread) / 2).asinh() / 2) * (1 + 1e-12)


class _Local:
    """Z over (2z)^(spins/2) near one K, as four exponentials with bounds on their curvature."""

    def __init__(self, formula: Kaufman, k: complex) -> None:
        # On the real axis the bound would be 0/0, so stand a hair above it.
        self.k = acb(k.real, k.imag or 2.0**-40 / formula.rows)
        self.w, values, slopes = formula.sectors((2 * self.k).exp())
        self.value = sum(values) * (-(2 * (2 * self.k).sinh()).log() * formula.spins / 2).exp()
        self.slope, self.total = slopes[0], sum(values, acb(0))
        self.terms = [
            (v, s - self.slope, abs(s.imag / self.w.imag).upper()) for v, s in zip(values, slopes)
        ]

    def is_safe(self, stride: float) -> bool:
        """Whether Z exp(-slope (w - w0)) stays nearer to its value here than 0 is."""
        sinh, cosh = (2 * box(self.k, arb(stride))).sinh_cosh()
        r = abs(2 * cosh * (1 - 1 / (sinh * sinh))).upper() * stride
        drift = arb(0)
        for value, slope, curvature in self.terms:
            # No root of this term's polynomial is nearer than 1/sqrt(2 curvature).
            if not (near := r * (2 * curvature).sqrt()) < 0.9:
                return False
            drift += abs(value) * (abs(slope) * r + curvature * r * r / (2 * (1 - near))).expm1()
        return bool(drift < abs(self.total))
