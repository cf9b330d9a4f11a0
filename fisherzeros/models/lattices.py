"""The square, triangular, honeycomb and kagome lattices, open or periodic, as graphs."""

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ..engines.network import Point
from ..errors import InputError
from ..limits import MOST_BYTES, Cost, bounded, check
from ..precision import Given, whole_number
from .base import Model
from .couplings import Vertical
from .graph import Graph
from .onsager import Onsager

BOUNDARIES = ("open", "cylinder", "torus")
HEIGHT = math.sqrt(3) / 2


class Cell(NamedTuple):
    """Columns repeat along (1, 0) and rows along `down`. A bond is (site, site, rows, columns)."""

    down: Point
    sites: list[Point]
    bonds: list[tuple[int, int, int, int]]


CELLS = {
    "square": Cell((0, -1), [(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0)]),
    "triangular": Cell((0.5, -HEIGHT), [(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0), (0, 0, 1, -1)]),
    "honeycomb": Cell(
        (0.5, -HEIGHT), [(0, 0), (0, -2 * HEIGHT / 3)], [(0, 1, 0, 0), (1, 0, 1, 0), (1, 0, 1, -1)]
    ),
    "kagome": Cell(
        (0.5, -HEIGHT),
        [(0, 0), (0.5, 0), (0.25, -HEIGHT / 2)],
        [(0, 1, 0, 0), (0, 2, 0, 0), (1, 2, 0, 0), (1, 0, 0, 1), (2, 0, 1, 0), (2, 1, 1, -1)],
    ),
}
# The triangular and kagome antiferromagnets have no transition.
CRITICAL = {
    "triangular": lambda: [arb(3).log() / 4],
    "honeycomb": lambda: [(2 + sign * arb(3).sqrt()).log() / 2 for sign in (1, -1)],
    "kagome": lambda: [(3 + 2 * arb(3).sqrt()).log() / 4],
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
        ratio: Given = None,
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
        square = Onsager(ratio=ratio)
        self.kind, self.boundary, self.vertical = kind, boundary, square.vertical
        self.limit = square if kind == "square" else None
        self.spins = self.rows * self.columns * len(CELLS[kind].sites)
        self.shape, self.dimension = (self.rows, self.columns), 2
        self.description = f"{rows}x{columns} {kind} lattice ({boundary}){self.vertical}"

    def graph(self) -> Graph:
        graph = lattice_graph(self.kind, self.rows, self.columns, self.boundary, self.vertical)
        graph.description = self.description
        return graph

    def polynomial_cost(self) -> Cost:
        # A floor on the cost, so that a huge lattice is refused before its graph is even built.
        width = 0 if self.vertical.is_zero else min(self.rows, self.columns, 100)
        size = 2.0**width * bounded(self.spins) ** 2 / 8
        if size > MOST_BYTES or self.spins > 50_000:
            return Cost(1e-9 * size * bounded(self.spins), size)
        return super().polynomial_cost()

    def reduced_degree(self) -> int:
        return self.graph().reduced_degree()

    def level_spacing(self) -> Fraction:
        rows, columns = min(self.rows, 4), min(self.columns, 4)  # these have every kind of site
        return lattice_graph(self.kind, rows, columns, self.boundary, self.vertical).level_spacing()

    def critical_couplings(self) -> list[arb]:
        return CRITICAL[self.kind]() if self.limit is None else super().critical_couplings()


def lattice_graph(kind: str, rows: int, columns: int, boundary: str, vertical: Vertical) -> Graph:
    """Sites are (row, column, site of the cell). A fixed K2 has no J2, and is drawn as J2 = 1."""
    cell, cells = CELLS[kind], bounded(rows * columns)
    check(Cost(5e-5 * cells, 5e3 * cells), f"the graph of {rows}x{columns}")
    j2 = Fraction(not vertical.is_zero) if vertical.ratio is None else vertical.ratio

    def place(row: int, column: int, site: int = 0) -> Point:
        x, y = cell.sites[site]
        return column + row * cell.down[0] + x, row * cell.down[1] + y

    sites = [(r, c, s) for r in range(rows) for c in range(columns) for s in range(len(cell.sites))]
    bonds: list[tuple[object, ...]] = []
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
    graph.wraps = wraps
    graph.other_orders = [sorted(sites, key=lambda site: site[1])]
    return graph


def brascamp_kunz_graph(rows: int, columns: int, vertical: Vertical) -> Graph:
    """A cylinder whose first and last rows are fixed; their own bonds are not counted."""
    cylinder = lattice_graph("square", rows + 2, columns, "cylinder", vertical)
    fixed = {(0, c, 0): 1 for c in range(columns)}
    fixed |= {(rows + 1, c, 0): (-1) ** c for c in range(columns)}
    kept = [k for k, (a, b, _) in enumerate(cylinder.bonds) if a not in fixed or b not in fixed]
    bonds = [cylinder.bonds[k] for k in kept]
    graph = Graph(bonds, fixed, sites=cylinder.sites, positions=cylinder.positions)
    graph.wraps = {new: cylinder.wraps[k] for new, k in enumerate(kept) if k in cylinder.wraps}
    return graph
