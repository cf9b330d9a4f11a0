"""A polynomial as people type it, such as 2*x^4 + 12x^2 + (1 + 2i). It is parsed, never run."""

import re
from fractions import Fraction

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from ..errors import InputError
from ..limits import Cost, check, listing_cost
from .precision import exact, to_fmpq

Complex = tuple[Fraction, Fraction]
UNITS = ("i", "j", "I", "im")
DEEPEST = 100
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[^\W\d]\w*|\*\*|\S")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_EQUALS_ZERO = re.compile(r"==? {0,9}0\s*$")
_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹−×·", "0123456789-**")
_RING = fmpq_mpoly_ctx.get(("i", "x"))
UNIT, VARIABLE = _RING.gens()


def parse_expression(text: str) -> tuple[dict[int, Complex], str | None]:
    """{power: coefficient} without the zeros, and the name of the variable if it has one."""
    text = _EQUALS_ZERO.sub("", with_joined_exponents(text)).replace("//", "/")  # Julia's fraction
    parser = _Parser(_SUPERSCRIPTS.sub(r"^\g<0> ", text).translate(_DIGITS))
    value = parser.sum(0)
    if parser.rest:
        raise parser.unexpected()
    terms = {(int(i), int(k)): exact(c, "a coefficient") for (i, k), c in value.to_dict().items()}
    zero = Fraction(0)
    return {k: (terms.get((0, k), zero), terms.get((1, k), zero)) for _, k in terms}, parser.name


def with_joined_exponents(text: str) -> str:
    """PARI prints 1.5E-5 with a blank before the E, which must not pass for a variable."""
    if " E" not in text or "E^" in text:
        return text
    return re.sub(r"(\.\d*) (E-?\d)", r"\1\2", text)


class _Parser:
    def __init__(self, text: str) -> None:
        self.rest: list[str] = _TOKEN.findall(text)[::-1]
        self.name: str | None = None

    def take(self, *tokens: str) -> str | None:
        return self.rest.pop() if self.rest and self.rest[-1] in tokens else None

    def is_next(self, pattern: str) -> bool:
        return bool(self.rest and re.match(pattern, self.rest[-1]))

    def unexpected(self) -> InputError:
        found = f"has an unexpected {self.rest[-1]!r:.30}" if self.rest else "ends too soon"
        return InputError(f"the polynomial {found}; write it like 2*x^4 + 12*x^2 + 2")

    def sum(self, depth: int) -> fmpq_mpoly:
        terms: list[fmpq_mpoly] = []
        while (sign := self.take("+", "-")) or not terms:
            is_negative = (sign == "-") != bool(sign and self.take("-"))
            terms.append(self.product(depth) * (-1 if is_negative else 1))
        while len(terms) > 1:  # in pairs, or a long sum would take quadratic time
            terms = [sum(terms[k : k + 2], 0 * UNIT) for k in range(0, len(terms), 2)]
        return terms[0]

    def product(self, depth: int) -> fmpq_mpoly:
        value = self.power(depth)
        count = 1
        while (sign := self.take("*", "/")) or self.is_next(r"[^\W\d]|\("):
            factor = self.power(depth)
            count += 1
            if sign == "/":
                if not factor.is_constant() or factor.is_zero():
                    raise InputError(
                        "a polynomial can be divided only by a real number other than 0"
                    )
                factor = 0 * UNIT + 1 / factor.leading_coefficient()
            value = _times(value, factor, count)
        return value

    def power(self, depth: int) -> fmpq_mpoly:
        base = self.atom(depth)
        if not self.take("^", "**"):
            return base
        if not self.is_next("[0-9]{1,9}$"):
            raise InputError("a power must be a whole number from 0 to 999999999")
        exponent = int(self.rest.pop())
        # The squarings would reach the limit too, but only after minutes.
        bits = exponent * (max((c.height_bits() for c in base.coeffs()), default=1) - 1)
        _check_size(bits)
        result = 0 * UNIT + 1
        for bit in f"{exponent:b}":
            result = _times(result, result)
            result = _times(result, base) if bit == "1" else result
        return result

    def atom(self, depth: int) -> fmpq_mpoly:
        if self.take("("):
            if depth > DEEPEST:
                raise InputError(f"the polynomial has over {DEEPEST} nested brackets")
            value = self.sum(depth + 1)
            if not self.take(")"):
                raise self.unexpected()
            return value
        if self.take(*UNITS):
            return UNIT
        if self.is_next(r"\.?[0-9]"):
            return 0 * UNIT + to_fmpq(exact(self.rest.pop(), "a coefficient"))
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
        return VARIABLE


def _times(left: fmpq_mpoly, right: fmpq_mpoly, repeats: int = 1) -> fmpq_mpoly:
    """The product, unless that many like it would pass the limits."""
    degree = int(left.total_degree() + right.total_degree())
    bits = sum(max((c.height_bits() for c in p.coeffs()), default=0) for p in (left, right))
    size = min(len(left) * len(right), 2 * degree + 2) * (bits + 200)
    check(listing_cost(degree, 0, 0), f"a polynomial of degree {degree}")
    _check_size(size, repeats)
    return (left * right) % (UNIT * UNIT + 1)


def _check_size(bits: int, repeats: int = 1) -> None:
    """A coefficient is copied many times on its way to the root finder, hence 32 bytes a byte."""
    check(Cost(1e-7 * bits * repeats, 4 * bits), "multiplying out the polynomial")
