"""The exact transfer matrix, for Ising spins on a narrow graph (Kramers and Wannier, 1941).

A periodic direction would double the width. Instead the spins of a seam across it are held fixed,
in each of their states up to symmetry.
"""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np

from ..caching import cached_property
from ..geometry.network import Network
from ..limits import MOST_LEVELS, Cost, check_count
from ..plan import Plan, choose
from ..polynomial import Polynomial
from ..runtime.execution import current_runner
from ..source import JointCounts
from .frontier import greedy_order, moves
from .ising_levels import IsingLevels
from .sweep import IsingSweep

LONGEST_SEAM = 20
SEAM_WORTHY_SECONDS = 0.05
HOLDING_SECONDS = 3e-5  # for each spin, to set up the sweep for one state of the seam


def transfer_matrix(network: Network) -> Plan[Polynomial]:
    """It applies to any graph, at a cost that doubles with each spin of its width."""
    best = choose(_with_each_seam(network, is_joint=False))
    return Plan(best.name, best.cost, lambda: IsingLevels(network).polynomial(best.run()[:, 0]))


def joint_transfer(network: Network) -> Plan[JointCounts]:
    best = choose(_with_each_seam(network, is_joint=True))
    return Plan(best.name, best.cost, lambda: IsingLevels(network).joint_counts(best.run()))


def _with_each_seam(network: Network, is_joint: bool) -> list[Plan[np.ndarray]]:
    """Plans without a seam, and with each that may pay; the fastest first."""
    sums = [SeamSum(network, is_joint, [])]
    if sums[0].cost.seconds > SEAM_WORTHY_SECONDS:
        seams = [seam for seam in network.seams if 0 < len(seam) <= LONGEST_SEAM]
        sums += [SeamSum(network, is_joint, [network.index[s] for s in seam]) for seam in seams]
    sums.sort(key=lambda one: one.cost.seconds)
    return [Plan("transfer matrix", one.cost, one.run) for one in sums]


class SeamSum:
    """A seam, which may be empty, and the best order for the other spins."""

    def __init__(self, network: Network, is_joint: bool, seam: list[int]) -> None:
        terms: list[list[tuple[int | None, int]]] = [[] for _ in range(network.spins)]
        for first, second, coupling in network.bonds:
            for site, other in ((first, second), (second, first)):
                if coupling and site in network.index:
                    j = int(coupling / network.unit) * network.fixed.get(other, 1)
                    terms[network.index[site]].append((network.index.get(other), j))
        self.network = network
        self.levels = IsingLevels(network)
        self.seam = seam
        self.whole = IsingSweep(terms, is_joint)
        self.is_reversible = bool(seam) and IsingSweep(terms).is_symmetric

        rest = _Held(self.whole, seam, []).rest(0)[0]
        given = [[network.index[site] for site in order] for order in network.other_orders]
        orders = [range(network.spins), *given, greedy_order(rest.neighbours)]
        unheld = [[s for s in order if s not in seam] for order in orders]
        self.order = min(unheld, key=lambda order: rest.plan(order).cost)
        width = max((len(move.after) for move in moves(rest.neighbours, self.order)), default=0)
        advice = self.levels.advice or (
            f"The transfer matrix has a width of {width + len(seam)} spins, and each doubles its "
            "cost; a narrower graph is far cheaper, and so is a planar one in zero field."
        )
        each = rest.plan(self.order).cost
        holding = HOLDING_SECONDS * network.spins if seam else 0
        self.cost = Cost((each.seconds + holding) * len(self._orbits), each.bytes, advice)

    def run(self) -> np.ndarray:
        """counts[level, spins down]"""
        check_count(self.levels.count, MOST_LEVELS, "levels", self.levels.advice)
        if not self.seam:
            return self.whole.plan(self.order, "transfer matrix").run()
        held = _Held(self.whole, self.seam, self.order)
        found = current_runner().each(held, [*self._orbits], self.cost.seconds, "transfer matrix")
        total: np.ndarray = np.zeros((1, 1), object)
        for size, counts in zip(self._orbits.values(), found):
            grown = np.zeros(np.maximum(total.shape, counts.shape), object)
            grown[: len(total), : total.shape[1]] = total
            grown[: len(counts), : counts.shape[1]] += size * counts
            total = grown
        # Half of each orbit is the other half with every spin reversed.
        return (total + total[:, ::-1]) // 2 if self.is_reversible else total

    @cached_property
    def _orbits(self) -> dict[int, int]:
        """{a state of the seam, as bits: how many are like it}"""
        states = np.arange(1 << len(self.seam))
        images = [states[::-1]] if self.is_reversible else []
        for symmetry in self.network.symmetries if self.seam else ():
            if places := self._on_seam(symmetry):
                bits = [(states >> k & 1) << to for k, to in enumerate(places)]
                images.append(np.sum(bits, axis=0))
        least, before = states, states - 1
        while (least != before).any():
            before = least
            for image in images:
                least = np.minimum(least, least[image])
        chosen, sizes = np.unique(least, return_counts=True)
        return dict(zip(chosen.tolist(), sizes.tolist()))

    def _on_seam(self, move: Callable[[Hashable], Hashable]) -> list[int] | None:
        """Where each of the seam's spins goes, if the move is indeed a symmetry that keeps it."""
        index, terms = self.network.index, self.whole.terms
        to: dict[int | None, int] = {k: index.get(move(site), -1) for site, k in index.items()}
        if sorted(to.values()) != list(to) or {to[k] for k in self.seam} != set(self.seam):
            return None
        for spin, own in enumerate(terms):
            if Counter((to.get(other), j) for other, j in own) != Counter(terms[to[spin]]):
                return None
        return [self.seam.index(to[k]) for k in self.seam]


@dataclass(frozen=True)
class _Held:
    """The counts for a given state of the seam."""

    whole: IsingSweep
    seam: list[int]
    order: list[int]

    def __call__(self, state: int) -> np.ndarray:
        rest, level = self.rest(state)
        counts = rest.plan(self.order).run()
        down = state.bit_count() if rest.is_joint else 0
        found = np.zeros((level + len(counts), rest.columns(len(rest.terms))), object)
        found[level:, down : down + counts.shape[1]] = counts
        return found

    def rest(self, state: int) -> tuple[IsingSweep, int]:
        """The sum over the other spins, and the level of the seam's own bonds."""
        held: dict[int | None, int] = {s: 1 - 2 * (state >> k & 1) for k, s in enumerate(self.seam)}
        terms = [
            [(None, j * held[o]) if o in held else (o, j) for o, j in own if spin not in held]
            for spin, own in enumerate(self.whole.terms)
        ]
        level = sum(
            abs(j)
            for spin in self.seam
            for other, j in self.whole.terms[spin]
            if other is None or (other in held and other < spin)
            if j * held[spin] * held.get(other, 1) < 0
        )
        return IsingSweep(terms, self.whole.is_joint), level
