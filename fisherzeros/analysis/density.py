"""The density of zeros: counted on a finite lattice, and exact in the limit."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from flint import acb, arb, ctx, fmpq
from numpy.typing import ArrayLike, NDArray

from ..balls import power_of_two
from ..errors import InputError
from ..execution import Runner
from ..limits import check, listing_cost
from ..models import arrays
from ..models.base import Model
from ..models.brascamp_kunz import BrascampKunz
from ..models.cosines import vanishes
from ..models.couplings import Vertical
from ..models.imaginary_field import ImaginaryField
from ..polynomial import Levels
from ..precision import bits_for, exact, to_ball, whole_number, working_precision
from ..progress import report
from ..quadrature import integral
from ..solve import solve
from ..table import InexactTable
from ..zeros import Zeros

__all__ = ["Histogram", "anisotropic", "cumulative_limit", "histogram", "limit", "on_circles"]


def limit(angle: Any, digits: int = 30) -> arb:
    """|sin a| K(k = sin a)/pi^2 at z = exp(i a): Lu and Wu's density, of total 1 on the circle."""
    with working_precision(2 * bits_for(digits)):
        sine, cosine = _angle(angle).sin_cos()
        return _density(sine, cosine)


def cumulative_limit(angle: Any, digits: int = 30) -> arb:
    """The integral of `limit` from 0 to `angle`."""
    with working_precision(bits_for(digits) + 32):
        return _cumulative(_angle(angle) / arb.pi())


def on_circles(angle: Any, digits: int = 30, centre: int = 1) -> arb:
    """The limit per unit angle at u = centre + sqrt(2) exp(i angle). Each circle holds 1/2."""
    if centre not in (1, -1):
        raise InputError(f"Fisher's circles have their centres at 1 and -1, not at {centre}")
    with working_precision(2 * bits_for(digits)):
        u = centre + arb(2).sqrt() * acb(0, _angle(angle)).exp()
        z = (u - 1 / u) / 2
        stretch = abs(1 - 1 / (u.real**2 + u.imag**2))  # |d arg z / d angle|
        return _density(z.imag, z.real) * stretch / 2


def anisotropic(points: ArrayLike, k2: Any, variable: str = "u") -> NDArray[np.float64]:
    """The limit density per unit area at fixed K2, of total 1, at complex points, in doubles.

    It is the image of the uniform density of the modes under Eq. 73, in u, z, x, v or K.
    """
    vertical = Vertical.of(k2=k2)
    if vertical.is_zero:
        raise InputError("at K2 = 0 the zeros lie on a line, so they have no density per area")
    with working_precision(64):
        sinh, cosh = map(float, (2 * vertical.value()).sinh_cosh())
    w = np.asarray(points, complex)
    with np.errstate(all="ignore"):
        # One u over each point, and the number of such u times |du/dw|^2.
        if variable == "z":
            u = w + np.sqrt(w * w + 1)
            jacobian = 2 * np.abs(2 / (1 + u**-2)) ** 2
        elif variable in ("x", "t"):
            u, jacobian = w**-0.5, np.abs(w) ** -3 / 2
        elif variable == "v":
            u, jacobian = (1 + w) / (1 - w), 4 / np.abs(1 - w) ** 4
        elif variable == "K":
            u, jacobian = np.exp(2 * w), 4 * np.exp(4 * w.real)
        elif variable == "u":
            u, jacobian = w, np.ones(w.shape)
        else:
            raise InputError(f"unknown variable {variable!r}; choose from u, z, x, v, K")
        rho, psi = np.log(np.abs(u)), np.angle(u)
        cos_theta, cos_phi = cosh * np.tanh(rho), cosh * np.cos(psi) / (sinh * np.cosh(rho))
        sines = np.sqrt((1 - cos_theta**2) * (1 - cos_phi**2))
        per_log_area = (
            cosh**2 * np.abs(np.sin(psi) / sinh) / (2 * np.pi**2 * np.cosh(rho) ** 3 * sines)
        )
        inside = (np.abs(cos_theta) < 1) & (np.abs(cos_phi) < 1)
        return np.where(inside, per_log_area * jacobian / np.abs(u) ** 2, 0.0)


@dataclass(frozen=True)
class Histogram:
    """Zeros by angle in z, with multiplicity, in equal bins of [0, 2 pi) closed on the left.

    `limits` has the share of the infinite lattice's zeros in each bin, as balls, or None for a
    model other than the isotropic square lattice. A table of no known model is compared with it.
    """

    description: str
    counts: tuple[int, ...]
    limits: tuple[arb, ...] | None
    notes: tuple[str, ...] = ()  # what had to be assumed

    @property
    def angle(self) -> NDArray[np.float64]:
        """The bin centres."""
        return (np.arange(len(self.counts)) + 0.5) * self._width

    @property
    def density(self) -> NDArray[np.float64]:
        return np.array(self.counts) / (sum(self.counts) * self._width)

    @property
    def cumulative(self) -> NDArray[np.int64]:
        """The number of zeros below each bin's upper edge."""
        return np.cumsum(self.counts)

    @property
    def limit(self) -> NDArray[np.float64] | None:
        """The mean of the limit density in each bin."""
        return self.limits and np.array([float(share) for share in self.limits]) / self._width  # type: ignore[return-value]

    @property
    def _width(self) -> float:
        return 2 * np.pi / len(self.counts)


def histogram(source: Model | Levels | Zeros, bins: int = 64, digits: int = 30) -> Histogram:
    """Count the zeros of a model, a polynomial or a set of zeros. Zeros at z = 0 have no angle."""
    return histogram_with(source, bins, digits, Runner())


def histogram_with(
    source: Model | Levels | Zeros, bins: int, digits: int, runner: Runner
) -> Histogram:
    bins, bits = whole_number(bins, "bins"), bits_for(digits)
    check(listing_cost(bins, bits, 30 * bits), f"{bins} bins to {digits} digits")
    if isinstance(source, InexactTable) or (isinstance(source, Zeros) and source.is_partial):
        raise InputError(
            "a density needs every zero, which an inexact table or a lone leading zero cannot give"
        )
    fine, notes = max(digits, 30), []
    if isinstance(source, BrascampKunz) and source._vertical.is_isotropic:
        counts = _closed_form_counts(source, bins)
    else:
        if isinstance(source, Model):
            zeros = source._zeros(fine, "z", "auto", runner)
        else:
            zeros = (
                source.to("z") if isinstance(source, Zeros) else solve(source, fine, "z", runner)
            )
        counts, doubtful = _ball_counts(zeros, bins)
        if doubtful:
            notes.append(
                f"{doubtful} zeros agree with an edge of a bin to {zeros.digits} digits, and are "
                "counted as on it; more --digits test that further"
            )
    if not any(counts):
        raise InputError("there is no zero with an angle in z to count")
    limits = None
    if has_circle_limit(source):
        with working_precision(bits + 32 + 2 * bins.bit_length()):
            quarter = cache(lambda turn: _quarter(to_ball(turn)))
            edges = []
            for k in range(bins + 1):
                report("limit density", k, bins)
                whole, rest = divmod(Fraction(2 * k, bins) + Fraction(1, 2), 1)
                rest -= Fraction(1, 2)
                edges.append(arb(whole) / 2 + quarter(abs(rest)) * (1 if rest > 0 else -1))
            limits = tuple(b - a for a, b in itertools.pairwise(edges))
        if not isinstance(source, Model) and source.model is None:
            notes.append(
                "the source does not name its lattice; the limit is the isotropic square's"
            )
    return Histogram(source.description, tuple(counts), limits, tuple(notes))


def has_circle_limit(source: object) -> bool:
    source = getattr(source, "model", None) or source
    if not isinstance(source, Model):
        return True
    vertical = getattr(source, "_vertical", None)
    is_square = getattr(source, "kind", "square") == "square" and not isinstance(
        source, ImaginaryField
    )
    return is_square and vertical is not None and vertical.is_isotropic


def _closed_form_counts(model: BrascampKunz, bins: int) -> list[int]:
    """Doubles place the zeros that are far from every edge; the rest are decided exactly."""
    modes = model._modes
    positions = np.angle(arrays.isotropic_z(model.rows, model.columns)) * bins / (2 * np.pi)
    upper, on_edge = np.floor(positions).astype(np.int64), np.zeros(positions.shape, bool)
    for i, j in np.argwhere(np.abs(positions - np.rint(positions)) < 1e-9 * bins):
        theta, phi, edge = modes.thetas[i], modes.phis[j], round(positions[i, j])
        terms = [(1, theta * bins), (1, phi * bins), (-2, edge * modes.order)]
        on_edge[i, j] = vanishes(terms, modes.order * bins)
        is_above, bits = bool(on_edge[i, j]), 64
        while not on_edge[i, j]:
            with working_precision(bits := 2 * bits):
                excess = (
                    modes.cos(theta) + modes.cos(phi) - 2 * arb.cos_pi_fmpq(fmpq(2 * edge, bins))
                )
            if not excess.contains(0):
                is_above = (excess < 0) == (2 * edge <= bins)
                break
        upper[i, j] = edge if is_above else edge - 1
    lower = bins - 1 - upper + on_edge
    return [int(c) for c in np.bincount(np.r_[upper.ravel(), lower.ravel()] % bins, minlength=bins)]


def _ball_counts(zeros: Zeros, bins: int) -> tuple[list[int], int]:
    """The counts, and how many zeros are counted as on an edge that their balls only meet."""
    counts, doubtful = [0] * bins, 0
    with working_precision(zeros.bits):
        for zero in zeros:
            if not zero.ball.contains(0):
                turned = zero.ball.real.mid() < 0
                turns = ((-zero.ball if turned else zero.ball).arg() / arb.pi() + turned) / 2
                counts[int((turns * bins).upper().floor().fmpz()) % bins] += zero.multiplicity
                on_an_axis = zero.ball.real.is_zero() or zero.ball.imag.is_zero()
                doubtful += zero.multiplicity * ((turns * bins).contains_integer() > on_an_axis)
    return counts, doubtful


def _angle(angle: Any) -> arb:
    return angle if isinstance(angle, arb) else to_ball(exact(angle, "the angle"))


def _density(sine: arb, cosine: arb) -> arb:
    return abs(sine) / (2 * arb.pi() * abs(cosine).agm(1))  # K(k) = pi / (2 agm(1, k'))


def _cumulative(half_turns: arb) -> arb:
    whole = (half_turns.mid() + 0.5).mid().floor()
    rest = half_turns - whole
    return whole / 2 + _quarter(abs(rest)) * (1 if rest.mid() > 0 else -1)


def _quarter(half_turns: arb) -> arb:
    """The integral of the density from 0 to pi times `half_turns`, which is in [0, 1/2]."""
    if not half_turns < 0.5:
        # A quarter of the zeros lie before pi/2, and those within e of it are fewer than sqrt(e).
        return arb(0.25, abs(half_turns - 0.5).upper().sqrt())

    def integrand(a: acb) -> acb:
        sine, cosine = a.sin_cos()
        return sine / cosine.agm() if cosine.real > 0 else acb("nan")

    tolerance = power_of_two(24 - ctx.prec) * (half_turns**2).mid()
    return integral(integrand, half_turns * arb.pi(), tolerance).real / (2 * arb.pi())
