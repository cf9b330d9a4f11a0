"""The `Finder` of the low zeros of any Z that can be evaluated in balls."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

import networkx
from flint import acb, arb

from ..caching import cached_property
from ..errors import CertificationError, NoLeadingZeroError
from ..geometry.network import Network
from ..numeric.balls import Roots, conjugate
from ..numeric.precision import to_ball, working_precision
from ..roots.exponential_sum import ExponentialSum
from ..zeros import first_roots

GROWTH = 1.35  # of the height, from one search to the next
QUADRANT = 0, math.inf, 0, math.inf
MARGIN = 0.0137  # of the height, by which a search is wider; no zero is likely to lie on its edge


class RegionFinder:
    """The `Finder` of the zeros in and near a `region` of K: left, right, bottom and top.

    Give `free_ising` only if Z is that of those bonds, with Ising spins of which none is fixed.
    It then proves which zeros have Re K = 0, and so do not lead.
    """

    def __init__(
        self,
        z: ExponentialSum,
        spacing: Fraction,
        region: Sequence[float] = QUADRANT,
        free_ising: Network | None = None,
    ) -> None:
        self.sum, self.spacing, self.region = z, spacing, region
        self.free_ising = free_ising
        self._found: dict[int, list[acb]] = {}  # by how many were asked for

    def roots(self, bits: int) -> Roots:
        if 0 not in self._found:
            left, right, bottom, top = self.region
            height = 1.001 * max(-bottom, top)
            self._found[0] = self._discs(left - MARGIN * height, right + MARGIN * height, height)
        return self._in_t(self._found[0], bits)

    def first(self, count: int, bits: int) -> Roots:
        if count not in self._found:
            self._found[count] = self._lowest(count)
        roots = self._in_t(self._found[count], bits)
        with working_precision(max((t.bits() for t, _ in roots), default=bits)):
            return first_roots(roots, count)

    def _lowest(self, count: int) -> list[acb]:
        """The first zeros, and any that may be as low as the last of them."""
        if self._bonds is not None and networkx.is_forest(self._bonds):
            raise NoLeadingZeroError("without a cycle of bonds, every zero has Re K = 0")
        left, right, _, top = self.region
        if min(right, top) <= 0:
            return []
        height = 3 / self.sum.spread(0)
        while True:
            height = min(height, 1.001 * top)
            discs = self._discs(max(left, 0) - MARGIN * height, right + MARGIN * height, height)
            found = [k for k in discs if not (k.real < 0 or self._is_on_the_axis(k, discs))]
            found.sort(key=lambda k: k.imag.upper())
            if len(found) >= count and found[count - 1].imag < height:
                return [k for k in found if not k.imag > found[count - 1].imag]
            if height > top:
                return found
            height *= GROWTH

    def _discs(self, left: float, right: float, height: float) -> list[acb]:
        if height * self.spacing > 3:
            raise CertificationError("the search has reached the period of Z in Im K")
        return self.sum.discs(left, right, height)

    def _in_t(self, discs: list[acb], bits: int) -> Roots:
        ks = [self.sum.refined(disc, bits + 16) for disc in discs]
        with working_precision(bits + self.spacing.denominator.bit_length() + 96):
            return [((-k * to_ball(self.spacing)).exp(), 1) for k in ks]

    def _is_on_the_axis(self, disc: acb, discs: list[acb]) -> bool:
        """Whether it is proved to have Re K = 0, as Ising spins allow in two ways.

        On a bipartite graph Z is even, so -conj(K) is a zero too. And a bond that is in no cycle
        gives Z the factor cosh(J K).
        """
        if self._bonds is None or not disc.real.contains(0):
            return False
        with working_precision(disc.bits() + 64):
            if networkx.is_bipartite(self._bonds):
                return sum(1 for other in discs if other.overlaps(-conjugate(disc))) == 1
            for ends in networkx.bridges(self._bonds):
                period = arb.pi() / to_ball(abs(self._bonds.edges[ends]["j"]))
                zero = acb(0, ((disc.imag.mid() / period).mid().floor() + 0.5) * period)
                if abs(zero - disc.mid()) < 0.9 * disc.real.rad():
                    return True
        return False

    @cached_property
    def _bonds(self) -> networkx.Graph | None:
        """With parallel ones summed."""
        if self.free_ising is None:
            return None
        couplings: Counter[frozenset] = Counter()
        for *ends, j in self.free_ising.bonds:
            couplings.update({frozenset(ends): j})
        return networkx.Graph([(*ends, {"j": j}) for ends, j in couplings.items() if j])
