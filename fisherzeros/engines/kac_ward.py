"""The determinants of Kac and Ward (1952) for a periodic planar lattice, as exact polynomials.

Each bond gives two directed edges. The matrix has 1 + t^J on its diagonal, and ±(1 - t^J) where one
edge may follow another; a step to the next row counts x, and one to the next column y. Half the
angle of each turn is gauged down to that sign: it changes where the turn passes due east.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from ..caching import cached_property
from ..errors import InputError
from ..geometry.cell import Cell, Exact, cross

RING = fmpz_mpoly_ctx.get(("t", "x", "y"))
T, ROW, COLUMN = RING.gens()
ONE = T**0
MOST_STATES = 20_000
ORIGIN = Fraction(0), Fraction(0)

Laurent = dict[tuple[int, int], fmpz_poly]  # {(power of x, power of y): its coefficient in t}
State = frozenset[tuple[int, int]]  # the columns taken, as (row of the lattice, edge)
Entries = list[tuple[tuple[int, int], fmpz_mpoly]]


class Edge(NamedTuple):
    tail: int
    head: int
    down: int
    across: int
    power: int  # J over the cell's unit
    direction: Exact


class KacWard:
    def __init__(self, cell: Cell) -> None:
        self.edges: list[Edge] = []
        for i, j, down, across, coupling in cell.merged:
            x0, y0 = cell.sites[i]
            x, y = cell.place(down, across, j)
            power = int(coupling / cell.unit)
            self.edges += [Edge(i, j, down, across, power, (x - x0, y - y0))]
            self.edges += [Edge(j, i, -down, -across, power, (x0 - x, y0 - y))]
        self.span = max((edge.down for edge in self.edges), default=0)
        self._order = sorted(range(len(self.edges)), key=lambda e: self.edges[e].head)
        self._transfers: dict[Hashable, dict[State, fmpz_mpoly]] = {}

    @cached_property
    def determinant(self) -> Laurent:
        """That of one cell, in the momenta x and y."""
        rows = [[((0, f), entry) for f, entry in self._entries(e, True)] for e in self._order]
        return centred(_expand(rows, frozenset(), frozenset())[frozenset()])

    def transfer(self, state: State, row: int, rows: int) -> dict[State, fmpz_mpoly]:
        """The determinant of an open strip, taken one row of cells further, in the momentum y.

        A column is (r, e): the edge e whose further end is r rows below the current one.
        """
        above, below = min(row, self.span), min(rows - 1 - row, self.span)
        key = state, above, below
        if key not in self._transfers:
            rows_inside = [e for e in self._order if -above <= -self.edges[e].down <= below]
            matrix = [self._strip_row(e, above, below) for e in rows_inside]
            columns = state.union(column for row in matrix for column, _ in row)
            later = frozenset((r, e) for r, e in columns if r > 0)
            inside = [e for e, edge in enumerate(self.edges) if abs(edge.down) <= above]
            ending = frozenset((0, e) for e in inside)  # which no later row can take
            ends = _expand(matrix, state, later, ending)
            self._transfers[key] = {frozenset((r - 1, e) for r, e in s): v for s, v in ends.items()}
        return self._transfers[key]

    def _strip_row(self, e: int, above: int, below: int) -> Entries:
        """Row e, without the edges that leave the strip."""
        (_, diagonal), *rest = self._entries(e, with_x=False)
        row = [((max(-self.edges[e].down, 0), e), diagonal)]
        for f, entry in rest:
            if -above <= self.edges[f].down <= below:
                row.append(((max(self.edges[f].down, 0), f), entry))
        return row

    def _entries(self, e: int, with_x: bool) -> list[tuple[int, fmpz_mpoly]]:
        """Row e, the diagonal first. It is multiplied through so that no power is negative."""
        edge = self.edges[e]
        down = edge.down if with_x else 0
        weight = T ** abs(edge.power)
        sign = 1 if edge.power > 0 else -1
        step = sign * (1 - weight) * ROW ** max(down, 0) * COLUMN ** max(edge.across, 0)
        entries = [(e, (1 + weight) * ROW ** max(-down, 0) * COLUMN ** max(-edge.across, 0))]
        for f, following in enumerate(self.edges):
            if following.tail == edge.head and f != e ^ 1:  # e ^ 1 is the way back
                entries.append((f, -step * _turn_sign(edge.direction, following.direction)))
        return entries


def _turn_sign(before: Exact, after: Exact) -> int:
    is_below, was_below = ((y, x) < ORIGIN for x, y in (after, before))
    turns_left = cross(ORIGIN, before, after) > 0
    return -1 if is_below != was_below and turns_left == was_below else 1


def _expand(
    matrix: Sequence[Entries], start: State, later: State, ending: State = frozenset()
) -> dict[State, fmpz_mpoly]:
    """Laplace's expansion, row by row: the sum for each set of the `later` columns it takes."""
    last_row = dict.fromkeys(ending, -1)
    last_row |= {column: k for k, row in enumerate(matrix) for column, _ in row}
    # After each row, a term that has left out one of these can never be completed.
    due = [{c for c, k in last_row.items() if k <= done} - later for done in range(-1, len(matrix))]
    sums = {start: ONE} if due[0] <= start else {}
    for row, needed in zip(matrix, due[1:]):
        previous, sums = sums, {}
        for taken, value in previous.items():
            for column, entry in row:
                if column not in taken and needed <= (now := taken | {column}):
                    swaps = len([other for other in taken if other > column])
                    term = value * entry * (-1) ** swaps
                    sums[now] = sums[now] + term if now in sums else term
        sums = {taken: value for taken, value in sums.items() if value != 0}
        if len(sums) > MOST_STATES:
            raise InputError(
                "the cell is too large for its determinant; describe the lattice by a smaller one"
            )
    return {taken & later: value for taken, value in sums.items()}


def centred(determinant: fmpz_mpoly) -> Laurent:
    """Less the monomial and the sign that it has at t = 1, where the matrix is diagonal."""
    (((_, x0, y0), size),) = determinant.subs({"t": 1}).to_dict().items()
    terms: dict[tuple[int, int], fmpz_poly] = {}
    for (power, x, y), c in determinant.to_dict().items():
        poly = terms.setdefault((int(x - x0), int(y - y0)), fmpz_poly())
        poly[int(power)] = c if size > 0 else -c
    return terms


def root_at(determinant: Laurent, x: int, y: int) -> fmpz_poly:
    """At x, y = ±1 the determinant is the square of a Pfaffian, which is positive at t = 1."""
    terms = (c * x ** abs(i) * y ** abs(j) for (i, j), c in determinant.items())
    root = sum(terms, fmpz_poly()).sqrt()
    return root if root(1) > 0 else -root
