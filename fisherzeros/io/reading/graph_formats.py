"""The graph files of other programs, rewritten line for line as plain rows."""

import re
from collections.abc import Sequence

from ...errors import InputError

_DIMACS = re.compile(r"p\s+[a-z]+\s+(\d+\s+\d+)\s*")
_EDGE = re.compile(r"[\w(][^{}=:]* [^{}=:]+ \{(?:'.*)?\}\s*")
_ATTRIBUTES = re.compile(r"[ \t,](\{(?:'.*)?\})\s*$")
_WEIGHT = re.compile(r"'(?:weight|J|coupling)': (?:np\.\w+\()?([^\s,)}]+)")


def is_graph_format(lines: Sequence[str]) -> bool:
    is_marked = (_DIMACS.fullmatch(line) or _EDGE.fullmatch(line[:200]) for line in lines[:200])
    return lines[0].startswith("%%MatrixMarket") or any(is_marked)


def as_plain_rows(lines: Sequence[str]) -> list[str]:
    """From MatrixMarket, DIMACS or a networkx edge list. Other lines stay as they are."""
    if lines[0].startswith("%%MatrixMarket"):
        if not re.search(r"coordinate\s+(real|integer|pattern)\s+(general|symmetric)", lines[0]):
            raise InputError("MatrixMarket is read in real coordinate form; save a sparse matrix")
        size = next((k for k, line in enumerate(lines) if line.strip()[:1].isdigit()), 0)
        rows_and_entries = " ".join(lines[size].split()[::2])
        return [*lines[:size], rows_and_entries, *lines[size + 1 :]]
    if any(map(_DIMACS.fullmatch, lines)):
        return [re.sub(r"^(c\b.*|p\s+[a-z]+\s|[ea]\s)", "", line) for line in lines]
    return [_without_attributes(number, line) for number, line in enumerate(lines, 1)]


def _without_attributes(number: int, line: str) -> str:
    # The sites of networkx's grids are pairs, which must stay in one field.
    line = re.sub(r"\([\d, -]{1,99}\)", lambda pair: re.sub(", ?", ":", pair[0]), line)
    if len(line) > 1000 or (attributes := _ATTRIBUTES.search(line)) is None:
        return line
    if (weight := _WEIGHT.search(attributes[1])) is None and attributes[1] != "{}":
        raise InputError(f"line {number}: the coupling must be named weight or J")
    return line[: attributes.start(1)] + (weight[1].strip("'") if weight else "1")
