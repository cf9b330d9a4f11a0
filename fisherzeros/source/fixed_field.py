"""The magnetic field that a source is held in."""

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ..numeric.precision import to_ball


class FixedField(NamedTuple):
    """So that counts stay rational, they lack the factor |fugacity|^(-lacking_power) of Z."""

    fugacity: Fraction
    lacking_power: Fraction = Fraction(0)

    def lacking_factor(self) -> arb:
        """At the working precision."""
        power, order = self.lacking_power.as_integer_ratio()
        return 1 / to_ball(abs(self.fugacity) ** power).root(order)
