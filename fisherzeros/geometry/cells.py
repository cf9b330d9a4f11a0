"""The cells of the named lattices."""

from fractions import Fraction

from ..errors import InputError
from .cell import Cell

HALF, HEIGHT = Fraction(1, 2), Fraction(3**0.5 / 2)
SLANT = HALF, -HEIGHT


def square_cell(vertical: Fraction | int = 1) -> Cell:
    return Cell([(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0, vertical)], name="square")


CELLS = {
    "square": square_cell(),
    "triangular": Cell([(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0), (0, 0, 1, -1)], SLANT, "triangular"),
    "honeycomb": Cell(
        [(0, 0), (0, -2 * HEIGHT / 3)],
        [(0, 1, 0, 0), (1, 0, 1, 0), (1, 0, 1, -1)],
        SLANT,
        "honeycomb",
    ),
    "kagome": Cell(
        [(0, 0), (HALF, 0), (HALF / 2, -HEIGHT / 2)],
        [(0, 1, 0, 0), (0, 2, 0, 0), (1, 2, 0, 0), (1, 0, 0, 1), (2, 0, 1, 0), (2, 1, 1, -1)],
        SLANT,
        "kagome",
    ),
}


def cell_of(kind: str | Cell) -> Cell:
    if not isinstance(kind, Cell) and kind not in CELLS:
        raise InputError(
            f"unknown lattice {kind!r}; choose from {', '.join(CELLS)}, or give a Cell"
        )
    return kind if isinstance(kind, Cell) else CELLS[kind]
