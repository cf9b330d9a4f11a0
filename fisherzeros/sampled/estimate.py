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
    """A simulation's estimate of Z, with what is needed for statistical errors.

    Z(K) is the sum of exp(log_g - K E) over the energies, up to a constant factor. The estimate is
    also made again with parts of the data left out, and an error says how far a result then moves.
    So its zeros are statistical and not certified, and only those that stand clear of the noise are
    given. `load`, `combine` and `Sampled.from_series` make one.

    Attributes
    ----------
    energies : numpy.ndarray
        The energies that the simulation saw, rising.
    log_g : numpy.ndarray
        ln g at each of them, up to one constant.
    resamples : numpy.ndarray
        Each row is another estimate of `log_g`.
    weight : float
        A result's variance is this times the sum, over the resamples, of its squared change.
    notes : tuple of str
        Any warnings about the data, such as that a run is too short.

    Examples
    --------
    A run of the 2x2 torus at K = 0 sees each energy in proportion to its count. The exact leading
    zero is 0.2203 + 0.3927j.

    >>> import fisherzeros as fz
    >>> histogram = {"energy": [-8, 0, 8], "count": [2010, 11970, 2020]}
    >>> run = fz.load(histogram, values="histogram", at=0)
    >>> zero = fz.leading_zero(run)
    >>> print(f"{zero.real:.3f} +/- {zero.re_error:.3f}, {zero.status}")
    0.219 +/- 0.003, statistical
    """

    @classmethod
    def from_series(cls, energies: ArrayLike, at: float) -> "Sampled":
        """Estimate Z from the energies of a run at one coupling.

        The run is cut into blocks that are longer than its autocorrelation time, so the errors
        allow for the correlation between steps. `load` with `values="series"` does the same, and
        also reads files.

        Parameters
        ----------
        energies : array_like
            The total energy at each step, in the order of time, after the run has settled.
        at : float
            The coupling K of the run.

        Returns
        -------
        Sampled
            The estimate. Its `notes` warn of a run that drifts or is too short.

        Raises
        ------
        InputError
            If there are fewer than 16 energies, all are the same, or one is not within ±1e15.

        Examples
        --------
        At K = 0 every state is as likely as any other, so the energy 0 has six times the count.

        >>> import fisherzeros as fz
        >>> import numpy as np
        >>> run = fz.Sampled.from_series([0, 0, -8, 0, 0, 8, 0, 0] * 100, at=0)
        >>> run.energies.tolist()
        [-8.0, 0.0, 8.0]
        >>> np.exp(run.log_g - run.log_g[0]).round(6).tolist()
        [1.0, 6.0, 1.0]
        """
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
