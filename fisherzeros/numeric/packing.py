"""Balls as plain integers, since FLINT's do not pickle."""

from flint import acb, arb

from .balls import Ball

Packed = tuple[int, ...]

RADIUS_BITS = 30  # that FLINT keeps
NOT_FINITE = {1: "inf", 2: "-inf", 3: "nan"}  # by the exponent that goes with a mantissa of 0


def pack(ball: Ball) -> Packed:
    """The mantissa and the exponent of each midpoint and each radius."""
    if isinstance(ball, acb):
        return pack(ball.real) + pack(ball.imag)
    if not ball.is_finite():
        return _pack_point(ball.mid()) + _pack_point(ball.rad())
    return tuple(map(int, ball.mid().man_exp() + ball.rad().man_exp()))


def unpack(packed: Packed) -> Ball:
    """The very ball that was packed."""
    if len(packed) == 8:
        return acb(unpack_real(packed[:4]), unpack_real(packed[4:]))
    return unpack_real(packed)


def unpack_real(packed: Packed) -> arb:
    mantissa, exponent, width, scale = packed
    midpoint = (mantissa, exponent) if mantissa else NOT_FINITE.get(exponent, 0)
    if not width:
        return arb(midpoint, NOT_FINITE.get(scale))
    if width.bit_length() == RADIUS_BITS:  # FLINT would add a unit, so give it half a unit less
        width, scale = 2 * width - 1, scale - 1
    return arb(midpoint, (width, scale))


def _pack_point(point: arb) -> Packed:
    if point.is_finite():
        return tuple(map(int, point.man_exp()))
    exponents = {name: exponent for exponent, name in NOT_FINITE.items()}
    return 0, exponents[str(float(point))]
