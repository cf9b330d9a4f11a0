"""The transfer matrix for any `Spin`, one site at a time.

It is the sweep of `sweep` without its symmetries, with q entries along each axis in place of two.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..errors import InputError
from ..geometry.network import Network
from ..limits import MOST_LEVELS, Cost, bounded, check_count
from ..numeric.rationals import common_divisor
from ..plan import Plan
from ..polynomial import Polynomial
from ..source import JointCounts, Spin
from .frontier import greedy_order, moves, packed_cost, unpacked
from .ising_levels import advice_on

Term = tuple[list[int], np.ndarray]  # some free sites, and their energy for each of their states


def spin_sweep(network: Network, spin: Spin) -> Plan[Polynomial]:
    sweep = _Sweep(network, spin, is_joint=False)

    def run() -> Polynomial:
        return Polynomial(sweep.counts()[:, 0], sweep.lowest, sweep.unit).compact()

    return Plan("transfer matrix", sweep.cost(sweep.order), run)


def joint_spin_sweep(network: Network, spin: Spin) -> Plan[JointCounts]:
    sweep = _Sweep(network, spin, is_joint=True)
    ms = network.spins * min(map(spin.moment, spin.states)), spin.moment_step

    def run() -> JointCounts:
        return JointCounts.on_grid(sweep.counts(), sweep.lowest, sweep.unit, *ms)

    return Plan("transfer matrix", sweep.cost(sweep.order), run)


def _terms(network: Network, spin: Spin) -> list[Term]:
    if not set(network.fixed.values()) <= set(spin.states):
        raise InputError(f"a fixed spin is in none of the states {spin.states}")
    single = np.array([Fraction(spin.single(s)) for s in spin.states])
    terms: list[Term] = [([site], single) for site in range(network.spins)]
    for *ends, j in network.bonds:
        first, second = ([network.fixed[e]] if e in network.fixed else spin.states for e in ends)
        energies = np.array([[-j * Fraction(spin.pair(s, t)) for t in second] for s in first])
        free = [network.index[end] for end in ends if end in network.index]
        terms.append((free, energies.reshape([len(spin.states)] * len(free))))
    return terms


class _Sweep:
    """A state has the energy `lowest` + `unit` times its level, which is a whole number."""

    def __init__(self, network: Network, spin: Spin, is_joint: bool) -> None:
        terms = _terms(network, spin)
        self.lowest = sum((energies.min() for _, energies in terms), Fraction(0))
        terms = [(sites, energies - energies.min()) for sites, energies in terms if sites]
        self.unit = common_divisor(e for _, energies in terms for e in energies.flat) or Fraction(1)
        self.levels = sum(energies.max() // self.unit for _, energies in terms)
        self.advice = advice_on(self.levels, len(terms))

        self.neighbours: list[set[int]] = [set() for _ in range(network.spins)]
        self.terms: list[list[Term]] = [[] for _ in range(network.spins)]  # as levels
        for sites, energies in terms:
            if energies.any():
                for site in sites:
                    self.neighbours[site] |= set(sites) - {site}
                    self.terms[site].append((sites, energies // self.unit))

        moments = np.array([spin.moment(s) if is_joint else 0 for s in spin.states], object)
        self.moments = (moments - moments.min()) // spin.moment_step
        self.columns = network.spins * self.moments.max() + 1
        self.digit_bytes = (len(spin.states) ** network.spins).bit_length() // 8 + 1
        given = [[network.index[site] for site in order] for order in network.other_orders]
        orders = [range(network.spins), *given, greedy_order(self.neighbours)]
        self.order = min(orders, key=self.cost)

    def cost(self, order: Sequence[int]) -> Cost:
        bits = bounded(8 * self.digit_bytes * self.levels * self.columns)
        widths = [len(move.before) + 1 for move in moves(self.neighbours, order)]
        costs = [packed_cost(bounded(len(self.moments) ** width), bits / 2) for width in widths]
        seconds = sum(cost.seconds for cost in costs)
        return Cost(seconds, max(cost.bytes for cost in costs), self.advice)

    def counts(self) -> np.ndarray:
        """counts[level, steps of M above its least]"""
        check_count(self.levels, MOST_LEVELS, "levels", self.advice)
        state = np.array([1], object)  # the last axis keeps a lone entry a Python integer
        for move in moves(self.neighbours, self.order, "transfer matrix"):
            axes = [*move.before, move.spin]
            digits = self._along(axes, [move.spin], self.moments)
            for sites, levels in self.terms[move.spin]:
                if set(sites) <= set(axes):
                    digits = digits + self.columns * self._along(axes, sites, levels)
            state = state[..., None, :] << 8 * self.digit_bytes * digits
            state = state.sum(tuple(k for k, site in enumerate(axes) if site not in move.after))
        return unpacked(int(state.item()), self.digit_bytes, self.columns)

    def _along(self, axes: list[int], sites: list[int], values: np.ndarray) -> np.ndarray:
        """The values of a term, which is symmetric in its sites, laid along their axes."""
        return values.reshape([len(self.moments) if site in sites else 1 for site in axes] + [1])
