"""Sets of zeros: balls with multiplicities, in any variable."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from .balls import (
    Ball,
    are_disjoint,
    box,
    disc_radius,
    is_accurate,
    pack,
    power_of_two,
    to_mpmath,
    unpack,
)
from .errors import InputError, PrecisionError
from .precision import GUARD_BITS, bits_for, with_rising_precision, working_precision
from .variables import Plane, Roots, check_variable

NO_LEADING_ZERO = "there is no leading zero: no zero has both Re K > 0 and Im K > 0"


@dataclass(frozen=True)
class Zero:
    """A ball that contains a zero; or, if not `certified`, an estimate with its error."""

    ball: acb
    multiplicity: int = 1
    certified: bool = True

    @property
    def radius(self) -> arb:
        """The radius of a disc about the midpoint that covers the ball."""
        with working_precision(53):
            return disc_radius(self.ball)

    def to_mpmath(self) -> Any:
        return to_mpmath(self.ball)

    def __complex__(self) -> complex:
        return complex(self.ball)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack_zero, (pack(self.ball), self.multiplicity, self.certified)


@dataclass(frozen=True, eq=False, repr=False)
class Zeros(Sequence[Zero]):
    """Distinct zeros in `variable`, by real part and then imaginary part.

    For an inexact table, `undetermined` counts the zeros in t that the data does not pin down.
    """

    _roots: Roots
    _plane: Plane
    _bits: int
    variable: str
    digits: int
    description: str = ""
    undetermined: int = 0
    _only_leading: bool = False
    _estimate: Ball | None = None  # of the leading zero, where it is not certified

    def to(self, variable: str) -> Zeros:
        """The same zeros in another variable: u, z, x, v, K or t.

        The balls stay certified, but one very near 0 there may keep fewer relative digits.
        `find_zeros(..., variable=...)` guarantees the digits in that variable.
        """
        if variable == self.variable:
            return self
        if check_variable(variable) != "t":
            self._plane.known_spacing(variable)
        return replace(self, variable=variable)

    @property
    def balls(self) -> list[acb]:
        return [zero.ball for zero in self]

    @property
    def multiplicities(self) -> list[int]:
        return [zero.multiplicity for zero in self]

    def to_numpy(self, repeat: bool = False) -> NDArray[np.complex128]:
        """The midpoints as doubles; with `repeat`, each as often as its multiplicity."""
        points = np.array([complex(zero) for zero in self], complex)
        return np.repeat(points, self.multiplicities) if repeat and len(points) else points

    def to_mpmath(self) -> list[Any]:
        """The midpoints as mpc, with every digit, whatever mpmath's precision is."""
        return [zero.to_mpmath() for zero in self]

    def leading(self) -> Zero:
        """The zero with Re K > 0 and the smallest Im K > 0; among equals, the least Re K."""
        return self._leading_only()[0]

    @property
    def _is_partial(self) -> bool:
        return self._only_leading or self.undetermined > 0

    def _leading_only(self) -> Zeros:
        if self._only_leading:
            return self
        if self._estimate is not None:
            return replace(self, _roots=[], _only_leading=True)
        with working_precision(self._bits):
            return replace(self, _roots=[leading_root(self._roots)], _only_leading=True)

    @cached_property
    def _zeros(self) -> list[Zero]:
        with working_precision(self._bits):
            zeros = [Zero(ball, m) for ball, m in self._images(self._roots)]
            if self._estimate is not None:
                zeros += self._estimates(self._estimate)
        with working_precision(48):
            return sorted(zeros, key=_position)

    def _estimates(self, t: Ball) -> list[Zero]:
        """The error goes to first order, since it may be too wide for ball arithmetic."""
        nudge = power_of_two(-32)
        error = t.real.rad() / abs(t.mid()) / nudge / arb(2).sqrt()
        at, beside = (self._images([(t.mid() * factor, 1)]) for factor in (1, 1 + nudge))
        pairs = zip(at, beside)
        return [
            Zero(box(w.mid(), abs(w - other) * error), 1, False) for (w, _), (other, _) in pairs
        ]

    def _images(self, roots: Roots) -> list[tuple[acb, int]]:
        if self._only_leading:
            return [(self._plane.principal_image(t, self.variable), m) for t, m in roots]
        return self._plane.images(roots, self.variable, self._bits)

    def __len__(self) -> int:
        return len(self._zeros)

    def __getitem__(self, index: Any) -> Any:
        return self._zeros[index]

    def __iter__(self) -> Iterator[Zero]:
        return iter(self._zeros)

    def __repr__(self) -> str:
        about = f"{self.description}, " if self.description else ""
        return f"<Zeros: {about}{len(self)} distinct in {self.variable}, {self.digits} digits>"

    def __getstate__(self) -> dict[str, Any]:
        roots = [(pack(t), m) for t, m in self._roots]
        estimate = None if self._estimate is None else pack(self._estimate)
        state = {**self.__dict__, "_roots": roots, "_estimate": estimate}
        state.pop("_zeros", None)  # quicker to compute again than to send
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        roots = [(unpack(t), m) for t, m in state["_roots"]]
        estimate = state["_estimate"] and unpack(state["_estimate"])
        self.__dict__.update(state, _roots=roots, _estimate=estimate)


def certified_zeros(
    roots: Callable[[int], Roots],
    plane: Plane,
    variable: str,
    digits: int,
    description: str,
    only_leading: bool = False,
) -> Zeros:
    """Raise the precision of `roots(bits)` until every zero has its digits in `variable`."""
    wanted = bits_for(digits)
    if check_variable(variable) != "t":
        plane.known_spacing(variable)

    def attempt(bits: int) -> Zeros:
        zeros = Zeros(roots(bits), plane, bits + 16, variable, digits, description, 0, only_leading)
        balls = zeros.balls
        if not all(is_accurate(ball, wanted - GUARD_BITS + 16) for ball in balls):
            raise PrecisionError(f"the zeros do not reach {digits} digits in {variable}")
        if plane.is_faithful(variable) and not are_disjoint(_with_room(balls)):
            raise PrecisionError(f"two zeros cannot be told apart in {variable}")
        return zeros

    return with_rising_precision(attempt, wanted)


def _with_room(balls: list[acb]) -> list[acb]:
    """Thin boxes may be disjoint while the discs that users see, and print, are not."""
    with working_precision(32):
        return [box(ball, ball.real.rad() + ball.imag.rad()) for ball in balls]


def leading_root(roots: Roots) -> tuple[Ball, int]:
    """The root inside the unit circle, off the positive axis, with the smallest argument.

    A ball that meets the unit circle counts as on it, and overlapping arguments count as equal.
    """
    upright = Plane(Fraction(1))
    couplings = [(upright.principal_image(t, "K"), t, m) for t, m in roots if abs(t) < 1 and t != 0]
    inside = [(k.imag, t, m) for k, t, m in couplings if not k.imag.is_zero()]
    if not inside:
        raise InputError(NO_LEADING_ZERO)
    least = min((angle for angle, _, _ in inside), key=arb.mid)
    tied = [(t, m) for angle, t, m in inside if angle.overlaps(least)]
    return max(tied, key=lambda root: abs(root[0]).mid())


def _position(zero: Zero) -> tuple[arb, ...]:
    """Rounded parts come first, so that noise in the last digits does not decide the order."""
    real, imag = (arb(0) if p.contains(0) else p.mid() for p in (zero.ball.real, zero.ball.imag))
    return _coarse(real), _coarse(imag), real, imag


def _coarse(part: arb) -> arb:
    # The odd factor keeps round numbers such as 1/2 away from the edges of the rounding.
    return (part * 0.7310585786300049).mid()


def _unpack_zero(packed: tuple[int, ...], multiplicity: int, certified: bool) -> Zero:
    return Zero(unpack(packed), multiplicity, certified)
