"""MPSolve's .pol files, old and new."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...errors import InputError
from ...numeric.expression import Complex
from .text import parse_number, shown

_OLD_HEADER = re.compile(r"[dsu][rc][iqf]")
_OPTION = re.compile(r"[a-z]+(?:=\w+)?")


class Pol(NamedTuple):
    """{power: coefficient} without the zeros. `digits` is the precision of inexact ones, or 0."""

    terms: dict[int, Complex]
    digits: int
    surplus: int  # numbers after the last coefficient, which MPSolve ignores


class _Words:
    """The numbers of a file, one at a time."""

    def __init__(self, lines: Sequence[tuple[int, str]]) -> None:
        self.rest = [(line, word) for line, text in lines for word in text.split()][::-1]
        self.line = lines[-1][0] if lines else 1

    def number(self, what: str) -> Fraction:
        if not self.rest:
            raise InputError(f"line {self.line}: {what} is missing, so the file is truncated")
        self.line, word = self.rest.pop()
        if (number := parse_number(word)) is None:
            raise InputError(f"line {self.line}: {shown(word)} is not a number")
        return number.value

    def count(self, what: str, most: int = 10**9) -> int:
        if (number := self.number(what)).denominator != 1 or not 0 <= number <= most:
            raise InputError(f"line {self.line}: {what} must be a whole number from 0 to {most}")
        return int(number)

    def part(self, what: str, is_paired: bool) -> Fraction:
        value, denominator = self.number(what), self.number(what) if is_paired else 1
        if denominator == 0:
            raise InputError(f"line {self.line}: a denominator is 0")
        return value / denominator


def parse_pol(lines: Sequence[str]) -> Pol | None:
    """The polynomial of an MPSolve file; None if it is not one."""
    options: dict[str, str] = {}
    body = []
    for number, line in enumerate(lines, 1):
        text = line.partition("!")[0].strip()
        *named, rest = "".join(text.lower().split()).split(";") if ";" in text else [text]
        if named and not rest and all(map(_OPTION.fullmatch, named)):
            for name, _, value in (option.partition("=") for option in named):
                if options.setdefault(name, value) != value:
                    raise InputError(f"line {number}: {shown(name)} is set twice")
        elif text:
            body.append((number, text))
    if "degree" in options:
        if options.keys() & {"secular", "chebyshev"}:
            raise InputError("only MPSolve's Monomial files can be read")
        for clash in ({"real", "complex"}, {"dense", "sparse"}):
            if clash <= options.keys():
                raise InputError(f"it says that it is both {' and '.join(sorted(clash))}")
        heading = _Words([(1, f"{options.get('precision') or 0} {options['degree']}")])
        words, is_paired, listed = _Words(body), False, None
        digits, degree = heading.count("the precision"), heading.count("the degree")
        is_sparse, is_real = "sparse" in options, "real" in options
        is_float = not options.keys() & {"integer", "rational"}
    elif body and _OLD_HEADER.fullmatch(code := body[0][1].split()[0]):
        if code[0] == "u":
            raise InputError("it names a polynomial built into MPSolve, and holds no coefficients")
        words = _Words(body)
        words.rest.pop()
        digits, degree = words.count("the precision"), words.count("the degree")
        is_sparse, is_real, is_paired, is_float = (c in code for c in "srqf")
        listed = words.count("the number of terms") if is_sparse else None
    else:
        return None

    def powers() -> Iterator[int]:
        if not is_sparse:
            yield from range(degree + 1)
        while is_sparse and (words.rest if listed is None else len(terms) < listed):
            yield words.count("a power", degree)

    terms: dict[int, Complex] = {}
    for power in powers():
        if power in terms:
            raise InputError(f"line {words.line}: power {power} is given twice")
        real = words.part(f"the coefficient of power {power}", is_paired)
        terms[power] = real, Fraction(0) if is_real else words.part("an imaginary part", is_paired)
    if not any(terms.get(degree, ())):
        raise InputError(
            f"the coefficient of power {degree} is 0 or missing; is the file truncated?"
        )
    nonzero = {power: c for power, c in terms.items() if any(c)}
    return Pol(nonzero, digits if is_float else 0, len(words.rest))
