"""A polynomial as people type it, such as 2*x^4 + 12x^2 + (1 + 2i). It is parsed, never run."""

import re
from collections.abc import Callable
from functools import reduce
from operator import add
from typing import Generic, TypeVar

from flint import fmpq_mpoly

from ..errors import InputError
from .expansion import RING, UNIT, VARIABLE, Complex, Expansion, Extent
from .precision import exact, to_fmpq

Value = TypeVar("Value", Expansion, Extent)

UNITS = ("i", "j", "I", "im")
DEEPEST = 100
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[^\W\d]\w*|\*\*|\S")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_EQUALS_ZERO = re.compile(r"==? {0,9}0\s*$")
_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹−×·", "0123456789-**")


def parse_expression(text: str) -> tuple[dict[int, Complex], str | None]:
    """{power: coefficient} without the zeros, and the name of the variable if it has one."""
    text = _EQUALS_ZERO.sub("", with_joined_exponents(text)).replace("//", "/")  # Julia's fraction
    tokens = _TOKEN.findall(_SUPERSCRIPTS.sub(r"^\g<0> ", text).translate(_DIGITS))
    _Parser(tokens, Extent.of).whole()  # refuses what is too large before any of it is computed
    parser = _Parser(tokens, Expansion)
    return parser.whole().terms(), parser.name


def with_joined_exponents(text: str) -> str:
    """PARI prints 1.5E-5 with a blank before the E, which must not pass for a variable."""
    if " E" not in text or "E^" in text:
        return text
    return re.sub(r"(\.\d*) (E-?\d)", r"\1\2", text)


class _Parser(Generic[Value]):
    def __init__(self, tokens: list[str], value_of: Callable[[fmpq_mpoly], Value]) -> None:
        self.rest = tokens[::-1]
        self.value_of: Callable[[fmpq_mpoly], Value] = value_of
        self.name: str | None = None

    def whole(self) -> Value:
        value = self.sum(0)
        if self.rest:
            raise self.unexpected()
        return value

    def take(self, *tokens: str) -> str | None:
        return self.rest.pop() if self.rest and self.rest[-1] in tokens else None

    def is_next(self, pattern: str) -> bool:
        return bool(self.rest and re.match(pattern, self.rest[-1]))

    def unexpected(self) -> InputError:
        found = f"has an unexpected {self.rest[-1]!r:.30}" if self.rest else "ends too soon"
        return InputError(f"the polynomial {found}; write it like 2*x^4 + 12*x^2 + 2")

    def sum(self, depth: int) -> Value:
        terms: list[Value] = []
        while (sign := self.take("+", "-")) or not terms:
            is_negative = (sign == "-") != bool(sign and self.take("-"))
            term = self.product(depth)
            terms.append(-term if is_negative else term)
        while len(terms) > 1:  # in pairs, or a long sum would take quadratic time
            terms = [reduce(add, terms[k : k + 2]) for k in range(0, len(terms), 2)]
        return terms[0]

    def product(self, depth: int) -> Value:
        value = self.power(depth)
        while (sign := self.take("*", "/")) or self.is_next(r"[^\W\d]|\("):
            factor = self.power(depth)
            value = value * (factor.reciprocal() if sign == "/" else factor)
        return value

    def power(self, depth: int) -> Value:
        base = self.atom(depth)
        if not self.take("^", "**"):
            return base
        if not self.is_next("[0-9]{1,9}$"):
            raise InputError("a power must be a whole number from 0 to 999999999")
        return base ** int(self.rest.pop())

    def atom(self, depth: int) -> Value:
        if self.take("("):
            if depth > DEEPEST:
                raise InputError(f"the polynomial has over {DEEPEST} nested brackets")
            value = self.sum(depth + 1)
            if not self.take(")"):
                raise self.unexpected()
            return value
        if self.take(*UNITS):
            return self.value_of(UNIT)
        if self.is_next(r"\.?[0-9]"):
            return self.value_of(RING.constant(to_fmpq(exact(self.rest.pop(), "a coefficient"))))
        if not (self.rest and self.rest[-1].isidentifier()):
            raise self.unexpected()
        name = self.rest.pop()
        if self.name not in (None, name):
            raise InputError(
                f"a polynomial has one variable, not {self.name!r:.30} and {name!r:.30}"
            )
        if self.rest[-1:] == ["("] and len(name) > 1:
            raise InputError(f"a polynomial has no functions such as {name!r:.30}")
        self.name = name
        return self.value_of(VARIABLE)
