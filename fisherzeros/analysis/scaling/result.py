"""What scaling gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...numeric.sameness import SameAsCopies
from ...zeros import Columns, Tabular, Zero


class Estimate(NamedTuple):
    value: float
    error: float

    def if_within(self, widest: float) -> "Estimate":
        """Itself, unless its error is so wide that the value would say nothing."""
        return self if self.error < widest else UNKNOWN

    def if_positive(self) -> "Estimate":
        return self.if_within(self.value)

    def no_better_than(self, error: float) -> "Estimate":
        return Estimate(self.value, max(self.error, error))

    def reciprocal(self) -> "Estimate":
        """Of a positive value. The error reaches the farther end of the range."""
        if not self.error < self.value:
            return UNKNOWN
        return Estimate(1 / self.value, self.error / (self.value * (self.value - self.error)))

    def linear_reciprocal(self) -> "Estimate":
        """The same, for a statistical error. That holds only for a value well clear of 0."""
        if not CLEAR_RATE * self.error < self.value:
            return UNKNOWN
        return Estimate(1 / self.value, self.error / self.value**2)


UNKNOWN = Estimate(math.nan, math.inf)
CLEAR = 2  # statistical errors, which count as one error of exact zeros
NEARLY = 0.05  # relative, of a first-order transition; tricritical zeros would be off by twice that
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


@dataclass(frozen=True, eq=False)
class Size(SameAsCopies):
    """One lattice: its leading zero in K, and the peak of its specific heat per spin.

    Attributes
    ----------
    description : str
        Its name.
    size : float
        Its length L.
    leading : Zero
        Its leading zero in K, or its Lee-Yang edge in h.
    peak_coupling, peak_height : float or None
        The peak. It is None for a set of zeros, and for lattices of over 5000 columns.
    warnings : tuple of str
        About its zero.
    ranks : tuple
        Its first zeros, each with the number that lie below it.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> result = fz.scaling([fz.BrascampKunz(n, n) for n in (8, 16, 32)])
    >>> row = result.sizes[0]
    >>> f"L = {row.size}: {row.leading:.4f}, with a peak at {row.peak_coupling:.4f}"
    'L = 8.0: 0.4283+0.1321j, with a peak at 0.4461'
    """

    description: str
    size: float
    leading: Zero
    peak_coupling: float | None
    peak_height: float | None
    warnings: tuple[str, ...] = ()
    ranks: tuple[Rank, ...] = ()


@dataclass(frozen=True, eq=False)
class Scaling(Tabular, SameAsCopies):
    """Estimates of the transition, from the zeros of several sizes.

    Each estimate has an error beside it, such as `nu_error`, which is no proved bound. What the
    sizes do not determine is NaN, with an infinite error.

    Attributes
    ----------
    sizes : tuple
        A row for each source, with its `size`, its `leading` zero, and the `peak_coupling` and
        `peak_height` of its specific heat.
    critical_coupling, critical_coupling_error : float
        Kc.
    nu, nu_error : float
        The exponent of the correlation length.
    angle, angle_error : float
        Between the real axis and the leading zero's path to Kc, in degrees.
    notes : tuple of str
        What a reader must know.
    shift_exponent, shift_exponent_error : float
        The power of 1/L with which |Re K - Kc| falls.
    chi_squared, degrees_of_freedom : float and int, or None
        Of the fit, where the zeros have errors.
    magnetic_exponent, magnetic_exponent_error : float or None
        For Lee-Yang zeros, whose other estimates are NaN.
    order : str or None
        "first", "continuous" or "undecided", if `first` was given.
    alpha, alpha_error : float
        The exponent of the specific heat, if `first` was given.
    latent_heat, latent_heat_error : float
        Per spin, if `first` was given.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> result = fz.scaling([fz.BrascampKunz(n, n) for n in (8, 16, 32)])
    >>> abs(result.nu - 1) < result.nu_error < 0.5
    True
    """

    sizes: tuple[Size, ...]
    critical_coupling: float
    critical_coupling_error: float
    nu: float
    nu_error: float
    angle: float
    angle_error: float
    notes: tuple[str, ...] = ()
    shift_exponent: float = math.nan
    shift_exponent_error: float = math.inf
    chi_squared: float | None = None
    degrees_of_freedom: int | None = None
    magnetic_exponent: float | None = None
    magnetic_exponent_error: float | None = None
    order: str | None = None
    alpha: float = math.nan
    alpha_error: float = math.inf
    latent_heat: float = math.nan
    latent_heat_error: float = math.inf

    @property
    def critical_temperature(self) -> float:
        """1/Kc."""
        return self._temperature().value

    @property
    def critical_temperature_error(self) -> float:
        """Its error, which reaches the farther end of the range."""
        return self._temperature().error

    def _temperature(self) -> Estimate:
        coupling = Estimate(self.critical_coupling, self.critical_coupling_error)
        return coupling.reciprocal().if_positive()

    def to_dict(self) -> Columns:
        """A row for each size, as `pandas.DataFrame` takes it.

        Returns
        -------
        dict
            {name: column}. The radius of each leading zero includes its rounding to doubles.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> result = fz.scaling([fz.BrascampKunz(n, n) for n in (8, 16, 32)])
        >>> result.to_dict()["size"]
        [8.0, 16.0, 32.0]
        """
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
        """The main estimates in one line.

        Returns
        -------
        str

        Examples
        --------
        >>> import fisherzeros as fz
        >>> result = fz.scaling([fz.BrascampKunz(n, n) for n in (8, 16, 32)])
        >>> result.caption()[:35]
        'Estimates: critical_coupling = 0.44'
        """
        is_edge = self.magnetic_exponent is not None
        names = ["magnetic_exponent"] if is_edge else ["critical_coupling", "nu"]
        return "Estimates: " + ", ".join(map(self._described, names))

    def _described(self, name: str) -> str:
        value, error = getattr(self, name), getattr(self, f"{name}_error")
        if math.isnan(value):
            return f"{name} is not determined"
        return f"{name} = {value:.10g} ± {error:.2g}"


def scaling_of_edge(sizes: Sequence[Size], y: Estimate) -> Scaling:
    blank = Scaling(tuple(sizes), *UNKNOWN, *UNKNOWN, *UNKNOWN)
    return replace(blank, magnetic_exponent=y.value, magnetic_exponent_error=y.error)
