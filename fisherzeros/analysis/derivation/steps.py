"""The paper's steps, each as pairs of numbers or matrices that should be equal.

Every step takes a `sign`, which is +1 as the paper has it and sits where a slip would be natural.
Passing -1 shows that the step can fail.
"""

from collections.abc import Callable, Sequence

import numpy as np
from flint import acb, acb_mat, arb, fmpq

from ...caching import cached_property
from ...models.base import Model
from ...models.couplings import Paper
from ...numeric.algebra import product
from .operators import RowOperators, total

Side = acb | acb_mat | arb | int
Pairs = Sequence[tuple[Side, Side]]


class PaperSteps:
    """One lattice at one pair of couplings. Each public method is a step."""

    def __init__(self, model: Model, paper: Paper, k1: acb, k2: acb, digits: int) -> None:
        self.model = model
        self.rows, self.half = paper.rows, paper.columns // 2  # the paper's M and N
        self.row = RowOperators(paper.columns)
        self.k1, self.k2, self.k3 = k1, k2, acb(fmpq(7, 10))
        self.dual = (-2 * k2).exp().atanh()  # Eq. 11
        self.scale = 2 * (2 * k2).sinh()
        # Corrections to the limit fall as exp(-4 K3), against factors that grow with the couplings.
        self.large_k3 = 16 * (1 + int(0.6 * digits + 4 * float(abs(k1) + abs(k2)) + 12) // 16)

    # Sums over states, and transfer matrices of spins

    def enumeration(self, top: int, bottom: int, alternation: int = -1) -> acb:
        """Eq. 2, with `top` above and bottom * alternation^column below."""
        columns, n = self.row.length, self.model.spins
        width = n + columns + 1
        counts = np.zeros((2 * n + 1) * 2 * width, np.int64)
        for start in range(0, 2**n, 2**16):
            states = np.arange(start, min(2**n, start + 2**16), dtype=np.int32)
            spins = np.array([1 - 2 * (states >> i & 1) for i in range(n)], np.int8)
            s = spins.reshape(self.rows, columns, -1)
            below = (bottom * alternation ** np.arange(columns)[:, None]).astype(np.int8)
            horizontal = (s * np.roll(s, 1, axis=1)).sum((0, 1), np.int32)
            vertical = (s[1:] * s[:-1]).sum((0, 1), np.int32)
            vertical += (top * s[0] + below * s[-1]).sum(0, np.int32)
            keys = (horizontal + n) * 2 * width + vertical + width
            counts += np.bincount(keys, minlength=len(counts))
        z = acb(0)
        for key in np.flatnonzero(counts).tolist():
            h, v = divmod(key, 2 * width)
            z += int(counts[key]) * (self.k1 * (h - n) + self.k2 * (v - width)).exp()
        return z

    @cached_property
    def z(self) -> acb:
        return self.enumeration(1, 1)

    @cached_property
    def v2(self) -> acb_mat:
        return self.row.between(self.k2)

    @cached_property
    def bulk(self) -> acb_mat:
        return (self.row.within(self.k1) * self.v2) ** self.rows

    def torus(self, k3: acb, sign: int = 1) -> acb:
        """Eq. 6."""
        lower, upper = self.row.within(-sign * k3), self.row.within(k3)
        return (self.bulk * lower * self.v2 * upper * self.v2).trace()

    def scaled_torus(self, k3: int, sign: int = 1) -> acb:
        """Eq. 7 before its limit."""
        return self.torus(acb(k3), sign) / (4 * arb(4 * self.half * k3).exp())

    def four_boundaries(self, sign: int) -> Pairs:
        return [(self.enumeration(*ends, -sign), self.z) for ends in ((1, -1), (-1, 1), (-1, -1))]

    def transfer_matrices(self, sign: int) -> Pairs:
        chain = self.v2 * (self.row.within(self.k1, sign) * self.v2) ** self.rows
        return [(chain[0, int("10" * self.half, 2)], self.z)]

    def torus_limit(self, sign: int) -> Pairs:
        return [(self.scaled_torus(self.large_k3, sign), self.z)]

    def pauli_form(self, sign: int) -> Pairs:
        row = self.row
        v2 = (total(row.sigma_x) * (sign * self.dual)).exp() * self.scale**self.half
        return [((row.ring(row.sigma_z) * self.k1).exp(), row.within(self.k1)), (v2, self.v2)]

    def _chain(self, exponent: acb_mat, sign: int = 1) -> acb_mat:
        """V^M V'' V' of Eq. 14, where V1 = exp(K1 exponent)."""
        root = (total(self.row.sigma_z) * (self.dual / 2)).exp() * self.scale.sqrt() ** self.half
        couplings = self.k1, -sign * self.k3, self.k3
        v, lower, upper = (root * (exponent * k).exp() * root for k in couplings)
        return v**self.rows * lower * upper

    @cached_property
    def rotated(self) -> acb_mat:
        """The exponent of V1 in Eq. 12, over K1."""
        return self.row.ring(self.row.sigma_x)

    def symmetric_form(self, sign: int) -> Pairs:
        return [(self._chain(self.rotated, sign).trace(), self.torus(self.k3))]

    # Fermions

    def anticommutators(self, sign: int) -> Pairs:
        c, pairs = self.row.annihilators(-sign), []
        for m, a in enumerate(c):
            for n, b in enumerate(c[: m + 1]):
                pairs.append((a * b + b * a, self.row.one * 0))
                delta = 1 if m == n else 0
                pairs.append((a * b.transpose() + b.transpose() * a, self.row.one * delta))
        return pairs

    def bilinears(self, sign: int) -> Pairs:
        c, up = self.row.annihilators(), self.row.raising
        dagger, down = [a.transpose() for a in c], [a.transpose() for a in up]
        pairs = [(dagger[m] * c[m], up[m] * down[m]) for m in self.row.sites]
        for m, n in zip(self.row.sites, self.row.sites[1:]):
            pairs += [(dagger[m] * dagger[n], up[m] * up[n]), (dagger[m] * c[n], up[m] * down[n])]
            pairs.append((c[m] * dagger[n] * -sign, down[m] * up[n]))
            pairs.append((-c[m] * c[n], down[m] * down[n]))
        return pairs

    def fermion_form(self, sign: int) -> Pairs:
        number = total(c.transpose() * c * 2 - self.row.one for c in self.row.annihilators())
        hopping = self.row.hopping(self.row.parity * -sign)
        return [(hopping, self.rotated), (number, total(self.row.sigma_z))]

    def parity_sectors(self, sign: int) -> Pairs:
        one, parity = self.row.one, self.row.parity
        even, odd = (self._chain(self.row.hopping(closing)) for closing in (-sign, sign))
        split = ((one + parity) * even + (one - parity) * odd) / 2
        return [(parity * self.rotated, self.rotated * parity), (split, self._chain(self.rotated))]

    def momenta(self, sign: int) -> Pairs:
        row = self.row
        return [(row.momentum_hopping(p, sign), row.hopping(1 - 2 * p)) for p in (1, 0)]

    # Momentum blocks. A mode k has the angle k pi/2N.

    def _sin_cos(self, k: int) -> tuple[arb, arb]:
        return arb.sin_cos_pi_fmpq(fmpq(k, self.row.length))

    def _block(self, k: int, coupling: acb) -> acb_mat:
        """V2^(1/2) V1 V2^(1/2) on |00> and |11>, from Eq. 61."""
        (sine, cosine), (s, c) = self._sin_cos(k), (2 * coupling).sinh_cosh()
        v1 = acb_mat([[c + s * cosine, s * sine], [s * sine, c - s * cosine]])
        root = acb_mat([[(-self.dual).exp(), 0], [0, self.dual.exp()]])
        return root * v1 * root * (2 * coupling * cosine).exp()

    def _trace(self, k: int, k3: acb, parity: int, lower: int = -1) -> acb:
        """The trace of Eq. 53 or 55 on a pair of modes, or on the lone mode 0 or pi."""
        cosine, chain = self._sin_cos(k)[1], self.rows * self.k1 + (1 + lower) * k3
        if k % self.row.length == 0:  # Eq. 69
            dual = (self.rows + 2) * self.dual
            return (-dual).exp() + parity * (dual + 2 * chain * cosine).exp()
        bulk = self._block(k, self.k1) ** self.rows
        even = bulk * self._block(k, lower * k3) * self._block(k, k3)
        return even.trace() + 2 * parity * (2 * chain * cosine).exp()  # Eq. 59

    def _four_terms(self, k3: acb, lower: int = -1) -> list[acb]:
        """The terms of Eq. 56 before their limit, with their common factor and without signs."""
        factor = self.scale ** ((self.rows + 2) * self.half) / 2
        sectors = [(range(k, self.row.length + 1, 2), sign) for k in (1, 0) for sign in (1, -1)]
        return [factor * product([self._trace(k, k3, p, lower) for k in ks]) for ks, p in sectors]

    def blocks(self, sign: int) -> Pairs:
        first, second, third, fourth = self._four_terms(self.k3)
        return [(first + second + third - sign * fourth, self.torus(self.k3))]

    def boundary_limit(self, sign: int) -> Pairs:
        k3, pairs = acb(self.large_k3), []
        for k in range(1, self.row.length, 2):
            (sine, cosine), twice = self._sin_cos(k), 2 * (2 * self.dual).sinh()
            top = [(-4 * self.dual).expm1() * sine, -sign * twice * (1 - cosine)]
            limit = acb_mat([top, [twice * (1 + cosine), (4 * self.dual).expm1() * sine]])
            blocks = self._block(k, -k3) * self._block(k, k3) / (4 * k3).exp()
            pairs.append((limit * (sine / 4), blocks))
        return pairs

    def _even_limit(self, k: int, sign: int = 1) -> tuple[acb, acb]:
        """Eqs. 66 and 68."""
        (sine, cosine), (s1, c1) = self._sin_cos(k), (2 * self.k1).sinh_cosh()
        s, c = (2 * self.dual).sinh_cosh()
        cosh = c1 * c - sign * s1 * s * cosine  # Eq. 64
        growth = cosh + (cosh * cosh - 1).sqrt()
        ratio = (growth ** (self.rows + 1) - growth ** -(self.rows + 1)) / (growth - 1 / growth)
        phis = [arb.cos_pi_fmpq(fmpq(j, self.rows + 1)) for j in range(1, self.rows + 1)]
        front = (2 * self.rows * self.k1 * cosine).exp() * (sine * s) ** 2
        return front * ratio, front * product([2 * (cosh - phi) for phi in phis])

    def even_traces(self, sign: int) -> Pairs:
        k3 = acb(self.large_k3)
        return [
            (form, self._trace(k, k3, parity) / (4 * k3).exp())
            for k in range(1, self.row.length, 2)
            for form in self._even_limit(k, sign)
            for parity in (1, -1)
        ]

    def odd_part(self, sign: int) -> Pairs:
        k3 = acb(self.large_k3)
        _, _, third, fourth = self._four_terms(k3, -sign)
        return [((third - fourth) / (4 * (4 * self.half * k3).exp()) / self.z, 0)]

    def _product(self, sign: int = 1) -> acb:
        """Eq. 72."""
        (s1, c1), (s2, c2) = (2 * self.k1).sinh_cosh(), (2 * self.k2).sinh_cosh()
        thetas = [self._sin_cos(2 * k - sign)[1] for k in range(1, self.half + 1)]
        phis = [arb.cos_pi_fmpq(fmpq(j, self.rows + 1)) for j in range(1, self.rows + 1)]
        return product([4 * (c1 * c2 - s1 * theta - s2 * phi) for theta in thetas for phi in phis])

    def assembly(self, sign: int) -> Pairs:
        modes = range(1, self.row.length, 2)
        even = product([self._even_limit(k)[1] for k in modes])
        z = self.scale ** ((self.rows + 2) * self.half) / 8 * (even + sign * even)
        sines = product([self._sin_cos(k)[0] for k in modes])
        return [(sines, arb(2) ** (1 - self.half)), (z, self._product())]

    def result(self, sign: int) -> Pairs:
        return [(self._product(sign), self.z), (self.model.z_function()(self.k1), self.z)]


STEPS: dict[str, tuple[str, Callable[[PaperSteps, int], Pairs]]] = {
    "2-3": ("enumeration gives one Z for all four boundary conditions", PaperSteps.four_boundaries),
    "5": ("the spin transfer matrices give that Z", PaperSteps.transfer_matrices),
    "4-7": ("the torus with ±J3 rows tends to it as K3 grows", PaperSteps.torus_limit),
    "8-11": ("V1 and V2 in Pauli matrices", PaperSteps.pauli_form),
    "12-14": ("rotated and symmetrised, the trace is the same", PaperSteps.symmetric_form),
    "18-19": ("the Jordan-Wigner operators anticommute", PaperSteps.anticommutators),
    "20-23": ("products of spins are fermion bilinears", PaperSteps.bilinears),
    "24-25": ("V1 and V2 in fermions", PaperSteps.fermion_form),
    "26-34": ("the product splits into parity sectors", PaperSteps.parity_sectors),
    "35-46": ("each sector splits into momenta", PaperSteps.momenta),
    "47-61": ("the traces of the momentum blocks give the torus", PaperSteps.blocks),
    "62": ("the limit of the two boundary blocks", PaperSteps.boundary_limit),
    "63-68": ("the limit of each even trace", PaperSteps.even_traces),
    "69-70": ("the odd part vanishes", PaperSteps.odd_part),
    "71": ("the even part assembles into the product", PaperSteps.assembly),
    "72": ("the product equals the enumeration", PaperSteps.result),
}
