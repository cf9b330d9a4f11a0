"""The `Finder` of a torus. CertificationError means that the polynomial must serve instead."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from flint import acb, arb, arb_poly, fmpz_poly

from ..caching import cached_property
from ..engines.four_products import FourProducts, reach
from ..engines.kac_ward import root_at
from ..errors import CertificationError, PrecisionError
from ..limits import Cost, bounded, check, multiplication_seconds
from ..numeric.algebra import complex_roots, integer_terms
from ..numeric.balls import Roots, with_conjugates
from ..numeric.overlaps import are_disjoint
from ..numeric.precision import working_precision
from ..roots.formula import approximate, certify
from ..roots.isolate import Approximation
from ..roots.reduce import Involution
from ..roots.refine import enclose
from ..roots.solver import Solver
from ..runtime.execution import Runner
from ..zeros import first_roots
from .factors import Orders, Structure, structure
from .formula import TorusFormula
from .lowest import LowestZeros
from .terms import SIGNS, Dispersion, Pair, Terms

SMALLEST_DEGREE = 1200  # below it the polynomial is as quick
MOST_LEVELS_PER_CELL = 120
SHORTEST_SIDE = 12
SECONDS_PER_MODE, SECONDS_PER_PAIR = 3e-5, 2e-7  # of an evaluation, and of the search in doubles
# Fitted to sides from 128 to 4096. The square lattice takes half as long, and others twice.
SECONDS_PER_SEGMENT_MODE = 1.5e-5
SECONDS_PER_FRUSTRATED_CELL = 5e-5  # of the proof that its first zeros lead
LONGEST_SHAPE = 8  # on a thinner torus the zeros crowd too closely for doubles
LONGEST_SHAPE_FOR_FIRST = 24  # and on one that is thinner still, the guesses miss some of the first


def pays(rows: int, columns: int, degree: int) -> bool:
    short, long = sorted((rows, columns))
    is_large = SMALLEST_DEGREE <= degree <= MOST_LEVELS_PER_CELL * rows * columns
    return is_large and short >= SHORTEST_SIDE and long <= LONGEST_SHAPE_FOR_FIRST * short


@dataclass
class TorusFinder:
    """Z is a power of `common` times the sum of the `terms`, and t = s^step."""

    terms: Terms
    step: int
    most_degree: int  # of that sum, in s
    structure: Callable[[], Structure]
    is_palindrome: bool
    common: fmpz_poly
    least_power: int = 0  # of s, or less
    is_frustrated: bool = False  # for its cost alone
    cost_factor: float = 1  # of all its zeros

    @classmethod
    def exact(
        cls, whole: FourProducts, step: int, orders: Orders, is_palindrome: bool
    ) -> "TorusFinder":
        if reach(whole.determinant) > 1:  # the exact products need the short reach across rows
            whole = whole.transposed()
        products, common = whole.without_common_factor()
        determinant = products.determinant
        roots = {(x, y): root_at(determinant, x, y) for x in SIGNS for y in SIGNS}
        parts = determinant, roots
        plain = [{key: integer_terms(c) for key, c in part.items()} for part in parts]
        terms = Terms(partial(_dispersion, *plain), whole.rows, whole.columns)
        proved = cache(partial(structure, products, common, step, orders))
        least = orders.at_zero
        return cls(terms, step, products.degree, proved, is_palindrome, common, least, least > 0)

    @property
    def is_thin(self) -> bool:
        """Then only its first zeros are found from the products."""
        short, long = sorted((self.terms.rows, self.terms.columns))
        return long > LONGEST_SHAPE * short

    def cost(self, first: int, bits: int) -> Cost:
        side = bounded(self.terms.columns)
        width = self.most_degree // (self.terms.rows * self.terms.columns)  # of a short polynomial
        per_mode = SECONDS_PER_MODE + 40 * (1 + bits / 300) * multiplication_seconds(bits)
        each = (side + width) * per_mode
        if first:
            count = bounded(first)
            segments = 80 + 15 * count  # of the box around them
            proof = SECONDS_PER_SEGMENT_MODE * (side + 4 * width) * segments
            if self.is_frustrated:
                cells = side * bounded(self.terms.rows)
                proof = SECONDS_PER_FRUSTRATED_CELL * cells * (3 + count) * (1 + side / 1000)
            return Cost(1 + 5 * count * each + proof, 8e7 + 1e4 * side)
        degree = bounded(self.most_degree // self.step)
        count = degree / (2 if self.is_palindrome else 1)
        each *= self.cost_factor
        return Cost(count * (each + SECONDS_PER_PAIR * count), 8e7 + degree * (3000 + bits))

    def roots(self, bits: int) -> Roots:
        found = certify(self._formula, self._approximations, bits)
        if self._formula.is_folded:
            with working_precision(max(bits, *(y.bits() for y in found)) + 8):
                found = [t for y in found for t in Involution(0, 1).preimages(y)]
        roots = [(t, 1) for t in found]
        for terms, times in self._known.items():
            roots += [(t, times) for t, _ in Solver(fmpz_poly(list(terms)), Runner()).roots(bits)]
        if not are_disjoint(with_conjugates([t for t, _ in roots])):
            raise PrecisionError("two roots could not be told apart")
        return roots

    @cached_property
    def _known(self) -> Counter[tuple[int, ...]]:
        return Counter(dict(self.structure().factors)) + Counter(dict(self.structure().common))

    @cached_property
    def _formula(self) -> TorusFormula:
        lowest, degree, factors, _ = self.structure()
        degree -= sum((len(terms) - 1) * times for terms, times in factors)
        if degree == 0:
            raise CertificationError("every zero is multiple, so the products have none to find")
        is_folded = self.is_palindrome and all(
            times in (self._known[terms[::-1]], self._known[tuple(-c for c in terms[::-1])])
            for terms, times in self._known.items()
        )
        degree //= 2 if is_folded else 1
        return TorusFormula(self.terms, degree, self.step, lowest, factors, is_folded)

    @cached_property
    def _approximations(self) -> list[Approximation]:
        """The zeros scatter about those of the determinant, as densely as the momenta put them."""
        # The starts show in saved roots, and numpy never changes the stream of a RandomState.
        formula, chance = self._formula, np.random.RandomState(0)
        s = self.terms.sample_roots()
        scatter = chance.normal(size=(len(s), 2)) @ [1, 1j] / self.terms.columns
        t = (s * np.exp(scatter)) ** self.step
        exact = s**self.step
        points, exact = ((x + 1 / x if formula.is_folded else x) for x in (t, exact))
        # There are copies of each, so take them evenly from an order in which those are adjacent.
        order = np.argsort(exact.real + 0.618 * exact.imag)
        chosen = np.linspace(0, len(s), formula.degree, endpoint=False).astype(int)
        return approximate(formula, chance.permutation(points[order[chosen]]))

    def first(self, count: int, bits: int) -> Roots:
        is_all_of_z = self.common.degree() == 0
        lowest = LowestZeros(self.terms, self.least_power if is_all_of_z else None)
        with suppress(CertificationError):
            for fineness in (1, 3):
                if roots := self._first_in(lowest, count, fineness, bits):
                    with working_precision(bits):
                        return first_roots([(s**self.step, 1) for s in roots], count)
        if not self.is_thin:
            job = "finding all the zeros, for want of a shorter way to the first,"
            check(self.cost(0, bits), job)
            everything = self.roots(bits)
            with working_precision(bits), suppress(PrecisionError):
                return first_roots(everything, count, palindrome=self.is_palindrome)
        raise CertificationError("the first zeros could not be proved to be so")

    def _first_in(self, lowest: LowestZeros, count: int, fineness: int, bits: int) -> list[acb]:
        """In s, or none if the guesses have missed one."""
        ks = lowest.guesses(count + 1, fineness)
        in_s = TorusFormula(self.terms, self.most_degree)
        roots = [enclose(in_s, acb(complex(np.exp(-k))), bits + 2) for k in ks[:count]]
        height = (ks[-2].imag + ks[-1].imag) / 2
        with working_precision(72 + 2 * self.most_degree.bit_length()):
            is_proved = (
                all(0 < -s.arg() < height < 3 / self.step and abs(s) < 1 for s in roots)
                and all(s == 0 or abs(s.arg()) > height for s, _ in complex_roots(self.common))
                and are_disjoint(roots)
                and lowest.count_below(height) == count
            )
        if not is_proved:
            return []
        return roots


def _dispersion(*parts: dict[Pair, tuple[int, ...]]) -> Dispersion:
    in_balls = ({key: arb_poly(list(map(arb, c))) for key, c in part.items()} for part in parts)
    return Dispersion(*in_balls)
