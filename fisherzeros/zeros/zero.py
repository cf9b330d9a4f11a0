"""One zero: a ball with a multiplicity, which acts like a complex number."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from flint import acb, arb
from numpy.typing import DTypeLike

from ..numeric.arithmetic import Operand, Operation, Operators, as_operand, computed
from ..numeric.ball_text import estimate_text, formatted, proved_text
from ..numeric.balls import conjugate, disc_radius
from ..numeric.packing import Packed, pack, unpack
from ..numeric.precision import working_precision
from ..numeric.public_balls import ShownComplex, ShownReal
from ..numeric.rings import Unchecked
from ..numeric.sameness import are_same, hash_of
from .variables import VariableMap

if TYPE_CHECKING:
    from mpmath import mpc


@dataclass(frozen=True, eq=False, repr=False)
class Zero(Operators):
    """A zero as a complex number, with a proved bound or an estimated error.

    Arithmetic gives a `Zero` of no variable, which keeps the digits, the bound and the `status`,
    whatever FLINT's precision is. A float counts as the binary number that it is, so write 1/10
    as a `Fraction`.

    numpy's functions and arrays take the centre as a double. mpmath's functions take every bit of
    it, and so does an mpmath number to the left of an operator. Neither keeps the bound.

    `print` shows every digit that the zero has, and a format such as `.5f` rounds its centre.
    A zero equals its copies. Ask `ball.overlaps` whether two zeros may be the same.

    Parameters
    ----------
    ball : acb
        A rectangle that contains the zero, if that is certified. Its own arithmetic is FLINT's.
    multiplicity : int
        The order of the zero in its variable.
    certified : bool
        Whether the ball is proved. If not, it is an estimate with its error.
    re_error, im_error : float, optional
        One standard deviation of each part, for a zero of sampled data.
    variable : str, optional
        The variable that it is in, such as "u" or "K".
    plane : optional
        How that variable depends on K. A set of zeros fills it in.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> zero = fz.leading_zero(fz.BrascampKunz(4, 4), digits=100, variable="z")
    >>> f"{zero:.25f}"
    '0.7580618877807474742515689+0.6521826234225268157816649j'
    >>> on_the_circle = zero * zero.conjugate() - 1
    >>> on_the_circle.ball.contains(0), on_the_circle.radius < 1e-100
    (True, True)
    """

    ball: acb
    multiplicity: int = 1
    certified: bool = True
    re_error: float | None = None
    im_error: float | None = None
    _: KW_ONLY
    variable: str | None = None
    plane: VariableMap | None = None

    __array_priority__ = 1  # so that a numpy number to its left leaves the arithmetic to it

    def __post_init__(self) -> None:
        object.__setattr__(self, "ball", ShownComplex(self.ball))

    @property
    def status(self) -> str:
        """One of "certified", "estimate" and "statistical"."""
        if self.certified:
            return "certified"
        return "estimate" if self.re_error is None else "statistical"

    @property
    def radius(self) -> arb:
        """The radius of a disc about the centre that covers the ball."""
        with working_precision(53):
            return ShownReal(disc_radius(acb(self.ball)))

    @property
    def real(self) -> float:
        """The real part, as a float. `ball.real` has every digit."""
        return complex(self).real

    @property
    def imag(self) -> float:
        """The imaginary part, as a float. `ball.imag` has every digit."""
        return complex(self).imag

    @property
    def abs(self) -> float:
        """The modulus, as a float."""
        return abs(complex(self))

    def conjugate(self) -> Zero:
        """The mirror image in the real axis, which is a zero too if the counts are real.

        Returns
        -------
        Zero
            In the same variable, with the same multiplicity and errors.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> zero = fz.find_zeros("x^2 + 2")[1]
        >>> f"{zero.conjugate():.3f}"
        '0.000-1.414j'
        """
        return replace(self, ball=conjugate(self.ball))

    def to_mpmath(self) -> mpc:
        """The centre, with every bit kept whatever mpmath's precision is.

        Returns
        -------
        mpmath.mpc
            What `mpmath.mpmathify(zero)` gives too.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> import mpmath
        >>> zero = fz.find_zeros("x^2 - 2", digits=40)[1]
        >>> mpmath.nstr(zero.to_mpmath().real, 40)
        '1.41421356237309504880168872420969807857'
        """
        import mpmath

        def raw(part: arb) -> object:
            if not part.is_finite():
                return mpmath.mpf(float(part))._mpf_
            return mpmath.libmp.from_man_exp(*map(int, part.man_exp()))

        return mpmath.mp.make_mpc((raw(self.ball.real.mid()), raw(self.ball.imag.mid())))

    def as_doubles(self) -> tuple[float, float, float]:
        """A disc in doubles that covers the ball.

        Returns
        -------
        re, im, radius : float
            The radius includes the rounding of the centre. It is infinite if that overflows.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> re, im, radius = fz.find_zeros("x^2 - 2", digits=100)[1].as_doubles()
        >>> re, im, f"{radius:.1e}"
        (1.4142135623730951, 0.0, '9.7e-17')
        """
        centre = complex(self.ball)
        with working_precision(53):
            reach = (self.ball - acb(centre)).abs_upper()
        if not reach.is_finite():
            return centre.real, centre.imag, math.inf
        radius = float(reach)
        if radius < reach:  # it has underflowed
            radius = math.nextafter(radius, math.inf)
        return centre.real, centre.imag, radius

    # As another kind of number

    def __complex__(self) -> complex:
        return complex(self.ball)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array(complex(self), dtype)

    def _mpmath_(self, _bits: int, _rounding: str) -> mpc:
        """Not `_mpc_`, through which FLINT too would take the centre, as if it were exact."""
        return self.to_mpmath()

    # Arithmetic

    def __abs__(self) -> float:
        return self.abs

    def _apply(self, function: Operation, *values: object) -> Unchecked:
        if any(isinstance(value, np.ndarray) and value.ndim for value in values):
            return _with_array(function, values)
        operands = [x for x in map(_operand, values) if x is not None]
        if len(operands) < len(values):
            return NotImplemented
        ball = computed(function, operands)
        statuses = {value.status for value in values if isinstance(value, Zero)}
        if "statistical" not in statuses:
            return Zero(ball, certified=statuses == {"certified"})
        # Radii add up, so to first order they bound the deviations under any correlation.
        spread = computed(function, [*map(_within_errors, values, operands)])
        return Zero(ball, 1, False, float(spread.real.rad()), float(spread.imag.rad()))

    # As text

    def __str__(self) -> str:
        return self._text(is_short=False)

    def __repr__(self) -> str:
        name = f"{self.variable} = " if self.variable else ""
        return f"<Zero: {name}{self._text(is_short=True)}>"

    def __format__(self, spec: str) -> str:
        return formatted(self.ball, spec) if spec else str(self)

    def _text(self, is_short: bool) -> str:
        remark = f", multiplicity {self.multiplicity}" if self.multiplicity != 1 else ""
        if self.certified:
            return proved_text(self.ball, is_short) + remark
        spread = _within_errors(self, self.ball)
        real, imag = (estimate_text(float(p), float(p.rad())) for p in (spread.real, spread.imag))
        return f"{real} + {imag}j, {self.status}{remark}"

    # Copies

    def __eq__(self, other: object) -> bool:
        """A copy is equal, and so is a number that is proved to be."""
        if isinstance(other, Zero):
            return are_same(vars(self) | {"plane": None}, vars(other) | {"plane": None})
        if isinstance(other, np.ndarray) and other.ndim:
            return other == complex(self)
        if (number := _operand(other)) is None:
            return NotImplemented
        return self.certified and computed(acb.__eq__, [acb(self.ball), number])

    def __hash__(self) -> int:
        return hash_of(self.ball)

    def __reduce__(self) -> tuple[Callable[..., Zero], tuple[object, ...], object]:
        rest = self.multiplicity, self.certified, self.re_error, self.im_error
        place = {"variable": self.variable, "plane": self.plane}
        return _unpack_zero, (pack(self.ball), *rest), place


def _unpack_zero(packed: Packed, *fields: Unchecked) -> Zero:
    return Zero(acb(unpack(packed)), *fields)


def _operand(value: object) -> Operand | None:
    if isinstance(value, np.ndarray):  # as which numpy hands over one of its numbers
        value = value[()]
    return as_operand(value.ball if isinstance(value, Zero) else value)


def _within_errors(value: object, operand: Operand) -> Unchecked:
    """For a statistical zero, the rectangle of one standard deviation."""
    if not isinstance(value, Zero) or value.re_error is None:
        return operand
    centre = value.ball.mid()
    return acb(arb(centre.real, value.re_error), arb(centre.imag, value.im_error))


def _with_array(function: Operation, values: tuple[object, ...]) -> np.ndarray:
    """In doubles, unless the array holds balls or other objects."""
    has_objects = any(isinstance(x, np.ndarray) and x.dtype == object for x in values)
    if has_objects:
        return function(*(np.array([x], object) if isinstance(x, Zero) else x for x in values))
    return function(*map(np.asarray, values))
