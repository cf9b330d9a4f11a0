"""Balls as decimal text and back, without losing what they enclose."""

import math
from functools import lru_cache

from flint import acb, arb, fmpz

from ..errors import InputError
from ..numeric.balls import Ball, box, disc_radius, floor_log10
from ..numeric.precision import decimal_ball, split_decimal, working_precision

Disc = tuple[str, str, str]  # the real and imaginary parts of the centre, and the radius


def decimal_text(mantissa: fmpz | int, place: int) -> str:
    """mantissa * 10^place, in the shortest of the usual forms."""
    if mantissa == 0:
        return "0"
    sign = "-" if mantissa < 0 else ""
    figures = str(abs(fmpz(mantissa)))
    point = len(figures) + place
    if not -4 < point <= 21:
        return f"{sign}{_joined(figures[0], figures[1:])}e{point - 1:+03d}"
    if point <= 0:
        return sign + _joined("0", "0" * -point + figures)
    return sign + _joined(figures[:point].ljust(point, "0"), figures[point:])


def _joined(whole: str, decimals: str) -> str:
    return f"{whole}.{decimals}".rstrip("0").rstrip(".")


def rounded(value: arb, digits: int) -> str:
    """The midpoint to that many significant digits; 0 for a ball that holds 0."""
    value = arb(value)  # since FLINT's own arithmetic is the quicker
    if not value.mid().is_finite():
        return str(float(value))
    if value.contains(0):
        return "0"
    place = floor_log10(_modulus(value)) - digits + 1
    with working_precision(4 * digits + 64):
        return decimal_text(_nearest(value * _power_of_ten(-place, 4 * digits + 64)), place)


def upper_bound(value: arb) -> str:
    """Two significant digits, rounded up."""
    value = arb(value)
    if value.is_zero() or not value.is_finite():
        return "0" if value.is_zero() else "inf"
    with working_precision(64):
        place = floor_log10(value.upper()) - 1
        return decimal_text((value * _power_of_ten(-place, 64)).upper().ceil().fmpz(), place)


def disc(ball: Ball, digits: int) -> Disc:
    """A disc whose centre as printed, and radius as printed, cover the ball.

    The centre has one more digit than asked, or only as many as a wide ball gives meaning to.
    """
    ball, bits = acb(ball), 4 * digits + 96
    if ball.is_zero():
        return "0", "0", "0"
    with working_precision(bits):
        radius = disc_radius(ball)
        place = floor_log10(_modulus(ball.mid()) + radius) - digits - 1
        if not radius.is_zero():
            place = max(place, floor_log10(radius) - 2)
        scaled = ball * _power_of_ten(-place, bits)
        real, imag = _nearest(scaled.real), _nearest(scaled.imag)
        reach = (scaled - acb(real, imag)).abs_upper()
        # At least one unit, so that the noise of a particular method does not show.
        reach = reach if reach.is_zero() else max(reach, arb(0.999))
        bound = upper_bound(reach * _power_of_ten(place, 64))
        return decimal_text(real, place), decimal_text(imag, place), bound


def ball_of(printed: Disc) -> acb:
    """A ball that covers a printed disc."""
    with working_precision(4 * max(map(len, printed)) + 64):
        real, imag, radius = (number_of(text) for text in printed)
        if radius < 0:
            raise InputError(f"a radius cannot be negative, as {printed[2]} is")
        return box(acb(real, imag), radius)


def number_of(text: str) -> arb:
    parts = split_decimal(text)
    if parts is None:
        raise InputError(f"{text[:40]!r} is not a decimal number")
    return decimal_ball(*parts)


@lru_cache(maxsize=256)
def _power_of_ten(exponent: int, bits: int) -> arb:
    with working_precision(bits):
        return arb(10) ** exponent


def _modulus(ball: Ball) -> arb:
    with working_precision(64):
        return ball.mid().abs_upper()


def _nearest(value: arb) -> fmpz:
    return (value.mid() + 0.5).mid().floor().fmpz()


def with_error(value: float, error: float) -> str:
    """As in 1.040(15), where the brackets hold the error of the last digits."""
    if not 0 < error < math.inf:
        return f"{value:.3g}"
    decimals = max(0, 1 - math.floor(math.log10(float(f"{error:.2g}"))))
    return f"{value:.{decimals}f}({round(error * 10**decimals)})"
