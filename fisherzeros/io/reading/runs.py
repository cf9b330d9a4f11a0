"""The output of a canonical run: a series of energies, or their histogram."""

import io
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import IO

import numpy as np

from ...errors import InputError
from ...sampled.estimate import Sampled
from ...sampled.joint import SeriesJoint
from ...sampled.series import Run, split_at_random
from ...source import Reals
from .kinds import is_progression, setting_in
from .layout import Table
from .magnetisation import NOT_KEPT, are_sums
from .options import Options
from .text import decimal_mark_of, parse_number, shown


def read_series(head: Table, column: Callable[[int], Reals], options: Options) -> Sampled:
    """`head` has the first rows, and `column` gives a whole column."""
    at, warned = coupling_of(head, options)
    named = [k for k in range(head.width) if head.role(k) == "energy"]
    named = [k for k in named if len(named) == 1 or not is_progression(head, k)]
    if options.energy_column is not None:
        index = head.find(options.energy_column, "--energy-column")
    elif len(named) == 1 or head.width == 1 or (head.width == 2 and is_progression(head, 0)):
        index = named[0] if len(named) == 1 else head.width - 1
    else:
        raise InputError(
            f"it has {head.width} columns; give --energy-column (a name, or a number from 1)"
        )
    for k in range(head.width):
        if head.role(k) == "temperature" and not is_progression(head, k) and np.ptp(column(k)) > 0:
            raise InputError(
                f"{head.label(k)} varies; save each coupling's run apart, and use combine"
            )
    if head.role(index) == "step" or is_progression(head, index):
        raise InputError(
            f"{head.label(index)} counts the steps; name the energies with --energy-column"
        )
    series = column(index)[options.discard :]
    if options.energy_scale is not None:
        series = series * options.energy_scale.numerator / options.energy_scale.denominator
    if options.bin is not None:
        series = np.floor(series / float(options.bin) + 0.5) * float(options.bin)
    sampled = Sampled.from_series(series, at)
    assert sampled.run is not None
    options.notes.append(
        f"a series of {len(series)} energies from {head.label(index)}, "
        f"at K = {at:g}; its autocorrelation "
        f"time is about {sampled.run.tau:.3g} rows, and the jackknife "
        f"has {len(sampled.run.counts)} blocks"
    )
    for k in (k for k in range(head.width) if head.role(k) == "magnetisation" and k != index):
        is_absolute = "|" in head.names[k]
        with suppress(InputError):
            if are_sums(ms := column(k)[options.discard :], is_absolute):
                sampled.joint = SeriesJoint(series, ms, at, is_absolute)
        options.notes.append(f"M from {head.label(k)}" if sampled.joint else NOT_KEPT)
        break
    return replace(sampled, description=options.name, notes=(*warned, *sampled.notes))


def read_histogram(
    table: Table, energies: Reals, counts: Reals, options: Options, log_weights: Reals | None = None
) -> Sampled:
    at, warned = coupling_of(table, options) if log_weights is None else (0.0, ())
    if not (np.isfinite(counts).all() and (counts == np.round(counts)).all() and counts.min() >= 0):
        raise InputError(
            "a histogram's errors come from its counts, which must be whole numbers; "
            "give the raw counts, or --error-column"
        )
    tau = float(options.autocorrelation or 0.5)
    run = Run(at, energies, split_at_random(counts, tau), tau)
    if options.autocorrelation is None:
        warned += (
            (
                "a histogram's entries are taken as independent, which makes the errors "
                "too small if they are not; see --autocorrelation"
            ),
        )
    options.notes.append(f"a histogram of {counts.sum():.0f} energies")
    return replace(Sampled.from_run(run, warned, log_weights), description=options.name)


def coupling_of(table: Table, options: Options) -> tuple[float, tuple[str, ...]]:
    """--at, checked against what the file says."""
    is_temperature, stated = setting_in(table.remarks) or (False, 0.0)
    coupling = 1 / stated if is_temperature and stated else stated
    if options.at is None:
        hint = f"; the file suggests --at {coupling:.10g}" * bool(coupling)
        raise InputError(f"give the run's coupling K0 = J/kT with --at{hint}")
    at = float(options.at)
    if not coupling or abs(at / coupling - 1) < 0.01:
        return at, ()
    if is_temperature and abs(at / stated - 1) < 0.01 and options.energy_scale is None:
        raise InputError(f"--at is the coupling J/kT, not the temperature; give --at 1/{stated:g}")
    return at, (f"warning: --at is {at:g}, but the file suggests {coupling:.6g}",)


def column_of_table(table: Table, index: int, options: Options) -> Reals:
    mark, values = decimal_mark_of(table.column(index), options.decimal), []
    for line, text in table.column(index):
        if (number := parse_number(text, mark)) is None:
            raise InputError(f"line {line}: {shown(text)} is not a finite number")
        values.append(number.size)
    return np.array(values)


def column_of_text(stream: IO[bytes], head: Table, index: int, options: Options) -> Reals | None:
    """A whole column at numpy's speed, or None if the file is not plain enough for that."""
    mark = decimal_mark_of(head.column(index), options.decimal)

    def number(field: str) -> float:
        parsed = parse_number(field.strip().strip('"'), mark)
        return float("not a number") if parsed is None else parsed.size

    expected = column_of_table(head, index, options)
    for converter in (None, number):
        stream.seek(0)
        text = io.TextIOWrapper(stream, "utf-8-sig", "replace")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                values = np.loadtxt(
                    text,
                    delimiter=head.separator,
                    skiprows=head.rows[0][0] - 1,
                    usecols=index,
                    converters=converter,
                    ndmin=1,
                    encoding=None,
                )
            if np.allclose(values[: len(expected)], expected, rtol=1e-12, atol=0):
                return values
        except ValueError:
            continue
        finally:
            text.detach()
    return None
