"""A density of states that is known only within errors."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from flint import arb, arb_poly, fmpq, fmpz

from ..numeric.precision import decimal_ball, to_ball, working_precision
from ..polynomial.exact import DensityOfStates, Details

if TYPE_CHECKING:
    from typing_extensions import Unpack

Scaled = tuple[int | fmpz | fmpq, int]


class Measurement(NamedTuple):
    """value ± error, each as (m, e) for m 10^e, or as a rational in place of m."""

    value: Scaled
    error: Scaled


class InexactTable(DensityOfStates):
    """A density of states known only within errors. `load` makes these.

    `kind` says what was measured: "count", "log" or "log10". `log_error`, if given, replaces the
    errors of the measurements by one uncertainty of ln g. Each level is the sum of its
    measurements, and an empty one has none.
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
        self._measurements, self._kind, self._log_error = measurements, kind, log_error

    @property
    def degree(self) -> int:
        return len(self._measurements) - 1

    def balls(self, bits: int) -> arb_poly:
        """The counts as printed, without their errors."""
        with working_precision(bits + 80):
            return arb_poly(
                [sum(self._count(m.value) for m in level) for level in self._measurements]
            )

    def errors(self) -> arb_poly:
        """Bounds on how far each true count may lie from the printed one."""

        def error(measurement: Measurement) -> arb:
            if self._log_error is not None:
                return abs(self._count(measurement.value)) * to_ball(self._log_error).expm1()
            if self._kind == "count":
                return self._count(measurement.error)
            return self._count(measurement.value) * self._logarithm(measurement.error).expm1()

        with working_precision(128):
            return arb_poly(
                [sum(map(error, level), arb(0)).upper() for level in self._measurements]
            )

    def _logarithm(self, number: Scaled) -> arb:
        return decimal_ball(*number) * (arb.const_log10() if self._kind == "log10" else 1)

    def _count(self, number: Scaled) -> arb:
        return decimal_ball(*number) if self._kind == "count" else self._logarithm(number).exp()


class Probabilities(InexactTable):
    """g(E) = P(E) exp(K0 E), from the normalised histogram of a run at the coupling K0."""

    caveat = (
        "warning: a normalised histogram does not tell its statistical error, so that is unknown, "
        "and a radius covers only the printed digits; raw counts or --error-column would give it"
    )
    thermo_note = f"{caveat}; log_z and the entropy are known only up to a constant"

    def __init__(self, printed: InexactTable, at: Fraction) -> None:
        vars(self).update(vars(printed), spins=None, joint=None, variable="K")
        self.at = at

    def balls(self, bits: int) -> arb_poly:
        with working_precision(bits + 80):
            return self._unweighted(super().balls(bits))

    def errors(self) -> arb_poly:
        with working_precision(128):
            return arb_poly(
                [error.upper() for error in self._unweighted(super().errors()).coeffs()]
            )

    def _unweighted(self, terms: arb_poly) -> arb_poly:
        factors = (to_ball(self.at * self.energy(k)).exp() for k in range(len(terms)))
        return arb_poly([term * factor for term, factor in zip(terms.coeffs(), factors)])
