"""The vertical coupling of a square lattice, and couplings as users give them."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from flint import acb, arb, ctx

from ..errors import InputError
from ..precision import brief, exact, to_ball, working_precision

Coupling: TypeAlias = Fraction | Literal["critical"]

LARGEST_COUPLING = 10_000
LARGEST_K2 = 100
LARGEST_FOLLOWING_K2 = 10**15
SMALLEST_COUPLING = Fraction(1, 10**5000)
SMALLEST_K2 = Fraction(1, 10**1000)


def coupling(value: Any, name: str = "K") -> Coupling:
    """An exact coupling: a rational, or "critical"."""
    if isinstance(value, str) and value.strip().lower() == "critical":
        return "critical"
    number = exact(value, name)
    if abs(number) > LARGEST_COUPLING:
        raise InputError(f"{name} must lie within ±{LARGEST_COUPLING}")
    if 0 < abs(number) < SMALLEST_COUPLING:
        raise InputError(f"{name} must be 0, or at least {brief(SMALLEST_COUPLING)} in size")
    return number


def square_critical_coupling() -> arb:
    return arb(1).asinh() / 2


@dataclass(frozen=True)
class Vertical:
    """K2 = ratio * K1; or K2 fixed, as `k2` itself or as `u2` = exp(2 K2). Exactly one is set."""

    ratio: Fraction | None = None
    u2: Fraction | None = None
    k2: Coupling | None = None

    @classmethod
    def of(cls, k2: Any = None, u2: Any = None, ratio: Any = None) -> Vertical:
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
    def is_fixed(self) -> bool:
        return self.ratio is None

    @property
    def is_isotropic(self) -> bool:
        """Whether |K2| = |K1|."""
        return self.ratio in (1, -1)

    @property
    def is_zero(self) -> bool:
        return self.u2 == 1

    def value(self, k1: Any = None) -> Any:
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


def _moderate(number: Fraction, name: str) -> Fraction:
    if not SMALLEST_K2 <= abs(number) <= 1 / SMALLEST_K2:
        raise InputError(f"{name} must be between 1e-1000 and 1e1000 in size")
    return number
