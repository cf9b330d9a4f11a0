"""The way to the zeros of a source that has a formula for them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from ..errors import PrecisionError
from ..limits import Cost, listing_cost
from ..numeric.balls import Roots
from ..numeric.precision import bits_for, working_precision
from ..plan import Plan, affordable
from ..roots.evaluate import Coefficients
from ..zeros import Request, Zeros, zeros_by
from ..zeros.solving import Subject

FIRST_ROOT_PRODUCTS = 200  # what one of the first zeros costs, with those that it is chosen from


class _Expanded(Protocol):
    def coefficients(self) -> Coefficients: ...


class _Solvable(Subject, Protocol):
    """What is used here of a `Source`."""

    spins: int | None

    def exact_roots(self) -> Roots: ...
    def exact_roots_cost(self, bits: int) -> Cost: ...
    def first_roots(self, count: int) -> Roots | None: ...
    def polynomial(self) -> _Expanded: ...
    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]: ...


def formula_plan(source: _Solvable, request: Request) -> Plan[Zeros]:
    request.refuse_solver_options()
    bits = bits_for(request.digits)
    run = partial(zeros_by, _FormulaFinder(source), source, request)
    if request.first:
        cost = listing_cost(min(request.first, source.spins or 1), bits, FIRST_ROOT_PRODUCTS)
        return Plan(f"zeros to {request.digits} digits", cost, run)
    name = f"listing the zeros of the {source.description} to {request.digits} digits"
    return Plan(name, source.exact_roots_cost(bits), run)


def formula_bits(source: _Solvable, bits: int) -> int:
    """Near the critical point, a formula loses about two bits for each bit of the size."""
    return bits + 2 * (source.spins or 0).bit_length() + 32


@dataclass
class _FormulaFinder:
    source: _Solvable

    def roots(self, bits: int) -> Roots:
        with working_precision(formula_bits(self.source, bits)):
            return self.source.exact_roots()

    def first(self, count: int, bits: int) -> Roots:
        with working_precision(formula_bits(self.source, bits)):
            if (known := self.source.first_roots(count)) is not None:
                return known
        affordable(self.source.zero_plans(Request(30)))  # since all of them are needed
        roots = self.roots(bits)
        plane = self.source.plane()
        with working_precision(bits), suppress(PrecisionError):
            return plane.first_of(roots, count)
        coefficients = self.source.polynomial().coefficients()  # which can settle a tie
        with working_precision(bits):
            return plane.first_of(roots, count, coefficients)
