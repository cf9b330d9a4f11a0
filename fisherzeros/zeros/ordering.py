"""The roots nearest the positive axis, in an order that is proved.

Balls show that two numbers differ, but never that they are equal. A root on the unit circle, and
two roots on one ray from 0, are therefore recognised from the polynomial's exact symmetries.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_poly

from ..caching import cached_property
from ..errors import CertificationError, PrecisionError
from ..numeric.algebra import (
    complex_roots,
    integer_terms,
    product,
    reverse,
    rounded_to_integers,
    squarefree,
)
from ..numeric.balls import Ball, Root, Roots, conjugate, is_accurate, with_conjugates
from ..numeric.overlaps import neighbours
from ..numeric.precision import working_precision

MOST_BITS = 20_000
SHARP_BITS = 30
LARGEST_FACTORED, LARGEST_TIED = 600, 48  # degrees


class Candidate(NamedTuple):
    angle: arb
    t: acb  # in the closed upper half-plane
    root: Root


def first_roots(
    roots: Roots,
    count: int,
    poly: fmpz_poly | None = None,
    palindrome: bool = False,
    anywhere: bool = False,
) -> list[Root]:
    """Up to `count` roots inside the unit circle, by rising argument, that of t > 0 being 2 pi.

    Among equal arguments the largest modulus comes first. `roots` are all those of `poly`, if that
    is given, or of some `palindrome`. Raises PrecisionError if the balls do not settle the order.
    With `anywhere`, roots on and outside the circle count too.
    """
    eligible = [(t, m) for t, m in roots if not t.is_zero() and (anywhere or not abs(t) >= 1)]
    candidates = [Candidate(_angle(t), _upper(t), (t, m)) for t, m in eligible]
    candidates.sort(key=lambda c: c.angle.lower(), reverse=True)
    facts = _Facts(roots, poly, palindrome)
    chosen: list[Root] = []
    while candidates and len(chosen) < count:
        group = []  # of those whose angles overlap
        reach = candidates[-1].angle.upper()
        while candidates and candidates[-1].angle.lower() <= reach:
            candidate = candidates.pop()
            if anywhere or facts.is_inside(candidate.t):
                group.append(candidate)
                reach = max(reach, candidate.angle.upper())
        group.sort(key=lambda c: abs(c.t).mid(), reverse=True)
        for outer, inner in pairwise(group):
            if not (abs(inner.t) < abs(outer.t) and facts.share_a_ray(outer, inner)):
                raise _undecided("two zeros cannot be put in order by Im K")
        chosen += [candidate.root for candidate in group]
    return chosen[:count]


def ranked_images(roots: Roots, half_turns: int) -> Iterator[tuple[int, int]]:
    """(index in `roots`, half-turn) by rising Im K, for roots in the order of `first_roots`.

    As Im K rises, t goes round and round 0. In an even half-turn it meets the roots in their
    order, and in an odd one it meets their conjugates on the way back.
    """
    with working_precision(64 + max((t.bits() for t, _ in roots), default=0)):
        # The wide discs of a table keep the order of their centres.
        angles = [_angle(t if is_accurate(t, SHARP_BITS) else t.mid()) for t, _ in roots]
    rays: list[list[int]] = []  # `first_roots` has proved that angles which overlap are equal
    for index, angle in enumerate(angles):
        if not rays or not angle.overlaps(angles[index - 1]):
            rays.append([])
        rays[-1].append(index)
    positive = [k for k, (t, _) in enumerate(roots) if _is_positive(t)]
    out = [k for k in range(len(roots)) if k not in positive]
    back = [k for ray in reversed(rays) for k in ray if isinstance(roots[k][0], acb)] + positive
    for half_turn in range(half_turns if roots else 0):
        for index in back if half_turn % 2 else out:
            yield index, half_turn


def _is_positive(t: Ball) -> bool:
    return isinstance(t, arb) and t.mid() > 0


def _upper(t: Ball) -> acb:
    return conjugate(t) if isinstance(t, acb) and t.imag.mid() < 0 else acb(t)


def _angle(t: Ball) -> arb:
    if _is_positive(t):
        return 2 * arb.pi()
    upper = _upper(t)
    return upper.arg() if upper.real.mid() >= 0 else arb.pi() + (-upper).arg()


def _undecided(question: str) -> CertificationError:
    if ctx.prec < MOST_BITS:
        return PrecisionError(question)
    return CertificationError(f"{question}, even at {ctx.prec} bits, and no exact test applies")


class _Facts:
    """Equalities between roots. An answer of False means only that there is no proof."""

    def __init__(self, roots: Roots, poly: fmpz_poly | None, palindrome: bool) -> None:
        self.roots, self.poly, self.palindrome = roots, poly, palindrome

    @cached_property
    def balls(self) -> list[acb]:
        return with_conjugates([t for t, _ in self.roots])

    def is_inside(self, t: acb) -> bool:
        if abs(t) < 1:
            return True
        if self._meets_only(_inverted(t), t) and self._inverse_of_each_met_ball_is_a_root:
            return False
        raise _undecided("a zero cannot be told from the line Re K = 0")

    def share_a_ray(self, first: Candidate, second: Candidate) -> bool:
        if isinstance(first.root[0], arb) and isinstance(second.root[0], arb):
            return True
        if self.palindrome and self._meets_only(_inverted(first.t), second.t):
            return True
        if self.poly is None:
            return False
        # The roots of a polynomial in t^k are symmetric about the rays at multiples of pi/k.
        power = int(self.poly.deflation()[1])
        turn = acb(fmpq(2 * round(float(first.angle / arb.pi()) * power), power)).exp_pi_i()
        if all(self._meets_only(turn * conjugate(c.t), c.t) for c in (first, second)):
            return True
        return _have_one_argument(self.poly, first.t, second.t)

    def _meets_only(self, image: acb, t: acb) -> bool:
        """Whether the image, should it be a root, can only be t."""
        return image.overlaps(t) and len(list(filter(image.overlaps, self.balls))) == 1

    @cached_property
    def _inverse_of_each_met_ball_is_a_root(self) -> bool:
        """The roots whose inverse is one too are those of gcd(p, reversed p), so count them."""
        if self.palindrome or self.poly is None:
            return self.palindrome
        images = [_inverted(t) for t in self.balls if not t.is_zero()]
        paired = squarefree(self.poly.gcd(reverse(self.poly))).degree()
        return len([met for met in neighbours(images, self.balls) if met]) == paired


def _inverted(t: acb) -> acb:
    return 1 / conjugate(t)


def _have_one_argument(poly: fmpz_poly, first: acb, second: acb) -> bool:
    """Each t/conj(t) is a root of an integer polynomial R, which is one to one where R' != 0."""
    if poly.degree() > LARGEST_FACTORED:
        return False
    factors = _factors(integer_terms(poly))
    factors = [f for f in factors if f(first).contains(0) or f(second).contains(0)]
    if sum(factor.degree() for factor in factors) > LARGEST_TIED:
        return False
    both = (first / conjugate(first)).union(second / conjugate(second))
    slope = _ratios(integer_terms(product(factors))).derivative()(both)
    return not slope.contains(0)


@lru_cache(maxsize=1)
def _factors(coefficients: tuple[int, ...]) -> list[fmpz_poly]:
    return [factor for factor, _ in fmpz_poly(list(coefficients)).factor()[1]]


@lru_cache(maxsize=4)
def _ratios(coefficients: tuple[int, ...]) -> fmpz_poly:
    """The squarefree polynomial of the ratios of the roots: the resultant of f(t) and f(w t)."""
    f = fmpz_poly(list(coefficients))

    def resultant() -> acb_poly:
        roots = complex_roots(f)
        scaled = [acb_poly([c * t**k for k, c in enumerate(coefficients)]) for t, _ in roots]
        return product(scaled) * coefficients[-1] ** f.degree()

    bits = 64 + 2 * f.degree() * (f.height_bits() + f.degree())
    return squarefree(rounded_to_integers(resultant, bits))
