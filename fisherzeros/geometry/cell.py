"""The unit cell of a periodic lattice."""

import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..caching import cached_property
from ..errors import InputError
from ..numeric.overlaps import connected_groups
from ..numeric.precision import Numeric, exact, whole_number
from ..numeric.rationals import common_divisor
from ..public import Tidy

Exact = tuple[Fraction, Fraction]
Ends = dict[tuple[int, int, int], Exact]  # of a bond: the place of each of its two sites
FARTHEST = 4  # in cells


class Bond(NamedTuple):
    first: int
    second: int
    down: int
    across: int
    coupling: Fraction


class Cell(Tidy):
    """The unit cell of a periodic lattice, for `Lattice` and `Infinite`.

    It repeats by (1, 0) along each row. If its bonds, drawn straight, do not cross, then Z is a
    product over momenta, and large lattices are quick.

    Parameters
    ----------
    sites : list
        Their positions (x, y).
    bonds : list
        Each is (i, j, rows, columns) or (i, j, rows, columns, J). It joins site i to site j of the
        cell that many rows down and columns across. J is exact, of either sign, and 1 if left out.
    down : tuple
        The step from one row to the next.
    name : str

    Raises
    ------
    InputError
        If a bond names no site, or reaches over four cells.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> square = fz.Cell([(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0)])
    >>> fz.Lattice(3, 3, square, "torus").polynomial() == fz.Torus(3, 3).polynomial()
    True
    """

    def __init__(
        self,
        sites: Iterable[tuple[Numeric, Numeric]],
        bonds: Iterable[Sequence[Numeric]],
        down: tuple[Numeric, Numeric] = (0, -1),
        name: str = "custom",
    ) -> None:
        self.sites = [_exact_point(site) for site in sites]
        self.down = _exact_point(down)
        self.bonds = [self._checked(bond) for bond in bonds]
        self.name = name
        if not self.bonds or self.down[1] == 0:
            raise InputError("a cell needs a bond, and a `down` that leaves the row")
        self.unit = common_divisor(bond.coupling for bond in self.bonds) or Fraction(1)

    def __repr__(self) -> str:
        return f"<Cell: {self.name}, {len(self.sites)} sites and {len(self.bonds)} bonds>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cell) and self.arguments == other.arguments

    def __hash__(self) -> int:
        return hash(tuple(self.bonds))

    @property
    def arguments(self) -> dict[str, object]:
        """With which it is made again."""
        return {"sites": self.sites, "bonds": self.bonds, "down": self.down, "name": self.name}

    def place(self, row: int, column: int, site: int) -> Exact:
        x, y = self.sites[site]
        return column + row * self.down[0] + x, row * self.down[1] + y

    @cached_property
    def merged(self) -> list[Bond]:
        """Each pair of neighbours once, with its total J, unless that is 0."""
        totals: dict[tuple[int, int, int, int], Fraction] = {}
        for i, j, down, across, coupling in self.bonds:
            key = max((i, j, down, across), (j, i, -down, -across), key=lambda k: k[2:] + k[:2])
            totals[key] = totals.get(key, 0) + coupling
        return [Bond(*key, coupling) for key, coupling in totals.items() if coupling]

    @cached_property
    def is_planar(self) -> bool:
        """Whether no two bonds, drawn straight, meet anywhere but at a common site."""
        rows = [y / self.down[1] for _, y in self.sites]
        columns = [x - row * self.down[0] for (x, _), row in zip(self.sites, rows)]
        longest = max(abs(step) for bond in self.bonds for step in bond[2:4])
        reach = [int(max(places) - min(places)) + 2 * longest for places in (rows, columns)]
        shifts = itertools.product(*(range(-r, r + 1) for r in reach))

        def ends(bond: Bond, row: int, column: int) -> Ends:
            sites = (row, column, bond.first), (row + bond.down, column + bond.across, bond.second)
            return {site: self.place(*site) for site in sites}

        home = [ends(bond, 0, 0) for bond in self.merged]
        others = (ends(bond, *shift) for shift in shifts for bond in self.merged)
        return not any(_meet(a, b) for b in others for a in home if a != b)

    def is_bipartite(self, rows: int, columns: int) -> bool:
        """Whether the sites of that torus take two colours, with every bond between unlike ones."""
        for by_row, by_column in itertools.product({0, 1 - rows % 2}, {0, 1 - columns % 2}):
            # Site i with the colour c is number 2i + c, and a bond ties two of those together.
            ties = (
                (2 * i + c, 2 * j + (c + 1 + by_row * down + by_column * across) % 2)
                for i, j, down, across, _ in self.merged
                for c in (0, 1)
            )
            groups = connected_groups(2 * len(self.sites), ties)
            if all(len({k // 2 for k in group}) == len(group) for group in groups):
                return True
        return False

    def _checked(self, bond: Sequence[Numeric]) -> Bond:
        if len(bond) not in (4, 5):
            raise InputError(
                f"a cell's bond is (site, site, rows, columns) and perhaps J, not {bond!r}"
            )
        i, j = (whole_number(site, "a site", 0) for site in bond[:2])
        down, across = (whole_number(step, "a bond's step", -FARTHEST) for step in bond[2:4])
        is_loop = (i, down, across) == (j, 0, 0)
        if max(i, j) >= len(self.sites) or max(down, across) > FARTHEST or is_loop:
            raise InputError(
                f"the bond {bond!r} must join two of the sites, at most {FARTHEST} cells apart"
            )
        return Bond(i, j, down, across, exact(bond[4] if len(bond) > 4 else 1, "a coupling"))


def _exact_point(point: tuple[Numeric, Numeric]) -> Exact:
    x, y = point
    return exact(x, "a position"), exact(y, "a position")


def cross(origin: Exact, a: Exact, b: Exact) -> Fraction:
    return (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0])


def _meet(first: Ends, second: Ends) -> bool:
    (a, b), (c, d) = first.values(), second.values()
    if any(max(a[k], b[k]) < min(c[k], d[k]) or max(c[k], d[k]) < min(a[k], b[k]) for k in (0, 1)):
        return False
    if a == b or (cross(a, b, c) * cross(a, b, d) < 0 and cross(c, d, a) * cross(c, d, b) < 0):
        return True
    return any(
        site not in own and cross(p, q, point) == 0 and min(p, q) <= point <= max(p, q)
        for own, other, p, q in ((first, second, a, b), (second, first, c, d))
        for site, point in other.items()
    )
