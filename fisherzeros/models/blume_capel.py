"""The model of Blume (1966) and Capel (1966), whose spins may also be 0."""

import operator
from fractions import Fraction
from functools import partial

from ..numeric.precision import Numeric, brief, exact
from ..source import Source, Spin
from .other_spins import WithOtherSpins


class BlumeCapel(WithOtherSpins):
    r"""Spins -1, 0 and 1 on the bonds of a model, with $H = -\sum J s s' + d \sum s^2$.

    That is from Blume, Phys. Rev. 141, 517 (1966), and Capel, Physica 32, 966 (1966). M is the sum
    of s, so the fugacity is exp(-h). It and the sum of s^2 are over the free spins.

    Parameters
    ----------
    model : Model
        Of Ising spins.
    d : number
        The crystal field, which is exact.

    Raises
    ------
    InputError
        If the model has a field or a fixed K2.
    LimitError
        If it is too wide to be counted.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.BlumeCapel(fz.Lattice(1, 2), 2).polynomial().counts
    {0: 1, 2: 4, 3: 2, 5: 2}
    """

    def __init__(self, model: Source, d: Numeric) -> None:
        field = exact(d, "the crystal field")
        spin = Spin((-1, 0, 1), operator.mul, partial(_crystal_energy, field), operator.pos)
        super().__init__(model, spin, f"Blume-Capel D = {brief(field)}")
        self.arguments = {"model": model, "d": field}


def _crystal_energy(d: Fraction, s: int) -> Fraction:
    return d * s * s
