"""The Brascamp-Kunz lattice in the field i pi/2 of Lee and Yang (Lyberg, 2008)."""

from fractions import Fraction
from typing import NoReturn

import numpy as np
from flint import arb, arb_series

from ...caching import cached_property
from ...engines.products import Over, ball_product, exact_product
from ...errors import InputError
from ...geometry.builders import brascamp_kunz_graph
from ...geometry.network import Network
from ...limits import Cost, expansion_cost
from ...numeric.algebra import X, lucas
from ...numeric.arrays import Points, Reals
from ...numeric.balls import Roots
from ...numeric.rings import K, R
from ...polynomial import Polynomial
from ...zeros import VariableMap
from ..base import FIELD
from ..infinite.square_limit import from_arcs
from ..product_form import SolvedForm, SolvedProductForm
from . import arrays, closed_forms
from .closed_forms import checked_size, row_angles


class Lyberg(SolvedForm):
    def product(self, x: R, over: Over[R]) -> R:
        def factor(a: R) -> R:
            low, high = lucas(self.rows // 2, (1 + x * x + 4 * x) - a * a * x, x * x)
            return high - low * x

        return over(factor, row_angles(self.columns)) * (1 - x) ** (self.spins // 2)

    def expand(self) -> Polynomial:
        return Polynomial(self.product(X, exact_product), -2 * self.spins, 4)

    def z(self, k: K) -> K:
        return self.product((-4 * k).exp(), ball_product) * (2 * self.spins * k).exp()

    def expansion_cost(self) -> Cost:
        return expansion_cost(self.spins, 2 * self.spins)

    def reduced_degree(self) -> int:
        return self.spins // 8

    def plane(self) -> VariableMap:
        return VariableMap(Fraction(4), symmetric=True)

    def exact_roots(self) -> Roots:
        return closed_forms.imaginary_field_roots(self.rows, self.columns)

    def zeros_array(self, variable: str) -> Points:
        return arrays.imaginary_field(self.rows, self.columns, variable)

    def network(self) -> Network:
        return brascamp_kunz_graph(self.rows, self.columns)


class ImaginaryField(SolvedProductForm):
    r"""The Brascamp-Kunz lattice in the field i pi/2, where its zeros have a formula too.

    $H = -\sum s s'$, and each state is weighted by the product of its free spins too. With
    $x = e^{-4K}$ and $\psi_j = (2j - 1)\pi/2(M + 1)$, Lyberg (arXiv:0805.2497) found

    $$Z = x^{-MN} \prod_{l=1}^{N} \prod_{j=1}^{M/2} (1 - x)^2
    (1 + x^2 + x (6 - 4 \cos^2\theta_l - 4 \cos^2\psi_j)).$$

    Parameters
    ----------
    rows, columns : int
        Of free spins. Both must be even; for odd rows there is `in_field`.

    Raises
    ------
    InputError
        If either is odd.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.ImaginaryField(2, 2).polynomial().counts
    {-8: 1, -4: 1, 0: -4, 4: 1, 8: 1}
    """

    graph_lacks = FIELD

    def __init__(self, rows: int, columns: int) -> None:
        super().__init__(
            *checked_size(rows, columns), "Brascamp-Kunz lattice in the field i pi/2", {}
        )
        if self.rows % 2:
            raise InputError(
                f"the imaginary field has a product form only for an even number of rows, "
                f"not {rows}; try {rows + 1}x{columns}"
            )

    @cached_property
    def form(self) -> Lyberg:
        return Lyberg(self.rows, self.columns)

    def joint_engines(self) -> NoReturn:
        raise InputError(f"the {self.description} is already in a field")

    def log_z(self, k: arb, terms: int, critical: bool = False) -> arb_series:
        if k.is_zero():
            raise InputError(
                "in the imaginary field Z vanishes at K = 0, so it has no logarithm there"
            )
        return super().log_z(k, terms)

    def locus(self, angles: Reals) -> list[Points]:
        """|x| = 1, and the segment of the negative x axis between -3 ± 2 sqrt 2."""
        return from_arcs([np.exp(1j * angles), 1j * (1 + np.sqrt(2)) ** np.cos(angles)])
