"""The evenly spaced levels that a table's energies lie on."""

import itertools
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ...errors import InputError
from ...numeric.precision import brief
from ...numeric.rationals import common_divisor
from .entries import Entry, Groups
from .options import Options

# A grid may have this many levels for each occupied one; beyond that it is taken for a mistake.
SPARSEST_WHOLE, SPARSEST_DECIMAL = 50, 8
SMALL_GRID, LARGEST_GRID = 5000, 10**7


class Grid(NamedTuple):
    lowest: Fraction
    spacing: Fraction
    levels: dict[Fraction, int]
    is_exact: bool


def fit_grid(groups: Groups, options: Options) -> Grid:
    energies = {energy: group[0] for energy, group in groups.items()}
    spacing = options.spacing or options.bin
    values = sorted(energies)
    lowest, span = values[0], values[-1] - values[0]
    if spacing is not None:
        if span / spacing > LARGEST_GRID:
            raise InputError(f"a spacing of {short(spacing)} makes over {LARGEST_GRID} levels")
        return _rounded(energies, lowest, spacing, dict.fromkeys(values, spacing / 4))
    step = common_divisor(value - lowest for value in values) or Fraction(1)
    are_exact = all(value.denominator == 1 or energies[value].energy.is_exact for value in values)
    count = len(values)
    most = max(SMALL_GRID, SPARSEST_WHOLE * count) if are_exact else SPARSEST_DECIMAL * count
    if span / step <= most:
        return Grid(lowest, step, {value: int((value - lowest) / step) for value in values}, True)
    gaps = [b - a for a, b in itertools.pairwise(values)]
    if are_exact or span / min(gaps) > most:
        k = max(range(len(gaps)), key=gaps.__getitem__)
        far = values[k] if k < len(gaps) / 2 else values[k + 1]
        if gaps[k] < span / 2:
            far = _odd_one(values)
        raise InputError(
            f"line {energies[far].line}: with the energy {short(far)}, the {len(values)} energies "
            f"lie on no common grid of under {short(span / step + 1)} levels; "
            "correct it, or give `spacing`"
        )
    # Energies that were rounded when printed: take the grid from the gaps, and check every one.
    unit, count = min(gaps), 0
    for value, gap in zip(values[1:], gaps):
        count += max(1, round(gap / unit))
        unit = (value - lowest) / count
    noise = max(abs(lowest), abs(values[-1])) / 10**12
    ends = max(energies[value].energy.half_unit for value in (lowest, values[-1]))
    slack = {v: min(energies[v].energy.half_unit + ends + noise, unit / 20) for v in values}
    simplest = (unit.limit_denominator(10**digits) for digits in range(40))
    unit = next((s for s in simplest if abs(s - unit) * count <= slack[values[-1]] / 2), unit)
    try:
        return _rounded(energies, lowest, unit, {v: 1.5 * s for v, s in slack.items()})
    except InputError:
        odd = _odd_one(values)
        raise InputError(
            f"line {energies[odd].line}: the energy {short(odd)} lies on no common grid with the "
            "others; correct it, or give `spacing` to round to a grid"
        ) from None


def _rounded(
    energies: Mapping[Fraction, Entry],
    lowest: Fraction,
    spacing: Fraction,
    slack: Mapping[Fraction, Fraction | float],
) -> Grid:
    levels = {value: round((value - lowest) / spacing) for value in sorted(energies)}
    offsets = {value: abs(value - lowest - level * spacing) for value, level in levels.items()}
    seen = set()
    for value, level in levels.items():
        if offsets[value] > slack[value] or level in seen:
            raise InputError(
                f"line {energies[value].line}: the energy {short(value)} has no level of its own "
                f"on the grid of spacing {short(spacing)}"
            )
        seen.add(level)
    return Grid(lowest, spacing, levels, not any(offsets.values()))


def _odd_one(values: list[Fraction]) -> Fraction:
    """The energy furthest from the grid that most of the others suggest."""
    gaps = sorted(b - a for a, b in itertools.pairwise(values))
    typical = gaps[len(gaps) // 2]

    def misfit(k: int) -> Fraction:
        steps = [(values[k] - other) / typical for other in values[max(0, k - 2) : k + 3]]
        return sum((abs(step - round(step)) for step in steps), Fraction(0))

    return values[max(reversed(range(len(values))), key=misfit)]


def short(number: Fraction, digits: int = 12) -> str:
    return f"{float(number):.{digits}g}" if 1e-300 < abs(number) < 1e300 else brief(number)
