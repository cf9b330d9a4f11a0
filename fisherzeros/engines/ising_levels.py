"""The energies of Ising spins on a network. The level of a state is the total |J| of the bonds that
it violates, in the network's unit."""

from collections import Counter
from collections.abc import Hashable, Iterable
from fractions import Fraction

import numpy as np

from ..geometry.network import Network
from ..numeric.rationals import common_divisor
from ..polynomial import Polynomial
from ..source import JointCounts

MANY_DIGITS = (
    "Its couplings have many digits, which makes many levels; round them. In zero field a narrow "
    "graph needs no polynomial for its thermodynamics, nor for `leading`, `first`, or a `window` "
    "with `variable='K'`."
)
LEVELS_PER_BOND = 20  # more than this, and it is the couplings that make a job costly


def advice_on(levels: int, bonds: int) -> str:
    """For a refusal: whether the couplings are to blame."""
    return MANY_DIGITS if levels > LEVELS_PER_BOND * bonds else ""


class IsingLevels:
    """`count` is that of the levels above the lowest, whether they are occupied or not."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.count = int(sum(abs(j) for _, _, j in network.bonds) / network.unit)
        self.advice = advice_on(self.count, len(network.bonds))

    def spacing(self) -> Fraction:
        """As a polynomial in the spins' bits, E has these coefficients, so their divisor."""
        network = self.network
        terms: Counter[frozenset[Hashable]] = Counter()
        for first, second, coupling in network.bonds:
            sign = network.fixed.get(first, 1) * network.fixed.get(second, 1)
            j = sign * int(coupling / network.unit)
            free = frozenset(site for site in (first, second) if site in network.index)
            terms.update({frozenset([site]): 2 * j for site in free})
            if len(free) == 2:
                terms[free] += 4 * j
        return network.unit * common_divisor(map(Fraction, terms.values())) or Fraction(1)

    def polynomial(self, counts: Iterable[int]) -> Polynomial:
        """Z, from the number of states at each level."""
        return Polynomial(counts, self._lowest(), 2 * self.network.unit).compact()

    def joint_counts(self, counts: np.ndarray) -> JointCounts:
        """g(E, M), from counts[level, spins down]."""
        spacing = 2 * self.network.unit
        return JointCounts.on_grid(counts, self._lowest(), spacing, self.network.spins, -2)

    def _lowest(self) -> Fraction:
        fixed, energy = self.network.fixed, Fraction(0)
        for a, b, j in self.network.bonds:
            energy -= j * fixed[a] * fixed[b] if a in fixed and b in fixed else abs(j)
        return energy
