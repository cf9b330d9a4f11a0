"""The zeros of Brascamp-Kunz lattices as balls, at the working precision.

The modes are theta_l = (2l-1) pi/2N for l = 1..N, and phi_j = j pi/(M+1) for j = 1..M.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np
from flint import acb, arb, fmpq

from ...errors import InputError, PrecisionError
from ...numeric.balls import Ball, Roots, with_conjugates
from ...numeric.cosines import distinct_sums, vanishes
from ...numeric.precision import to_fmpq, whole_number, working_precision
from ...progress import report
from . import arrays

Mode = tuple[int, int]


def checked_size(rows: int, columns: int) -> tuple[int, int]:
    rows, columns = whole_number(rows, "rows"), whole_number(columns, "columns")
    if columns % 2:
        raise InputError(
            f"Brascamp-Kunz boundaries need an even number of columns, not {columns}; "
            f"try {rows}x{columns + 1}"
        )
    return rows, columns


def row_angles(columns: int) -> list[Fraction]:
    """theta_l/pi = (2l-1)/2N."""
    return [Fraction(k, columns) for k in range(1, columns, 2)]


@dataclass(frozen=True)
class Modes:
    """The angles theta and phi as whole multiples of 2 pi/order."""

    rows: int
    columns: int
    most: tuple[int | None, int | None] = None, None  # if set, only so many of each angle

    @property
    def order(self) -> int:
        return 2 * self.columns * (self.rows + 1)

    @property
    def first(self) -> Mode:
        return self.rows + 1, self.columns

    @property
    def thetas(self) -> range:
        return range(self.rows + 1, self.order // 2, 2 * (self.rows + 1))[: self.most[0]]

    @property
    def phis(self) -> range:
        return range(self.columns, self.order // 2, self.columns)[: self.most[1]]

    def __iter__(self) -> Iterator[Mode]:
        for done, theta in enumerate(self.thetas):
            report("closed-form zeros", done, len(self.thetas))
            yield from ((theta, phi) for phi in self.phis)

    def mirror(self, angle: int) -> int:
        """pi - angle."""
        return self.order // 2 - angle

    def cos(self, angle: int | Fraction) -> arb:
        return arb.cos_pi_fmpq(to_fmpq(2 * angle) / self.order)


def isotropic_roots(modes: Modes) -> Roots:
    """Eqs. 77 and 78 in x. The modes with cos theta + cos phi < 0 repeat those with > 0."""
    cos = cache(modes.cos)
    sums = distinct_sums([mode for mode in modes if sum(mode) < modes.order // 2], modes.order)
    roots: list[tuple[Ball, int]] = []
    for done, ((theta, phi), multiplicity) in enumerate(sums.items()):
        report("closed-form zeros", done, len(sums))
        roots += [(x, multiplicity) for x in isotropic_pair((cos(theta) + cos(phi)) / 2)]
    if balanced := [theta for theta in modes.thetas if modes.mirror(theta) in modes.phis]:
        roots.append((arb(-1), 2 * len(balanced)))  # where cos theta + cos phi = 0
    return roots


def isotropic_pair(cosine: arb) -> tuple[acb, acb]:
    """The x inside and outside the unit circle at z = exp(i arccos(cosine)), for cosine > 0."""
    z = acb(cosine, (1 - cosine * cosine).sqrt())
    u = z + (2 * cosine * z).sqrt()  # as z^2 + 1 = 2 z cosine
    outer = u * u
    return 1 / outer, outer


def fixed_k2_root(cos_theta: arb, cos_phi: arb, sinh: arb, cosh: arb) -> Ball:
    """x = 1/u^2 at a root of (cosh - cos theta) u^2 - 2 sinh cos phi u + (cosh + cos theta)."""
    if (sinh * cos_phi).is_zero():
        return (cos_theta - cosh) / (cos_theta + cosh)
    height = (1 - cos_theta**2 + sinh**2 * (1 - cos_phi**2)).sqrt()
    return (acb(sinh * cos_phi, height) / (cosh + cos_theta)) ** 2


def fixed_k2_roots(modes: Modes, k2: arb) -> Roots:
    """|u| fixes theta, and then arg u fixes phi, so for K2 != 0 no two zeros coincide."""
    sinh, cosh = (2 * k2).sinh_cosh()
    cos = cache(modes.cos)
    if k2.is_zero():
        return [(fixed_k2_root(cos(t), arb(0), sinh, cosh), modes.rows) for t in modes.thetas]
    upper = [(theta, phi) for theta, phi in modes if phi <= modes.mirror(phi)]
    return [(fixed_k2_root(cos(theta), cos(phi), sinh, cosh), 1) for theta, phi in upper]


def equation_73(modes: Modes, k2: arb) -> list[tuple[acb, int]]:
    """The zeros in z as Eq. 73 prints them, without its double counting; Eq. 75 at K2 = 0."""
    sinh, cosh = (2 * k2).sinh_cosh()
    cos = cache(modes.cos)
    zeros = []
    if k2.is_zero():
        for theta in modes.thetas:
            if theta <= modes.mirror(theta):
                order = modes.rows if theta < modes.mirror(theta) else (modes.rows + 1) // 2
                zeros.append((acb(0, (1 - cos(theta) ** 2).rsqrt()), order))
    else:
        for theta, phi in modes:
            if (theta, phi) <= (modes.mirror(theta), modes.mirror(phi)):
                root = (sinh**2 * (1 - cos(phi) ** 2) + 1 - cos(theta) ** 2).sqrt()
                top = acb(sinh * cos(theta) * cos(phi), cosh * root)
                zeros.append((top / (cosh**2 - cos(theta) ** 2), 1))
    return [(w, order) for z, order in zeros for w in with_conjugates([z])]


def imaginary_field_roots(rows: int, columns: int) -> Roots:
    """x = 1, and x + 1/x = 2 cos 2 theta_l + 2 cos 2 psi_j - 2 with psi_j = (2j-1) pi/2(M+1)."""
    modes = Modes(rows, columns)
    cos = cache(modes.cos)
    pairs = [(2 * theta, psi) for theta in modes.thetas for psi in modes.phis[::2]]
    roots: list[tuple[Ball, int]] = [(arb(1), rows * columns // 2)]
    for (theta, psi), multiplicity in distinct_sums(pairs, modes.order).items():
        total = cos(theta) + cos(psi)
        middle, discriminant = total - 1, total * (total - 2)
        if vanishes([(1, theta), (1, psi)], modes.order):
            roots.append((arb(-1), 2 * multiplicity))
        elif discriminant > 0:
            outer = middle - discriminant.sqrt()
            roots += [(outer, multiplicity), (1 / outer, multiplicity)]
        elif discriminant < 0:
            roots.append((acb(middle, (-discriminant).sqrt()), multiplicity))
        else:
            raise PrecisionError("a zero could not be told from x = -1")
    return roots


def angle_counts(modes: Modes, bins: int) -> list[int]:
    """Doubles place the zeros that are far from every edge; the rest are decided exactly."""
    positions = np.angle(arrays.isotropic_z(modes.rows, modes.columns)) * bins / (2 * np.pi)
    upper = np.floor(positions).astype(np.int64)
    lower = bins - 1 - upper  # the bins of the conjugates
    for i, j in np.argwhere(np.abs(positions - np.rint(positions)) < 1e-9 * bins):
        edge = round(positions[i, j])
        side = _side_of_edge(modes, (modes.thetas[i], modes.phis[j]), edge, bins)
        upper[i, j] = edge if side >= 0 else edge - 1
        lower[i, j] = bins - edge if side <= 0 else bins - edge - 1
    return [int(c) for c in np.bincount(np.r_[upper.ravel(), lower.ravel()] % bins, minlength=bins)]


def _side_of_edge(modes: Modes, mode: Mode, edge: int, bins: int) -> int:
    """The sign of arg z - 2 pi edge/bins, for the mode's zero in the upper half-plane."""
    theta, phi = mode
    if vanishes([(1, theta * bins), (1, phi * bins), (-2, edge * modes.order)], modes.order * bins):
        return 0
    bits, excess = 64, arb(0)
    while excess.contains(0):
        bits *= 2
        with working_precision(bits):
            excess = modes.cos(theta) + modes.cos(phi) - 2 * arb.cos_pi_fmpq(fmpq(2 * edge, bins))
    return 1 if (excess < 0) == (2 * edge <= bins) else -1
