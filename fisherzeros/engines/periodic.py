"""Z of any planar cell on a torus or a cylinder, as products over momenta, in any ring.

With t = exp(-2 K unit), the counts by the total |J| of the violated bonds are 2^(spins - bonds)
times the square root of the Kac-Ward determinant. On a cylinder the momentum around the ring is
antiperiodic. On a torus it is half the sum over the four choices, the periodic one with a minus.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property, partial

from flint import acb, acb_series, arb, arb_poly, arb_series, fmpz, fmpz_poly

from ..algebra import Ring, X, lucas, product, rounded_to_integers
from ..limits import Cost, bounded, expansion_cost, listing_cost
from ..polynomial import Polynomial
from ..precision import to_ball, to_fmpq
from ..progress import report
from .base import Engine
from .cell import Cell
from .kac_ward import COLUMN, ONE, RING, KacWard, Laurent, State, centred, root_at
from .network import MANY_DIGITS
from .products import Angles, Over, ball_product, exact_product

At = Callable[[fmpz_poly], Ring]  # takes a polynomial in t into the ring


class Periodic:
    def __init__(self, cell: Cell, rows: int, columns: int, is_torus: bool) -> None:
        self.cell, self.rows, self.columns, self.is_torus = cell, rows, columns, is_torus
        copies = [(rows if is_torus else max(rows - abs(b.down), 0)) * columns for b in cell.merged]
        self.spins, self.bonds = rows * columns * len(cell.sites), sum(copies)
        self.lowest = -sum(count * abs(bond.coupling) for count, bond in zip(copies, cell.merged))
        self.kac_ward = KacWard(cell)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Periodic, (self.cell, self.rows, self.columns, self.is_torus)

    def engine(self) -> Engine:
        levels = int(-self.lowest / self.cell.unit)
        seconds, size, _ = expansion_cost(levels, self.spins)
        seconds = 12 * seconds + 2e-5 * 2 ** min(len(self.cell.merged), 60)
        if not self.is_torus:
            seconds += (
                1e-7
                * bounded(self.rows) ** 2
                * bounded(levels / self.columns if levels < 1e40 else levels)
                * 4**self.kac_ward.span
            )
        cure = MANY_DIGITS * (levels > 20 * self.bonds)
        return Engine(
            "free fermions on a periodic cell", Cost(seconds, 3 * size, cure), self._count
        )

    def z_cost(self, count: int, bits: int) -> Cost:
        steps = 40 * self.rows.bit_length() * (4 if self.is_torus else 40)
        is_slow = self.is_torus and _reach(self.kac_ward.determinant) > 1
        return listing_cost(count, bits, 8 * self.columns * (steps + 40 * self.rows * is_slow))

    def z(self, k: Ring) -> Ring:
        """At a complex ball or a real power series."""
        t = (k * to_ball(-2 * self.cell.unit)).exp()
        root = self._torus(partial(value_at, t), ball_product) if self.is_torus else self._strips(t)
        return (
            root
            * (k * to_ball(-self.lowest)).exp()
            * arb(2) ** (self.spins - self.bonds - self.is_torus)
        )

    def _count(self) -> Polynomial:
        if not self.is_torus:
            strip = self._strip(COLUMN)
            in_mode = symmetric({y: c for (_, y), c in strip.items()})
            root = exact_product(partial(horner, in_mode), _angles(self.columns, 1))
            root *= root_at(strip, 1, -1) if self.columns % 2 else 1
        elif _reach(self.kac_ward.determinant) <= 1:
            root = self._torus(lambda c: c, exact_product)
        else:
            size = sum(abs(c) for poly in self.kac_ward.determinant.values() for c in poly.coeffs())
            bits = 64 + (size.bit_length() + 1) * self.rows * self.columns // 2
            root = rounded_to_integers(lambda: self._torus(arb_poly, ball_product), bits)
        shift = self.spins - self.bonds - self.is_torus
        counts = root * fmpz(2) ** shift if shift >= 0 else root / fmpz(2) ** -shift
        return Polynomial(counts, self.lowest, 2 * self.cell.unit).compact()

    def _torus(self, at: At, over: Over) -> Ring:
        """Momenta p and -p give equal determinants, so the square root takes one of each."""
        determinant, total = self.kac_ward.determinant, 0
        for twist_x in (0, 1):
            whole_row = self._row_product(at, twist_x)
            for twist_y in (0, 1):
                term = over(whole_row, _angles(self.columns, twist_y))
                for y in _fixed_points(self.columns, twist_y):
                    line = [at(c) for c in symmetric(_at_column(determinant, y))]
                    term *= over(partial(horner, line), _angles(self.rows, twist_x))
                    term *= product(
                        [at(root_at(determinant, x, y)) for x in _fixed_points(self.rows, twist_x)]
                    )
                total += term if twist_x or twist_y else -term
        return total

    def _row_product(self, at: At, twist: int) -> Callable[[Ring], Ring]:
        """a = y + 1/y -> the product of the determinant over all x with x^rows = (-1)^twist."""
        determinant, rows = self.kac_ward.determinant, self.rows
        if _reach(determinant) <= 1:
            middle, sides, norm = ([at(c) for c in terms] for terms in quadratic(determinant))

            def both_ways(a: Ring) -> Ring:
                g2 = horner(norm, a)
                return (
                    _power_sum(rows, horner(middle, a), g2)
                    - _power_sum(rows, horner(sides, a) * -1, g2) * (-1) ** twist
                )

            return both_ways
        terms = {key: at(c) for key, c in determinant.items()}

        def in_balls(a: arb) -> Ring:
            theta = (a / 2).acos() / arb.pi()
            phis = (arb(2 * k + twist) / rows for k in range(rows))
            return product(
                [
                    sum(c * (i * phi + j * theta).cos_pi() for (i, j), c in terms.items())
                    for phi in phis
                ]
            )

        return in_balls

    def _strip(self, y: Ring) -> Laurent:
        """The determinant of one column of cells, open at both ends, in the momentum y or at ±1."""
        sums = {State(): ONE}
        for row in range(self.rows):
            report("expanding the strip", row, self.rows)
            sums = _applied(
                sums, partial(self._transfer, row=row, at=lambda v: v.compose(*RING.gens()[:2], y))
            )
        return centred(sums[State()])

    def _transfer(self, state: State, row: int, at: Callable[[Ring], Ring]) -> dict[State, Ring]:
        return {
            end: at(value) for end, value in self.kac_ward.transfer(state, row, self.rows).items()
        }

    @cached_property
    def _odd_column(self) -> fmpz_poly:
        return root_at(self._strip(-ONE), 1, 1)

    def _strips(self, t: Ring) -> Ring:
        complex_t = t if isinstance(t, acb) else acb_series(t)
        factors = [
            self._strip_at(complex_t, acb(to_fmpq(angle)).exp_pi_i())
            for angle in _angles(self.columns, 1)
        ]
        # At t = 1 each is the same power of 2, but for a monomial in y.
        phases = [
            self._strip_at(acb(1), acb(to_fmpq(angle)).exp_pi_i())
            for angle in _angles(self.columns, 1)
        ]
        whole = product([*factors, *(abs(phase) / phase for phase in phases), complex_t * 0 + 1])
        whole = (
            whole
            if isinstance(t, acb)
            else arb_series([c.real for c in whole.coeffs()], prec=t.prec)
        )
        return whole * value_at(t, self._odd_column) if self.columns % 2 else whole

    def _strip_at(self, t: Ring, y: acb) -> Ring:
        """The same in balls. The rows in the bulk are alike, so their transfer is raised to a
        power."""

        def at(value: Ring) -> Ring:
            terms = [acb(0)] * (int(value.degrees()[0]) + 1)
            for (power, _, turns), c in value.to_dict().items():
                terms[power] += c * y**turns
            return horner(terms, t)

        span = self.kac_ward.span
        sums, bulk = {State(): t * 0 + 1}, max(self.rows - 2 * span, 0)
        for row in range(min(span, self.rows)):
            sums = _applied(sums, partial(self._transfer, row=row, at=at))
        matrix, waiting = {}, list(sums) if bulk else []
        for state in waiting:
            if state not in matrix:
                matrix[state] = self._transfer(state, span, at)
                waiting += matrix[state]
        for place in range(bulk.bit_length()):
            matrix = (
                {s: _applied(row, matrix.__getitem__) for s, row in matrix.items()}
                if place
                else matrix
            )
            sums = _applied(sums, matrix.__getitem__) if bulk >> place & 1 else sums
        for row in range(span + bulk, self.rows):
            sums = _applied(sums, partial(self._transfer, row=row, at=at))
        return sums[State()]


def _applied(
    vector: Mapping[State, Ring], row_of: Callable[[State], Mapping[State, Ring]]
) -> dict[State, Ring]:
    result: dict[State, Ring] = {}
    for state, value in vector.items():
        for end, entry in row_of(state).items():
            result[end] = result[end] + value * entry if end in result else value * entry
    return result


def _reach(determinant: Laurent) -> int:
    return max(i for i, _ in determinant)


def _angles(length: int, twist: int) -> Angles:
    return [Fraction(k, length) for k in range(2 - twist, length, 2)]


def _fixed_points(length: int, twist: int) -> list[int]:
    return [sign for sign in (1, -1) if sign**length == (-1) ** twist]


def _power_sum(n: int, trace: Ring, norm: Ring) -> Ring:
    """The sum of the n-th powers of the two roots with this sum and this product."""
    low, high = lucas(n, trace, norm)
    return 2 * high - trace * low


def _at_column(determinant: Laurent, y: int) -> dict[int, fmpz_poly]:
    """By powers of x, at y = ±1."""
    terms: dict[int, fmpz_poly] = defaultdict(fmpz_poly)
    for (i, j), c in determinant.items():
        terms[i] += c * y ** abs(j)
    return terms


def quadratic(determinant: Laurent) -> list[list[fmpz_poly]]:
    """For P0 + P+ x + P-/x: P0, P+ + P- and P+ P-, as polynomials in a = y + 1/y."""
    middle, sides, norm = (defaultdict(fmpz_poly, {0: fmpz_poly()}) for _ in range(3))
    for (i, j), c in determinant.items():
        (sides if i else middle)[j] += c
        for (k, m), d in determinant.items():
            if (i, k) == (1, -1):
                norm[j + m] += c * d
    return [symmetric(terms) for terms in (middle, sides, norm)]


def symmetric(terms: Mapping[int, fmpz_poly]) -> list[fmpz_poly]:
    """A Laurent polynomial that is even under y -> 1/y, by powers of a = y + 1/y."""
    result, below, here = [terms.get(0, fmpz_poly())], fmpz_poly([2]), X
    for power in range(1, max(terms) + 1):
        result.append(fmpz_poly())
        result = [c + terms.get(power, 0) * weight for c, weight in zip(result, here.coeffs())]
        below, here = here, X * here - below
    return result


def horner(terms: list[Ring], x: Ring) -> Ring:
    value = x * 0
    for term in reversed(terms):
        value = value * x + term
    return value


def value_at(t: Ring, poly: fmpz_poly) -> Ring:
    return horner(poly.coeffs(), t)
