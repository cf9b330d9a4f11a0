"""Exact counts on any planar graph, in polynomial time (Fisher, 1966).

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
from typing import TYPE_CHECKING

import numpy as np

from ..errors import CertificationError, InputError
from ..geometry.network import Network
from ..limits import Cost, bounded, is_past_the_limits
from ..numeric.rationals import ceil_div
from ..plan import Plan
from ..polynomial import Polynomial
from . import pfaffian
from .ising_levels import IsingLevels
from .modular import MOST_POINTS, MOST_TERMS, PRIME_BITS, PrimeField, reconstruct

if TYPE_CHECKING:
    from networkx import PlanarEmbedding

LARGEST_FACE = 4  # larger ones are cut up, so that a separator costs one leg for each of its spins
ENTRIES_PER_BATCH = 4_000_000
SECONDS_PER_PRIME, SECONDS_PER_POINT, SECONDS_PER_CALL = 0.05, 2e-5, 4e-5  # beside the joins
FIXED = -1  # all fixed spins act as one


def planar(network: Network) -> Plan[Polynomial] | None:
    """None if the graph is not planar, with its fixed spins taken as one."""
    import networkx

    couplings: Counter[tuple[int, int]] = Counter()
    for first, second, j in network.bonds:
        a, b = sorted(network.index.get(site, FIXED) for site in (first, second))
        sign = network.fixed.get(first, 1) * network.fixed.get(second, 1)
        couplings[a, b] += sign * int(j / network.unit)
    all_up = -network.unit * sum(couplings.values())
    bonds = {pair: j for pair, j in couplings.items() if j and pair[0] != pair[1]}
    graph = networkx.Graph(list(bonds))
    is_planar, embedding = networkx.check_planarity(graph)
    if not is_planar or not bonds:
        return None
    faces = _faces(embedding, list(bonds))
    powers = list(bonds.values())
    levels = IsingLevels(network)
    step = int(levels.spacing() / (2 * network.unit))
    lowest = _extreme(faces, powers, -1) // step
    highest = ceil_div(_extreme(faces, powers, +1), step)

    vertices = _cut_up(faces, powers)
    signs = pfaffian.orientations(vertices)
    edges = [(signs[edge], j) for edge, j in enumerate(powers)]
    sizes = [len(vertex) for vertex in vertices]
    is_mirrored = networkx.is_bipartite(graph)
    tries = []
    for joins in pfaffian.orders(vertices):
        tries.append(_PfaffianValues(sizes, joins, edges, step, lowest, highest, is_mirrored))
        if is_past_the_limits(tries[0].cost(network.spins)):
            break  # a refusal should not wait for orders that differ so little
    sums = min(tries, key=lambda values: sum(join.seconds for join in values.steps))
    # Each piece of the graph can be reversed as a whole, unless it holds the fixed spins.
    pieces = networkx.number_connected_components(graph) + network.spins - len(graph)

    def count() -> Polynomial:
        counts = reconstruct(sums, highest - lowest, network.spins, cost.seconds) * 2**pieces
        spacing = Fraction(2 * step) * network.unit
        return Polynomial(counts, all_up + lowest * spacing, spacing).compact()

    cost = sums.cost(network.spins)._replace(advice=levels.advice)
    return Plan("free fermions on a planar graph", cost, count)


def _faces(embedding: "PlanarEmbedding", bonds: list[tuple[int, int]]) -> list[list[int]]:
    """The legs around each. Bond k has the leg 2k in its own direction, and 2k + 1 in the other."""
    directed = [ends for bond in bonds for ends in (bond, bond[::-1])]
    legs = {ends: leg for leg, ends in enumerate(directed)}
    faces = []
    seen: set[tuple[int, int]] = set()
    for ends in directed:
        if ends not in seen:
            corners = embedding.traverse_face(*ends, seen)
            faces.append([legs[pair] for pair in itertools.pairwise([*corners, corners[0]])])
    return faces


def _extreme(faces: list[list[int]], powers: list[int], side: int) -> int:
    """A bound on the sum of J over the broken bonds, from above (side 1) or below (side -1).

    A face has an even number of broken bonds. If the best choice for each bond gives it an odd
    number, one of its bonds must give way, and no bond can do that for more than two faces.
    """
    losses = [
        min(abs(powers[leg // 2]) for leg in face)
        for face in faces
        if len([leg for leg in face if side * powers[leg // 2] > 0]) % 2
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
    is_mirrored: bool  # on a bipartite graph, Z(t) is Z(1/t) times t to the sum of the powers

    @property
    def points(self) -> int:
        return (self.highest - self.lowest) // (2 if self.is_mirrored else 1) + 2

    @property
    def batch(self) -> int:
        most = max(64, min(1024, ENTRIES_PER_BATCH // max(step.size for step in self.steps) ** 2))
        points = min(self.points, MOST_POINTS) * 1.01 + 8  # some spare, for divisions by 0
        return math.ceil(points / math.ceil(points / most))

    def cost(self, spins: int) -> Cost:
        points = bounded(self.points)
        primes = spins / (PRIME_BITS - 0.1) + 1
        widest = max(step.size for step in self.steps)
        each = sum(step.seconds for step in self.steps) + SECONDS_PER_POINT + 1e-8 * points
        each += SECONDS_PER_CALL * len(self.edges) / self.batch
        seconds = primes * (SECONDS_PER_PRIME + points * each)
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
            weights = [powers[edge] for edge in self.edges]
            sums = pfaffian.even_subgraphs(self.sizes, self.steps, weights, field)
            t, sums = t[sums != 0], sums[sums != 0]
            images = [(t, sums)]
            if self.is_mirrored:
                factor = field.power(t, -sum(j for _, j in self.edges))
                images.append((field.inverse(t), field.reduced(sums * factor)))
            for at, values in images:
                values = field.reduced(values * field.power(at, -self.step * self.lowest))
                yield from zip(map(int, field.power(at, self.step)), map(int, values))
        raise CertificationError("too many points led to a division by 0")
