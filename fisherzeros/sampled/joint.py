"""Sampled data that has M, reweighted to a field or to a coupling."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..source import Reals
from .estimate import Sampled
from .series import autocorrelation_time, blocked

FEWEST_EFFECTIVE = 100
TOO_FAR = "warning: few of the samples matter so far from their run, so the errors are unreliable"


class SampledJoint(NamedTuple):
    """`cells` has a level for each pair of E and M."""

    cells: Sampled
    magnetisations: Reals

    def at_field(self, h: float) -> Sampled:
        return self._summed(self.cells.energies, h * self.magnetisations)

    def at_coupling(self, k: float) -> Sampled:
        return self._summed(-self.magnetisations, -k * self.cells.energies)

    def _summed(self, keys: Reals, log_weights: Reals) -> Sampled:
        order = np.argsort(keys, kind="stable")
        levels, starts = np.unique(keys[order], return_index=True)
        rows = np.vstack([self.cells.log_g, self.cells.resamples]) + log_weights
        rows = np.logaddexp.reduceat(rows[:, order], starts, axis=1)
        return replace(self.cells, energies=levels, log_g=rows[0], resamples=rows[1:], run=None)


class SeriesJoint(NamedTuple):
    """A run in zero field at the coupling `at`. If `is_absolute`, it recorded |M|."""

    energies: Reals
    magnetisations: Reals
    at: float
    is_absolute: bool

    def at_field(self, h: float) -> Sampled:
        logs = h * self.magnetisations
        logs = np.logaddexp(logs, -logs) if self.is_absolute else logs
        return self._weighted(self.energies, logs, self.at, False)

    def at_coupling(self, k: float) -> Sampled:
        logs = (self.at - k) * self.energies
        return self._weighted(-self.magnetisations, logs, 0.0, self.is_absolute)

    def _weighted(self, keys: Reals, logs: Reals, at: float, mirror: bool) -> Sampled:
        weights = np.exp(logs - logs.max())
        tau = max(map(autocorrelation_time, (self.energies, self.magnetisations)))
        run = blocked(keys, at, weights, tau)
        if mirror:
            levels = np.union1d(run.energies, -run.energies)
            counts = np.zeros((len(run.counts), len(levels)))
            counts[:, np.searchsorted(levels, run.energies)] = run.counts
            run = run._replace(energies=levels, counts=counts + counts[:, ::-1])
        is_far = weights.sum() ** 2 < 2 * tau * FEWEST_EFFECTIVE * (weights @ weights)
        return replace(Sampled.from_run(run, (TOO_FAR,) * bool(is_far)), run=None)
