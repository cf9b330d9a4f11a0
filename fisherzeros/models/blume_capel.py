"""The model of Blume (1966) and Capel (1966), whose spins may also be 0."""

import operator
from fractions import Fraction
from functools import partial

from ..numeric.precision import Numeric, brief, exact
from ..source import Source, Spin
from .other_spins import WithOtherSpins


class BlumeCapel(WithOtherSpins):
    """s = -1, 0 or 1 on the graph of a `model`, in the rational crystal field `d`.

    E = -(sum of J s s') + d (sum of s^2), and M is the sum of s; these two are over free spins.
    """

    def __init__(self, model: Source, d: Numeric) -> None:
        field = exact(d, "the crystal field")
        spin = Spin((-1, 0, 1), operator.mul, partial(_crystal_energy, field), operator.pos)
        super().__init__(model, spin, f"Blume-Capel D = {brief(field)}")
        self.arguments = {"model": model, "d": field}


def _crystal_energy(d: Fraction, s: int) -> Fraction:
    return d * s * s
