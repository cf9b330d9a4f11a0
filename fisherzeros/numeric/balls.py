"""Geometry, transport and conversion of real and complex balls.

A set that is symmetric about the real axis is kept as a half list: an `arb` is a number proved to
be real, and an `acb` stands for a number proved not to be, together with its conjugate.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias

from flint import acb, arb, fmpq

from ..errors import PrecisionError
from .algebra import Ring
from .precision import working_precision

if TYPE_CHECKING:
    import mpmath

Ball: TypeAlias = arb | acb
Root: TypeAlias = tuple[Ball, int]  # with its multiplicity
Roots: TypeAlias = Sequence[Root]  # as a half list
Packed: TypeAlias = tuple[int, ...]

NEGLIGIBLE = -(1 << 60)  # the magnitude of zero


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


def overlapping_pairs(balls: Sequence[acb]) -> Iterator[tuple[int, int]]:
    """Every pair i < j of finite balls that share a point.

    Balls that meet have shadows that meet, so a sweep over the shadows misses no pair. The
    direction is oblique because zeros often line up along both axes.
    """
    with working_precision(64):
        slant = arb(0.6180339887)
        shadows = [ball.real + slant * ball.imag for ball in balls]
        # Exact numbers, so that the order and the pruning cannot disagree.
        starts, ends = [s.lower() for s in shadows], [s.upper() for s in shadows]
    nearby: list[int] = []
    for i in sorted(range(len(balls)), key=starts.__getitem__):
        nearby = [j for j in nearby if ends[j] >= starts[i]]
        for j in nearby:
            if balls[i].overlaps(balls[j]):
                yield min(i, j), max(i, j)
        nearby.append(i)


def are_disjoint(balls: Sequence[acb]) -> bool:
    """Whether all the balls are finite, and no two share a point."""
    return all(map(acb.is_finite, balls)) and next(overlapping_pairs(balls), None) is None


def neighbours(left: Sequence[acb], right: Sequence[acb]) -> list[list[int]]:
    """For each ball on the left, the indices of the balls on the right that it meets."""
    met: list[list[int]] = [[] for _ in left]
    for i, j in overlapping_pairs([*left, *right]):
        if i < len(left) <= j:
            met[i].append(j - len(left))
    return met


def connected_groups(count: int, pairs: Iterator[tuple[int, int]]) -> list[list[int]]:
    """The components of the graph on range(count) with these edges."""
    parent = list(range(count))

    def root(i: int) -> int:
        while parent[i] != i:
            parent[i] = parent[parent[i]]
            i = parent[i]
        return i

    for i, j in pairs:
        parent[root(j)] = root(i)
    groups: dict[int, list[int]] = {}
    for i in range(count):
        groups.setdefault(root(i), []).append(i)
    return list(groups.values())


def pack(ball: Ball) -> Packed:
    """Plain integers for a finite ball, since FLINT's balls do not pickle."""
    if isinstance(ball, acb):
        return pack(ball.real) + pack(ball.imag)
    return tuple(map(int, ball.mid().man_exp() + ball.rad().man_exp()))


def unpack(packed: Packed) -> Ring:
    if len(packed) == 8:
        return acb(unpack(packed[:4]), unpack(packed[4:]))
    return arb((packed[0], packed[1]), (packed[2], packed[3]) if packed[2] else None)


def to_mpmath(ball: Ball) -> mpmath.mpc:
    """The midpoint as an mpf or mpc, with every bit kept whatever mpmath's precision is."""
    import mpmath

    def raw(part: arb) -> object:
        if not part.mid().is_finite():
            return mpmath.mpf(float(part))._mpf_
        mantissa, exponent = part.mid().man_exp()
        return mpmath.libmp.from_man_exp(int(mantissa), int(exponent))

    if isinstance(ball, acb):
        return mpmath.mp.make_mpc((raw(ball.real), raw(ball.imag)))
    return mpmath.mp.make_mpf(raw(ball))


def floor_log10(value: arb) -> int:
    """A lower bound, almost always sharp, on floor(log10(value)) for a positive ball."""
    with working_precision(96):
        return int((value.lower().log() / arb.const_log10()).lower().floor().fmpz())
