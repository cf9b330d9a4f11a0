"""The model of Potts (1952), whose spins are colours."""

from functools import partial

import numpy as np
from flint import arb

from ..errors import InputError
from ..numeric.arrays import Points, Reals
from ..numeric.precision import whole_number
from ..source import Family, Source
from ..source.spin import Spin, no_energy
from .couplings import Vertical
from .other_spins import WithOtherSpins

MOST_COLOURS = 10**18


def potts_spin(q: int) -> Spin:
    if whole_number(q, "Q", least=2) > MOST_COLOURS:
        raise InputError("Q must be at most 10^18")
    return Spin(range(q), _are_alike, no_energy, partial(_are_alike, 0), are_colours=True)


def _are_alike(first: int, second: int) -> int:
    return 1 if first == second else 0


class Potts(WithOtherSpins):
    r"""The Potts model on the bonds of another, with $H = -\sum J \delta(s, s')$.

    Each spin is one of `q` colours (Potts, Proc. Cambridge Philos. Soc. 48, 106, 1952). M counts
    the spins of colour 0, so the fugacity is exp(-h). Zeros come in y = exp(K).

    Parameters
    ----------
    model : Model
        Of Ising spins, none of them fixed.
    q : int
        From 2.

    Raises
    ------
    InputError
        If the model has fixed spins, a field or a fixed K2.
    LimitError
        If it is too wide to be counted.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.Potts(fz.Lattice(1, 2), 3).polynomial().counts
    {-1: 3, 0: 6}
    """

    def __init__(self, model: Source, q: int) -> None:
        super().__init__(model, potts_spin(q), f"Potts Q = {q}")
        self.arguments = {"model": model, "q": self.spin.colours}
        if self.fixed:
            raise InputError(
                "fixed spins of +1 and -1 have no meaning among colours; the counterpart of "
                "Brascamp-Kunz is `boundary='self-dual'`"
            )
        family = self.lattice_family
        if isinstance(family, Family) and family.couplings == Vertical.of():
            self.limit = SquarePotts(self.spin, is_self_dual=family.boundary == "self-dual")


class SquarePotts(Source):
    """What duality says of the square lattice. It takes p = (exp(K) - 1)/sqrt(Q) to 1/p."""

    locus_name = "$|p| = 1$"

    def __init__(self, spin: Spin, is_self_dual: bool) -> None:
        self.spin = spin
        self.is_self_dual = is_self_dual  # whether the finite lattice is
        self.description = f"infinite square lattice, Potts Q = {spin.colours}"

    def critical_couplings(self) -> list[arb]:
        return [arb(self.spin.colours).sqrt().log1p()]

    def locus(self, angles: Reals) -> list[Points]:
        k = np.log(1 + np.sqrt(self.spin.colours) * np.exp(1j * angles))
        return [k, k.conj()]
