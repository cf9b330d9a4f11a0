"""One column of a series as doubles. A long file goes through numpy, a piece at a time."""

import io
import warnings
from contextlib import suppress
from typing import IO

import numpy as np

from ...errors import InputError
from ...numeric.arrays import Reals
from .layout import ERROR_CELL, Table, parse_table
from .options import Options
from .streams import start_of
from .text import decimal_mark_of, encoding_of, lines_of, parse_number, shown

PIECE = 1 << 15  # characters: so few that an odd line costs little, and Ctrl-C is soon heard


def column_of_table(table: Table, index: int, options: Options) -> Reals:
    return _doubles(table.column(index), decimal_mark_of(table.column(index), options.decimal))


def _doubles(fields: list[tuple[int, str]], mark: str) -> Reals:
    known: dict[str, float] = {}
    for line, text in fields:
        if text not in known:
            if (number := parse_number(text, mark)) is None:
                raise InputError(f"line {line}: {shown(text)} is not a finite number")
            known[text] = number.size
    return np.array([known[text] for _, text in fields])


def column_of_text(stream: IO[bytes], head: Table, index: int, options: Options) -> Reals:
    """`head` has the first rows. A piece that numpy cannot read is parsed as a table is."""
    mark = decimal_mark_of(head.column(index), options.decimal)
    text = io.TextIOWrapper(stream, encoding_of(start_of(stream, 200)) or "utf-8", "replace")
    try:
        line = head.rows[0][0]
        top = lines_of("".join(text.readline() for _ in range(line)))[:line]  # to the first row
        pieces, footer = [_doubles(head.column(index)[:1], mark)], None
        while piece := text.read(PIECE) + text.readline():
            values, earlier_footer = _by_numpy(piece, head.separator, index, mark), footer
            if values is None:
                table = parse_table(top + lines_of(piece), line + 1 - len(top), head.width)
                values, footer = _doubles(table.column(index)[1:], mark), footer or table.footer
            if earlier_footer and len(values):
                raise InputError(f"line {earlier_footer}: there is text among the rows")
            pieces.append(values)
            line += piece.count("\n")
    finally:
        text.detach()
    options.note_footer(footer)
    return np.concatenate(pieces)


def _by_numpy(piece: str, separator: str | None, index: int, mark: str) -> Reals | None:
    """No Python code runs inside loadtxt, which would turn a Ctrl-C there into a ValueError."""
    may_be_cut = not piece.endswith("\n")
    if may_be_cut or ("#" in piece and ERROR_CELL.search(piece)) or (mark == "," and "." in piece):
        return None
    plain = piece.replace("D", "E").replace("d", "e").replace(mark, ".")
    with suppress(ValueError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        text = io.StringIO(plain)
        values = np.loadtxt(text, delimiter=separator, usecols=index, ndmin=1, quotechar='"')
        return values if np.isfinite(values).all() else None
    return None
