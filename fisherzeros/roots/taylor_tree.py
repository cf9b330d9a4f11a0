"""A tree of `LocalTaylor` models, each inside its parent, made only where it is estimated to pay.

Each interval is halved until few points are left in it. Nothing here is trusted: each model proves
its own values. Only real points get models, since a complex shift costs as much as the evaluations
that it would save.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import numpy as np

from ..runtime.execution import Runner
from .evaluate import Evaluator
from .local_taylor import Interval, LocalTaylor, OutOfReach, make_local_taylor
from .secular import Array

T = TypeVar("T")
R = TypeVar("R")

SMALLEST_DEGREE = 400
FINEST_HALVINGS = 40  # of the whole range; doubles could not place a point in a shorter interval
MARGIN_BITS = 72  # under the tolerances that are foreseen, since the points still move
# These are fitted to the reduced polynomials of Brascamp-Kunz lattices from 48x48 to 128x128.
POINTS_PER_LEAF = 80
TERMS_PER_POINT = 30  # with more, a model's shift costs more than all its points' evaluations
LEAF_TERMS, LEAF_TERMS_PER_BIT = 300, 0.25
SECONDS_PER_CUBED_TERM, SECONDS_PER_TERM = (
    4e-12,
    5e-6,
)  # of one shift, whose bits grow with its terms
SECONDS_PER_TERM_AND_BIT = 2e-10  # of one evaluation

AnyModel = Evaluator | LocalTaylor


@dataclass
class _Node:
    model: AnyModel
    interval: Interval
    children: list["_Node"] = field(default_factory=list)


class LocalTaylorTree:
    def __init__(self, poly: Evaluator, runner: Runner, bits: int) -> None:
        self.poly, self.runner, self.bits = poly, runner, bits
        self._children: list[_Node] = []
        self._leaf_length = LEAF_TERMS + LEAF_TERMS_PER_BIT * bits

    def models(
        self, points: Array, exponent: int, needed: Array, foreseen: Array
    ) -> list[AnyModel]:
        """The cheapest model for each point, in units of 2^exponent, given log2 of the tolerance
        that it needs now and of the least that it will need."""
        chosen: list[AnyModel] = [self.poly] * len(points)
        pays = self.poly.degree > max(SMALLEST_DEGREE, 0.7 * self._leaf_length)
        if not (pays and self.poly.integers and np.isreal(points).all() and abs(exponent) < 500):
            return chosen
        points = points.real * 2.0**exponent
        root = _Node(self.poly, Interval(0, math.frexp(abs(points).max())[1]), self._children)
        finest = root.interval.exponent - FINEST_HALVINGS
        groups = list(_sorted(root, np.arange(len(points)), points, needed))
        while groups:
            jobs = []
            for node, members in groups:
                for k in members.tolist():
                    chosen[k] = node.model
                may_halve = node.interval.exponent > finest
                if may_halve and self._pays_to_halve(_length(node.model), len(members)):
                    jobs += [(node, *half) for half in _halves(node.interval, members, points)]
            pairs = [(node.model, (half, _tolerance(foreseen[own]))) for node, half, own in jobs]
            seconds = sum(_shift_seconds(_length(parent)) for parent, _ in pairs)
            made = self.map(make_local_taylor, pairs, seconds, "making local models")
            groups = []
            for (node, interval, members), local in zip(jobs, made):
                node.children.append(_Node(local, interval))
                groups.append((node.children[-1], members))
        return chosen

    def _pays_to_halve(self, length: int, points: int) -> bool:
        """Not for a model that is short already, nor for a few points that have strayed."""
        is_long = points * length > POINTS_PER_LEAF * self._leaf_length
        return is_long and points * TERMS_PER_POINT > length

    def map(
        self,
        function: Callable[[AnyModel, T], R],
        pairs: Sequence[tuple[AnyModel, T]],
        seconds: float,
        stage: str,
        done: Callable[[int, R], None] = lambda k, result: None,
    ) -> list[R]:
        """function(model, item) for each pair. A worker gets a local model with its own items, and
        the whole polynomial only for those that have none, or that turn out to be out of reach."""
        results: dict[int, R] = {}
        places = {id(model): k for k, (model, _) in enumerate(pairs)}
        local = [k for k, (model, _) in enumerate(pairs) if model is not self.poly]
        local.sort(key=lambda k: places[id(pairs[k][0])])
        each = seconds / max(len(pairs), 1)

        def run(task: Callable, indices: list[int], items: Sequence[object]) -> None:
            for k, result in zip(indices, self.runner.map(task, items, each * len(items), stage)):
                if result is not None:
                    results[k] = result
                    done(k, result)

        run(partial(_on_local_models, function), local, [pairs[k] for k in local])
        rest = [k for k in range(len(pairs)) if k not in results]
        run(partial(_on_whole, function, self.poly), rest, [pairs[k][1] for k in rest])
        return [results[k] for k in range(len(pairs))]

    def seconds(self, models: Sequence[AnyModel], whole: float, uses: float, bits: int) -> float:
        """Of so many evaluations to `bits` by each model. One by the polynomial takes `whole`."""
        spared = LEAF_TERMS_PER_BIT * (self.bits - bits)

        def once(model: AnyModel) -> float:
            if model is self.poly:
                return whole
            length = max(_length(model) - spared, LEAF_TERMS)
            return SECONDS_PER_TERM_AND_BIT * length * (length + bits)

        return uses * sum(map(once, models))


def _length(model: AnyModel) -> int:
    return len(model.terms) if isinstance(model, LocalTaylor) else model.degree + 1


def _shift_seconds(length: int) -> float:
    return SECONDS_PER_CUBED_TERM * length**3 + SECONDS_PER_TERM * length


def _halves(interval: Interval, members: Array, points: Array) -> list[tuple[Interval, Array]]:
    """Those that have points, with them."""
    is_low = _is_inside(points[members], interval.halves()[0])
    both = zip(interval.halves(), (members[is_low], members[~is_low]))
    return [(half, inside) for half, inside in both if len(inside)]


def _tolerance(foreseen: Array) -> int:
    """The more points, the further one of them may fall short of what was foreseen."""
    return int(foreseen.min()) - MARGIN_BITS - len(foreseen) // 4


def _is_inside(points: Array, interval: Interval) -> Array:
    return abs(np.ldexp(points, -interval.exponent) - interval.centre) <= 1


def _sorted(
    node: _Node, members: Array, points: Array, needed: Array
) -> Iterator[tuple[_Node, Array]]:
    """Each point goes down to the last local model that serves it."""
    for child in reversed(node.children):  # a later one was made because an earlier fell short
        assert isinstance(child.model, LocalTaylor)
        fits = _is_inside(points[members], child.interval)
        fits &= needed[members] > child.model.error + 32
        yield from _sorted(child, members[fits], points, needed)
        members = members[~fits]
    if len(members):
        yield node, members


def _on_local_models(
    function: Callable[[LocalTaylor, T], R], pairs: Sequence[tuple[LocalTaylor, T]]
) -> list[R | None]:
    results: list[R | None] = []
    for local, item in pairs:
        try:
            results.append(function(local, item))
        except OutOfReach:
            results.append(None)
    return results


def _on_whole(
    function: Callable[[Evaluator, T], R], poly: Evaluator, items: Sequence[T]
) -> list[R]:
    return [function(poly, item) for item in items]
