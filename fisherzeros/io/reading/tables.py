"""A table of a density of states, as people save them. What is ambiguous is refused."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import arb

from ...errors import InputError
from ...field.joint import ExactJoint, MeasuredJoint
from ...numeric.precision import brief, to_fmpq, working_precision
from ...polynomial import Polynomial, cleared
from ...sampled.estimate import Sampled
from ...sampled.joint import SampledJoint
from ...source import ISING, Details, JointCounts, Source
from ...table import InexactTable, Measurement, Probabilities
from . import kinds
from .entries import Entry, entries_of, grouped, without_empty_levels
from .grid import Grid, fit_grid, short
from .layout import Table
from .magnetisation import (
    is_absolute,
    magnetisations_of,
    matrix_magnetisations,
    with_both_signs,
    with_m_named,
)
from .options import Options
from .runs import check_total_energies, coupling_of, read_histogram
from .text import Number

OWN_INEXACT = ["energy", "count", "radius"]


def read_table(table: Table, options: Options) -> Source:
    if options.row_energies is not None:
        first, step = options.row_energies
        ms = matrix_magnetisations(table, options)
        rows = [
            (line, [str(to_fmpq(first + k * step)), cell, m])
            for k, (line, cells) in enumerate(table.rows)
            for cell, m in zip(cells, ms, strict=True)
        ]
        options.notes.append(
            f"a matrix whose {len(table.rows)} rows are energies; its columns are summed"
        )
        table, options = Table(rows, ["energy", "values", "M"]), replace(options, repeats="sum")
        return _read(table, (0, 1), options, False, magnetisation=2)
    if table.width == 1:
        if options.values == "histogram":
            raise InputError(
                "a histogram needs a column of energies; for a list of them, give --values series"
            )
        rows = [(line, [str(k), fields[0]]) for k, (line, fields) in enumerate(table.rows)]
        return _read(
            replace(table, rows=rows, names=["index", *table.names] if table.names else []),
            (0, 1),
            options,
            True,
        )
    table = with_m_named(table, options)
    columns = table.choose(options.energy_column, options.value_column, options.values)
    kinds.refuse_a_name_per_spin(table, columns[0], options)
    if 0 < len(table.names) < table.width and _counts_rows(table) and options.energy_column is None:
        raise InputError(
            "the header has fewer names than there are columns, and column 1 may number the rows; "
            "give --energy-column and --value-column as numbers"
        )
    options.notes.append(
        f"energy from {table.label(columns[0])}, values from {table.label(columns[1])}"
    )
    is_sequence = table.width == 2 and not table.names and _counts_rows(table) and columns == (0, 1)
    named = [k for k in table.with_role("magnetisation") if k not in columns]
    return _read(table, columns, options, is_sequence, named[0] if named else None)


def _read(
    table: Table,
    columns: tuple[int, int],
    options: Options,
    is_sequence: bool,
    magnetisation: int | None = None,
) -> Source:
    """A sequence is rows of (n, value): a b-file or a list. If exact, it is a bare polynomial."""
    beside, is_relative = _side_column(table, columns, options)
    keeps_m = magnetisation is not None and options.magnetisation_column != "none"
    entries = entries_of(table, (*columns, beside), options, magnetisation if keeps_m else None)
    kind = kinds.kind_of_values(table, columns[1], entries, is_sequence, options)
    if is_sequence and options.energy_scale is None and kind != "histogram":
        spacing = options.spacing or Fraction(1)
        options.notes.append(
            f"entry n is the coefficient of t^n, taken as the level of energy {brief(spacing)} n"
            + " (--spacing changes that)" * (options.spacing is None)
        )
        if kind == "count" and options.error is None and all(e.value.is_whole for e in entries):
            terms = {int(entry.energy.value): entry.value.value for entry in entries}
            return exact_polynomial(terms, None, spacing, options)
        entries = [e._replace(energy=e.energy.times(spacing)) for e in entries]
        options = replace(options, spacing=spacing)
    # Our own table for the imaginary field has signs, and a sum of 0 that no slip would give.
    is_signed = table.names == ["energy", "count"] and all(e.value.is_exact for e in entries)
    is_signed = is_signed and sum(entry.value.value for entry in entries) == 0
    is_linear = kind in ("count", "histogram")
    if (
        is_linear
        and not is_signed
        and (negative := [e.line for e in entries if e.value.mantissa < 0])
    ):
        raise InputError(
            f"line {negative[0]}: the count is negative; give --values log if these are "
            "logarithms, or --empty if it marks an empty level"
        )
    is_joint = magnetisation is not None and _is_joint(table, columns[0], magnetisation)
    is_half = is_joint and keeps_m and kind != "histogram" and options.repeats in (None, "sum")
    if is_half and entries and not is_absolute(table.names[magnetisation or 0]):
        entries = with_both_signs(entries, kind, options)
    repeats = options.repeats or ("sum" if options.bin or is_joint else None)
    groups = without_empty_levels(grouped(entries, repeats, options), is_linear, options)
    if kind == "log-weight":
        groups = {
            e: [x._replace(value=x.value.negated()) for x in group] for e, group in groups.items()
        }
    if not is_linear:
        kinds.refuse_upside_down(
            [g[0].energy.size for g in groups.values()],
            [max(x.value.size for x in g) for g in groups.values()],
            kind,
        )
    if kind == "histogram" and beside is None and not all(e.value.is_whole for e in entries):
        return _probabilities(table, groups, options)
    if kind == "histogram" or (beside is not None and table.names != OWN_INEXACT):
        sampled = _sampled(table, groups, kind, is_relative, options)
        if ms := magnetisations_of(groups, options):
            cells = _sampled(table, groups, kind, is_relative, replace(options, notes=[]), True)
            sampled.joint = SampledJoint(cells, np.array(ms, float))
        return sampled
    if is_signed and options.error:
        raise InputError("--error is an uncertainty of ln g, which needs counts that are positive")
    energies = np.array([group[0].energy.size for group in groups.values()])
    if (
        len(groups) > 8
        and table.names[:2] != OWN_INEXACT[:2]
        and kinds.may_be_per_spin(energies, options)
    ):
        options.notes.append(f"warning: the energies may be per spin; {kinds.PER_SPIN}")
    return _levels(groups, len(table.rows), kind.removesuffix("-weight"), options)


def _side_column(
    table: Table, columns: tuple[int, int], options: Options
) -> tuple[int | None, bool]:
    """The column of errors or of visits, if any, and whether errors are those of ln g."""
    if options.histogram_column is not None:
        return table.find(options.histogram_column, "--histogram-column"), False
    if options.error_column not in (None, "none"):
        found = table.find(str(options.error_column), "--error-column")
        if found in columns:
            raise InputError(
                "--error-column must differ from the columns of the energy and the value"
            )
        options.notes.append(f"the standard error of ln g from {table.label(found)}")
        return found, True
    if table.names == OWN_INEXACT:
        return 2, False
    named = [k for k in range(table.width) if table.role(k) == "error" and k not in columns]
    if not named or options.error_column == "none" or options.error is not None:
        return None, False
    # An error belongs to the column before it.
    if table.width > 3 and columns[1] + 1 not in named:
        raise InputError(
            f"{table.label(named[0])} may be the error of ln g; give --error-column "
            f"{named[0] + 1} or --error-column none"
        )
    found = columns[1] + 1 if table.width > 3 else named[0]
    options.notes.append(f"the standard error of each value from {table.label(found)}")
    return found, "ln" in table.names[found].lower()


def exact_polynomial(
    counts: Mapping[int, Fraction], lowest: Fraction | None, spacing: Fraction, options: Options
) -> Polynomial:
    """From {level: count}. A bare polynomial has no `lowest` energy."""
    poly, denominator = cleared(counts)
    spins = ISING.count_for(Fraction(int(poly(1)), denominator))
    options.notes.append(f"exact counts, whose sum is {f'2^{spins}' if spins else 'no power of 2'}")
    if not spins and lowest is not None and options.values is None:
        options.notes.append(f"if they were sampled, give {kinds.HISTOGRAM}")
    polynomial = Polynomial(poly, lowest or 0, spacing, scale=Fraction(1, denominator), spins=spins)
    return polynomial.replaced(is_bare=lowest is None, description=options.name)


def _counts_rows(table: Table) -> bool:
    """Whether the first column is 0, 1, 2... or 1, 2, 3..."""
    first = [text for _, text in table.column(0)]
    return any(first == [str(k + start) for k in range(len(first))] for start in (0, 1))


def _is_joint(table: Table, energy: int, magnetisation: int) -> bool:
    """Whether an energy has several rows, each with an M of its own."""
    pairs = {(fields[energy], fields[magnetisation]) for _, fields in table.rows}
    return len({level for level, _ in pairs}) < len(pairs) == len(table.rows)


def _probabilities(table: Table, groups: dict[Fraction, list[Entry]], options: Options) -> Source:
    """A normalised histogram does not tell how long its run was, and so has no errors."""
    at, warnings = coupling_of(table, options)
    energies = np.array([group[0].energy.size for group in groups.values()])
    weights = np.array([sum(entry.value.size for entry in group) for group in groups.values()])
    check_total_energies(energies, weights, float(at), options)
    if options.autocorrelation:
        raise InputError("--autocorrelation needs the raw counts of a histogram")
    levels = _levels(groups, len(table.rows), "count", replace(options, notes=[]))
    assert isinstance(levels, InexactTable)
    options.notes += [f"the probabilities of {len(groups)} energies", *warnings]
    return Probabilities(levels, at)


def _grid(groups: Mapping[Fraction, list[Entry]], options: Options) -> Grid:
    return fit_grid(
        {e: (g[0].line, g[0].energy) for e, g in groups.items()}, options.spacing or options.bin
    )


def _sampled(
    table: Table,
    groups: dict[Fraction, list[Entry]],
    kind: str,
    is_relative: bool,
    options: Options,
    by_cell: bool = False,
) -> Sampled:
    """Doubles serve here. Energies need lie on no grid, but are rounded to one if they nearly
    do."""
    order = sorted(groups)
    try:
        grid = _grid(groups, options)
        energies = np.array(
            [Number(to_fmpq(grid.lowest + grid.levels[e] * grid.spacing)).size for e in order]
        )
    except InputError:
        if options.spacing is not None:
            raise
        energies = np.array([groups[energy][0].energy.size for energy in order])
    entries, which = (
        [x for e in order for x in groups[e]],
        np.repeat(range(len(order)), [len(groups[e]) for e in order]),
    )
    if by_cell:
        energies, which = energies[which], np.arange(len(entries))
    if entries[0].beside is None:
        return read_histogram(
            table,
            energies,
            np.bincount(which, [x.value.size for x in entries]).astype(float),
            options,
        )
    sides, unit = (
        np.array([x.beside.size for x in entries if x.beside]),
        np.log(10) if kind == "log10" else 1,
    )
    is_linear = kind in ("count", "histogram")
    logs = np.array([x.value.log if is_linear else x.value.size * unit for x in entries])
    if not ((sides >= 0) & (sides < np.inf)).all():
        raise InputError(
            f"line {entries[int(np.argmin((sides >= 0) & (sides < np.inf)))].line}: "
            "the error or the count of visits is negative or too large"
        )
    log_g = np.full(len(energies), -np.inf)
    np.logaddexp.at(log_g, which, logs)
    if options.histogram_column is not None:
        if is_linear or len(entries) > len(order):
            raise InputError(
                "--histogram-column corrects one logarithm for each "
                "energy; see --values and --repeats"
            )
        options.notes.append(
            "the visits must be those of a run with these very weights, not earlier ones"
        )
        return read_histogram(table, energies, sides, options, -log_g)
    if not is_relative:
        sides = (
            np.exp([(x.beside.log if x.beside else 0) - x.value.log for x in entries])
            if is_linear
            else sides * unit
        )
    errors = np.sqrt(np.bincount(which, (sides * np.exp(logs - log_g[which])) ** 2))
    at, notes = coupling_of(table, options) if kind == "histogram" else (0, ())
    notes += (
        "the errors of the levels are taken as independent; if they are not, combine several runs",
    )
    return replace(
        Sampled.from_table(energies, log_g + float(at) * np.nan_to_num(energies), errors),
        description=options.name,
        notes=notes,
    )


def _levels(groups: dict[Fraction, list[Entry]], rows: int, kind: str, options: Options) -> Source:
    grid, entries = _grid(groups, options), [x for group in groups.values() for x in group]
    slots: list[list[Entry]] = [[] for _ in range(max(grid.levels.values()) + 1)]
    for energy, group in groups.items():
        slots[grid.levels[energy]] = group
    rounded = f"{short(grid.spacing, 10)} (energies rounded to it)"
    spacing = brief(grid.spacing) if grid.is_exact else rounded
    options.notes.append(
        f"{rows} rows give {len(groups)} occupied levels from energy {short(grid.lowest, 10)}, "
        f"spacing {spacing}, with {len(slots) - len(groups)} empty between them"
    )
    is_exact = kind == "count" and all(e.value.is_whole and e.beside is None for e in entries)
    ms, levels = magnetisations_of(groups, options), [k for k, s in enumerate(slots) for _ in s]
    energies, cells = (
        [grid.lowest + k * grid.spacing for k in levels],
        [e for s in slots for e in s],
    )
    if kind == "count" and (options.error == 0 or (is_exact and options.error is None)):
        counts = {k: sum((e.value.value for e in s), Fraction(0)) for k, s in enumerate(slots) if s}
        polynomial = exact_polynomial(counts, grid.lowest, grid.spacing, options)
        if ms:
            pairs: dict[tuple[Fraction, int], Fraction] = defaultdict(Fraction)
            for energy, m, cell in zip(energies, ms, cells):
                pairs[energy, m] += cell.value.value
            joint = JointCounts.by_magnetisation(pairs)
            joint.description = options.name
            polynomial.joint = ExactJoint(joint)
        return polynomial
    measurements = [[_measurement(entry, kind) for entry in slot] for slot in slots]
    about = Details(lowest_energy=grid.lowest, spacing=grid.spacing, description=options.name)
    table = InexactTable(measurements, kind, options.error, **about)
    table.spins = _spins(table)
    if ms:
        flat = InexactTable([[_measurement(cell, kind)] for cell in cells], kind, options.error)
        table.joint = MeasuredJoint(energies, ms, flat)
    options.notes.append(
        f"inexact: ln g is uncertain by {float(options.error):g}"
        if options.error is not None
        else "inexact: each value is uncertain by its stated radius"
        if entries[0].beside
        else "inexact: each value is uncertain by half a unit of its last digit. Printed digits "
        "are not a simulation's statistical error; for that, "
        "see --error-column, --error and combine"
    )
    return table


def _measurement(entry: Entry, kind: str) -> Measurement:
    measured = entry.value.measurement(kind == "count")
    return measured._replace(error=entry.beside[:2]) if entry.beside else measured


def _spins(table: InexactTable) -> int | None:
    """n, if the counts sum to 2^n to nine digits."""
    with working_precision(128):
        bits = table.balls(64)(arb(1)).log() / arb.const_log2()
        nearest = round(float(bits)) if 0 < bits < 1e9 else 0
        return nearest if nearest >= 1 and abs(bits - nearest) < 1e-9 else None
