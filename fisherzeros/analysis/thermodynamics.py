"""ln Z and its derivatives, which are exact: Z is evaluated on a power series in K."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from flint import acb, arb, arb_series

from ..balls import is_accurate, magnitude
from ..errors import InputError, PrecisionError
from ..limits import check, listing_cost
from ..models.base import Model
from ..models.couplings import Coupling, coupling, square_critical_coupling
from ..models.imaginary_field import ImaginaryField
from ..models.onsager import Onsager
from ..polynomial import Levels
from ..precision import (
    GUARD_BITS,
    bits_for,
    to_ball,
    whole_number,
    with_rising_precision,
    working_precision,
)
from ..progress import report

Source = Model | Levels | Onsager
SQUARE_ASSUMED = (
    "the source does not name its lattice, so 'critical' is taken as that of the isotropic square "
    "lattice, asinh(1)/2; for any other, give K as a number"
)


@dataclass(frozen=True)
class Thermodynamics:
    """Balls per free spin: f = ln Z, energy = -f', entropy = f - K f', specific heat = K^2 f''.

    A fixed K2 is held fixed by the derivatives, so the energy is that of the horizontal bonds.
    """

    k: arb
    log_z: arb
    energy: arb
    entropy: arb
    specific_heat: arb
    notes: tuple[str, ...] = ()  # what had to be assumed


def thermodynamics(
    source: Source, k: Any, digits: int = 30, *, spins: int | None = None
) -> Thermodynamics:
    """The thermodynamics at the real coupling `k`, a number or "critical", to `digits` digits.

    "critical" is the model's own; for a table of no known model it is the square lattice's, and
    `notes` says so. A value that is exactly 0 may come as a tiny ball around 0. `spins` is needed
    only for a table that does not reveal how many it has. An inexact table is taken as printed.
    """
    return thermodynamics_at(source, [k], digits, spins)[0]


def thermodynamics_at(
    source: Source, couplings: Iterable[Any], digits: int, spins: int | None = None
) -> list[Thermodynamics]:
    ks, bits = [coupling(k) for k in couplings], bits_for(digits)
    spins = source.spins if spins is None else whole_number(spins, "spins")
    if spins is None:
        raise InputError("values are per spin, and this table does not tell how many; give --spins")
    if isinstance(source, ImaginaryField) and 0 in ks:
        raise InputError("in the imaginary field Z vanishes at K = 0, so it has no logarithm there")
    # Near K = 0 the values are small, and cancellation costs as many bits as K has zeros.
    lost = max(
        (k.denominator // k.numerator).bit_length()
        for k in [*ks, Fraction(1)]
        if isinstance(k, Fraction) and k
    )
    work = (
        300 * (bits + lost) if isinstance(source, Onsager) else 50 * getattr(source, "columns", 100)
    )
    cost = listing_cost(len(ks), bits + 2 * lost, work)
    check(cost, f"thermodynamics at {len(ks)} couplings to {digits} digits")
    results: list[Thermodynamics] = []
    for k in ks:
        report("thermodynamics", len(results), len(ks))
        attempt = partial(_attempt, source, k, spins, bits - GUARD_BITS + 12)
        results.append(with_rising_precision(attempt, bits + 4 * spins.bit_length(), tries=9))
    return results


def partition_function(source: Model | Levels, k: Any, digits: int = 30) -> acb:
    """Z at a complex coupling: a number, a complex, an mpc, or a pair (real, imaginary).

    Where Z is exactly 0, the result is a tiny ball around 0.
    """
    parts = k if isinstance(k, tuple) else (k.real, k.imag) if hasattr(k, "imag") else (k, 0)
    real, imag, bits = coupling(parts[0]), coupling(parts[1]), bits_for(digits)

    def attempt(working: int) -> acb:
        with working_precision(working):
            value: acb = source._z_function()(acb(_ball(source, real), _ball(source, imag)))
        if not is_accurate(value, bits - GUARD_BITS + 12) and (real != 0 or imag != 0):
            raise PrecisionError("Z was lost to cancellation")
        return value

    return with_rising_precision(attempt, bits + 4 * (source.spins or 1000).bit_length())


def log_z_series(source: Model | Levels, k: arb, terms: int) -> arb_series:
    """ln Z as a series in K about k, at the working precision."""
    z = source._z_function()(arb_series([k, 1], prec=terms))
    if z[0] < 0:
        raise InputError(f"Z is negative at K = {float(k):g}, so it has no real logarithm")
    if not z[0] > 0:
        raise PrecisionError(f"Z cannot be told from 0 at K = {float(k):g}")
    series: arb_series = z.log()
    return series


def _ball(source: Source, k: Coupling) -> arb:
    if isinstance(k, Fraction):
        return to_ball(k)
    model = source.model if isinstance(source, Levels) else source
    return square_critical_coupling() if model is None else model._critical_coupling()


def _attempt(source: Source, k: Coupling, spins: int, wanted: int, bits: int) -> Thermodynamics:
    with working_precision(bits):
        ball = _ball(source, k)
        if isinstance(source, Onsager):
            series = source._log_z(ball, k == "critical")
        else:
            series = log_z_series(source, ball, 3) / spins
        log_z, energy = series[0], -series[1]
        heat = 2 * series[2] * ball**2 if series.prec > 2 else arb.pos_inf()
        is_assumed = k == "critical" and isinstance(source, Levels) and source.model is None
        notes = (SQUARE_ASSUMED,) if is_assumed else ()
        result = Thermodynamics(ball, log_z, energy, log_z + ball * energy, heat, notes)
        # Away from K = 0, a value is at worst exponentially small in K, unless it is exactly 0.
        floor = 2 * wanted
        if k != 0:
            floor += int(400 * float(abs(ball))) + 4 * max(0, -magnitude(ball))
            floor += 2000 * (not isinstance(source, Onsager))
        for value in (log_z, energy, result.entropy, heat)[: series.prec + 1]:
            vanishes = value.is_finite() and value.contains(0) and magnitude(value) < -floor
            if not (vanishes or is_accurate(value, wanted)):
                raise PrecisionError(
                    f"the thermodynamics at K = {float(ball):g} was lost to cancellation"
                )
    return result
