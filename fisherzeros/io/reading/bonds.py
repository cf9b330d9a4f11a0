"""A graph, from rows `i j J` or from a matrix of couplings."""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...errors import InputError
from ...limits import check, listing_cost
from ...models.graph import Graph
from ...numeric.precision import rational_text
from .graph_formats import as_plain_rows
from .layout import NO_VALUE, Rows, Table, column_names, split_rows, without_footer
from .options import Options
from .text import decimal_mark_of, looks_numeric, parse_number, shown

_COUPLING = re.compile(r"j_?ij|j\(.*\)|w|weights?|couplings?|strength|values?", re.I)
_SITE = re.compile(r"[ijuv]|source|target|from|to|(site|node|spin|vertex).{0,2}", re.I)


class BondRow(NamedTuple):
    line: int
    first: str
    second: str
    coupling: Fraction


def bond_table(lines: Sequence[str]) -> Table:
    """As `parse_table`, but sites may be words, and rows may differ in length."""
    lines = as_plain_rows(lines)
    rows, separator = split_rows(lines)
    if not rows:
        raise InputError("it has no bonds")
    width, footer = Counter(len(fields) for _, fields in rows[::-1]).most_common(1)[0][0], None
    numeric = [k for k, (_, fields) in enumerate(rows) if all(map(looks_numeric, fields))]
    if 2 * len(numeric) >= len(rows):
        start = numeric[0]
        while start and _may_be_a_bond(rows[start - 1], rows[start], width):
            start -= 1
        rows, footer = without_footer(rows[start:], width)
    else:
        headers = [k for k, (_, fields) in enumerate(rows[:3]) if _is_header(fields)]
        rows = rows[headers[0] + 1 :] if headers else rows
    if not rows:
        raise InputError("it has no bonds")
    for line, fields in rows:
        if separator and lines[line - 1].rstrip(" ").endswith(separator) and len(fields) < width:
            fields.append("")  # an empty cell, which is not a coupling that is left out
    preamble = lines[: rows[0][0] - 1]
    names = column_names(preamble, separator, max(width, 3), False)
    names = names or column_names(preamble, separator, width, False)
    return Table(rows, names, "\n".join(preamble[:200]), separator, footer)


def _may_be_a_bond(row: tuple[int, list[str]], below: tuple[int, list[str]], width: int) -> bool:
    line, fields = row
    return below[0] == line + 1 and len(fields) == width and any(map(looks_numeric, fields))


def _is_header(fields: list[str]) -> bool:
    if any(looks_numeric(field) or NO_VALUE.fullmatch(field) for field in fields if field):
        return False
    return len(fields) > 2 or " ".join(fields).lower() in ("i j", "source target")


def read_bonds(table: Table, options: Options) -> Graph:
    options.apply_to("a graph", "bonds")
    counts, rows = _split_off_counts(table.rows)
    cells = None if any(map(_SITE.fullmatch, table.names)) else _matrix_cells(rows)
    entries = _entries(cells or _bond_cells(table, rows, options), options)
    sites = dict.fromkeys(site for entry in entries for site in (entry.first, entry.second))
    for line, first, second, coupling in entries:
        if first == second and coupling:
            raise InputError(
                f"line {line}: site {shown(first)} has a field of its own, or a bond to itself, "
                "and a graph takes neither; for a uniform field, use `in_field`"
            )
    entries = [entry for entry in entries if entry.first != entry.second]
    if cells or table.remarks.startswith("%%MatrixMarket"):
        options.notes.append("a matrix of couplings, with each bond once in E")
        entries = _one_triangle([entry for entry in entries if entry.coupling])
    bonds = _without_repeats(entries, options.repeats)
    if counts is not None:
        options.notes.append(f"line {table.rows[0][0]} gives the size of the graph")
        sites |= dict.fromkeys(_lone_sites(counts, list(sites), (len(rows), len(bonds))))
    graph = Graph([bond[1:] for bond in bonds], sites=sites, description=options.name)
    options.notes.append(
        f"{len(bonds)} bonds between {graph.spins} spins, with E = -(sum of J s s')"
    )
    return graph


def _split_off_counts(rows: Rows) -> tuple[list[int] | None, Rows]:
    """A first line `N` or `N M`, of the sites and the bonds, and the rows under it."""
    (line, first), rest = rows[0], rows[1:]
    are_whole = all(field.isdecimal() and len(field) < 18 for field in first)
    if not rest or not are_whole or not 1 <= len(first) <= 2 or _matrix_cells(rows):
        return None, rows
    counts = [int(field) for field in first]
    if len(first) == 1 or all(len(fields) > 2 for _, fields in rest):
        return counts, rest
    labels = {field for _, fields in rest for field in fields[:2]}
    if counts[1] != len(rest) or counts[0] < len(labels):
        return None, rows
    if len(labels.intersection(first)) == 2:
        raise InputError(
            f"line {line} may count the sites and bonds, or be a bond itself; "
            "start it with # if it counts them, or else move it down"
        )
    return counts, rest


def _lone_sites(counts: list[int], sites: list[str], lengths: tuple[int, int]) -> list[str]:
    """Those that the first line counts, though no bond reaches them."""
    stated, *bonds = counts
    if not bonds and stated in lengths and not {str(stated), str(stated - 1)} & set(sites):
        return []  # the lone number counts the bonds
    if stated < len(sites) or (bonds and bonds[0] not in lengths):
        raise InputError(
            f"its first line states the size {' '.join(map(str, counts))}, but {lengths[0]} rows "
            f"join {len(sites)} sites; is it truncated, or is a coupling missing there?"
        )
    check(listing_cost(stated, 0, 0), f"a graph of {stated} sites")
    return [f"lone site {k}" for k in range(stated - len(sites))]


def _matrix_cells(rows: Rows) -> Rows | None:
    """Rows `i j J` from a square matrix or from one triangle. None if it is neither."""
    size, lengths = len(rows), [len(fields) for _, fields in rows]
    if lengths == [size] * size:
        starts, diagonal = [0] * size, [fields[k] for k, (_, fields) in enumerate(rows)]
    elif size > 2 and lengths == list(range(size, 0, -1)):
        starts, diagonal = list(range(size)), [fields[0] for _, fields in rows]
    elif size > 3 and lengths == list(range(1, size + 1)):
        starts, diagonal = [0] * size, [fields[-1] for _, fields in rows]
    else:
        return None
    shift = 0
    if not all(re.fullmatch(r"[+-]?0*[.,]?0+\.?(e[+-]?\d+)?", entry, re.I) for entry in diagonal):
        if lengths[0] == lengths[-1] <= 3:
            return None  # as many bonds as columns
        shift = (lengths[0] - lengths[-1]) // (size - 1)  # a triangle may leave out its diagonal
    return [
        (line, [str(i), str(j + shift), field])
        for i, ((line, fields), start) in enumerate(zip(rows, starts))
        for j, field in enumerate(fields, start)
    ]


def _bond_cells(table: Table, rows: Rows, options: Options) -> Rows:
    """Rows `i j J`, with the columns in that order and with J = 1 where it is left out."""
    names, widest = table.names, max(len(fields) for _, fields in rows)
    sites, named = _columns(Table(rows, names), widest, options)
    short = [line for line, fields in rows if len(fields) < widest]
    for line, fields in rows:
        if len(sites) != 2 or len(named) > 1 or len(fields) <= max(sites):
            raise InputError(
                f"line {line}: a bond is two sites and a coupling, but the rows have up to "
                f"{widest} fields; if there are other columns, head those three i, j and J"
            )
        is_left_out = len(fields) < max(len(names), widest)
        if is_left_out and (len(names) > 2 or 3 * len(short) < len(rows)):
            raise InputError(f"line {line}: the coupling is missing")
    if short:
        options.notes.append(f"{len(short)} rows give no coupling, and have J = 1")
    columns = [*sites, *named, widest][:3]
    return [(line, [[*fields, "1", "1"][k] for k in columns]) for line, fields in rows]


def _columns(table: Table, width: int, options: Options) -> tuple[list[int], list[int]]:
    """Those that may hold the sites, and those that may hold the coupling."""
    names = [*table.names, *["?"] * width][: max(width, len(table.names))]
    columns = [k for k, name in enumerate(names) if name]  # pandas leaves its index unnamed
    named = [k for k in columns if _COUPLING.fullmatch(names[k])]
    if options.value_column is not None:
        named = [table.find(options.value_column, "`value_column`")]
    elif not named and len(columns) > 2:
        # Of j and J, the site is the one that is written like i.
        letter = "j" if "I" in names else "J"
        named = [k for k in columns if names[k] == letter][-1:]
    others = [k for k in columns if k not in named]
    sites = [k for k in others if _SITE.fullmatch(names[k])]
    if len(sites) != 2:
        sites = others[:2] if len(columns) <= 3 else others
    return sites, named or [k for k in others if k not in sites]


def _entries(cells: Rows, options: Options) -> list[BondRow]:
    mark = decimal_mark_of([(line, fields[2]) for line, fields in cells], options.decimal)
    entries = []
    for line, (first, second, text) in cells:
        if (coupling := parse_number(text, mark)) is None:
            found = f"{shown(text)} is not a number" if text else "is missing"
            raise InputError(f"line {line}: the coupling {found}")
        scaled = coupling.value * (options.energy_scale or 1)
        entries.append(BondRow(line, _site(line, first), _site(line, second), scaled))
    return entries


def _site(line: int, field: str) -> str:
    """1 and 1.0 are one site."""
    if NO_VALUE.fullmatch(field) and not field.istitle():  # Na is an element
        raise InputError(f"line {line}: a site is missing")
    number = parse_number(field, "," if "," in field else ".")
    return field if number is None or not number.is_whole else rational_text(number.value)


def _one_triangle(entries: list[BondRow]) -> list[BondRow]:
    """A matrix lists each bond once, or else each twice."""
    couplings = {(entry.first, entry.second): entry.coupling for entry in entries}
    if not any((second, first) in couplings for first, second in couplings):
        return entries
    for line, first, second, coupling in entries:
        if couplings.get((second, first)) != coupling:
            raise InputError(f"line {line}: a matrix of couplings must be symmetric or triangular")
    return [entry for entry in entries if entry.first < entry.second]


def _without_repeats(entries: list[BondRow], repeats: str | None) -> list[BondRow]:
    found: dict[frozenset[str], BondRow] = {}
    for entry in entries:
        earlier = found.setdefault(pair := frozenset((entry.first, entry.second)), entry)
        if earlier is entry or repeats == "first":
            continue
        if repeats is None:
            raise InputError(
                f"line {entry.line} repeats the bond of line {earlier.line}; give "
                "`repeats='first'` if each is listed from both ends, "
                "or `repeats='sum'` for a double bond"
            )
        total = entry.coupling + earlier.coupling if repeats == "sum" else entry.coupling
        found[pair] = entry._replace(coupling=total)
    return list(found.values())
