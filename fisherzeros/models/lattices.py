"""The square, triangular, honeycomb and kagome lattices, open or periodic, as graphs."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from flint import arb

from ..errors import InputError
from ..limits import MOST_BYTES, Cost, bounded, check
from ..polynomial import Levels
from ..precision import whole_number
from .base import Model
from .couplings import Vertical, square_critical_coupling
from .graph import Graph, Point

BOUNDARIES = ("open", "cylinder", "torus")
HEIGHT = math.sqrt(3) / 2


class Cell(NamedTuple):
    """Columns repeat along (1, 0) and rows along `down`. A bond is (site, site, rows, columns)."""

    down: Point
    sites: list[Point]
    bonds: list[tuple[int, int, int, int]]
    critical_coupling: Callable[[], arb]


CELLS = {
    "square": Cell((0, -1), [(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0)], square_critical_coupling),
    "triangular": Cell(
        (0.5, -HEIGHT),
        [(0, 0)],
        [(0, 0, 0, 1), (0, 0, 1, 0), (0, 0, 1, -1)],
        lambda: arb(3).log() / 4,
    ),
    "honeycomb": Cell(
        (0.5, -HEIGHT),
        [(0, 0), (0, -2 * HEIGHT / 3)],
        [(0, 1, 0, 0), (1, 0, 1, 0), (1, 0, 1, -1)],
        lambda: (2 + arb(3).sqrt()).log() / 2,
    ),
    "kagome": Cell(
        (0.5, -HEIGHT),
        [(0, 0), (0.5, 0), (0.25, -HEIGHT / 2)],
        [(0, 1, 0, 0), (0, 2, 0, 0), (1, 2, 0, 0), (1, 0, 0, 1), (2, 0, 1, 0), (2, 1, 1, -1)],
        lambda: (3 + 2 * arb(3).sqrt()).log() / 4,
    ),
}


class Lattice(Model):
    """`rows` by `columns` unit cells, solved by the transfer matrix.

    A cell has one spin on the "square" and "triangular" lattices, two on the "honeycomb" and
    three on the "kagome". The boundary is "open", "cylinder" (each row is a ring) or "torus".
    On the square lattice, `ratio` sets J2/J1.
    """

    def __init__(
        self,
        rows: int,
        columns: int,
        kind: str = "square",
        boundary: str = "open",
        *,
        ratio: Any = None,
    ) -> None:
        if kind not in CELLS:
            raise InputError(f"unknown lattice {kind!r}; choose from {', '.join(CELLS)}")
        if boundary not in BOUNDARIES:
            raise InputError(
                f"the {kind} lattice has no boundary {boundary!r} here; "
                f"choose from {', '.join(BOUNDARIES)}"
            )
        if ratio is not None and kind != "square":
            raise InputError(f"a ratio of couplings needs the square lattice, not the {kind}")
        self.rows = whole_number(rows, "rows", 2 if boundary == "torus" else 1)
        self.columns = whole_number(columns, "columns", 1 if boundary == "open" else 2)
        self.kind, self.boundary, self._vertical = kind, boundary, Vertical.of(ratio=ratio)
        self.spins = self.rows * self.columns * len(CELLS[kind].sites)
        self.shape, self.dimension = (self.rows, self.columns), 2
        self.description = f"{rows}x{columns} {kind} lattice ({boundary}){self._vertical}"

    def graph(self) -> Graph:
        return self._graph

    @cached_property
    def _graph(self) -> Graph:
        graph = lattice_graph(self.kind, self.rows, self.columns, self.boundary, self._vertical)
        graph.description = self.description
        return graph

    def _polynomial(self) -> Levels:
        return self._graph._polynomial()

    def _polynomial_cost(self) -> Cost:
        # A floor on the cost, so that a huge lattice is refused before its graph is even built.
        width = 0 if self._vertical.is_zero else min(self.rows, self.columns, 100)
        size = 2.0**width * bounded(self.spins) ** 2 / 8
        if size > MOST_BYTES or self.spins > 50_000:
            return Cost(1e-9 * size * bounded(self.spins), size)
        return self._graph._polynomial_cost()

    def _reduced_degree(self) -> int:
        return self._graph._reduced_degree()

    def _critical_coupling(self) -> arb:
        if self.kind == "square":
            return self._vertical.critical_coupling()
        return CELLS[self.kind].critical_coupling()


def lattice_graph(kind: str, rows: int, columns: int, boundary: str, vertical: Vertical) -> Graph:
    """Sites are (row, column, site of the cell). A fixed K2 has no J2, and is drawn as J2 = 1."""
    cell, cells = CELLS[kind], bounded(rows * columns)
    check(Cost(5e-5 * cells, 5e3 * cells), f"the graph of {rows}x{columns}")
    j2 = Fraction(not vertical.is_zero) if vertical.ratio is None else vertical.ratio

    def place(row: int, column: int, site: int = 0) -> Point:
        x, y = cell.sites[site]
        return column + row * cell.down[0] + x, row * cell.down[1] + y

    sites = [(r, c, s) for r in range(rows) for c in range(columns) for s in range(len(cell.sites))]
    bonds: list[tuple[Any, Any, Any]] = []
    wraps = {}
    for row, column, _ in sites[:: len(cell.sites)]:
        for first, second, down, across in cell.bonds:
            (over_rows, r), (over_columns, c) = (
                divmod(row + down, rows),
                divmod(column + across, columns),
            )
            if (over_rows and boundary != "torus") or (over_columns and boundary == "open"):
                continue
            if over_rows or over_columns:
                wraps[len(bonds)] = place(over_rows * rows, over_columns * columns)
            bonds.append(((row, column, first), (r, c, second), j2 if down else 1))
    graph = Graph(bonds, sites=sites, positions={site: place(*site) for site in sites})
    graph._wraps = wraps
    graph._other_orders = [sorted(sites, key=lambda site: site[1])]
    return graph


def brascamp_kunz_graph(rows: int, columns: int, vertical: Vertical) -> Graph:
    """A cylinder whose first and last rows are fixed; their own bonds are not counted."""
    cylinder = lattice_graph("square", rows + 2, columns, "cylinder", vertical)
    fixed = {(0, c, 0): 1 for c in range(columns)}
    fixed |= {(rows + 1, c, 0): (-1) ** c for c in range(columns)}
    kept = [k for k, (a, b, _) in enumerate(cylinder.bonds) if a not in fixed or b not in fixed]
    bonds = [cylinder.bonds[k] for k in kept]
    graph = Graph(bonds, fixed, sites=cylinder.sites, positions=cylinder.positions)
    graph._wraps = {new: cylinder._wraps[k] for new, k in enumerate(kept) if k in cylinder._wraps}
    return graph
