"""A closed rectangle in the plane of a variable."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb

from ..errors import InputError
from ..numeric.precision import Numeric, exact, to_fmpq, working_precision


class Window(NamedTuple):
    left: Fraction
    right: Fraction
    bottom: Fraction
    top: Fraction

    @classmethod
    def of(cls, sides: str | Sequence[Numeric]) -> Window:
        """From four exact numbers, or text with commas or colons between them."""
        parts = sides.replace(":", ",").split(",") if isinstance(sides, str) else list(sides)
        if len(parts) == 4:
            window = cls(*(exact(part, "a side of --window") for part in parts))
            if (
                -1e300 < window.left < window.right < 1e300
                and -1e300 < window.bottom < window.top < 1e300
            ):
                return window
        raise InputError(
            f"--window is LEFT,RIGHT,BOTTOM,TOP, such as 2.2,2.6,-0.2,0.2, not {sides!r}"
        )

    def ball(self) -> acb:
        left, right, bottom, top = (arb(to_fmpq(side)) for side in self)
        return acb(left.union(right), bottom.union(top))

    def holds(self, ball: acb) -> bool | None:
        """Whether the ball is inside, or None if it meets an edge."""
        left, right, bottom, top = map(to_fmpq, self)
        # Clearing the denominators first keeps an exact ball on an edge exact.
        with working_precision(
            ball.bits() + max(side.height_bits() for side in (left, right, bottom, top)) + 64
        ):
            sides = (
                (ball.real, left, 1),
                (ball.real, right, -1),
                (ball.imag, bottom, 1),
                (ball.imag, top, -1),
            )
            margins = [sign * (part * side.q - side.p) for part, side, sign in sides]
        return (
            True if all(m >= 0 for m in margins) else False if any(m < 0 for m in margins) else None
        )
