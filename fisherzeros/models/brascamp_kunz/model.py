"""The model of the main job. It chooses its product form, which does the rest."""

from collections.abc import Hashable

from ...caching import cached_property
from ...errors import InputError
from ...geometry.builders import lattice_graph
from ...geometry.cells import square_cell
from ...numeric.precision import Given
from ...source import Family, JointCounts
from ..couplings import Paper, Vertical
from ..graph import Graph
from ..infinite import Infinite
from ..product_form import SolvedForm, SolvedProductForm
from ..two_couplings import TwoCouplings, take_square_limit
from .closed_forms import checked_size
from .square_forms import square_form
from .triangular_forms import Honeycomb, Triangular

NO_J3_TORUS = "only the Brascamp-Kunz lattice comes from a torus with ±J3 rows"
OTHER_FORMS = {"triangular": Triangular, "honeycomb": Honeycomb}


class BrascampKunz(SolvedProductForm):
    r"""The Ising model on a cylinder whose edges are fixed so that its zeros have a formula.

    Each row is a ring. A fixed row of + + + + lies above the first, and one of + - + - below the
    last. The bonds run along the rows and across them:

    $$H = -J_1 \sum_\text{along} s s' - J_2 \sum_\text{across} s s'.$$

    With M rows and 2N columns, Eq. 72 of Li and Wang (arXiv:2604.16992) is

    $$Z = \prod_{l=1}^{N} \prod_{j=1}^{M} 4 (\cosh 2K_1 \cosh 2K_2 - \sinh 2K_1 \cos\theta_l
    - \sinh 2K_2 \cos\phi_j),$$

    where $\theta_l = (2l - 1)\pi/2N$ and $\phi_j = j\pi/(M + 1)$. The boundaries are those of
    Brascamp and Kunz, J. Math. Phys. 15, 65 (1974).

    Parameters
    ----------
    rows : int
        Of free spins.
    columns : int
        An even number.
    k2 : number, optional
        Fixes the vertical coupling K2, which otherwise equals the horizontal one, K = K1.
    u2 : number, optional
        Or fixes exp(2 K2), which keeps the counts rational.
    ratio : number, optional
        Or sets K2/K1. A typed decimal is exact.
    lattice : str
        "square"; or, with equal couplings, "triangular" or "honeycomb". Those hang from the fixed
        row of +, and their bottom edge is free.

    Raises
    ------
    InputError
        If the columns are odd, or the lattice does not take such couplings.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> model = fz.BrascampKunz(rows=2, columns=2)
    >>> model.polynomial().counts
    {-8: 1, -4: 3, 0: 8, 4: 3, 8: 1}
    >>> fz.verify(model).passed
    True
    """

    boundary = "brascamp-kunz"
    kind = "square"

    def __init__(
        self,
        rows: int,
        columns: int,
        *,
        k2: Given = None,
        u2: Given = None,
        ratio: Given = None,
        lattice: str = "square",
    ) -> None:
        self.kind = lattice
        if lattice == "square":
            self.vertical = Vertical.of(k2, u2, ratio)
            take_square_limit(self, self.vertical)
            name = f"Brascamp-Kunz lattice{self.vertical}"
            super().__init__(*checked_size(rows, columns), name, self.vertical.arguments)
            return
        if (k2, u2, ratio) != (None, None, None):
            raise InputError(f"k2, u2 and ratio need the square lattice, not the {lattice}")
        if lattice not in OTHER_FORMS:
            raise InputError(
                f"the {lattice} lattice has no Brascamp-Kunz boundary; "
                "it takes `boundary='open'`, cylinder or torus"
            )
        self.limit = type(self).limit or Infinite(lattice)
        name = f"{lattice} lattice (brascamp-kunz)"
        super().__init__(*checked_size(rows, columns), name, {"lattice": lattice})

    @cached_property
    def form(self) -> SolvedForm:
        if self.kind == "square":
            return square_form(self.rows, self.columns, self.vertical)
        return OTHER_FORMS[self.kind](self.rows, self.columns)

    @property
    def family(self) -> Hashable:
        if self.kind != "square":
            return super().family
        return Family("square", self.boundary, self.vertical)

    @property
    def paper(self) -> Paper | None:
        """The lattice of Li and Wang's derivation, if it is that."""
        return Paper(self.rows, self.columns, self.vertical) if self.kind == "square" else None

    def bivariate_counts(self) -> JointCounts:
        """Count the states by their horizontal and their vertical bonds.

        Returns
        -------
        JointCounts
            {(sum of s s' along the rows, sum across them): the number of states}, ascending.

        Raises
        ------
        InputError
            If the lattice is not the square one.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> dict(fz.BrascampKunz(1, 2).bivariate_counts())
        {(-2, -2): 1, (-2, 2): 1, (2, -2): 1, (2, 2): 1}
        """
        if not isinstance(self.form, TwoCouplings):
            return super().bivariate_counts()
        return self.form.bivariate_counts(self.description)

    def j3_torus(self) -> Graph:
        """The paper's torus, whose rows of couplings ±J3 become the fixed rows as J3 grows.

        Returns
        -------
        Graph
            For drawing. It has two more rows, and every J is 1.

        Raises
        ------
        InputError
            If the lattice is not the square one.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.BrascampKunz(2, 4).j3_torus().spins
        16
        """
        if self.kind != "square":
            raise InputError(NO_J3_TORUS)
        graph = Graph.of(lattice_graph(square_cell(), self.rows + 2, self.columns, "torus"))
        across = range(0, 2 * self.columns, 2)  # each site's horizontal bond comes first
        graph.labels = dict.fromkeys(across, "$+J_3$")
        graph.labels |= {k + 2 * self.columns * (self.rows + 1): "$-J_3$" for k in across}
        return graph
