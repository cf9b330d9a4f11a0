"""The interface that every model has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ..balls import Roots
from ..errors import InputError, PrecisionError
from ..execution import Runner
from ..limits import Cost, check, listing_cost, solve_cost
from ..ordering import first_roots
from ..polynomial import Levels, Polynomial
from ..precision import bits_for, working_precision
from ..solve import solve
from ..variables import Plane
from ..zeros import Zero, Zeros, certified_zeros

if TYPE_CHECKING:
    from .graph import Graph


class Model(ABC):
    """An Ising model with Z = sum over states of exp(-K E) and E = -(sum of J s s' over bonds)."""

    spins: int
    description: str
    has_closed_form = False
    dimension: int | None = None
    shape: tuple[int, ...] | None = None  # the sides, with which its description starts

    def polynomial(self) -> Levels:
        """Z as a `Polynomial`, exact by proof, or a `BallPolynomial` if counts are irrational."""
        self._check_polynomial()
        return self._polynomial().replaced(model=self)

    def closed_form_zeros(self, digits: int = 30, variable: str = "u") -> Zeros:
        """The zeros from their formula, as disjoint balls with exact multiplicities."""
        self._check_closed_form(digits)
        return certified_zeros(
            _ClosedForm(self), self._plane(), variable, digits, self.description, self
        )

    def zeros_array(self, variable: str = "u") -> NDArray[np.complex128]:
        """The zeros as doubles, each repeated by its multiplicity, in no particular order."""
        return self._zeros(17, variable, "auto", Runner()).to_numpy(repeat=True)

    def leading_zero(self, digits: int = 30, variable: str = "u") -> Zero:
        """The zero with Re K > 0 and the smallest Im K > 0, by the quickest route."""
        zero: Zero = self._zeros(digits, variable, "auto", Runner(), only_leading=True)[0]
        return zero

    def critical_coupling(self, digits: int = 30) -> arb:
        """The critical coupling of the infinite lattice."""
        with working_precision(bits_for(digits)):
            return self._critical_coupling()

    @abstractmethod
    def graph(self) -> Graph:
        """The sites, bonds and fixed spins."""

    def __repr__(self) -> str:
        return f"<{self.description}>"

    # What a model provides

    @abstractmethod
    def _polynomial(self) -> Levels: ...

    @abstractmethod
    def _polynomial_cost(self) -> Cost: ...

    @abstractmethod
    def _reduced_degree(self) -> int:
        """About the degree that the root finder will be left with. For cost estimates only."""

    def _critical_coupling(self) -> arb:
        raise InputError(f"no critical coupling is known for the {self.description}")

    def _z_function(self) -> Callable[[Any], Any]:
        """K -> Z(K) at the working precision, for a complex ball or a real power series."""
        return self.polynomial()._z_function()

    def _plane(self) -> Plane:
        """Where the closed-form zeros live."""
        return Plane(Fraction(4), symmetric=True)

    def _roots(self, bits: int) -> Roots:
        """The closed-form zeros in t, for a model that has them."""
        raise self._no_closed_form()

    def _first_roots(self, count: int, bits: int) -> Roots:
        self._check_closed_form(30)
        roots, palindrome = self._roots(bits), self._plane().is_palindrome
        with working_precision(bits), suppress(PrecisionError):
            return first_roots(roots, count, palindrome=palindrome)
        whole = self.polynomial()
        with working_precision(bits):
            exact = whole.to_flint("t") if isinstance(whole, Polynomial) else None
            return first_roots(roots, count, exact, palindrome)

    # Shared routes and refusals

    def _zeros(
        self,
        digits: int,
        variable: str,
        method: str,
        runner: Runner,
        only_leading: bool = False,
        **options: Any,
    ) -> Zeros:
        if method == "numeric" or (method == "auto" and not self.has_closed_form):
            if not only_leading:
                self._check_solve(digits, options.get("symmetries", True))
            return solve(
                self.polynomial(), digits, variable, runner, only_leading=only_leading, **options
            )
        if not only_leading or not self.has_closed_form:
            return self.closed_form_zeros(digits, variable)
        check(listing_cost(1, bits_for(digits), 200), f"a zero to {digits} digits")
        finder, plane = _ClosedForm(self), self._plane()
        return certified_zeros(finder, plane, variable, digits, self.description, self, True)

    def _check_polynomial(self) -> None:
        check(self._polynomial_cost(), f"the polynomial of the {self.description}")

    def _check_closed_form(self, digits: int) -> None:
        if not self.has_closed_form:
            raise self._no_closed_form()
        job = f"listing the zeros of the {self.description} to {digits} digits"
        check(listing_cost(2 * self.spins, bits_for(digits)), job)

    def _check_solve(self, digits: int, symmetries: bool = True) -> None:
        self._check_polynomial()
        degree = self._reduced_degree() if symmetries else max(self._reduced_degree(), self.spins)
        job = f"solving the {self.description} to {digits} digits"
        check(solve_cost(degree, self.spins // 2, bits_for(digits)), job)

    def _no_closed_form(self) -> InputError:
        return InputError(
            f"the zeros of the {self.description} have no closed form; only Brascamp-Kunz "
            "lattices do. The root finder gives them: zeros --method numeric"
        )


class _ClosedForm:
    def __init__(self, model: Model) -> None:
        self.roots, self.first = model._roots, model._first_roots
