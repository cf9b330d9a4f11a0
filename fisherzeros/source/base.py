"""What a partition function is: a `Source`, and its expanded form, a `DensityOfStates`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import TypedDict, TypeVar

import numpy as np
from flint import acb, arb, arb_poly, arb_series, ctx

from ..errors import InputError, PrecisionError
from ..limits import Cost, check, listing_cost
from ..numeric.algebra import Ring
from ..numeric.arrays import Points, Reals
from ..numeric.precision import (
    Numeric,
    bits_for,
    brief,
    exact,
    to_ball,
    whole_number,
    working_precision,
)
from ..numeric.rationals import int_if_whole
from ..plan import Plan
from ..roots.evaluate import Coefficients, log2_abs
from ..zeros import (
    Columns,
    Finder,
    PolynomialFinder,
    Request,
    Selection,
    Tabular,
    VariableMap,
    Zeros,
    check_variable,
)
from .counts import JointCounts
from .fixed_field import FixedField
from .spin import ISING, Spin

D = TypeVar("D", bound="DensityOfStates")
Z = TypeVar("Z", bound="Zeros")

_PARTS: dict[str, type] = {}  # by the names of their hooks


class Source:
    """A partition function Z(K): a model, a table of counts, a simulation or an infinite lattice.

    A source overrides what it knows. Methods that give balls work at FLINT's current precision,
    which the caller sets, and raise PrecisionError if that is too low.

    It may have three further parts: a `ClosedForm` for its zeros, a `Limit` at infinite size, and
    a `Joint` with the magnetisation.
    """

    description: str = ""
    spin: Spin = ISING
    spins: int | None = None
    shape: tuple[int, ...] | None = None  # the sides, with which the description starts
    variable = "u"  # in which zeros are given unless another is asked for
    notes: tuple[str, ...] = ()  # what a reader of its zeros must know
    thermo_note = ""  # the same, for its thermodynamics
    fixed_field: FixedField | None = None
    arguments: Mapping[str, object] | None = None  # with which its class makes it again
    has_closed_form = False
    joint: Joint | None = None

    def __init_subclass__(cls, hooks: Sequence[str] = (), **options: object) -> None:
        """A subclass that declares one of a part's `hooks` inherits the rest of that part."""
        super().__init_subclass__(**options)
        for hook, part in _PARTS.items():
            if hasattr(cls, hook) and not issubclass(cls, part):
                cls.__bases__ = (*(base for base in cls.__bases__ if base is not Source), part)
        _PARTS.update(dict.fromkeys(hooks, cls))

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
        return self.plane().known_spacing("t")

    def log_counts(self) -> tuple[Reals, Reals]:
        """The occupied energies, and ln |g| at each, in doubles."""
        return self.polynomial().log_counts()

    def joint_counts(self) -> JointCounts:
        """{(E, M): the number of such states}, exactly, where M is the sum of the free spins."""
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

    def z_function(self) -> Callable[[Ring], Ring]:
        """K -> Z(K), for a complex ball or a real series. Override it to spare the expansion."""
        return self.polynomial().z_function()

    def log_z(self, k: arb, terms: int, critical: bool = False) -> arb_series:
        """ln Z as a series in K about k. It is cut short where a derivative diverges."""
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
        """The ways to its zeros. The one that any source has is to expand Z, and solve that."""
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
        return False

    def solved_from(self, coefficients: Coefficients, degree: int, request: Request) -> Zeros:
        """Its zeros by the root finder, which sees only these."""
        check_listing(degree, bits_for(request.digits), request)
        finder = PolynomialFinder(coefficients, self.plane(), request)
        zeros = self.zeros_from(finder, request)
        finder.close_checkpoint()
        return zeros

    def zeros_from(self, finder: Finder, request: Request) -> Zeros:
        return replace(self.zeros_for(request, Zeros), finder=finder).sharpened()

    def zeros_for(self, request: Request, kind: type[Z]) -> Z:
        """Every set of zeros of a source starts here, with all that is known before its roots."""
        return kind(
            plane=self.plane(),
            variable=request.variable or self.variable,
            digits=whole_number(request.digits, "digits"),
            selection=Selection(request.first),
            description=self.description,
            model=self.model,
            remarks=self.notes,
        )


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


class About(TypedDict, total=False):
    spins: int | None
    description: str
    variable: str


class Details(About, total=False):
    lowest_energy: Numeric
    spacing: Numeric


class DensityOfStates(Tabular, Source, ABC):
    """Z(K) = sum of g_k exp(-K (lowest_energy + k spacing)), for k from 0 to `degree`.

    `model` is the one that made it, where that is known.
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
        """The degree in t."""

    @abstractmethod
    def balls(self, bits: int) -> arb_poly:
        """The g_k as a polynomial in t, each to `bits` of relative accuracy."""

    def with_errors(self, bits: int) -> list[arb]:
        """Balls that hold the true counts."""
        return self.balls(bits).coeffs()

    def coefficients(self) -> Coefficients:
        """All that the root finder is given."""
        return self.balls

    def solved(self, request: Request) -> Zeros:
        """The zeros from the coefficients alone."""
        return self.solved_from(self.coefficients(), self.degree, request)

    def polynomial(self) -> DensityOfStates:
        return self

    def plane(self) -> VariableMap:
        return VariableMap(self.spacing, colours=self.spin.colours)

    def replaced(self: D, **changes: object) -> D:
        """A shallow copy with other values for those attributes."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **changes)
        return copy

    def energy(self, k: int) -> Fraction:
        """The energy of level k."""
        return self.lowest_energy + k * self.spacing

    def to_dict(self) -> Columns:
        """The occupied levels with ln |g|, since g itself soon overflows a float."""
        with working_precision(64):
            occupied = [(k, g) for k, g in enumerate(self.balls(64).coeffs()) if not g.is_zero()]
            return {
                "energy": [int_if_whole(self.energy(k)) for k, _ in occupied],
                "log_count": [float(abs(g.mid()).log()) for _, g in occupied],
            }

    def log_counts(self) -> tuple[Reals, Reals]:
        with working_precision(64):
            logs = np.log(2) * np.array([log2_abs(count) for count in self.balls(64).coeffs()])
        occupied = np.flatnonzero(np.isfinite(logs))
        return np.array([float(self.energy(k)) for k in occupied.tolist()]), logs[occupied]

    def z_function(self) -> Callable[[Ring], Ring]:
        counts = self.balls(ctx.prec)
        derivatives = [counts * self.fixed_field.lacking_factor() if self.fixed_field else counts]

        def z(k: Ring) -> Ring:
            t = (-k * to_ball(self.spacing)).exp()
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
        return f"<{type(self).__name__}: {about}degree {self.degree} in t>"


def check_one_model(sources: Sequence[Source], what: str) -> None:
    """Refuse sources that differ in their kind of spin, or in a field that both state."""
    kinds = {(source.spin, source.fixed_field): source for source in sources}
    for first, second in combinations(kinds.values(), 2):
        names = f"{first.description or 'one'} and {second.description or 'another'}"
        if not first.spin.may_be(second.spin):
            raise InputError(f"{names} have different kinds of spins, so they are not {what}")
        both_state_it = all(s.fixed_field or s.model is not None for s in (first, second))
        if both_state_it and first.fixed_field != second.fixed_field:
            raise InputError(f"{names} are in different fields, so they are not {what}")


def check_listing(degree: int, bits: int, request: Request) -> None:
    check(listing_cost(degree, bits, products=4), f"{request.digits} digits at degree {degree}")
