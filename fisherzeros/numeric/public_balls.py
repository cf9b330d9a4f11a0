"""The balls that users get: FLINT's, which also print, format, pickle and keep their digits.

`ShownReal` and `ShownComplex` leave arithmetic to FLINT, at its speed and its working precision.
They are for the balls of zeros, with which the package itself computes.
"""

from __future__ import annotations

import operator

import numpy as np
from flint import acb, arb

from .arithmetic import Operation, Operators, as_operand, computed
from .ball_text import formatted, proved_text
from .packing import Packed, pack, unpack
from .rings import Unchecked
from .sameness import hash_of

# FLINT's methods that keep the digits. Its other ones work at its precision, as on any ball.
FUNCTIONS = (
    *("sqrt", "rsqrt", "root", "exp", "expm1", "log", "log1p", "sgn", "arg", "conjugate"),
    *("sin", "cos", "tan", "cot", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "coth", "asinh", "acosh", "atanh"),
    *("lower", "upper", "abs_lower", "abs_upper"),
)
COMPARISONS = np.isclose, np.allclose  # which numpy does not do for objects


class _Shown:
    """To be mixed into an `arb` or an `acb`, which no type of `self` can say."""

    __slots__ = ()

    def __str__(self: Unchecked) -> str:
        return proved_text(self)

    def __repr__(self: Unchecked) -> str:
        return proved_text(self, is_short=True)

    def __format__(self: Unchecked, spec: str) -> str:
        return formatted(self, spec) if spec else str(self)

    def __eq__(self: Unchecked, other: object) -> bool:
        """A copy is equal, and so is a number that is proved to be."""
        if isinstance(other, arb | acb) and pack(self) == pack(other):
            return True
        return (acb if isinstance(self, acb) else arb).__eq__(self, other)

    def __hash__(self) -> int:
        return hash_of(self)

    def __reduce__(self: Unchecked) -> tuple[Operation, tuple[type, Packed]]:
        return _unpacked, (type(self), pack(self))


def _unpacked(kind: type, packed: Packed) -> object:
    return kind(unpack(packed))


class ShownReal(_Shown, arb):
    __slots__ = ()


class ShownComplex(_Shown, acb):
    __slots__ = ()

    @property
    def real(self) -> ShownReal:
        return ShownReal(_real_part(self))

    @property
    def imag(self) -> ShownReal:
        return ShownReal(_imaginary_part(self))


_real_part, _imaginary_part = (vars(acb)[name].__get__ for name in ("real", "imag"))


class _KeepsDigits(Operators):
    __slots__ = ()

    def __init_subclass__(cls) -> None:
        if cls.__module__ == __name__:
            for name in FUNCTIONS:
                if hasattr(cls, name):
                    setattr(cls, name, _keeping_digits(getattr(cls, name)))

    def _apply(self, function: Operation, *values: object) -> Unchecked:
        operands = [x for x in map(as_operand, values) if x is not None]
        if len(operands) < len(values):
            return NotImplemented
        return public(computed(function, operands))

    def log10(self) -> Unchecked:
        """For `np.log10`."""
        return self._apply(lambda ball: ball.log() / arb.const_log10(), self)

    def __abs__(self) -> RealBall:
        return self._apply(operator.abs, self)

    def __array_function__(
        self, function: Unchecked, _types: Unchecked, args: Unchecked, options: Unchecked
    ) -> Unchecked:
        if function is np.angle:  # from the direction, since the ball may overflow a double
            return np.angle(complex(acb(self).sgn()), *args[1:], **options)  # type: ignore[call-overload]
        if function in COMPARISONS:
            return compared_in_doubles(function, args, options)
        return np.empty(0).__array_function__(function, (), args, options)


def compared_in_doubles(function: Unchecked, args: Unchecked, options: Unchecked) -> Unchecked:
    return function(*(np.array(x, complex) for x in args[:2]), *args[2:], **options)


def _keeping_digits(method: Operation) -> Operation:
    def keeping(self: _KeepsDigits, *args: object, **options: object) -> Unchecked:
        return self._apply(lambda ball: method(ball, *args, **options), self)

    keeping.__name__, keeping.__doc__ = method.__name__, method.__doc__
    return keeping


class RealBall(_KeepsDigits, ShownReal):
    """A real number with a proved bound on its error: an `arb` that keeps its digits.

    Arithmetic and the elementary functions, such as `sqrt` and `exp`, choose their own precision.
    A float counts as the binary number that it is, so write 1/10 as a `Fraction`. `print` shows
    every digit that the ball has, and a format such as `.5f` rounds its midpoint.

    A ball equals its copies. Any other comparison, `!=` too, is true only if it is proved. Ask
    `overlaps` or `contains` whether two numbers may be the same.

    Parameters
    ----------
    mid : arb, int, float or str
        The midpoint, or a whole ball.
    rad : arb, int, float or str, optional
        A radius to add.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> energy = fz.thermodynamics(fz.Onsager(), "critical", digits=50).energy
    >>> f"{energy:.5f}"
    '-1.41421'
    >>> abs(energy**2 - 2) < 1e-50
    True
    """

    __slots__ = ()

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    @property
    def real(self) -> RealBall:
        """The ball itself."""
        return self

    def conjugate(self) -> RealBall:
        """The ball itself."""
        return self

    def mid(self) -> ShownReal:
        """The midpoint, as an exact ball."""
        return ShownReal(arb.mid(self))

    def rad(self) -> ShownReal:
        """The radius, as an exact ball."""
        return ShownReal(arb.rad(self))


class ComplexBall(_KeepsDigits, ShownComplex):
    """A complex number with proved bounds on its parts: an `acb` that keeps its digits.

    It computes, prints and compares as a `RealBall` does.

    Parameters
    ----------
    real : acb, arb, complex, int, float or str
        The real part, or a whole complex number.
    imag : arb, int, float or str, optional
        The imaginary part.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> Z = fz.partition_function(fz.Torus(2, 2), 0.25 + 0.5j)
    >>> f"{Z:.5f}", f"{Z.log().real:.5f}"
    ('2.16346-10.97927j', '2.41506')
    """

    __slots__ = ()

    def __float__(self) -> float:
        if not self.imag.is_zero():
            raise TypeError("a complex ball is a float only if its imaginary part is exactly 0")
        return float(self.real)

    @property
    def real(self) -> RealBall:
        """The real part."""
        return RealBall(_real_part(self))

    @property
    def imag(self) -> RealBall:
        """The imaginary part."""
        return RealBall(_imaginary_part(self))

    def mid(self) -> ShownComplex:
        """The midpoint, as an exact ball."""
        return ShownComplex(acb.mid(self))

    def rad(self) -> ShownReal:
        """The radius of a disc that covers the ball."""
        return ShownReal(acb.rad(self))


def public(ball: arb | acb) -> RealBall | ComplexBall:
    """The same ball, as a `RealBall` or a `ComplexBall`."""
    return ComplexBall(ball) if isinstance(ball, acb) else RealBall(ball)
