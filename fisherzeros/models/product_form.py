"""Ising lattices whose Z is a product over the modes of a row.

A `Form` is one such formula, and a `ProductForm` is the model that has it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from ..engines.floors import Extent
from ..errors import InputError
from ..geometry.network import Network
from ..limits import Cost, check, listing_cost
from ..numeric.arrays import Points
from ..numeric.balls import Roots
from ..numeric.rings import K, ZFunction
from ..plan import Plan
from ..source import ISING, DensityOfStates
from ..zeros import Images, VariableMap
from .base import Model
from .graph import Graph

PRODUCTS_PER_DOUBLING = 80  # for one mode, each time that the number of rows doubles


@dataclass(frozen=True)
class Form(ABC):
    """One formula, which is taken exactly to `expand` Z, and in balls for `z`."""

    rows: int
    columns: int
    # Beside the square Brascamp-Kunz lattice's, as the benchmark has it.
    cost_factor: ClassVar[Cost] = Cost(1, 1)

    @property
    def spins(self) -> int:
        return self.rows * self.columns

    @abstractmethod
    def network(self) -> Network: ...

    @abstractmethod
    def expand(self) -> DensityOfStates: ...

    @abstractmethod
    def z(self, k: K) -> K: ...

    @abstractmethod
    def plane(self) -> VariableMap: ...

    @abstractmethod
    def expansion_cost(self) -> Cost:
        """Before the `cost_factor`."""

    @abstractmethod
    def reduced_degree(self) -> int: ...

    def level_spacing(self) -> Fraction:
        return self.plane().known_spacing("t")

    def extent(self) -> Extent:
        return Extent(self.spins, self.spins, min(self.rows, self.columns))


@dataclass(frozen=True)
class SolvedForm(Form):
    """One whose zeros have a formula too. `Source` describes these methods."""

    @abstractmethod
    def exact_roots(self) -> Roots: ...

    def exact_roots_cost(self, bits: int) -> Cost:
        return listing_cost(2 * self.spins, bits)

    def first_roots(self, count: int) -> Roots | None:
        return None

    def other_formulas(self) -> dict[str, tuple[str, Callable[[], Images]]]:
        return {}

    def angle_counts(self, bins: int) -> list[int] | None:
        return None

    def zeros_array(self, variable: str) -> Points | None:
        """The zeros straight in doubles, if there is such a formula."""
        return None


class ProductForm(Model):
    """A model that leaves all its counting to its `form`."""

    dimension = 2
    has_formula_for_z = True

    def __init__(self, rows: int, columns: int, name: str, others: Mapping[str, object]) -> None:
        self.shape = self.rows, self.columns = rows, columns
        self.arguments = {"rows": rows, "columns": columns, **others}
        self.spins = self.form.spins
        self.description = f"{rows}x{columns} {name}"
        if self.spin != ISING:
            raise InputError(f"the product form of the {self.description} needs Ising spins")

    @property
    @abstractmethod
    def form(self) -> Form: ...

    def graph(self) -> Graph:
        return Graph.of(self.form.network(), self)

    def extent(self) -> Extent:
        return self.form.extent()

    def engines(self) -> Iterable[Plan[DensityOfStates]]:
        form = self.form
        cost = form.expansion_cost().times(form.cost_factor.seconds, form.cost_factor.bytes)
        yield Plan("product over modes", cost, form.expand)

    def z_function(self) -> ZFunction:
        cost = listing_cost(self.columns, 200, PRODUCTS_PER_DOUBLING * self.rows.bit_length())
        check(cost, f"the product of the {self.description}")
        return self.form.z

    def plane(self) -> VariableMap:
        return self.form.plane()

    def level_spacing(self) -> Fraction:
        return self.form.level_spacing()

    def reduced_degree(self) -> int:
        return self.form.reduced_degree()


class SolvedProductForm(ProductForm):
    """And its zeros too."""

    @property
    @abstractmethod
    def form(self) -> SolvedForm: ...

    def exact_roots(self) -> Roots:
        return self.form.exact_roots()

    def exact_roots_cost(self, bits: int) -> Cost:
        return self.form.exact_roots_cost(bits)

    def first_roots(self, count: int) -> Roots | None:
        return self.form.first_roots(count)

    def other_formulas(self) -> dict[str, tuple[str, Callable[[], Images]]]:
        return self.form.other_formulas()

    def angle_counts(self, bins: int) -> list[int] | None:
        return self.form.angle_counts(bins)

    def zeros_array(self, variable: str = "u") -> Points:
        points = self.form.zeros_array(variable)
        return super().zeros_array(variable) if points is None else points
