"""The output of canonical runs: series of energies, or their histogram."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...errors import InputError
from ...notes import Note, warning
from ...numeric.arrays import Reals
from ...sampled.estimate import Sampled
from ...sampled.joint import SeriesJoint
from ...sampled.reweighting import combine
from ...sampled.series import Run, split_at_random
from . import kinds
from .layout import Table
from .magnetisation import NOT_KEPT, are_sums, is_absolute, with_m_named
from .options import Options

# K0^2 times the variance of the energy is the heat capacity, which is seldom so small in total.
LEAST_HEAT_CAPACITY = 0.25


def read_series(head: Table, column: Callable[[int], Reals], options: Options) -> Sampled:
    """`head` has the first rows, and `column` gives a whole column."""
    options.apply_to("a series", "series")
    head = with_m_named(head, options)
    for k in head.with_role("temperature"):
        if not kinds.is_progression(head, k) and np.ptp(column(k)) > 0:
            raise InputError(
                f"{head.label(k)} varies; save each coupling's run apart, and use combine"
            )
    if len(options.at or ()) > 1:
        return _read_tempering(head, column, options)
    at, warnings = coupling_of(head, options)
    index = _energy_column(head, options)
    series = _energies(head, index, column, options)
    sampled = _sampled(series, float(at), head.label(index), options)
    named = [k for k in head.with_role("magnetisation") if k != index]
    if named and options.magnetisation_column != "none":
        try:
            ms = column(named[0])[options.discard :]
            if not are_sums(ms):
                raise InputError(NOT_KEPT)
            sampled.joint = SeriesJoint.of(series, ms, float(at), is_absolute(head.names[named[0]]))
            options.notes.append(f"M from {head.label(named[0])}")
        except InputError:
            if options.magnetisation_column is not None:
                raise
            options.notes.append(NOT_KEPT)
    return replace(sampled, notes=(*warnings, *sampled.notes))


def _read_tempering(head: Table, column: Callable[[int], Reals], options: Options) -> Sampled:
    """Parallel tempering, with a column of energies for each coupling."""
    couplings, columns = options.at or (), _energy_columns(head)
    if len(columns) != len(couplings) or options.energy_column or options.magnetisation_column:
        raise InputError(
            f"`at` has {len(couplings)} couplings, which need a file each, or a column each and "
            f"no column option; it has {len(columns)} columns of energies"
        )
    runs = [
        _sampled(_energies(head, k, column, options), float(at), head.label(k), options)
        for k, at in zip(columns, couplings)
    ]
    return replace(combine(runs), description=options.name)


def _energy_columns(head: Table) -> list[int]:
    """Those that are named so; or else all that are nothing else."""
    columns = head.with_role("energy") or [k for k in range(head.width) if head.role(k) is None]
    return [k for k in columns if not kinds.is_progression(head, k)] or columns


def _is_mostly_negative(values: Reals) -> bool:
    return bool(np.count_nonzero(values < 0) > 0.75 * len(values))


def _energy_column(head: Table, options: Options) -> int:
    if options.energy_column is not None:
        return head.find(options.energy_column, "`energy_column`")
    columns = _energy_columns(head) if head.width > 1 else [0]
    # Beside M or |M|, the energy is the first column, and the only one that stays negative.
    negative = [k for k in columns if _is_mostly_negative(kinds.floats_of(head, k))]
    if len(columns) == 1 or (columns and negative == columns[:1]):
        return columns[0]
    raise InputError(
        f"it has {head.width} columns; give `energy_column` (a name, or a number from 1), "
        "or for parallel tempering a coupling for each column in `at`"
    )


def _energies(head: Table, index: int, column: Callable[[int], Reals], options: Options) -> Reals:
    if head.role(index) == "step" or kinds.is_progression(head, index):
        raise InputError(
            f"{head.label(index)} counts the steps; name the energies with `energy_column`"
        )
    kinds.refuse_a_name_per_spin(head, index, options)
    series = column(index)[options.discard :]
    if options.energy_scale is not None:
        series = series * options.energy_scale.numerator / options.energy_scale.denominator
    if options.bin is not None:
        series = np.floor(series / float(options.bin) + 0.5) * float(options.bin)
    return series


def _sampled(series: Reals, at: float, label: str, options: Options) -> Sampled:
    sampled = Sampled.from_series(series, at)
    run = sampled.run
    assert run is not None
    drifts = any(Note.of(note).option == "discard" for note in sampled.notes)
    if not drifts:  # which is the first to mend
        check_total_energies(run.energies, run.counts.sum(axis=0), at, options)
    options.notes.append(
        f"a series of {len(series)} energies from {label}, at K = {at:g}; its autocorrelation "
        f"time is about {run.tau:.3g} rows, and the jackknife has {len(run.counts)} blocks"
    )
    return replace(sampled, description=options.name)


def check_total_energies(energies: Reals, weights: Reals, at: float, options: Options) -> None:
    """K0 multiplies the total energy, so energies per spin would give another model's zeros."""
    if not kinds.may_be_per_spin(energies, options):
        return
    mean = np.average(energies, weights=weights)
    if at**2 * np.average((energies - mean) ** 2, weights=weights) < LEAST_HEAT_CAPACITY:
        raise InputError(f"the energies vary as little as those per spin do; {kinds.PER_SPIN}")


def read_histogram(
    table: Table, energies: Reals, counts: Reals, options: Options, log_weights: Reals | None = None
) -> Sampled:
    at, warnings = coupling_of(table, options) if log_weights is None else (0, ())
    if not (np.isfinite(counts).all() and (counts == np.round(counts)).all() and counts.min() >= 0):
        raise InputError(
            "a histogram's errors come from its counts, which must be whole numbers; "
            "give the raw counts, or `error_column`"
        )
    if log_weights is None:
        check_total_energies(energies, counts, float(at), options)
    tau = float(options.autocorrelation or 0.5)
    run = Run(float(at), energies, split_at_random(counts, tau), tau)
    if options.autocorrelation is None:
        independent = (
            "a histogram's entries are taken as independent, which makes the errors "
            "too small if they are not; see --autocorrelation"
        )
        warnings = (*warnings, independent)
    options.notes.append(f"a histogram of {counts.sum():.0f} energies")
    return replace(Sampled.from_run(run, warnings, log_weights), description=options.name)


def coupling_of(table: Table, options: Options) -> tuple[Fraction, tuple[str, ...]]:
    """`at`, and any warning from checking it against what the file says."""
    is_temperature, stated = kinds.setting_in(table.remarks) or (False, 0.0)
    coupling = 1 / stated if is_temperature and stated else stated
    if options.at is None:
        hint = f"; the file suggests `at={coupling:.10g}`" if coupling else ""
        raise InputError(f"give the run's coupling K0 = J/kT with `at`{hint}")
    at, *others = options.at
    if others:
        raise InputError(f"`at` has {len(options.at)} couplings, but a histogram is of one run")
    if not coupling or abs(at / coupling - 1) < 0.01:
        return at, ()
    if is_temperature and abs(at / stated - 1) < 0.01 and options.energy_scale is None:
        raise InputError(f"`at` is the coupling J/kT, not the temperature; give `at=1/{stated:g}`")
    return at, (warning(f"--at is {float(at):g}, but the file suggests {coupling:.6g}"),)
