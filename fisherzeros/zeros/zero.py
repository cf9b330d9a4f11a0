"""One zero: a ball with a multiplicity, which acts like a complex number."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

from flint import acb, arb

from ..numeric.algebra import Ring
from ..numeric.balls import disc_radius
from ..numeric.packing import Packed, pack, unpack
from ..numeric.precision import working_precision
from .variables import VariableMap

if TYPE_CHECKING:
    from mpmath import mpc


_FORMAT = re.compile(r"(.?[<>^])?([-+ ])?(\d+)?((?:\.\d+)?[eEfFgG]?)")


@dataclass(frozen=True)
class Zero:
    """A ball that contains a zero; or, if not `certified`, an estimate with its error.

    It has a `multiplicity`, a `radius` and a `status`. A statistical one also has `re_error` and
    `im_error`, of one standard deviation.
    """

    ball: acb
    multiplicity: int = 1
    certified: bool = True
    re_error: float | None = None  # one standard deviation, for a zero of sampled data
    im_error: float | None = None
    _: KW_ONLY
    variable: str | None = None
    plane: VariableMap | None = None

    @property
    def status(self) -> str:
        """One of certified, estimate and statistical."""
        if self.certified:
            return "certified"
        return "estimate" if self.re_error is None else "statistical"

    @property
    def radius(self) -> arb:
        """The radius of a disc about the midpoint that covers the ball."""
        with working_precision(53):
            return disc_radius(self.ball)

    def to_mpmath(self) -> mpc:
        """The midpoint, with every bit kept whatever mpmath's precision is."""
        import mpmath

        def raw(part: arb) -> object:
            if not part.is_finite():
                return mpmath.mpf(float(part))._mpf_
            return mpmath.libmp.from_man_exp(*map(int, part.man_exp()))

        return mpmath.mp.make_mpc((raw(self.ball.real.mid()), raw(self.ball.imag.mid())))

    def as_doubles(self) -> tuple[float, float, float]:
        """(re, im, radius) of a disc that covers the ball, with the rounding in its radius."""
        centre = complex(self.ball)
        with working_precision(53):
            reach = (self.ball - acb(centre)).abs_upper()
        if not reach.is_finite():
            return centre.real, centre.imag, math.inf
        radius = float(reach)
        if radius < reach:  # it has underflowed
            radius = math.nextafter(radius, math.inf)
        return centre.real, centre.imag, radius

    def __complex__(self) -> complex:
        return complex(self.ball)

    @property
    def real(self) -> float:
        return complex(self).real

    @property
    def imag(self) -> float:
        return complex(self).imag

    @property
    def abs(self) -> float:
        """The modulus. Like `real` and `imag` it is a float; `ball` has every digit."""
        return abs(complex(self))

    def __abs__(self) -> float:
        return self.abs

    def __format__(self, spec: str) -> str:
        """The centre, as a complex number is formatted, but to any number of digits."""
        if not spec:
            return str(self)
        if (match := _FORMAT.fullmatch(spec)) is None:
            raise ValueError(f"a zero has no format {spec!r}")
        layout, sign, width, kind = (part or "" for part in match.groups())
        real, imag = (_decimal(p) for p in (self.ball.real, self.ball.imag))
        return format(f"{real:{sign}{kind}}{imag:+{kind}}j", (layout or ">") + width)

    def __reduce__(self) -> tuple[Callable[..., Zero], tuple[object, ...], object]:
        rest = self.multiplicity, self.certified, self.re_error, self.im_error
        place = {"variable": self.variable, "plane": self.plane}
        return _unpack_zero, (pack(self.ball), *rest), place


def _decimal(part: arb) -> Decimal:
    return Decimal(part.mid().str(part.bits() // 3 + 20, radius=False))


def _unpack_zero(packed: Packed, *fields: Ring) -> Zero:
    return Zero(unpack(packed), *fields)
