"""ln Z and its derivatives, which are exact: Z is evaluated on a power series in K."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import SupportsComplex, overload

import numpy as np
from flint import acb, arb

from ..errors import InputError, PrecisionError
from ..limits import Cost, check
from ..models.base import Model
from ..models.disorder import ONLY_FOR_SAMPLES, Ensemble
from ..models.sample_keys import Task
from ..numeric.balls import is_accurate, magnitude
from ..numeric.precision import (
    Numeric,
    bits_for,
    wanted_bits,
    whole_number,
    with_rising_precision,
    working_precision,
)
from ..progress import report
from ..runtime.atomic import PathLike
from ..runtime.execution import Runner
from ..sampled.estimate import Sampled
from ..source import SQUARE_ASSUMED, Coupling, Source, assumes_square, coupling, coupling_ball
from ..source.couplings import couplings
from ..zeros import Columns, HoldsBalls, Tabular
from ..zeros.pooled import standard_error

QUANTITIES = "log_z", "energy", "entropy", "specific_heat"
FIELD_NOTE = (
    "the field h is fixed: the energy is that of the bonds, and the entropy column is "
    "ln Z + K E, which is the entropy plus h M"
)
TOO_FAR = "warning: some couplings are too far from the data, and their errors cannot be trusted"


@dataclass(frozen=True)
class Thermodynamics(Tabular, HoldsBalls):
    """Balls per free spin: f = ln Z, energy = -f', entropy = f - K f', specific heat = K^2 f''.

    A fixed K2 is held fixed by the derivatives, so the energy is that of the horizontal bonds.
    """

    k: arb
    log_z: arb
    energy: arb
    entropy: arb
    specific_heat: arb
    notes: tuple[str, ...] = ()  # what a reader must know
    is_statistical: bool = False  # if so, each radius is one standard deviation

    def to_dict(self) -> Columns:
        return Sweep([self]).to_dict()


class Sweep(Tabular, list[Thermodynamics]):
    """The thermodynamics of one source at several couplings."""

    description = ""

    def to_dict(self) -> Columns:
        columns: Columns = {"K": [float(row.k) for row in self]}
        columns |= {name: [float(getattr(row, name)) for row in self] for name in QUANTITIES}
        for name in QUANTITIES if any(row.is_statistical for row in self) else ():
            columns[f"{name}_error"] = [float(getattr(row, name).rad()) for row in self]
        return columns

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(note for row in self for note in row.notes))


@overload
def thermodynamics(  # type: ignore[overload-overlap]
    source: Source,
    k: Numeric,
    digits: int = 30,
    *,
    spins: int | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
) -> Thermodynamics: ...
@overload
def thermodynamics(
    source: Source,
    k: Iterable[Numeric],
    digits: int = 30,
    *,
    spins: int | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
) -> Sweep: ...
def thermodynamics(
    source: Source,
    k: Numeric | Iterable[Numeric],
    digits: int = 30,
    *,
    spins: int | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
) -> Thermodynamics | Sweep:
    """The thermodynamics at the real coupling `k`, a number or "critical", to `digits` digits.

    A list or array of couplings, in which "0.3:0.6:31" stands for a range, gives a list.
    "critical" is the model's own; for a table of no known model it is the square lattice's, and
    `notes` says so. A value that is exactly 0 may come as a tiny ball around 0. `spins` is needed
    only for a table that does not reveal how many it has. An inexact table is taken as printed.

    For an `Ensemble` it is the mean over the samples, with its standard error. Only then do
    `workers`, `executor` and `checkpoint` apply.
    """
    is_single = isinstance(k, str) or not isinstance(k, Iterable) or getattr(k, "ndim", 1) == 0
    ks = couplings(k) if isinstance(k, Iterable) and not is_single else [coupling(k)]
    bits = bits_for(digits)
    spins = source.spins if spins is None else whole_number(spins, "spins")
    if spins is None:
        raise InputError("values are per spin, and this table does not tell how many; give `spins`")
    # Near K = 0 the values are small, and cancellation costs as many bits as K has zeros.
    small = [k for k in ks if isinstance(k, Fraction) and k]
    lost = max(((k.denominator // k.numerator).bit_length() for k in small), default=0)
    job = f"thermodynamics at {len(ks)} couplings to {digits} digits"
    results = Sweep()
    results.description = source.description
    if isinstance(source, Ensemble):
        with Runner(workers, executor):
            results += _quenched(source, ks, spins, checkpoint)
        return results[0] if is_single else results
    if checkpoint:
        raise InputError(ONLY_FOR_SAMPLES)
    check(source.log_z_cost(len(ks), bits + 2 * lost), job)
    for k in ks:
        report("thermodynamics", len(results), len(ks))
        if isinstance(source, Sampled):
            results.append(_sampled(source, k, spins))
            continue
        attempt = partial(_attempt, source, k, spins, wanted_bits(digits))
        results.append(with_rising_precision(attempt, bits + 4 * spins.bit_length(), tries=9))
    return results[0] if is_single else results


def partition_function(
    source: Source, k: Numeric | SupportsComplex | tuple[Numeric, Numeric], digits: int = 30
) -> acb:
    """Z at a complex coupling: a number, a complex, an mpc, or a pair (real, imaginary).

    Where Z is exactly 0, the result is a tiny ball around 0.
    """
    parts = k if isinstance(k, tuple) else (getattr(k, "real", k), getattr(k, "imag", 0))
    real, imag = coupling(parts[0]), coupling(parts[1])
    bits = bits_for(digits)

    def attempt(working: int) -> acb:
        with working_precision(working):
            point = acb(coupling_ball(source, real), coupling_ball(source, imag))
            value: acb = source.z_function()(point)
        if not is_accurate(value, wanted_bits(digits)) and (real != 0 or imag != 0):
            raise PrecisionError("Z was lost to cancellation")
        return value

    return with_rising_precision(attempt, bits + 4 * (source.spins or 1000).bit_length())


def _quenched(
    ensemble: Ensemble, ks: list[Coupling], spins: int, checkpoint: PathLike | None
) -> list[Thermodynamics]:
    if len(ensemble) < 2:
        raise InputError("a mean over samples needs at least two, for its error")
    with working_precision(128):
        balls = [coupling_ball(ensemble, k) for k in ks]
    job = f"the thermodynamics of the {ensemble.description}"
    cost = ensemble.cost(partial(_cost_in_doubles, len(ks)), job)
    question = {"task": "thermo", "k": [str(k) for k in ks], "spins": spins}
    task = Task(partial(_in_doubles, ks, spins), question, ("_in_doubles", repr((ks, spins))))
    values = np.array(ensemble.results(task, cost, checkpoint))
    notes = f"means over {len(ensemble)} samples, with statistical errors", *_notes(ensemble[0])
    rows = []
    for ball, means, errors in zip(balls, values.mean(axis=0), standard_error(values)):
        f, e, s, c = map(arb, means.tolist(), errors.tolist())
        rows.append(Thermodynamics(ball, f, e, s, c, notes, True))
    return rows


def _notes(source: Source, k: Coupling = Fraction(0)) -> tuple[str, ...]:
    notes = [SQUARE_ASSUMED] if assumes_square(source, k) else []
    notes += source.notes
    notes += [known.thermo_note for known in (source, source.model) if known is not None]
    notes += [FIELD_NOTE] if source.fixed_field else []
    return tuple(dict.fromkeys(filter(None, notes)))


def _cost_in_doubles(count: int, sample: Source) -> Cost:
    values = sample.log_z_cost(count, bits_for(17))
    if isinstance(sample, Model) and not sample.has_formula_for_z:
        counting = sample.polynomial_cost()
        return counting._replace(seconds=counting.seconds + values.seconds)
    return values


def _in_doubles(ks: list[Coupling], spins: int, sample: Source) -> list[list[float]]:
    rows = thermodynamics(sample, ks, 17, spins=spins)
    return [[float(getattr(row, name)) for name in QUANTITIES] for row in rows]


def _sampled(source: Sampled, k: Coupling, spins: int) -> Thermodynamics:
    with working_precision(64):
        ball = coupling_ball(source, k)
    energies, weights, log_z = source.distributions(at := float(ball))
    mean = weights @ energies
    heat = at * at * (weights * (energies - mean[:, None]) ** 2).sum(axis=1)
    rows = log_z, mean, log_z + at * mean, heat
    f, e, s, c = (arb(float(v[0]) / spins, float(source.error(v)) / spins) for v in rows)
    notes = list(_notes(source, k))
    if not source.reaches(at):
        notes.append(TOO_FAR)
    return Thermodynamics(ball, f, e, s, c, tuple(notes), is_statistical=True)


def _attempt(source: Source, k: Coupling, spins: int, wanted: int, bits: int) -> Thermodynamics:
    with working_precision(bits):
        ball = coupling_ball(source, k)
        series = source.log_z(ball, 3, k == "critical") / spins
        log_z, energy = series[0], -series[1]
        heat = 2 * series[2] * ball**2 if series.prec > 2 else arb.pos_inf()
        notes = _notes(source, k)
        result = Thermodynamics(ball, log_z, energy, log_z + ball * energy, heat, notes)
        # Away from K = 0, a value is at worst exponentially small in K, unless it is exactly 0.
        floor = 2 * wanted
        if k != 0:
            floor += int(400 * float(abs(ball))) + 4 * max(0, -magnitude(ball))
            if source.log_z_cost(1, 2000).seconds < 1:  # where it is cheap to ask
                floor += 2000
        for value in (log_z, energy, result.entropy, heat)[: series.prec + 1]:
            vanishes = value.is_finite() and value.contains(0) and magnitude(value) < -floor
            if not (vanishes or is_accurate(value, wanted)):
                raise PrecisionError(
                    f"the thermodynamics at K = {float(ball):g} was lost to cancellation"
                )
    return result
