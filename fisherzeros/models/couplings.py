"""The vertical coupling of a square lattice."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb, ctx

from ..errors import InputError
from ..numeric.precision import brief, exact, to_ball, working_precision
from ..numeric.rings import Element, R, Unchecked
from ..source.couplings import Coupling, coupling, square_critical_coupling

LARGEST_K2 = 100
LARGEST_FOLLOWING_K2 = 10**15
SMALLEST_K2 = Fraction(1, 10**1000)


@dataclass(frozen=True)
class Vertical:
    """K2 = ratio * K1; or K2 fixed, as `k2` itself or as `u2` = exp(2 K2). Exactly one is set."""

    ratio: Fraction | None = None
    u2: Fraction | None = None
    k2: Coupling | None = None

    @classmethod
    def of(cls, k2: object = None, u2: object = None, ratio: object = None) -> "Vertical":
        given = [name for name, v in (("k2", k2), ("u2", u2), ("ratio", ratio)) if v is not None]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} each set the vertical coupling; give only one")
        if k2 is not None:
            k2 = coupling(k2, "k2")
            if k2 not in (0, "critical") and not SMALLEST_K2 <= abs(k2) <= LARGEST_K2:
                raise InputError(f"k2 must be 0, or between 1e-1000 and {LARGEST_K2} in size")
            return cls(k2=k2) if k2 != 0 else cls(u2=Fraction(1))
        if u2 is not None:
            if (u2 := exact(u2, "u2")) <= 0:
                raise InputError(f"u2 = exp(2 K2) must be positive, not {brief(u2)}")
            return cls(u2=_moderate(u2, "u2"))
        ratio = exact(1 if ratio is None else ratio, "ratio")
        return cls(ratio=_moderate(ratio, "ratio")) if ratio != 0 else cls(u2=Fraction(1))

    @property
    def arguments(self) -> dict[str, Coupling]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def is_fixed(self) -> bool:
        return self.ratio is None

    @property
    def is_isotropic(self) -> bool:
        """Whether |K2| = |K1|."""
        return self.ratio in (1, -1)

    @property
    def is_zero(self) -> bool:
        return self.u2 == 1

    @property
    def level_spacing(self) -> Fraction:
        """That of a lattice on which every spin has two bonds of each kind."""
        return Fraction(4, (self.ratio or 1).denominator)

    @property
    def j2(self) -> Fraction:
        """The J of the vertical bonds. A fixed K2 has none, and is drawn as J = 1."""
        if self.ratio is not None:
            return self.ratio
        return Fraction(0 if self.is_zero else 1)

    # Unchecked, since k1 may be left out only if K2 is fixed, which then is real whatever k1 is.
    def value(self, k1: Unchecked = None) -> Unchecked:
        """K2 at the working precision; `k1` is a ball or a series."""
        if self.ratio is not None:
            k2 = k1 * to_ball(self.ratio)
            if abs(k2 if isinstance(k2, arb | acb) else k2[0]) > LARGEST_FOLLOWING_K2:
                raise InputError("K2 = ratio * K must lie within ±1e15")
            return k2
        if self.u2 is not None:
            return to_ball(self.u2 - 1).log1p() / 2 if self.u2 > 0.5 else to_ball(self.u2).log() / 2
        return to_ball(self.k2) if isinstance(self.k2, Fraction) else square_critical_coupling()

    def __float__(self) -> float:
        """A fixed K2, for arrays and figures."""
        with working_precision(64):
            return float(self.value())

    def critical_coupling(self) -> arb:
        """The K1 > 0 with sinh 2K1 |sinh 2K2| = 1, at the working precision."""
        if self.is_zero:
            raise InputError("with K2 = 0 the rows are chains, which have no critical coupling")
        if self.ratio is None:
            return (1 / abs(2 * self.value()).sinh()).asinh() / 2
        ratio = to_ball(abs(self.ratio))

        def excess(k: arb) -> arb:
            return ((2 * k).sinh() * (2 * k * ratio).sinh()).log()

        # `excess` is concave and rising, so Newton's method climbs to its zero from the left.
        k = (square_critical_coupling() / (1 + ratio)).mid()
        for _ in range(1000):
            step = excess(k) / (2 * (2 * k).coth() + 2 * ratio * (2 * k * ratio).coth())
            k = (k - step).mid()
            radius = k * arb((1, 16 - ctx.prec))
            if excess(k - radius) < 0 < excess(k + radius):
                return arb(k, radius)
        raise InputError("the ratio is too extreme for its critical coupling to be found")

    def __str__(self) -> str:
        """A suffix for a model's description."""
        if self.ratio is not None:
            return "" if self.ratio == 1 else f", J2/J1 = {brief(self.ratio)}"
        if self.is_zero:
            return ", K2 = 0"
        if self.u2 is not None:
            return f", exp(2 K2) = {brief(self.u2)}"
        return f", K2 = {brief(self.k2, True) if isinstance(self.k2, Fraction) else self.k2}"


class Paper(NamedTuple):
    """The lattice of Li and Wang."""

    rows: int
    columns: int
    vertical: Vertical


def mode_terms(u1: R, top: Element, bottom: Element) -> tuple[R, R, R]:
    """(alpha, beta, gamma), where alpha - 2 beta cos theta - 2 gamma cos phi is Eq. 72's factor
    times 4 u1 top bottom, with u1 = exp(2 K1) and top/bottom = exp(2 K2)."""
    square, high, low = u1 * u1, top * top, bottom * bottom
    return (square + 1) * (high + low), (square - 1) * (top * bottom), u1 * (high - low)


def _moderate(number: Fraction, name: str) -> Fraction:
    if not SMALLEST_K2 <= abs(number) <= 1 / SMALLEST_K2:
        raise InputError(f"{name} must be between 1e-1000 and 1e1000 in size")
    return number
