"""Step 1: split a polynomial into small squarefree parts, by exact tests on its coefficients."""

from dataclasses import dataclass, replace

from flint import acb, arb, fmpz, fmpz_poly, nmod, nmod_poly

from ..errors import PrecisionError
from ..numeric.algebra import X, fold, lowest_power, remove_factor, shift
from ..numeric.balls import Ball, all_roots


@dataclass(frozen=True)
class Power:
    """The substitution y = x^exponent."""

    exponent: int

    def preimages(self, y: Ball) -> list[Ball]:
        """All x over y != 0, as a half list."""
        return all_roots(y, self.exponent)


@dataclass(frozen=True)
class Scale:
    """The substitution y = factor x."""

    factor: int

    def preimages(self, y: Ball) -> list[Ball]:
        return [y / self.factor]


@dataclass(frozen=True)
class Involution:
    """The substitution y = t + constant/t with t = x - centre, blind to t -> constant/t."""

    centre: int
    constant: int

    def preimages(self, y: Ball) -> list[Ball]:
        """Both x over y, as a half list."""
        half = y / 2
        discriminant = half * half - self.constant
        if discriminant.contains(0):
            raise PrecisionError("two roots could not be told apart")
        negative = discriminant.real.mid() < 0
        if negative and isinstance(y, arb):
            return [acb(half.real + self.centre, (-discriminant.real).sqrt())]
        root = (-discriminant).sqrt() * acb(0, 1) if negative else discriminant.sqrt()
        # The larger solution is free of cancellation, and gives the smaller by division.
        aligned = (half.real * root.real + half.imag * root.imag).mid() >= 0
        larger = half + root if aligned else half - root
        return [larger + self.centre, self.constant / larger + self.centre]

    def may_preserve(self, residues: nmod_poly, factor: int = 1) -> bool:
        """A necessary condition, at one point modulo a prime, that saves most exact tests."""
        t, degree = nmod(0x9E3779B97F4A7C1, residues.modulus()), residues.degree()
        constant = nmod(self.constant, residues.modulus())
        image = residues((constant / t + self.centre) / factor) * t**degree
        return bool(image**2 == residues((t + self.centre) / factor) ** 2 * constant**degree)


INVOLUTIONS = (
    Involution(0, 1),  # x -> 1/x: a palindrome
    Involution(0, -1),  # x -> -1/x
    Involution(1, 2),  # x -> (x+1)/(x-1)
    Involution(-1, 2),  # x -> (1-x)/(1+x)
    Involution(2, 16),  # the last two, as they act on x^2 + 1/x^2
    Involution(1, 4),  # x -> (x+3)/(x-1)
    Involution(2, 4),  # x -> 2x/(x-2)
)
SCALED = (3, Involution(-1, 4))  # x -> (1-x)/(1+3x), as it acts on 3x
PRIME = 2**61 - 1


Lift = Power | Scale | Involution


@dataclass(frozen=True)
class Part:
    """A squarefree polynomial whose roots, taken through `lifts`, are roots of the original."""

    poly: fmpz_poly
    multiplicity: int = 1
    lifts: tuple[Lift, ...] = ()


def reduce(poly: fmpz_poly, symmetries: bool = True) -> list[Part]:
    """Parts that account for every root of a nonzero polynomial exactly once.

    Roots at 0 and ±1 come as linear parts, so that they stay exact.
    """
    if poly.degree() < 1:
        return []
    if poly.degree() == 1:
        return [Part(poly)]
    order = lowest_power(poly)
    rest, parts = _split_off(poly.right_shift(order) if order else poly, [X - 1, X + 1])
    if order:
        parts.append(Part(X, order))
    if symmetries:
        # x^n - 1 is a polynomial in a power only while it still has its roots at ±1.
        folded = _by_power(poly) if order == 0 else None
        if folded is not None:
            return folded
        folded = _by_power(rest) or _by_involution(rest)
        if folded is not None:
            return parts + folded
    factors = rest.factor_squarefree()[1]
    if len(factors) == 1 and factors[0][1] == 1:
        return [*parts, Part(factors[0][0])]
    for factor, multiplicity in factors:
        parts += _repeated(reduce(factor, symmetries), multiplicity)
    return parts


def _by_power(poly: fmpz_poly) -> list[Part] | None:
    if poly.degree() < 2:
        return None
    smaller, exponent = poly.deflation()
    if exponent == 1:
        return None
    return _lifted(reduce(smaller), Power(int(exponent)))


def _by_involution(poly: fmpz_poly) -> list[Part] | None:
    if poly.degree() < 3:
        return None
    residues = nmod_poly(poly, PRIME)
    for involution in INVOLUTIONS:
        if involution.may_preserve(residues) and (parts := _folded(poly, involution)) is not None:
            return parts
    factor, involution = SCALED
    if involution.may_preserve(residues, factor):
        terms = [c * fmpz(factor) ** (poly.degree() - k) for k, c in enumerate(poly.coeffs())]
        if (parts := _folded(fmpz_poly(terms), involution)) is not None:
            return _lifted(parts, Scale(factor))
    return None


def _folded(poly: fmpz_poly, involution: Involution) -> list[Part] | None:
    # Fixed points are removed first: over them the two preimages would coincide.
    fixed = (X - involution.centre) ** 2 - involution.constant
    rest, parts = _split_off(poly, [factor for factor, _ in fixed.factor()[1]])
    smaller = fold(shift(rest, involution.centre), involution.constant)
    if smaller is None:
        return None
    return parts + _lifted(reduce(smaller), involution)


def _split_off(poly: fmpz_poly, factors: list[fmpz_poly]) -> tuple[fmpz_poly, list[Part]]:
    parts = []
    for factor in factors:
        poly, multiplicity = remove_factor(poly, factor)
        if multiplicity:
            parts += _repeated(reduce(factor), multiplicity)
    return poly, parts


def _repeated(parts: list[Part], times: int) -> list[Part]:
    return [replace(part, multiplicity=part.multiplicity * times) for part in parts]


def _lifted(parts: list[Part], lift: Lift) -> list[Part]:
    return [replace(part, lifts=(*part.lifts, lift)) for part in parts]
