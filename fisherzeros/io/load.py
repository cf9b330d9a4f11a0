"""Any file in: tell what kind it is, and hand it to its reader."""

import json
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, cast

import numpy as np
from numpy.typing import ArrayLike

from ..choices import FIELD_VARIABLES
from ..errors import InputError
from ..limits import Cost, check
from ..numeric.precision import Given, Numeric, exact, whole_number
from ..runtime.atomic import PathLike
from ..source import Source
from ..zeros import Zeros, check_variable
from . import header
from .reading import arrays, coefficients, exports, kinds, runs
from .reading.bonds import bond_table, read_bonds
from .reading.columns import column_of_table, column_of_text
from .reading.graph_formats import is_graph_format
from .reading.kinds import HEAD_ROWS
from .reading.layout import Table, parse_table, upright
from .reading.lists import parse_list, without_comments
from .reading.mpsolve import parse_pol
from .reading.options import Options, check_options
from .reading.streams import opened, size_of, start_of
from .reading.tables import read_table
from .reading.text import decode, encoding_of, lines_of
from .reading.zero_sets import zeros_of_csv
from .stored import COLUMNS

HEAD_BYTES = 1 << 18


def load(
    path: PathLike | ArrayLike,
    *,
    values: str | None = None,
    energy_column: str | int | None = None,
    value_column: str | int | None = None,
    empty: Given = None,
    error: Given = None,
    spacing: Given = None,
    repeats: str | None = None,
    decimal: str | None = None,
    at: Given | Sequence[Numeric] = None,
    discard: int | None = None,
    autocorrelation: Given = None,
    energy_scale: Given = None,
    bin: Given = None,
    error_column: str | int | None = None,
    histogram_column: str | int | None = None,
    magnetisation_column: str | int | None = None,
    row_energies: str | tuple[Given, Given] | None = None,
    variable: str = "t",
    explain: Callable[[str], None] | None = None,
) -> Source | Zeros:
    """Read counts, a simulation, a graph or saved zeros, from a file or from memory.

    Most tables of g(E) can be given just as your program wrote them. The options are needed only
    where the data is ambiguous, and the error then names the one to give. The manual's page "Files"
    lists the formats, and "Zeros from simulations" says what to give for a run.

    Parameters
    ----------
    path : str, Path or array_like
        A file, or "-" for stdin; or an array, a list of rows, a pandas table or {name: column}.
    values : str, optional
        What the data is: "count", "log", "log10", "log-weight", "series", "histogram",
        "coefficients" or "bonds".
    energy_column, value_column : str or int, optional
        Where the energies and the values are. A column is given by its name, or its number from 1.
    empty : number or str, optional
        The value that marks an empty level, or "none".
    error : number, optional
        A bound on the error of ln g. By default it is half a unit of the last printed digit.
    spacing : number, optional
        The energy between two levels. Energies are rounded to this grid.
    repeats : str, optional
        What to keep of an energy or a bond that comes twice: "sum", "first" or "last".
    decimal : str, optional
        The decimal sign, "point" or "comma".
    at : number or sequence of numbers, optional
        The coupling K of a series or a histogram; for parallel tempering, one for each column.
    discard : int, optional
        How many rows to drop from the start of a series.
    autocorrelation : number, optional
        The autocorrelation time of the run behind a histogram. The default, 0.5, means none.
    energy_scale : number, optional
        E is this times the column of energies.
    bin : number, optional
        Pool continuous energies at the multiples of this width.
    error_column : str or int, optional
        Where the standard error of each ln g is, or "none".
    histogram_column : str or int, optional
        Where the visits are, of a run that used the table's weights.
    magnetisation_column : str or int, optional
        Where M is, or "none".
    row_energies : str or pair of numbers, optional
        "FIRST:STEP", if the data is a matrix g(E, M) with a row for each energy.
    variable : str, optional
        The variable of a CSV file of zeros, which does not state it.
    explain : callable, optional
        It is called with each remark on how the data was read; `print` will do.

    Returns
    -------
    Source or Zeros
        A `Polynomial` for whole counts, an `InexactTable` for rounded ones, a `Sampled` for data
        with statistical errors, a `Graph` for bonds, and `Zeros` for saved zeros.

    Raises
    ------
    InputError
        If the data cannot be read, or could be read in more than one way.
    LimitError
        If reading it would take too much time or memory.

    Examples
    --------
    A ring of four spins has 2, 12 and 2 states at the energies -4, 0 and 4.

    >>> import fisherzeros as fz
    >>> Z = fz.load({"energy": [-4, 0, 4], "count": [2, 12, 2]})
    >>> Z.counts
    {-4: 2, 0: 12, 4: 2}

    The same ring, from its bonds:

    >>> ring = fz.load([(1, 2), (2, 3), (3, 4), (4, 1)], values="bonds")
    >>> ring.polynomial().counts
    {-4: 2, 0: 12, 4: 2}

    A simulation's energies, in the order of time, with the coupling of the run:

    >>> run = fz.load([-4, -4, 0, -4, 0, 0, 4, 0] * 50, values="series", at=0.2)
    >>> run.energies.tolist()
    [-4.0, 0.0, 4.0]
    """
    name = where = "data"
    if isinstance(path, str | os.PathLike):
        name, where = ("stdin", "stdin") if path == "-" else (Path(path).name, str(path))
    columns = energy_column, value_column, error_column, histogram_column, magnetisation_column
    marker = None if empty is None else str(empty)
    options = Options(name, values, *columns, marker, repeats, decimal)
    options.variable = variable if variable in FIELD_VARIABLES else check_variable(variable)
    options.discard = whole_number(discard or 0, "`discard`", 0) or None
    if at is not None:
        several = at.split(",") if isinstance(at, str) else list(np.ravel(np.asarray(at)))
        options.at = tuple(exact(coupling, "at") for coupling in several) or None
    numbers = {"error": error, "spacing": spacing, "autocorrelation": autocorrelation}
    for option, value in (numbers | {"energy_scale": energy_scale, "bin": bin}).items():
        setattr(options, option, None if value is None else exact(value, option))
    if row_energies is not None:
        pair = row_energies.split(":") if isinstance(row_energies, str) else row_energies
        if len(pair) != 2:
            raise InputError("`row_energies` is FIRST:STEP, such as `row_energies='-32:4'`")
        options.row_energies = exact(pair[0], "`row_energies`"), exact(pair[1], "`row_energies`")
    check_options(options)
    try:
        if isinstance(path, str | os.PathLike):
            with opened(path) as stream:
                result = _read_stream(stream, options)
        else:
            result = _read_columns(arrays.columns_of(arrays.in_memory(path), options), options)
    except OSError as failure:
        raise InputError(f"cannot read {path!s}: {failure.strerror}") from None
    except InputError as failure:
        raise type(failure)(f"{where}: {failure}") from None
    if explain is not None:
        for note in options.notes:
            explain(note)
    return result


def _read_stream(stream: IO[bytes], options: Options) -> Source | Zeros:
    if (named := arrays.read_arrays(stream)) is not None:
        return _read_columns(arrays.columns_of(named, options), options)
    size, start = size_of(stream), start_of(stream, HEAD_BYTES)
    if size > HEAD_BYTES and options.values in (None, "series") and (head := _head(start)):
        # A long series is recognised, and read, without splitting every line in Python.
        if options.values is None:
            kinds.refuse_what_is_no_table(head, options)
        else:
            column = partial(column_of_text, stream, head, options=options)
            return runs.read_series(head, column, options)
    return _read_lines(_lines(stream), options)


def _head(start: bytes) -> Table | None:
    with suppress(InputError):
        lines = lines_of(start.decode(encoding_of(start) or "utf-8", "replace"))[:-1][:HEAD_ROWS]
        is_list = re.match(r"[\[{(]", without_comments(lines).lstrip())
        is_mpsolve = any("Degree" in line for line in lines[:40])
        if not (is_list or is_mpsolve or header.from_comments(lines[:40]) or _is_zeros(lines)):
            return parse_table(lines)
    return None


def _lines(stream: IO[bytes]) -> list[str]:
    size = size_of(stream)
    check(Cost(1e-7 * size, 4 * size), "reading the file")
    data = stream.read()
    count = data.count(b"\n")
    check(Cost(1e-4 * count, 1500 * count), f"reading {count} lines as a table")
    return decode(data)


def _is_zeros(lines: list[str]) -> bool:
    first = next((line.strip() for line in lines if line.strip()), "")
    return tuple(first.split(",")[:4]) == COLUMNS


def _read_lines(lines: list[str], options: Options) -> Source | Zeros:
    start = "\n".join(lines[:50]).lstrip()[:500]
    is_json = re.match(r'(?:\[\s*)?\{\s*"[^\d+-]', start)
    is_ours = is_json and re.search(r'"format": *"fisherzeros', "\n".join(lines))
    if _is_zeros(lines):
        options.apply_to("saved zeros")
        options.notes.append("a CSV file of zeros, which does not say in which variable")
        return zeros_of_csv([line.strip() for line in lines], options.variable)
    if is_ours or header.from_comments(lines[:40]):
        reader = exports.read_json if is_ours else exports.read_export
        return exports.guarded(partial(reader, lines, options), options)
    if is_json:
        try:
            text = "\n".join(lines)
            document = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
            columns = arrays.columns_of_json(document, options)
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(
                f"line {getattr(error, 'lineno', 1)}: the JSON is truncated or damaged"
            ) from None
        return _read_columns(columns, options)
    if options.values != "bonds" and is_graph_format(lines):
        raise InputError("it holds a graph; give `values='bonds'`")
    if (pol := parse_pol(lines)) is not None:
        options.apply_to("a bare polynomial", "coefficients")
        if pol.surplus:
            surplus = f"{pol.surplus} numbers after the last coefficient"
            options.notes.append(f"{surplus} are ignored, as MPSolve ignores them")
        return coefficients.read_pol(pol, options)
    may_be_formula = options.values in (None, "coefficients")
    if may_be_formula and (formula := coefficients.read_formula(without_comments(lines), options)):
        options.apply_to("a bare polynomial", "coefficients")
        return formula
    if not is_graph_format(lines) and (table := parse_list(lines)) is not None:
        if options.values is None and coefficients.has_signs_of_a_polynomial(table):
            return coefficients.read_coefficients(table, options)
        return _read_table(table, options)
    table = bond_table(lines) if options.values == "bonds" else parse_table(lines)
    table, stated = exports.without_stated_columns(table)
    reader = partial(_read_rows, table, len(lines), stated, options)
    return exports.as_stated(reader, stated, options) if stated else reader()


def _read_rows(table: Table, line_count: int, stated: dict[str, str], options: Options) -> Source:
    if table.names and (power := re.fullmatch("power_of_([uzxvty])", table.names[0])):
        reader = partial(exports.read_powers, table, power[1], stated, options)
        return cast(Source, exports.guarded(reader, options))
    if table.rows[0][0] > 1:
        options.notes.append(f"the numbers start on line {table.rows[0][0]}")
    options.note_footer(table.footer)
    result = _read_table(table, options)
    if table.rows[-1][0] == line_count and result.spins is None:
        options.notes.append(f"line {line_count} has no line end: check that it is not cut short")
    return result


def _read_columns(columns: arrays.NamedColumns, options: Options) -> Source:
    head = columns.table(HEAD_ROWS)
    if options.values is None:
        kinds.refuse_what_is_no_table(head, options)
    if options.values == "series" and all(a.dtype.kind in "iuf" for a in columns.arrays):
        return runs.read_series(head, lambda k: np.asarray(columns.arrays[k], float), options)
    if options.values in (None, "count"):
        columns.check_range()
    return _read_table(columns.table(), options)


def _read_table(table: Table, options: Options) -> Source:
    if options.values == "bonds":
        return read_bonds(table, options)
    if options.row_energies is None and options.energy_column is None:
        table = upright(table)
    if options.values == "series":
        return runs.read_series(table, partial(column_of_table, table, options=options), options)
    if options.values == "coefficients":
        return coefficients.read_coefficients(table, options)
    if options.values is None:
        kinds.refuse_what_is_no_table(table, options)
    return read_table(table, options)
