"""The least that the engines for graphs take, known before any graph is built or planned for.

Planning takes about a second for a thousand spins, and a refusal should not wait for it. Each
constant is fitted to the engine's own estimates on strips and squares, and then lowered.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from ..limits import Cost, bounded, is_past_the_limits
from ..plan import Plan, choose

T = TypeVar("T")

TRANSFER_SECONDS = 2e-11  # for each spin squared, each level and each state of the frontier
STATES_PER_SPIN = 1.8  # of the width; under 2, since a slanting frontier can be narrower
PLANAR_SECONDS = 5e-9  # for each spin and each level squared
PLANAR_WIDTH = 17  # each so many spins of the width add as much again
BYTES_PER_SPIN = 1e3
AT_LEAST = "That is the least that it could take."
TOO_WIDE = "Each spin of its width multiplies the cost, and a periodic side counts twice."


class Extent(NamedTuple):
    """Lower bounds on the size of a graph. Its `width` is the frontier of a transfer matrix."""

    spins: float
    bonds: float
    width: float = 0
    may_be_planar: bool = True

    def diluted(self, chance: float) -> "Extent":
        """With so many of the bonds gone. A third of them can make a lattice fall apart."""
        width = self.width * max(0, 1 - 3 * chance)
        bonds = bounded(self.bonds) * (1 - chance)
        return Extent(self.spins, bonds, width, self.may_be_planar or width < 4)

    def by_transfer(self, is_joint: bool = False) -> Cost:
        spins, states = bounded(self.spins), STATES_PER_SPIN ** min(self.width, 99)
        seconds = TRANSFER_SECONDS * spins**2 * bounded(self.bonds) * states
        return Cost(
            seconds * (spins if is_joint else 1), BYTES_PER_SPIN * spins, f"{AT_LEAST} {TOO_WIDE}"
        )

    def by_pfaffians(self) -> Cost:
        spins, width = bounded(self.spins), min(self.width, 100)
        seconds = PLANAR_SECONDS * spins * bounded(self.bonds) ** 2 * (1 + width / PLANAR_WIDTH)
        return Cost(seconds, BYTES_PER_SPIN * spins, AT_LEAST)

    def by_any(self, is_ising: bool) -> Cost:
        if is_ising and self.may_be_planar:
            return min(self.by_transfer(), self.by_pfaffians())
        return self.by_transfer()


def unless_past(floor: Cost, plans: Callable[[], Iterable[Plan[T]]]) -> Iterator[Plan[T]]:
    """Those plans; or, if even the floor under them is past the limits, one that stands for all."""
    if is_past_the_limits(floor):
        yield Plan("any", floor, lambda: choose(plans()).run())
    else:
        yield from plans()
