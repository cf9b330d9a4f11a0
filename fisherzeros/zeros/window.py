"""A closed rectangle in the plane of a variable."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb

from ..errors import InputError
from ..numeric.precision import Numeric, brief, exact, to_fmpq, working_precision

FARTHEST = 1e300  # so that a figure can show it in doubles


class Window(NamedTuple):
    left: Fraction
    right: Fraction
    bottom: Fraction
    top: Fraction

    @classmethod
    def of(cls, sides: str | Sequence[Numeric]) -> "Window":
        """From four exact numbers, or text with commas or colons between them."""
        parts = sides.replace(":", ",").split(",") if isinstance(sides, str) else list(sides)
        if len(parts) == 4:
            left, right, bottom, top = (exact(part, "a side of `window`") for part in parts)
            if -FARTHEST < left < right < FARTHEST and -FARTHEST < bottom < top < FARTHEST:
                return cls(left, right, bottom, top)
        raise InputError(
            f"`window` is LEFT,RIGHT,BOTTOM,TOP, such as 2.2,2.6,-0.2,0.2, not {sides!r}"
        )

    def contains(self, other: "Window") -> bool:
        is_as_wide = self.left <= other.left and other.right <= self.right
        return is_as_wide and self.bottom <= other.bottom and other.top <= self.top

    def __str__(self) -> str:
        return ",".join(brief(side, as_decimal=True) for side in self)

    def ball(self) -> acb:
        left, right, bottom, top = (arb(to_fmpq(side)) for side in self)
        return acb(left.union(right), bottom.union(top))

    def holds(self, ball: acb) -> bool | None:
        """Whether the ball is inside, or None if it meets an edge."""
        sides = [to_fmpq(side) for side in self]
        parts = ball.real, ball.real, ball.imag, ball.imag
        # Clearing the denominators first keeps an exact ball on an edge exact.
        with working_precision(ball.bits() + max(side.height_bits() for side in sides) + 64):
            left, right, bottom, top = (part * side.q - side.p for part, side in zip(parts, sides))
        if left >= 0 >= right and bottom >= 0 >= top:
            return True
        return False if left < 0 or right > 0 or bottom < 0 or top > 0 else None
