"""What scaling gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...zeros import Columns, Tabular, Zero


class Estimate(NamedTuple):
    value: float
    error: float

    def if_within(self, widest: float) -> "Estimate":
        """Itself, unless its error is so wide that the value would say nothing."""
        return self if self.error < widest else UNKNOWN

    def if_positive(self) -> "Estimate":
        return self.if_within(self.value)

    def reciprocal(self) -> "Estimate":
        """Of a positive value. The error reaches the farther end of the range."""
        if not self.error < self.value:
            return UNKNOWN
        return Estimate(1 / self.value, self.error / (self.value * (self.value - self.error)))

    def linear_reciprocal(self) -> "Estimate":
        """The same, for a statistical error."""
        return Estimate(1 / self.value, self.error / self.value**2)


UNKNOWN = Estimate(math.nan, math.inf)
CLEAR_RATE = 3  # errors by which 1/nu must exceed 0, to show by itself that the zeros fall


class Trend(NamedTuple):
    """Where the leading zeros go, if they go anywhere."""

    critical_coupling: Estimate
    rate: Estimate  # 1/nu
    angle: Estimate
    shift_exponent: Estimate


def errors_of(zero: Zero) -> list[float]:
    """Of its real and imaginary parts: the statistical ones, or else its bound."""
    return [float(zero.ball.real.rad()) if e is None else e for e in (zero.re_error, zero.im_error)]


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
    """`angle` is that between the real axis and the leading zero's path to Kc, in degrees.

    What the sizes do not determine is NaN, with an infinite error.
    """

    sizes: tuple[Size, ...]
    critical_coupling: float
    critical_coupling_error: float
    nu: float
    nu_error: float
    angle: float
    angle_error: float
    notes: tuple[str, ...] = ()  # what a reader must know
    shift_exponent: float = math.nan  # of |Re K - Kc| in 1/L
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
        return self._temperature().value

    @property
    def critical_temperature_error(self) -> float:
        return self._temperature().error

    def _temperature(self) -> Estimate:
        coupling = Estimate(self.critical_coupling, self.critical_coupling_error)
        return coupling.reciprocal().if_positive()

    @classmethod
    def of_edge(cls, sizes: Sequence[Size], y: Estimate) -> "Scaling":
        blank = cls(tuple(sizes), *UNKNOWN, *UNKNOWN, *UNKNOWN)
        return replace(blank, magnetic_exponent=y.value, magnetic_exponent_error=y.error)

    def to_dict(self) -> Columns:
        """A row for each size."""
        real, imag, radius = zip(*(row.leading.as_doubles() for row in self.sizes))
        return {
            "source": [row.description for row in self.sizes],
            "size": [row.size for row in self.sizes],
            "re": list(real),
            "im": list(imag),
            "radius": list(radius),
            "peak_coupling": [row.peak_coupling for row in self.sizes],
            "peak_height": [row.peak_height for row in self.sizes],
        }

    def caption(self) -> str:
        is_edge = self.magnetic_exponent is not None
        names = ["magnetic_exponent"] if is_edge else ["critical_coupling", "nu"]
        return "Estimates: " + ", ".join(map(self._described, names))

    def _described(self, name: str) -> str:
        value, error = getattr(self, name), getattr(self, f"{name}_error")
        if math.isnan(value):
            return f"{name} is not determined"
        return f"{name} = {value:.10g} ± {error:.2g}"
