"""The density of zeros: counted on a finite lattice, and exact in the limit."""

import itertools
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from typing import overload

import numpy as np
from flint import acb, arb
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..limits import check, listing_cost
from ..models.couplings import Vertical
from ..models.infinite.square_limit import LuWu, area_density
from ..numeric.arrays import Reals
from ..numeric.ball_arrays import BallArray, flattened, shaped
from ..numeric.precision import Numeric, bits_for, exact, to_ball, whole_number, working_precision
from ..numeric.public_balls import RealBall
from ..numeric.sameness import SameAsCopies
from ..progress import report
from ..sampled.estimate import Sampled
from ..solve import find_zeros
from ..source import ISING, AngleLimit, Source, limit_of
from ..table import InexactTable
from ..zeros import Columns, HoldsBalls, Tabular, Zeros
from ..zeros.pooled import PooledZeros

__all__ = ["Histogram", "anisotropic", "cumulative_limit", "histogram", "limit", "on_circles"]

Angles = Numeric | Iterable[Numeric]


def __dir__() -> list[str]:
    return __all__


@overload
def limit(angle: Numeric, digits: int = 30) -> RealBall: ...  # type: ignore[overload-overlap]
@overload
def limit(angle: Iterable[Numeric], digits: int = 30) -> BallArray: ...
def limit(angle: Angles, digits: int = 30) -> RealBall | BallArray:
    """Lu and Wu's density of zeros on the unit circle in z = sinh 2K.

    It is |sin a| K(k = sin a)/pi^2 at z = exp(i a), where K is the complete elliptic integral.
    It holds for the infinite isotropic square lattice, and its total is 1. It vanishes linearly
    at the critical point a = 0, and diverges as a logarithm at z = ±i.

    Parameters
    ----------
    angle : number, ball, or an array of them
        The angle a, in radians.
    digits : int
        The significant digits of the result.

    Returns
    -------
    RealBall or BallArray
        The density per unit angle, in the shape of `angle`.

    Raises
    ------
    InputError
        If an angle is not a finite real number.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> f"{fz.density.limit('0.5'):.20f}"
    '0.08136444255990941476'
    >>> fz.density.limit([0, 0.5, 1]).astype(float).round(4).tolist()
    [0.0, 0.0814, 0.178]
    """
    return _at_each(LuWu().at, angle, 2 * bits_for(digits))


@overload
def cumulative_limit(angle: Numeric, digits: int = 30) -> RealBall: ...  # type: ignore[overload-overlap]
@overload
def cumulative_limit(angle: Iterable[Numeric], digits: int = 30) -> BallArray: ...
def cumulative_limit(angle: Angles, digits: int = 30) -> RealBall | BallArray:
    """The share of the infinite lattice's zeros between the angles 0 and `angle` in z.

    It is the integral of `limit`, by a quadrature with a proved error. Unlike a histogram, it
    can be compared with a finite lattice without a choice of bins.

    Parameters
    ----------
    angle : number, ball, or an array of them
        The upper end, in radians.
    digits : int
        The significant digits of the result.

    Returns
    -------
    RealBall or BallArray
        The share, in the shape of `angle`. It is 1 at 2 pi.

    Raises
    ------
    InputError
        If an angle is not a finite real number.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> [f"{share:.6f}" for share in fz.density.cumulative_limit([1, 2, 3])]
    ['0.083728', '0.388605', '0.498403']
    """
    return _at_each(lambda a: LuWu().below(a / arb.pi()), angle, bits_for(digits) + 32)


@overload
def on_circles(angle: Numeric, digits: int = 30, centre: int = 1) -> RealBall: ...  # type: ignore[overload-overlap]
@overload
def on_circles(angle: Iterable[Numeric], digits: int = 30, centre: int = 1) -> BallArray: ...
def on_circles(angle: Angles, digits: int = 30, centre: int = 1) -> RealBall | BallArray:
    """The limit density along one of Fisher's two circles in u = exp(2K).

    It is `limit`, carried to u = centre + sqrt(2) exp(i angle). Each circle holds half of the
    zeros.

    Parameters
    ----------
    angle : number, ball, or an array of them
        The angle about the circle's centre, in radians.
    digits : int
        The significant digits of the result.
    centre : int
        1 for the circle through the ferromagnet's critical point, or -1 for the other.

    Returns
    -------
    RealBall or BallArray
        The density per unit angle, in the shape of `angle`.

    Raises
    ------
    InputError
        For another centre, or an angle that is not a finite real number.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> f"{fz.density.on_circles('0.5'):.6f}"
    '0.027234'
    """
    if centre not in (1, -1):
        raise InputError(f"Fisher's circles have their centres at 1 and -1, not at {centre}")

    def density(a: arb) -> arb:
        u = centre + arb(2).sqrt() * acb(0, a).exp()
        z = (u - 1 / u) / 2
        stretch = abs(1 - 1 / (u.real**2 + u.imag**2))  # |d arg z / d angle|
        return LuWu().at((z if z.real.mid() > 0 else -z).arg()) * stretch / 2

    return _at_each(density, angle, 2 * bits_for(digits))


def anisotropic(points: ArrayLike, k2: Numeric, variable: str = "u") -> Reals:
    """The limit density per unit area at a fixed vertical coupling K2, in doubles.

    The zeros then fill areas. Their density is the image of the uniform density of the modes
    under Eq. 73 of Li and Wang. Its total is 1, and it diverges at the edges of the areas.

    Parameters
    ----------
    points : complex, or an array of them
        Where to take it.
    k2 : number
        The vertical coupling.
    variable : str
        That of the points: "u", "z", "x", "v" or "K".

    Returns
    -------
    ndarray
        The density, in the shape of `points`. It is 0 outside the areas.

    Raises
    ------
    InputError
        For another variable, or for K2 = 0, where the zeros lie on a line.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.density.anisotropic([1.5j, 10], k2="0.3").round(4).tolist()
    [0.0439, 0.0]
    """
    return area_density(Vertical.of(k2=k2), points, variable)


@dataclass(frozen=True, eq=False)
class Histogram(Tabular, HoldsBalls, SameAsCopies):
    """Zeros by angle in z, with multiplicity, in equal bins of [0, 2 pi) closed on the left.

    Attributes
    ----------
    description : str
        The name of the source.
    counts : tuple of int
        The number of zeros in each bin.
    limits : tuple of RealBall, or None
        The share of the infinite lattice's zeros in each bin, where that is known. A table of no
        known model is compared with the isotropic square lattice.
    notes : tuple of str
        What had to be assumed.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> result = fz.density.histogram(fz.BrascampKunz(8, 8), bins=8)
    >>> result.density[:2].round(3).tolist(), result.limit[:2].round(3).tolist()
    ([0.06, 0.259], [0.064, 0.254])
    """

    description: str
    counts: tuple[int, ...]
    limits: tuple[arb, ...] | None
    notes: tuple[str, ...] = ()

    @property
    def angle(self) -> NDArray[np.float64]:
        """The bin centres."""
        return (np.arange(len(self.counts)) + 0.5) * self._width

    @property
    def density(self) -> NDArray[np.float64]:
        """The share of the zeros per unit angle, in each bin."""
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
        """A row for each bin, as `pandas.DataFrame` takes it.

        Returns
        -------
        dict
            {name: column}. A limit that is not known is NaN.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> list(fz.density.histogram(fz.BrascampKunz(4, 4)).to_dict())
        ['angle', 'density', 'limit', 'count']
        """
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
    """Count the zeros by their angle in z = sinh 2K, beside the limit of the infinite lattice.

    A zero counts as often as its multiplicity. One on the edge of a bin goes to the bin above.
    Zeros at z = 0 have no angle, and are left out.

    Parameters
    ----------
    source : Source or Zeros
        A model, an exact polynomial, or all of its zeros.
    bins : int
        The number of equal bins in [0, 2 pi).
    digits : int
        The digits of the limit, and those to which a zero is told from an edge.
    workers, executor : optional
        Share the root finder's work among so many processes, or on an executor.

    Returns
    -------
    Histogram

    Raises
    ------
    InputError
        If the source is inexact or sampled, or has only some of the zeros.
    LimitError
        If the estimated cost is past the limits.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.density.histogram(fz.BrascampKunz(8, 8), bins=8).counts
    (3, 13, 13, 3, 3, 13, 13, 3)
    """
    bins, bits = whole_number(bins, "bins"), bits_for(digits)
    notes = []
    check(listing_cost(bins, bits, 30 * bits), f"{bins} bins to {digits} digits")
    is_partial = isinstance(source, Zeros) and source.is_partial
    if is_partial or isinstance(source, InexactTable | Sampled):
        raise InputError(
            "a density needs every zero, and this source is inexact, sampled, or only some of them"
        )
    counts = source.angle_counts(bins) if isinstance(source, Source) else None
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
        limits = tuple(RealBall(b - a) for a, b in itertools.pairwise(edges))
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


def _at_each(function: Callable[[arb], arb], angles: Angles, bits: int) -> RealBall | BallArray:
    entries, shape = flattened(angles)
    with working_precision(bits):
        return shaped([function(_angle(angle)) for angle in entries], shape)


def _angle(angle: Numeric) -> arb:
    return arb(angle) if isinstance(angle, arb) else to_ball(exact(angle, "the angle"))
