"""A density of states that is known only within errors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from flint import arb, arb_poly, fmpq, fmpz, fmpz_poly

from ..notes import warning
from ..numeric.balls import magnitude
from ..numeric.precision import bits_for, decimal_ball, to_ball, working_precision
from ..numeric.rationals import common_divisor
from ..roots.evaluate import Coefficients
from ..roots.perturbed import Perturbed
from ..source import DensityOfStates, Details
from ..zeros import PolynomialFinder, Request, VariableMap, Zeros, check_listing, heading_for
from .pinned import pinned_zeros

if TYPE_CHECKING:
    from typing_extensions import Unpack

WIDEST_INTEGERS = 200_000  # in bits; a table with a wider range of counts stays in balls
UNKNOWN_ERRORS = warning(
    "a normalised histogram does not tell its statistical error, so that is unknown, "
    "and a radius covers only the printed digits; raw counts or --error-column would give it"
)

Scaled = tuple[int | fmpz | fmpq, int]


class Measurement(NamedTuple):
    """value ± error, each as (m, e) for m 10^e, or as a rational in place of m."""

    value: Scaled
    error: Scaled


class InexactTable(DensityOfStates):
    """A density of states that is known only within errors. `load` makes these.

    Its certified zeros are discs that hold a zero of every table within those errors.

    Parameters
    ----------
    measurements : list
        For each level, those that add up to it. An empty level has none.
    kind : str
        What was measured: "count", "log" or "log10".
    log_error : Fraction, optional
        One bound on the error of ln g, in the place of the measurements' own.
    **details
        `lowest_energy`, `spacing` and the other arguments of `Polynomial`.

    Raises
    ------
    InputError
        If the spacing is not positive.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> table = fz.load({"E": [-8, 0, 8], "ln g": ["0.693", "2.485", "0.693"]})
    >>> table
    <InexactTable: data, degree 2 in t>
    """

    thermo_note = "these are the values of the table as printed, in its own normalisation"
    caveat = ""  # why its errors are not the whole truth, so that no zero of it is certified

    def __init__(
        self,
        measurements: Sequence[Sequence[Measurement]],
        kind: str,
        log_error: Fraction | None = None,
        **details: Unpack[Details],
    ) -> None:
        super().__init__(**details)
        self._measurements = measurements
        self._kind = kind
        self._log_error = log_error

    @property
    def degree(self) -> int:
        return len(self._measurements) - 1

    def balls(self, bits: int) -> arb_poly:
        """The counts as printed, without their errors, as a polynomial in t.

        Parameters
        ----------
        bits : int
            The relative accuracy of each.

        Returns
        -------
        flint.arb_poly

        Examples
        --------
        >>> import fisherzeros as fz
        >>> table = fz.load({"E": [-8, 0, 8], "ln g": ["0.693", "2.485", "0.693"]})
        >>> round(float(table.balls(53)[1]), 3)
        12.001
        """
        with working_precision(bits + 80):
            counts = ([self._count(m.value) for m in level] for level in self._measurements)
            return arb_poly([sum(level) for level in counts])

    def errors(self) -> arb_poly:
        """Bounds on how far each true count may lie from the printed one.

        Returns
        -------
        flint.arb_poly
            With the bound for level k at the power k.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> table = fz.load({"E": [-8, 0, 8], "ln g": ["0.693", "2.485", "0.693"]})
        >>> round(float(table.errors()[1]), 3)
        0.006
        """

        def error(measurement: Measurement) -> arb:
            if self._log_error is not None:
                return abs(self._count(measurement.value)) * to_ball(self._log_error).expm1()
            if self._kind == "count":
                return self._count(measurement.error)
            return self._count(measurement.value) * self._logarithm(measurement.error).expm1()

        with working_precision(128):
            totals = (sum(map(error, level), arb(0)) for level in self._measurements)
            return arb_poly([total.upper() for total in totals])

    def with_errors(self, bits: int) -> list[arb]:
        errors = self.errors()
        return [arb(count, errors[k]) for k, count in enumerate(self.balls(bits).coeffs())]

    def solved(self, request: Request) -> Zeros:
        bits = self._bits_beyond_the_errors(request.digits)
        check_listing(self.degree, bits, request)
        wanted = Zeros(**heading_for(self, request))
        wanted.plane.meaning(wanted.variable)
        if self.caveat:
            wanted = replace(wanted, remarks=(*wanted.remarks, self.caveat))
        finder = PolynomialFinder(self.as_printed(bits), wanted.plane, request)
        with working_precision(bits):
            perturbed = Perturbed(arb_poly(self.balls(bits)), self.errors())
        return pinned_zeros(perturbed, finder, bits, wanted, can_certify=not self.caveat)

    def as_printed(self, bits: int) -> Coefficients:
        """Rounded to integers, so that the root finder can use their symmetries."""
        with working_precision(bits):
            terms = [(+count).mid().man_exp() for count in self.balls(bits).coeffs()]
        exponents = [int(exponent) for mantissa, exponent in terms if mantissa != 0]
        least = min(exponents)
        if max(exponents) - least > WIDEST_INTEGERS:
            return self.balls
        return fmpz_poly([m << int(e - least) if m != 0 else 0 for m, e in terms])

    def _bits_beyond_the_errors(self, digits: int) -> int:
        """A precision at which rounding is negligible beside the table's own errors."""
        with working_precision(64):
            pairs = zip(self.balls(64).coeffs(), self.errors().coeffs())
            known = [magnitude(c) - magnitude(error) for c, error in pairs if not error.is_zero()]
        return max(min(max(known, default=2 * bits_for(digits)), 4000), 0) + 96

    def _logarithm(self, number: Scaled) -> arb:
        return decimal_ball(*number) * (arb.const_log10() if self._kind == "log10" else 1)

    def _count(self, number: Scaled) -> arb:
        return decimal_ball(*number) if self._kind == "count" else self._logarithm(number).exp()


class Summed(InexactTable):
    """The `cells`, times their `weights`, gathered by their `energies`."""

    is_field = False  # whether those are -M, so that K stands for h

    def __init__(
        self, cells: InexactTable, energies: Sequence[Fraction], weights: Callable[[], list[arb]]
    ) -> None:
        lowest = min(energies)
        spacing = common_divisor(energy - lowest for energy in energies) or Fraction(2)
        super().__init__([], "count", lowest_energy=lowest, spacing=spacing)
        self._cells = cells
        self._weights = weights
        self._levels = [int((energy - lowest) / spacing) for energy in energies]

    @property
    def degree(self) -> int:
        return max(self._levels)

    def plane(self) -> VariableMap:
        return VariableMap(self.spacing, is_field=self.is_field, colours=self.spin.colours)

    def balls(self, bits: int) -> arb_poly:
        with working_precision(bits + 80):
            return self._gathered(self._cells.balls(bits), self._weights())

    def errors(self) -> arb_poly:
        with working_precision(128):
            bounds = self._gathered(self._cells.errors(), [abs(w) for w in self._weights()])
            return arb_poly([bound.upper() for bound in bounds.coeffs()])

    def _gathered(self, values: arb_poly, weights: list[arb]) -> arb_poly:
        sums = [arb(0)] * (self.degree + 1)
        for k, (level, weight) in enumerate(zip(self._levels, weights)):
            sums[level] += values[k] * weight
        return arb_poly(sums)


class Probabilities(Summed):
    """g(E) = P(E) exp(K0 E), from the normalised histogram of a run at the coupling K0."""

    caveat = UNKNOWN_ERRORS
    thermo_note = f"{caveat}; log_z and the entropy are known only up to a constant"

    def __init__(self, printed: InexactTable, at: Fraction) -> None:
        energies = [printed.energy(k) for k in range(printed.degree + 1)]
        weights = partial(boltzmann_weights, energies, partial(to_ball, -at))
        super().__init__(printed, energies, weights)
        self.description, self.spin, self.variable = printed.description, printed.spin, "K"


def boltzmann_weights(energies: Sequence[Fraction], coupling: Callable[[], arb]) -> list[arb]:
    k = coupling()
    return [(-k * to_ball(energy)).exp() for energy in energies]
