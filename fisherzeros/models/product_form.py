"""Ising lattices whose Z is a product over the modes of a row."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable

from ..engines.floors import Extent
from ..errors import InputError
from ..limits import Cost, check, listing_cost
from ..numeric.algebra import Ring
from ..plan import Plan
from ..source import ISING, DensityOfStates
from .base import Model

PRODUCTS_PER_DOUBLING = 80  # for one mode, each time that the number of rows doubles


class ProductForm(Model, ABC):
    """A subclass has one formula, which it takes exactly to `expand` Z, and in balls for `z`."""

    dimension = 2
    has_formula_for_z = True
    cost_factor = Cost(1, 1)  # beside the square Brascamp-Kunz lattice's, as the benchmark has it

    def __init__(self, rows: int, columns: int, name: str, spins_per_cell: int = 1) -> None:
        self.shape = self.rows, self.columns = rows, columns
        self.arguments = {"rows": rows, "columns": columns}
        self.spins = rows * columns * spins_per_cell
        self.description = f"{rows}x{columns} {name}"
        if self.spin != ISING:
            raise InputError(f"the product form of the {self.description} needs Ising spins")

    @abstractmethod
    def expand(self) -> DensityOfStates: ...

    @abstractmethod
    def z(self, k: Ring) -> Ring: ...

    @abstractmethod
    def expansion_cost(self) -> Cost:
        """Before the `cost_factor`."""

    def extent(self) -> Extent:
        return Extent(self.spins, self.spins, min(self.rows, self.columns))

    def engines(self) -> Iterable[Plan[DensityOfStates]]:
        cost = self.expansion_cost().times(self.cost_factor.seconds, self.cost_factor.bytes)
        yield Plan("product over modes", cost, self.expand)

    def z_function(self) -> Callable[[Ring], Ring]:
        cost = listing_cost(self.columns, 200, PRODUCTS_PER_DOUBLING * self.rows.bit_length())
        check(cost, f"the product of the {self.description}")
        return self.z
