"""Random bonds: a sequence of samples, and the work that is shared among them."""

import hashlib
import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NoReturn, overload

from ..caching import cached_property
from ..errors import FisherZerosError, InputError, LimitError, NoLeadingZeroError
from ..limits import Cost, check, check_count
from ..numeric.precision import Numeric, brief, exact, rational_text, whole_number
from ..plan import Plan, affordable
from ..progress import show_progress
from ..runtime.atomic import PathLike
from ..runtime.execution import Runner, current_runner
from ..runtime.journal import Journal
from ..solve import zeros_of
from ..source import ISING, DensityOfStates, Source, check_one_model, limit_of
from ..zeros import Request, Zeros, heading_for
from ..zeros.pooled import PooledZeros, as_record, from_record
from .base import Model
from .field import InField, in_field
from .graph import Graph
from .sample_keys import Task, first_key_of, key_of

ONLY_FOR_SAMPLES = "here a `checkpoint` is for many samples, each of which it keeps"
MOST_SAMPLES = 10**7
DRAW_BYTES = 16  # of one random number
SECONDS_PER_SAMPLE = 0.05  # beside the estimate for its own job
BYTES_PER_SAMPLE = 2e4  # of its result, which is kept until the last is done
TYPICAL_SAMPLES = 3
MOST_SPINS_TO_PLAN = 500  # up to there, the true estimate is as quick as the floor under it


class Sample(Graph):
    """It is no pure lattice, and so has no known critical coupling."""


class Ensemble(Source, Sequence[Source]):
    """Samples of a model with random bonds, as a sequence of models.

    H is that of the model, with each J times -1, 0 or 1. With signs alone it is the ±J spin glass.
    Sample k depends only on the seed and k: its random numbers are the SHAKE-256 hash of those.
    `find_zeros` gives the zeros of each sample, and `thermodynamics` their quenched average.

    Parameters
    ----------
    model : Model
        With any spin, and in any field.
    samples : int
        How many.
    seed : int
    disorder : number
        The probability that a bond changes sign.
    dilution : number
        The probability that it is removed.

    Raises
    ------
    InputError
        If a probability is not from 0 to 1, or the model has a fixed K2.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> glass = fz.Ensemble(fz.Torus(3, 3), samples=10, seed=7, disorder="1/2")
    >>> len(glass), min(glass[0].polynomial().counts)
    (10, -10)
    """

    def __init__(
        self,
        model: Source,
        samples: int,
        seed: int = 0,
        disorder: Numeric = 0,
        dilution: Numeric = 0,
    ) -> None:
        self._count = whole_number(samples, "`samples`")
        check_count(self._count, MOST_SAMPLES, "samples")
        self.seed = whole_number(seed, "`seed`", least=0)
        self.disorder = _probability(disorder, "`disorder`")
        self.dilution = _probability(dilution, "`dilution`")
        self._mu = model.mu if isinstance(model, InField) else 1
        pure = model.base if isinstance(model, InField) else model
        if not isinstance(pure, Model):
            raise InputError("random bonds need a size, or a graph")
        if pure.graph_lacks:
            pure.whole_graph()
        self._pure = pure
        chances = {"disorder": self.disorder, "dilution": self.dilution}
        self.arguments = {"model": model, "samples": self._count, "seed": self.seed, **chances}
        named = [f"{name} {brief(p)}" for name, p in chances.items() if p]
        self._name = ", ".join([model.description, *named, f"seed {brief(self.seed)}"])
        self._family: Hashable = pure.family, self.disorder, self.dilution
        self._take_after(model)

    @classmethod
    def of(cls, sources: Sequence[Source]) -> "Ensemble":
        """An ensemble of samples of your own.

        Parameters
        ----------
        sources : list
            Models, or tables of counts.

        Returns
        -------
        Ensemble

        Raises
        ------
        InputError
            If they differ in their number or their kind of spins, or in their field.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> rings = [fz.Graph([(0, 1), (1, 2), (2, 0, j)]) for j in (1, -1)]
        >>> len(fz.find_zeros(fz.Ensemble.of(rings)).samples)
        2
        """
        if not sources or not all(isinstance(s, Model | DensityOfStates) for s in sources):
            raise InputError("samples are graphs or tables of counts; for runs, see combine")
        return _OwnSamples(sources)

    def _take_after(self, model: Source) -> None:
        self.description = f"{self._name}, {self._count} samples"
        self.spin, self.spins, self.variable = model.spin, model.spins, model.variable
        self.fixed_field = model.fixed_field
        self.shape, self.dimension = model.shape, limit_of(model).dimension

    def __setstate__(self, state: dict[str, object]) -> None:
        """A released pickle has the pure model's graph, and not that model."""
        vars(self).update(state)
        if "_graph" in state:
            self._pure = self._graph

    @property
    def family(self) -> Hashable:
        return self._family

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Source: ...
    @overload
    def __getitem__(self, index: slice) -> list[Source]: ...
    def __getitem__(self, index: int | slice) -> Source | list[Source]:
        numbers = range(self._count)[index]
        return self._sample(numbers) if isinstance(numbers, int) else [*map(self._sample, numbers)]

    @cached_property
    def _graph(self) -> Sample:
        graph = Sample.of(self._pure.whole_graph(), self._pure)
        graph.shape = self._pure.shape
        return graph

    def _sample(self, number: int) -> Source:
        check(self._floor(), f"a sample of the {self._name}")
        bonds = self._graph.bonds
        draws = _uniform(f"{self.seed:x} {number:x}", 2 * len(bonds))
        flips, removes = (math.ceil(p * 256**DRAW_BYTES) for p in (self.disorder, self.dilution))
        signs = [-1 if draw < flips else 1 for draw in draws[::2]]
        kept = [0 if draw < removes else 1 for draw in draws[1::2]]
        sample = self._graph.with_couplings(
            j * (s * k) for (_, _, j), s, k in zip(bonds, signs, kept)
        )
        sample.drop_idle_bonds()
        sample.description = f"{self._name}, sample {number}"
        return in_field(sample, self._mu)

    def polynomial(self) -> NoReturn:
        raise InputError("this needs one sample; many give zeros, thermodynamics and scaling")

    def joint_counts(self) -> NoReturn:
        self.polynomial()

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        each = replace(request, checkpoint=None, variable=request.variable or self.variable)
        job = f"solving the {self.description}"
        cost = self.cost(partial(_zeros_cost, each), job)

        def run() -> Zeros:
            records = self.results(_zeros_task(each), cost, request.checkpoint)
            samples = [from_record(record, request.window) for record in records]
            return PooledZeros(samples, self.description, self).as_zeros()

        yield Plan(job, cost, run)

    def cost(self, cost_of: Callable[[Source], Cost], job: str) -> Cost:
        """Of a job on all the samples, from the `cost_of` one. Past the limits it is refused."""
        if (self.spins or 0) > MOST_SPINS_TO_PLAN:
            check(self._floor().times(len(self), 1), job)
        costs = []
        for number in self._typical():
            try:
                costs.append(cost_of(self[number]))
            except LimitError as error:  # which would tell of this sample alone
                if error.cost is not None:
                    check(Cost(*error.cost).times(len(self), 1), job)
                raise
            each = SECONDS_PER_SAMPLE + sum(cost.seconds for cost in costs) / len(self._typical())
            results = BYTES_PER_SAMPLE * len(self)
            largest = max(costs, key=lambda cost: cost.bytes)
            check(total := Cost(len(self) * each, largest.bytes + results, largest.advice), job)
        return total

    def _floor(self) -> Cost:
        extent = self._pure.extent().diluted(float(self.dilution))
        return (
            extent.by_transfer(is_joint=True)
            if self._mu != 1
            else extent.by_any(self.spin == ISING)
        )

    def _typical(self) -> range:
        """The samples whose costs stand for all. Only dilution makes them differ."""
        return range(min(len(self), TYPICAL_SAMPLES if self.dilution else 1))

    def results(self, task: Task, cost: Cost, checkpoint: PathLike | None) -> list:
        """What the task gives for each sample, in JSON values, on the current runner."""
        journal = Journal(checkpoint)

        def key(sample: Source) -> str:
            released = first_key_of(task, sample)
            return released if released in journal.results else key_of(task, sample)

        keys = [key(self[k]) if checkpoint else str(k) for k in range(len(self))]
        missing = [k for k, key in enumerate(keys) if key not in journal.results]
        work = partial(_on_sample, self, task.run)
        seconds = cost.seconds * len(missing) / len(self)
        try:
            for k, result in zip(missing, current_runner().each(work, missing, seconds, "samples")):
                journal.keep(keys[k], result)
        finally:
            journal.save(now=True)
        return [journal.results[key] for key in keys]


class _OwnSamples(Ensemble):
    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = list(sources)
        self._count = len(sources)
        self._name = f"{sources[0].description} and others"
        self._family = None
        self._take_after(sources[0])
        if len({source.spins for source in sources}) > 1:
            raise InputError("these differ in their spins, so they are not samples of one size")
        check_one_model(sources, "samples of one model")

    def _sample(self, number: int) -> Source:
        return self._sources[number]

    def _floor(self) -> Cost:
        return Cost(0, 0)

    def _typical(self) -> range:
        return range(len(self))


def _probability(value: Numeric, name: str) -> Fraction:
    if not 0 <= (p := exact(value, name)) <= 1:
        raise InputError(f"{name} is a probability, from 0 to 1")
    return p


def _uniform(name: str, count: int) -> list[int]:
    """Random numbers under 256^DRAW_BYTES, which are the same on any machine."""
    data = hashlib.shake_256(name.encode()).digest(DRAW_BYTES * count)
    pieces = (data[k : k + DRAW_BYTES] for k in range(0, len(data), DRAW_BYTES))
    return [int.from_bytes(piece, "big") for piece in pieces]


def _on_sample(ensemble: Ensemble, task: Callable[[Source], object], number: int) -> object:
    with show_progress(False), Runner():
        try:
            return task(ensemble[number])
        except FisherZerosError as error:
            raise type(error)(f"sample {number}: {error}") from None


def _zeros_cost(request: Request, sample: Source) -> Cost:
    return affordable(sample.zero_plans(request)).cost


def _zeros_task(request: Request) -> Task:
    names = "digits", "variable", "first", "method", "symmetries"
    plain = {name: getattr(request, name) for name in names}
    window = request.window and [rational_text(side) for side in request.window]
    spelt = ", ".join(f"{name}={value!r}" for name, value in plain.items())
    first_words = (
        "_zeros_record",
        f"(Request({spelt}, checkpoint=None, window={request.window!r}),)",
    )
    question = {"task": "zeros", **plain, "window": window}
    return Task(partial(_zeros_record, request), question, first_words)


def _zeros_record(request: Request, sample: Source) -> dict[str, object]:
    try:
        return as_record(zeros_of(sample, request))
    except NoLeadingZeroError:
        return as_record(Zeros(**heading_for(sample, request)))
