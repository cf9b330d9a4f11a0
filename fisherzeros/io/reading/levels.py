"""A table's entries as exact counts, or as counts within the errors of their printed digits."""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from flint import arb

from ...field.joint import ExactJoint, MeasuredJoint
from ...numeric.precision import brief, working_precision
from ...polynomial import Polynomial, cleared
from ...source import DensityOfStates, Details, JointCounts, UnstatedSpin
from ...table import InexactTable, Measurement
from . import kinds
from .entries import Entry, Groups
from .grid import fit_grid, short
from .magnetisation import magnetisations_of
from .options import Options

AS_PRINTED = (
    "each value is uncertain by half a unit of its last digit. Printed digits are not a "
    "simulation's statistical error; for that, see `error_column`, `error` and combine"
)


def read_levels(groups: Groups, rows: int, kind: str, options: Options) -> DensityOfStates:
    grid = fit_grid(groups, options)
    slots: list[list[Entry]] = [[] for _ in range(max(grid.levels.values()) + 1)]
    for energy, group in groups.items():
        slots[grid.levels[energy]] = group
    rounded = f"{short(grid.spacing, 10)} (energies rounded to it)"
    spacing = brief(grid.spacing) if grid.is_exact else rounded
    options.notes.append(
        f"{rows} rows give {len(groups)} occupied levels from energy {short(grid.lowest, 10)}, "
        f"spacing {spacing}, with {len(slots) - len(groups)} empty between them"
    )
    cells = [entry for slot in slots for entry in slot]
    energies = [grid.lowest + k * grid.spacing for k, slot in enumerate(slots) for _ in slot]
    ms = magnetisations_of(groups, options)
    if ms and isinstance(options.spin, UnstatedSpin):
        options.spin = UnstatedSpin(len(options.spin.states), math.gcd(*(m - ms[0] for m in ms)))

    is_exact = all(cell.value.is_whole and cell.beside is None for cell in cells)
    if kind == "count" and (options.error == 0 or (is_exact and options.error is None)):
        counts = {k: sum((e.value.value for e in s), Fraction(0)) for k, s in enumerate(slots) if s}
        polynomial = exact_polynomial(counts, grid.lowest, grid.spacing, options)
        if ms:
            pairs: dict[tuple[Fraction, int], Fraction] = defaultdict(Fraction)
            for energy, m, cell in zip(energies, ms, cells):
                pairs[energy, m] += cell.value.value
            joint = JointCounts.by_magnetisation(pairs)
            joint.take_after(polynomial)
            polynomial.joint = ExactJoint(joint, options.spin)
        return polynomial

    measurements = [[_measurement(entry, kind) for entry in slot] for slot in slots]
    about = Details(lowest_energy=grid.lowest, spacing=grid.spacing, description=options.name)
    table = InexactTable(measurements, kind, options.error, **about)
    table.spins = _spins(table)
    if ms:
        flat = InexactTable([[_measurement(cell, kind)] for cell in cells], kind, options.error)
        table.joint = MeasuredJoint(energies, ms, flat, options.spin.moment_step)
    how = "each value is uncertain by its stated radius" if cells[0].beside else AS_PRINTED
    if options.error is not None:
        how = f"ln g is uncertain by {float(options.error):g}"
    options.notes.append(f"inexact: {how}")
    return table


def exact_polynomial(
    counts: Mapping[int, Fraction], lowest: Fraction | None, spacing: Fraction, options: Options
) -> Polynomial:
    """From {level: count}. A bare polynomial has no `lowest` energy."""
    poly, denominator = cleared(counts)
    spins = options.spin.count_for(Fraction(int(poly(1)), denominator))
    total = f"{len(options.spin.states)}^{spins}" if spins else "no power of 2"
    options.notes.append(f"exact counts, whose sum is {total}")
    if not spins and lowest is not None and options.values is None:
        options.notes.append(f"if they were sampled, give {kinds.HISTOGRAM}")
    polynomial = Polynomial(poly, lowest or 0, spacing, scale=Fraction(1, denominator), spins=spins)
    return polynomial.replaced(spin=options.spin, is_bare=lowest is None, description=options.name)


def _measurement(entry: Entry, kind: str) -> Measurement:
    measured = entry.value.measurement(kind == "count")
    return measured._replace(error=entry.beside[:2]) if entry.beside else measured


def _spins(table: InexactTable) -> int | None:
    """n, if the counts sum to the 2^n states of so many Ising spins, to nine digits."""
    with working_precision(128):
        bits = table.balls(64)(arb(1)).log() / arb.const_log2()
        nearest = round(float(bits)) if 0 < bits < 1e9 else 0
        return nearest if nearest >= 1 and abs(bits - nearest) < 1e-9 else None
