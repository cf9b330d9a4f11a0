"""The sum over Ising spins, one at a time (Binder, 1972; Bhanot, 1990).

The state is an array with an axis for each spin of the frontier. Each entry holds the counts by
level and, if `is_joint`, by the number of spins that are down: in machine words if they fit, and
else packed into one Python integer.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..caching import cached_property
from ..limits import Cost, bounded
from ..plan import Plan
from .frontier import Move, moves, packed_cost, unpacked

WORD_BITS = 63
WIDEST_ESTIMATED = 130  # spins; a wider frontier would overflow the estimate
# The time in machine words, fitted to the same lattices as `packed_cost`.
SECONDS_PER_WORD, SECONDS_PER_STATE, SECONDS_PER_SLICE = 4e-9, 4e-8, 1e-5
BYTES_PER_WORD = 17


@dataclass(frozen=True)
class IsingSweep:
    """Free spins 0..n-1. Each term (other, J) of a spin adds |J| to the level when it is violated.

    `other` is a spin, or None for a fixed spin +1. A bond is listed at both of its ends.
    """

    terms: Sequence[Sequence[tuple[int | None, int]]]
    is_joint: bool = False

    @cached_property
    def neighbours(self) -> list[set[int]]:
        return [{other for other, _ in own if other is not None} for own in self.terms]

    @property
    def is_symmetric(self) -> bool:
        """Whether reversing every spin keeps what is counted."""
        are_free = (other is not None for terms in self.terms for other, _ in terms)
        return not self.is_joint and all(are_free)

    def columns(self, spins: int) -> int:
        """Of the counts over so many spins: one for each number that can be down, or one in all."""
        return spins + 1 if self.is_joint else 1

    def plan(self, order: Sequence[int], stage: str | None = None) -> Plan[np.ndarray]:
        """For counts[level, spins down]: in packed integers, or in words if that is faster."""
        seconds = size = word_seconds = word_size = levels = 0.0
        share = 0.5 if self.is_symmetric else 1  # of the states, that packed integers are kept for
        for added, (spin, before, after) in enumerate(moves(self.neighbours, order), 1):
            for other, j in self.terms[spin]:
                if other is None or other in before:
                    levels += bounded(abs(j))
            states = 2.0 ** min(max(len(before), len(after)), WIDEST_ESTIMATED)
            bits = levels * (len(order) + 8) * self.columns(len(order))
            packed = packed_cost(share * states, bits)
            seconds += packed.seconds
            size = max(size, packed.bytes)

            words = states * (levels + 1) * self.columns(added)
            slices = 2.0 ** min(len(self.neighbours[spin].intersection(before)), WIDEST_ESTIMATED)
            word_seconds += SECONDS_PER_WORD * words + SECONDS_PER_STATE * states
            word_seconds += SECONDS_PER_SLICE * slices
            word_size = max(word_size, BYTES_PER_WORD * words)
        if len(order) <= WORD_BITS and word_seconds < seconds:
            cost = Cost(word_seconds, word_size)
            return Plan("words", cost, partial(self._in_words, order, stage))
        return Plan("packed integers", Cost(seconds, size), partial(self._packed, order, stage))

    def _in_words(self, order: Sequence[int], stage: str | None) -> np.ndarray:
        """A spin's bit is 0 where it is up, and 1 where it is down."""
        state: np.ndarray = np.ones((1, 1), np.uint64)
        for spin, before, after in moves(self.neighbours, order, stage):
            near = sorted(self.neighbours[spin].intersection(before))
            added = [self._violations(spin, value, near)[..., 0] for value in (1, -1)]
            levels, downs = state.shape[-2:]
            shape = levels + int(np.max(added)), self.columns(downs)
            following = np.zeros((2,) * len(after) + shape, np.uint64)
            for *bits, bit in itertools.product((0, 1), repeat=len(near) + 1):
                chosen = dict(zip([*near, spin], [*bits, bit]))
                old = tuple(chosen.get(other, slice(None)) for other in before)
                new = tuple(chosen.get(other, slice(None)) for other in after)
                level = added[bit][tuple(bits)]
                down = bit if self.is_joint else 0
                following[new][..., level : level + levels, down : down + downs] += state[old]
            state = following
        return state.astype(object)

    def _packed(self, order: Sequence[int], stage: str | None) -> np.ndarray:
        digit_bytes = len(order) // 8 + 1  # room for all 2^n states
        columns = self.columns(len(order))
        is_symmetric = self.is_symmetric

        def with_spin(state: np.ndarray, move: Move, value: int) -> np.ndarray:
            digits = columns * self._violations(move.spin, value, move.before)
            if self.is_joint and value < 0:
                digits += 1
            return (state << 8 * digit_bytes * digits).sum(move.finished_axes)

        # The last axis has length 1. Without it numpy would turn a lone entry into a machine word.
        state = np.array([1], object)
        for move in moves(self.neighbours, order, stage):
            up = with_spin(state, move, 1)
            down = np.flip(up) if is_symmetric else with_spin(state, move, -1)
            state = np.stack([up, down], axis=-2) if move.spin in move.after else up + down
        return unpacked(int(state.item()), digit_bytes, columns)

    def _violations(self, spin: int, value: int, frontier: list[int]) -> np.ndarray:
        """What the new spin adds to the level, for each state of the frontier."""
        added = np.zeros((1,) * (len(frontier) + 1), np.int64)
        for other, coupling in self.terms[spin]:
            if other is None or other in frontier:
                shape = [2 if site == other else 1 for site in frontier]
                signs = 1 if other is None else np.reshape([1, -1], [*shape, 1])
                added = added + np.where(coupling * value * signs < 0, abs(coupling), 0)
        return added.astype(object)
