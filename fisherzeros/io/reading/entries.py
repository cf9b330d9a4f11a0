"""The rows of a table as numbers, by energy, without the empty levels."""

import itertools
import math
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...numeric.arrays import Reals
from ...numeric.precision import LARGEST_EXPONENT, to_fmpq
from .layout import Table
from .options import Options
from .text import Number, decimal_mark_of, parse_number, shown

LARGEST_LOG = 10**17
SENTINEL_GAP = 500  # in ln g: a value this far under all the others cannot be a measurement


class Entry(NamedTuple):
    line: int
    energy: Number
    value: Number
    beside: Number | None = None  # its error, or its number of visits
    magnetisation: Number | None = None


Groups = dict[Fraction, list[Entry]]  # the entries of each energy


def entries_of(
    table: Table,
    columns: tuple[int, int, int | None],
    options: Options,
    magnetisation: int | None = None,
) -> list[Entry]:
    """From the columns of the energy, the value and what is beside it; less rows marked empty."""
    marks = {k: decimal_mark_of(table.column(k), options.decimal) for k in columns if k is not None}
    marker = None if options.empty is None else parse_number(options.empty.replace(",", "."))
    energy, value, beside = columns

    def number(line: int, fields: list[str], column: int, name: str) -> Number:
        if (parsed := parse_number(text := fields[column], marks[column])) is None:
            may_mark = name == "value" and text != ""
            advice = "; if it marks an empty level, name it with `empty`" if may_mark else ""
            found = f"{shown(text)} is not a finite number" if text else "is missing"
            raise InputError(f"line {line}: the {name} {found}{advice}")
        return parsed

    entries = []
    for line, fields in table.rows:
        level = number(line, fields, energy, "energy")
        level = level if options.energy_scale is None else level.times(options.energy_scale)
        if fields[value].lower() in ("-inf", "-infinity", (options.empty or "-inf").lower()):
            continue
        parsed = number(line, fields, value, "value")
        if marker is None or abs(parsed.place) > 400 or parsed.value != marker.value:
            side = None if beside is None else number(line, fields, beside, "error")
            m = None if magnetisation is None else parse_number(fields[magnetisation])
            entries.append(Entry(line, level, parsed, side, m))
    return entries


def grouped(entries: list[Entry], repeats: str | None, options: Options) -> Groups:
    groups: Groups = {}
    for entry in entries:
        group = groups.setdefault(entry.energy.value, [])
        if group and repeats is None:
            raise InputError(
                f"line {entry.line} repeats the energy of line {group[0].line}. For a joint table "
                "give `repeats='sum'`; for appended runs, `repeats='first'` or `repeats='last'`"
            )
        group.append(entry)
    if len(groups) < len(entries):
        taken = f"taken from their {repeats} row"
        how = "summed, as in a joint table" if repeats == "sum" else taken
        options.notes.append(f"repeated energies are {how}")
    if repeats in ("first", "last"):
        kept = 0 if repeats == "first" else -1
        return {energy: [group[kept]] for energy, group in groups.items()}
    return groups


def without_empty_levels(groups: Groups, is_linear: bool, options: Options) -> Groups:
    """The occupied levels, pooled in bins if that is asked for."""
    entries = [entry for group in groups.values() for entry in group]
    if is_linear:
        entries = [entry for entry in entries if entry.value.mantissa != 0]
    elif all(e.value.place >= -LARGEST_EXPONENT and e.value.size <= LARGEST_LOG for e in entries):
        entries = _without_sentinel(entries, options)
    kept: Groups = {}
    for entry in entries:
        place, size = abs(entry.value.place), 0 if is_linear else abs(entry.value.size)
        if size > LARGEST_LOG or place > (LARGEST_LOG if is_linear else LARGEST_EXPONENT):
            raise InputError(
                f"line {entry.line}: the value is out of range; ln g must lie within ±1e17"
            )
        if width := options.bin:
            centre = math.floor(entry.energy.value / width + Fraction(1, 2)) * width
            entry = entry._replace(energy=Number(to_fmpq(centre)))
        kept.setdefault(entry.energy.value, []).append(entry)
    if not kept:
        raise InputError("every level is empty")
    return kept


def _without_sentinel(entries: list[Entry], options: Options) -> list[Entry]:
    """Drop a logarithm that can only mean "empty", and refuse one that might."""
    ordered = sorted(entries, key=lambda entry: entry.energy.value)
    logs = [entry.value.size for entry in ordered]
    if options.empty is not None or len(set(logs)) < 3:
        return entries
    lowest, times = min(logs), Counter(logs)
    others = [value for value in logs if value != lowest]
    steepest = max(abs(a - b) for a, b in itertools.pairwise(others))
    if min(others) - lowest > max(SENTINEL_GAP, 5 * steepest):
        options.notes.append(
            f"{lowest:.12g} is far below every other value, so it marks empty levels "
            "(`empty='none'` keeps it)"
        )
        return [entry for entry, value in zip(ordered, logs) if value != lowest]
    for k in range(1, len(logs) - 1):
        lower, higher = sorted((logs[k - 1], logs[k + 1]))
        is_dip = logs[k] <= lower and logs[k] < higher
        is_suspect = logs[k] == 0 or (logs[k] == lowest < 0 and ordered[k].value.is_whole)
        if is_dip and (is_suspect or (logs[k] == lowest and times[lowest] > 2)):
            raise InputError(
                f"line {ordered[k].line}: {logs[k]:.12g} may be a logarithm or may mark an empty "
                f"level; give `empty={logs[k]:.12g}` or `empty='none'`"
            )
    return entries


def energies_of(groups: Groups) -> Reals:
    return np.array([group[0].energy.size for group in groups.values()])
