"""What a partition function is: a `Source`, and its expanded form, a `DensityOfStates`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from typing import TypedDict, TypeVar

import numpy as np
from flint import acb, arb, arb_poly, arb_series, ctx

from ..caching import cached_property
from ..errors import InputError, PrecisionError
from ..limits import Cost, check, listing_cost
from ..numeric.arrays import Points, Reals
from ..numeric.balls import Roots
from ..numeric.precision import Numeric, bits_for, brief, exact, to_ball, working_precision
from ..numeric.public_balls import RealBall
from ..numeric.rationals import int_if_whole
from ..numeric.rings import K, ZFunction
from ..numeric.sameness import are_same
from ..plan import Plan
from ..public import Tidy
from ..roots.evaluate import Coefficients, log2_abs
from ..zeros import (
    Columns,
    Images,
    Request,
    Tabular,
    VariableMap,
    Zeros,
    check_variable,
    zeros_of_coefficients,
)
from .closed_form import formula_bits, formula_plan
from .counts import JointCounts
from .fixed_field import FixedField
from .limit import AngleLimit, AreaDensity, Family
from .spin import ISING, Spin

D = TypeVar("D", bound="DensityOfStates")


class Source(Tidy):
    """A partition function Z(K): a model, a table of counts, a simulation or an infinite lattice.

    `find_zeros`, `thermodynamics` and the other functions take any of these. To make a new one,
    subclass `Model`, which lists the methods that you may override.

    Attributes
    ----------
    description : str
        The name that files and legends show.
    spin : Spin
        What each spin can be.
    spins : int or None
        The number of free spins, if that is known.
    variable : str
        That in which its zeros are given, unless another is asked for.
    notes : tuple of str
        What a reader of its results must know.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> model = fz.Torus(4, 4)
    >>> [isinstance(source, fz.Source) for source in (model, model.polynomial(), fz.Onsager())]
    [True, True, True]
    """

    description: str = ""
    spin: Spin = ISING
    spins: int | None = None
    shape: tuple[int, ...] | None = None  # the sides, with which the description starts
    variable = "u"
    notes: tuple[str, ...] = ()
    thermo_note = ""  # what a reader of its thermodynamics must know
    fixed_field: FixedField | None = None
    arguments: Mapping[str, object] | None = None  # with which its class makes it again
    joint: Joint | None = None
    has_closed_form = False
    limit: Source | None = None  # the infinite lattice
    dimension: int | None = None
    locus_name = "limit"  # in a legend
    names_its_lattice = True

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        if cls.exact_roots is not Source.exact_roots and not cls.has_closed_form:
            cls.has_closed_form = vars(cls).get("has_closed_form", True)

    def __getstate__(self) -> dict[str, object]:
        """Without what is cached, which a copy with other couplings must not inherit either."""
        is_cached = {
            k: isinstance(getattr(type(self), k, None), cached_property) for k in vars(self)
        }
        return {name: value for name, value in vars(self).items() if not is_cached[name]}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Source) or type(other) is not type(self):
            return NotImplemented
        return self is other or are_same(self.__getstate__(), other.__getstate__())

    def __hash__(self) -> int:
        return hash((type(self), self.spins))

    def __repr__(self) -> str:
        return f"<{self.description}>"

    @property
    def model(self) -> Source | None:
        """The model behind this source, if that is known."""
        return self

    # Z itself

    def polynomial(self) -> DensityOfStates:
        """Z as a polynomial in t = exp(-K d), where d is the spacing of the levels."""
        raise InputError(f"this needs a size or a file, not the {self.description}")

    def polynomial_cost(self) -> Cost:
        return Cost(0, 0)

    def plane(self) -> VariableMap:
        """How zeros in t map to the other variables. Override it to spare the expansion."""
        return self.polynomial().plane()

    def level_spacing(self) -> Fraction:
        """The d of t = exp(-K d)."""
        return self.plane().known_spacing("t")

    def log_counts(self) -> tuple[Reals, Reals]:
        """The occupied energies, and ln |g| at each, in doubles."""
        return self.polynomial().log_counts()

    def joint_counts(self) -> JointCounts:
        """The exact counts by energy and magnetisation, from a file's own M or from its model.

        Returns
        -------
        JointCounts
            {(E, M): the number of such states}. M is the sum of the free spins.

        Raises
        ------
        InputError
            If it has neither.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Torus(4, 4).polynomial().joint_counts()[-32, 16]
        1
        """
        if self.joint is not None and self.joint.counts is not None:
            return self.joint.counts
        if self.joint is None and self.model is not None and self.model is not self:
            return self._checked(self.model.joint_counts())
        raise InputError(
            f"there are no exact counts by magnetisation for {self.description or 'this source'}. "
            "A file needs the sum of the spins, in a column named M or by `magnetisation_column`"
        )

    def _checked(self, joint: JointCounts) -> JointCounts:
        """The model's counts by magnetisation, if they add up to these by energy."""
        own = self.polynomial()
        with working_precision(128):
            counts = enumerate(own.with_errors(128))
            rest = {own.energy(k): count for k, count in counts}
            for (energy, _), count in joint.items():
                rest[Fraction(energy)] = rest.get(Fraction(energy), arb(0)) - to_ball(count)
        if not all(difference.contains(0) for difference in rest.values()):
            raise InputError(f"these counts are not those of the {joint.description}")
        return joint

    def z_function(self) -> ZFunction:
        """K -> Z(K), for a complex ball or a real series. Override it to spare the expansion."""
        return self.polynomial().z_function()

    def log_z(self, k: arb, terms: int, critical: bool = False) -> arb_series:
        """ln Z as a series in K about k, of so many terms. `critical` says that k is the critical
        coupling, where the series is cut short if a derivative diverges."""
        z: arb_series = self.z_function()(arb_series([k, 1], prec=terms))
        if z[0] < 0:
            raise InputError(f"Z is negative at K = {float(k):g}, so it has no real logarithm")
        if not z[0] > 0:
            raise PrecisionError(f"Z cannot be told from 0 at K = {float(k):g}")
        return z.log()

    def log_z_cost(self, count: int, bits: int) -> Cost:
        columns = self.shape[-1] if self.shape else 100
        return listing_cost(count, bits, products=50 * columns)

    # Its zeros

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        """The ways to its zeros: its closed form, or else to expand Z and solve that."""
        if self.has_closed_form and (request.method == "analytic" or request.allows_any_method):
            yield formula_plan(self, request)
            return
        if request.method == "analytic":
            request.refuse_solver_options()
            raise InputError(
                f"the zeros of the {self.description} have no closed form. "
                "The root finder gives them: `find_zeros` with `method='numeric'`"
            )
        check(self.polynomial_cost(), f"the polynomial of the {self.description}")
        name = f"solving the {self.description} to {request.digits} digits"
        yield Plan(name, self.solving_cost(request), lambda: self.polynomial().solved(request))

    def solving_cost(self, request: Request) -> Cost:
        """As far as it is known before Z is expanded."""
        return self.polynomial_cost()

    def finds_first_alone(self) -> bool:
        """Whether a few first zeros take it far less time than all of them."""
        if not self.has_closed_form:
            return False
        with working_precision(formula_bits(self, 64)):
            return bool(self.first_roots(1))

    # A closed form for its zeros

    def exact_roots(self) -> Roots:
        """The zeros in t, as (ball, multiplicity): an `arb` for each real zero, and an `acb` for
        one of each conjugate pair."""
        raise NotImplementedError

    def exact_roots_cost(self, bits: int) -> Cost:
        return listing_cost(2 * (self.spins or 0), bits)

    def first_roots(self, count: int) -> Roots | None:
        """What `ordering.first_roots` would choose, if that is known without the others."""
        return None

    def other_formulas(self) -> dict[str, tuple[str, Callable[[], Images]]]:
        """{name: (variable, all the zeros in it)} for further closed forms that `verify` checks."""
        return {}

    def angle_counts(self, bins: int) -> list[int] | None:
        """The zeros in equal bins of arg z, if they can be counted without listing them."""
        return None

    # The infinite lattice. A source answers for itself, or leaves that to its `limit`.

    @property
    def family(self) -> Hashable:
        """By default it is named by the description, less the size that this starts with."""
        return Family(self.description.partition(" ")[2])

    def critical_coupling(self, digits: int = 30) -> RealBall:
        """The critical coupling of the infinite lattice.

        Parameters
        ----------
        digits : int
            How many are proved.

        Returns
        -------
        RealBall

        Raises
        ------
        InputError
            If it is not known, or there is none.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> print(f"{fz.Lattice(4, 4, 'triangular').critical_coupling():.10f}")  # ln(3)/4
        0.2746530722
        """
        with working_precision(bits_for(digits)):
            return RealBall(limit_of(self).critical_couplings()[0])

    def critical_couplings(self) -> list[arb]:
        """The ferromagnet's, and then the antiferromagnet's if it has one."""
        if self.limit is None:
            raise InputError(f"no critical coupling is known for the {self.description}")
        return self.limit.critical_couplings()

    def locus(self, angles: Reals) -> list[Points]:
        """Curves in K, traced by angles from 0 to pi, that hold or bound the zeros in the limit."""
        if self.limit is None:
            raise InputError(f"no limit curves are known for the {self.description}")
        return self.limit.locus(angles)

    def angle_limit(self) -> AngleLimit | None:
        """The limit density by the angle in z, where the zeros lie on curves."""
        return self.limit.angle_limit() if self.limit else None

    def area_density(self) -> AreaDensity | None:
        """The limit density per area, where the zeros fill areas."""
        return self.limit.area_density() if self.limit else None


def limit_of(source: Source | Zeros) -> Source:
    """The model behind a source; or one that knows nothing, and says so if asked."""
    if isinstance(source.model, Source):
        return source.model
    unknown = Source()
    unknown.description = source.description
    return unknown


class Joint(ABC):
    """What a source knows of g(E, M). Fixing the field or the coupling leaves another source."""

    counts: JointCounts | None = None  # if they are exact
    lacking_power = Fraction(0)  # of 1/|mu|, which is left out of Z so that it stays rational

    @abstractmethod
    def at_fugacity(self, mu: Fraction) -> Source:
        """Z as a function of K."""

    @abstractmethod
    def at_coupling(self, coupling: Callable[[], arb]) -> Source:
        """Z as a function of h, for a `coupling` that is given at the working precision."""

    def log_counts(self) -> tuple[Points, Reals] | None:
        """For an estimated table: each pair as E + iM, and its ln g, in doubles."""
        return None

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and are_same(vars(self), vars(other))


class About(TypedDict, total=False):
    spins: int | None
    description: str
    variable: str


class Details(About, total=False):
    lowest_energy: Numeric
    spacing: Numeric


class DensityOfStates(Tabular, Source, ABC):
    """A partition function by its counts: Z = sum of g_k exp(-K (lowest_energy + k spacing)).

    So Z is a polynomial in t = exp(-K spacing). `Polynomial`, `BallPolynomial` and `InexactTable`
    are the three kinds.

    Attributes
    ----------
    lowest_energy, spacing : Fraction
        The energy of level 0, and the step from one level to the next.
    model : Source or None
        The one that made it, where that is known.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> Z = fz.Torus(4, 4).polynomial()
    >>> isinstance(Z, fz.DensityOfStates), int(Z.lowest_energy), int(Z.spacing), Z.degree
    (True, -32, 4, 16)
    """

    model: Source | None = None

    def __init__(
        self,
        lowest_energy: Numeric = 0,
        spacing: Numeric = 1,
        spins: int | None = None,
        description: str = "",
        variable: str = "t",
    ) -> None:
        self.lowest_energy = exact(lowest_energy, "lowest_energy")
        self.spacing = exact(spacing, "spacing")
        if self.spacing <= 0:
            raise InputError(f"spacing must be positive, not {brief(self.spacing)}")
        self.spins = spins
        self.description = description
        self.variable = check_variable(variable)

    @property
    @abstractmethod
    def degree(self) -> int:
        """The degree in t, which is the number of the last level."""

    @abstractmethod
    def balls(self, bits: int) -> arb_poly:
        """The counts as a polynomial in t, with balls for coefficients.

        Parameters
        ----------
        bits : int
            The relative accuracy of each.

        Returns
        -------
        flint.arb_poly

        Examples
        --------
        >>> import fisherzeros as fz
        >>> [float(count) for count in fz.Torus(2, 2).polynomial().balls(53).coeffs()]
        [2.0, 12.0, 2.0]
        """

    def with_errors(self, bits: int) -> list[arb]:
        """Balls that hold the true counts."""
        return self.balls(bits).coeffs()

    def coefficients(self) -> Coefficients:
        """All that the root finder is given."""
        return self.balls

    def solved(self, request: Request) -> Zeros:
        """The zeros from the coefficients alone."""
        return zeros_of_coefficients(self.coefficients(), self.degree, self, request)

    def polynomial(self) -> DensityOfStates:
        return self

    def plane(self) -> VariableMap:
        return VariableMap(self.spacing, colours=self.spin.colours)

    def replaced(self: D, **changes: object) -> D:
        """A shallow copy with other values for those attributes."""
        if unknown := [name for name in changes if not hasattr(self, name)]:
            raise TypeError(f"a {type(self).__name__} has no attribute {unknown[0]!r}")
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **changes)
        return copy

    def energy(self, k: int) -> Fraction:
        """The energy of a level.

        Parameters
        ----------
        k : int
            Its number, from 0.

        Returns
        -------
        Fraction

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Torus(4, 4).polynomial().energy(2)
        Fraction(-24, 1)
        """
        return self.lowest_energy + k * self.spacing

    def to_dict(self) -> Columns:
        """The occupied levels as columns, which `pandas.DataFrame` takes.

        Returns
        -------
        dict
            `energy`, and `log_count` = ln |g|, since g itself soon overflows a float.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.BrascampKunz(1, 2, k2="0.3").polynomial().to_dict()["energy"]
        [-2, 2]
        """
        with working_precision(64):
            occupied = [(k, g) for k, g in enumerate(self.balls(64).coeffs()) if not g.is_zero()]
            return {
                "energy": [int_if_whole(self.energy(k)) for k, _ in occupied],
                "log_count": [float(abs(g.mid()).log()) for _, g in occupied],
            }

    def log_counts(self) -> tuple[Reals, Reals]:
        """The occupied levels in doubles.

        Returns
        -------
        tuple of numpy.ndarray
            The energies, and ln |g| at each.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> energies, logs = fz.Torus(2, 2).polynomial().log_counts()
        >>> energies.tolist(), logs.round(3).tolist()
        ([-8.0, 0.0, 8.0], [0.693, 2.485, 0.693])
        """
        with working_precision(64):
            logs = np.log(2) * np.array([log2_abs(count) for count in self.balls(64).coeffs()])
        occupied = np.flatnonzero(np.isfinite(logs))
        return np.array([float(self.energy(k)) for k in occupied.tolist()]), logs[occupied]

    def z_function(self) -> ZFunction:
        counts = self.balls(ctx.prec)
        derivatives = [counts * self.fixed_field.lacking_factor() if self.fixed_field else counts]

        def z(k: K) -> K:
            t: K = (-k * to_ball(self.spacing)).exp()
            ground = (-k * to_ball(self.lowest_energy)).exp()
            if isinstance(k, acb):
                return ground * derivatives[0](t)
            while len(derivatives) < k.prec:
                derivatives.append(derivatives[-1].derivative())
            step = arb_series([0, *t.coeffs()[1:]], prec=k.prec)  # Taylor's series about t[0]
            total = 0 * k
            for order in reversed(range(k.prec)):
                total = total * step + derivatives[order](t[0]) / arb.fac_ui(order)
            return ground * total

        return z

    def __repr__(self) -> str:
        about = f"{self.description}, " if self.description else ""
        degree, variable = self.shown_degree()
        return f"<{type(self).__name__}: {about}degree {degree} in {variable}>"

    def shown_degree(self) -> tuple[int, str]:
        """In the variable of its zeros; or in t, if Z is no polynomial in that."""
        energy_per_power = {"u": 2, "x": 4, "y": 1, "p": 1}.get(self.variable)
        if energy_per_power is None or self.spacing % energy_per_power:
            return self.degree, "t"
        return self.degree * self.spacing // energy_per_power, self.variable


def check_one_model(sources: Sequence[Source], what: str) -> None:
    """Refuse sources that differ in their kind of spin, or in a field that both state."""
    kinds = {(source.spin, _fugacity(source)): source for source in sources}
    for first, second in combinations(kinds.values(), 2):
        names = f"{first.description or 'one'} and {second.description or 'another'}"
        if not first.spin.may_be(second.spin):
            raise InputError(f"{names} have different kinds of spins, so they are not {what}")
        both_state_it = all(s.fixed_field or s.model is not None for s in (first, second))
        if both_state_it and _fugacity(first) != _fugacity(second):
            raise InputError(f"{names} are in different fields, so they are not {what}")


def _fugacity(source: Source) -> Fraction:
    return source.fixed_field.fugacity if source.fixed_field else Fraction(1)
