"""Two sets of zeros, or of counts, side by side."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from operator import truediv

import numpy as np
from flint import acb, arb

from ..numeric.balls import floor_log10
from ..numeric.overlaps import connected_groups, neighbours, overlapping_pairs
from ..numeric.precision import bits_for, brief, exact, working_precision
from ..polynomial import Polynomial
from ..source import DensityOfStates
from ..zeros import Zero

DIGITS_PER_BIT = 0.30103


def compare(
    expected: Sequence[Zero], found: Sequence[Zero], digits: int, as_discs: bool = False
) -> tuple[list[int], list[str]]:
    """The digits proved to agree for each expected zero, and what is wrong, if anything.

    With `as_discs`, each found ball stands for the printed disc inside it.
    """
    expected, found = list(expected), list(found)
    partners = _partners([zero.ball for zero in expected], [zero.ball for zero in found])
    if as_discs:
        pairs = partners.items()
        partners = {i: j for i, j in pairs if _meets_disc(expected[i].ball, found[j].ball)}
    problems = []
    if len(found) != len(expected):
        problems.append(f"{len(found)} distinct zeros were found, but {len(expected)} are expected")
    if unmatched := len(expected) - len(set(partners.values())):
        problems.append(f"{unmatched} of {len(expected)} zeros have no partner of their own")
    if wrong := [
        i for i, j in partners.items() if expected[i].multiplicity != found[j].multiplicity
    ]:
        problems.append(f"{len(wrong)} of {len(expected)} multiplicities differ")
    if not found:
        return [0] * len(expected), problems
    if len(partners) < len(expected):
        # Any partner gives a valid bound, so doubles may choose one.
        points = np.array([complex(zero) for zero in found])
        for i in set(range(len(expected))) - set(partners):
            partners[i] = int(np.argmin(np.abs(points - complex(expected[i]))))
    with working_precision(64):
        pairs_in_order = ((zero, found[partners[i]]) for i, zero in enumerate(expected))
        agreement = [digits_agreed(a.ball, b.ball, digits) for a, b in pairs_in_order]
    if min(agreement) < digits:
        problems.append(f"only {min(agreement)} of {digits} digits are proved to agree")
    return agreement, problems


def _partners(expected: list[acb], found: list[acb]) -> dict[int, int]:
    """For each expected ball that has one, the found ball that overlaps it."""
    if len(expected) == len(found) and all(map(acb.overlaps, expected, found)):
        return {i: i for i in range(len(expected))}  # both lists are sorted, so this is usual
    return {i: met[0] for i, met in enumerate(neighbours(expected, found)) if len(met) == 1}


def _meets_disc(ball: acb, square: acb) -> bool:
    with working_precision(64):
        return not abs(ball - square.mid()) > max(square.real.rad(), square.imag.rad())


def digits_agreed(exact: acb, found: acb, digits: int) -> int:
    distance = (found - exact).abs_upper()
    if distance.is_zero():
        return int(bits_for(digits) * DIGITS_PER_BIT)
    ratio = exact.abs_lower() / distance
    if not ratio > 1:
        return 0
    # Six leading bits are enough, and leave few distinct logarithms to take.
    mantissa, exponent = map(int, ratio.lower().man_exp())
    dropped = max(0, mantissa.bit_length() - 6)
    return _floor_log10(mantissa >> dropped, exponent + dropped)


@lru_cache(maxsize=4096)
def _floor_log10(mantissa: int, exponent: int) -> int:
    return max(0, floor_log10(arb((mantissa, exponent))))


def merged(zeros: Sequence[Zero], digits: int) -> list[Zero]:
    """Images that coincide, as one."""
    groups = connected_groups(len(zeros), overlapping_pairs([zero.ball for zero in zeros]))
    with working_precision(2 * bits_for(digits)):
        balls = [reduce(acb.union, (zeros[k].ball for k in group)) for group in groups]
    return [Zero(b, sum(zeros[k].multiplicity for k in group)) for b, group in zip(balls, groups)]


def count_differences(ours: DensityOfStates, theirs: DensityOfStates, digits: int) -> list[str]:
    """How the counts, energies and spins of `theirs` differ. Equal zeros do not show these."""
    problems = []
    if theirs.spins not in (None, ours.spins):
        problems.append(f"it has {brief(theirs.spins or 0)} spins, not {ours.spins}")
    are_exact = isinstance(ours, Polynomial) and isinstance(theirs, Polynomial)
    if isinstance(ours, Polynomial) and isinstance(theirs, Polynomial) and theirs.is_bare:
        # Without a prefactor, a file states only its integers, and they start at any energy.
        theirs = theirs.replaced(scale=ours.scale) if theirs.scale == 1 != ours.scale else theirs
    bits = bits_for(digits)
    mine, other = (_counts(levels, are_exact, bits) for levels in (ours, theirs))
    if len(mine) != len(other):
        return [*problems, f"it has {len(other)} occupied levels, not {len(mine)}"]
    shifts = {b - a for a, b in zip(mine, other)}
    if not getattr(theirs, "is_bare", False) and shifts != {0}:
        shifted = f"are shifted by {brief(min(shifts))}" if len(shifts) == 1 else "differ"
        problems.append(f"its energies {shifted}")
    with working_precision(bits):
        ratios = list(map(truediv, other.values(), mine.values()))
    wrong = [energy for energy, ratio in zip(other, ratios) if not _may_equal(ratio, 1)]
    if wrong and all(_may_equal(ratio, ratios[0]) for ratio in ratios):
        ratio = ratios[0]
        factor = brief(ratio) if isinstance(ratio, Fraction) else ratio.str(8, radius=False)
        problems.append(f"every count is {factor} times the model's")
    elif wrong:
        first = f"the first at energy {brief(wrong[0])}"
        problems.append(f"{len(wrong)} of {len(mine)} counts differ, {first}")
    return problems


def _counts(
    levels: DensityOfStates, as_rationals: bool, bits: int
) -> Mapping[Fraction, Fraction | arb]:
    if as_rationals and isinstance(levels, Polynomial):
        return {energy: exact(count, "a count") for energy, count in levels.occupied_levels()}
    balls = levels.with_errors(bits)
    return {levels.energy(k): count for k, count in enumerate(balls) if not count.is_zero()}


def _may_equal(ratio: Fraction | arb, other: Fraction | arb | int) -> bool:
    if isinstance(ratio, arb) and not isinstance(other, Fraction):
        return ratio.overlaps(other)
    return bool(ratio == other)
