"""Zeros from coefficients: the public face of the root finder."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import fmpz_poly

from .atomic import PathLike
from .balls import Ball, Roots
from .errors import InputError
from .execution import Runner
from .inexact import pinned_zeros, printed_polynomial, table_bits
from .limits import check, listing_cost
from .ordering import first_roots
from .polynomial import Levels, Polynomial, integer_polynomial
from .precision import bits_for, working_precision
from .roots import sector
from .roots.evaluate import Coefficients, Evaluator
from .roots.solver import Solver
from .table import InexactTable
from .variables import Plane, check_variable
from .zeros import Zero, Zeros, certified_zeros

if TYPE_CHECKING:
    from concurrent.futures import Executor

SMALLEST_FOR_SECTOR = 40  # below this degree, finding every root is as quick


def find_zeros(
    polynomial: Levels | fmpz_poly | Iterable[Any],
    digits: int = 30,
    variable: str | None = None,
    *,
    symmetries: bool = True,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
) -> Zeros:
    """Every zero, found from the coefficients alone, as disjoint balls with multiplicities.

    `polynomial` is a partition function, an `fmpz_poly`, or a list of integers with the constant
    term first. Each ball is proved to hold its zero, with a radius under 10^-digits of its
    modulus. For an `InexactTable` the balls are as wide as the data makes them.

    `symmetries=False` turns off the changes of variable that shrink a symmetric polynomial.
    `workers` processes, or any `executor`, share the work without changing the result. A solve
    with a `checkpoint` file resumes from it. Raises CertificationError if no proof is found.
    """
    with Runner(workers, executor) as runner:
        return solve(polynomial, digits, variable, runner, symmetries, checkpoint)


def leading_zero(polynomial: Levels, digits: int = 30, variable: str | None = None) -> Zero:
    """The zero with Re K > 0 and the smallest Im K > 0, without solving for the others.

    For exact counts it is proved that no zero lies nearer the axis. Where that proof fails, or
    a count is negative, all the zeros are found instead.
    """
    if not isinstance(polynomial, Levels):
        polynomial = Polynomial(polynomial)
    return solve(polynomial, digits, variable, Runner(), only_leading=True)[0]


def solve(
    polynomial: Levels | fmpz_poly | Iterable[Any],
    digits: int,
    variable: str | None,
    runner: Runner,
    symmetries: bool = True,
    checkpoint: PathLike | None = None,
    only_leading: bool = False,
) -> Zeros:
    bits = bits_for(digits)
    source: Coefficients
    if isinstance(polynomial, Levels):
        plane, description = polynomial._plane, polynomial.description
        variable = check_variable(variable or polynomial.variable)
        if isinstance(polynomial, InexactTable):
            bits = table_bits(polynomial, digits)
            source = printed_polynomial(polynomial, bits)
        else:
            source = polynomial._poly if isinstance(polynomial, Polynomial) else polynomial.balls
        degree = polynomial.degree
    elif hasattr(polynomial, "polynomial"):
        raise InputError("find_zeros takes a polynomial: pass model.polynomial()")
    else:
        source, plane, description = integer_polynomial(polynomial), Plane(), ""
        variable, degree = variable or "t", source.degree()
    check(listing_cost(degree, bits, 4), f"{digits} digits at degree {degree}")
    finder = _Solving(source, plane.is_palindrome, runner, symmetries, checkpoint)
    if isinstance(polynomial, InexactTable):
        return pinned_zeros(polynomial, finder, bits, variable, digits, only_leading)
    model = polynomial.model if isinstance(polynomial, Levels) else None
    zeros = certified_zeros(finder, plane, variable, digits, description, model, only_leading)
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
        if (
            "solver" not in vars(self)
            and (nearest := _nearest_to_axis(self.source, bits)) is not None
        ):
            return [(nearest, 1)]
        roots, exact = self.roots(bits), self.source if isinstance(self.source, fmpz_poly) else None
        with working_precision(bits):
            return first_roots(roots, count, exact, self.is_palindrome)


def _nearest_to_axis(source: Coefficients, bits: int) -> Ball | None:
    if isinstance(source, fmpz_poly) and source[0] == 0:
        return None
    poly = Evaluator(source, bits)
    if poly.degree < SMALLEST_FOR_SECTOR or not all(c >= 0 for c in poly.coefficients):
        return None
    guess = sector.Weights(poly.coefficients).guess()
    root = None if guess is None else sector.polish(poly, guess, bits)
    return root if root is not None and sector.is_nearest(poly.coefficients, root) else None
