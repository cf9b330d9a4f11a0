"""The networks of lattices: any cell on a plane, Brascamp and Kunz's cylinder, and the cube."""

import itertools
import math
from collections.abc import Callable, Container, Hashable, Sequence
from fractions import Fraction
from functools import partial

from ..limits import Cost, bounded, check
from .cell import Cell
from .cells import square_cell
from .network import Network, Point

COST_OF_A_SITE = Cost(5e-5, 5e3)
CUBIC_PAIR_SECONDS = 1e-7  # for each pair of sites, in finding a good order of summation
GRAY_CODE = (0, 1, 3, 2)


def lattice_graph(cell: Cell, rows: int, columns: int, boundary: str) -> Network:
    """Sites are (row, column, site of the cell)."""
    count = bounded(rows * columns * len(cell.sites))
    check(COST_OF_A_SITE.times(count), f"the graph of {rows}x{columns}")
    offsets = [(float(x), float(y)) for x, y in cell.sites]
    down_x, down_y = map(float, cell.down)

    def place(row: int, column: int, offset: Point = (0, 0)) -> Point:
        return column + row * down_x + offset[0], row * down_y + offset[1]

    bonds: list[tuple[object, ...]] = []
    wraps = {}
    seams: tuple[set[object], ...] = set(), set()
    for row, column in itertools.product(range(rows), range(columns)):
        for first, second, below, across, coupling in cell.bonds:
            row_turns, far_row = divmod(row + below, rows)
            column_turns, far_column = divmod(column + across, columns)
            if (row_turns and boundary != "torus") or (column_turns and boundary == "open"):
                continue
            if row_turns or column_turns:
                wraps[len(bonds)] = place(row_turns * rows, column_turns * columns)
            near, far = (row, column, first), (far_row, far_column, second)
            bonds.append((near, far, coupling))
            for seam, turns in zip(seams, (row_turns, column_turns)):
                if turns:
                    seam.add(far if turns > 0 else near)

    sites = list(itertools.product(range(rows), range(columns), range(len(cell.sites))))
    positions = {(row, column, k): place(row, column, offsets[k]) for row, column, k in sites}
    graph = Network(bonds, sites=sites, positions=positions)
    graph.wraps = wraps
    graph.other_orders = [sorted(sites, key=lambda site: site[1])]
    graph.seams = [[site for site in sites if site in seam] for seam in seams]
    graph.symmetries = _shifts_and_reflections((rows, columns))
    return graph


def brascamp_kunz_graph(rows: int, columns: int, vertical: Fraction | int = 1) -> Network:
    """A cylinder whose first and last rows are fixed."""
    fixed = {(0, column, 0): 1 for column in range(columns)}
    fixed |= {(rows + 1, column, 0): (-1) ** column for column in range(columns)}
    cylinder = lattice_graph(square_cell(vertical), rows + 2, columns, "cylinder")
    return with_fixed_spins(cylinder, fixed)


def self_dual_graph(rows: int, columns: int) -> Network:
    """The square cylinder, with one more spin that is joined to every site of its first row."""
    cylinder = lattice_graph(square_cell(), rows, columns, "cylinder")
    apex = -1, 0, 0
    spokes = [((0, column, 0), apex, 1) for column in range(columns)]
    positions = cylinder.positions | {apex: ((columns - 1) / 2, 1.0)}
    graph = Network([*cylinder.bonds, *spokes], sites=[apex, *cylinder.sites], positions=positions)
    graph.wraps = cylinder.wraps
    graph.other_orders = [[apex, *order] for order in cylinder.other_orders]
    return graph


def with_fixed_spins(
    graph: Network, fixed: dict[tuple[int, int, int], int], dropped: Container[object] = ()
) -> Network:
    """Less the `dropped` sites, and the bonds between two fixed spins."""
    ends = enumerate((a, b) for a, b, _ in graph.bonds)
    kept = [k for k, (a, b) in ends if not (a in fixed and b in fixed) and b not in dropped]
    sites = [site for site in graph.sites if site not in dropped]
    result = Network([graph.bonds[k] for k in kept], fixed, sites=sites, positions=graph.positions)
    result.wraps = {new: graph.wraps[k] for new, k in enumerate(kept) if k in graph.wraps}
    return result


def cubic_graph(shape: Sequence[int], periodic_axes: Sequence[int], description: str) -> Network:
    """Sites are (layer, row, column)."""
    count = bounded(math.prod(shape))
    cost = Cost(CUBIC_PAIR_SECONDS * count**2, COST_OF_A_SITE.bytes * count)
    check(cost, f"the graph of the {description}")
    sites = list(itertools.product(*map(range, shape)))
    bonds: list[tuple[object, ...]] = []
    wraps = {}
    for site, axis in itertools.product(sites, range(3)):
        if site[axis] + 1 == shape[axis]:
            if axis not in periodic_axes:
                continue
            wraps[len(bonds)] = _projected([shape[k] if k == axis else 0 for k in range(3)])
        bonds.append((site, _moved(shape, axis, 1, site)))

    positions = {site: _projected(site) for site in sites}
    graph = Network(bonds, sites=sites, positions=positions, description=description)
    turns = [partial(_turned, axes) for axes in itertools.permutations(range(3))]
    graph.wraps = wraps
    graph.other_orders = [sorted(sites, key=turn) for turn in turns]
    graph.seams = [[site for site in sites if site[axis] == 0] for axis in periodic_axes]
    graph.symmetries = [*_shifts_and_reflections(shape), *turns, _hypercube_turn]
    return graph


def _shifts_and_reflections(sides: Sequence[int]) -> list[Callable[..., Hashable]]:
    return [partial(_moved, sides, axis, sign) for axis in range(len(sides)) for sign in (1, -1)]


def _moved(sides: Sequence[int], axis: int, sign: int, site: Sequence[int]) -> tuple[int, ...]:
    """One step along an axis, or with a sign of -1 a reflection."""
    return *site[:axis], (sign * site[axis] + 1) % sides[axis], *site[axis + 1 :]


def _projected(site: Sequence[int]) -> Point:
    layer, row, column = site
    return column + 0.42 * layer, row + 0.27 * layer


def _turned(axes: Sequence[int], site: Sequence[int]) -> tuple[int, ...]:
    return tuple(site[k] for k in axes)


def _hypercube_turn(site: Sequence[int]) -> tuple[int, ...]:
    """A ring of four is a square, so a 4x4 torus is a hypercube, with symmetries of its own."""
    row, column = GRAY_CODE[site[1] % 4], GRAY_CODE[site[2] % 4]
    return site[0], GRAY_CODE[row & 2 | column & 1], GRAY_CODE[column & 2 | row & 1]
