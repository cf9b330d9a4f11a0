"""A table's entries as a simulation's estimate: a histogram, or ln g with errors or visits."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...numeric.arrays import Reals
from ...numeric.precision import to_fmpq
from ...sampled.estimate import Sampled
from ...sampled.joint import SampledJoint
from ...source import Source
from ...table import InexactTable, Probabilities
from .entries import Entry, Groups, energies_of
from .grid import fit_grid
from .kinds import LINEAR_KINDS
from .layout import Table
from .levels import read_levels
from .magnetisation import magnetisations_of
from .options import Options
from .runs import check_total_energies, coupling_of, read_histogram
from .text import Number

INDEPENDENT = (
    "the errors of the levels are taken as independent; if they are not, combine several runs"
)


def read_probabilities(table: Table, groups: Groups, options: Options) -> Source:
    """A normalised histogram does not tell how long its run was, and so has no errors."""
    at, warnings = coupling_of(table, options)
    weights = np.array([sum(entry.value.size for entry in group) for group in groups.values()])
    check_total_energies(energies_of(groups), weights, float(at), options)
    if options.autocorrelation:
        raise InputError("`autocorrelation` needs the raw counts of a histogram")
    levels = read_levels(groups, len(table.rows), "count", replace(options, notes=[]))
    assert isinstance(levels, InexactTable)
    options.notes += [f"the probabilities of {len(groups)} energies", *warnings]
    return Probabilities(levels, at)


def read_estimate(
    table: Table, groups: Groups, kind: str, is_relative: bool, options: Options
) -> Sampled:
    """`is_relative` says that the errors are those of ln g, whatever the values are."""
    groups = dict(sorted(groups.items()))
    entries = [entry for group in groups.values() for entry in group]
    level_of = np.repeat(range(len(groups)), [len(group) for group in groups.values()])

    def pooled(energies: Reals, which: np.ndarray, options: Options) -> Sampled:
        """Entry k goes to the energy numbered which[k]."""
        if entries[0].beside is None:
            counts = np.bincount(which, [entry.value.size for entry in entries]).astype(float)
            return read_histogram(table, energies, counts, options)
        logs, sides = _logs_and_sides(entries, kind, is_relative or bool(options.histogram_column))
        log_g = np.full(len(energies), -np.inf)
        np.logaddexp.at(log_g, which, logs)
        if options.histogram_column is not None:
            if kind in LINEAR_KINDS or len(entries) > len(groups):
                raise InputError(
                    "`histogram_column` corrects one logarithm for each "
                    "energy; see `values` and `repeats`"
                )
            options.notes.append(
                "the visits must be those of a run with these very weights, not earlier ones"
            )
            return read_histogram(table, energies, sides, options, -log_g)
        errors = np.sqrt(np.bincount(which, (sides * np.exp(logs - log_g[which])) ** 2))
        at, notes = coupling_of(table, options) if kind == "histogram" else (0, ())
        sampled = Sampled.from_table(energies, log_g + float(at) * np.nan_to_num(energies), errors)
        return replace(sampled, description=options.name, notes=(*notes, INDEPENDENT))

    levels = _energies(groups, options)
    sampled = pooled(levels, level_of, options)
    if ms := magnetisations_of(groups, options):
        cells = pooled(levels[level_of], np.arange(len(entries)), replace(options, notes=[]))
        sampled.joint = SampledJoint(cells, np.array(ms, float))
    return sampled


def _energies(groups: Groups, options: Options) -> Reals:
    """They need lie on no grid, but are rounded to one if they nearly do."""
    try:
        grid = fit_grid(groups, options)
    except InputError:
        if options.spacing is not None:
            raise
        return energies_of(groups)
    exact = (grid.lowest + grid.levels[energy] * grid.spacing for energy in groups)
    return np.array([Number(to_fmpq(energy)).size for energy in exact])


def _logs_and_sides(entries: list[Entry], kind: str, keep_sides: bool) -> tuple[Reals, Reals]:
    """Each ln g; and the number beside it, as an error of ln g unless it is to be kept as it is."""
    beside = [entry.beside for entry in entries if entry.beside]
    sides = np.array([number.size for number in beside])
    is_valid = (sides >= 0) & (sides < np.inf)
    if not is_valid.all():
        line = entries[int(np.argmin(is_valid))].line
        raise InputError(f"line {line}: the error or the count of visits is negative or too large")
    if kind in LINEAR_KINDS:
        logs = np.array([entry.value.log for entry in entries])
        return logs, sides if keep_sides else np.exp([number.log for number in beside] - logs)
    unit = np.log(10) if kind == "log10" else 1
    logs = unit * np.array([entry.value.size for entry in entries])
    return logs, sides if keep_sides else sides * unit
