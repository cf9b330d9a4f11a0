"""Any source in a fixed magnetic field."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NoReturn

from ..errors import InputError
from ..field.joint import ExactJoint, joint_of
from ..geometry.network import Network
from ..numeric.precision import Numeric, exact, rational_text
from ..plan import Plan, choose
from ..source import DensityOfStates, Family, FixedField, Source
from ..zeros import fugacity_notes
from .base import FIELD, Model
from .brascamp_kunz.imaginary_field import ImaginaryField
from .couplings import Vertical
from .graph import Graph


def in_field(source: Source, fugacity: Numeric) -> Source:
    """A source in a fixed magnetic field h, where a state weighs exp(-K E + h M).

    For a negative fugacity the constant phase of Z is left out, so that at -1 a state of Ising
    spins weighs their product. That is the field i pi/2 of Lee and Yang, Phys. Rev. 87, 410 (1952).

    Parameters
    ----------
    source : Source
        A model, or a file's table or series that has M.
    fugacity : number
        Exact. It is exp(-2h) for Ising spins, and exp(-h) for Potts and Blume-Capel spins.

    Returns
    -------
    Source
        A model if that was one.

    Raises
    ------
    InputError
        If the fugacity is 0, or the source does not know M.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.in_field(fz.Lattice(1, 2), 2).polynomial().counts
    {-1: Fraction(5, 2), 1: 2}
    """
    mu = exact(fugacity, "the fugacity")
    if mu == 0 or max(map(abs, mu.as_integer_ratio())) > 1e100:
        raise InputError("the fugacity must not be 0, and may have at most 100 digits")
    if mu == 1:
        return source
    if not isinstance(source, Model):
        joint = joint_of(source)
        found = joint.at_fugacity(mu)
        found.fixed_field = FixedField(mu, joint.lacking_power)
        if isinstance(source.model, Model):
            vars(found)["model"] = InField(source.model, mu)
        found.description = _described(source, mu)
        found.spin, found.spins = source.spin, source.spins
        notes = *source.notes, *found.notes, *fugacity_notes(source.spin.moment_step)
        found.notes = tuple(dict.fromkeys(notes))
        return found
    if mu == -1 and source.family == Family("square", "brascamp-kunz", Vertical.of()):
        rows, columns = source.shape or (1, 1)
        if rows % 2 == 0:
            return ImaginaryField(rows, columns)
    return InField(source, mu)


def _described(source: Source, mu: Fraction) -> str:
    where = "in the field i pi/2" if mu == -1 else f"at mu = {rational_text(mu)}"
    return f"{source.description} {where}"


class InField(Model):
    graph_lacks = FIELD

    def __init__(self, base: Model, mu: Fraction) -> None:
        self.base = base
        self.mu = mu
        self.description = _described(base, mu)
        self.spin, self.spins, self.variable = base.spin, base.spins, base.variable
        self.shape, self.dimension = base.shape, base.dimension
        self.notes = (*base.notes, *fugacity_notes(self.spin.moment_step))
        self.arguments = {"source": base, "fugacity": mu}

    @property
    def fixed_field(self) -> FixedField:  # type: ignore[override]
        aligned = self.spins * self.spin.table.moment[0]
        return FixedField(self.mu, Fraction(aligned, self.spin.moment_step) % 1)

    def graph(self) -> Network:
        return Graph.of(self.base.graph(), self)

    def engines(self) -> Iterable[Plan[DensityOfStates]]:
        joint = choose(self.base.joint_engines())

        def count() -> DensityOfStates:
            return ExactJoint(joint.run(), self.spin).at_fugacity(self.mu).polynomial()

        yield Plan(joint.name, joint.cost, count)

    def joint_engines(self) -> NoReturn:
        raise InputError(f"the {self.description} is already in a field")

    def reduced_degree(self) -> int:
        return 3 * self.spins
