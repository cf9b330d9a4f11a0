"""The density of zeros: counted on a finite lattice, and exact in the limit."""

import itertools
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import acb, arb
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..limits import check, listing_cost
from ..models.couplings import Vertical
from ..models.infinite.square_limit import LuWu, area_density
from ..numeric.arrays import Reals
from ..numeric.precision import Numeric, bits_for, exact, to_ball, whole_number, working_precision
from ..progress import report
from ..sampled.estimate import Sampled
from ..solve import find_zeros
from ..source import ISING, AngleLimit, ClosedForm, Source, limit_of
from ..table import InexactTable
from ..zeros import Columns, HoldsBalls, Tabular, Zeros
from ..zeros.pooled import PooledZeros

__all__ = ["Histogram", "anisotropic", "cumulative_limit", "histogram", "limit", "on_circles"]


def __dir__() -> list[str]:
    return __all__


def limit(angle: Numeric, digits: int = 30) -> arb:
    """|sin a| K(k = sin a)/pi^2 at the `angle` a of z: Lu and Wu's density, of total 1."""
    with working_precision(2 * bits_for(digits)):
        return LuWu().at(_angle(angle))


def cumulative_limit(angle: Numeric, digits: int = 30) -> arb:
    """The integral of `limit` from 0 to `angle`."""
    with working_precision(bits_for(digits) + 32):
        return LuWu().below(_angle(angle) / arb.pi())


def on_circles(angle: Numeric, digits: int = 30, centre: int = 1) -> arb:
    """The limit per unit angle at u = centre + sqrt(2) exp(i angle). Each circle holds 1/2."""
    if centre not in (1, -1):
        raise InputError(f"Fisher's circles have their centres at 1 and -1, not at {centre}")
    with working_precision(2 * bits_for(digits)):
        u = centre + arb(2).sqrt() * acb(0, _angle(angle)).exp()
        z = (u - 1 / u) / 2
        stretch = abs(1 - 1 / (u.real**2 + u.imag**2))  # |d arg z / d angle|
        return LuWu().at((z if z.real.mid() > 0 else -z).arg()) * stretch / 2


def anisotropic(points: ArrayLike, k2: Numeric, variable: str = "u") -> Reals:
    """The limit density per unit area at fixed K2, of total 1, at complex points, in doubles.

    It is the image of the uniform density of the modes under Eq. 73, in u, z, x, v or K.
    """
    return area_density(Vertical.of(k2=k2), points, variable)


@dataclass(frozen=True)
class Histogram(Tabular, HoldsBalls):
    """Zeros by angle in z, with multiplicity, in equal bins of [0, 2 pi) closed on the left.

    `limits` has the share of the infinite lattice's zeros in each bin, as balls, or None where it
    is not known. A table of no known model is compared with the isotropic square lattice.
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
        return None if self.limits is None else np.array(self.limits, float) / self._width

    def to_dict(self) -> Columns:
        limit = np.full(len(self.counts), np.nan) if self.limit is None else self.limit
        columns = {"angle": self.angle, "density": self.density, "limit": limit}
        return {**{name: c.tolist() for name, c in columns.items()}, "count": list(self.counts)}

    @property
    def _width(self) -> float:
        return 2 * np.pi / len(self.counts)


def histogram(
    source: Source | Zeros,
    bins: int = 64,
    digits: int = 30,
    *,
    workers: int = 1,
    executor: Executor | None = None,
) -> Histogram:
    """Count the zeros of a model, a polynomial or a set of zeros. Zeros at z = 0 have no angle."""
    bins, bits = whole_number(bins, "bins"), bits_for(digits)
    notes = []
    check(listing_cost(bins, bits, 30 * bits), f"{bins} bins to {digits} digits")
    is_partial = isinstance(source, Zeros) and source.is_partial
    if is_partial or isinstance(source, InexactTable | Sampled):
        raise InputError(
            "a density needs every zero, and this source is inexact, sampled, or only some of them"
        )
    counts = source.angle_counts(bins) if isinstance(source, ClosedForm) else None
    if counts is None:
        zeros = find_zeros(source, max(digits, 30), "z", workers=workers, executor=executor)
        counts, doubtful = _ball_counts(zeros, bins)
        if doubtful:
            notes.append(
                f"{doubtful} zeros agree with an edge of a bin to {zeros.digits} digits, and are "
                "counted as on it; more `digits` test that further"
            )
    if not any(counts):
        raise InputError("there is no zero with an angle in z to count")
    if (known := angle_limit(source)) is None:
        notes.append("the limit is left out: it is not known for this model")
        return Histogram(source.description, tuple(counts), None, tuple(notes))
    if source.model is None:
        notes.append("the source does not name its lattice; the limit is the isotropic square's")
    with working_precision(bits + 32 + 2 * bins.bit_length()):
        edges = []
        for k in range(bins + 1):
            report("limit density", k, bins)
            edges.append(known.below(Fraction(2 * k, bins)))
        limits = tuple(b - a for a, b in itertools.pairwise(edges))
    if limits[0].rad() > 1e-5:
        notes.append("the limit is an estimate, from a fine sample of the momenta")
    return Histogram(source.description, tuple(counts), limits, tuple(notes))


def angle_limit(source: Source | Zeros) -> AngleLimit | None:
    if source.model is not None:
        return limit_of(source).angle_limit()
    if isinstance(source, PooledZeros):
        return None
    is_other = source.plane.colours if isinstance(source, Zeros) else source.spin != ISING
    return None if is_other else LuWu()


def _ball_counts(zeros: Zeros, bins: int) -> tuple[list[int], int]:
    """The counts, and how many zeros are counted as on an edge that their balls only meet."""
    counts, doubtful = [0] * bins, 0
    with working_precision(zeros.bits):
        for zero in zeros:
            if not zero.ball.contains(0):
                half_turns = 1 if zero.ball.real.mid() < 0 else 0  # to keep off the cut of arg
                place = (((-1) ** half_turns * zero.ball).arg() / arb.pi() + half_turns) / 2 * bins
                counts[int(place.upper().floor().fmpz()) % bins] += zero.multiplicity
                on_an_axis = zero.ball.real.is_zero() or zero.ball.imag.is_zero()
                if place.contains_integer() and not on_an_axis:
                    doubtful += zero.multiplicity
    return counts, doubtful


def _angle(angle: Numeric) -> arb:
    return angle if isinstance(angle, arb) else to_ball(exact(angle, "the angle"))
