"""The interface of a source of Z. Everything else asks through it, and never for a class."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol, cast

import numpy as np
from flint import arb, arb_series
from numpy.typing import NDArray

from ..errors import InputError, PrecisionError
from ..limits import Cost, listing_cost
from ..numeric.algebra import Ring
from ..numeric.balls import Roots
from ..numeric.precision import bits_for, working_precision
from ..zeros.variables import Images, Points, VariableMap
from .spin import ISING, Spin

if TYPE_CHECKING:
    from ..polynomial.exact import DensityOfStates, JointCounts
    from ..zeros.sets import Finder

Reals = NDArray[np.floating]
AreaDensity = Callable[[Points, str], Reals]  # of the points, and their variable


class AngleLimit(Protocol):
    """The density of the infinite lattice's zeros by their angle in z, of total 1."""

    def at(self, angle: arb) -> arb: ...
    def below(self, half_turns: Fraction) -> arb: ...


class Source:
    """A partition function Z(K): a model, a table of counts, or an infinite lattice.

    A source overrides what it knows. Methods that give balls work at FLINT's current precision,
    which the caller sets, and raise PrecisionError if that is too low.
    """

    description: str = ""
    spins: int | None = None
    spin: Spin = ISING
    variable = "u"  # in which zeros are given unless another is asked for
    dimension: int | None = None
    shape: tuple[int, ...] | None = None  # the sides, with which the description starts
    has_transition = True  # whether its zeros approach a real critical coupling
    thermo_note = ""  # what a reader of its thermodynamics must know
    polynomial_note = ""  # the same, for a saved polynomial that names this model
    joint: Ring = None  # what a file told of g(E, M): `JointCounts`, or a class of joint.py
    limit: Source | None = None  # the infinite lattice, which answers for the last four methods

    @property
    def model(self) -> Source | None:
        """The model behind this source, if that is known."""
        return self

    def __repr__(self) -> str:
        return f"<{self.description}>"

    def polynomial(self) -> DensityOfStates:
        """Z as a polynomial in t = exp(-K d), where d is the spacing of the levels."""
        raise InputError(f"this needs a size or a file, not the {self.description}")

    def joint_counts(self) -> JointCounts:
        """{(E, M): the number of such states}, exactly, where M is the sum of the free spins."""
        if isinstance(self.joint, dict):
            return cast("JointCounts", self.joint)
        if self.joint is None and self.model is not None and self.model is not self:
            return self.model.joint_counts()
        raise InputError(
            f"there are no exact counts by magnetisation for {self.description or 'this source'}. "
            "A file needs the sum of the spins, in a column named M or by --magnetisation-column"
        )

    def polynomial_cost(self) -> Cost:
        return Cost(0, 0)

    def reduced_degree(self) -> int:
        """About the degree that the root finder will be left with. For cost estimates only."""
        return self.spins or 0

    def plane(self) -> VariableMap:
        """How zeros in t map to the other variables. Override it to spare the expansion."""
        return self.polynomial().plane()

    def level_spacing(self) -> Fraction:
        return self.plane().known_spacing("t")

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
        return listing_cost(count, bits, 50 * (self.shape[-1] if self.shape else 100))

    @property
    def has_closed_form(self) -> bool:
        return type(self).exact_roots is not Source.exact_roots

    def exact_roots(self) -> Roots:
        """The zeros in t from a formula, as (ball, multiplicity): an `arb` for each real zero,
        and an `acb` for one of each conjugate pair."""
        raise InputError(
            f"the zeros of the {self.description} have no closed form. "
            "The root finder gives them: zeros --method numeric"
        )

    def exact_roots_cost(self, bits: int) -> Cost:
        return listing_cost(2 * (self.spins or 0), bits)

    def first_roots(self, count: int) -> Roots | None:
        """What `ordering.first_roots` would choose, if that is known without the others."""
        return None

    def finder(self, first: int, bits: int) -> Finder | None:
        """A way to its `first` zeros, or to all if that is 0, with neither formula nor polynomial.

        It raises LimitError if that is too dear.
        """
        return None

    def other_formulas(self) -> dict[str, tuple[str, Callable[[], Images]]]:
        """{name: (variable, all the zeros in it)} for further closed forms that `verify` checks."""
        return {}

    def angle_counts(self, bins: int) -> list[int] | None:
        """The zeros in equal bins of arg z, if they can be counted without listing them."""
        return None

    def critical_coupling(self, digits: int = 30) -> arb:
        """The critical coupling of the infinite lattice."""
        with working_precision(bits_for(digits)):
            return self.critical_couplings()[0]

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
        return self.limit.angle_limit() if self.limit else None

    def area_density(self) -> AreaDensity | None:
        """The limit density per area, where the zeros fill areas."""
        return self.limit.area_density() if self.limit else None
