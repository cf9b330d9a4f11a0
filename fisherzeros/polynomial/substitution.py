"""An exact Z in t, rewritten as an integer polynomial in u, x, y, z or v; and the way back."""

from fractions import Fraction
from math import gcd

from flint import fmpz_poly

from ..errors import InputError
from ..limits import check, expansion_cost
from ..numeric.algebra import X, fold, reverse, substitute, unfold
from ..numeric.precision import brief


def in_variable(in_t: fmpz_poly, spacing: Fraction, variable: str) -> fmpz_poly:
    """From a polynomial in t that starts at its lowest level, with the widest spacing."""
    if variable == "K":
        raise InputError("Z is not a polynomial in K; choose the variable u, x, z, v or t")
    if variable == "p":
        raise InputError("Z has irrational coefficients in p; choose the variable y")
    stride = spacing / {"x": 4, "y": 1}.get(variable, 2) if in_t.degree() else Fraction(1)
    if stride.denominator != 1:
        raise InputError(
            f"Z is not a polynomial in {variable}, because its levels are "
            f"{brief(spacing)} apart; choose the variable t"
        )
    degree = in_t.degree() * int(stride)
    if variable in ("z", "v"):
        check(expansion_cost(degree, in_t.height_bits() + 4 * degree), "the expansion")
    else:  # the new levels are all empty
        check(expansion_cost(in_t.degree(), in_t.height_bits()), "the expansion")
        check(expansion_cost(degree, 0), "the expansion")

    if variable == "x":
        return in_t.inflate(int(stride))
    in_u = reverse(in_t).inflate(int(stride))
    if variable in ("u", "y"):
        return in_u
    if variable == "v":
        return substitute(in_u, 1 + X, 1 - X, degree)
    folded = fold(in_u, -1)
    if folded is None:
        raise InputError(
            "Z is not a polynomial in z, because it changes under u -> -1/u; choose the variable u"
        )
    return folded(2 * X)


def by_energy(
    poly: fmpz_poly, variable: str, span: Fraction, scale: Fraction
) -> tuple[fmpz_poly, Fraction]:
    """The coefficients from the lowest energy up, and their scale. `span` is the range of E."""
    if variable not in ("z", "v"):
        return reverse(poly) if variable in ("u", "y") else poly, scale
    degree = 2 * poly.degree() if variable == "z" else int(span / 2)
    cost = expansion_cost(degree, poly.height_bits() + 2 * degree)
    check(cost, f"expanding a polynomial of degree {brief(degree)} from {variable}")
    if variable == "z":
        halved = substitute(poly, X, fmpz_poly([2]), poly.degree())
        in_u = unfold(halved, -1)
        scale /= 2 ** halved.degree()
    else:
        in_u = substitute(poly, X - 1, X + 1, degree)
        scale /= 2**degree
    common = gcd(int(in_u.content()), scale.denominator)
    return reverse(in_u / common), scale * common
