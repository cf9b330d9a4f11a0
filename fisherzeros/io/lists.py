"""Coefficient lists of Python, Mathematica and PARI, and MPSolve's .pol files."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..errors import InputError
from .layout import Table
from .text import parse_number, shown

_COMMENTS = re.compile(r"\(\*.*?\*\)|(?:#|\\\\|%)[^\n]*", re.DOTALL)
_LIST_START = re.compile(r"\s*(?:\{\s*(?=\w+\s*=))?(?:[\w\[\]]+\s*=\s*)?(?:[\w.]+\()?\s*(?=[\[{(])")
_OLD_HEADER = re.compile(r"[ds][rc][iqf]")


def without_comments(lines: Sequence[str]) -> str:
    """The text with its line numbers kept."""
    return _COMMENTS.sub(lambda comment: "\n" * comment[0].count("\n"), "\n".join(lines))


def parse_list(lines: Sequence[str]) -> Table | None:
    """A flat list as one column; a list of lists, or a dict, as rows. None if there is no list."""
    text = without_comments(lines)
    start = _LIST_START.match(text)
    if start is None or not re.match(r"[\[{(\s]*(?:[-+.\d\"'\]}]|$)", text[start.end() :]):
        return None
    line, depth, is_new_row = 1 + start[0].count("\n"), 0, True
    rows: list[tuple[int, list[str]]] = []
    # Mathematica breaks long integers with a backslash.
    for token in re.findall(r"[\[\]{}(),:\n]|(?:\\\n|[^\[\]{}(),:\s])+", text[start.end() :]):
        if token in ("[", "{", "("):
            depth += 1
        elif token in ("]", "}", ")"):
            depth -= 1
            if depth == 0:
                return _rectangular(rows)
        elif token == ",":
            if is_new_row and depth == 1:
                raise InputError(f"line {line}: an entry of the list is missing")
            is_new_row = depth == 1
        elif token not in ("\n", ":"):
            rows += [(line, [])] if is_new_row else []
            rows[-1][1].append(token.replace("\\\n", "").strip("\"'"))
            is_new_row = False
        line += token.count("\n")
    raise InputError(f"line {line}: the list is never closed, so the file is truncated")


def _rectangular(rows: list[tuple[int, list[str]]]) -> Table:
    if not rows:
        raise InputError("the list is empty")
    for line, fields in rows:
        if len(fields) != len(rows[0][1]):
            raise InputError(
                f"line {line}: an entry has {len(fields)} values, not {len(rows[0][1])}"
            )
    return Table(rows, [])


def parse_pol(lines: Sequence[str]) -> list[Fraction] | None:
    """The coefficients of an MPSolve file, old or new, from power 0 up; None if it is not one."""
    stripped = [
        (n, text) for n, line in enumerate(lines, 1) if (text := line.split("!")[0].strip())
    ]
    is_option = [
        bool(re.fullmatch(r"([A-Za-z]+\s*(=\s*\w+\s*)?;\s*)+", text)) for _, text in stripped
    ]
    words = iter(
        [(n, w) for (n, text), o in zip(stripped, is_option) if not o for w in text.split()]
    )
    options = (
        "".join(text for (_, text), o in zip(stripped, is_option) if o).lower().replace(" ", "")
    )

    def take(what: str) -> tuple[int, Fraction]:
        line, word = next(words, (stripped[-1][0], None))
        if word is None:
            raise InputError(f"line {line}: {what} is missing, so the file is truncated")
        if (number := parse_number(word)) is None:
            raise InputError(f"line {line}: {shown(word)} is not a number")
        return line, number.value

    if degree_option := re.search(r"degree=(\d+);", options):
        if re.search("secular|chebyshev", options):
            raise InputError("only MPSolve's Monomial files can be read")
        degree, is_sparse, is_real = int(degree_option[1]), "sparse;" in options, "real;" in options
        paired, terms = False, None
    elif stripped and _OLD_HEADER.fullmatch(code := stripped[0][1].split()[0]):
        next(words)
        take("the precision")
        degree, is_sparse, is_real = int(take("the degree")[1]), code[0] == "s", code[1] == "r"
        paired, terms = code[2] == "q", int(take("the number of terms")[1]) if is_sparse else None
    else:
        return None
    if not 0 <= degree <= 10**7:
        raise InputError(f"a degree of {degree} is outside 0 to 10^7")

    def part(what: str) -> tuple[int, Fraction]:
        line, value = take(what)
        denominator = take(what)[1] if paired else 1
        if denominator == 0:
            raise InputError(f"line {line}: a denominator is 0")
        return line, value / denominator

    def powers() -> Iterator[int]:
        if not is_sparse:
            yield from range(degree + 1)
            return
        for count, (line, word) in enumerate(words, 1):
            if not word.isdecimal() or int(word) > degree:
                raise InputError(f"line {line}: {shown(word)} is not a power from 0 to {degree}")
            yield int(word)
            if count == terms:
                return

    coefficients = [Fraction(0)] * (degree + 1)
    for power in powers():
        coefficients[power] = part(f"the coefficient of power {power}")[1]
        if not is_real and (imaginary := part("an imaginary part"))[1] != 0:
            raise InputError(f"line {imaginary[0]}: only real coefficients can be read")
    if (extra := next(words, None)) is not None:
        raise InputError(f"line {extra[0]}: there are more coefficients than degree {degree} has")
    if coefficients[-1] == 0:
        raise InputError(
            f"the coefficient of power {degree} is 0 or missing; is the file truncated?"
        )
    return coefficients
