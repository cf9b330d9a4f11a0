"""Coefficient lists of Python, Mathematica and PARI."""

import re
from collections.abc import Sequence

from ...errors import InputError
from .layout import Table

_OPENING = re.compile(r"\(\*|#|\\\\|%")
# What may stand before the list: `name = `, a call such as `Polrev(`, and PARI's outer brace.
_LIST_START = re.compile(r"(?:\{\s*(?=\w+\s*=))?(?:[\w\[\]]+\s*=\s*)?(?:[\w.]+\(\s*)?(?=[\[{(])")


def without_comments(lines: Sequence[str]) -> str:
    """The text with its line numbers kept."""
    text, kept, position = "\n".join(lines) + "\n", [], 0
    while opening := _OPENING.search(text, position):
        is_block = opening[0] == "(*"
        end = text.find("*)" if is_block else "\n", opening.end())
        if end < 0:
            break
        kept += [text[position : opening.start()], "\n" * text.count("\n", opening.end(), end)]
        position = end + len("*)") if is_block else end
    return "".join([*kept, text[position:-1]])


def parse_list(lines: Sequence[str]) -> Table | None:
    """A flat list as one column; a list of lists, or a dict, as rows. None if there is no list."""
    text = without_comments(lines)
    start = _LIST_START.match(text, len(text) - len(text.lstrip()))
    if start is None or not re.match(r"[-+.\d\"'\]}]|$", text[start.end() :].lstrip("[{( \t\n")):
        return None
    line, depth, is_new_row = 1 + text.count("\n", 0, start.end()), 0, True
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
