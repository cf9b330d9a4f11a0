"""Exact counts on any planar graph, in polynomial time.

The bonds between unlike spins are an even subgraph of the dual graph, whose vertices are the faces.
So Z is a Pfaffian in t^J, and it is interpolated modulo primes. No count exceeds 2^spins, which is
how many primes it takes.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..errors import CertificationError, InputError
from ..geometry.network import Network
from ..limits import Cost, bounded
from ..plan import Plan
from ..polynomial import Polynomial
from . import pfaffian
from .ising_levels import IsingLevels
from .modular import MOST_POINTS, MOST_TERMS, PRIME_BITS, PrimeField, reconstruct

LARGEST_FACE = 4  # larger ones are cut up, so that a separator costs one leg for each of its spins
ENTRIES_PER_BATCH = 4_000_000
FIXED = -1  # all fixed spins act as one


def planar(network: Network) -> Plan[Polynomial] | None:
    """None if the graph is not planar, with its fixed spins taken as one."""
    import networkx

    couplings: Counter[tuple[int, int]] = Counter()
    for first, second, j in network.bonds:
        a, b = sorted(network.index.get(site, FIXED) for site in (first, second))
        couplings[a, b] += (
            int(j / network.unit) * network.fixed.get(first, 1) * network.fixed.get(second, 1)
        )
    all_up = -network.unit * sum(couplings.values())
    bonds = {pair: j for pair, j in couplings.items() if j and pair[0] != pair[1]}
    graph = networkx.Graph(list(bonds))
    is_planar, embedding = networkx.check_planarity(graph)
    if not is_planar or not bonds:
        return None
    legs = {
        ends: 2 * k + side
        for k, pair in enumerate(bonds)
        for side, ends in enumerate((pair, pair[::-1]))
    }
    faces, seen = [], set[tuple[int, int]]()
    for ends in legs:
        if ends not in seen:
            corners = embedding.traverse_face(*ends, seen)
            faces.append([legs[pair] for pair in itertools.pairwise([*corners, corners[0]])])
    powers, step = list(bonds.values()), int(IsingLevels(network).spacing() / (2 * network.unit))
    lowest, highest = (-(-side * _extreme(faces, powers, side) // step) * side for side in (-1, 1))
    vertices = _cut_up(faces, powers)
    steps, signs = pfaffian.plan(vertices), pfaffian.orientations(vertices)
    is_mirrored = networkx.is_bipartite(graph)
    sums = _PfaffianValues(
        list(map(len, vertices)),
        steps,
        [(signs[e], j) for e, j in enumerate(powers)],
        step,
        lowest,
        highest,
        sum(powers) * is_mirrored,
        is_mirrored,
    )
    # Each piece of the graph can be reversed as a whole, unless it holds the fixed spins.
    pieces = networkx.number_connected_components(graph) + network.spins - len(graph)

    def count() -> Polynomial:
        counts = reconstruct(sums, highest - lowest, network.spins, cost.seconds) * 2**pieces
        spacing = Fraction(2 * step) * network.unit
        return Polynomial(counts, all_up + lowest * spacing, spacing).compact()

    cost = sums.cost(network.spins)._replace(advice=IsingLevels(network).advice)
    return Plan("free fermions on a planar graph", cost, count)


def _extreme(faces: list[list[int]], powers: list[int], side: int) -> int:
    """A bound on the sum of J over the broken bonds, from above (side 1) or below (side -1).

    A face has an even number of broken bonds. If the best choice for each bond gives it an odd
    number, one of its bonds must give way, and no bond can do that for more than two faces.
    """
    losses = [
        min(abs(powers[leg // 2]) for leg in face)
        for face in faces
        if sum(side * powers[leg // 2] > 0 for leg in face) % 2
    ]
    return side * (sum(side * j for j in powers if side * j > 0) - sum(losses) // 2)


def _cut_up(faces: list[list[int]], powers: list[int]) -> list[pfaffian.Vertex]:
    """Large faces become chains of triangles, by new bonds of J = 0 that are added to `powers`."""
    vertices = []
    for face in faces:
        if len(face) <= LARGEST_FACE:
            vertices.append(face)
            continue
        carried = face[0]
        for leg in face[1:-2]:
            vertices.append([carried, leg, 2 * len(powers)])
            carried = 2 * len(powers) + 1
            powers.append(0)
        vertices.append([carried, *face[-2:]])
    return vertices


@dataclass(frozen=True)
class _PfaffianValues:
    """The `ModularValues` of the counts, as a polynomial in t^step from the power `lowest`."""

    sizes: list[int]
    steps: list[pfaffian.Join]
    edges: list[tuple[int, int]]  # the sign and the power of t
    step: int
    lowest: int
    highest: int
    total_power: int
    is_mirrored: bool  # on a bipartite graph, Z(t) = t^total_power Z(1/t)

    @property
    def points(self) -> int:
        return (self.highest - self.lowest) // (1 + self.is_mirrored) + 2

    @property
    def batch(self) -> int:
        most = max(64, min(1024, ENTRIES_PER_BATCH // max(step.size for step in self.steps) ** 2))
        points = min(self.points, MOST_POINTS) * 1.01 + 8  # some spare, for divisions by 0
        return math.ceil(points / math.ceil(points / most))

    def cost(self, spins: int) -> Cost:
        points, primes, widest = (
            bounded(self.points),
            spins / (PRIME_BITS - 0.1) + 1,
            max(s.size for s in self.steps),
        )
        each = sum(step.seconds for step in self.steps) + 4e-5 * len(self.edges) / self.batch
        seconds = primes * (0.05 + points * (each + 2e-5 + 1e-8 * points))
        is_beyond = points > MOST_POINTS or widest > MOST_TERMS
        size = 1e8 + self.batch * 50 * (widest**2 + len(self.edges)) + points * (spins + 2000)
        return Cost(max(seconds, 1e5) if is_beyond else seconds, size)

    def __call__(self, field: PrimeField) -> Iterator[tuple[int, int]]:
        if self.points > MOST_POINTS or max(step.size for step in self.steps) > MOST_TERMS:
            raise InputError(
                f"the planar engine counts at most {MOST_POINTS} levels; round the couplings"
            )
        for start in range(2, field.prime // 2, self.batch):
            t = field.reduced(np.arange(start, start + self.batch, dtype=float))
            powers = {(sign, j): sign * field.power(t, j) for sign, j in set(self.edges)}
            sums = pfaffian.even_subgraphs(
                self.sizes, self.steps, [powers[e] for e in self.edges], field
            )
            t, sums = t[sums != 0], sums[sums != 0]
            images = [
                (t, sums),
                (field.inverse(t), field.reduced(sums * field.power(t, -self.total_power))),
            ]
            for at, values in images[: 1 + self.is_mirrored]:
                values = field.reduced(values * field.power(at, -self.step * self.lowest))
                yield from zip(map(int, field.power(at, self.step)), map(int, values))
        raise CertificationError("too many points led to a division by 0")
