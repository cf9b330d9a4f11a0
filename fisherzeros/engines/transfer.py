"""The exact transfer matrix, one site at a time, for any graph of small width.

The state is an array with an axis for each frontier spin, one that has been added but still has
neighbours to come. Each entry is a polynomial in the energy, packed into one Python integer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..limits import Cost, bounded
from ..progress import report
from .base import Engine
from .network import Network


def transfer_matrix(network: Network) -> Engine:
    """It applies to any graph, at a cost that doubles with each spin of its width."""
    terms: list[list[tuple[int | None, int]]] = [[] for _ in range(network.spins)]
    for first, second, coupling in network.bonds:
        for site, other in ((first, second), (second, first)):
            if coupling and site in network.index:
                j = int(coupling / network.unit) * network.fixed.get(other, 1)
                terms[network.index[site]].append((network.index.get(other), j))
    sums = _Sums(terms)
    given = [[network.index[site] for site in order] for order in network.other_orders]
    orders: list[Sequence[int]] = [range(network.spins), *given, sums.greedy_order()]
    order = min(orders, key=sums.cost)
    width = max(len(after) for _, _, after in sums.sweep(order))
    cure = network.cure() or (
        f"The transfer matrix has a width of {width} spins, and each doubles its cost; "
        "a narrower or a planar graph is far cheaper."
    )
    return Engine(
        "transfer matrix",
        sums.cost(order)._replace(cure=cure),
        lambda: network.levels(sums.counts(order)),
    )


@dataclass(frozen=True)
class _Sums:
    """Free spins 0..n-1. Each term (other, J) of a spin adds |J| to the level when it is violated.

    `other` is a spin, or None for a fixed spin +1. A bond is listed at both of its ends.
    """

    terms: Sequence[Sequence[tuple[int | None, int]]]

    def neighbours(self, spin: int) -> set[int]:
        return {other for other, _ in self.terms[spin] if other is not None}

    @property
    def is_symmetric(self) -> bool:
        """Whether reversing every spin keeps the energy."""
        return all(other is not None for terms in self.terms for other, _ in terms)

    def sweep(self, order: Sequence[int]) -> Iterator[tuple[int, list[int], list[int]]]:
        """For each spin in turn: the spin, the frontier before it, and the frontier after it."""
        waiting = [len(self.neighbours(spin)) for spin in range(len(self.terms))]
        frontier: list[int] = []
        for spin in order:
            for other in self.neighbours(spin):
                waiting[other] -= 1
            after = [other for other in [*frontier, spin] if waiting[other]]
            yield spin, frontier, after
            frontier = after

    def cost(self, order: Sequence[int]) -> Cost:
        seconds = size = levels = 0.0
        for spin, before, after in self.sweep(order):
            levels += bounded(sum(abs(j) for _, j in self.terms[spin])) / 2
            entry = levels * (len(self.terms) + 8) / 7.5
            states = 2.0 ** min(max(len(before), len(after)), 130) / (1 + self.is_symmetric)
            seconds += states * (3e-7 + 1.2e-9 * entry)
            size = max(size, 4 * states * (entry + 50))
        return Cost(seconds, size)

    def greedy_order(self) -> list[int]:
        """Always add the spin that widens the frontier least."""
        neighbours = [self.neighbours(spin) for spin in range(len(self.terms))]
        to_come = [len(others) for others in neighbours]
        seeds = iter(sorted(range(len(self.terms)), key=to_come.__getitem__))
        added: dict[int, None] = {}
        candidates: dict[int, None] = {}

        def growth(spin: int) -> int:
            closed = sum(other in added and to_come[other] == 1 for other in neighbours[spin])
            return bool(to_come[spin]) - closed

        while len(added) < len(self.terms):
            unseen = (spin for spin in seeds if spin not in added)
            spin = min(candidates, key=growth) if candidates else next(unseen)
            added[spin] = None
            candidates.pop(spin, None)
            for other in sorted(neighbours[spin]):
                to_come[other] -= 1
                if other not in added:
                    candidates[other] = None
        return list(added)

    def counts(self, order: Sequence[int]) -> list[int]:
        """The number of states at each level."""
        digit_bytes = len(self.terms) // 8 + 1  # room for all 2^n states
        # The last axis has length 1. Without it numpy would turn a lone entry into a machine word.
        state, symmetric = np.array([1], object), self.is_symmetric
        for done, (spin, before, after) in enumerate(self.sweep(order)):
            report("transfer matrix", done, len(order))
            finished = tuple(axis for axis, other in enumerate(before) if other not in after)
            up, *rest = (
                (state << 8 * digit_bytes * self._violations(spin, value, before)).sum(finished)
                for value in ((1,) if symmetric else (1, -1))
            )
            down = np.flip(up) if symmetric else rest[0]
            state = np.stack([up, down], axis=-2) if spin in after else up + down
        total = int(state.item())
        packed = total.to_bytes(total.bit_length() // 8 + 1, "little")
        starts = range(0, len(packed), digit_bytes)
        return [int.from_bytes(packed[k : k + digit_bytes], "little") for k in starts]

    def _violations(self, spin: int, value: int, frontier: list[int]) -> np.ndarray:
        """What the new spin adds to the level, for each state of the frontier."""
        added = np.zeros((1,) * (len(frontier) + 1), np.int64)
        for other, coupling in self.terms[spin]:
            if other is None:
                added = added + abs(coupling) * (coupling * value < 0)
            elif other in frontier:
                signs = np.array([1, -1]).reshape([1 + (s == other) for s in frontier] + [1])
                added = added + abs(coupling) * (coupling * value * signs < 0)
        return added.astype(object)
