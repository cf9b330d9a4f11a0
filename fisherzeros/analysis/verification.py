"""The root finder against the closed form."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial

from flint import acb

from ..errors import InputError, PrecisionError
from ..limits import ignore_limits
from ..models.potts import Potts, SquarePotts
from ..numeric.balls import Roots, is_accurate, with_conjugates
from ..numeric.overlaps import are_disjoint
from ..numeric.precision import wanted_bits, with_rising_precision, working_precision
from ..plan import affordable
from ..polynomial import Polynomial
from ..runtime.atomic import PathLike
from ..runtime.execution import Runner
from ..solve import zeros_of
from ..source import ClosedForm, DensityOfStates, Source, formula_bits
from ..zeros import Columns, Images, Request, Tabular, Window, Zero, Zeros, check_variable
from .circle import is_self_dual, on_the_circle
from .matching import compare, count_differences, digits_agreed, merged

FORMULA_SHARE = 0.25  # of the root finder's time, that the closed form takes


@dataclass(frozen=True)
class Verification(Tabular):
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

    def to_dict(self) -> Columns:
        names = "passed", "variable", "degree", "distinct_zeros", "digits", "digits_agreed"
        return {"model": [self.description], **{name: [getattr(self, name)] for name in names}}

    def caption(self) -> str:
        return "; ".join(self.problems) or "passed"

    def __bool__(self) -> bool:
        return self.passed


def verify(
    model: Source,
    digits: int = 300,
    variable: str = "u",
    *,
    against: Source | Zeros | Sequence[Zero] | None = None,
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

    A self-dual Potts model has no closed form. It passes if every zero with Re p > 0 is proved to
    lie on the circle |p| = 1.
    """
    if not isinstance(model, Source) or model.model is not model:
        raise InputError("verify needs a model with closed-form zeros, such as BrascampKunz(8, 8)")
    if not isinstance(against, Source | None) and (checkpoint or not symmetries):
        raise InputError("zeros to check against leave the root finder and its options no part")
    numeric = Request(digits, method="numeric", symmetries=symmetries, checkpoint=checkpoint)
    if isinstance(model, Potts):
        if against is not None or variable not in ("u", "p"):
            raise InputError("the Potts circle is proved in p, and from the model's own counts")
        with Runner(workers, executor):
            return _verify_circle(model, replace(numeric, variable="p"))
    # A file's discs are tested as finely as they are printed.
    finest = max(digits, against.digits) if isinstance(against, Zeros) else digits
    affordable(model.zero_plans(Request(finest, method="analytic")))
    assert isinstance(model, ClosedForm)  # or it would have had no such plan
    if against is None:
        affordable(model.zero_plans(numeric))

    against = against.polynomial() if isinstance(against, Source) else against
    sources = [model, against] if isinstance(against, DensityOfStates) else [model]
    if not all(source.plane().is_faithful(check_variable(variable)) for source in sources):
        variable = "t"  # images may coincide, and then cannot be matched one to one
    with Runner(workers, executor) as runner:
        seconds = FORMULA_SHARE * model.solving_cost(Request(digits)).seconds
        expected_soon = runner.start(partial(_closed_form, model, finest, variable), seconds)
        solved = None
        if against is None or isinstance(against, DensityOfStates):
            polynomial = model.polynomial() if against is None else against
            solved = polynomial.solved(replace(numeric, variable=variable))
        expected = expected_soon()

    checks = [f"closed form in {variable}"]
    if isinstance(against, Zeros):
        agreement, fewest, problems = _compare_accounts(model, expected, against, digits)
    else:
        found = against if solved is None else solved
        assert isinstance(found, Sequence)
        agreement, problems = compare(expected, found, digits)
        fewest = min(agreement)
    if isinstance(against, DensityOfStates):
        checks.append("the model's counts")
        problems += count_differences(model.polynomial(), against, digits)
    for name, (other, formula) in model.other_formulas().items():
        if solved and solved.plane.is_faithful(other):
            attempt = partial(_by_formula, formula, digits)
            printed = with_rising_precision(attempt, formula_bits(model, expected.bits))
            bounds, differences = compare(printed, solved.to(other), digits)
            checks.append(f"{name} in {other}")
            fewest = min(fewest, *bounds)
            problems += [f"{checks[-1]}: {problem}" for problem in differences]
    return Verification(
        model.description,
        variable,
        digits,
        degree=sum(expected.multiplicities),
        distinct_zeros=len(expected),
        digits_agreed=fewest,
        checks=tuple(checks),
        problems=tuple(problems),
        zeros=expected,
        agreement=tuple(agreement),
    )


def _verify_circle(model: Potts, request: Request) -> Verification:
    if not (isinstance(model.limit, SquarePotts) and model.limit.is_self_dual):
        raise InputError("a Potts model is verified on its circle, with `boundary='self-dual'`")
    zeros = zeros_of(model, request)
    polynomial = model.polynomial()
    problems = []
    if not (isinstance(polynomial, Polynomial) and is_self_dual(polynomial)):
        problems.append("the counts are not self-dual")
    right = [proved for p, proved in zip(zeros.balls, on_the_circle(zeros)) if not p.real <= 0]
    if not all(right):
        problems.append(f"{right.count(False)} zeros with Re p > 0 are not proved to lie on it")
    # How nearly the discs agree with the circle; the proof itself is of an equality.
    shown = zeros.within(Window.of((0, 2, -2, 2)))
    with working_precision(zeros.bits):
        agreement = [digits_agreed(acb(1), acb(abs(p)), request.digits) for p in shown.balls]
    check = f"the circle |p| = 1, exactly, for all {len(right)} zeros with Re p > 0"
    about = model.description, "p", request.digits, sum(zeros.multiplicities), len(zeros)
    fewest = min(agreement, default=0)
    return Verification(*about, fewest, (check,), tuple(problems), shown, tuple(agreement))


def _closed_form(model: Source, digits: int, variable: str) -> Zeros:
    with ignore_limits():  # `verify` has applied them, and a worker would not know of an override
        return zeros_of(model, Request(digits, variable, method="analytic"))


def _by_formula(formula: Callable[[], Images], digits: int, bits: int) -> list[Zero]:
    with working_precision(bits):
        zeros = [Zero(*zero) for zero in formula()]
    balls, wanted = [zero.ball for zero in zeros], wanted_bits(digits)
    if not (all(is_accurate(ball, wanted) for ball in balls) and are_disjoint(balls)):
        raise PrecisionError("the zeros of a closed form cannot be told apart")
    return zeros


def _compare_accounts(
    model: Source, expected: Zeros, against: Zeros, digits: int
) -> tuple[list[int], int, list[str]]:
    """`compare` for all that a set of zeros states, with the fewest digits that agree anywhere."""
    agreements, problems = [], []
    for name, found in against.accounts(expected.variable).items():
        known = expected
        if found.variable != expected.variable:
            known = zeros_of(model, Request(expected.digits, found.variable, method="analytic"))
        if expected.plane.is_faithful(found.variable):
            agreement, differences = compare(known, found, digits, found.is_printed)
        else:
            distinct, stated = (merged(zeros, known.digits) for zeros in (known, found))
            agreement, differences = compare(distinct, stated, digits)
        if found is against and name and digits <= min(agreement) < against.digits:
            differences.append(f"{min(agreement)} digits agree, not the {against.digits} stated")
        if not all(zero.certified for zero in found):
            differences.append("a zero is marked as an estimate")
        agreements.append(agreement)
        problems += [f"{name}: {text}" if name else text for text in differences]
    if against.is_partial:
        problems.append("it states that it does not hold every zero")
    theirs, ours = against.plane, expected.plane
    names_a_model = against.model is not None or against.description == model.description
    if names_a_model and theirs.spacing != ours.spacing:
        problems.append("the spacing of its levels is not the model's")
    if (theirs.symmetric and not ours.symmetric) or not set(theirs.unity) <= set(ours.unity):
        problems.append("it states a symmetry, or a zero at a root of unity, that the model lacks")
    if against.leader is not None and not _lead_alike(against.leader, expected.settled_leader()):
        problems.append("its leading zero is not the model's")
    # A CSV file in an unfaithful variable has no bound for each zero, but one for all.
    each = agreements[0]
    if len(each) != len(expected):
        each = [min(each)] * len(expected)
    return each, min(map(min, agreements)), problems


def _lead_alike(stated: Roots, known: Roots | None) -> bool:
    if known is None or len(stated) != len(known):
        return False
    return all(
        m == n and any(map(acb(s).overlaps, with_conjugates([t])))
        for (s, m), (t, n) in zip(stated, known)
    )
