"""Independent answers: sums over all states, and mpmath. Nothing here uses the package."""

import itertools
from collections import Counter

import mpmath
import numpy as np


def all_states(spins):
    states = np.arange(2**spins, dtype=np.int32)
    return np.array([1 - 2 * (states >> i & 1) for i in range(spins)], np.int8)


def bond_sums(rows, columns, boundary):
    """For every state of a square lattice: both sums of s s', and the product of the spins."""
    s = all_states(rows * columns).reshape(rows, columns, -1)
    horizontal = (s[:, 1:] * s[:, :-1]).sum((0, 1), np.int16)
    vertical = (s[1:] * s[:-1]).sum((0, 1), np.int16)
    if boundary != "open":
        horizontal += (s[:, 0] * s[:, -1]).sum(0, np.int16)
    if boundary == "torus":
        vertical += (s[0] * s[-1]).sum(0, np.int16)
    if boundary == "brascamp-kunz":
        vertical += (s[0].sum(0) + s[-1, ::2].sum(0) - s[-1, 1::2].sum(0)).astype(np.int16)
    return horizontal, vertical, s.prod((0, 1), np.int8)


def bivariate(rows, columns, boundary="brascamp-kunz", signed=False):
    horizontal, vertical, signs = bond_sums(rows, columns, boundary)
    totals = np.bincount((horizontal + 50) * 100 + vertical + 50, signs if signed else None)
    return {(k // 100 - 50, k % 100 - 50): int(g) for k, g in enumerate(totals) if g}


def counts(pairs, ratio=1):
    total = Counter()
    for (horizontal, vertical), count in pairs.items():
        total[-horizontal - ratio * vertical] += count
    return {energy: count for energy, count in sorted(total.items()) if count}


def graph_counts(bonds, fixed=None):
    fixed = fixed or {}
    free = [
        site for site in dict.fromkeys(s for bond in bonds for s in bond[:2]) if site not in fixed
    ]
    spin = dict(zip(free, all_states(len(free)))) | fixed
    energy = np.zeros(2 ** len(free), np.int64)
    for a, b, j in bonds:
        energy -= int(j) * np.int64(1) * (spin[a] * spin[b])
    return {int(e): int(g) for e, g in zip(*np.unique(energy, return_counts=True))}


def mp(number):
    return mpmath.mpf(number.numerator) / number.denominator


def mid(ball):
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.ldexp(int(mantissa), int(exponent))


def z_at(table, k):
    return mpmath.fsum(mp(g) * mpmath.exp(-k * mp(e)) for e, g in table.items())


def holds(zero, point):
    """Whether the zero's disc holds a point that is known to about 100 digits."""
    return abs(zero.to_mpmath() - point) <= mid(zero.radius) + abs(point) * mpmath.mpf(10) ** -100


def assert_same_points(zeros, points):
    """Each disc holds as many of the points as its multiplicity, and none is left over."""
    assert [sum(holds(zero, point) for point in points) for zero in zeros] == zeros.multiplicities
    assert sum(zeros.multiplicities) == len(points)


def brascamp_kunz_z(rows, columns):
    """Eqs. 77 and 78."""
    return [
        mpmath.expj(sign * mpmath.acos((cos_pi(k, columns) + cos_pi(j, rows + 1)) / 2))
        for k in range(1, columns, 2)
        for j in range(1, rows + 1)
        for sign in (1, -1)
    ]


def cos_pi(top, bottom):
    return mpmath.cospi(mpmath.mpf(top) / bottom)


def joint_by_enumeration(graph, states, pair, single=lambda s: 0, moment=lambda s: s):
    """{(E, M): count}, for spins of any kind on a small graph."""
    counted = Counter()
    for chosen in itertools.product(states, repeat=graph.spins):
        s = dict(zip(graph.index, chosen)) | dict(graph.fixed)
        energy = sum(map(single, chosen)) - sum(j * pair(s[a], s[b]) for a, b, j in graph.bonds)
        counted[energy, sum(map(moment, chosen))] += 1
    return dict(counted)


def by_energy(joint):
    total = Counter()
    for (energy, _), count in joint.items():
        total[energy] += count
    return dict(total)
