"""The main job: the root finder against the closed form."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from ..errors import InputError, PrecisionError
from ..limits import ignore_limits
from ..models.potts import Potts
from ..numeric.balls import is_accurate
from ..numeric.overlaps import are_disjoint
from ..numeric.precision import wanted_bits, with_rising_precision, working_precision
from ..plan import affordable
from ..runtime.atomic import PathLike
from ..runtime.execution import Runner, current_runner
from ..solve import zeros_of
from ..source import Source, formula_bits
from ..zeros import Images, Request, Zero, Zeros, check_variable
from .audit import audit_counts, audit_zeros
from .circle import verify_circle
from .matching import compare
from .verdict import Check, Verification, verdict_of

FORMULA_SHARE = 0.25  # of the root finder's time, that the closed form takes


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
    digits agree. At a fixed K2, Eq. 73 is checked in z as well.

    A self-dual Potts model has no closed form. It passes if every zero with Re p > 0 is proved to
    lie on the circle |p| = 1.

    Parameters
    ----------
    model : Model
        One with closed-form zeros, such as `BrascampKunz`.
    digits : int
        How many must agree.
    variable : str
        In which to compare. If Z is no polynomial in it, that is done in t.
    against : Source or Zeros, optional
        Another polynomial, or other zeros, in the place of the model's own. All else that they
        state, such as counts and energies, must then be right too.
    symmetries, workers, executor, checkpoint
        As for `find_zeros`.

    Returns
    -------
    Verification
        A difference is no error: it is listed among the `problems`.

    Raises
    ------
    InputError
        If the model has no closed form.
    LimitError
        If the job is past the limits.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> verdict = fz.verify(fz.BrascampKunz(8, 8), digits=100)
    >>> verdict.passed, verdict.digits_agreed >= 100
    (True, True)
    >>> fz.verify(fz.BrascampKunz(4, 4), against=fz.Torus(4, 4)).passed
    False
    """
    if not isinstance(model, Source) or model.model is not model:
        raise InputError("verify needs a model with closed-form zeros, such as BrascampKunz(8, 8)")
    if not isinstance(against, Source | None) and (checkpoint or not symmetries):
        raise InputError("zeros to check against leave the root finder and its options no part")
    request = Request(
        digits, variable, method="numeric", symmetries=symmetries, checkpoint=checkpoint
    )
    with Runner(workers, executor):
        if isinstance(model, Potts):
            if against is not None or variable not in ("u", "p"):
                raise InputError("the Potts circle is proved in p, and from the model's own counts")
            return verify_circle(model, replace(request, variable="p"))
        if against is None or isinstance(against, Source):
            return _verify_the_root_finder(model, request, against)
        return _verify_zeros(model, request, against)


def _verify_the_root_finder(model: Source, request: Request, given: Source | None) -> Verification:
    """Build, solve, closed form, compare."""
    digits = request.digits
    affordable(model.zero_plans(Request(digits, method="analytic")))
    if given is None:
        affordable(model.zero_plans(request))
    others = [] if given is None else [given.polynomial()]
    variable = _faithful(request, model, *others)
    seconds = FORMULA_SHARE * model.solving_cost(Request(digits)).seconds
    closed_form = current_runner().start(partial(_closed_form, model, digits, variable), seconds)

    polynomial = others[0] if others else model.polynomial()
    found = polynomial.solved(replace(request, variable=variable))
    exact = closed_form()
    checks = [Check(f"closed form in {variable}", *compare(exact, found, digits))]

    checks += [audit_counts(model, counts, digits) for counts in others]
    checks += _other_formulas(model, found, exact.bits)
    return verdict_of(checks, exact, digits)


def _verify_zeros(model: Source, request: Request, stated: Sequence[Zero]) -> Verification:
    """A file's discs are tested as finely as they are printed."""
    finest = max(request.digits, stated.digits) if isinstance(stated, Zeros) else request.digits
    affordable(model.zero_plans(Request(finest, method="analytic")))
    exact = _closed_form(model, finest, _faithful(request, model))
    return verdict_of(audit_zeros(model, exact, stated, request.digits), exact, request.digits)


def _faithful(request: Request, *sources: Source) -> str:
    """The variable that is asked for; or t, if images may coincide there and cannot be matched."""
    variable = check_variable(str(request.variable))
    return variable if all(source.plane().is_faithful(variable) for source in sources) else "t"


def _other_formulas(model: Source, found: Zeros, bits: int) -> Iterator[Check]:
    for title, (variable, formula) in model.other_formulas().items():
        if found.plane.is_faithful(variable):
            attempt = partial(_by_formula, formula, found.digits)
            exact = with_rising_precision(attempt, formula_bits(model, bits))
            agreement, differences = compare(exact, found.to(variable), found.digits)
            name = f"{title} in {variable}"
            yield Check(name, agreement, [f"{name}: {text}" for text in differences])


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
