"""Types for formulas that hold in any ring: of integers, balls, or polynomials or series of those.

python-flint's stubs have no common type for them.
"""

from typing import Any, Protocol, TypeAlias, TypeVar

from flint import acb, arb, arb_series

Unchecked: TypeAlias = Any  # the last resort; each use says why no type serves
_Operand: TypeAlias = Unchecked  # whatever embeds in the ring, which no Python type can say
_Self = TypeVar("_Self")


class Element(Protocol):
    """Of some ring. Nothing but this arithmetic may be asked of it."""

    def __add__(self: _Self, other: _Operand, /) -> _Self: ...
    def __radd__(self: _Self, other: _Operand, /) -> _Self: ...
    def __sub__(self: _Self, other: _Operand, /) -> _Self: ...
    def __rsub__(self: _Self, other: _Operand, /) -> _Self: ...
    def __mul__(self: _Self, other: _Operand, /) -> _Self: ...
    def __rmul__(self: _Self, other: _Operand, /) -> _Self: ...
    def __neg__(self: _Self) -> _Self: ...
    def __pow__(self: _Self, exponent: int, /) -> _Self: ...


R = TypeVar("R", bound=Element)  # the same ring wherever it stands in a signature
K = TypeVar("K", acb, arb_series)  # a complex coupling, or a power series about a real one
B = TypeVar("B", arb, acb)  # a ball that is real if the others in its signature are


class ZFunction(Protocol):
    """Z, at the working precision."""

    def __call__(self, k: K, /) -> K: ...


class BallFunction(Protocol):
    """A function that is real on the real axis."""

    def __call__(self, x: B, /) -> B: ...
