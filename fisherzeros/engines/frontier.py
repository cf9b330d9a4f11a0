"""The frontier of a sweep: the spins that have been added, and still have neighbours to come.

A transfer matrix must remember their states, so its cost is set by the widest frontier.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..limits import Cost
from ..progress import report

Neighbours = Sequence[set[int]]  # of each of the spins 0..n-1


class Move(NamedTuple):
    """Adding a spin, with the frontier before and after that."""

    spin: int
    before: list[int]
    after: list[int]

    @property
    def finished_axes(self) -> tuple[int, ...]:
        """The places, in `before`, of the spins that leave the frontier."""
        return tuple(axis for axis, other in enumerate(self.before) if other not in self.after)


def moves(neighbours: Neighbours, order: Sequence[int], stage: str | None = None) -> Iterator[Move]:
    """With a `stage`, the progress is reported under that name."""
    to_come = [len(others) for others in neighbours]
    frontier: list[int] = []
    for done, spin in enumerate(order):
        if stage:
            report(stage, done, len(order))
        for other in neighbours[spin]:
            to_come[other] -= 1
        after = [other for other in [*frontier, spin] if to_come[other]]
        yield Move(spin, frontier, after)
        frontier = after


def greedy_order(neighbours: Neighbours) -> list[int]:
    """Always add the spin that widens the frontier least."""
    to_come = [len(others) for others in neighbours]
    seeds = iter(sorted(range(len(neighbours)), key=to_come.__getitem__))
    added: dict[int, None] = {}
    candidates: dict[int, None] = {}

    def growth(spin: int) -> int:
        leaving = [other for other in neighbours[spin] if other in added and to_come[other] == 1]
        return (1 if to_come[spin] else 0) - len(leaving)

    while len(added) < len(neighbours):
        unseen = (spin for spin in seeds if spin not in added)
        spin = min(candidates, key=growth) if candidates else next(unseen)
        added[spin] = None
        candidates.pop(spin, None)
        for other in sorted(neighbours[spin]):
            to_come[other] -= 1
            if other not in added:
                candidates[other] = None
    return list(added)


def packed_cost(entries: float, bits: float) -> Cost:
    """One move, on so many Python integers of that length. It is fitted to open square lattices."""
    size = bits / 7.5  # Python keeps 30 bits in 4 bytes
    return Cost(entries * (3e-7 + 1.2e-9 * size), 4 * entries * (size + 50))


def unpacked(total: int, digit_bytes: int, columns: int) -> np.ndarray:
    """The digits of one long integer, lowest first, in rows of so many `columns`."""
    row_bytes = columns * digit_bytes
    packed = total.to_bytes((total.bit_length() // (8 * row_bytes) + 1) * row_bytes, "little")
    starts = range(0, len(packed), digit_bytes)
    digits = [int.from_bytes(packed[k : k + digit_bytes], "little") for k in starts]
    return np.array(digits, object).reshape(-1, columns)
