"""Polynomials that are no partition function: any signs, fractions, complex numbers."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from flint import acb, acb_poly, arb, fmpz_poly

from ..errors import InputError, PrecisionError
from ..limits import Cost
from ..numeric.algebra import integer_terms
from ..numeric.balls import Roots, conjugate
from ..numeric.expression import Complex, parse_expression
from ..numeric.precision import exact, working_precision
from ..plan import Plan
from ..source import DensityOfStates, Source
from ..zeros import (
    Finder,
    PolynomialFinder,
    Request,
    VariableMap,
    Zeros,
    zeros_by,
    zeros_of_coefficients,
)
from .exact import Polynomial, cleared


class PlainPolynomial(Source):
    """real + i imag, with integer parts, in a variable t of its own. It has only its zeros."""

    model = None
    variable = "t"

    def __init__(self, real: fmpz_poly, imag: fmpz_poly) -> None:
        self.real = real
        self.imag = imag

    @classmethod
    def of(cls, given: object) -> "PlainPolynomial":
        if isinstance(given, fmpz_poly):
            return cls(given, fmpz_poly())
        found = polynomial_of_terms(terms_of(given))
        return cls(found.integers, fmpz_poly()) if isinstance(found, Polynomial) else found

    def __reduce__(self) -> tuple[object, ...]:
        about = {name: value for name, value in vars(self).items() if name not in ("real", "imag")}
        return _of_integers, (integer_terms(self.real), integer_terms(self.imag)), about

    def polynomial(self) -> DensityOfStates:
        raise InputError("a polynomial with complex coefficients is no Z; it only has zeros in t")

    def plane(self) -> VariableMap:
        return VariableMap(is_real=self.imag.is_zero())

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        request.refuse_closed_form()
        yield Plan("solving the polynomial", Cost(0, 0), partial(self._solved, request))

    def _solved(self, request: Request) -> Zeros:
        if self.imag.is_zero():
            return zeros_of_coefficients(self.real, self.real.degree(), self, request)
        if request.first:
            self.plane().check_rankable()
        norm = PolynomialFinder(self.real**2 + self.imag**2, VariableMap(), request)
        return zeros_by(ComplexFinder(self, norm), self, request)


def _of_integers(*parts: tuple[int, ...]) -> PlainPolynomial:
    return PlainPolynomial(*(fmpz_poly(list(terms)) for terms in parts))


@dataclass
class ComplexFinder:
    """The zeros of a complex polynomial are among those of its `norm`, which is real."""

    poly: PlainPolynomial
    norm: Finder

    def roots(self, bits: int) -> Roots:
        of_norm = self.norm.roots(bits)
        with working_precision(bits):
            return self.own_roots(of_norm)

    def first(self, count: int, bits: int) -> Roots:
        return []

    def own_roots(self, of_norm: Roots) -> Roots:
        """All its roots, from the half list of its norm's.

        The orders at t and at conj(t) add up to the norm's. A derivative that is proved not to
        vanish bounds an order, so bounds with that sum are the orders.
        """
        derivatives = [acb_poly(self.poly.real) + acb_poly(self.poly.imag) * acb(0, 1)]

        def bound(t: acb, most: int) -> int:
            for order in range(most):
                if order == len(derivatives):
                    derivatives.append(derivatives[-1].derivative())
                if not derivatives[order](t).contains(0):
                    return order
            return most

        roots = [(t, m // 2) for t, m in of_norm if isinstance(t, arb)]
        for t, m in of_norm:
            if isinstance(t, acb):
                pair = [(w, bound(w, m)) for w in (t, conjugate(t))]
                if pair[0][1] + pair[1][1] != m:
                    raise PrecisionError("a zero cannot be told from its mirror image")
                roots += [root for root in pair if root[1]]  # type: ignore[misc]
        return roots


def polynomial_of_terms(terms: Mapping[int, Complex]) -> Polynomial | PlainPolynomial:
    """From {power: coefficient}. If they are real, it is a Z with levels that are 1 apart."""
    parts = {2 * power + k: c[k] for power, c in terms.items() for k in (0, 1) if c[k]}
    if not parts:
        raise InputError("the zero polynomial vanishes everywhere, so it has no roots to list")
    if not any(key % 2 for key in parts):
        poly, denominator = cleared({key // 2: c for key, c in parts.items()})
        return Polynomial(poly, scale=Fraction(1, denominator))
    interleaved = cleared(parts)[0].coeffs()
    return PlainPolynomial(fmpz_poly(interleaved[::2]), fmpz_poly(interleaved[1::2]))


def terms_of(given: object) -> dict[int, Complex]:
    """From text, a sympy expression, or numbers of any kind with the constant term first."""
    if isinstance(given, str):
        terms, name = parse_expression(given)
        if name is None:
            raise InputError(f"{given!r:.40} has no variable; write it like 2*x^4 + 12*x^2 + 2")
        return terms
    if hasattr(given, "as_poly"):  # sympy's, from the top down
        poly = given.as_poly(*getattr(given, "free_symbols", ()))
        if poly is None or len(poly.gens) != 1:
            raise InputError(f"{given!r:.40} is not a polynomial in one variable")
        given = poly.all_coeffs()[::-1]
    elif type(given).__name__ == "poly1d":  # numpy's old class, from the top down
        given = list(given)[::-1]  # type: ignore[call-overload]
    elif hasattr(given, "coeffs"):  # FLINT's
        given = given.coeffs()
    elif hasattr(given, "domain") and hasattr(given, "convert"):  # numpy's new classes
        given = given.convert(kind=np.polynomial.Polynomial).coef
    elif 1 not in (getattr(given, "rows", 1), getattr(given, "cols", 1)):  # mpmath's
        raise InputError("expected a list of coefficients, not a matrix")
    if isinstance(given, bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"expected a list of coefficients, not a {type(given).__name__}")
    return {power: complex_of(c, f"coefficient {power}") for power, c in enumerate(given)}


def complex_of(value: object, name: str) -> Complex:
    if isinstance(value, str) and any(unit in value for unit in "ijI"):
        terms, variable = parse_expression(value)
        if variable is not None:
            raise InputError(f"{name} is not a number: {value!r:.40}")
        return terms.get(0, (Fraction(0), Fraction(0)))
    if hasattr(value, "as_real_imag"):
        real, imag = value.as_real_imag()
    else:
        real, imag = getattr(value, "real", value), getattr(value, "imag", 0)
    return exact(real, name), exact(imag, name)
