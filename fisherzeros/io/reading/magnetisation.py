"""M in a table. It is kept only where it can be nothing but the sum of the spins."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...numeric.arrays import Reals
from ...source import ISING
from .entries import Entry, Groups
from .layout import Table
from .options import Options
from .text import parse_number

NOT_KEPT = "M is not kept: a field needs the sum of the spins, with both signs, in steps of 2"


def with_m_named(table: Table, options: Options) -> Table:
    """The table with a name on its column of M, if the user or its numbers say which that is."""
    if options.magnetisation_column not in (None, "none"):
        column = table.find(str(options.magnetisation_column), "`magnetisation_column`")
    elif table.width == 3 and not table.names and options.values != "series":
        energy = table.find(options.energy_column or 1, "`energy_column`")
        value = table.find(options.value_column or 3, "`value_column`")
        column = min({0, 1, 2} - {energy, value})
        if not _counts_by_m([(row[energy], row[column], row[value]) for _, row in table.rows]):
            return table
    else:
        return table
    names = [*table.names, *[""] * table.width][: table.width]
    for other in table.with_role("magnetisation"):
        names[other] = names[other] if other == column else ""
    if table.role(column) != "magnetisation":
        names[column] = "M"
    return replace(table, names=names)


def _counts_by_m(rows: list[tuple[str, str, str]]) -> bool:
    """Whether rows (E, M, count) are their own mirror image in M, or are the half with M >= 0."""
    pairs = {(energy, m) for energy, m, _ in rows}
    if len(pairs) < len(rows) or len({energy for energy, _ in pairs}) == len(pairs):
        return False
    if not all(count.isdecimal() and len(count) < 4000 for _, _, count in rows):
        return False
    if all((e, m[1:] if m[:1] == "-" else "-" + m) in pairs for e, m in pairs if m != "0"):
        return True
    return sum(int(count) * (1 if m == "0" else 2) for _, m, count in rows).bit_count() == 1


def is_absolute(name: str) -> bool:
    return "|" in name or "abs" in name.lower()


def with_both_signs(entries: list[Entry], kind: str, options: Options) -> list[Entry]:
    """g(E, M) is often saved for M >= 0 alone. A table of |M| looks the same, but for its sum."""
    ms = [entry.magnetisation for entry in entries]
    values = np.array([np.nan if m is None else m.size for m in ms])
    if np.isinf(values).any():
        raise InputError("a value of M is too large to be a sum of spins")
    is_one_sided = values.min() >= 0 or values.max() <= 0
    counts_spins_up = not (values % 1).any() and ((values - values[0]) % 2).any()
    if not is_one_sided or counts_spins_up or _counts_every_state(entries, kind):
        return entries
    others = [e._replace(magnetisation=m.negated()) for e, m in zip(entries, ms) if m and m.size]
    mirrored = entries + others
    if not (_counts_every_state(mirrored, kind) or options.magnetisation_column or values.all()):
        raise InputError(
            "M has one sign only; name its column with `magnetisation_column` if the rows of -M "
            "are left out, or give `magnetisation_column='none'` if it is |M|"
        )
    options.notes.append("M has one sign only, so the rows of -M are added")
    return mirrored


def _counts_every_state(entries: list[Entry], kind: str) -> bool:
    """Whether the counts sum to a power of 2: exactly, or to six digits if they are rounded."""
    if kind == "count" and all(entry.value.is_whole for entry in entries):
        total = sum(entry.value.value for entry in entries)
        return total.denominator == total.numerator.bit_count() == 1
    logs = [entry.value.log if kind == "count" else entry.value.size for entry in entries]
    bits = np.logaddexp.reduce(logs) / np.log(2)
    return kind in ("count", "log") and bool(abs(bits - np.round(bits)) < 1e-6)


def are_sums(values: Reals) -> bool:
    have_one_parity = values[0] % 1 == 0 and not ((values - values[0]) % 2).any()
    return bool(np.abs(values).max() < 1e9 and have_one_parity)


def magnetisations_of(groups: Groups, options: Options) -> list[int]:
    """For each entry by rising energy, or nothing if the table is not one of g(E, M)."""
    given = [entry.magnetisation for energy in sorted(groups) for entry in groups[energy]]
    if len(given) == len(groups) or not any(m is not None for m in given):
        return []
    values = np.array([np.nan if m is None else m.size for m in given])
    if options.spin == ISING and not (are_sums(values) and values.min() < 0 < values.max()):
        options.notes.append(NOT_KEPT)
        return []
    options.notes.append(f"M is kept, from {values.min():.0f} to {values.max():.0f}")
    return [int(m) for m in values]


def matrix_magnetisations(table: Table, options: Options) -> list[str]:
    """The M of each column if the columns run from -n or 0 to n, in steps of 2 or 1; else blanks.

    That is taken to be so if the counts of both signs sum to 2^n, or if there are empty cells and
    they are their own mirror image.
    """

    def is_occupied(text: str) -> bool:
        return text != options.empty and (n := parse_number(text)) is not None and n.mantissa != 0

    occupied = np.array([[is_occupied(cell) for cell in cells] for _, cells in table.rows])
    last, is_sparse = table.width - 1, not occupied[:, 1::2].any()
    step = 1 if last % 2 == 0 and is_sparse else 2
    if all(cell.isdecimal() and len(cell) < 4000 for _, cells in table.rows for cell in cells):
        sums = [sum(int(cell) for _, cell in table.column(k)) for k in range(table.width)]
        if sum(sums) == 2 ** (last * step // 2):
            return [str((2 * k - last) * step // 2) for k in range(table.width)]
        if 2 * sum(sums) - sums[0] == 2 ** (last * step):
            return [str(k * step) for k in range(table.width)]
    if (occupied == occupied[:, ::-1]).all() and not occupied.all():
        return [str((2 * k - last) * step // 2) for k in range(table.width)]
    return [""] * table.width
