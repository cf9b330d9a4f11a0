"""Balls as plain integers, since FLINT's do not pickle."""

from flint import acb, arb

from .algebra import Ring
from .balls import Ball

Packed = tuple[int, ...]


def pack(ball: Ball) -> Packed:
    if isinstance(ball, acb):
        return pack(ball.real) + pack(ball.imag)
    return tuple(map(int, ball.mid().man_exp() + ball.rad().man_exp()))


def unpack(packed: Packed) -> Ring:
    if len(packed) == 8:
        return acb(unpack(packed[:4]), unpack(packed[4:]))
    return arb((packed[0], packed[1]), (packed[2], packed[3]) if packed[2] else None)
