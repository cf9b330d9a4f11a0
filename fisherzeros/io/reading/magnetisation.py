"""M in a table. It is kept only where it can be nothing but the sum of the spins."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from ...source import Reals
from .entries import Entry
from .layout import Table
from .options import Options
from .text import parse_number

NOT_KEPT = "M is not kept: a field needs the sum of the spins, with both signs, in steps of 2"


def are_sums(values: Reals, is_absolute: bool = False) -> bool:
    return bool(
        np.abs(values).max() < 1e9
        and values[0] % 1 == 0
        and not ((values - values[0]) % 2).any()
        and (values.min() >= 0 if is_absolute else values.min() < 0 < values.max())
    )


def magnetisations_of(groups: Mapping[Fraction, list[Entry]], options: Options) -> list[int]:
    """For each entry by rising energy, or nothing if the table is not one of g(E, M)."""
    given = [entry.magnetisation for energy in sorted(groups) for entry in groups[energy]]
    if len(given) == len(groups) or not any(m is not None for m in given):
        return []
    values = np.array([np.nan if m is None else m.size for m in given])
    if not are_sums(values):
        options.notes.append(NOT_KEPT)
        return []
    options.notes.append(f"M is kept, from {values.min():.0f} to {values.max():.0f}")
    return [int(m) for m in values]


def matrix_magnetisations(table: Table, options: Options) -> list[str]:
    """The M of each column if the columns run from -n to n, in steps of 2 or 1; else blanks.

    That is taken to be so if the counts sum to 2^n, or if there are empty cells and they are their
    own mirror image.
    """

    def is_occupied(text: str) -> bool:
        return text != options.empty and (n := parse_number(text)) is not None and n.mantissa != 0

    occupied = np.array([[is_occupied(cell) for cell in cells] for _, cells in table.rows])
    last = table.width - 1
    step = 1 if last % 2 == 0 and not occupied[:, 1::2].any() else 2
    counts = [cell for _, cells in table.rows for cell in cells]
    is_whole = all(cell.isdecimal() and len(cell) < 4000 for cell in counts)
    is_centred = (is_whole and sum(map(int, counts)) == 2 ** (last * step // 2)) or (
        occupied == occupied[:, ::-1]
    ).all() > occupied.all()
    return [str((2 * k - last) * step // 2) * bool(is_centred) for k in range(table.width)]
