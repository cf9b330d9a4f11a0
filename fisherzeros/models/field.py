"""Any source in a fixed magnetic field."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NoReturn

from ..errors import InputError
from ..field.joint import FIELD_NOTE, LACKS_A_FACTOR, at_fugacity
from ..geometry.network import Network
from ..numeric.algebra import Ring
from ..numeric.precision import Numeric, exact, rational_text, to_ball
from ..plan import Plan, choose
from ..polynomial.exact import DensityOfStates
from ..sampled.estimate import Sampled
from ..source.base import Source
from .base import Model
from .brascamp_kunz.imaginary_field import ImaginaryField
from .brascamp_kunz.square import BrascampKunz


def in_field(source: Source, fugacity: Numeric) -> Source:
    """The source at a fixed rational mu = exp(-2h), where a state weighs exp(-K E + h M).

    `source` is a model, or a file's table or series that has M. For mu < 0 the constant phase of Z
    is left out, so that at mu = -1 a state weighs the product of its spins.
    """
    if (mu := exact(fugacity, "the fugacity")) == 0 or max(map(abs, mu.as_integer_ratio())) > 1e100:
        raise InputError("the fugacity must not be 0, and may have at most 100 digits")
    if mu == 1:
        return source
    if not isinstance(source, Model):
        found = at_fugacity(source.joint or source.joint_counts(), mu)
        vars(found).update(description=_described(source, mu), spins=source.spins)
        if isinstance(found, Sampled) and isinstance(source, Sampled):
            found.notes = tuple(dict.fromkeys([*source.notes, *found.notes]))
        return found
    sides = source.shape or ()
    is_even = len(sides) == 2 and sides[0] % 2 == sides[1] % 2 == 0
    if mu == -1 and is_even and source.description == BrascampKunz(sides[0], sides[1]).description:
        return ImaginaryField(sides[0], sides[1])
    return InField(source, mu)


def _described(source: Source, mu: Fraction) -> str:
    where = "in the field i pi/2" if mu == -1 else f"at mu = {rational_text(mu)}"
    return f"{source.description} {where}"


class InField(Model):
    has_transition, thermo_note = False, FIELD_NOTE

    def __init__(self, base: Model, mu: Fraction) -> None:
        self.base, self.mu, self.description = base, mu, _described(base, mu)
        self.spins, self.shape, self.dimension = base.spins, base.shape, base.dimension
        is_short = self.spins % 2 and abs(mu) != 1
        self.polynomial_note = FIELD_NOTE + LACKS_A_FACTOR * bool(is_short)

    def graph(self) -> Network:
        """The bonds and fixed spins; a `Graph` carries no field."""
        return self.base.graph()

    def engines(self) -> Iterable[Plan[DensityOfStates]]:
        joint = choose(self.base.joint_engines())
        yield Plan(joint.name, joint.cost, lambda: at_fugacity(joint.run(), self.mu).polynomial())

    def joint_engines(self) -> NoReturn:
        raise InputError(f"the {self.description} is already in a field")

    def z_function(self) -> Callable[[Ring], Ring]:
        """With the irrational factor that an odd number of spins keeps out of the polynomial."""
        rest = super().z_function()
        return lambda k: rest(k) / to_ball(abs(self.mu) ** (self.spins % 2)).sqrt()

    def reduced_degree(self) -> int:
        return 3 * self.spins
