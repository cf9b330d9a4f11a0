"""Balls as text for people: with the digits that they have, or in a format such as `.5f`."""

import math
import re
from decimal import Decimal

from flint import acb, arb

from .balls import Ball

_FORMAT = re.compile(r"(.?[<>^])?([-+ ])?(\d+)?((?:\.\d+)?[eEfFgG]?)")
_TRAILING_ZEROS = re.compile(r"(\.\d*[1-9])0*(?=[eE]|$)|\.0*(?=[eE]|$)")
_MANY_DECIMALS = re.compile(r"(\.\d{20})\d{4,}")
_SHORT_EXPONENT = re.compile(r"(?<=[eE][-+])(?=\d$)")


def proved_text(ball: Ball, is_short: bool = False) -> str:
    """FLINT's [midpoint +/- radius], with every digit that the ball has, or only the first."""
    if isinstance(ball, acb):
        real, imag = (proved_text(part, is_short) for part in (ball.real, ball.imag))
        return real if ball.imag.is_zero() else f"{real} + {imag}j".replace("+ -", "- ")
    if not ball.is_finite():
        return ball.str(15)
    bits = ball.bits()
    digits = bits + 15 if ball.is_exact() else max(ball.rel_accuracy_bits(), 0) // 3 + 2
    text = ball.str(digits)
    if not text.startswith("["):  # it is exact
        text = _TRAILING_ZEROS.sub(r"\1", text)
    return _MANY_DECIMALS.sub(r"\1...", text) if is_short else text


def estimate_text(value: float, error: float) -> str:
    """In round brackets, unlike what is proved, and down to the second digit of the error."""
    digits = 17 if value else 2
    if 0 < error < math.inf and 0 < abs(value) < math.inf:
        needed = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2
        digits = max(2, min(needed, digits))
    return f"({value:#.{digits}g} +/- {error:.2g})"


def formatted(ball: Ball, spec: str) -> str:
    """The midpoint, as a float or a complex is formatted, but to any number of digits."""
    if isinstance(ball, arb) and spec.endswith(("f", "%")) and ball.is_finite():
        return format(_decimal(ball), spec)
    if (match := _FORMAT.fullmatch(spec)) is None:
        raise ValueError(f"a ball has no format {spec!r}")
    layout, sign, width, kind = (part or "" for part in match.groups())
    text = _number(ball.real, sign + kind)
    if isinstance(ball, acb):
        text += _number(ball.imag, "+" + kind) + "j"
    return format(text, (layout or ">") + width)


def _number(part: arb, spec: str) -> str:
    if part.mid().is_zero() or not part.mid().is_finite():
        return format(float(part), spec)
    text = format(_decimal(part), spec)
    if spec.endswith(("g", "G")):
        text = _TRAILING_ZEROS.sub(r"\1", text)
    return _SHORT_EXPONENT.sub("0", text)


def _decimal(part: arb) -> Decimal:
    return Decimal(part.mid().str(part.bits() // 3 + 20, radius=False))
