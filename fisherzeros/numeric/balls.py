"""Real and complex balls: their sizes, conjugates and roots.

A set that is symmetric about the real axis is kept as a half list: an `arb` is a number proved to
be real, and an `acb` stands for a number proved not to be, together with its conjugate.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

from flint import acb, arb, fmpq

from ..errors import PrecisionError
from .precision import working_precision

Ball: TypeAlias = arb | acb
Root: TypeAlias = tuple[Ball, int]  # with its multiplicity
Roots: TypeAlias = Sequence[Root]  # as a half list

NEGLIGIBLE = -(1 << 60)  # the magnitude of zero


@lru_cache(maxsize=4096)
def power_of_two(exponent: int) -> arb:
    return arb((1, int(exponent)))


def magnitude(ball: Ball) -> int:
    """An integer e with |ball| <= 2^e, the least or nearly so."""
    mantissa, exponent = ball.abs_upper().man_exp()
    return int(exponent) + mantissa.bit_length() if mantissa != 0 else NEGLIGIBLE


def box(centre: Ball, radius: arb) -> acb:
    """A complex ball that covers the disc of that radius around every point of `centre`."""
    return acb(arb(centre.real, radius), arb(centre.imag, radius))


def disc_radius(ball: acb) -> arb:
    """The radius of a disc about the midpoint that covers the ball."""
    return acb(ball.real.rad(), ball.imag.rad()).abs_upper()


def conjugate(ball: acb) -> acb:
    return ball.conjugate(exact=True)


def with_conjugates(balls: Sequence[Ball]) -> list[acb]:
    """The whole set, from a half list."""
    return [acb(ball) for ball in balls] + [conjugate(b) for b in balls if isinstance(b, acb)]


def count_with_conjugates(roots: Roots) -> int:
    """The number of roots, with multiplicity, that a half list stands for."""
    return sum(2 * m if isinstance(t, acb) else m for t, m in roots)


def all_roots(y: Ball, k: int) -> list[Ball]:
    """The k-th roots of one entry y != 0 of a half list, as a half list."""
    if k == 1:
        return [y]
    if isinstance(y, acb):
        # Turning y into the right half-plane keeps the ball off the branch cut.
        first, start = ((-y).root(k), 1) if y.real.mid() < 0 else (y.root(k), 0)
        return [first * _unit(turn, k) for turn in range(start, 2 * k, 2)]
    if y.contains(0):
        raise PrecisionError("a root could not be told from 0")
    modulus = abs(y).root(k)
    return [modulus * _unit(turn, k) for turn in range(1 if y < 0 else 0, k + 1, 2)]


def _unit(turn: int, k: int) -> Ball:
    """exp(i pi turn/k), as an `arb` when it is real."""
    sine, cosine = arb.sin_cos_pi_fmpq(fmpq(turn, k))
    return cosine if turn % k == 0 else acb(cosine, sine)


def is_accurate(ball: Ball, bits: int) -> bool:
    return ball.is_finite() and (ball.is_exact() or ball.rel_accuracy_bits() >= bits)


def floor_log10(value: arb) -> int:
    """A lower bound, almost always sharp, on floor(log10(value)) for a positive ball."""
    with working_precision(96):
        return int((value.lower().log() / arb.const_log10()).lower().floor().fmpz())
