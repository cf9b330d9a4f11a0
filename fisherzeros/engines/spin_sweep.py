"""The transfer matrix for any `Spin`, one site at a time (Binder, 1972).

A state of the frontier is a row of a table, and a step maps those rows to the next. For colours, a
row says only which sites are alike (Blöte and Nightingale, 1982), so a large Q adds no rows. The
same steps give exact counts, packed into long integers, or Z at one coupling in balls.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np
from flint import acb, arb, arb_series, fmpz

from ..caching import cached_property
from ..errors import InputError
from ..geometry.network import Network
from ..limits import MOST_LEVELS, Cost, bounded, check_count, multiplication_seconds
from ..numeric.precision import to_ball
from ..numeric.rationals import common_divisor
from ..plan import Plan
from ..polynomial import Polynomial
from ..source import ISING, JointCounts, Spin
from .floors import TOO_WIDE
from .frontier import greedy_order, moves, packed_cost, unpacked
from .ising_levels import MANY_DIGITS, advice_on

STATES_AT_ONCE = 2048  # so that few long integers wait to be added
SECONDS_PER_LINK = 6e-7  # to find one; this and the next are fitted to open square lattices
SECONDS_PER_BALL_PRODUCT = 1e-6
_Coupling = TypeVar("_Coupling", arb, acb, arb_series)


class Case(NamedTuple):
    """What adding a spin adds, in units of the spacing and of the step of M; in so many ways."""

    level: int
    moment: int
    ways: int


class Transfer(NamedTuple):
    """Links from old states to new ones. Those that end in the new state k start at starts[k]."""

    sources: np.ndarray
    case_of: np.ndarray
    starts: np.ndarray
    cases: list[Case]


class SpinSweep:
    """A state has the energy `lowest` + `unit` times its level, which is a whole number."""

    def __init__(self, network: Network, spin: Spin, is_joint: bool = False) -> None:
        self.network, self.spin, self.is_joint = network, spin, is_joint
        self.neighbours: list[set[int]] = [set() for _ in range(network.spins)]
        for first, second, j in network.bonds:
            if j and first in network.index and second in network.index:
                self.neighbours[network.index[first]].add(network.index[second])
                self.neighbours[network.index[second]].add(network.index[first])
        has_symmetry = (spin.are_colours or spin == ISING) and not network.fixed
        # Only the states from this one on may be exchanged. M tells the first from the others.
        self.distinct = (1 if is_joint else 0) if has_symmetry else len(spin.states)

        given = [[network.index[site] for site in order] for order in network.other_orders]
        orders = [range(network.spins), *given, greedy_order(self.neighbours)]
        self.order = min(orders, key=lambda order: sum(self._links(order)))
        width = max(len(move.before) for move in moves(self.neighbours, self.order))
        self.states = spin.states[: self.distinct + width + 2]  # no frontier shows any more
        self._set_levels()

    def _set_levels(self) -> None:
        """`terms` has, for each site, the levels that it has alone or with another site."""
        terms = list(_energies(self.network, self.spin, self.states))
        self.lowest = sum((energies.min() for _, energies in terms), Fraction(0))
        terms = [(sites, energies - energies.min()) for sites, energies in terms if sites]
        self.unit = common_divisor(e for _, energies in terms for e in energies.flat) or Fraction(1)
        self.levels = sum(energies.max() // self.unit for _, energies in terms)
        self.terms: list[list[tuple[list[int], np.ndarray]]] = [[] for _ in self.neighbours]
        for sites, energies in terms:
            for site in sites if energies.any() else ():
                self.terms[site].append((sites, energies // self.unit))
        moments = [
            self.spin.table.moment_of(state) if self.is_joint else 0 for state in self.states
        ]
        self.least_moment = min(moments)
        self.moments = [(m - self.least_moment) // self.spin.moment_step for m in moments]

    def _links(self, order: Sequence[int]) -> list[float]:
        """How many each step has."""
        widths = (len(move.before) + 1 for move in moves(self.neighbours, order))
        return [_frontier_states(len(self.spin.states), self.distinct, width) for width in widths]

    def plan(self) -> Plan[Polynomial]:
        def run() -> Polynomial:
            return Polynomial(self._counts()[:, 0], self.lowest, self.unit).compact()

        return Plan("transfer matrix", self._cost(), run)

    def joint_plan(self) -> Plan[JointCounts]:
        ms = self.network.spins * self.least_moment, self.spin.moment_step

        def run() -> JointCounts:
            return JointCounts.on_grid(self._counts(), self.lowest, self.unit, *ms)

        return Plan("transfer matrix", self._cost(), run)

    def z(self, k: _Coupling) -> _Coupling:
        """At a ball or a series, whatever the number of levels."""
        rate = k * to_ball(-self.unit)
        sums = np.ones(1, object)
        for sources, case_of, starts, cases in self._all_transfers:
            weights = np.fromiter(((rate * c.level).exp() * c.ways for c in cases), object)
            sums = np.add.reduceat(sums[sources] * weights[case_of], starts)
        return sums[0] * (k * to_ball(-self.lowest)).exp()

    def z_cost(self, count: float, bits: int) -> Cost:
        links = sum(self._links(self.order))
        each = SECONDS_PER_BALL_PRODUCT + 4 * multiplication_seconds(bits)
        return Cost(count * (links + 30 * len(self.order)) * each, links * (30 + bits / 8))

    @property
    def _digits(self) -> tuple[int, int]:
        """The bytes of one count, and the counts of one level."""
        total_bits = self.network.spins * math.log2(len(self.spin.states))
        return int(total_bits + 1) // 8 + 1, self.network.spins * max(self.moments) + 1

    def _cost(self) -> Cost:
        links = self._links(self.order)
        bits = bounded(8 * math.prod(self._digits) * self.levels)
        seconds = size = 0.0
        for done, count in enumerate(links, 1):
            packed = packed_cost(count, bits * done / len(links))
            seconds += packed.seconds + SECONDS_PER_LINK * count
            size = max(size, packed.bytes / 2 / len(self.states[:3]) + 200 * count)
        return Cost(seconds, size, advice_on(self.levels, len(self.network.bonds)) or TOO_WIDE)

    def _counts(self) -> np.ndarray:
        """counts[level, steps of M above its least]"""
        check_count(self.levels, MOST_LEVELS, "levels", MANY_DIGITS)
        digit_bytes, columns = self._digits
        sums = np.ones(1, object)
        for sources, case_of, starts, cases in self._transfers("transfer matrix"):
            digits = np.array([columns * case.level + case.moment for case in cases], object)
            shifts = (8 * digit_bytes * digits)[case_of]
            ways = np.array([case.ways for case in cases], object)[case_of]
            parts = []
            ends = [*starts[STATES_AT_ONCE::STATES_AT_ONCE], len(sources)]
            for first, end in zip(range(0, len(starts), STATES_AT_ONCE), ends):
                links = slice(starts[first], end)
                terms = sums[sources[links]]
                np.multiply(terms, ways[links], out=terms, where=ways[links] != 1)
                np.left_shift(terms, shifts[links], out=terms, where=shifts[links] != 0)
                within = starts[first : first + STATES_AT_ONCE] - starts[first]
                parts.append(np.add.reduceat(terms, within))
            sums = np.concatenate(parts)
        return unpacked(sums[0], digit_bytes, columns)

    @cached_property
    def _all_transfers(self) -> list[Transfer]:
        return list(self._transfers(None))

    def _transfers(self, stage: str | None) -> Iterator[Transfer]:
        rows = np.zeros((1, 0), np.intp)
        for move in moves(self.neighbours, self.order, stage):
            # The new spin takes a state that the row has, or else one that stands for all the rest.
            used = np.maximum(rows.max(axis=1, initial=-1) + 1, self.distinct)
            sources, new = np.nonzero(np.arange(len(self.states)) <= used[:, None])
            grown = np.c_[rows[sources], new]
            sites = [*move.before, move.spin]
            near = [site for site in sites if site in self.neighbours[move.spin]] + [move.spin]
            local = grown[:, [sites.index(site) for site in near]]
            local, case_of = _distinct_rows(np.c_[local, new == used[sources]])
            cases = [self._case(dict(zip(near, row)), row[-1] == 1) for row in local.tolist()]

            kept = grown[:, [sites.index(site) for site in move.after]]
            rows, ends_in = _distinct_rows(self._renamed(kept))
            order = np.argsort(ends_in, kind="stable")
            starts = np.searchsorted(ends_in[order], np.arange(len(rows)))
            yield Transfer(sources[order], case_of[order], starts, cases)

    def _case(self, states: dict[int, int], is_fresh: bool) -> Case:
        """`states` are those of the new spin's neighbours so far, and last its own."""
        site, state = list(states.items())[-1]
        terms = [(ends, levels) for ends, levels in self.terms[site] if states.keys() >= set(ends)]
        level = sum(levels[tuple(states[end] for end in ends)] for ends, levels in terms)
        return Case(level, self.moments[state], len(self.spin.states) - state if is_fresh else 1)

    def _renamed(self, rows: np.ndarray) -> np.ndarray:
        """With the states that may be exchanged numbered in the order of their first sites."""
        each = np.arange(len(rows))
        names = np.full((len(rows), len(self.states)), -1)
        names[:, : self.distinct] = np.arange(self.distinct)
        used = np.full(len(rows), self.distinct)
        for column in rows.T:
            new = each[names[each, column] < 0]
            names[new, column[new]] = used[new]
            used[new] += 1
        return np.take_along_axis(names, rows, axis=1)


def _energies(
    network: Network, spin: Spin, states: Sequence[int]
) -> Iterator[tuple[list[int], np.ndarray]]:
    """For each spin and each bond: its free sites, and its energy by their states."""
    if any(value not in spin.states for value in network.fixed.values()):
        raise InputError("a fixed spin is in none of the states of this model's spins")
    single = np.array([spin.table.single_of(s) for s in states])
    yield from (([site], single) for site in range(network.spins))
    for *ends, j in network.bonds:
        first, second = ([network.fixed[e]] if e in network.fixed else states for e in ends)
        energies = np.array([[-j * spin.table.pair_of(s, t) for t in second] for s in first])
        free = [network.index[end] for end in ends if end in network.index]
        yield free, energies.reshape([len(states)] * len(free))


@cache
def _frontier_states(states: int, distinct: int, width: int) -> float:
    """Of so many sites, up to the exchanges: a sum of Stirling numbers."""
    if distinct == states or width > 100:
        return bounded(states ** min(width, 200))
    blocks = range(min(states, width + distinct) + 1)
    return bounded(int(sum(fmpz.stirling_s2(width + distinct, count) for count in blocks)))


def _distinct_rows(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Those, and for each row which of them it is. Numbers sort far faster than rows do."""
    keys = np.zeros(len(rows), np.int64)
    for column in rows.T:
        if keys.max() > 2**50:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * (column.max() + 1) + column
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first], which
