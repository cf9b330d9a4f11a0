"""What a table's numbers are. Where a file gives cause for doubt, it is refused with the
options."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...limits import limits_ignored
from .layout import Table
from .options import Options
from .text import parse_number, shown

SERIES = "--values series --at K0 for the energies of a run at the coupling K0"
HISTOGRAM = "--values histogram --at K0 for a histogram of a run at the coupling K0"
_SAMPLED = re.compile(r"histogram|(?<!micro)(?<!multi)canonical|metropolis|wolff|temperature", re.I)
_WEIGHTS = re.compile(r"weight|multicanonical|\bmuca", re.I)
_SETTING = re.compile(
    r"(?<![\w/])(beta|β|k0?|temp(?:erature)?|k?t)[ \t]{0,9}[=: ][ \t]{0,9}(\d*\.?\d{1,30})\b", re.I
)
_WEAK_NAMES = re.compile(r"(n|w)(_?e|\(e\)|\[e\])?|.*count.*|values?", re.I)


def setting_in(remarks: str) -> tuple[bool, float] | None:
    """A temperature (True) or a coupling (False) that the text above a table states."""
    match = _SETTING.search(remarks)
    return match and (match[1].lower() not in ("beta", "β", "k", "k0"), float(match[2]))


def refuse_a_series(table: Table, options: Options) -> None:
    """For a table of no stated kind; its first rows are enough."""
    roles = [table.role(k) for k in range(table.width)]
    has_values = any(role in ("count", "log", "log10", "log-weight", "histogram") for role in roles)
    if "site" in roles and "energy" not in roles:
        raise InputError("its header names bonds; give --values bonds")
    if "energy" in roles and not has_values and (table.width == 1 or "step" in roles):
        raise InputError(f"it has energies, but the column of values is missing; give {SERIES}")
    if "temperature" in roles and not has_values:
        name = shown(table.names[roles.index("temperature")])
        raise InputError(
            f"it has a column {name}, so it is no density of states; give {SERIES}, or {HISTOGRAM}"
        )
    if has_values or options.row_energies or not (table.width == 1 or is_progression(table, 0)):
        return
    column = (
        table.find(options.value_column, "--value-column")
        if options.value_column
        else min(1, table.width - 1)
    )
    if _fluctuates(floats_of(table, column, 2000)):
        other = (
            "count or log for a density of states"
            if table.width > 1
            else "coefficients for a polynomial"
        )
        raise InputError(
            f"{table.label(column)} looks like a time series; give {SERIES}, or --values {other}"
        )


def floats_of(table: Table, column: int, rows: int) -> list[float]:
    numbers = (parse_number(fields[column]) for _, fields in table.rows[:rows])
    return [number.size for number in numbers if number is not None]


def is_progression(table: Table, column: int) -> bool:
    """Whether the column starts by rising in equal steps, from no less than 0, as a clock does."""
    values = floats_of(table, column, 12)
    steps = [b - a for a, b in pairwise(values)]
    return len(steps) > 1 and values[0] >= 0 and steps[0] > 0 and bool(np.allclose(steps, steps[0]))


def _fluctuates(values: Sequence[float]) -> bool:
    """Counts rise and fall once, over many decades. A series goes up and down around one size."""
    sizes = np.array([abs(value) for value in values if value])
    if len(sizes) < 4 or not np.isfinite(sizes).all() or sizes.max() > 20 * np.median(sizes):
        return False
    moves = np.sign(np.diff(sizes))
    turns = np.count_nonzero(np.diff(moves[moves != 0]))
    if len(sizes) < 16:
        return bool(turns and max(values) <= 0)
    return bool(turns >= max(4, len(sizes) / 50))


def refuse_a_doubtful_kind(table: Table, column: int, kind: str) -> None:
    """For a kind that was inferred: the remarks may name another, unless the header is plain."""
    name = table.names[column] if column < len(table.names) else ""
    is_plain = table.role(column) is not None and not _WEAK_NAMES.fullmatch(name)
    if table.role(column) == "histogram":
        raise InputError(
            f"{table.label(column)} names a histogram; give {HISTOGRAM}, "
            "or --values count for a density of states"
        )
    if is_plain:
        return
    remarks = "\n".join(
        [table.remarks, *(n for k, n in enumerate(table.names) if table.role(k) == "temperature")]
    )
    if kind == "count" and (
        word := _SAMPLED.search(remarks)
        or _SETTING.search(remarks)
        or re.search(r"^(beta|β|T)$", remarks, re.M)
    ):
        raise InputError(
            f"it mentions {shown(word[0])}; give {HISTOGRAM}, "
            "or --values count for a density of states"
        )
    if word := _WEIGHTS.search(remarks):
        raise InputError(
            f"it mentions {shown(word[0])}; give --values log-weight "
            f"for ln W = -ln g, or --values {kind}"
        )


def refuse_upside_down(energies: Sequence[float], logs: Sequence[float], kind: str) -> None:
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
            f"--values {other}, or --force if that is really its shape"
        )
