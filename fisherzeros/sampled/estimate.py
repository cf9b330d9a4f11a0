"""A simulation's estimate of Z, as a source."""

from collections.abc import Iterator
from functools import partial
from math import factorial

import numpy as np
from flint import arb, arb_series
from numpy.typing import ArrayLike

from ..errors import InputError
from ..limits import Cost
from ..numeric.arrays import Reals
from ..plan import Plan
from ..source import DensityOfStates
from ..zeros import Request, VariableMap, Zeros
from . import draws, series as time_series
from .resampled import Resampled
from .series import Run
from .zeros import sampled_zeros

FEWEST_ENERGIES = 16
TABLE_RESAMPLES, TABLE_NUDGE = 256, 0.1


class Sampled(Resampled):
    """A simulation's estimate of Z. `load` and `combine` make these; `Resampled` has the fields."""

    @classmethod
    def from_series(cls, energies: ArrayLike, at: float) -> "Sampled":
        """From the energies of a canonical run at the coupling `at`, in the order of time."""
        series = np.asarray(energies, float)
        if len(series) < FEWEST_ENERGIES:
            raise InputError(
                f"a series needs at least {FEWEST_ENERGIES} energies, not {len(series)}"
            )
        if not np.abs(series).max() < 1e15:
            raise InputError(
                f"energy {np.argmin(np.abs(series) < 1e15) + 1} of the "
                "series is not a number within ±1e15"
            )
        run = time_series.blocked(series, at)
        return cls.from_run(run, tuple(time_series.warnings_on(series, run.tau)))

    @classmethod
    def from_run(
        cls, run: Run, notes: tuple[str, ...] = (), log_weights: Reals | None = None
    ) -> "Sampled":
        """The jackknife. The states were drawn with exp(`log_weights`), or else canonically."""
        counts, blocks = run.counts.sum(axis=0), len(run.counts)
        seen = counts > 0
        rows = np.vstack([counts, np.maximum(counts - run.counts, 0)])[:, seen]
        bias = -run.at * run.energies if log_weights is None else log_weights
        with np.errstate(divide="ignore"):
            logs = np.log(rows / rows.sum(axis=1, keepdims=True)) - bias[seen]
        kept = run if log_weights is None else None
        return cls(run.energies[seen], logs[0], logs[1:], 1 - 1 / blocks, notes=notes, run=kept)

    @classmethod
    def from_table(cls, energies: Reals, log_g: Reals, errors: Reals) -> "Sampled":
        """Independent standard errors, carried to first order by small steps of random sign."""
        signs = draws.signs((TABLE_RESAMPLES, len(energies)))
        weight = 1 / (TABLE_RESAMPLES * TABLE_NUDGE**2)
        return cls(energies, log_g, log_g + TABLE_NUDGE * signs * errors, weight)

    def plane(self) -> VariableMap:
        return VariableMap(self.spacing, is_field=self.is_field)

    def log_counts(self) -> tuple[Reals, Reals]:
        return self.energies, self.log_g

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        request.refuse_solver_options()
        request.refuse_closed_form()
        yield Plan("searching for zeros", Cost(0, 0), partial(sampled_zeros, self, request))

    def log_z(self, k: arb, terms: int, critical: bool = False) -> arb_series:
        energies, (weights,), (log_z,) = self.distributions(float(k), resampled=False)
        mean = weights @ energies
        moments = [weights @ (mean - energies) ** n / factorial(n) for n in range(terms)]
        return arb_series(moments, prec=terms).log() + arb_series([log_z, -mean], prec=terms)

    def log_z_cost(self, count: int, bits: int) -> Cost:
        return Cost(count * (1e-4 + 3e-8 * self.resamples.size), 1000 * count)

    def polynomial(self) -> DensityOfStates:
        raise InputError(
            f"{self.description or 'this source'} is sampled, and has no exact counts or certified "
            "zeros; it serves zeros, thermo, scaling, combine and plot"
        )
