"""What makes a result at home in a notebook: columns for pandas, a table, and pickling."""

from collections.abc import Sequence
from fractions import Fraction
from html import escape
from typing import NamedTuple

import numpy as np
from flint import arb

from ..numeric.packing import Packed, pack, unpack_real
from ..numeric.precision import brief
from ..numeric.public_balls import RealBall

Columns = dict[str, Sequence[object] | np.ndarray]
ROWS_AT_EACH_END = 8


class Tabular:
    def to_dict(self) -> Columns:
        """The result as columns, which `pandas.DataFrame` takes.

        Returns
        -------
        dict
            {name: column}. Numbers that are not exact are floats.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Torus(2, 2).polynomial().to_dict()["count"]
        [2, 12, 2]
        """
        raise NotImplementedError

    def caption(self) -> str:
        """What the table is of, as a notebook shows it above the rows.

        Returns
        -------
        str

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Torus(2, 2).polynomial().caption()
        '2x2 torus'
        """
        return str(getattr(self, "description", ""))

    def _repr_html_(self) -> str:
        columns = self.to_dict()
        count = len(next(iter(columns.values())))
        remarks = list(getattr(self, "notes", ()))
        shown: Sequence[int | None] = range(count)
        if count > 2 * ROWS_AT_EACH_END + 1:
            shown = [*range(ROWS_AT_EACH_END), None, *range(-ROWS_AT_EACH_END, 0)]
            remarks.insert(0, f"{count} rows")
        rows = [_row("th", list(columns))]
        rows += [_row("td", ["…" if k is None else c[k] for c in columns.values()]) for k in shown]
        # These classes keep MathJax off a file's name.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<p>{escape(self.caption())}</p><table>{''.join(rows)}</table>"
            f"{''.join(f'<p>{escape(remark)}</p>' for remark in remarks)}</div>"
        )


def _row(tag: str, cells: Sequence[object]) -> str:
    def text(cell: object) -> str:
        if isinstance(cell, float):
            return f"{cell:.12g}"
        if isinstance(cell, int | Fraction) and not isinstance(cell, bool):
            return brief(cell)
        return str(cell)

    return f"<tr>{''.join(f'<{tag}>{escape(text(cell))}</{tag}>' for cell in cells)}</tr>"


def exact_column(numbers: Sequence[int | Fraction]) -> Sequence[object] | np.ndarray:
    """pandas would try to make floats of a list of huge integers."""
    fit_a_word = all(-(2**63) < number < 2**63 for number in numbers)
    return numbers if fit_a_word else np.array(numbers, object)


class _PackedBall(NamedTuple):
    parts: Packed | str  # released pickles have a word for what is not finite


class HoldsBalls:
    """FLINT's balls do not pickle, so those among the attributes travel as integers."""

    def __getstate__(self) -> dict[str, object]:
        return {name: _packed(value) for name, value in vars(self).items()}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update({name: _unpacked(value) for name, value in state.items()})


def _packed(value: object) -> object:
    if isinstance(value, arb):
        return _PackedBall(pack(value))
    return tuple(map(_packed, value)) if type(value) is tuple else value


def _unpacked(value: object) -> object:
    if isinstance(value, _PackedBall):
        return RealBall(value.parts if isinstance(value.parts, str) else unpack_real(value.parts))
    return tuple(map(_unpacked, value)) if type(value) is tuple else value
