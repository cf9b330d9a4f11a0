"""From the leading zeros to a result, which holds only what they support."""

from collections.abc import Sequence
from dataclasses import replace

from flint import arb

from ...errors import InputError
from ...notes import about
from ...numeric.precision import Given
from .caution import cautious, may_cross_over
from .extrapolation import Regime, extrapolated, power
from .fitting import fitted, has_errors, shift_exponent
from .result import Estimate, Scaling, Size, Trend, scaling_of_edge
from .transition import no_transition, objection

WIDEST_COUPLING = 1 / 3  # relative error
WIDEST_ANGLE = 90  # degrees of error
WIDEST_SHIFT = 0.5  # relative error; more could not tell 1 from 2
ONLY_A_GUIDE = (
    "some zeros have bounds, not statistical errors, so the fit's "
    "errors and chi-squared are only a guide"
)
CORRECTIONS_INCLUDED = "the errors include what likely corrections to scaling would do"
MAY_CROSS_OVER = (
    "the zeros fall so fast that the transition may be of first order, "
    "and the errors allow for the slow approach to one"
)


def estimated(
    rows: Sequence[Size], lengths: Sequence[arb], dimension: int, correction: Given, is_edge: bool
) -> Scaling:
    if has_errors([row.leading for row in rows]):
        return _of_noisy_zeros(rows, lengths, dimension, correction, is_edge)
    if correction is not None:
        raise InputError(
            "`correction` is for zeros with errors; exact ones are extrapolated to all orders"
        )
    if is_edge:
        heights = [row.leading.ball.imag for row in rows]
        rate = power(lengths, heights, Regime.OTHER_POWERS)
        return scaling_of_edge(rows, rate.if_within(dimension / 2))  # of a range from 0 to D
    trend = extrapolated(rows, lengths, dimension)
    if reason := objection(rows, trend, is_noisy=False):
        raise no_transition(reason, warnings_of(rows))
    return _result(rows, trend, trend.rate.reciprocal())


def _of_noisy_zeros(
    rows: Sequence[Size], lengths: Sequence[arb], dimension: int, correction: Given, is_edge: bool
) -> Scaling:
    fit, warnings = fitted(rows, correction, is_edge)
    if is_edge:
        result = scaling_of_edge(rows, fit.rate)
    else:
        trend = Trend(fit.critical_coupling, fit.rate, fit.angle, shift_exponent(rows, correction))
        if reason := objection(rows, trend, is_noisy=True):
            raise no_transition(reason, [*warnings_of(rows), *warnings])
        trend = cautious(trend, lengths, [row.leading for row in rows], dimension)
        result = _result(rows, trend, trend.rate.linear_reciprocal())
    are_statistical = all(row.leading.status == "statistical" for row in rows)
    notes = [] if are_statistical else [ONLY_A_GUIDE]
    is_usual = is_edge or not may_cross_over(fit.rate, dimension)
    return replace(
        result,
        notes=(*notes, CORRECTIONS_INCLUDED if is_usual else MAY_CROSS_OVER, *warnings),
        chi_squared=fit.chi_squared,
        degrees_of_freedom=fit.freedom,
    )


def _result(rows: Sequence[Size], trend: Trend, nu: Estimate) -> Scaling:
    critical = trend.critical_coupling.if_within(WIDEST_COUPLING * trend.critical_coupling.value)
    angle = trend.angle.if_within(WIDEST_ANGLE)
    shift = trend.shift_exponent.if_within(WIDEST_SHIFT * trend.shift_exponent.value)
    return Scaling(tuple(rows), *critical, *nu.if_positive(), *angle, (), *shift)


def warnings_of(rows: Sequence[Size]) -> list[str]:
    return [about(note, row.description) for row in rows for note in row.warnings]
