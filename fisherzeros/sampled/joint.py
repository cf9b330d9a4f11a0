"""Sampled data that has M, reweighted to a field or to a coupling.

A pair of E and M is a cell. As E + iM, cells sort by their energy and are matched as numbers are.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import arb

from ..errors import InputError
from ..notes import warning
from ..numeric.arrays import Points, Reals
from ..numeric.precision import working_precision
from ..source import ISING, Joint
from .estimate import Sampled
from .series import Run, autocorrelation_time, block_count, blocked

FEWEST_EFFECTIVE = 100
MOST_CELLS = 300_000  # each has a value in every resample
SELDOM = 0.05  # changes of sign in a row of a series
TOO_FAR = warning(
    "few of the samples matter so far from their run; "
    "run longer, or nearer to this coupling and field"
)
SYMMETRISED = (
    "M seldom changes sign, so it is taken with both signs alike; "
    "that is wrong if the run had a field or fixed spins"
)


class _FromSimulation(Joint):
    """Of Ising spins, in doubles."""

    @abstractmethod
    def at_field(self, h: float) -> Sampled: ...

    @abstractmethod
    def by_magnetisation(self, k: float) -> Sampled:
        """With -M in the place of the energy."""

    def at_fugacity(self, mu: Fraction) -> Sampled:
        if mu < 0:
            raise InputError("sampled data needs a positive fugacity")
        return self.at_field(-math.log(mu) / ISING.moment_step)

    def at_coupling(self, coupling: Callable[[], arb]) -> Sampled:
        with working_precision(64):
            k = float(coupling())
        sampled = replace(self.by_magnetisation(k), is_field=True)
        if sampled.spacing != ISING.moment_step:
            raise InputError("the values of M are too few, or not 2 apart")
        return sampled


@dataclass(eq=False)
class SampledJoint(_FromSimulation):
    """`cells` has a level for each pair of E and M."""

    cells: Sampled
    magnetisations: Reals

    @property
    def keys(self) -> Points:
        return self.cells.energies + 1j * self.magnetisations

    def log_counts(self) -> tuple[Points, Reals]:
        return self.keys, self.cells.log_g

    def at_field(self, h: float) -> Sampled:
        return self._summed(self.cells.energies, h * self.magnetisations)

    def by_magnetisation(self, k: float) -> Sampled:
        return self._summed(-self.magnetisations, -k * self.cells.energies)

    def _summed(self, keys: Reals, log_weights: Reals) -> Sampled:
        order = np.argsort(keys, kind="stable")
        levels, starts = np.unique(keys[order], return_index=True)
        rows = np.vstack([self.cells.log_g, self.cells.resamples]) + log_weights
        rows = np.logaddexp.reduceat(rows[:, order], starts, axis=1)
        return replace(self.cells, energies=levels, log_g=rows[0], resamples=rows[1:], run=None)


@dataclass(eq=False)
class SeriesJoint(_FromSimulation):
    """A run in zero field at the coupling `at`. If `is_absolute`, only |M| is of account."""

    energies: Reals
    magnetisations: Reals
    at: float
    is_absolute: bool
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, energies: Reals, ms: Reals, at: float, is_absolute: bool) -> "SeriesJoint":
        """In the ordered phase a run stays on one side, though both have the same weight."""
        signs = np.sign(ms[abs(ms) >= np.median(abs(ms))])
        changes = np.count_nonzero(np.diff(signs))
        is_lopsided = changes > 25 and abs(signs.mean()) * np.sqrt(changes) > 4  # beyond chance
        if is_absolute or is_lopsided or changes > SELDOM * len(signs):
            return cls(energies, ms, at, is_absolute)
        return cls(energies, abs(ms), at, True, (SYMMETRISED,))

    @property
    def tau(self) -> float:
        return max(map(autocorrelation_time, (self.energies, self.magnetisations)))

    def by_cell(self) -> SampledJoint | None:
        """None if there are too many cells, as there are with continuous energies."""
        keys = self.energies + 1j * self.magnetisations
        copies = [keys, keys.conj()] if self.is_absolute else [keys]
        cells, which = np.unique(copies, return_inverse=True)
        if len(cells) > MOST_CELLS:
            return None
        tau = self.tau
        parts = np.array_split(which.reshape(len(copies), -1), block_count(len(keys), tau), axis=1)
        counts = np.array([np.bincount(part.ravel(), minlength=len(cells)) for part in parts])
        run = Run(self.at, cells.real, counts / len(copies), tau)
        return SampledJoint(Sampled.from_run(run, self.notes), cells.imag)

    def at_field(self, h: float) -> Sampled:
        logs = h * self.magnetisations
        logs = np.logaddexp(logs, -logs) if self.is_absolute else logs
        return self._weighted(self.energies, logs, self.at, False)

    def by_magnetisation(self, k: float) -> Sampled:
        logs = (self.at - k) * self.energies
        return self._weighted(-self.magnetisations, logs, 0.0, self.is_absolute)

    def _weighted(self, keys: Reals, logs: Reals, at: float, mirror: bool) -> Sampled:
        weights, tau = np.exp(logs - logs.max()), self.tau
        run = blocked(keys, at, weights, tau)
        if mirror:
            levels = np.union1d(run.energies, -run.energies)
            counts = np.zeros((len(run.counts), len(levels)))
            counts[:, np.searchsorted(levels, run.energies)] = run.counts
            run = run._replace(energies=levels, counts=counts + counts[:, ::-1])
        notes = list(self.notes)
        if weights.sum() ** 2 < 2 * tau * FEWEST_EFFECTIVE * (weights @ weights):
            notes.append(TOO_FAR)
        return replace(Sampled.from_run(run, tuple(notes)), run=None)


def by_cell(joint: Joint | None) -> SampledJoint | None:
    """Sampled data with M, in the form that is saved and combined."""
    if isinstance(joint, SeriesJoint):
        return joint.by_cell()
    return joint if isinstance(joint, SampledJoint) else None
