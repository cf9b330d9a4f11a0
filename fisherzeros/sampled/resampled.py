"""An estimate of ln g with its resamples, and what it says at a real coupling."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..errors import InputError
from ..numeric.arrays import Reals
from ..numeric.rationals import common_divisor
from ..source import ISING, FixedField, Joint, Source, Spin
from ..zeros import Columns, Tabular
from .series import Run

MOST_DOUBT = 0.08


@dataclass(eq=False, repr=False)
class Resampled(Tabular, Source):
    """Z(K) ~ sum of exp(log_g - K E), estimated by a simulation.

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
    run: Run | None = None  # what a single canonical run saw, for `combine`
    joint: Joint | None = None
    is_field: bool = False  # whether the energies are -M, so that K stands for h
    spin: Spin = ISING
    fixed_field: FixedField | None = None

    model = None
    variable = "K"
    thermo_note = "errors are statistical; log_z and the entropy are known only up to a constant"

    def __post_init__(self) -> None:
        if len(self.energies) < 2:
            raise InputError("every energy is the same, so Z has no zeros")
        if not np.abs([self.energies, self.log_g]).max() < 1e15 or np.ptp(self.energies) < 1e-100:
            raise InputError("sampled energies and ln g must lie within ±1e15; see `energy_scale`")
        # Energies on a grid make Z periodic in Im K.
        levels = [Fraction(f"{energy:.13g}") for energy in np.unique(self.energies).tolist()]
        step = common_divisor(level - levels[0] for level in levels)
        is_grid = 0 < levels[-1] - levels[0] <= 8 * len(levels) * step
        self.spacing = step if is_grid else None

    def error(self, values: np.ndarray) -> Reals:
        """The standard error of any quantity that you compute from the estimate.

        Parameters
        ----------
        values : numpy.ndarray
            The quantity from `log_g`, and then from each row of `resamples`.

        Returns
        -------
        numpy.ndarray
            One standard deviation, in the shape of `values[0]`.

        Examples
        --------
        The error of ln g(0) - ln g(-8), from counts of about 12000 and 2000:

        >>> import fisherzeros as fz
        >>> import numpy as np
        >>> histogram = {"energy": [-8, 0, 8], "count": [2010, 11970, 2020]}
        >>> run = fz.load(histogram, values="histogram", at=0)
        >>> logs = np.vstack([run.log_g, run.resamples])
        >>> print(f"{run.error(logs[:, 1] - logs[:, 0]):.2f}")
        0.02
        """
        return np.asarray(np.sqrt(self.weight * (np.abs(values[1:] - values[0]) ** 2).sum(axis=0)))

    def to_dict(self) -> Columns:
        """The estimate as columns, which `pandas.DataFrame` takes.

        Returns
        -------
        dict
            The lists `energy` and `log_count`. The second is ln g, up to one constant.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> run = fz.Sampled.from_series([0, 0, -8, 0, 0, 8, 0, 0] * 100, at=0)
        >>> run.to_dict()["energy"]
        [-8.0, 0.0, 8.0]
        """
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
