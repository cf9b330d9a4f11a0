"""Z of any planar cell on a torus or a cylinder, as products over momenta (Kac and Ward, 1952).

With t = exp(-2 K unit), the counts by the total |J| of the violated bonds are 2^(spins - bonds)
times the square root of the Kac-Ward determinant. On a cylinder the momentum around the ring is
antiperiodic. On a torus it is half the sum over the four choices, the periodic one with a minus.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import cast

from flint import acb, acb_series, arb, arb_poly, arb_series, fmpz, fmpz_mpoly, fmpz_poly

from ..caching import cached_property
from ..geometry.cell import Cell
from ..limits import Cost, bounded, expansion_cost, listing_cost
from ..numeric.algebra import horner, product, rounded_to_integers, value_at
from ..numeric.precision import to_ball, to_fmpq
from ..numeric.rings import K, R
from ..plan import Plan
from ..polynomial import Polynomial
from ..progress import report
from .four_products import FourProducts, angles, reach, symmetric
from .ising_levels import advice_on
from .kac_ward import COLUMN, ONE, ROW, KacWard, Laurent, State, T, centred, root_at
from .products import ball_product, exact_product

EXPANSION_FACTOR = Cost(12, 3)  # beside a product form of as many levels
SECONDS_PER_SET_OF_BONDS = 2e-5  # of a cell, in expanding its determinant
SECONDS_PER_STRIP_TERM = 1e-7  # times the rows squared and the levels of a column


class Periodic:
    def __init__(self, cell: Cell, rows: int, columns: int, is_torus: bool) -> None:
        self.cell, self.rows, self.columns, self.is_torus = cell, rows, columns, is_torus
        copies = [(rows if is_torus else max(rows - abs(b.down), 0)) * columns for b in cell.merged]
        self.spins = rows * columns * len(cell.sites)
        self.bonds = sum(copies)
        self._twos = self.spins - self.bonds - (1 if is_torus else 0)  # the power of 2 before Z
        self.lowest = -sum(count * abs(bond.coupling) for count, bond in zip(copies, cell.merged))
        self.kac_ward = KacWard(cell)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Periodic, (self.cell, self.rows, self.columns, self.is_torus)

    @cached_property
    def torus(self) -> FourProducts:
        return FourProducts(self.kac_ward.determinant, self.rows, self.columns)

    def engine(self) -> Plan[Polynomial]:
        levels = int(-self.lowest / self.cell.unit)
        seconds, size, _ = expansion_cost(levels, self.spins).times(*EXPANSION_FACTOR[:2])
        seconds += SECONDS_PER_SET_OF_BONDS * 2 ** min(len(self.cell.merged), 60)
        if not self.is_torus:
            terms = bounded(self.rows) ** 2 * bounded(levels // self.columns)
            seconds += SECONDS_PER_STRIP_TERM * terms * 4**self.kac_ward.span
        cost = Cost(seconds, size, advice_on(levels, self.bonds))
        return Plan("free fermions on a periodic cell", cost, self._count)

    def z_cost(self, count: int, bits: int) -> Cost:
        steps = 40 * self.rows.bit_length() * (4 if self.is_torus else 40)
        if self.is_torus and reach(self.kac_ward.determinant) > 1:
            steps += 40 * self.rows  # each momentum is then taken on its own
        return listing_cost(count, bits, 8 * self.columns * steps)

    def z(self, k: K) -> K:
        """At a complex ball or a real power series."""
        t = (k * to_ball(-2 * self.cell.unit)).exp()
        at = partial(value_at, t)
        root = self.torus.twice(at, ball_product) if self.is_torus else self._strips(t)
        return root * (k * to_ball(-self.lowest)).exp() * arb(2) ** self._twos

    def _count(self) -> Polynomial:
        if not self.is_torus:
            strip = self._strip(COLUMN)
            in_mode = symmetric({y: c for (_, y), c in strip.items()})
            root = exact_product(partial(horner, in_mode), angles(self.columns, 1))
            root *= root_at(strip, 1, -1) if self.columns % 2 else 1
        elif reach(self.kac_ward.determinant) <= 1:
            root = self.torus.twice(lambda c: c, exact_product)
        else:
            size = sum(abs(c) for poly in self.kac_ward.determinant.values() for c in poly.coeffs())
            bits = 64 + (size.bit_length() + 1) * self.rows * self.columns // 2
            root = rounded_to_integers(lambda: self.torus.twice(arb_poly, ball_product), bits)
        power = fmpz(2) ** abs(self._twos)
        counts = root * power if self._twos >= 0 else root / power
        return Polynomial(counts, self.lowest, 2 * self.cell.unit).compact()

    def _strip(self, y: fmpz_mpoly) -> Laurent:
        """The determinant of one column of cells, open at both ends, in the momentum y or at ±1."""
        sums = {State(): ONE}
        transfer = partial(self._transfer, at=lambda entry: entry.compose(T, ROW, y))
        for row in range(self.rows):
            report("expanding the strip", row, self.rows)
            sums = _applied(sums, partial(transfer, row=row))
        return centred(sums[State()])

    def _transfer(self, state: State, row: int, at: Callable[[fmpz_mpoly], R]) -> dict[State, R]:
        ends = self.kac_ward.transfer(state, row, self.rows)
        return {end: at(value) for end, value in ends.items()}

    @cached_property
    def _odd_column(self) -> fmpz_poly:
        return root_at(self._strip(-ONE), 1, 1)

    def _strips(self, t: K) -> K:
        if isinstance(t, acb):
            whole = self._paired_strips(t)
        else:
            series = self._paired_strips(acb_series(t))
            whole = arb_series([c.real for c in series.coeffs()], prec=t.prec)
        return whole * value_at(t, self._odd_column) if self.columns % 2 else whole

    def _paired_strips(self, t: R) -> R:
        """The product over the complex momenta, one of each conjugate pair."""
        momenta = [acb(to_fmpq(angle)).exp_pi_i() for angle in angles(self.columns, 1)]
        factors = [self._strip_at(t, y) for y in momenta]
        # At t = 1 each is the same power of 2, but for a monomial in y.
        phases = [self._strip_at(acb(1), y) for y in momenta]
        units = (cast(R, abs(phase) / phase) for phase in phases)  # constants of that ring
        return product([*factors, *units, t * 0 + 1])

    def _strip_at(self, t: R, y: acb) -> R:
        """The same in balls. The rows of the bulk are alike, so their transfer is squared."""

        def at(value: fmpz_mpoly) -> R:
            terms = [acb(0)] * (int(value.degrees()[0]) + 1)
            for (power, _, turns), c in value.to_dict().items():
                terms[power] += c * y**turns
            return horner(terms, t)

        span = self.kac_ward.span
        bulk = max(self.rows - 2 * span, 0)
        sums = {State(): t * 0 + 1}
        for row in range(min(span, self.rows)):
            sums = _applied(sums, partial(self._transfer, row=row, at=at))
        matrix = {}
        waiting = list(sums) if bulk else []
        for state in waiting:
            if state not in matrix:
                matrix[state] = self._transfer(state, span, at)
                waiting += matrix[state]
        for place in range(bulk.bit_length()):
            if place:
                matrix = {s: _applied(row, matrix.__getitem__) for s, row in matrix.items()}
            if bulk >> place & 1:
                sums = _applied(sums, matrix.__getitem__)
        for row in range(span + bulk, self.rows):
            sums = _applied(sums, partial(self._transfer, row=row, at=at))
        return sums[State()]


def _applied(
    vector: Mapping[State, R], row_of: Callable[[State], Mapping[State, R]]
) -> dict[State, R]:
    result: dict[State, R] = {}
    for state, value in vector.items():
        for end, entry in row_of(state).items():
            result[end] = result[end] + value * entry if end in result else value * entry
    return result
