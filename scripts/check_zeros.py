"""Prove that a list of discs holds all the zeros of an integer polynomial.

Usage: python check_zeros.py POLYNOMIAL.json ZEROS.json

Both files come from fisherzeros, in the same variable. This script shares no code with it, and
needs only python-flint. It exits with 0 if the discs are proved, with 1 if one is wrong or
missing, and with 2 if it cannot judge the files.

The proof. In exact arithmetic, P is split into factors S_m, where S_m has as simple zeros those
that P has m times. Then three things are checked.
  1. As many discs claim the multiplicity m as the degree of S_m.
  2. No two discs meet.
  3. Each disc holds a zero of its S_m. For a polynomial S of degree n, S'/S is the sum of
     1/(z - zero), so some zero lies within n |S(z)/S'(z)| of any point z.
By counting, each disc then holds exactly one zero of P, and there is no other.
"""

import json
import sys
from collections import Counter, namedtuple
from fractions import Fraction

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

Disc = namedtuple("Disc", "re im radius multiplicity row")
MOST_STEPS = 60
MOST_BITS = 2**24


def read(polynomial_path, zeros_path):
    with open(polynomial_path) as first, open(zeros_path) as second:
        polynomial, zeros = json.load(first), json.load(second)
    for document, kind in ((polynomial, "polynomial"), (zeros, "zeros")):
        if (document["format"], document["format_version"]) != (f"fisherzeros-{kind}", 1):
            raise ValueError(f"the file of the {kind} has another format")
    if polynomial["variable"] != zeros["variable"]:
        raise ValueError("the two files are in different variables")
    choices = ("leading_only", "first", "window", "undetermined")
    parts = zeros.get("samples", [zeros])
    if len(parts) != 1 or any((zeros | parts[0]).get(name) for name in choices):
        raise ValueError("the file does not claim to list all the zeros of one polynomial")
    discs = []
    for row, zero in enumerate(zeros["zeros"], 1):
        numbers = [Fraction(zero[name]) for name in ("re", "im", "radius")]
        discs.append(Disc(*numbers, Fraction(zero["multiplicity"]), row))
    poly = fmpz_poly([fmpz(text) for text in polynomial["coefficients"]])
    if poly.is_zero():
        raise ValueError("the polynomial is 0")
    return poly, discs


def meeting_pairs(discs):
    """In exact arithmetic. Only discs whose real parts overlap need to be compared."""
    earlier = []
    for disc in sorted(discs, key=lambda disc: disc.re - disc.radius):
        earlier = [other for other in earlier if other.re + other.radius >= disc.re - disc.radius]
        for other in earlier:
            squared_distance = (disc.re - other.re) ** 2 + (disc.im - other.im) ** 2
            if squared_distance <= (disc.radius + other.radius) ** 2:
                yield other, disc
        earlier.append(disc)


def rational(number):
    return fmpq(number.numerator, number.denominator)


def ball(number):
    return arb(rational(number))


def centre(disc):
    return acb(ball(disc.re), ball(disc.im))


def is_centred_on_a_zero(disc, factor):
    """In exact arithmetic. The quadratic vanishes only at the centre and at its conjugate."""
    quadratic = fmpq_poly([-rational(disc.re), 1]) ** 2 + rational(disc.im) ** 2
    return quadratic.gcd(fmpq_poly(factor)).degree() > 0


def holds_a_zero(disc, poly, slope, avoided=()):
    """Newton's method only chooses the point z. It may be steered away from some other discs."""
    whole_bits = int(abs(disc.re) + abs(disc.im)).bit_length()  # or z would start outside the disc
    ctx.prec = whole_bits + 2 * disc.radius.denominator.bit_length() + poly.degree() + 64
    z = centre(disc).mid()
    for _ in range(MOST_STEPS):
        step = poly(z) / slope(z)
        if abs(z - centre(disc)) + poly.degree() * abs(step) <= ball(disc.radius):
            return True
        if 1000 * poly.degree() * step.rad() < ball(disc.radius):
            if abs(z - centre(disc)) > 100 * ball(disc.radius):
                return False
            repulsion = sum(1 / (z - centre(other)) for other in avoided)
            z = (z - step / (1 - step * repulsion)).mid()
        elif ctx.prec < MOST_BITS and disc.radius > 0:
            ctx.prec *= 2
    return False


def problems(poly, discs):
    factors = {}
    for factor, multiplicity in poly.factor_squarefree()[1]:
        factors[multiplicity] = factors.get(multiplicity, 1) * factor
    claimed = Counter(disc.multiplicity for disc in discs)
    for multiplicity in sorted({*factors, *claimed}):
        true = factors[multiplicity].degree() if multiplicity in factors else 0
        if claimed[multiplicity] != true:
            yield f"{true} zeros have multiplicity {multiplicity}, not {claimed[multiplicity]}"
    for first, second in meeting_pairs(discs):
        yield f"discs {first.row} and {second.row} meet"
    for multiplicity, factor in factors.items():
        ctx.prec = factor.height_bits() + 64  # so that the coefficients stay exact
        pair = acb_poly(factor), acb_poly(factor.derivative())
        own = [disc for disc in discs if disc.multiplicity == multiplicity]
        for disc in own:
            if disc.radius == 0 and is_centred_on_a_zero(disc, factor):
                continue
            others = (other for other in own if other is not disc)
            if not (holds_a_zero(disc, *pair) or holds_a_zero(disc, *pair, list(others))):
                yield f"disc {disc.row} is not proved to hold a zero of its multiplicity"


def main(arguments):
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    if len(arguments) != 2:
        print("Usage: python check_zeros.py POLYNOMIAL.json ZEROS.json", file=sys.stderr)
        return 2
    try:
        poly, discs = read(*arguments)
    except (OSError, ValueError, KeyError, TypeError, AttributeError, ArithmeticError) as error:
        reason = f"the field {error} is missing" if isinstance(error, KeyError) else error
        print(f"cannot judge these files: {reason}", file=sys.stderr)
        return 2
    if problem := next(problems(poly, discs), None):
        print(f"FAILED: {problem}")
        return 1
    print(f"PROVED: the {len(discs)} discs hold all {poly.degree()} zeros, with multiplicity")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
