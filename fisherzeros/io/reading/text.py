"""Bytes to lines, and a field to a number, as people and their programs write them."""

import codecs
import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpz

from ...errors import InputError
from ...numeric.expression import with_joined_exponents
from ...numeric.precision import (
    LARGEST_EXPONENT,
    decimal_ball,
    exact,
    power_of_ten,
    split_decimal,
    to_fmpq,
    working_precision,
)
from ...table import Measurement

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LOOK_ALIKES = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\f": " "}
    | dict.fromkeys("\ufeff\u200b")
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_GROUPED = r"[+-]?[1-9]\d{0,2}(?:%s\d{3})+"
_NUMERIC = re.compile(
    r"[+-]?(?:(?:\d[\d.,_']*(?: \d{3}(?:[.,]\d+)?)*|[.,]\d+)"
    r"(?:`+[\d.]*)?(?:(?:[edq]|\*\^)[+-]?\d+|[+-]\d{3})?"
    r"|\d+/\d+|inf(?:inity)?|nan)",
    re.IGNORECASE | re.ASCII,
)


def decode(data: bytes) -> list[str]:
    """The lines of a text file in UTF-8, UTF-16, UTF-32 or a Western code page."""
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise InputError(
                f"it is binary, or truncated {encoding} text (byte {error.start})"
            ) from None
        text = data.decode("cp1252", errors="replace")  # only titles and names can be affected
    if not text.strip("\ufeff\x1a \t\r\n"):
        raise InputError("the file is empty")
    return lines_of(text)


def encoding_of(start: bytes) -> str | None:
    """That which a byte-order mark, or the zero bytes of UTF-16, give away."""
    encoding = next((name for mark, name in MARKS if start.startswith(mark)), None)
    if encoding is None and start[:200].count(0) > len(start[:200]) / 3:
        return "utf-16-le" if start[1:200:2].count(0) > start[:200:2].count(0) else "utf-16-be"
    return encoding


def lines_of(text: str) -> list[str]:
    text = with_joined_exponents(text.removesuffix("\x1a").translate(LOOK_ALIKES))
    lines = re.split(r"\r{0,9}\n|\r", text)
    for number, line in enumerate(lines, 1):
        if _CONTROL.search(line):
            raise InputError(f"it is a binary file, not text (a control byte on line {number})")
    return lines


def looks_numeric(field: str) -> bool:
    return _NUMERIC.fullmatch(field) is not None


def shown(field: str) -> str:
    return repr(field if len(field) <= 30 else field[:27] + "...")


class Number(NamedTuple):
    """mantissa * 10^place, where the last printed digit is at 10^place."""

    mantissa: fmpz | fmpq
    place: int = 0
    is_exact: bool = True  # written as an integer or a fraction
    error_place: int | None = None  # where a precision mark overrides the printed digits

    @property
    def is_whole(self) -> bool:
        """Whether it is printed down to its units, and has nothing after them."""
        is_to_units = -400 < self.place <= 0
        return self.is_exact or self.mantissa == 0 or (is_to_units and self.value.denominator == 1)

    @property
    def value(self) -> Fraction:
        if abs(self.place) > LARGEST_EXPONENT:
            raise InputError(f"a number has an exponent beyond {LARGEST_EXPONENT}")
        return exact(self.mantissa, "a number") * power_of_ten(self.place)

    @property
    def half_unit(self) -> Fraction:
        return Fraction(0) if self.is_exact else power_of_ten(self.place) / 2

    @property
    def size(self) -> float:
        """The nearest double, or an infinity."""
        with working_precision(64):
            return float(decimal_ball(self.mantissa, self.place))

    @property
    def log(self) -> float:
        if self.mantissa <= 0:
            return -math.inf
        with working_precision(64):
            return float(decimal_ball(self.mantissa, self.place).log())

    def negated(self) -> "Number":
        return self._replace(mantissa=-self.mantissa)

    def times(self, scale: Fraction) -> "Number":
        """An energy in other units, whose last digit keeps its weight."""
        if self.is_exact:
            return Number(to_fmpq(self.value * scale))
        shift = math.ceil(math.log10(abs(scale.numerator)) - math.log10(scale.denominator))
        mantissa = self.mantissa * to_fmpq(scale / Fraction(10) ** shift)
        return Number(mantissa, self.place + shift, is_exact=False)

    def measurement(self, integers_are_exact: bool) -> Measurement:
        place = self.place if self.error_place is None else max(self.place, self.error_place)
        is_exact = self.is_exact and (integers_are_exact or isinstance(self.mantissa, fmpq))
        return Measurement((self.mantissa, self.place), (0 if is_exact else 5, place - 1))


def parse_number(field: str, decimal_mark: str = ".") -> Number | None:
    """Plain, Fortran (1.0D+05, 1.0+105) and Mathematica (1.0`15*^5) numbers, and fractions."""
    if field.isascii() and field.lstrip("-").isdigit() and field.count("-") < 2:
        return Number(fmpz(field))
    if not looks_numeric(field):
        return None
    if "/" in field:
        top, bottom = map(fmpz, field.lstrip("+").split("/"))
        return Number(fmpq(top, bottom)) if bottom != 0 else None
    whole, mark, rest = field.partition(decimal_mark)
    if re.fullmatch(_GROUPED % "[.,_' ]", whole):
        field = re.sub("[.,_' ]", "", whole) + mark + rest
    field = field.replace(decimal_mark, ".") if "." not in field else field
    if decimal_mark == "," and "." in whole and not re.fullmatch(_GROUPED % r"\.", whole):
        return None
    precision = re.search(r"(`+)([\d.]*)", field)
    plain = re.sub(r"[dq]|\*\^|(?<=\d)(?=[+-])", "e", re.sub(r"`+[\d.]*", "", field), flags=re.I)
    parts = split_decimal(plain)
    if parts is None:
        return None
    mantissa, place = parts
    is_exact = not re.search("[.`eEdDqQ]|[0-9][+-]", field) and place >= 0  # 3*^5 is an integer
    error_place = None
    if precision and mantissa != 0:
        is_stated = re.fullmatch(r"(\d+\.?\d*)?", precision[2])
        digits = int(float(precision[2] or 15)) if is_stated else 0
        is_absolute = precision[1] == "``"
        error_place = 1 - digits if is_absolute else place + len(str(abs(mantissa))) - digits
        # The mark vouches for trailing zeros that were not printed.
        padding = min(max(0, place - error_place), 10_000)
        mantissa, place = mantissa * fmpz(10) ** padding, place - padding
    return Number(mantissa, place, is_exact, error_place)


def decimal_mark_of(fields: Sequence[tuple[int, str]], choice: str | None) -> str:
    """Whether a column's (line, field) pairs have a decimal point or a decimal comma."""
    if choice is not None:
        return "," if choice == "comma" else "."
    for mark, other in (",.", ".,"):
        marked = [(line, field) for line, field in fields if mark in field]
        if not marked:
            continue
        if both := [field for _, field in marked if other in field]:
            return mark if both[0].rfind(mark) > both[0].rfind(other) else other
        if not all(re.fullmatch(_GROUPED % re.escape(mark), field) for _, field in marked):
            return mark
        if any(field.count(mark) > 1 for _, field in marked):
            return other
        unmarked = [field.lstrip("+-") for _, field in fields if mark not in field]
        are_small = set(unmarked) - {"0"} and all(len(field) <= 3 for field in unmarked)
        if mark == "," or (len(marked) > 1 and are_small):
            line, field = marked[0]
            raise InputError(
                f"line {line}: in {shown(field)} the {mark!r} may mark decimals or thousands; "
                "say which sign is the decimal one with `decimal='point'` or `decimal='comma'`"
            )
    return "."
