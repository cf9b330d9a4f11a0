"""From a source and a request to its zeros, by a finder or by the root finder."""

from typing import Protocol

from ..limits import check, listing_cost
from ..numeric.precision import bits_for, whole_number
from ..roots.evaluate import Coefficients
from .finders import Finder, PolynomialFinder
from .request import Request
from .root_sets import Heading
from .selection import Selection
from .sets import Zeros, found_by
from .variables import VariableMap


class Subject(Protocol):
    """As much of a source as its zeros remember."""

    description: str
    variable: str
    notes: tuple[str, ...]

    @property
    def model(self) -> object: ...

    def plane(self) -> VariableMap: ...


def heading_for(source: Subject, request: Request) -> Heading:
    return Heading(
        plane=source.plane(),
        variable=request.variable or source.variable,
        digits=whole_number(request.digits, "digits"),
        selection=Selection(request.first),
        description=source.description,
        model=source.model,
        remarks=source.notes,
    )


def zeros_by(finder: Finder, source: Subject, request: Request) -> Zeros:
    return found_by(finder, heading_for(source, request))


def zeros_of_coefficients(
    coefficients: Coefficients, degree: int, source: Subject, request: Request
) -> Zeros:
    """By the root finder, which sees only these."""
    check_listing(degree, bits_for(request.digits), request)
    heading = heading_for(source, request)
    finder = PolynomialFinder(coefficients, heading["plane"], request)
    zeros = found_by(finder, heading)
    finder.close_checkpoint()
    return zeros


def check_listing(degree: int, bits: int, request: Request) -> None:
    check(listing_cost(degree, bits, products=4), f"{request.digits} digits at degree {degree}")
