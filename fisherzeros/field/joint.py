"""g(E, M) summed at a fixed field or a fixed coupling, which leaves a function of the other.

exp(h M) has the form of exp(-K E), with -M for the energy and mu = exp(-h d) for t, where d is the
step of M. So at a fixed coupling the types for Fisher zeros serve for those of Lee and Yang.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from flint import arb

from ..errors import InputError
from ..numeric.arrays import Points, Reals
from ..numeric.precision import to_ball
from ..polynomial import Polynomial
from ..source import ISING, Joint, JointCounts, Source, Spin
from ..table import InexactTable, Summed, boltzmann_weights
from .factored import FactoredInField


def joint_of(source: Source) -> Joint:
    """What a file told of g(E, M), or else the counts of the model."""
    return source.joint or ExactJoint(source.joint_counts(), source.spin)


class ExactJoint(Joint):
    counts: JointCounts

    def __init__(self, counts: JointCounts, spin: Spin = ISING) -> None:
        self.counts = counts
        self.step = spin.moment_step
        self.lacking_power = Fraction(next(iter(counts))[1], self.step) % 1

    def at_fugacity(self, mu: Fraction) -> Source:
        weights = _field_weights({m for _, m in self.counts}, self.step, mu)
        by_energy: dict[int | Fraction, Fraction] = defaultdict(Fraction)
        for (energy, m), count in self.counts.items():
            by_energy[energy] += count * weights[m]
        return Polynomial.from_counts(by_energy)

    def at_coupling(self, coupling: Callable[[], arb]) -> Source:
        return FactoredInField(self.counts, self.step, coupling)


class MeasuredJoint(Joint):
    """Cell k has the k-th energy and magnetisation, and is level k of `cells`."""

    step = ISING.moment_step  # of M, which a released pickle does not have

    def __init__(
        self,
        energies: Sequence[Fraction],
        magnetisations: Sequence[int],
        cells: InexactTable,
        step: int,
    ) -> None:
        self.energies = energies
        self.magnetisations = magnetisations
        self.cells = cells
        self.step = step
        self.lacking_power = Fraction(magnetisations[0], step) % 1

    def at_fugacity(self, mu: Fraction) -> Source:
        weights = _field_weights(set(self.magnetisations), self.step, mu)
        by_cell = [weights[m] for m in self.magnetisations]
        return Summed(self.cells, self.energies, partial(_balls, by_cell))

    def at_coupling(self, coupling: Callable[[], arb]) -> Source:
        weights = partial(boltzmann_weights, self.energies, coupling)
        table = Summed(self.cells, [Fraction(-m) for m in self.magnetisations], weights)
        if table.spacing != self.step:
            raise InputError(f"the values of M must be {self.step} apart")
        return table.replaced(is_field=True)

    def log_counts(self) -> tuple[Points, Reals] | None:
        if self.step != ISING.moment_step:
            return None  # sampled cells are those of Ising spins
        keys = np.array(self.energies, float) + 1j * np.array(self.magnetisations)
        return keys, self.cells.log_counts()[1]


def _field_weights(ms: set[int], step: int, mu: Fraction) -> dict[int, Fraction]:
    """mu^(-M/step), but for a constant factor that makes all of them rational."""
    top = max(map(abs, ms))
    sign = 1 if mu > 0 else -1
    return {m: abs(mu) ** -(m // step) * sign ** ((top - m) // step) for m in ms}


def _balls(numbers: Sequence[Fraction]) -> list[arb]:
    return [to_ball(number) for number in numbers]
