"""A graph, from rows `i j J` or from a symmetric matrix of couplings."""

import re
from collections.abc import Sequence
from fractions import Fraction

from ...errors import InputError
from ...models.graph import Graph
from ...precision import rational_text
from .options import Options
from .text import looks_numeric, parse_number, shown

Rows = Sequence[tuple[int, list[str]]]


def bond_rows(lines: Sequence[str]) -> Rows:
    """Sites may be words, so the separator cannot be told by the numbers, as a table's is."""
    texts = ((number, re.split("[#%!]", line)[0]) for number, line in enumerate(lines, 1))
    fields = (
        (n, re.findall(r"[^\s;|\"]+" if ";" in text else r"[^\s,|\"]+", text)) for n, text in texts
    )
    return [row for row in fields if row[1]]


def read_bonds(rows: Rows, options: Options) -> Graph:
    if rows and _is_header(rows):
        rows = rows[1:]
    if not rows:
        raise InputError("it has no bonds")
    is_square = all(len(fields) == len(rows) for _, fields in rows)
    if is_square and (len(rows) > 3 or all(looks_numeric(f) for _, fields in rows for f in fields)):
        matrix = [[_coupling(line, field, options) for field in fields] for line, fields in rows]
        count = len(matrix)
        if all(matrix[i][j] == matrix[j][i] * (i != j) for i in range(count) for j in range(i + 1)):
            options.notes.append(
                f"a {count} by {count} matrix of couplings, with each bond once in E"
            )
            bonds = [(i, j, matrix[i][j]) for i in range(count) for j in range(i) if matrix[i][j]]
            return Graph(bonds, sites=range(count), description=options.name)
        if count > 3:
            raise InputError("a matrix of couplings must be symmetric, with 0 on its diagonal")
    found: dict[frozenset[str], tuple[int, str, str, Fraction]] = {}
    for line, fields in rows:
        if len(fields) not in (2, 3) or fields[0] == fields[1]:
            raise InputError(f"line {line}: a bond is two different sites, and perhaps a coupling")
        first, second = (_site(field) for field in fields[:2])
        j, pair = _coupling(line, (*fields, "1")[2], options), frozenset((first, second))
        if pair in found:
            if options.repeats is None:
                raise InputError(
                    f"line {line} repeats the bond of line {found[pair][0]}; "
                    "give --repeats first if "
                    "each is listed from both ends, or --repeats sum for a double bond"
                )
            j = {"first": found[pair][3], "last": j, "sum": found[pair][3] + j}[options.repeats]
        found[pair] = line, first, second, j
    graph = Graph([bond[1:] for bond in found.values()], description=options.name)
    options.notes.append(
        f"{len(found)} bonds between {graph.spins} spins, with E = -(sum of J s s')"
    )
    return graph


def _is_header(rows: Rows) -> bool:
    first = rows[0][1]
    has_numbers_below = len(rows) > 1 and all(map(looks_numeric, rows[1][1]))
    is_worded = len(first) > 2 and not looks_numeric(first[2])
    is_named = [name.lower() for name in first] in (["i", "j"], ["source", "target"])
    return not any(map(looks_numeric, first)) and (has_numbers_below or is_worded or is_named)


def _site(field: str) -> str:
    """1 and 1.0 are one site."""
    number = parse_number(field)
    return field if number is None or not number.is_whole else rational_text(number.value)


def _coupling(line: int, field: str, options: Options) -> Fraction:
    if (number := parse_number(field, "," if options.decimal == "comma" else ".")) is None:
        raise InputError(f"line {line}: the coupling {shown(field)} is not a number")
    return number.value * (options.energy_scale or 1)
