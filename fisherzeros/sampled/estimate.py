"""An estimate of ln g, with its resamples."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from math import factorial
from typing import TYPE_CHECKING

import numpy as np
from flint import arb, arb_series
from numpy.typing import ArrayLike

from ..errors import InputError
from ..limits import Cost
from ..numeric.algebra import Ring
from ..numeric.rationals import common_divisor
from ..source.base import Reals, Source
from ..zeros.tabular import Columns, Tabular
from . import series as time_series
from .series import Run

if TYPE_CHECKING:
    from ..polynomial.exact import DensityOfStates

FEWEST_ENERGIES = 16
MOST_DOUBT = 0.08
TABLE_RESAMPLES, TABLE_NUDGE = 256, 0.1


@dataclass(eq=False, repr=False)
class Sampled(Tabular, Source):
    """Z(K) ~ sum of exp(log_g - K E), estimated by a simulation. `load` and `combine` make these.

    Each row of `resamples` is another log_g. The variance of any result is `weight` times the sum,
    over the resamples, of its squared change. `notes` holds any warnings about the data.
    """

    energies: Reals
    log_g: Reals
    resamples: Reals
    weight: float
    description: str = ""
    spins: int | None = None
    notes: tuple[str, ...] = ()
    run: Run | None = field(default=None)  # what a single canonical run saw, for `combine`
    joint: Ring = None
    is_field: bool = False  # whether the energies are -M, so that K stands for h

    model, variable = None, "K"
    thermo_note = "errors are statistical; log_z and the entropy are known only up to a constant"

    def __post_init__(self) -> None:
        if len(self.energies) < 2:
            raise InputError("every energy is the same, so Z has no zeros")
        if not np.abs([self.energies, self.log_g]).max() < 1e15 or np.ptp(self.energies) < 1e-100:
            raise InputError("sampled energies and ln g must lie within ±1e15; see --energy-scale")
        # Energies on a grid make Z periodic in Im K.
        levels = [Fraction(f"{energy:.13g}") for energy in np.unique(self.energies).tolist()]
        step = common_divisor(level - levels[0] for level in levels)
        is_grid = 0 < levels[-1] - levels[0] <= 8 * len(levels) * step
        self.spacing = step if is_grid else None

    @classmethod
    def from_series(cls, energies: ArrayLike, at: float) -> Sampled:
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
    ) -> Sampled:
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
    def from_table(cls, energies: Reals, log_g: Reals, errors: Reals) -> Sampled:
        """Independent standard errors, carried to first order by small steps of random sign."""
        signs = np.random.default_rng(0).choice([-1, 1], (TABLE_RESAMPLES, len(energies)))
        weight = 1 / (TABLE_RESAMPLES * TABLE_NUDGE**2)
        return cls(energies, log_g, log_g + TABLE_NUDGE * signs * errors, weight)

    def error(self, values: np.ndarray) -> Reals:
        """The standard error of values[0], given its value in each resample after it."""
        return np.asarray(np.sqrt(self.weight * (np.abs(values[1:] - values[0]) ** 2).sum(axis=0)))

    def to_dict(self) -> Columns:
        return {"energy": self.energies.tolist(), "log_count": self.log_g.tolist()}

    def distributions(self, k: float, resampled: bool = True) -> tuple[Reals, Reals, Reals]:
        """At a real K: the energies that matter, and for the estimate and then each resample,
        their probabilities and ln Z."""
        logs = self.log_g - k * self.energies
        keep = logs > logs.max() - 45
        rows = logs[keep][None]
        if resampled:
            rows = np.vstack([rows, self.resamples[:, keep] - k * self.energies[keep]])
        weights = np.exp(np.clip(rows - logs.max(), -600, 600))
        totals = weights.sum(axis=1)
        return self.energies[keep], weights / totals[:, None], np.log(totals) + logs.max()

    def doubt(self, k: float) -> float:
        """The largest error of the cumulative distribution of the energy at a real K.

        For n independent energies it is 1/(2 sqrt n). It is 1 in the far tail of a run.
        """
        energies, weights, _ = self.distributions(k)
        # Weight on levels that some resample never saw means that others were missed altogether.
        rare = np.isin(energies, self.energies[~np.isfinite(self.resamples).all(axis=0)])
        if not weights[0, rare].sum() < (0.05 if self.spacing else 0.5):
            return 1.0
        return float(self.error(np.cumsum(weights, axis=1)).max())

    def reaches(self, k: float) -> bool:
        """Whether the data says anything at a real K."""
        return self.doubt(k) < MOST_DOUBT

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
