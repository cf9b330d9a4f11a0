"""What one spin can be, and what it adds to the energy and to the magnetisation."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Spin:
    """Each spin s takes one of the `states`, and

    E = -(sum over bonds of J pair(s, s')) + (sum over free spins of single(s)),
    M = sum over free spins of moment(s).

    `pair` is symmetric. It and `single` give rationals, and `moment` gives integers. If the states
    `are_colours`, as in a Potts model, any exchange of them keeps E, and all but the first have
    one moment.
    """

    states: Sequence[int]
    pair: Callable[[int, int], Fraction | int]
    single: Callable[[int], Fraction | int]
    moment: Callable[[int], int]
    are_colours: bool = False

    @property
    def colours(self) -> int:
        """The Q of a Potts model, or else 0."""
        return len(self.states) if self.are_colours else 0

    @property
    def moment_step(self) -> int:
        """The d by which M changes. A field h has the fugacity mu = exp(-h d)."""
        first, *others = map(self.moment, self.states[:2] if self.are_colours else self.states)
        return math.gcd(*(other - first for other in others)) or 1

    def count_for(self, total: Fraction) -> int | None:
        """The number of spins that have so many states in all, if there is one."""
        if total.denominator > 1 or total <= 1:
            return None
        spins = round(math.log(total.numerator, len(self.states)))
        return spins if len(self.states) ** spins == total else None


def no_energy(_state: int) -> int:
    return 0


ISING = Spin((1, -1), pair=operator.mul, single=no_energy, moment=operator.pos)
