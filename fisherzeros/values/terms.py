"""The four products of a torus and their slopes at a point, in balls or in doubles.

For one momentum y, the determinant is P0 + P+ x + P-/x. Its product over the M momenta x with
x^M = ±1 is g^M (1 ∓ (-P+/g)^M) (1 ∓ (-P-/g)^M), where g is either root of g^2 - P0 g + P+ P-.
At y = ±1 only the square root of that counts, which is U^M ∓ V^M for two polynomials U and V.
"""

from collections.abc import Callable, Iterator, Mapping
from copy import copy
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, acb_poly, arb, arb_poly, ctx, fmpq

from ..caching import cached_property
from ..engines.four_products import angles, quadratic, reach
from ..numeric.algebra import X, product
from ..numeric.arrays import Points
from ..numeric.precision import to_fmpq, working_precision
from ..numeric.rationals import ceil_div
from ..numeric.rings import R

Pair = tuple[int, int]
Map = Callable[[np.ndarray], np.ndarray]  # of balls or of doubles
SIGNS = 1, -1
TABLE_BITS = 256  # precisions are rounded up to it, so that few tables are made
CHUNK = 1 << 13  # of points times modes, so that the arrays stay in the cache


class Dispersion(NamedTuple):
    """A Kac-Ward determinant, and its square roots at the momenta ±1, as polynomials in s."""

    determinant: Mapping[Pair, arb_poly]  # by powers of x and y
    roots: Mapping[Pair, arb_poly]

    def transposed(self) -> "Dispersion":
        return Dispersion(*({key[::-1]: c for key, c in part.items()} for part in self))


class Terms:
    """`dispersion` works at the current precision. One of its momenta must have only powers ±1."""

    def __init__(self, dispersion: Callable[[], Dispersion], rows: int, columns: int) -> None:
        with working_precision(64):
            keys = dispersion().determinant
        # The modes of the shorter side are the fewer.
        is_turned = reach(keys) > 1 or (rows < columns and reach(keys, 1) <= 1)
        self._source, self._is_turned = dispersion, is_turned
        self.rows, self.columns = (columns, rows) if is_turned else (rows, columns)
        self._modes = slice(0, None)  # those of y = ±1 go with the lowest
        self._tables: dict[int, _Table] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_tables": {}}

    def split(self, count: int) -> list["Terms"]:
        """Two whose terms multiply to these: of the lowest `count` modes, and of all the others."""
        parts = [copy(self), copy(self)]
        for part, modes in zip(parts, (slice(0, count), slice(count, None))):
            vars(part).update(_modes=modes, _tables={})
        return parts

    def dispersion(self) -> Dispersion:
        return self._source().transposed() if self._is_turned else self._source()

    def sample_roots(self) -> Points:
        """The roots in s of the determinant, at momenta spread evenly over half their range."""
        with working_precision(64):
            determinant = self.dispersion().determinant
        length = max(map(len, determinant.values()))
        phi = 2 * np.pi * (np.arange(self.rows)[:, None] + 0.31) / self.rows
        half = (self.columns + 1) // 2
        theta = np.pi * (np.arange(half) + 0.43) / half
        terms = sum(
            np.outer(np.cos(i * phi + j * theta), [float(c[k]) for k in range(length)])
            for (i, j), c in determinant.items()
        )
        return np.concatenate([np.roots(row[::-1]) for row in np.asarray(terms)]).astype(complex)

    def _table(self, bits: int) -> "_Table":
        bits = TABLE_BITS * ceil_div(bits, TABLE_BITS)
        if bits not in self._tables:
            with working_precision(bits):
                self._tables[bits] = _Table(self.dispersion(), self.columns, self._modes)
        return self._tables[bits]

    def at(self, s: acb) -> tuple[list[acb], list[acb]]:
        """The terms of 2Z but for a common constant, and the derivatives of their logarithms."""
        parts = list(self._in_balls(lambda c: c(s), lambda x: x**self.rows))
        values = [_ball_product(big) ** self.rows * _ball_product(rest) for big, rest, _ in parts]
        if self._modes.start == 0:
            values[0] = -values[0]
        return values, [slope * self.rows for _, _, slope in parts]

    def slopes_within(self, s: acb) -> list[acb]:
        """Those derivatives on a wide ball, where repeated squaring would widen it further."""
        parts = self._in_balls(partial(tight_value, s=s), lambda x: np.exp(np.log(x) * self.rows))
        return [slope * self.rows for _, _, slope in parts]

    def _in_balls(
        self, value: Callable[[acb_poly], acb], power: Map
    ) -> Iterator[tuple[np.ndarray, np.ndarray, acb]]:
        table = self._table(ctx.prec)
        entries = [value(c) for c in table.polys]
        matrix = acb_mat(table.spread(entries))
        for twist, basis in enumerate(table.bases):
            columns = np.array((basis * matrix).entries(), object).reshape(basis.nrows(), -1).T
            yield from _products(columns, table.lone(entries, twist), power, _ROOTS)

    def in_doubles(self, points: Points) -> tuple[Points, Points]:
        """The same as two arrays of 4 rows, with the terms scaled so that the largest is near 1."""
        size = max(2 * CHUNK // self.columns, 1)
        with np.errstate(all="ignore"):
            parts = [self._rough(points[k : k + size]) for k in range(0, len(points), size)]
            logs, slopes = np.concatenate(parts, axis=2)
            logs[0] += 1j * np.pi
            return np.exp(logs - logs.real.max(axis=0)), slopes * self.rows

    def _rough(self, s: Points) -> Points:
        table = self._table(64)
        entries = list(table.rough_polys @ s ** np.arange(table.rough_polys.shape[1])[:, None])
        matrix = np.array(table.spread(entries, 0 * s), complex).swapaxes(0, 1)
        logs, slopes = [], []
        for twist, basis in enumerate(table.rough_bases):
            columns, lone = basis @ matrix, table.lone(entries, twist)
            for large, rests, slope in _products(columns, lone, self._power, np.sqrt):
                logs.append(self.rows * _log_product(large) + _log_product(rests))
                slopes.append(slope)
        return np.array([logs, slopes])

    def _power(self, x: Points) -> Points:
        """numpy's own goes through logarithms."""
        result = x.copy()
        for bit in f"{self.rows:b}"[1:]:
            result *= result * x if bit == "1" else result
        return result


class _Table:
    """P0, the discriminant, P+ and P- as sums of polynomials in s times functions of y.

    The first two go by powers of 2 - y - 1/y, in which their smallness at the critical point shows
    without cancellation.
    """

    def __init__(self, dispersion: Dispersion, columns: int, modes: slice) -> None:
        determinant, roots = dispersion
        up, down = ({j: c for (i, j), c in determinant.items() if i == n} for n in (1, -1))
        middle, _, _, discriminant = quadratic(determinant, 2 - X)
        even = [middle, discriminant]
        count = max(map(len, even))
        powers = sorted({*up, *down})
        sums = [dict(enumerate(terms)) for terms in even]
        is_mirrored = all(i == 0 or j == 0 for i, j in determinant)  # then P+ is P-
        for side in [up] if is_mirrored else [up, down]:
            sums.append({count + powers.index(j): -c for j, c in side.items()})
        # Each sum has a column for its value, and then one for its slope.
        firsts = [(row, 2 * k) for k, terms in enumerate(sums) for row in terms]
        self._places = [(row, column + order) for row, column in firsts for order in (0, 1)]
        self._shape = count + len(powers), 2 * len(sums)
        self._columns = columns
        self._lone_momenta = SIGNS if modes.start == 0 else ()
        polys = [c for terms in sums for c in terms.values()]
        polys += [(roots[-1, y] + sign * roots[1, y]) * 0.5 for y in SIGNS for sign in SIGNS]
        self.polys = [acb_poly(form) for c in polys for form in (c, c.derivative())]
        length = max(map(len, self.polys))
        self.rough_polys = np.array([[complex(c[k]) for k in range(length)] for c in self.polys])

        def basis(angle: fmpq) -> list[acb]:
            distance = 4 * arb.sin_pi_fmpq(angle / 2) ** 2
            waves = (arb.sin_cos_pi_fmpq(angle * j) for j in powers)
            return [acb(distance**k) for k in range(count)] + [acb(cos, sin) for sin, cos in waves]

        chosen = [angles(columns, twist)[modes] for twist in (0, 1)]
        bases = [[basis(to_fmpq(angle)) for angle in part] for part in chosen]
        self.bases = [acb_mat(rows) for rows in bases]

    @cached_property
    def rough_bases(self) -> list[Points]:
        return [np.array(basis.tolist()).astype(complex) for basis in self.bases]

    def spread(self, entries: list[R], zero: R | int = 0) -> list[list[R | int]]:
        """The values of `polys` as the matrix that a basis is to be multiplied by."""
        matrix = [[zero] * self._shape[1] for _ in range(self._shape[0])]
        for (row, column), entry in zip(self._places, entries):
            matrix[row][column] = entry
        return matrix

    def lone(self, entries: list[R], twist: int) -> list[list[R]]:
        """U, U', V and V' for those of y = ±1 that are momenta, less a V that is always 0."""
        both = [entries[k:][: 4 if len(self.polys[k + 2]) else 2] for k in (-8, -4)]
        pairs = zip(self._lone_momenta, both)
        return [terms for y, terms in pairs if y**self._columns == (-1) ** twist]


def _products(
    columns: np.ndarray, lone: list[list[R]], power: Map, either_root: Map
) -> Iterator[tuple[np.ndarray, np.ndarray, R]]:
    """For x^M = 1 and -1: the factors that go to the power M, the others, and the slope over M.

    The first axis of each array runs over the modes.
    """
    middle, middle_slope, discriminant, discriminant_slope, *sides = columns
    root = either_root(discriminant)
    with np.errstate(all="ignore"):  # either sign is right, and this one avoids cancellation
        is_opposed = (root.astype(complex).conj() * middle.astype(complex)).real < 0
    np.negative(root, out=root, where=is_opposed)
    large = (middle + root) * 0.5
    inverse = 1 / large
    growth = (middle_slope + discriminant_slope / (root + root)) * inverse * 0.5
    copies = 4 // len(sides)  # 2 if P+ is P-, and is listed once
    small = []
    for side, slope in zip(sides[::2], sides[1::2]):
        ratio = power(side * inverse)
        small.append((ratio, ratio * (slope / side - growth)))
    common = growth.sum(axis=0)
    for sign in SIGNS:
        bases, rests, total = [large], [], common
        for ratio, slope in small:
            rest = 1 - ratio if sign > 0 else 1 + ratio
            rests += [rest] * copies
            total = total - (slope / rest).sum(axis=0) * (sign * copies)
        for terms in lone:
            base, rest, slope = _lone_mode(np.array(terms)[:, None], sign, power)
            bases.append(base)
            rests.append(rest)
            total = total + slope[0]
        yield np.concatenate(bases), np.concatenate(rests), total


def _lone_mode(terms: np.ndarray, sign: int, power: Map) -> tuple[np.ndarray, ...]:
    """U^M - sign V^M, with the larger of U and V taken out."""
    if len(terms) == 2:
        return terms[0], terms[0] * 0 + 1, terms[1] / terms[0]
    is_swapped = abs(terms[0].astype(complex)) < abs(terms[2].astype(complex))
    large, large_slope, small, small_slope = np.where(is_swapped, terms[[2, 3, 0, 1]], terms)
    ratio = power(small / large) * sign
    slope = (large_slope / large - ratio * small_slope / small) / (1 - ratio)
    return large, np.where(is_swapped & (sign > 0), ratio - 1, 1 - ratio), slope


def square_root(x: acb) -> acb:
    """Either root, taken away from the branch cut."""
    return x.sqrt() if x.real.mid() > 0 else (-x).sqrt() * acb(0, 1)


_ROOTS = np.frompyfunc(square_root, 1, 1)


def _ball_product(factors: np.ndarray) -> acb:
    """Short chains are quick. In a long one, complex balls would lose half a bit at each step."""
    return product(np.multiply.reduceat(factors, np.arange(0, len(factors), 8)).tolist())


def _log_product(factors: Points) -> Points:
    """A few at a time, which neither overflows nor takes many logarithms."""
    groups = (factors[k : k + 24].prod(axis=0) for k in range(0, len(factors), 24))
    return np.asarray(sum(map(np.log, groups)))


def tight_value(poly: acb_poly | arb_poly, s: acb) -> acb:
    """By Taylor's theorem at the midpoint, so that only the remainder suffers from cancellation."""
    middle, slope = s.mid(), poly.derivative()
    return poly(middle) + (s - middle) * (slope(middle) + slope.derivative()(s) * (s - middle) / 2)
