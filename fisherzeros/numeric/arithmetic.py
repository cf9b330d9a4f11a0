"""Arithmetic that keeps the digits of its operands, whatever FLINT's precision is."""

import numbers
import operator
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction

from flint import acb, arb, ctx, fmpq, fmpz

from .balls import Ball, disc_radius, magnitude, power_of_two
from .precision import GUARD_BITS, bits_for, to_ball, working_precision
from .rings import Unchecked

Operand = Ball | Fraction
# Python's operators and numpy's hooks take any kind of number, and give any kind back.
Operation = Callable[..., Unchecked]

EXACT_BITS = bits_for(1000)  # for operands that are all exact, and so have no digits to go by
WIDEST_GAP = 1 << 20  # in bits, between the sizes of two terms whose sum keeps every digit


def as_operand(value: Unchecked) -> Operand | None:
    """A number of any usual kind, without rounding. None for what is no number."""
    if isinstance(value, acb):
        return acb(value)
    if isinstance(value, arb | float | fmpz):
        return arb(value)
    if isinstance(value, numbers.Rational | fmpq):
        top, bottom = int(value.numerator), int(value.denominator)
        return arb(top) if bottom == 1 else Fraction(top, bottom)
    if hasattr(value, "_mpf_") and callable(value):  # mpmath's pi and e have any number of digits
        close = arb(value(prec=EXACT_BITS))
        return arb(close, power_of_two(magnitude(close) - EXACT_BITS + 1))
    if hasattr(value, "_mpf_"):
        return arb(value)
    if isinstance(value, numbers.Real | Decimal):  # such as numpy's, of any length
        try:
            return Fraction(*value.as_integer_ratio())  # type: ignore[union-attr]
        except (OverflowError, ValueError):
            return arb(float(value))
    if isinstance(value, numbers.Complex):
        parts = [as_operand(part) for part in (value.real, value.imag)]
        with working_precision(EXACT_BITS):  # at which a binary fraction stays exact
            return acb(*(to_ball(p) if isinstance(p, Fraction) else p for p in parts))
    return None


def computed(function: Operation, operands: Sequence[Operand]) -> Unchecked:
    """`function` of the operands, with so many bits that its own rounding does not show."""
    with working_precision(max(ctx.prec, bits_to_keep(operands))):
        return function(*(to_ball(x) if isinstance(x, Fraction) else x for x in operands))


def bits_to_keep(operands: Sequence[Operand]) -> int:
    """Enough to reach from the largest operand, or from 1, down to the smallest radius."""
    balls = [x for x in operands if not isinstance(x, Fraction) and x.is_finite()]
    inexact = [ball for ball in balls if not ball.is_exact()]
    if not inexact:
        return max([EXACT_BITS, *(ball.bits() + GUARD_BITS for ball in balls)])
    fractions = [int(x).bit_length() for x in operands if isinstance(x, Fraction)]
    top = max(0, *map(magnitude, balls), *fractions)

    def reach(ball: Ball) -> int:
        own = max(ball.rel_accuracy_bits(), 0)
        return min(top - magnitude(disc_radius(acb(ball))), own + WIDEST_GAP)

    return max(map(reach, inexact)) + GUARD_BITS


def _forward(function: Operation) -> Operation:
    return lambda self, other: self._apply(function, self, other)


def _reflected(function: Operation) -> Operation:
    return lambda self, other: self._apply(function, other, self)


class Operators:
    """Python's operators, for a class that says how to `_apply` a function to its operands."""

    __slots__ = ()

    def _apply(self, function: Operation, *values: object) -> Unchecked:
        raise NotImplementedError

    __add__, __radd__ = _forward(operator.add), _reflected(operator.add)
    __sub__, __rsub__ = _forward(operator.sub), _reflected(operator.sub)
    __mul__, __rmul__ = _forward(operator.mul), _reflected(operator.mul)
    __truediv__, __rtruediv__ = _forward(operator.truediv), _reflected(operator.truediv)
    __pow__, __rpow__ = _forward(operator.pow), _reflected(operator.pow)

    def __neg__(self) -> Unchecked:
        return self._apply(operator.neg, self)

    def __pos__(self) -> Unchecked:
        return self
