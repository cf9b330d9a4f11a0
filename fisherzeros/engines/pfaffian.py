"""The sum over the even subgraphs of a planar graph, as a Pfaffian (Kasteleyn, 1963).

An edge e has the two legs 2e and 2e + 1. A vertex is the antisymmetric matrix on its legs with +1
above the diagonal. Joining an edge of weight w, with legs a and b, multiplies the sum by
1 + w A[a, b] and changes A by a matrix of rank 2. Regions are joined in pairs, small ones first.
"""

import heapq
import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..numeric.arrays import Reals
from .modular import PrimeField

Vertex = list[int]  # its legs, in their cyclic order
SMALLEST_FOR_BLAS = 14
SECONDS_PER_ENTRY = 6e-10  # of a matrix, for one point and one pass


class Join(NamedTuple):
    """Lay `regions` side by side at their `places`, and join the `edges`, whose legs come first."""

    regions: tuple[int, ...]
    places: list[np.ndarray]
    edges: list[int]
    size: int

    @property
    def seconds(self) -> float:
        """For each point."""
        joined, left = len(self.edges), self.size - 2 * len(self.edges)
        per_edge = 40 + self.size * (6 + joined) + 0.25 * left**2
        return SECONDS_PER_ENTRY * (3 * self.size**2 + joined * per_edge)


def orientations(vertices: Sequence[Vertex]) -> dict[int, int]:
    """A sign for each edge that makes every cycle count as +1 (Kasteleyn).

    Around each face, the signs of the corners and of the edges, by direction, must multiply to -1.
    """
    after = {leg: following for v in vertices for leg, following in zip(v, [*v[1:], v[0]])}
    last = {vertex[-1] for vertex in vertices}
    face_of: dict[int, int] = {}
    legs: dict[int, list[int]] = {}
    for start in after:
        leg = start
        while leg not in face_of:
            face_of[leg] = start
            legs.setdefault(start, []).append(leg)
            leg = after[leg ^ 1]
    signs = {leg // 2: 1 for leg in after}
    crossed: dict[int, int | None] = {}  # for each face, the edge by which it was reached
    for root in legs:
        reached = [] if root in crossed else [root]
        crossed.setdefault(root, None)
        for face in reached:
            for leg in legs[face]:
                if (other := face_of[leg ^ 1]) not in crossed:
                    crossed[other] = leg // 2
                    reached.append(other)
    # From the leaves of that tree of faces inwards, each mends itself on the edge to its parent.
    for face, edge in reversed(crossed.items()):
        corners = [-1 if leg ^ 1 in last else 1 for leg in legs[face]]
        sides = [-signs[leg // 2] if leg & 1 else signs[leg // 2] for leg in legs[face]]
        if edge is not None and math.prod(corners + sides) > 0:
            signs[edge] = -1
    return signs


def orders(vertices: Sequence[Vertex], tries: int = 6) -> Iterator[list[Join]]:
    """A few greedy orders to choose from. Join k makes the region len(vertices) + k."""
    return (_greedy(vertices, random.Random(seed), seed % 3 / 4) for seed in range(tries))


def _greedy(vertices: Sequence[Vertex], chance: random.Random, thrift: float) -> list[Join]:
    regions = {k: list(vertex) for k, vertex in enumerate(vertices)}
    owner = {leg: k for k, legs in regions.items() for leg in legs}
    queue: list[tuple[float, tuple[int, ...]]] = []
    steps: list[Join] = []

    def offer(region: int) -> None:
        for other, shared in Counter(owner[leg ^ 1] for leg in regions[region]).items():
            size = len(regions[region]) + len(regions[other])
            score = size - 2 * shared - thrift * size + 0.1 * chance.random()
            is_loop = other == region  # which is joined at once
            heapq.heappush(queue, (-1e9, (region,)) if is_loop else (score, (region, other)))

    for region in list(regions):
        offer(region)
    while queue:
        pair = heapq.heappop(queue)[1]
        if not all(region in regions for region in pair):
            continue
        parts = [regions.pop(region) for region in pair]
        legs = [leg for part in parts for leg in part]
        edges = [leg // 2 for leg in legs if leg & 1 and owner[leg ^ 1] in pair]
        left = [leg for leg in legs if owner[leg ^ 1] not in pair]
        joined = [2 * edge + end for edge in edges for end in (0, 1)]
        place = {leg: k for k, leg in enumerate(joined + left)}
        made = len(vertices) + len(steps)
        regions[made] = left
        places = [np.array([place[leg] for leg in part]) for part in parts]
        steps.append(Join(pair, places, edges, len(legs)))
        owner |= dict.fromkeys(left, made)
        offer(made)
    return steps


def even_subgraphs(
    sizes: Sequence[int], steps: Sequence[Join], weights: Sequence[Reals], field: PrimeField
) -> Reals:
    """The sum at each point, given the vertices' sizes and the oriented weight of each edge.

    It is 0, rightly or not, wherever a division by 0 came up.
    """
    count = len(weights[0])
    total: Reals = np.ones(count)
    blocks = {n: np.sign(np.arange(n) - np.arange(n)[:, None])[..., None] for n in set(sizes)}
    regions: dict[int, np.ndarray] = {k: blocks[size] for k, size in enumerate(sizes)}
    for made, step in enumerate(steps, len(sizes)):
        matrix = np.zeros((step.size, step.size, count))
        for region, places in zip(step.regions, step.places):
            matrix[places[:, None], places] = regions.pop(region)
        # The changes so far add up to the sum over k of outer(left[k], right[k]).
        left, right = np.empty((2, 2 * len(step.edges), step.size, count))
        for a, edge in zip(range(0, step.size, 2), step.edges):
            rows: Reals = matrix[a : a + 2, a + 1 :]
            if a:
                changes = np.einsum("kip,kjp->ijp", left[:a, a : a + 2], right[:a, a + 1 :])
                rows = field.reduced(changes + rows)
            pivot = field.reduced(weights[edge] * rows[0, 0] + 1)
            total = field.reduced(total * pivot)
            factor = field.reduced(weights[edge] * field.inverse(pivot))
            right[a, a + 2 :] = left[a + 1, a + 2 :] = field.reduced(rows[0, 1:] * factor)
            left[a, a + 2 :] = rows[1, 1:]
            np.negative(rows[1, 1:], out=right[a + 1, a + 2 :])
        done = len(left)
        changes = _outer_sum(left[:, done:], right[:, done:])
        regions[made] = field.reduced(changes + matrix[done:, done:])
    return total


def _outer_sum(left: Reals, right: Reals) -> Reals:
    if left.shape[1] < SMALLEST_FOR_BLAS or len(left) < 6:
        return np.asarray(np.einsum("kip,kjp->ijp", left, right))
    stacked = [np.ascontiguousarray(side.transpose(2, 0, 1)) for side in (left, right)]
    return np.asarray((stacked[0].transpose(0, 2, 1) @ stacked[1]).transpose(1, 2, 0))
