"""The triangular and honeycomb lattices with boundaries of Brascamp and Kunz's kind."""

from abc import abstractmethod
from fractions import Fraction
from functools import cache

import numpy as np
from flint import acb, arb

from ...engines.products import Over, ball_product, exact_product, product_cost
from ...errors import PrecisionError
from ...geometry.builders import lattice_graph, with_fixed_spins
from ...geometry.cells import CELLS
from ...geometry.network import Network
from ...limits import Cost
from ...numeric.algebra import X, lucas
from ...numeric.arrays import Points, Reals
from ...numeric.balls import Ball, Roots
from ...numeric.cosines import distinct_sums, vanishes
from ...numeric.rings import K, R
from ...polynomial import Polynomial
from ...zeros import VariableMap, array_from_u, check_variable, first_roots
from ..product_form import SolvedForm
from . import arrays
from .closed_forms import Modes, row_angles


class _HungFromARow(SolvedForm):
    """M rings of 2N triangles hang from a fixed row of +, and the bottom edge is free.

    With theta and phi as for the square lattice, and w = cos theta + 2 cos(theta/2) cos phi, each
    of the MN modes gives Z a factor A - 2 w B.
    """

    cost_factor = Cost(3, 2)
    kind: str
    spacing: int
    levels_per_mode: int
    double_root: Ball  # in t, at w = -1

    @abstractmethod
    def terms(self, t: R) -> tuple[R, R]:
        """A and B."""

    @abstractmethod
    def roots_at(self, w: arb, discriminant: arb) -> list[Ball]:
        """Those of a mode's factor, given (w + 1)(w - 3), whose sign is known."""

    @property
    def mode_count(self) -> int:
        return self.rows * self.columns // 2

    def product(self, t: R, over: Over[R]) -> R:
        """The counts from the lowest energy up."""
        a, b = self.terms(t)

        def over_phi(two_cos_theta: R) -> R:
            return lucas(self.rows, a - two_cos_theta * b, (two_cos_theta + 2) * (b * b))[1]

        return over(over_phi, row_angles(self.columns))

    def network(self) -> Network:
        cylinder = lattice_graph(CELLS[self.kind], self.rows + 1, self.columns, "cylinder")
        # The last row's stars would hang below the edge.
        dangling = {(self.rows, c, 1) for c in range(self.columns)}
        fixed = {(0, c, 0): 1 for c in range(self.columns)}
        return with_fixed_spins(cylinder, fixed, dangling)

    def plane(self) -> VariableMap:
        return VariableMap(Fraction(self.spacing))

    def expand(self) -> Polynomial:
        return Polynomial(self.product(X, exact_product), -6 * self.mode_count, self.spacing)

    def z(self, k: K) -> K:
        t = (-self.spacing * k).exp()
        return self.product(t, ball_product) * (6 * self.mode_count * k).exp()

    def expansion_cost(self) -> Cost:
        return product_cost(self.levels_per_mode * self.mode_count, self.spins, self.columns)

    def reduced_degree(self) -> int:
        return self.mode_count

    def exact_roots(self) -> Roots:
        return self._roots(Modes(self.rows, self.columns))

    def first_roots(self, count: int) -> Roots | None:
        """Im K falls as w rises from -1, so the first zeros come from the first modes."""
        modes = Modes(self.rows, self.columns, (count, count))
        first = first_roots(self._roots(modes, only_off_axes=True), count)
        return first if len(first) == count else None  # the rest lie on Im K = pi/4

    def w_plus_one(self) -> Reals:
        """For each mode, in doubles, as a product that cannot cancel."""
        theta, phi, unit = arrays.mode_angles(self.rows, self.columns)
        half = theta / 2
        above = 4 * np.cos(half * unit)
        above = above * np.cos((half + phi) * unit / 2) * np.cos((half - phi) * unit / 2)
        is_zero = theta + 2 * phi == 2 * self.columns * (self.rows + 1)
        return np.where(is_zero, 0, above).ravel()

    def _roots(self, modes: Modes, only_off_axes: bool = False) -> list[tuple[Ball, int]]:
        """w = cos theta + cos(theta/2 + phi) + cos(theta/2 - phi). Different w share no zero."""
        cos = cache(lambda k: modes.cos(Fraction(k, 2)))
        order = 2 * modes.order
        triples = [(2 * theta, theta + 2 * phi, theta - 2 * phi) for theta, phi in modes]
        roots: list[tuple[Ball, int]] = []
        for angles, m in distinct_sums(triples, order).items():
            w = sum(map(cos, angles), arb(0))
            if not w > -1 and vanishes([(1, k) for k in (0, *angles)], order):
                roots.append((self.double_root, 2 * m))
            elif w > -1 or not only_off_axes:
                if (discriminant := (w + 1) * (w - 3)).contains(0):
                    raise PrecisionError("a pair of zeros could not be told apart")
                roots += [(t, m) for t in self.roots_at(w, discriminant)]
        return roots


class Triangular(_HungFromARow):
    """With c = cosh 2K and s = sinh 2K, a mode's factor is 4 (c^3 + s^3 - s w)."""

    kind, spacing, levels_per_mode = "triangular", 4, 2
    double_root = arb(-1)

    def terms(self, t: R) -> tuple[R, R]:
        return 1 + 3 * t * t, t * (1 - t)

    def roots_at(self, w: arb, discriminant: arb) -> list[Ball]:
        root = abs(discriminant).sqrt()
        return [1 / acb(w, root)] if discriminant < 0 else [1 / (w - root), 1 / (w + root)]

    def zeros_array(self, variable: str) -> Points:
        above = self.w_plus_one()
        root = np.sqrt(above * (above - 4) + 0j)
        x = 1 / np.r_[above - 1 + root, above - 1 - root]
        return x if variable in ("x", "t") else array_from_u(np.r_[x**-0.5, -(x**-0.5)], variable)


class Honeycomb(_HungFromARow):
    """Each triangle is a star, with one more spin at its centre. With c = cosh 2K and s = sinh 2K,
    a mode's factor is 8 (c^3 + 1 - s^2 w), which always vanishes twice at t = -1."""

    kind, spacing, levels_per_mode = "honeycomb", 2, 6
    double_root = acb(0, 1)

    @property
    def spins(self) -> int:
        return 2 * self.rows * self.columns

    def terms(self, t: R) -> tuple[R, R]:
        return 1 - 2 * t * (1 + t * t) + t * t * (6 + t * t), t * (1 - t) ** 2

    def product(self, t: R, over: Over[R]) -> R:
        return super().product(t, over) * (1 + t) ** (2 * self.mode_count)

    def exact_roots(self) -> Roots:
        return [*super().exact_roots(), (arb(-1), 2 * self.mode_count)]

    def roots_at(self, w: arb, discriminant: arb) -> list[Ball]:
        """By way of y = t + 1/t."""
        root = abs(discriminant).sqrt()
        if discriminant > 0:
            return [acb(y, (4 - y * y).sqrt()) / 2 for y in (w + 1 - root, w + 1 + root)]
        y = acb(w + 1, root)
        outer = (y + acb(0, 1) * (4 - y * y).sqrt()) / 2
        return [outer, 1 / outer]

    def zeros_array(self, variable: str) -> Points:
        above = self.w_plus_one()
        root = np.sqrt(above * (above - 4) + 0j)
        y = np.r_[above + root, above - root]
        t = (y + np.sqrt(y * y - 4)) / 2
        at_minus_one = 0 if variable == "v" else len(y)  # which is at infinity in v
        t = np.r_[t, 1 / t, np.full(at_minus_one, -1)]
        return t if check_variable(variable) == "t" else array_from_u(1 / t, variable)
