"""What every finite model has."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from functools import cached_property
from typing import TYPE_CHECKING

from ..engines.base import Engine
from ..engines.transfer import joint_transfer, transfer_matrix
from ..errors import InputError
from ..geometry.network import Network
from ..limits import MOST_BYTES, Cost, bounded, check, limits_ignored
from ..polynomial.exact import DensityOfStates, JointCounts
from ..runtime.execution import Runner
from ..solve import find_zeros
from ..source.base import Source
from ..zeros.sets import Zero, Zeros
from ..zeros.variables import Points
from .couplings import PaperLattice

if TYPE_CHECKING:
    from concurrent.futures import Executor

QUICK_SECONDS = 0.5
MOST_JOINT_SPINS = 3000


class Model(Source):
    """An Ising model with Z = sum over states of exp(-K E) and E = -(sum of J s s' over bonds).

    A subclass sets `spins` and `description`, gives `graph` or `engines`, and overrides whatever
    else of `Source` it knows. docs/contributing.md has an example.
    """

    spins: int
    paper: PaperLattice | None = (
        None  # set by the one lattice that Li and Wang's derivation is about
    )

    def graph(self) -> Network:
        """The sites, bonds and fixed spins, as a `Graph`."""
        raise InputError(f"the {self.description} has no graph")

    def engines(self) -> Iterable[Engine]:
        """The ways to count its states. The cheapest is taken, or the first that is quick."""
        yield transfer_matrix(graph := self.graph())
        from ..engines.planar import planar

        yield from filter(None, [planar(graph)])

    def polynomial(self, *, workers: int = 1, executor: Executor | None = None) -> DensityOfStates:
        """Z as a `Polynomial`, exact by proof, or a `BallPolynomial` if counts are irrational.

        `workers` processes, or any `executor`, share the work on a planar graph.
        """
        check(self.polynomial_cost(), f"the polynomial of the {self.description}")
        about = {name: getattr(self, name) for name in ("spins", "description", "variable")}
        with Runner(workers, executor) if workers != 1 or executor else nullcontext():
            return self._expanded.replaced(model=self, **about)

    def polynomial_cost(self) -> Cost:
        return self._engine.cost

    def joint_counts(self, *, workers: int = 1, executor: Executor | None = None) -> JointCounts:
        """{(E, M): the number of such states}, ascending. M is the sum of the free spins."""
        cost, count = self.joint_engine()
        check(cost, f"counting the {self.description} by magnetisation")
        with Runner(workers, executor) if workers != 1 or executor else nullcontext():
            counts = count()
        counts.description = self.description
        return counts

    def joint_engine(self) -> tuple[Cost, Callable[[], JointCounts]]:
        if self.spins > MOST_JOINT_SPINS and not limits_ignored():
            floor = Cost(1e-10 * bounded(self.spins) ** 4, 0)  # spares building a huge graph
            return floor, lambda: joint_transfer(self.graph())[1]()
        return joint_transfer(self.graph())

    def closed_form_zeros(self, digits: int = 30, variable: str = "u") -> Zeros:
        """The zeros from their formula, as disjoint balls with exact multiplicities."""
        return find_zeros(self, digits, variable, method="analytic")

    def zeros_array(self, variable: str = "u") -> Points:
        """The zeros as doubles, each repeated by its multiplicity, in no particular order."""
        return find_zeros(self, 17, variable).to_numpy(repeat=True)

    def leading_zero(self, digits: int = 30, variable: str = "u") -> Zero:
        """The zero with Re K > 0 and the smallest Im K > 0, by the quickest route."""
        return find_zeros(self, digits, variable, leading=True)[0]

    def bivariate_counts(self) -> JointCounts:
        """{(horizontal, vertical): states with those two sums of s s'}, ascending."""
        raise InputError("--bivariate needs --boundary brascamp-kunz or torus, in zero field")

    def j3_torus(self) -> Network:
        """The paper's torus, whose rows of ±J3 become the fixed ones."""
        raise InputError("only the Brascamp-Kunz lattice comes from a torus with ±J3 rows")

    @cached_property
    def _engine(self) -> Engine:
        found = []
        for engine in self.engines():
            found.append(engine)
            if engine.cost.seconds < QUICK_SECONDS:
                break  # planning another would take as long
        return min(found, key=lambda engine: (engine.cost.bytes > MOST_BYTES, engine.cost.seconds))

    @cached_property
    def _expanded(self) -> DensityOfStates:
        return self._engine.run()

    def __getstate__(self) -> dict[str, object]:
        return {k: v for k, v in vars(self).items() if k not in ("_engine", "_expanded")}
