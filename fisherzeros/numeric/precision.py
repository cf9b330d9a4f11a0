"""Working precision, and exact numbers from what users type."""

import math
import numbers
import os
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import SupportsFloat, TypeAlias, TypeVar

from flint import arb, ctx, fmpq, fmpz

from ..errors import InputError, PrecisionError
from ..limits import MOST_DIGITS, check_count
from .aborts import aborts_left_alone

T = TypeVar("T")
Numeric: TypeAlias = str | SupportsFloat | fmpq  # a number as users give it; see `exact`
Given: TypeAlias = Numeric | None

GUARD_BITS = 48
LARGEST_EXPONENT = 100_000
SERIES_TERMS = 1000
LONGEST_BRIEF = 100

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,18}))?", re.ASCII)
_precision_lock = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Set FLINT's precision inside the block.

    The setting is process-wide, so threads take turns. Never wait for a worker inside the block.
    """
    with _precision_lock:
        saved = ctx.prec, ctx.cap
        try:
            ctx.prec, ctx.cap = max(int(bits), 32), SERIES_TERMS
            yield
        finally:
            ctx.prec, ctx.cap = saved


@contextmanager
def flint_threads(count: int) -> Iterator[None]:
    """Let FLINT share a large product among that many threads. This too is process-wide."""
    with _precision_lock:
        saved, ctx.threads = ctx.threads, max(ctx.threads, min(count, os.cpu_count() or 1))
        try:
            with aborts_left_alone() if ctx.threads > 1 else nullcontext():
                yield
        finally:
            ctx.threads = saved


def with_rising_precision(attempt: Callable[[int], T], bits: int, tries: int = 8) -> T:
    """Call `attempt(bits)`, with more bits after each PrecisionError; the last one escapes."""
    for extra in [0] + [64 << 2 * k for k in range(tries - 2)]:
        try:
            return attempt(bits + extra)
        except PrecisionError:
            continue
    return attempt(bits + (64 << 2 * (tries - 2)))


def bits_for(digits: int) -> int:
    """Bits that hold `digits` decimal digits, with room for conversions and printing."""
    digits = whole_number(digits, "digits")
    check_count(digits, MOST_DIGITS, "digits")
    return math.ceil(digits * math.log2(10)) + GUARD_BITS


def wanted_bits(digits: int) -> int:
    """The accuracy that a result must have to be printed to `digits` digits."""
    return bits_for(digits) - GUARD_BITS + 16


def whole_number(value: object, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, (numbers.Integral, fmpz)):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if value < least:
        raise InputError(f"{name} must be at least {least}, not {brief(int(value))}")
    return int(value)


def split_decimal(text: str) -> tuple[fmpz, int] | None:
    """(m, e) with text = m 10^e and e the place of the last printed digit, if it is a decimal."""
    match = _DECIMAL.fullmatch(text)
    if match is None:
        return None
    sign, whole, part, exponent = match.groups(default="")
    mantissa = fmpz(whole + part)
    return -mantissa if sign == "-" else mantissa, int(exponent or 0) - len(part)


def exact(value: object, name: str) -> Fraction:
    """The rational that a user means: "0.3" and 0.3 are both 3/10."""
    if isinstance(value, (numbers.Rational, fmpz, fmpq)):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_") or isinstance(value, arb):
        ball = arb(value)
        if ball.is_exact() and ball.is_finite():
            mantissa, exponent = ball.man_exp()
            if abs(exponent) <= 40 * LARGEST_EXPONENT:
                return int(mantissa) * Fraction(2) ** int(exponent)
    elif isinstance(value, (str, numbers.Real)) or hasattr(value, "as_tuple"):
        top, slash, bottom = str(value).replace("−", "-").partition("/")
        above, below = split_decimal(top.strip()), split_decimal(bottom.strip() if slash else "1")
        if above and below and below[0] != 0:
            if abs(above[1] - below[1]) > LARGEST_EXPONENT:
                raise InputError(f"{name} has an exponent beyond {LARGEST_EXPONENT}")
            return Fraction(int(above[0]), int(below[0])) * power_of_ten(above[1] - below[1])
    raise InputError(f"{name} must be a finite number such as 0.3 or 3/2, not {value!r:.40}")


def power_of_ten(exponent: int) -> Fraction:
    """Through FLINT, which is many times faster for a file full of large exponents."""
    power = int(fmpz(10) ** abs(exponent))
    return Fraction(power) if exponent >= 0 else Fraction(1, power)


def to_fmpq(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def rational_text(number: Fraction | int) -> str:
    """Through FLINT, because Python refuses to print integers of over 4300 digits."""
    return str(to_fmpq(number))


def brief(number: Fraction | int, as_decimal: bool = False) -> str:
    """A number for a message or a name: exact if that can be short, else rounded and said to be."""
    plain = rational_text(number)
    if len(plain) <= LONGEST_BRIEF and not as_decimal:
        return plain
    context = Context(prec=40, Emin=MIN_EMIN, Emax=MAX_EMAX)
    decimal = context.divide(*map(Decimal, (plain + "/1").split("/")[:2]))
    if decimal == number:
        return f"{decimal if len(plain) <= LONGEST_BRIEF else decimal.normalize(context):g}"
    return plain if len(plain) <= LONGEST_BRIEF else f"about {decimal:.12g}"


def to_ball(value: Fraction | int) -> arb:
    """The rational at the working precision."""
    return arb(to_fmpq(value))


def decimal_ball(mantissa: int | fmpz | fmpq, place: int) -> arb:
    """mantissa * 10^place at the working precision."""
    return arb(mantissa) * arb(10) ** place
