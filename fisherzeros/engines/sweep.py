"""The sum over a graph's spins, one at a time.

The state is an array with an axis for each frontier spin, one that has been added but still has
neighbours to come. Each entry holds the counts by level and, if `is_joint`, by the number of spins
that are down: in machine words if they fit, and else packed into one Python integer.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..limits import Cost, bounded
from ..progress import report

WORD_BITS = 63
FrontierMove = tuple[int, list[int], list[int]]


@dataclass(frozen=True)
class IsingSweep:
    """Free spins 0..n-1. Each term (other, J) of a spin adds |J| to the level when it is violated.

    `other` is a spin, or None for a fixed spin +1. A bond is listed at both of its ends.
    """

    terms: Sequence[Sequence[tuple[int | None, int]]]
    is_joint: bool = False

    def neighbours(self, spin: int) -> set[int]:
        return {other for other, _ in self.terms[spin] if other is not None}

    @property
    def is_symmetric(self) -> bool:
        """Whether reversing every spin keeps what is counted."""
        are_free = (other is not None for terms in self.terms for other, _ in terms)
        return not self.is_joint and all(are_free)

    def sweep(self, order: Sequence[int]) -> Iterator[FrontierMove]:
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
        return min(self._costs(order), key=lambda cost: cost.seconds)

    def _costs(self, order: Sequence[int]) -> list[Cost]:
        """In packed integers; and in words, if the counts fit."""
        seconds = size = word_seconds = word_size = levels = 0.0
        shared = 1 + self.is_symmetric
        for done, (spin, before, after) in enumerate(self.sweep(order), 2):
            levels += sum(
                bounded(abs(j)) for other, j in self.terms[spin] if other is None or other in before
            )
            states = 2.0 ** min(max(len(before), len(after)), 130)
            entry = levels * (len(order) + 8) / 7.5 * (len(order) + 1 if self.is_joint else 1)
            seconds += states / shared * (3e-7 + 1.2e-9 * entry)
            size = max(size, 4 * states / shared * (entry + 50))
            words = states * (levels + 1) * (done if self.is_joint else 1)
            slices = 2.0 ** min(len(self.neighbours(spin).intersection(before)), 130)
            word_seconds += 4e-9 * words + 4e-8 * states + 1e-5 * slices
            word_size = max(word_size, 17 * words)
        in_words = [Cost(word_seconds, word_size)] * (len(order) <= WORD_BITS)
        return [Cost(seconds, size), *in_words]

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

    def counts(self, order: Sequence[int], stage: str | None) -> np.ndarray:
        """counts[level, spins down], as Python integers. Unless `is_joint` it has one column."""
        packed, *words = self._costs(order)
        count = self._in_words if words and words[0].seconds < packed.seconds else self._packed
        return count(order, self._reported(order, stage))

    def _reported(self, order: Sequence[int], stage: str | None) -> Iterator[FrontierMove]:
        for done, step in enumerate(self.sweep(order)):
            if stage:
                report(stage, done, len(order))
            yield step

    def _in_words(self, order: Sequence[int], steps: Iterator[FrontierMove]) -> np.ndarray:
        state: np.ndarray = np.ones((1, 1), np.uint64)
        for spin, before, after in steps:
            near = sorted(self.neighbours(spin).intersection(before))
            added = [self._violations(spin, value, near)[..., 0] for value in (1, -1)]
            levels, downs = state.shape[-2:]
            shape = levels + int(np.max(added)), downs + self.is_joint
            following = np.zeros((2,) * len(after) + shape, np.uint64)
            for *bits, bit in itertools.product((0, 1), repeat=len(near) + 1):
                chosen = dict(zip([*near, spin], [*bits, bit]))
                old, new = (tuple(chosen.get(s, slice(None)) for s in f) for f in (before, after))
                level, down = added[bit][tuple(bits)], bit * self.is_joint
                following[new][..., level : level + levels, down : down + downs] += state[old]
            state = following
        return state.astype(object)

    def _packed(self, order: Sequence[int], steps: Iterator[FrontierMove]) -> np.ndarray:
        digit_bytes = len(order) // 8 + 1  # room for all 2^n states
        columns = len(order) + 1 if self.is_joint else 1
        # The last axis has length 1. Without it numpy would turn a lone entry into a machine word.
        state, symmetric = np.array([1], object), self.is_symmetric
        for spin, before, after in steps:
            finished = tuple(axis for axis, other in enumerate(before) if other not in after)
            places = (
                columns * self._violations(spin, value, before) + int(self.is_joint and value < 0)
                for value in ((1,) if symmetric else (1, -1))
            )
            up, *rest = ((state << 8 * digit_bytes * place).sum(finished) for place in places)
            down = np.flip(up) if symmetric else rest[0]
            state = np.stack([up, down], axis=-2) if spin in after else up + down
        total, row_bytes = int(state.item()), columns * digit_bytes
        packed = total.to_bytes((total.bit_length() // (8 * row_bytes) + 1) * row_bytes, "little")
        starts = range(0, len(packed), digit_bytes)
        digits = [int.from_bytes(packed[k : k + digit_bytes], "little") for k in starts]
        return np.array(digits, object).reshape(-1, columns)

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
