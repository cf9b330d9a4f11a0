"""The paper's operators on one row of spins, as dense ball matrices at the working precision."""

import itertools
from collections.abc import Callable, Iterable
from functools import partial

from flint import acb, acb_mat, arb, fmpq

from ...caching import cached_property


def total(matrices: Iterable[acb_mat]) -> acb_mat:
    first, *rest = matrices
    return sum(rest, first)


class RowOperators:
    """Bit i of a state is 0 where spin i is up."""

    def __init__(self, length: int) -> None:
        self.length, self.size = length, 2**length
        self.sites = range(length)
        self.one = self.diagonal(lambda state: 1)

    def spins(self, state: int) -> list[int]:
        return [1 - 2 * (state >> i & 1) for i in self.sites]

    def matrix(self, entry: Callable[[int, int], acb | int]) -> acb_mat:
        return acb_mat([[entry(a, b) for b in range(self.size)] for a in range(self.size)])

    def diagonal(self, entry: Callable[[int], acb | int]) -> acb_mat:
        return self.matrix(lambda a, b: entry(a) if a == b else 0)

    def within(self, k: acb, closing_sign: int = 1) -> acb_mat:
        """V1 of Eq. 5, entry by entry."""

        def entry(state: int) -> acb:
            s = self.spins(state)
            bonds = sum(a * b for a, b in itertools.pairwise(s)) + closing_sign * s[-1] * s[0]
            return (k * bonds).exp()

        return self.diagonal(entry)

    def between(self, k: acb) -> acb_mat:
        """V2 of Eq. 5, entry by entry."""
        return self.matrix(lambda a, b: (k * (self.length - 2 * (a ^ b).bit_count())).exp())

    @cached_property
    def sigma_z(self) -> list[acb_mat]:
        return [self.diagonal(lambda a, i=i: self.spins(a)[i]) for i in self.sites]  # type: ignore[misc]

    @cached_property
    def raising(self) -> list[acb_mat]:
        """Eq. 15."""

        def entry(i: int, a: int, b: int) -> int:
            return 1 if self.spins(b)[i] == -1 and a == b - 2**i else 0

        return [self.matrix(partial(entry, i)) for i in self.sites]

    @cached_property
    def sigma_x(self) -> list[acb_mat]:
        return [up + up.transpose() for up in self.raising]

    def ring(self, operators: list[acb_mat]) -> acb_mat:
        """The sum of the products of neighbours."""
        return total(operators[i - 1] * operators[i] for i in self.sites)

    def annihilators(self, phase: int = -1) -> list[acb_mat]:
        """C_m of Eq. 18, where `phase` is exp(i pi)."""

        def string(m: int, state: int) -> int:
            return phase ** self.spins(state)[:m].count(1)

        return [self.diagonal(partial(string, m)) * self.raising[m].transpose() for m in self.sites]

    @cached_property
    def parity(self) -> acb_mat:
        """U of Eq. 25."""
        return self.diagonal(lambda a: (-1) ** self.spins(a).count(1))

    def hopping(self, closing: acb_mat | int) -> acb_mat:
        """The exponent of Eqs. 24 and 29 over K1, with `closing` on the last bond."""
        c = self.annihilators()
        bonds = [(c[j - 1].transpose() - c[j - 1]) * (c[j].transpose() + c[j]) for j in self.sites]
        return closing * bonds[0] + total(bonds[1:])

    def momentum_hopping(self, parity: int, sign: int = 1) -> acb_mat:
        """The right side of Eq. 43 (parity 1) or Eq. 44 (parity 0); `sign` is that of its sines."""
        c, half = self.annihilators(), self.length // 2

        def eta(k: int) -> acb_mat:
            """Eq. 35 at q = k pi/2N."""
            angles = (fmpq(1, 4) - fmpq(k * (j + 1), self.length) for j in self.sites)
            phases = [acb(angle).exp_pi_i() for angle in angles]
            return total(p * c_j for p, c_j in zip(phases, c)) / arb(self.length).sqrt()

        def dagger(matrix: acb_mat) -> acb_mat:
            return matrix.conjugate().transpose()

        terms = []
        for k in range(2 - parity, 2 * half, 2):
            sine, cosine = arb.sin_cos_pi_fmpq(fmpq(k, self.length))
            a, b = eta(k), eta(-k)
            terms.append((dagger(a) * a + dagger(b) * b) * (2 * cosine))
            terms.append((a * b - dagger(a) * dagger(b)) * (2 * sign * sine))
        if parity == 0:
            terms += [dagger(eta(k)) * eta(k) * weight for k, weight in ((0, 2), (self.length, -2))]
        return total(terms)
