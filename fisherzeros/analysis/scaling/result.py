"""What scaling gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...zeros import Columns, Tabular, Zero


class Estimate(NamedTuple):
    value: float
    error: float


UNKNOWN = Estimate(math.nan, math.inf)


class Rank(NamedTuple):
    """A zero in K, and how many lie `below` it, with half of its own multiplicity."""

    zero: Zero
    below: float
    spins: float

    @property
    def density(self) -> float:
        return self.below / self.spins


@dataclass(frozen=True)
class Size:
    """One lattice: its leading zero in K, and the peak of its specific heat per spin.

    The peak is None for a set of zeros, and for lattices of over 5000 columns.
    """

    description: str
    size: float
    leading: Zero
    peak_coupling: float | None
    peak_height: float | None
    warnings: tuple[str, ...] = ()  # about its zero
    ranks: tuple[Rank, ...] = ()  # its first zeros


@dataclass(frozen=True)
class Scaling(Tabular):
    """`angle` is that between the real axis and the leading zero's path to Kc, in degrees."""

    sizes: tuple[Size, ...]
    critical_coupling: float
    critical_coupling_error: float
    nu: float
    nu_error: float
    angle: float
    angle_error: float
    notes: tuple[str, ...] = ()  # what a reader must know
    shift_exponent: float = math.nan  # of |Re K - Kc| in 1/L; NaN if the sizes do not determine it
    shift_exponent_error: float = math.inf
    chi_squared: float | None = None  # where the zeros have errors, and are fitted
    degrees_of_freedom: int | None = None
    magnetic_exponent: float | None = None  # for Lee-Yang zeros, whose other estimates are NaN
    magnetic_exponent_error: float | None = None
    order: str | None = None  # "first", "continuous" or "undecided", if `first` was given
    alpha: float = math.nan  # the exponent of the specific heat
    alpha_error: float = math.inf
    latent_heat: float = math.nan  # per spin
    latent_heat_error: float = math.inf

    @property
    def critical_temperature(self) -> float:
        return 1 / self.critical_coupling if self.critical_coupling else math.nan

    @property
    def critical_temperature_error(self) -> float:
        return self.critical_coupling_error * self.critical_temperature**2

    @classmethod
    def of_edge(cls, sizes: Sequence[Size], y: Estimate, notes: Sequence[str]) -> "Scaling":
        blank = cls(tuple(sizes), *UNKNOWN, *UNKNOWN, *UNKNOWN, tuple(notes))
        return replace(blank, magnetic_exponent=y.value, magnetic_exponent_error=y.error)

    def to_dict(self) -> Columns:
        """A row for each size."""
        return {
            "source": [row.description for row in self.sizes],
            "size": [row.size for row in self.sizes],
            "re": [row.leading.real for row in self.sizes],
            "im": [row.leading.imag for row in self.sizes],
            "radius": [float(row.leading.radius) for row in self.sizes],
            "peak_coupling": [row.peak_coupling for row in self.sizes],
            "peak_height": [row.peak_height for row in self.sizes],
        }

    def caption(self) -> str:
        is_edge = self.magnetic_exponent is not None
        return "Estimates: " + ", ".join(
            f"{name} = {getattr(self, name):.10g} ± {getattr(self, name + '_error'):.2g}"
            for name in (["magnetic_exponent"] if is_edge else ["critical_coupling", "nu"])
        )
