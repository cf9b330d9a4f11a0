"""A table of a density of states, as people save them. What is ambiguous is refused."""

import itertools
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq, fmpz_poly

from ...errors import InputError
from ...limits import check, expansion_cost, listing_cost
from ...polynomial import Details, Levels, Polynomial, common_denominator
from ...precision import LARGEST_EXPONENT, brief, decimal_ball, working_precision
from ...table import InexactTable, Measurement
from .grid import fit_grid, short
from .layout import Table
from .text import Number, decimal_mark_of, parse_number, shown

KINDS = {"count": "counts", "log": "ln g", "log10": "log10 g"}
LARGEST_LOG = 10**17
RANGES = (
    "the range of logarithms, which is ±1e17 to at most 100000 decimals",
    "the range of counts",
)
SENTINEL_GAP = 500  # in ln g: a value this far under all the others cannot be a measurement


@dataclass(frozen=True)
class Options:
    """How to read a file; `load` documents the fields. `notes` collects how it was read."""

    name: str
    values: str | None = None
    energy_column: str | int | None = None
    value_column: str | int | None = None
    empty: str | None = None
    error: Fraction | None = None
    spacing: Fraction | None = None
    repeats: str | None = None
    decimal: str | None = None
    variable: str = "t"
    notes: list[str] = field(default_factory=list)


class Entry(NamedTuple):
    line: int
    energy: Number
    value: Number
    radius: Number | None = None


def read_table(table: Table, options: Options) -> Levels:
    if table.width == 1:
        if table.role(0) == "energy":
            raise InputError("it has a column of energies, but the column of values is missing")
        rows = [(line, [str(k), fields[0]]) for k, (line, fields) in enumerate(table.rows)]
        return read_sequence(Table(rows, ["index", *table.names] if table.names else []), options)
    is_joint = _is_joint(table)
    columns = table.choose(
        options.energy_column or (1 if is_joint and not table.names else None),
        options.value_column or (3 if is_joint else None),
    )
    if 0 < len(table.names) < table.width and _counts_rows(table) and options.energy_column is None:
        raise InputError(
            "the header has fewer names than there are columns, and column 1 may number the rows; "
            "give --energy-column and --value-column as numbers"
        )
    options.notes.append(
        f"energy from {table.label(columns[0])}, values from {table.label(columns[1])}"
    )
    if table.width == 2 and not table.names and _counts_rows(table) and columns == (0, 1):
        return read_sequence(table, options)
    entries, marked = _entries(table, *columns, options)
    kind = _kind(entries, table.role(columns[1]), options)
    repeats = options.repeats or (
        "sum" if is_joint and columns[1] == 2 and kind == "count" else None
    )
    # Our own table for the imaginary field has signs, and a sum of 0 that no slip would give.
    is_signed = table.names == ["energy", "count"] and all(e.value.is_exact for e in entries)
    is_signed = is_signed and sum(entry.value.value for entry in entries) == 0
    return _levels(entries, marked, kind, repeats, is_signed, options)


def read_sequence(table: Table, options: Options) -> Levels:
    """Rows of (n, value): a b-file or a list. Exact values are a polynomial in its own variable."""
    entries, marked = _entries(table, 0, 1, options)
    kind, spacing = _kind(entries, table.role(1), options), options.spacing or Fraction(1)
    options.notes.append(
        f"entry n is the coefficient of t^n, taken as the level of energy {brief(spacing)} n"
        + " (--spacing changes that)" * (options.spacing is None)
    )
    terms = {int(entry.energy.value): entry for entry in entries}
    if kind == "count" and options.error is None and all(e.value.is_whole for e in entries):
        return exact_polynomial(
            {n: e.value.value for n, e in terms.items()}, None, spacing, options
        )
    scaled = [
        e._replace(energy=Number(fmpq(*(n * spacing).as_integer_ratio()))) for n, e in terms.items()
    ]
    return _levels(
        scaled, marked, kind, None, False, Options(**{**vars(options), "spacing": spacing})
    )


def exact_polynomial(
    counts: Mapping[int, Fraction], lowest: Fraction | None, spacing: Fraction, options: Options
) -> Polynomial:
    """From {level: count}. A bare polynomial has no `lowest` energy."""
    length, denominator = max(counts, default=0) + 1, common_denominator(counts.values())
    check(listing_cost(length, 0, 0), f"a polynomial of degree {length - 1}")
    check(expansion_cost(len(counts), denominator.bit_length()), "clearing the denominators")
    poly = fmpz_poly()
    for level in sorted(counts, reverse=True):
        poly[level] = counts[level].numerator * (denominator // counts[level].denominator)
    total = Fraction(int(poly(1)), denominator)
    is_power = total > 1 and total.denominator == 1 and total.numerator.bit_count() == 1
    spins = total.numerator.bit_length() - 1 if is_power else None
    options.notes.append(f"exact counts, whose sum is {f'2^{spins}' if spins else 'no power of 2'}")
    scale = Fraction(1, denominator)
    polynomial = Polynomial(
        poly, lowest or 0, spacing, scale=scale, spins=spins, description=options.name
    )
    return polynomial.replaced(is_bare=lowest is None)


def _counts_rows(table: Table) -> bool:
    """Whether the first column is 0, 1, 2... or 1, 2, 3..."""
    first = [text for _, text in table.column(0)]
    return any(first == [str(k + start) for k in range(len(first))] for start in (0, 1))


def _is_joint(table: Table) -> bool:
    """Whether the rows are (E, M, count): each pair once, with M named so or of both signs."""
    if table.width != 3 or (table.names and table.role(1) != "magnetisation"):
        return False
    pairs = {(fields[0], fields[1]) for _, fields in table.rows}
    if len(pairs) < len(table.rows) or len({energy for energy, _ in pairs}) == len(pairs):
        return False
    is_mirrored = all(
        (e, m[1:] if m[:1] == "-" else "-" + m) in pairs for e, m in pairs if m != "0"
    )
    return bool(table.names) or (is_mirrored and all(c.isdigit() for _, c in table.column(2)))


def _entries(table: Table, energy: int, value: int, options: Options) -> tuple[list[Entry], int]:
    """The rows as numbers, and how many more are marked as empty."""
    marks = [decimal_mark_of(table.column(k), options.decimal) for k in (energy, value)]
    marker = None if options.empty is None else parse_number(options.empty.replace(",", "."))
    has_radii = table.names == ["energy", "count", "radius"]

    def number(line: int, text: str, mark: str, name: str) -> Number:
        if (parsed := parse_number(text, mark)) is None:
            cure = "; if it marks an empty level, name it with --empty" * (
                name == "value" and text != ""
            )
            found = f"{shown(text)} is not a finite number" if text else "is missing"
            raise InputError(f"line {line}: the {name} {found}{cure}")
        return parsed

    entries = []
    for line, fields in table.rows:
        level, text = number(line, fields[energy], marks[0], "energy"), fields[value]
        if text.lower() in ("-inf", "-infinity", (options.empty or "-inf").lower()):
            continue
        parsed = number(line, text, marks[1], "value")
        if marker is None or abs(parsed.place) > 400 or parsed.value != marker.value:
            radius = number(line, fields[2], ".", "radius") if has_radii else None
            entries.append(Entry(line, level, parsed, radius))
    return entries, len(table.rows) - len(entries)


def _kind(entries: list[Entry], role: str | None, options: Options) -> str:
    if options.values is not None:
        kind, reason = options.values, "as asked"
    elif role in KINDS:
        kind, reason = role, "by the header"
    elif all(entry.value.is_whole for entry in entries):
        kind, reason = "count", "being whole numbers"
    elif (
        all(e.value.mantissa >= 0 for e in entries)
        and abs(sum(_size(e.value) for e in entries) - 1) < 1e-4
    ):
        kind, reason = "count", "as they sum to 1"
    else:
        line = next(entry.line for entry in entries if not entry.value.is_whole)
        raise InputError(
            f"line {line}: the values are not whole numbers, and no header says what they are; "
            "give --values count, --values log or --values log10"
        )
    options.notes.append(f"values read as {KINDS[kind]}, {reason}")
    return kind


def _size(number: Number) -> float:
    with working_precision(64):
        return float(decimal_ball(number.mantissa, number.place))


def _is_in_range(value: Number, kind: str) -> bool:
    """A very negative logarithm passes here, since it may yet mark an empty level."""
    if kind == "count":
        return abs(value.place) <= LARGEST_LOG
    return value.place >= -LARGEST_EXPONENT and _size(value) <= LARGEST_LOG


def _without_sentinel(entries: list[Entry], options: Options) -> list[Entry]:
    """Drop a logarithm that can only mean "empty", and refuse one that might."""
    ordered = sorted(entries, key=lambda entry: entry.energy.value)
    logs = [_size(entry.value) for entry in ordered]
    if options.empty is not None or len(set(logs)) < 3:
        return entries
    lowest, times = min(logs), Counter(logs)
    others = [value for value in logs if value != lowest]
    steepest = max(abs(a - b) for a, b in itertools.pairwise(others))
    if min(others) - lowest > max(SENTINEL_GAP, 5 * steepest):
        options.notes.append(
            f"{lowest:.12g} is far below every other value, so it marks empty levels "
            "(--empty none keeps it)"
        )
        return [entry for entry, value in zip(ordered, logs) if value != lowest]
    for k in range(1, len(logs) - 1):
        is_dip = logs[k] <= min(logs[k - 1], logs[k + 1]) and logs[k] < max(
            logs[k - 1], logs[k + 1]
        )
        is_suspect = logs[k] == 0 or (logs[k] == lowest < 0 and ordered[k].value.is_whole)
        if is_dip and (is_suspect or (logs[k] == lowest and times[lowest] > 2)):
            raise InputError(
                f"line {ordered[k].line}: {logs[k]:.12g} may be a logarithm or may mark an empty "
                f"level; give --empty {logs[k]:.12g} or --empty none"
            )
    return entries


def _levels(
    entries: list[Entry],
    marked: int,
    kind: str,
    repeats: str | None,
    is_signed: bool,
    options: Options,
) -> Levels:
    rows = len(entries) + marked
    for entry in entries:
        if not _is_in_range(entry.value, kind):
            raise InputError(f"line {entry.line}: the value is beyond {RANGES[kind == 'count']}")
    if kind != "count":
        entries = _without_sentinel(entries, options)
        if low := [entry.line for entry in entries if _size(entry.value) < -LARGEST_LOG]:
            raise InputError(f"line {low[0]}: the value is beyond {RANGES[0]}; see --empty")
    elif not is_signed and (negative := [e.line for e in entries if e.value.mantissa < 0]):
        raise InputError(
            f"line {negative[0]}: the count is negative; give --values log if these are "
            "logarithms, or --empty if it marks an empty level"
        )
    groups = _grouped(entries, repeats, options)
    if kind == "count":
        groups = {e: [x for x in group if x.value.mantissa != 0] for e, group in groups.items()}
        groups = {energy: group for energy, group in groups.items() if group}
    if not groups:
        raise InputError("every level is empty")
    grid = fit_grid(
        {e: (group[0].line, group[0].energy) for e, group in groups.items()}, options.spacing
    )
    slots: list[list[Entry]] = [[] for _ in range(max(grid.levels.values()) + 1)]
    for energy, group in groups.items():
        slots[grid.levels[energy]] = group
    rounded = f"{short(grid.spacing, 10)} (energies rounded to it)"
    spacing = brief(grid.spacing) if grid.is_exact else rounded
    options.notes.append(
        f"{rows} rows give {len(groups)} occupied levels from energy {short(grid.lowest, 10)}, "
        f"spacing {spacing}, with {len(slots) - len(groups)} empty between them"
    )
    is_exact = kind == "count" and all(e.value.is_whole and e.radius is None for e in entries)
    if kind == "count" and (options.error == 0 or (is_exact and options.error is None)):
        counts = {k: sum((e.value.value for e in s), Fraction(0)) for k, s in enumerate(slots) if s}
        return exact_polynomial(counts, grid.lowest, grid.spacing, options)
    if is_signed:
        raise InputError("--error is an uncertainty of ln g, which needs counts that are positive")
    measurements = [_measurements(slot, kind) for slot in slots]
    about = Details(lowest_energy=grid.lowest, spacing=grid.spacing, description=options.name)
    table = InexactTable(measurements, kind, options.error, **about)
    table.spins = _spins(table)
    options.notes.append(
        f"inexact: ln g is uncertain by {float(options.error):g}"
        if options.error is not None
        else "inexact: each value is uncertain by its stated radius"
        if entries[0].radius
        else "inexact: each value is uncertain by half a unit of its last digit. Printed digits "
        "are not a simulation's statistical error; give that with --error"
    )
    return table


def _grouped(
    entries: list[Entry], repeats: str | None, options: Options
) -> dict[Fraction, list[Entry]]:
    groups: dict[Fraction, list[Entry]] = {}
    for entry in entries:
        group = groups.setdefault(entry.energy.value, [])
        if group and repeats is None:
            raise InputError(
                f"line {entry.line} repeats the energy of line {group[0].line}. For a joint table "
                "give --repeats sum; for appended runs, --repeats first or --repeats last"
            )
        group.append(entry)
    if len(groups) < len(entries):
        how = (
            "summed, as in a joint table" if repeats == "sum" else f"taken from their {repeats} row"
        )
        options.notes.append(f"repeated energies are {how}")
    if repeats in ("first", "last"):
        return {
            energy: [group[0 if repeats == "first" else -1]] for energy, group in groups.items()
        }
    return groups


def _measurements(slot: list[Entry], kind: str) -> list[Measurement]:
    measured = [(entry, entry.value.measurement(kind == "count")) for entry in slot]
    return [m._replace(error=e.radius[:2]) if e.radius else m for e, m in measured]


def _spins(table: InexactTable) -> int | None:
    """n, if the counts sum to 2^n to nine digits."""
    with working_precision(128):
        bits = table.balls(64)(arb(1)).log() / arb.const_log2()
        nearest = round(float(bits)) if 0 < bits < 1e9 else 0
        return nearest if nearest >= 1 and abs(bits - nearest) < 1e-9 else None
