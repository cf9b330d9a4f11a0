"""Zeros of any source: the public face of the root finder and of the closed forms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpz_poly

from .errors import CertificationError, InputError, PrecisionError
from .limits import bounded, check, listing_cost, solve_cost
from .numeric.balls import Roots
from .numeric.precision import Numeric, bits_for, whole_number, working_precision
from .polynomial.exact import Polynomial
from .polynomial.plain import ComplexPolynomial, bare_polynomial, terms_of
from .roots.evaluate import Coefficients
from .roots.leading import nearest
from .roots.solver import Solver
from .runtime.atomic import PathLike
from .runtime.execution import Runner
from .sampled.estimate import Sampled
from .sampled.zeros import sampled_zeros
from .source.base import Source
from .table.measured import InexactTable
from .table.pinned import pinned_zeros, printed_polynomial, table_bits
from .zeros.ordering import first_roots
from .zeros.sets import Finder, Zero, Zeros
from .zeros.variables import VariableMap, check_variable
from .zeros.window import Window

if TYPE_CHECKING:
    from concurrent.futures import Executor

Solvable = Source | Zeros | fmpz_poly | str | Iterable[Numeric | complex]

DEFAULT_DIGITS = 30  # which zeros that were saved with fewer are not held to
FEWEST_SPINS_TO_SEARCH = 4096
MOST_LOW_ZEROS = 400


def find_zeros(
    polynomial: Solvable,
    digits: int = 30,
    variable: str | None = None,
    *,
    method: str = "auto",
    leading: bool = False,
    first: int | None = None,
    window: str | Sequence[Numeric] | None = None,
    symmetries: bool = True,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
) -> Zeros:
    """The zeros, as disjoint balls with multiplicities.

    `polynomial` is a model, a partition function, saved zeros, or a bare polynomial: text such as
    "x^2 - 2", a sympy expression, or real or complex numbers with the constant term first. Each
    ball is proved to hold its zero, with a radius under 10^-digits of its modulus. For an
    `InexactTable` the balls are as wide as the data makes them, and for `Sampled` data they are
    statistical errors.

    `first=N` keeps the N zeros with Re K > 0 and the smallest Im K > 0, and `leading` is `first=1`.
    `window` keeps those within (left, right, bottom, top); with both, the first N in the window.

    `method` is "analytic" for a model's closed form, "numeric" for the root finder, which sees only
    coefficients, or "auto". `symmetries=False` turns off the changes of variable that shrink a
    symmetric polynomial. `workers` processes, or any `executor`, share the work without changing
    the result. A solve with a `checkpoint` file resumes from it. Raises CertificationError if no
    proof is found.
    """
    if method not in ("auto", "analytic", "numeric"):
        raise InputError(f"method must be auto, analytic or numeric, not {method!r}")
    if leading and first not in (None, 1):
        raise InputError("--leading is --first 1; give only one of them")
    ranked, frame = (
        int(leading) if first is None else whole_number(first, "--first"),
        None if window is None else Window.of(window),
    )
    source = polynomial if isinstance(polynomial, Source | Zeros | fmpz_poly) else _bare(polynomial)
    is_usual = method == "auto" and symmetries and not checkpoint
    by_formula = isinstance(source, Source) and (
        method == "analytic" or (is_usual and source.has_closed_form)
    )
    if method == "analytic" and not by_formula:
        raise InputError("only a model has a closed form; use --method numeric")
    has_no_search = method == "analytic" or isinstance(source, Zeros | Sampled)
    if has_no_search and (checkpoint or not symmetries):
        flag = "--checkpoint" if checkpoint else "--no-symmetries"
        raise InputError(f"{flag} is for the root finder, which has no part in these zeros")
    if isinstance(source, Zeros) and method == "numeric":
        raise InputError("--method applies to a model or a table, and these are zeros already")
    if isinstance(source, Zeros) and digits > max(source.digits, DEFAULT_DIGITS):
        source = source.with_digits(digits)
    if isinstance(source, Sampled):
        source = sampled_zeros(source, variable or source.variable, whole_number(digits, "digits"))

    def found(count: int) -> Zeros:
        if isinstance(source, Zeros):
            return (source.first(count) if count else source).to(variable or source.variable)
        if by_formula and isinstance(source, Source):
            return closed_form(source, digits, variable or source.variable, count)
        if (
            is_usual
            and isinstance(source, Source)
            and (finder := source.finder(count, bits_for(digits)))
        ):
            blank = Zeros(
                [],
                source.plane(),
                0,
                variable or source.variable,
                digits,
                source.description,
                0,
                count,
            )
            with suppress(CertificationError):
                return replace(blank, model=source, finder=finder).sharpened()
        if isinstance(source, Source) and not count:
            check_solve(source, digits, symmetries)
        return solve(source, digits, variable, runner, symmetries, checkpoint, count)

    with Runner(workers, executor) as runner:
        low = None
        if frame and not ranked and (is_usual or by_formula) and isinstance(source, Source):
            low = _low_zeros(source, frame, variable or source.variable, found)
        zeros = found(ranked) if low is None else low
        while frame and ranked and len(zeros.within(frame)) < ranked and len(zeros) == zeros.ranked:
            zeros = found(4 * zeros.ranked)
        zeros = zeros.within(frame) if frame else zeros
        return zeros.first(ranked) if frame and ranked else zeros


def _low_zeros(
    source: Source, window: Window, variable: str, first: Callable[[int], Zeros]
) -> Zeros | None:
    """A few zeros that include all those in a window, if that lies near the real axis of K."""
    spins = bounded(source.spins or 0)
    with working_precision(formula_bits(source, 64)):
        if spins < FEWEST_SPINS_TO_SEARCH or not (source.first_roots(1) or source.finder(1, 64)):
            return None
        height = source.plane().height_of(window.ball(), variable)
    count = 2 + spins * height**2  # about as many lie below that height
    while count <= min(MOST_LOW_ZEROS, min(source.shape or [0]) // 4):
        zeros = first(int(count))
        with working_precision(64):
            if zeros.plane.upper_image(zeros.roots[-1][0], "K").imag > height:
                assert zeros.finder is not None
                return replace(zeros, ranked=0, finder=_Few(zeros.finder, int(count))).sharpened()
        count *= 2
    return None


@dataclass
class _Few:
    """A `Finder` that stops at the first `count` zeros."""

    finder: Finder
    count: int

    def roots(self, bits: int) -> Roots:
        return self.finder.first(self.count, bits)

    def first(self, count: int, bits: int) -> Roots:
        return self.finder.first(count, bits)


def _bare(given: object) -> Source | fmpz_poly:
    found = bare_polynomial(terms_of(given))
    return found.integers if isinstance(found, Polynomial) else found


def leading_zero(polynomial: Solvable, digits: int = 30, variable: str | None = None) -> Zero:
    """The zero with Re K > 0 and the smallest Im K > 0, without solving for the others.

    For exact counts it is proved that no zero lies nearer the axis. Where that proof fails, or
    a count is negative, all the zeros are found instead.
    """
    if not isinstance(polynomial, Source | Zeros):
        polynomial = bare_polynomial(terms_of(polynomial))
    return find_zeros(polynomial, digits, variable, leading=True)[0]


def check_solve(source: Source, digits: int, symmetries: bool) -> None:
    """Refuse a solve that is too large, before the polynomial is built."""
    check(source.polynomial_cost(), f"the polynomial of the {source.description}")
    if source.model is source:
        spins = source.spins or 0
        degree = source.reduced_degree() if symmetries else max(source.reduced_degree(), spins)
        job = f"solving the {source.description} to {digits} digits"
        check(solve_cost(degree, spins // 2, bits_for(digits)), job)


def check_closed_form(source: Source, digits: int) -> None:
    if not source.has_closed_form:
        source.exact_roots()  # says that there is none
    job = f"listing the zeros of the {source.description} to {digits} digits"
    check(source.exact_roots_cost(bits_for(digits)), job)


def closed_form(source: Source, digits: int, variable: str, ranked: int = 0) -> Zeros:
    if ranked and source.has_closed_form:
        check(
            listing_cost(min(ranked, source.spins or 1), bits_for(digits), 200),
            f"zeros to {digits} digits",
        )
    else:
        check_closed_form(source, digits)
    zeros = Zeros([], source.plane(), 0, variable, digits, source.description, 0, ranked)
    return replace(zeros, model=source, finder=_ClosedForm(source)).sharpened()


def solve(
    source: Source | fmpz_poly,
    digits: int,
    variable: str | None,
    runner: Runner,
    symmetries: bool = True,
    checkpoint: PathLike | None = None,
    ranked: int = 0,
) -> Zeros:
    """The zeros from the coefficients alone."""
    if isinstance(source, ComplexPolynomial):
        norm = _Solving(source.norm(), False, runner, symmetries, checkpoint)
        blank = Zeros(
            [], VariableMap(is_real=False), 0, variable or "t", digits, source.description
        )
        if ranked:
            blank.check_rankable(ranked)
        return replace(blank, finder=_Complex(source, norm)).sharpened()
    bits, levels = bits_for(digits), source.polynomial() if isinstance(source, Source) else None
    coefficients: Coefficients
    if levels is not None:
        plane, description, degree = levels.plane(), levels.description, levels.degree
        variable = check_variable(variable or levels.variable)
        if isinstance(levels, InexactTable):
            bits = table_bits(levels, digits)
            coefficients = printed_polynomial(levels, bits)
        else:
            coefficients = levels.integers if isinstance(levels, Polynomial) else levels.balls
    else:
        assert not isinstance(source, Source)
        coefficients, plane, description = source, VariableMap(), ""
        variable, degree = variable or "t", coefficients.degree()
    check(listing_cost(degree, bits, 4), f"{digits} digits at degree {degree}")
    finder = _Solving(coefficients, plane.is_palindrome, runner, symmetries, checkpoint)
    zeros = Zeros([], plane, 0, variable, digits, description, 0, ranked)
    zeros = replace(zeros, model=levels.model if levels else None)
    if isinstance(levels, InexactTable):
        return pinned_zeros(levels, finder, bits, zeros)
    zeros = replace(zeros, finder=finder).sharpened()
    if "solver" in vars(finder):
        finder.solver.memory.path = None  # a later refinement leaves the user's file alone
    return zeros


@dataclass
class _Solving:
    """The `Finder` of a polynomial's zeros."""

    source: Coefficients
    is_palindrome: bool
    runner: Runner
    symmetries: bool
    checkpoint: PathLike | None

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.source, self.runner, self.symmetries, self.checkpoint)

    def roots(self, bits: int) -> Roots:
        return self.solver.roots(bits)

    def first(self, count: int, bits: int) -> Roots:
        if count == 1 and "solver" not in vars(self) and (found := nearest(self.source, bits)):
            return found
        roots, exact = self.roots(bits), self.source if isinstance(self.source, fmpz_poly) else None
        with working_precision(bits):
            return first_roots(roots, count, exact, self.is_palindrome)


@dataclass
class _Complex:
    """The `Finder` of a complex polynomial's zeros, which are among those of its norm."""

    source: ComplexPolynomial
    norm: _Solving

    def roots(self, bits: int) -> Roots:
        roots = self.norm.roots(bits)
        with working_precision(bits):
            return self.source.own_roots(roots)

    def first(self, count: int, bits: int) -> Roots:
        return []


@dataclass
class _ClosedForm:
    """The `Finder` of the zeros that a source has a formula for."""

    source: Source

    def roots(self, bits: int) -> Roots:
        with working_precision(formula_bits(self.source, bits)):
            return self.source.exact_roots()

    def first(self, count: int, bits: int) -> Roots:
        with working_precision(formula_bits(self.source, bits)):
            if (known := self.source.first_roots(count)) is not None:
                return known
        check_closed_form(self.source, 30)
        roots, palindrome = self.roots(bits), self.source.plane().is_palindrome
        with working_precision(bits), suppress(PrecisionError):
            return first_roots(roots, count, palindrome=palindrome)
        whole = self.source.polynomial()
        with working_precision(bits):
            exact = whole.integers if isinstance(whole, Polynomial) else None
            return first_roots(roots, count, exact, palindrome)


def formula_bits(source: Source, bits: int) -> int:
    """Near the critical point, a formula loses about two bits for each bit of the size."""
    return bits + 2 * (source.spins or 0).bit_length() + 32
