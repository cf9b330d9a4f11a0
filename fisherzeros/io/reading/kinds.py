"""What a table's numbers are, from all its evidence. In doubt it is refused, with the options."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...limits import limits_ignored
from ...numeric.arrays import Reals
from ...source import ISING
from .entries import Entry
from .layout import Table
from .options import Options
from .text import parse_number, shown

KINDS = {
    "count": "counts",
    "log": "ln g",
    "log10": "log10 g",
    "log-weight": "ln W = -ln g",
    "histogram": "a histogram",
}
LINEAR_KINDS = ("count", "histogram")
SERIES = "`values='series'` `at=K0` for the energies of a run at the coupling K0"
HISTOGRAM = "`values='histogram'` `at=K0` for a histogram of a run at the coupling K0"
HISTOGRAM_OR_COUNTS = f"give {HISTOGRAM}, or `values='count'` for a density of states"
PER_SPIN = "give `energy_scale=N` for N spins, or `energy_scale=1` if they are total energies"
HEAD_ROWS = 2000  # enough to tell a series by
MOST_ENERGY_PER_SPIN = 8

_SAMPLED = re.compile(r"histogram|(?<!micro)(?<!multi)canonical|metropolis|wolff|temperature", re.I)
_WEIGHTS = re.compile(r"weight|multicanonical|\bmuca", re.I)
_SETTING = re.compile(
    r"(?<![\w/])(beta|β|k0?|temp(?:erature)?|k?t)[ \t]{0,9}[=: ][ \t]{0,9}(\d*\.?\d{1,30})\b", re.I
)
_WEAK_NAMES = re.compile(r"(n|w)(_?e|\(e\)|\[e\])?|.*count.*|values?", re.I)
_PER_SPIN = re.compile(r"per.?(spin|site|particle|atom)|/ ?[nvl]|density", re.I)


def setting_in(remarks: str) -> tuple[bool, float] | None:
    """A temperature (True) or a coupling (False) that the text above a table states."""
    match = _SETTING.search(remarks)
    return match and (match[1].lower() not in ("beta", "β", "k", "k0"), float(match[2]))


def refuse_what_is_no_table(table: Table, options: Options) -> None:
    """A graph or a series, in a file of no stated kind. Its first rows are enough."""
    roles = [table.role(k) for k in range(table.width)]
    if "site" in roles and "energy" not in roles:
        raise InputError("its header names bonds; give `values='bonds'`")
    if options.row_energies or KINDS.keys() & set(roles):
        return
    if "temperature" in roles:
        name = shown(table.names[roles.index("temperature")])
        raise InputError(
            f"it has a column {name}, so it is no density of states; give {SERIES}, or {HISTOGRAM}"
        )
    if "energy" in roles and ("step" in roles or all(roles)) and not options.value_column:
        raise InputError(f"it has energies, but the column of values is missing; give {SERIES}")
    if (column := _series_column(table, options)) is not None:
        other = "`values='count'` or log for a density of states"
        if table.width == 1:
            other = "`values='coefficients'` for a polynomial"
        raise InputError(
            f"{table.label(column)} looks like a time series; give {SERIES}, or {other}"
        )


def _series_column(table: Table, options: Options) -> int | None:
    if table.width == 1 or is_progression(table, 0):
        column = table.find(options.value_column or min(2, table.width), "`value_column`")
        return column if _fluctuates(floats_of(table, column)) else None
    # A table's energies mostly run one way; and in any order, its values follow from them.
    named = table.with_role("energy") or [0]
    energy = table.find(options.energy_column or named[0] + 1, "`energy_column`")
    last = table.width - 1 if energy == table.width - 1 else table.width
    value = table.find(options.value_column or last, "`value_column`")
    energies, values = floats_of(table, energy), floats_of(table, value)
    moves = np.sign(np.diff(energies))
    moves = moves[moves != 0]
    if len(energies) != len(values) or len(moves) < 16 or not abs(moves.mean()) < 0.5:
        return None
    counts_all_states = values.min() >= 0 and np.frexp(values.sum())[0] == 0.5
    is_series = _fluctuates(values[np.argsort(energies, kind="stable")]) and not counts_all_states
    return energy if is_series else None


def floats_of(table: Table, column: int, rows: int = HEAD_ROWS) -> Reals:
    texts = (fields[column] for _, fields in table.rows[:rows])
    numbers = (parse_number(text) or parse_number(text, ",") for text in texts)
    return np.clip([number.size for number in numbers if number is not None], -1e300, 1e300)


def is_progression(table: Table, column: int) -> bool:
    """Whether the column starts by rising in equal steps, from no less than 0, as a clock does."""
    values = floats_of(table, column, 12)
    steps = [b - a for a, b in pairwise(values)]
    return len(steps) > 1 and values[0] >= 0 and steps[0] > 0 and bool(np.allclose(steps, steps[0]))


def _fluctuates(values: Reals) -> bool:
    """Counts rise and fall once, over many decades. A series goes up and down around one size."""
    sizes = abs(values[values != 0])
    if len(sizes) < 4 or sizes.max() >= min(20 * np.median(sizes), 1e300):
        return False
    moves = np.sign(np.diff(sizes))
    turns = np.count_nonzero(np.diff(moves[moves != 0]))
    if len(sizes) < 16:
        return bool(turns and max(values) <= 0)
    return bool(turns >= max(4, len(sizes) / 50))


def kind_of_values(
    table: Table, column: int, entries: list[Entry], is_sequence: bool, options: Options
) -> str:
    """One of KINDS: as it was stated, or else as the header or the numbers show."""
    role, values = table.role(column), [entry.value for entry in entries]
    if options.values is not None:
        kind, reason = options.values, "as asked"
    elif role in KINDS:
        kind, reason = str(role), "by the header"
    elif all(value.is_whole for value in values):
        kind, reason = "count", "being whole numbers"
    elif all(v.mantissa >= 0 for v in values) and abs(sum(v.size for v in values) - 1) < 1e-4:
        kind, reason = "count", "as they sum to 1"
    else:
        line = next(entry.line for entry in entries if not entry.value.is_whole)
        polynomial = "`values='coefficients'` for a polynomial, or else " if is_sequence else ""
        raise InputError(
            f"line {line}: the values are not whole numbers, and no header says what they are; "
            f"give {polynomial}`values='log'` for ln g, `values='log10'`, `values='log-weight'` or "
            "`values='count'`"
        )
    if options.values is None and options.spin == ISING:  # a file that states its spin is ours
        _refuse_a_doubtful_kind(table, column, kind, [] if is_sequence else entries)
    options.notes.append(f"values read as {KINDS[kind]}, {reason}")
    return kind


def _refuse_a_doubtful_kind(table: Table, column: int, kind: str, entries: list[Entry]) -> None:
    """The remarks or the sum may speak for another kind, unless the header is plain."""
    if table.role(column) == "histogram":
        raise InputError(f"{table.label(column)} names a histogram; {HISTOGRAM_OR_COUNTS}")
    if table.role(column) is not None and not _WEAK_NAMES.fullmatch(table.names[column]):
        return
    remarks = "\n".join([table.remarks, *(table.names[k] for k in table.with_role("temperature"))])
    if kind == "count":
        word = _SAMPLED.search(remarks) or _SETTING.search(remarks)
        if word := word or re.search(r"^(beta|β|T)$", remarks, re.M):
            raise InputError(f"it mentions {shown(word[0])}; {HISTOGRAM_OR_COUNTS}")
        if all(entry.value.is_whole for entry in entries):
            total = sum(entry.value.value for entry in entries)
            is_whole = total.denominator == 1 and 1000 <= total < 10**13
            if is_whole and re.fullmatch(r"\d{1,4}00+", str(total)):
                raise InputError(
                    f"its counts sum to {total}, like the steps of a run; {HISTOGRAM_OR_COUNTS}"
                )
    if word := _WEIGHTS.search(remarks):
        raise InputError(
            f"it mentions {shown(word[0])}; give `values='log-weight'` "
            f"for ln W = -ln g, or `values='{kind}'`"
        )


def refuse_a_name_per_spin(table: Table, column: int, options: Options) -> None:
    name = table.names[column] if column < len(table.names) else ""
    if options.energy_scale is None and _PER_SPIN.search(name):
        raise InputError(f"{table.label(column)} names energies per spin; {PER_SPIN}")


def may_be_per_spin(energies: Reals, options: Options) -> bool:
    """Whether they are small and fractional, in a unit that nobody has stated."""
    is_small = abs(energies).max() <= MOST_ENERGY_PER_SPIN
    return bool(options.energy_scale is None and is_small and (energies % 1).any())


def refuse_upside_down(energies: Reals, logs: Sequence[float], kind: str) -> None:
    """ln g bulges upwards: it lies above the line through its ends."""
    e, y = np.array(sorted(zip(energies, logs))).T if logs else np.empty((2, 0))
    if len(e) < 5 or e[0] == e[-1] or limits_ignored():
        return
    with np.errstate(all="ignore"):
        bulge = (y - np.interp(e, e[[0, -1]], y[[0, -1]]))[1:-1]
    if np.mean(bulge < 0) > 0.8 and bulge.min() < -1:
        other = "log" if kind == "log-weight" else "log-weight"
        raise InputError(
            "read so, ln g is upside down, with the fewest states in the middle of its range; give "
            f"`values='{other}'`, or `ignore_limits()` if that is really its shape"
        )
