"""The four products over momenta whose sum is twice Z on a torus, in any ring (Kaufman, 1949).

Each is the square root of the product of a Kac-Ward determinant over the momenta x and y, which are
periodic or antiperiodic. The one that is periodic both ways takes a minus.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce
from typing import cast

import numpy as np
from flint import arb, fmpq_poly, fmpz_poly, nmod_poly

from ..numeric.algebra import ONE, X, horner, power_sum, product, reverse
from ..numeric.cosines import finite_field, vanishes
from ..numeric.rings import R
from .kac_ward import Laurent, root_at
from .products import Factor, ModeAngles, Over, exact_product

At = Callable[[fmpz_poly], R]  # takes a polynomial in t into the ring


@dataclass(frozen=True)
class FourProducts:
    determinant: Laurent
    rows: int
    columns: int

    @property
    def degree(self) -> int:
        """That of each product. Their leading terms may cancel in the sum."""
        return self.rows * self.columns * self._half_degree

    @property
    def _half_degree(self) -> int:
        return (max(c.degree() for c in self.determinant.values()) + 1) // 2

    def reversed(self) -> "FourProducts":
        """The same in 1/t, times t^degree."""
        top = 2 * self._half_degree
        terms = {k: reverse(c).left_shift(top - c.degree()) for k, c in self.determinant.items()}
        return replace(self, determinant=terms)

    def transposed(self) -> "FourProducts":
        """The same sum, with rows and columns exchanged."""
        terms = {(j, i): c for (i, j), c in self.determinant.items()}
        return FourProducts(terms, self.columns, self.rows)

    def without_common_factor(self) -> tuple["FourProducts", fmpz_poly]:
        """These products less g^cells, where g^2 divides the determinant at all momenta; and g."""
        common = reduce(fmpz_poly.gcd, self.determinant.values())
        root = ONE * product([f ** (k // 2) for f, k in common.factor_squarefree()[1]])
        terms = {key: c / root**2 for key, c in self.determinant.items()}
        return replace(self, determinant=terms), root

    def residues(self) -> nmod_poly:
        """The sum modulo a prime. It is only a word for each level, and shows what to prove."""
        turn = 2 * self.rows * self.columns
        prime, root = finite_field(turn)

        def over(factor: Factor[nmod_poly], modes: ModeAngles) -> nmod_poly:
            powers = [int(angle * turn / 2) for angle in modes]
            cosines = (pow(root, k, prime) + pow(root, -k, prime) for k in powers)
            return product([factor(cast(nmod_poly, a)) for a in cosines])

        return self.twice(lambda c: nmod_poly(c, prime), over)

    def is_divisible(self, factor: fmpz_poly, times: int) -> bool:
        """Whether it is proved that a power of an irreducible polynomial divides the sum."""
        twists = itertools.product((0, 1), repeat=2)
        if all(self._order_by_modes(factor, *twist) >= times for twist in twists):
            return True
        # The products cancel, so take their remainders. That needs a monic divisor.
        whole = self
        if abs(factor[factor.degree()]) != 1:
            whole, factor = self.reversed(), reverse(factor)
        if abs(lead := factor[factor.degree()]) != 1:
            return False
        divisor = (factor * lead) ** times
        rest = whole.twice(lambda c: c, partial(exact_product, divisor=divisor))
        return bool(rest % divisor == 0)

    def _order_by_modes(self, factor: fmpz_poly, twist_x: int, twist_y: int) -> int:
        """In one product: half the sum of the orders of the determinant at all its momenta."""
        turn = 2 * self.rows * self.columns
        polys = list(self.determinant.values())
        xs = np.arange(twist_x, 2 * self.rows, 2) * self.columns
        ys = np.arange(twist_y, 2 * self.columns, 2) * self.rows
        phases = np.transpose([(i * xs[:, None] + j * ys).ravel() for i, j in self.determinant])
        total = 0
        while len(phases):
            rests = [fmpq_poly(poly) % factor for poly in polys]
            scale = math.lcm(*(int(rest.denom()) for rest in rests))
            for power in range(factor.degree()):
                weights = [int(rest[power] * scale) for rest in rests]
                top = max(1, *map(abs, weights))
                rough = np.cos(2 * np.pi * phases / turn) @ [w / top for w in weights]
                phases = phases[abs(rough) < 1e-9]
                phases = phases[[vanishes(zip(weights, k), turn) for k in phases.tolist()]]
            total += len(phases)
            polys = [poly.derivative() for poly in polys]
        return total // 2

    def twice(self, at: At[R], over: Over[R]) -> R:
        """Momenta p and -p give equal determinants, so the square root takes one of each."""
        total = cast(R, 0)  # which acts as the zero of any ring
        for twist_x in (0, 1):
            whole_row = self._row_product(at, twist_x)
            for twist_y in (0, 1):
                term = over(whole_row, angles(self.columns, twist_y))
                for y in _fixed_points(self.columns, twist_y):
                    line = [at(c) for c in symmetric(_at_column(self.determinant, y))]
                    term *= over(partial(horner, line), angles(self.rows, twist_x))
                    xs = _fixed_points(self.rows, twist_x)
                    term *= product([at(root_at(self.determinant, x, y)) for x in xs])
                total += term if twist_x or twist_y else -term
        return total

    def _row_product(self, at: At[R], twist: int) -> Factor[R]:
        """a = y + 1/y -> the product of the determinant over all x with x^rows = (-1)^twist."""
        determinant, rows = self.determinant, self.rows
        if reach(determinant) <= 1:
            middle, sides, norm = ([at(c) for c in terms] for terms in quadratic(determinant)[:3])

            def both_ways(a: R) -> R:
                g2 = horner(norm, a)
                mixed = power_sum(rows, horner(sides, a) * -1, g2)
                return power_sum(rows, horner(middle, a), g2) - mixed * (-1) ** twist

            return both_ways
        terms = {key: at(c) for key, c in determinant.items()}

        def at_momenta(phi: arb, theta: arb) -> R:
            waves = (c * (i * phi + j * theta).cos_pi() for (i, j), c in terms.items())
            return sum(waves, cast(R, 0))

        def in_balls(a: arb) -> R:
            theta = (a / 2).acos() / arb.pi()
            return product([at_momenta(arb(2 * k + twist) / rows, theta) for k in range(rows)])

        return cast(Factor[R], in_balls)  # only `ball_product` takes so long a reach


def reach(determinant: Iterable[tuple[int, int]], axis: int = 0) -> int:
    """The highest power of x, or on the other axis of y."""
    return max(powers[axis] for powers in determinant)


def spans_the_plane(determinant: Iterable[tuple[int, int]]) -> bool:
    """Whether it depends on both momenta, unlike that of chains, ladders or dimers."""
    return any(a * d != b * c for (a, b), (c, d) in itertools.combinations(determinant, 2))


def angles(length: int, twist: int) -> ModeAngles:
    return [Fraction(k, length) for k in range(2 - twist, length, 2)]


def _fixed_points(length: int, twist: int) -> list[int]:
    return [sign for sign in (1, -1) if sign**length == (-1) ** twist]


def _at_column(determinant: Laurent, y: int) -> dict[int, fmpz_poly]:
    """By powers of x, at y = ±1."""
    terms: dict[int, fmpz_poly] = defaultdict(fmpz_poly)
    for (i, j), c in determinant.items():
        terms[i] += c * y ** abs(j)
    return terms


def quadratic(determinant: Mapping[tuple[int, int], R], a: fmpz_poly = X) -> list[list[R]]:
    """For P0 + P+ x + P-/x: P0, P+ + P-, P+ P- and P0^2 - 4 P+ P-, each by `symmetric`."""
    zero = cast(R, fmpz_poly())  # which acts as the zero of any ring of polynomials
    parts = [defaultdict(lambda: zero, {0: zero}) for _ in range(4)]
    middle, sides, norm, discriminant = parts
    for (i, j), c in determinant.items():
        (sides if i else middle)[j] += c
        for (k, m), d in determinant.items():
            if (i, k) == (1, -1):
                norm[j + m] += c * d
                discriminant[j + m] -= 4 * c * d
            elif (i, k) == (0, 0):
                discriminant[j + m] += c * d
    return [symmetric(terms, a) for terms in parts]


def symmetric(terms: Mapping[int, R], a: fmpz_poly = X) -> list[R]:
    """A Laurent polynomial that is even under y -> 1/y, by powers of x, where y + 1/y = a(x)."""
    result = [terms.get(0, cast(R, fmpz_poly()))]
    below, here = fmpz_poly([2]), a  # y^n + y^-n, for two n in a row
    for power in range(1, max(terms) + 1):
        result.append(result[0] * 0)
        result = [c + terms.get(power, 0) * weight for c, weight in zip(result, here.coeffs())]
        below, here = here, a * here - below
    return result
