"""The triangular and honeycomb lattices with boundaries of Brascamp and Kunz's kind."""

from fractions import Fraction
from functools import cache

import numpy as np
from flint import acb, arb

from ...engines.products import Over, ball_product, exact_product, product_cost
from ...errors import InputError, PrecisionError
from ...geometry.builders import lattice_graph, with_fixed_spins
from ...geometry.cells import CELLS
from ...limits import Cost
from ...numeric.algebra import Ring, X, lucas
from ...numeric.arrays import Points
from ...numeric.balls import Ball, Roots
from ...numeric.cosines import distinct_sums, vanishes
from ...polynomial import Polynomial
from ...source import ClosedForm
from ...zeros import VariableMap, array_from_u, check_variable, first_roots
from ..graph import Graph
from ..infinite import Infinite
from ..product_form import ProductForm
from . import arrays
from .closed_forms import Modes, checked_size, row_angles


class TriangularBrascampKunz(ProductForm, ClosedForm):
    """M rings of 2N triangles hang from a fixed row of +, and the bottom edge is free. On the
    honeycomb lattice each triangle is a star, with one more spin at its centre.

    With theta and phi as for the square lattice, w = cos theta + 2 cos(theta/2) cos phi,
    c = cosh 2K and s = sinh 2K, Z is the product over the MN modes of 4 (c^3 + s^3 - s w) on the
    triangular lattice, and of 8 (c^3 + 1 - s^2 w) on the honeycomb.
    """

    cost_factor = Cost(3, 2)

    def __init__(self, rows: int, columns: int, lattice: str) -> None:
        if lattice not in ("triangular", "honeycomb"):
            raise InputError(
                f"the {lattice} lattice has no Brascamp-Kunz boundary; "
                "it takes `boundary='open'`, cylinder or torus"
            )
        self.kind = lattice
        self._has_stars = lattice == "honeycomb"
        name = f"{lattice} lattice (brascamp-kunz)"
        super().__init__(*checked_size(rows, columns), name, 2 if self._has_stars else 1)
        self.arguments = {"rows": self.rows, "columns": self.columns, "lattice": lattice}
        self.limit = Infinite(lattice)
        self._count = self.rows * self.columns // 2  # of the modes

    def graph(self) -> Graph:
        cylinder = lattice_graph(CELLS[self.kind], self.rows + 1, self.columns, "cylinder")
        # The last row's stars would hang below the edge.
        dangling = {(self.rows, c, 1) for c in range(self.columns)}
        fixed = {(0, c, 0): 1 for c in range(self.columns)}
        return Graph.of(with_fixed_spins(cylinder, fixed, dangling), self)

    def plane(self) -> VariableMap:
        return VariableMap(Fraction(2 if self._has_stars else 4))

    def expand(self) -> Polynomial:
        return Polynomial(self._product(X, exact_product), -6 * self._count, self.level_spacing())

    def z(self, k: Ring) -> Ring:
        t = (-int(self.level_spacing()) * k).exp()
        return self._product(t, ball_product) * (6 * self._count * k).exp()

    def expansion_cost(self) -> Cost:
        levels = (6 if self._has_stars else 2) * self._count
        return product_cost(levels, self.spins, self.columns)

    def reduced_degree(self) -> int:
        return self._count

    def exact_roots(self) -> Roots:
        roots = self._roots(Modes(self.rows, self.columns))
        return [*roots, (arb(-1), 2 * self._count)] if self._has_stars else roots

    def first_roots(self, count: int) -> Roots | None:
        """Im K falls as w rises from -1, so the first zeros come from the first modes."""
        modes = Modes(self.rows, self.columns, (count, count))
        first = first_roots(self._roots(modes, only_off_axes=True), count)
        return first if len(first) == count else None  # the rest lie on Im K = pi/4

    def zeros_array(self, variable: str = "u") -> Points:
        theta, phi, unit = arrays.mode_angles(self.rows, self.columns)
        half = theta / 2
        above = 4 * np.cos(half * unit)  # this becomes w + 1, as a product that cannot cancel
        above = above * np.cos((half + phi) * unit / 2) * np.cos((half - phi) * unit / 2)
        is_zero = theta + 2 * phi == 2 * self.columns * (self.rows + 1)
        above = np.where(is_zero, 0, above).ravel()
        root = np.sqrt(above * (above - 4) + 0j)
        if self._has_stars:
            y = np.r_[above + root, above - root]
            t = (y + np.sqrt(y * y - 4)) / 2
            at_minus_one = 0 if variable == "v" else len(y)  # which is at infinity in v
            t = np.r_[t, 1 / t, np.full(at_minus_one, -1)]
            return t if check_variable(variable) == "t" else array_from_u(1 / t, variable)
        x = 1 / np.r_[above - 1 + root, above - 1 - root]
        return x if variable in ("x", "t") else array_from_u(np.r_[x**-0.5, -(x**-0.5)], variable)

    def _product(self, t: Ring, over: Over) -> Ring:
        """The counts from the lowest energy up. Each mode's factor is A - 2 w B."""
        if self._has_stars:
            a = 1 - 2 * t * (1 + t * t) + t * t * (6 + t * t)
            b = t * (1 - t) ** 2
        else:
            a = 1 + 3 * t * t
            b = t * (1 - t)

        def over_phi(mode: Ring) -> Ring:
            return lucas(self.rows, a - mode * b, (mode + 2) * (b * b))[1]

        whole = over(over_phi, row_angles(self.columns))
        return whole * (1 + t) ** (2 * self._count) if self._has_stars else whole

    def _roots(self, modes: Modes, only_off_axes: bool = False) -> list[tuple[Ball, int]]:
        """w = cos theta + cos(theta/2 + phi) + cos(theta/2 - phi). Different w share no zero."""
        cos = cache(lambda k: modes.cos(Fraction(k, 2)))
        order = 2 * modes.order
        triples = [(2 * theta, theta + 2 * phi, theta - 2 * phi) for theta, phi in modes]
        roots: list[tuple[Ball, int]] = []
        for angles, m in distinct_sums(triples, order).items():
            w = sum(map(cos, angles), arb(0))
            if not w > -1 and vanishes([(1, k) for k in (0, *angles)], order):
                roots.append((acb(0, 1) if self._has_stars else arb(-1), 2 * m))
            elif w > -1 or not only_off_axes:
                roots += [(t, m) for t in self._solved(w)]
        return roots

    def _solved(self, w: arb) -> list[Ball]:
        discriminant = (w + 1) * (w - 3)
        if discriminant.contains(0):
            raise PrecisionError("a pair of zeros could not be told apart")
        root = abs(discriminant).sqrt()
        if not self._has_stars:
            return [1 / acb(w, root)] if discriminant < 0 else [1 / (w - root), 1 / (w + root)]
        # These are the y = t + 1/t.
        if discriminant > 0:
            return [acb(y, (4 - y * y).sqrt()) / 2 for y in (w + 1 - root, w + 1 + root)]
        y = acb(w + 1, root)
        outer = (y + acb(0, 1) * (4 - y * y).sqrt()) / 2
        return [outer, 1 / outer]
