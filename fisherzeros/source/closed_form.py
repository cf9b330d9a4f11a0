"""The part of a source that has a formula for its zeros."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ..errors import PrecisionError
from ..limits import Cost, listing_cost
from ..numeric.balls import Roots
from ..numeric.precision import bits_for, working_precision
from ..plan import Plan, affordable
from ..zeros import Images, Request, Zeros
from .base import Source

FIRST_ROOT_PRODUCTS = 200  # what one of the first zeros costs, with those that it is chosen from


class ClosedForm(Source, hooks=["exact_roots"]):
    """A source gets this part by declaring `exact_roots`. The other methods are optional."""

    has_closed_form = True

    def exact_roots(self) -> Roots:
        """The zeros in t, as (ball, multiplicity): an `arb` for each real zero, and an `acb` for
        one of each conjugate pair."""
        raise NotImplementedError

    def exact_roots_cost(self, bits: int) -> Cost:
        return listing_cost(2 * (self.spins or 0), bits)

    def first_roots(self, count: int) -> Roots | None:
        """What `ordering.first_roots` would choose, if that is known without the others."""
        return None

    def other_formulas(self) -> dict[str, tuple[str, Callable[[], Images]]]:
        """{name: (variable, all the zeros in it)} for further closed forms that `verify` checks."""
        return {}

    def angle_counts(self, bins: int) -> list[int] | None:
        """The zeros in equal bins of arg z, if they can be counted without listing them."""
        return None

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        if request.method != "analytic" and not request.allows_any_method:
            yield from super().zero_plans(request)
            return
        request.refuse_solver_options()
        bits = bits_for(request.digits)
        run = partial(self.zeros_from, _FormulaFinder(self), request)
        if request.first:
            cost = listing_cost(min(request.first, self.spins or 1), bits, FIRST_ROOT_PRODUCTS)
            yield Plan(f"zeros to {request.digits} digits", cost, run)
        else:
            name = f"listing the zeros of the {self.description} to {request.digits} digits"
            yield Plan(name, self.exact_roots_cost(bits), run)

    def finds_first_alone(self) -> bool:
        with working_precision(formula_bits(self, 64)):
            return bool(self.first_roots(1))


def formula_bits(source: Source, bits: int) -> int:
    """Near the critical point, a formula loses about two bits for each bit of the size."""
    return bits + 2 * (source.spins or 0).bit_length() + 32


@dataclass
class _FormulaFinder:
    source: ClosedForm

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
