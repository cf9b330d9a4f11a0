"""What one spin can be, and what it adds to the energy and to the magnetisation."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..caching import cached_property
from ..errors import InputError
from ..numeric.precision import Numeric, exact
from ..public import Tidy


class SpinTable(NamedTuple):
    """A spin by its values. Of colours, the first two stand for all."""

    size: int  # the number of states
    are_colours: bool
    states: tuple[int, ...]
    pair: tuple[Fraction, ...]  # row after row
    single: tuple[Fraction, ...]
    moment: tuple[int, ...]

    def spin(self, states: Sequence[int] | None = None) -> "Spin":
        """The spin with these values. Colours are numbered from 0, unless `states` names them."""
        states = states or (range(self.size) if self.are_colours else self.states)
        return Spin(states, self.pair_of, self.single_of, self.moment_of, self.are_colours)

    def pair_of(self, first: int, second: int) -> Fraction:
        if self.are_colours:
            return self.pair[0 if first == second else 1]
        return self.pair[self._row(first) * self.size + self._row(second)]

    def single_of(self, state: int) -> Fraction:
        return self.single[self._row(state)]

    def moment_of(self, state: int) -> int:
        return self.moment[self._row(state)]

    def _row(self, state: int) -> int:
        return self.states.index(state) if state in self.states else 1


@dataclass(frozen=True, eq=False)
class Spin(Tidy):
    """What one spin can be, and what it adds to the energy and to the magnetisation.

    E = -(sum over bonds of J pair(s, s')) + (sum over free spins of single(s)), and M is the sum
    over free spins of moment(s). Two spins are equal if their values are, whichever functions give
    those.

    Parameters
    ----------
    states : sequence of int
    pair : callable
        Of two states, and symmetric. It gives any exact number: an int, a Fraction, or a decimal
        such as 0.3 or "0.3", which is 3/10.
    single : callable
        Of one state. It gives any exact number.
    moment : callable
        Of one state. It gives a whole number.
    are_colours : bool
        Whether any exchange of the states keeps E, as in a Potts model, and all but the first have
        one moment. Many states then cost no more than a few.

    Raises
    ------
    InputError
        On first use, if `pair` is not symmetric, or a value is not of its kind.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> class SpinOne(fz.Lattice):
    ...     spin = fz.Spin((-1, 0, 1), lambda s, t: s * t, lambda s: 0, lambda s: s)
    >>> SpinOne(1, 2).polynomial().counts
    {-1: 2, 0: 5, 1: 2}
    """

    states: Sequence[int]
    pair: Callable[[int, int], Numeric]
    single: Callable[[int], Numeric]
    moment: Callable[[int], Numeric]
    are_colours: bool = False

    @cached_property
    def table(self) -> SpinTable:
        """Its values, as files and pickles keep them."""
        states = tuple(self.states[:2] if self.are_colours else self.states)
        table = SpinTable(
            size=len(self.states),
            are_colours=self.are_colours,
            states=states,
            pair=tuple(exact(self.pair(s, t), "a spin's `pair`") for s in states for t in states),
            single=tuple(exact(self.single(s), "a spin's `single`") for s in states),
            moment=tuple(_whole(self.moment(s)) for s in states),
        )
        rows = np.reshape(np.array(table.pair, object), (len(states), len(states)))
        if (rows != rows.T).any():
            raise InputError("a spin's `pair` must be symmetric, since a bond has no direction")
        return table

    @property
    def colours(self) -> int:
        """The Q of a Potts model, or else 0."""
        return len(self.states) if self.are_colours else 0

    @property
    def moment_step(self) -> int:
        """The d by which M changes. A field h has the fugacity mu = exp(-h d)."""
        first, *others = self.table.moment
        return math.gcd(*(other - first for other in others)) or 1

    def count_for(self, total: Fraction) -> int | None:
        """The number of spins that have so many states in all, if there is one."""
        if total.denominator > 1 or total <= 1:
            return None
        spins = round(math.log(total.numerator, len(self.states)))
        return spins if len(self.states) ** spins == total else None

    def may_be(self, other: "Spin") -> bool:
        """Whether nothing that is known of the two tells them apart."""
        if isinstance(self, UnstatedSpin) or isinstance(other, UnstatedSpin):
            return self.table[:2] == other.table[:2] and ISING not in (self, other)
        return self == other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spin) and self.table == other.table

    def __hash__(self) -> int:
        return hash(self.table)

    def __reduce__(self) -> tuple[Callable[..., "Spin"], tuple[object, ...]]:
        """By its values, since its functions may be lambdas."""
        return SpinTable.spin, (self.table, self.states)


class UnstatedSpin(Spin):
    """That of a file which tells only its number of states, and perhaps the `step` of M."""

    def __init__(self, size: int, step: int = 1) -> None:
        table = SpinTable(size, False, (0, 1), (), (), (0, step))
        super().__init__(range(size), table.pair_of, table.single_of, table.moment_of)
        vars(self)["table"] = table

    def __reduce__(self) -> tuple[Callable[..., Spin], tuple[object, ...]]:
        return UnstatedSpin, (len(self.states), self.moment_step)


def _whole(moment: Numeric) -> int:
    if (value := exact(moment, "a spin's `moment`")).denominator > 1:
        raise InputError(f"a spin's `moment` must be a whole number, not {value}; scale it up")
    return int(value)


def no_energy(_state: int) -> int:
    return 0


ISING = Spin((1, -1), pair=operator.mul, single=no_energy, moment=operator.pos)
