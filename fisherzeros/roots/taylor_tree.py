"""A tree of `LocalTaylor` models, each inside its parent, made only where it is estimated to pay.

The points stand in for the roots, so they tell how large the polynomial is anywhere, and hence how
many terms and bits a model would need. Nothing here is trusted: each model proves its own values.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import numpy as np

from ..runtime.execution import Runner
from .evaluate import Evaluator, log2_abs
from .local_taylor import INNER, Disc, LocalTaylor, OutOfReach, make_local_taylor, model_size
from .secular import Array

T = TypeVar("T")
R = TypeVar("R")

SMALLEST_DEGREE = 400
SHIFT_COST = 7  # times the root of the number of terms, in evaluations
COMPLEX_SHIFT = 2.5  # times as dear, in complex evaluations
WORTHWHILE = {float: 0.45, complex: 0.25}  # of its parent's size, by the kind of centre
MARGIN_BITS = 72  # under the tolerances that are foreseen, since the points still move
SECONDS_PER_SIZE, SECONDS_PER_CALL = 4e-11, 3e-5  # of Horner's rule, by `model_size`
EVALUATIONS_PER_SHIFT = 300
ANGLES = np.exp(2j * np.pi * (np.arange(12) + 0.1) / 12)


AnyModel = Evaluator | LocalTaylor  # of the whole polynomial, or of a local model


@dataclass
class _Node:
    model: AnyModel
    children: list["_Node"] = field(default_factory=list)


class LocalTaylorTree:
    def __init__(self, poly: Evaluator, runner: Runner, bits: int) -> None:
        self.poly, self.runner, self.bits = poly, runner, bits
        self._root = _Node(poly)
        self._exponent: int | None = None

    def models(
        self, points: Array, roots: Array, exponent: int, needed: Array, foreseen: Array
    ) -> list[AnyModel]:
        """The cheapest model for each point, in units of 2^exponent, given log2 of the tolerance
        that it needs now and of the least that it will need. `roots` estimates all the roots."""
        chosen: list[AnyModel] = [self.poly] * len(points)
        self._exponent = exponent if self._exponent is None else self._exponent
        if self.poly.degree < SMALLEST_DEGREE or abs(exponent - self._exponent) > 200:
            return chosen
        points, roots = (x * 2.0 ** (exponent - self._exponent) for x in (points, roots))
        groups = list(self._sorted(self._root, np.arange(len(points)), points, needed))
        while groups:
            jobs = []
            for node, members in groups:
                for k in members.tolist():
                    chosen[k] = node.model
                size = self._size(node.model, points[members], foreseen[members])
                discs = self._discs(node.model, size, members, points, roots, foreseen)
                jobs += [(node, size, disc, inside) for disc, inside in discs]
            seconds = SECONDS_PER_SIZE * EVALUATIONS_PER_SHIFT * sum(size for _, size, _, _ in jobs)
            pairs = [(node.model, disc) for node, _, disc, _ in jobs]
            made = self.map(make_local_taylor, pairs, seconds, "making local models")
            groups = []
            for (node, _, _, members), local in zip(jobs, made):
                node.children.append(_Node(local))
                groups.append((node.children[-1], members))
        return chosen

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

    def seconds(self, models: Sequence[AnyModel], whole: float, evaluations: float) -> float:
        """Of so many evaluations by each model, where one by the polynomial takes `whole`."""

        def once(model: AnyModel) -> float:
            if isinstance(model, Evaluator):
                return whole
            return SECONDS_PER_CALL + SECONDS_PER_SIZE * model.size * (3 if model.imag else 1)

        return evaluations * sum(map(once, models))

    def _sorted(
        self, node: _Node, members: Array, points: Array, needed: Array
    ) -> Iterator[tuple[_Node, Array]]:
        """Each point goes down to the last local model that serves it."""
        for child in node.children:
            assert isinstance(child.model, LocalTaylor)
            disc = child.model.discs[-1]
            fits = abs(points[members] - disc.centre) < 0.99 * INNER * disc.radius
            fits &= needed[members] > disc.tolerance + 16
            if not isinstance(disc.centre, complex):
                fits &= points[members].imag == 0
            yield from self._sorted(child, members[fits], points, needed)
            members = members[~fits]
        if len(members):
            yield node, members

    def _size(self, model: AnyModel, points: Array, tolerances: Array) -> float:
        if isinstance(model, LocalTaylor):
            return model.size
        radius = math.log2(np.median(abs(points)) + 1e-300) + (self._exponent or 0)
        bits = model.largest_term(radius) - float(np.median(tolerances))
        return model_size(model.degree, max(bits, 0))

    def _discs(
        self,
        parent: AnyModel,
        size: float,
        members: Array,
        points: Array,
        roots: Array,
        foreseen: Array,
    ) -> Iterator[tuple[Disc, Array]]:
        """Halve the set of points until a local model for it is much smaller than its parent."""
        uses = (5 + self.bits / 80) / (COMPLEX_SHIFT if np.iscomplexobj(points) else 1)
        terms = len(parent.real) if isinstance(parent, LocalTaylor) else parent.degree
        if len(members) * uses < 2 * SHIFT_COST * math.sqrt(terms):
            return
        own = points[members]
        low, high = (complex(f(own.real), f(own.imag)) for f in (np.min, np.max))
        if not abs(high - low) > 1e-9 * abs(high):
            return
        extent = abs(own - (low + high) / 2).max() * (1.05 + 4 / len(members))
        radius = _short(extent)
        unit = 2.0 ** (math.floor(math.log2(radius)) - 7)
        centre = np.round((low + high) / 2 / unit) * unit
        has_own_side = np.iscomplexobj(points) or getattr(parent, "imag", None)
        centre = complex(centre) if has_own_side else float(centre.real)
        tolerance = int(foreseen[members].min()) - MARGIN_BITS
        disc = Disc(centre, radius, self._exponent or 0, tolerance)
        estimate = self._estimated_size(disc, roots, terms)
        if isinstance(parent, LocalTaylor):
            # The same estimate for the parent, whose size is known, shows how far off it is.
            estimate *= size / self._estimated_size(parent.discs[-1], roots, terms)
        if estimate < WORTHWHILE[type(disc.centre)] * size and _is_nested(disc, parent):
            if len(members) * uses * (size - estimate) > SHIFT_COST * math.sqrt(terms) * size:
                yield disc, members
            return
        along = own.real if (high - low).real >= (high - low).imag else own.imag
        is_low = along < (along.min() + along.max()) / 2
        for half in (members[is_low], members[~is_low]):
            yield from self._discs(parent, size, half, points, roots, foreseen)

    def _estimated_size(self, disc: Disc, roots: Array, most: int) -> float:
        """By Cauchy's bound on larger circles."""
        stretches = np.array([1, 1.3, 2, 4, 16])
        circles = disc.centre + disc.radius * stretches[:, None] * ANGLES
        sample = roots[:: len(roots) // 2000 + 1]
        # log2 of the largest factor x - root on each circle, as a mean over the roots
        factor = np.log2(abs(circles[..., None] - sample) + 1e-300).mean(axis=2).max(axis=1)
        lead = log2_abs(self.poly.coefficients[-1])
        bits = factor * len(roots) + len(roots) * disc.exponent + lead - disc.tolerance
        return model_size(min(most, (bits[1:] / np.log2(stretches[1:])).min()), bits[0])


def _is_nested(disc: Disc, parent: AnyModel) -> bool:
    return not isinstance(parent, LocalTaylor) or disc.radius < 0.8 * parent.discs[-1].radius


def _short(length: float) -> float:
    """Rounded up to a few bits."""
    unit = 2.0 ** (math.floor(math.log2(length)) - 4)
    return math.ceil(length / unit) * unit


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
