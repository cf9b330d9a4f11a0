"""What every finite model has."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext

from ..caching import cached_property
from ..engines.floors import Extent, unless_past
from ..engines.planar import planar
from ..engines.spin_sweep import SpinSweep
from ..engines.transfer import joint_transfer, transfer_matrix
from ..errors import InputError
from ..geometry.network import Network
from ..limits import Cost, check, solve_cost
from ..numeric.arrays import Points
from ..numeric.precision import bits_for
from ..plan import Plan, carry_out, choose
from ..polynomial import Polynomial
from ..runtime.execution import Runner
from ..solve import find_zeros
from ..source import ISING, DensityOfStates, JointCounts, Source
from ..zeros import Request, Zero, Zeros
from .subclasses import forget_formulas, keep_spin

FIELD, FIXED_K2 = "a field", "a fixed K2"  # what a graph may lack of its model


class Model(Source):
    """A finite system of spins, whose Z is the sum over its states of exp(-K E).

    For the Ising `spin`, E = -(sum of J s s' over the bonds), and K = 1/kT. To make a model of your
    own, subclass this: set `spins` and `description`, and give `graph` or `engines`. All that you
    may override is listed here. A method that gives balls works at the precision that its caller
    has set, and raises `errors.PrecisionError` if that is too low.

    | Override | And you get |
    |---|---|
    | `graph()` | counts, zeros and a field, by the quickest engine for that graph |
    | `engines()`, `joint_engines()` | g(E) and g(E, M), by each `Plan` of your own |
    | `spin` | another kind of `Spin` |
    | `exact_roots()` | zeros without the root finder, and `verify` |
    | `first_roots(count)` | the leading zero at any size |
    | `zero_plans(request)` | any other way to the zeros |
    | `z_function()` or `log_z(k, terms, critical)` | `thermodynamics` without expanding Z |
    | `plane()`, `level_spacing()` | changes of variable without expanding Z |
    | `critical_couplings()` | "critical", and `loci.critical_points` |
    | `locus(angles)` | `loci.curves`, and the curves in figures |
    | `angle_limit()`, `area_density()` | the limit in `density` |
    | `limit` | the last three rows, from another source: the infinite lattice |
    | `dimension`, `shape` | the sizes in `scaling`, and its check of the shapes |
    | `family` | a value that its sizes share, if their descriptions do not tell that |

    Attributes
    ----------
    spins : int
        The number of free spins.
    shape : tuple of int or None
        The sides of a lattice. In two dimensions they are also its `rows` and `columns`.
    has_closed_form : bool
        Whether its zeros have a formula.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> class Triangle(fz.Model):
    ...     spins, description = 3, "triangle"
    ...     def graph(self):
    ...         return fz.Graph([(0, 1), (1, 2), (2, 0)])
    >>> Triangle().polynomial().counts
    {-3: 2, 1: 6}
    """

    spins: int
    graph_lacks = ""  # what else there is to the model than its bonds and its spin
    has_formula_for_z = False  # whether `z_function` spares the expansion

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        keep_spin(cls)
        forget_formulas(cls, Model)

    def graph(self) -> Network:
        """The sites, bonds and fixed spins, with the same kind of spin.

        A graph cannot hold a field or a fixed K2, so that of such a model refuses to be counted.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            If the model has none.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> graph = fz.Torus(3, 3).graph()
        >>> graph.spins, len(graph.bonds)
        (9, 18)
        """
        raise InputError(f"the {self.description} has no graph")

    def whole_graph(self) -> Network:
        """The graph, to make another model of. That is refused if it would lose something."""
        if self.graph_lacks:
            raise InputError(
                f"this needs a model without {self.graph_lacks}, not the {self.description}"
            )
        return self._counted_graph()

    def engines(self) -> Iterable[Plan[DensityOfStates]]:
        """The ways to count its states. The cheapest is taken, or the first that is quick."""
        return unless_past(self.extent().by_any(self.spin == ISING), self._graph_engines)

    def extent(self) -> Extent:
        """What its graph is at least, as far as that is known without building it."""
        return Extent(self.spins, 0)

    def polynomial(self, *, workers: int = 1, executor: Executor | None = None) -> DensityOfStates:
        """Count the states by their energy, which gives Z as a polynomial.

        Parameters
        ----------
        workers : int
            So many processes share the work, which does not change the result.
        executor : concurrent.futures.Executor, optional
            Or this does, such as a cluster from `connect`.

        Returns
        -------
        Polynomial or BallPolynomial
            The first is exact by proof. The second has balls, where the counts are irrational.

        Raises
        ------
        LimitError
            If the job is past the limits.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Lattice(2, 2).polynomial().counts
        {-4: 2, 0: 12, 4: 2}
        """
        check(self.polynomial_cost(), f"the polynomial of the {self.description}")
        names = "spins", "spin", "description", "variable", "fixed_field", "notes"
        about = {name: getattr(self, name) for name in names}
        with _running(workers, executor):
            return self._expanded.replaced(model=self, **about)

    def polynomial_cost(self) -> Cost:
        return self._engine.cost

    def solving_cost(self, request: Request) -> Cost:
        if request.first:
            return self.polynomial_cost()  # the leading zero takes far less
        degree = max(self.reduced_degree(), 0 if request.symmetries else self.spins)
        return solve_cost(degree, self.spins // 2, bits_for(request.digits))

    def reduced_degree(self) -> int:
        """About the degree that the root finder will be left with. For cost estimates only."""
        return self.spins

    def joint_counts(self, *, workers: int = 1, executor: Executor | None = None) -> JointCounts:
        """Count the states by their energy and their magnetisation.

        Parameters
        ----------
        workers : int
            So many processes share the work, which does not change the result.
        executor : concurrent.futures.Executor, optional
            Or this does, such as a cluster from `connect`.

        Returns
        -------
        JointCounts
            {(E, M): the number of such states}, ascending. M is the sum of the free spins.

        Raises
        ------
        InputError
            If the model is in a field already, or has a fixed K2.
        LimitError
            If the job is past the limits.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> dict(fz.Lattice(1, 2).joint_counts())
        {(-1, -2): 1, (-1, 2): 1, (1, 0): 2}
        """
        job = f"counting the {self.description} by magnetisation"
        with _running(workers, executor):
            counts = carry_out(self.joint_engines(), job)
        counts.take_after(self)
        return counts

    def joint_engines(self) -> Iterable[Plan[JointCounts]]:
        """The ways to count its states by energy and magnetisation."""
        if self.graph_lacks == FIXED_K2:
            raise InputError("a field needs couplings in a fixed `ratio`, not `k2` or `u2`")
        return unless_past(self.extent().by_transfer(is_joint=True), self._joint_engines)

    def closed_form_zeros(self, digits: int = 30, variable: str = "u") -> Zeros:
        """The zeros from their formula, as disjoint balls with exact multiplicities.

        Parameters
        ----------
        digits : int
            How many significant digits are proved.
        variable : str
            "u", "z", "x", "v", "y", "p", "K" or "t".

        Returns
        -------
        Zeros

        Raises
        ------
        InputError
            If the model has no such formula.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.BrascampKunz(4, 4).closed_form_zeros(50, "z")
        <Zeros: 4x4 Brascamp-Kunz lattice, 16 distinct in z, 50 digits>
        """
        return find_zeros(self, digits, variable, method="analytic")

    def zeros_array(self, variable: str = "u") -> Points:
        """All the zeros as doubles, each repeated by its multiplicity, in no particular order.

        With a closed form this is far quicker than `find_zeros`, but then nothing is certified.

        Parameters
        ----------
        variable : str
            That in which they are given.

        Returns
        -------
        numpy.ndarray

        Raises
        ------
        LimitError
            If the job is past the limits.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.BrascampKunz(100, 100).zeros_array("z").shape
        (10000,)
        """
        return find_zeros(self, 17, variable).to_numpy(repeat=True)

    def leading_zero(self, digits: int = 30, variable: str = "u") -> Zero:
        """The zero with Re K > 0 and the smallest Im K > 0, by the quickest route.

        Parameters
        ----------
        digits : int
            How many significant digits are proved.
        variable : str
            "u", "z", "x", "v", "y", "p", "K" or "t".

        Returns
        -------
        Zero

        Raises
        ------
        InputError
            If there is none.
        LimitError
            If the job is past the limits.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> print(f"{fz.BrascampKunz(8, 8).leading_zero(variable='K'):.6f}")
        0.428308+0.132121j
        """
        return find_zeros(self, digits, variable, leading=True)[0]

    def bivariate_counts(self) -> JointCounts:
        """{(horizontal, vertical): states with those two sums of s s'}, ascending."""
        raise InputError(
            "`bivariate_counts` needs `boundary='brascamp-kunz'` or torus, in zero field"
        )

    def _counted_graph(self) -> Network:
        graph = self.graph()
        if getattr(graph, "spin", ISING) not in (ISING, self.spin):
            raise InputError(f"the {self.description} and its graph have different spins")
        return graph

    def _graph_engines(self) -> Iterator[Plan[Polynomial]]:
        graph = self.whole_graph()
        if self.spin != ISING:
            yield SpinSweep(graph, self.spin).plan()
            return
        yield (by_transfer := transfer_matrix(graph))
        if (extent := self.extent()).may_be_planar:
            yield from unless_past(extent.by_pfaffians(), lambda: [planar(graph) or by_transfer])

    def _joint_engines(self) -> Iterator[Plan[JointCounts]]:
        graph = self._counted_graph()
        if self.spin == ISING:
            yield joint_transfer(graph)
        else:
            yield SpinSweep(graph, self.spin, is_joint=True).joint_plan()

    @cached_property
    def _engine(self) -> Plan[DensityOfStates]:
        return choose(self.engines())

    @cached_property
    def _expanded(self) -> DensityOfStates:
        return self._engine.run()


def _running(workers: int, executor: Executor | None) -> AbstractContextManager[object]:
    """Unless it is given workers of its own, a count shares those of the call that it is in."""
    return Runner(workers, executor) if workers != 1 or executor else nullcontext()


def is_infinite(source: object) -> bool:
    return (
        isinstance(source, Source)
        and source.model is source
        and not isinstance(source, Model | Sequence)
    )
