"""g(E, M) summed at a fixed field or a fixed coupling, which leaves a function of the other.

exp(h M) has the form of exp(-K E), with -M for the energy and mu = exp(-2h) for t. So at a fixed
coupling the types for Fisher zeros serve for those of Lee and Yang.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import arb, arb_poly

from ..errors import InputError
from ..numeric.precision import to_ball, working_precision
from ..numeric.rationals import common_divisor
from ..polynomial.exact import JointCounts, Polynomial
from ..sampled.joint import SampledJoint, SeriesJoint
from ..sampled.reweighting import log_counts
from ..source.base import Reals, Source
from ..table.measured import InexactTable
from ..zeros.variables import Points

FIELD_NOTE = (
    "the field h is fixed: the energy is that of the bonds, and the entropy column is "
    "ln Z + K E, which is the entropy plus h M"
)
LACKS_A_FACTOR = "; Z lacks a factor |mu|^(-1/2)"


class MeasuredJoint(NamedTuple):
    """Cell k is level k of `cells`."""

    energies: Sequence[Fraction]
    magnetisations: Sequence[int]
    cells: InexactTable

    def log_counts(self) -> tuple[Points, Reals]:
        """Each cell as E + iM, and its ln g, in doubles."""
        keys = np.array(self.energies, float) + 1j * np.array(self.magnetisations)
        return keys, log_counts(self.cells)[1]


def at_fugacity(
    joint: JointCounts | MeasuredJoint | SampledJoint | SeriesJoint, mu: Fraction
) -> Source:
    """Z(K). If M is odd, exact and measured counts leave out a factor |mu|^(-1/2)."""
    found: Source
    if isinstance(joint, SampledJoint | SeriesJoint):
        if mu < 0:
            raise InputError("sampled data needs a positive fugacity")
        found, is_odd = joint.at_field(-math.log(mu) / 2), False
    else:
        ms = joint.magnetisations if isinstance(joint, MeasuredJoint) else [m for _, m in joint]
        top, is_odd = max(map(abs, ms)), ms[0] % 2 == 1
        sign = 1 if mu > 0 else -1
        weights = {m: abs(mu) ** -(m // 2) * sign ** ((top - m) // 2) for m in set(ms)}
        if isinstance(joint, MeasuredJoint):
            found = Summed(joint.cells, joint.energies, partial(_balls, [weights[m] for m in ms]))
        else:
            counts: Counter[int | Fraction] = Counter()
            for (energy, m), count in joint.items():
                counts[energy] += count * weights[m]
            found = Polynomial.from_counts(counts)
    found.thermo_note = "; ".join(filter(None, [found.thermo_note, FIELD_NOTE]))
    found.thermo_note += LACKS_A_FACTOR * (is_odd and abs(mu) != 1)
    return found


def _balls(numbers: Sequence[Fraction]) -> list[arb]:
    return [to_ball(number) for number in numbers]


class Summed(InexactTable):
    """The `cells`, times their `weights`, gathered by their `energies`."""

    def __init__(
        self, cells: InexactTable, energies: Sequence[Fraction], weights: Callable[[], list[arb]]
    ) -> None:
        lowest = min(energies)
        spacing = common_divisor(energy - lowest for energy in energies) or Fraction(2)
        super().__init__([], "count", lowest_energy=lowest, spacing=spacing)
        self._cells, self._weights = cells, weights
        self._levels = [int((energy - lowest) / spacing) for energy in energies]

    @property
    def degree(self) -> int:
        return max(self._levels)

    def balls(self, bits: int) -> arb_poly:
        with working_precision(bits + 80):
            return self._gathered(self._cells.balls(bits), self._weights())

    def errors(self) -> arb_poly:
        with working_precision(128):
            bounds = self._gathered(self._cells.errors(), [abs(w) for w in self._weights()])
            return arb_poly([bound.upper() for bound in bounds.coeffs()])

    def _gathered(self, values: arb_poly, weights: list[arb]) -> arb_poly:
        sums = [arb(0)] * (self.degree + 1)
        for k, (level, weight) in enumerate(zip(self._levels, weights)):
            sums[level] += values[k] * weight
        return arb_poly(sums)
