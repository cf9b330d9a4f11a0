"""Where a set of zeros gets its roots, and gets them again when it needs more bits."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

from ..errors import CertificationError
from ..numeric.balls import Roots
from ..numeric.precision import working_precision
from ..roots.evaluate import Coefficients
from ..roots.leading import nearest
from ..roots.solver import Solver
from ..runtime.execution import current_runner
from .ordering import first_roots
from .request import Request
from .variables import VariableMap


class Finder(Protocol):
    """Where zeros came from, and can be had again. Too few bits raise PrecisionError."""

    def roots(self, bits: int) -> Roots:
        """All the zeros in t."""

    def first(self, count: int, bits: int) -> Roots:
        """Those that `ordering.first_roots` would choose."""


class PolynomialFinder:
    """The root finder, which sees only the `coefficients`."""

    def __init__(self, coefficients: Coefficients, plane: VariableMap, request: Request) -> None:
        self.coefficients = coefficients
        self.plane = plane
        self._options = current_runner(), request.symmetries, request.checkpoint
        self._solver: Solver | None = None  # made on first use, since its reductions take time

    def roots(self, bits: int) -> Roots:
        self._solver = self._solver or Solver(self.coefficients, *self._options)
        return self._solver.roots(bits)

    def first(self, count: int, bits: int) -> Roots:
        may_take_shortcut = self._solver is None and not self.plane.is_field
        if may_take_shortcut and (found := nearest(self.coefficients, count, bits)):
            with working_precision(bits), suppress(CertificationError):  # as at a tie
                return first_roots(found, count)
        roots = self.roots(bits)
        with working_precision(bits):
            return self.plane.first_of(roots, count, self.coefficients)

    def close_checkpoint(self) -> None:
        """A later refinement then leaves the user's file alone."""
        if self._solver is not None:
            self._solver.memory.path = None


@dataclass
class FirstOnly:
    """Another `finder`, which stops at the first `count` zeros."""

    finder: Finder
    count: int

    def roots(self, bits: int) -> Roots:
        return self.finder.first(self.count, bits)

    def first(self, count: int, bits: int) -> Roots:
        return self.finder.first(count, bits)
