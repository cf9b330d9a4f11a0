"""The root finder against the closed form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from flint import acb

from ..atomic import PathLike
from ..balls import Roots, are_disjoint, is_accurate, with_conjugates
from ..errors import InputError, PrecisionError
from ..execution import Runner
from ..limits import ignore_limits, solve_cost
from ..models.base import Model
from ..models.brascamp_kunz import BrascampKunz
from ..models.closed_forms import equation_73
from ..polynomial import Levels
from ..precision import GUARD_BITS, bits_for, with_rising_precision, working_precision
from ..solve import solve
from ..variables import check_variable
from ..zeros import Zero, Zeros
from .matching import compare, count_differences, merged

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
    or other zeros, in the place of the model's own, and all else that they state, such as counts
    and energies, must then be right too. The other options are those of `find_zeros`.
    """
    if not isinstance(model, Model):
        raise InputError("verify needs a model with closed-form zeros, such as BrascampKunz(8, 8)")
    model._check_closed_form(digits)
    if against is None:
        model._check_solve(digits, symmetries)
    planes = [model._plane(), *([against._plane] if isinstance(against, Levels) else [])]
    if not all(plane.is_faithful(check_variable(variable)) for plane in planes):
        variable = "t"  # images may coincide, and then cannot be matched one to one
    with Runner(workers, executor) as runner:
        seconds = solve_cost(model._reduced_degree(), model.spins // 2, bits_for(digits)).seconds
        # A file's discs are tested as finely as they are printed.
        finest = max(digits, against.digits) if isinstance(against, Zeros) else digits
        model._check_closed_form(finest)
        expected_soon = runner.start(partial(_closed_form, model, finest, variable), seconds / 4)
        solved = None
        if against is None or isinstance(against, Levels):
            polynomial = model.polynomial() if against is None else against
            solved = solve(polynomial, digits, variable, runner, symmetries, checkpoint)
        expected = expected_soon()
    checks = [f"closed form in {variable}"]
    if isinstance(against, Zeros):
        agreement, fewest, problems = _compare_accounts(model, expected, against, digits)
    else:
        found = against if solved is None else solved
        assert isinstance(found, Sequence)
        agreement, problems = compare(expected, found, digits)
        fewest = min(agreement)
    if isinstance(against, Levels):
        checks.append("the model's counts")
        problems += count_differences(model.polynomial(), against, digits)
    if (
        isinstance(model, BrascampKunz)
        and model._vertical.is_fixed
        and solved
        and solved.plane.symmetric
    ):
        printed = with_rising_precision(partial(_equation_73, model, digits), expected.bits)
        more_bounds, more_problems = compare(printed, solved.to("z"), digits)
        checks.append(f"Eq. {75 if model._vertical.is_zero else 73} in z")
        fewest = min(fewest, *more_bounds)
        problems += [f"{checks[-1]}: {problem}" for problem in more_problems]
    return Verification(
        model.description,
        variable,
        digits,
        sum(expected.multiplicities),
        len(expected),
        fewest,
        tuple(checks),
        tuple(problems),
        expected,
        tuple(agreement),
    )


def _closed_form(model: Model, digits: int, variable: str) -> Zeros:
    with ignore_limits():  # `verify` has applied them, and a worker would not know of an override
        return model.closed_form_zeros(digits, variable)


def _equation_73(model: BrascampKunz, digits: int, bits: int) -> list[Zero]:
    with working_precision(bits + 2 * model.spins.bit_length()):
        zeros = [Zero(*zero) for zero in equation_73(model._modes, model._vertical.value())]
    balls, wanted = [zero.ball for zero in zeros], bits_for(digits) - GUARD_BITS + 16
    if not (all(is_accurate(ball, wanted) for ball in balls) and are_disjoint(balls)):
        raise PrecisionError("the zeros of Eq. 73 cannot be told apart")
    return zeros


def _compare_accounts(
    model: Model, expected: Zeros, against: Zeros, digits: int
) -> tuple[list[int], int, list[str]]:
    """`compare` for all that a set of zeros states, with the fewest digits that agree anywhere."""
    agreements, problems = [], []
    for name, found in against.accounts(expected.variable).items():
        known = expected
        if found.variable != expected.variable:
            known = model.closed_form_zeros(expected.digits, found.variable)
        if expected.plane.is_faithful(found.variable):
            agreement, differences = compare(known, found, digits, found.is_printed)
        else:
            agreement, differences = compare(
                merged(known, known.digits), merged(found, known.digits), digits
            )
        if found is against and name and digits <= min(agreement) < against.digits:
            differences.append(f"{min(agreement)} digits agree, not the {against.digits} stated")
        if not all(zero.certified for zero in found):
            differences.append("a zero is marked as an estimate")
        agreements.append(agreement)
        problems += [f"{name}: {text}" if name else text for text in differences]
    if against.is_partial:
        problems.append("it states that it does not hold every zero")
    theirs, ours = against.plane, expected.plane
    if against.model is not None and theirs.spacing != ours.spacing:
        problems.append("the spacing of its levels is not the model's")
    if theirs.symmetric > ours.symmetric or not set(theirs.unity) <= set(ours.unity):
        problems.append("it states a symmetry, or a zero at a root of unity, that the model lacks")
    if against.leader is not None and not _lead_alike(against.leader, expected.settled_leader()):
        problems.append("its leading zero is not the model's")
    # A CSV file in an unfaithful variable has no bound for each zero, but one for all.
    each = (
        agreements[0]
        if len(agreements[0]) == len(expected)
        else [min(agreements[0])] * len(expected)
    )
    return each, min(map(min, agreements)), problems


def _lead_alike(stated: Roots, known: Roots | None) -> bool:
    if known is None or len(stated) != len(known):
        return False
    return all(
        m == n and any(map(acb(s).overlaps, with_conjugates([t])))
        for (s, m), (t, n) in zip(stated, known)
    )
