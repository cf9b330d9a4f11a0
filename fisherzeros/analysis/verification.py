"""The root finder against the closed form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np
from flint import acb, arb

from ..atomic import PathLike
from ..balls import floor_log10, neighbours
from ..errors import InputError
from ..execution import Runner
from ..limits import ignore_limits, solve_cost
from ..models.base import Model
from ..models.brascamp_kunz import BrascampKunz
from ..models.closed_forms import equation_73
from ..polynomial import Levels
from ..precision import bits_for, working_precision
from ..solve import solve
from ..variables import check_variable
from ..zeros import Zero, Zeros

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True)
class Verification:
    """`digits_agreed` is a proved lower bound on -log10(|found - exact| / |exact|), for all zeros.

    `degree` counts the zeros in `variable` with multiplicity. `agreement` has the bound for each
    of the closed-form `zeros`, and `problems` says why a check did not pass.
    """

    description: str
    variable: str
    digits: int
    degree: int
    distinct_zeros: int
    digits_agreed: int
    checks: tuple[str, ...]
    problems: tuple[str, ...]
    zeros: Zeros = field(repr=False)
    agreement: tuple[int, ...] = field(repr=False)

    @property
    def passed(self) -> bool:
        return not self.problems

    def __bool__(self) -> bool:
        return self.passed


def verify(
    model: Model,
    digits: int = 300,
    variable: str = "u",
    *,
    against: Levels | Zeros | Sequence[Zero] | None = None,
    symmetries: bool = True,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
) -> Verification:
    """Find the zeros from the coefficients alone, and match them one to one with the closed form.

    It passes if every pair of balls overlaps, the multiplicities are equal, and at least `digits`
    digits agree. At a fixed K2, Eq. 73 is checked in z as well. `against` puts another polynomial,
    or other zeros, in the place of the model's own. The other options are those of `find_zeros`.
    """
    if not isinstance(model, Model):
        raise InputError("verify needs a model with closed-form zeros, such as BrascampKunz(8, 8)")
    model._check_closed_form(digits)
    if against is None:
        model._check_solve(digits, symmetries)
    if not model._plane().is_faithful(check_variable(variable)):
        variable = "t"  # images may coincide, and then cannot be matched one to one
    found: Sequence[Zero]
    solved = None
    with Runner(workers, executor) as runner:
        seconds = solve_cost(model._reduced_degree(), model.spins // 2, bits_for(digits)).seconds
        expected_soon = runner.start(partial(_closed_form, model, digits, variable), seconds / 4)
        if against is None or isinstance(against, Levels):
            polynomial = model.polynomial() if against is None else against
            found = solved = solve(polynomial, digits, variable, runner, symmetries, checkpoint)
        else:
            found = against.to(variable) if isinstance(against, Zeros) else against
        expected = expected_soon()
    agreement, problems = compare(expected, found, digits)
    checks, bounds = [f"closed form in {variable}"], list(agreement)
    if isinstance(model, BrascampKunz) and model._vertical.is_fixed and solved is not None:
        with working_precision(expected._bits + 2 * model.spins.bit_length()):
            printed = [Zero(*zero) for zero in equation_73(model._modes, model._vertical.value())]
        more_bounds, more_problems = compare(printed, solved.to("z"), digits)
        checks.append(f"Eq. {75 if model._vertical.is_zero else 73} in z")
        bounds += more_bounds
        problems += [f"{checks[-1]}: {problem}" for problem in more_problems]
    return Verification(
        model.description,
        variable,
        digits,
        sum(expected.multiplicities),
        len(expected),
        min(bounds),
        tuple(checks),
        tuple(problems),
        expected,
        tuple(agreement),
    )


def _closed_form(model: Model, digits: int, variable: str) -> Zeros:
    with ignore_limits():  # `verify` has applied them, and a worker would not know of an override
        return model.closed_form_zeros(digits, variable)


def compare(
    expected: Sequence[Zero], found: Sequence[Zero], digits: int
) -> tuple[list[int], list[str]]:
    """The digits proved to agree for each expected zero, and what is wrong, if anything."""
    expected, found = list(expected), list(found)
    partners = _partners([zero.ball for zero in expected], [zero.ball for zero in found])
    problems = []
    if len(found) != len(expected):
        problems.append(f"{len(found)} distinct zeros were found, but {len(expected)} are expected")
    if unmatched := len(expected) - len(set(partners.values())):
        problems.append(f"{unmatched} of {len(expected)} zeros have no partner of their own")
    if wrong := sum(expected[i].multiplicity != found[j].multiplicity for i, j in partners.items()):
        problems.append(f"{wrong} of {len(expected)} multiplicities differ")
    if not found:
        return [0] * len(expected), problems
    if len(partners) < len(expected):
        # Any partner gives a valid bound, so doubles may choose one.
        points = np.array([complex(zero) for zero in found])
        for i in set(range(len(expected))) - set(partners):
            partners[i] = int(np.argmin(np.abs(points - complex(expected[i]))))
    most = int(bits_for(digits) * 0.30103)
    with working_precision(64):
        agreement = [
            _digits_agreed(zero.ball, found[partners[i]].ball, most)
            for i, zero in enumerate(expected)
        ]
    if min(agreement) < digits:
        problems.append(f"only {min(agreement)} of {digits} digits are proved to agree")
    return agreement, problems


def _partners(expected: list[acb], found: list[acb]) -> dict[int, int]:
    """For each expected ball that has one, the found ball that overlaps it."""
    if len(expected) == len(found) and all(map(acb.overlaps, expected, found)):
        return {i: i for i in range(len(expected))}  # both lists are sorted, so this is usual
    return {i: met[0] for i, met in enumerate(neighbours(expected, found)) if len(met) == 1}


def _digits_agreed(exact: acb, found: acb, most: int) -> int:
    distance = (found - exact).abs_upper()
    if distance.is_zero():
        return most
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
