"""ln Z and its derivatives, which are exact: Z is evaluated on a power series in K."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import SupportsIndex, overload

import numpy as np
from flint import arb

from ..errors import InputError, PrecisionError
from ..limits import Cost, check
from ..models.base import Model
from ..models.disorder import ONLY_FOR_SAMPLES, Ensemble
from ..models.sample_keys import Task
from ..notes import warning
from ..numeric.arrays import Reals
from ..numeric.ball_arrays import flattened, is_single
from ..numeric.balls import is_accurate, magnitude
from ..numeric.precision import (
    Numeric,
    bits_for,
    wanted_bits,
    whole_number,
    with_rising_precision,
    working_precision,
)
from ..numeric.public_balls import RealBall
from ..numeric.sameness import SameAsCopies
from ..progress import report
from ..runtime.atomic import PathLike
from ..runtime.execution import Runner
from ..sampled.estimate import Sampled
from ..source import SQUARE_ASSUMED, Coupling, Source, assumes_square, coupling_ball
from ..source.couplings import couplings
from ..zeros import Columns, HoldsBalls, Tabular
from ..zeros.pooled import standard_error
from .partition import partition_function as partition_function  # which was released here

QUANTITIES = "log_z", "energy", "entropy", "specific_heat"
FIELD_NOTE = (
    "the field h is fixed: the energy is that of the bonds, and the entropy column is "
    "ln Z + K E, which is the entropy plus h M"
)
TOO_FAR = warning("some couplings are too far from the data, and their errors cannot be trusted")


@dataclass(frozen=True, eq=False)
class Thermodynamics(Tabular, HoldsBalls, SameAsCopies):
    """The thermodynamics at one coupling, per free spin.

    A fixed K2 is held fixed by the derivatives, so the energy is that of the horizontal bonds.

    Attributes
    ----------
    k : RealBall
        The coupling K.
    log_z : RealBall
        f = ln Z.
    energy : RealBall
        -df/dK.
    entropy : RealBall
        f - K df/dK.
    specific_heat : RealBall
        K^2 times the second derivative of f. It is infinite where that diverges.
    notes : tuple of str
        What a reader must know.
    is_statistical : bool
        If true, each radius is one standard deviation, and no proved bound.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> point = fz.thermodynamics(fz.Onsager(), "critical")
    >>> f"K = {point.k:.6f}, f = {point.log_z:.6f}, C = {point.specific_heat:.6f}"
    'K = 0.440687, f = 0.929695, C = inf'
    """

    k: RealBall
    log_z: RealBall
    energy: RealBall
    entropy: RealBall
    specific_heat: RealBall
    notes: tuple[str, ...] = ()
    is_statistical: bool = False

    def to_dict(self) -> Columns:
        """The columns of a `Sweep`, with one row.

        Returns
        -------
        dict
            {name: a list of one float}.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.thermodynamics(fz.Torus(4, 4), "0.5").to_dict()["K"]
        [0.5]
        """
        return Sweep([self]).to_dict()


class Sweep(Tabular, list[Thermodynamics]):
    """A list of `Thermodynamics` at several couplings, which also has columns.

    The rows hold the balls. The columns are arrays of doubles, to plot or to search.
    A slice is a sweep too.

    Attributes
    ----------
    k, log_z, energy, entropy, specific_heat : ndarray
        The columns.
    description : str
        The name of the source.
    notes : tuple of str
        What a reader must know.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> sweep = fz.thermodynamics(fz.Torus(16, 16), "0.3:0.6:31")
    >>> peak = sweep[sweep.specific_heat.argmax()]
    >>> f"{peak.k:.2f}, {peak.specific_heat:.4f}"
    '0.43, 1.5506'
    >>> sweep[:3].k.tolist()
    [0.3, 0.31, 0.32]
    """

    description = ""

    @property
    def k(self) -> Reals:
        """The couplings."""
        return self._column("k")

    @property
    def log_z(self) -> Reals:
        """ln Z per spin."""
        return self._column("log_z")

    @property
    def energy(self) -> Reals:
        """The energy per spin."""
        return self._column("energy")

    @property
    def entropy(self) -> Reals:
        """The entropy per spin."""
        return self._column("entropy")

    @property
    def specific_heat(self) -> Reals:
        """The specific heat per spin."""
        return self._column("specific_heat")

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes of all rows, each once."""
        return tuple(dict.fromkeys(note for row in self for note in row.notes))

    def to_dict(self) -> Columns:
        """The columns, as `pandas.DataFrame` takes them.

        Returns
        -------
        dict
            {name: a list of floats}. Statistical values also have columns such as `energy_error`.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> list(fz.thermodynamics(fz.Torus(4, 4), [0.3, 0.4]).to_dict())
        ['K', 'log_z', 'energy', 'entropy', 'specific_heat']
        """
        columns: Columns = {"K": self.k.tolist()}
        columns |= {name: self._column(name).tolist() for name in QUANTITIES}
        for name in QUANTITIES if any(row.is_statistical for row in self) else ():
            columns[f"{name}_error"] = [float(getattr(row, name).rad()) for row in self]
        return columns

    def _column(self, name: str) -> Reals:
        return np.array([float(getattr(row, name)) for row in self])

    @overload
    def __getitem__(self, index: SupportsIndex) -> Thermodynamics: ...
    @overload
    def __getitem__(self, index: slice) -> "Sweep": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Thermodynamics | Sweep":
        if not isinstance(index, slice):
            return super().__getitem__(index)
        part = Sweep(super().__getitem__(index))
        part.description = self.description
        return part

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self))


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
    """ln Z, the energy, the entropy and the specific heat per spin, at real couplings.

    Z is evaluated on a power series in K, so the derivatives have no error of a finite step. The
    precision rises until each value has its digits. A value that is exactly 0 may come as a tiny
    ball around 0. An inexact table is taken as printed.

    For an `Ensemble` it is the mean over the samples, with its standard error.

    Parameters
    ----------
    source : Source
        A model, a polynomial, a table, a simulation or an infinite lattice.
    k : number or str, or a list or array of them
        The coupling. "0.3:0.6:31" stands for 31 from 0.3 to 0.6. "critical" is the model's own;
        for a table of no known model it is the square lattice's, and `notes` says so.
    digits : int
        The significant digits of each value.
    spins : int, optional
        The number of free spins, for a table that does not reveal it.
    workers, executor, checkpoint : optional
        For an `Ensemble`: so many processes, or an executor, and a file for finished samples.

    Returns
    -------
    Thermodynamics or Sweep
        The first for one coupling, and the second for a list or a range.

    Raises
    ------
    InputError
        If Z is not positive there, or the number of spins is not known.
    LimitError
        If the estimated cost is past the limits.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> model = fz.Torus(16, 16)
    >>> f"{fz.thermodynamics(model, 'critical').specific_heat:.20f}"
    '1.49870495940002610160'
    >>> fz.thermodynamics(model, "0.3:0.6:4").energy.round(3).tolist()
    [-0.705, -1.131, -1.746, -1.909]
    """
    is_range = isinstance(k, str) and ":" in k
    is_one = is_single(k) and not is_range
    ks = couplings(flattened(k)[0])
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
        return results[0] if is_one else results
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
    return results[0] if is_one else results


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
        f, e, s, c = map(RealBall, means.tolist(), errors.tolist())
        rows.append(Thermodynamics(RealBall(ball), f, e, s, c, notes, True))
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
    f, e, s, c = (RealBall(float(v[0]) / spins, float(source.error(v)) / spins) for v in rows)
    notes = list(_notes(source, k))
    if not source.reaches(at):
        notes.append(TOO_FAR)
    return Thermodynamics(RealBall(ball), f, e, s, c, tuple(notes), is_statistical=True)


def _attempt(source: Source, k: Coupling, spins: int, wanted: int, bits: int) -> Thermodynamics:
    with working_precision(bits):
        ball = coupling_ball(source, k)
        series = source.log_z(ball, 3, k == "critical") / spins
        log_z, energy = series[0], -series[1]
        heat = 2 * series[2] * ball**2 if series.prec > 2 else arb.pos_inf()
        entropy = log_z + ball * energy
        # Away from K = 0, a value is at worst exponentially small in K, unless it is exactly 0.
        floor = 2 * wanted
        if k != 0:
            floor += int(400 * float(abs(ball))) + 4 * max(0, -magnitude(ball))
            if source.log_z_cost(1, 2000).seconds < 1:  # where it is cheap to ask
                floor += 2000
        for value in (log_z, energy, entropy, heat)[: series.prec + 1]:
            vanishes = value.is_finite() and value.contains(0) and magnitude(value) < -floor
            if not (vanishes or is_accurate(value, wanted)):
                raise PrecisionError(
                    f"the thermodynamics at K = {float(ball):g} was lost to cancellation"
                )
    at, f, e, s, c = map(RealBall, (ball, log_z, energy, entropy, heat))
    return Thermodynamics(at, f, e, s, c, _notes(source, k))
