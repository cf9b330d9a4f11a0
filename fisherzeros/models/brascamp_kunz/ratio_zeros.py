"""The zeros of Brascamp-Kunz at K2/K1 = p/q, from each factor of Eq. 72 on its own.

A factor is a polynomial in s = exp(2K/q), and t = 1/s^2. Factors share roots where cosh 2K1 or
cosh 2K2 vanishes. Those are roots of unity, and are taken out exactly. FLINT solves what is left.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce

import numpy as np
from flint import acb, acb_poly, arb, ctx, fmpz_poly

from ...errors import CertificationError, PrecisionError
from ...limits import Cost, bounded, check, listing_cost
from ...numeric.algebra import X, complex_roots, squarefree
from ...numeric.balls import Ball, Roots, conjugate, power_of_two, with_conjugates
from ...numeric.cosines import vanishes
from ...numeric.overlaps import are_disjoint, connected_groups, overlapping_pairs
from ...numeric.precision import to_fmpq
from ...numeric.rings import Unchecked
from ...zeros import first_roots
from ..couplings import Vertical, mode_terms
from .closed_forms import Mode, Modes

Whole = Callable[[], fmpz_poly]


def ratio_roots(modes: Modes, ratio: Fraction, whole: Whole | None) -> Roots:
    """`whole` expands Z. It is called only if roots of different factors still overlap."""
    p, q = abs(ratio).as_integer_ratio()
    alpha, beta, gamma = map(acb_poly, mode_terms(X**q, X**p, 1))
    cos = cache(modes.cos)
    shared = _SharedRoots(p, q, modes.order)
    found: list[tuple[acb, int]] = []
    on_circle: Counter[Fraction] = Counter()
    for mode in modes:
        # s -> -s exchanges this factor with its twin.
        twin = tuple(modes.mirror(angle) if odd % 2 else angle for angle, odd in zip(mode, (p, q)))
        if mode > twin:
            continue
        factor = alpha - beta * (2 * cos(mode[0])) - gamma * (2 * cos(mode[1]))
        step = 2 if mode == twin else 1
        if turns := list(shared.turns(mode)):
            # Unchecked, since `unique_fmpz_poly` may give None by its type, but not here.
            divisor: Unchecked = acb_poly.from_roots([_unit(turn) for turn in turns])
            # With a factor that is exact, the conjugates of a root of unity are roots too.
            factor //= acb_poly(divisor.unique_fmpz_poly()) if _is_exact(factor) else divisor
            on_circle.update(-2 * turn % 1 for turn in turns if turn * step < 1)
        deflated = acb_poly(factor.coeffs()[::step])
        found += [(root ** (-2 // step), m) for root, m in _small_roots(deflated)]
    return _merged(found + [(_unit(turn), m) for turn, m in on_circle.items()], whole)


def ratio_cost(modes: int, vertical: Vertical, bits: int) -> Cost:
    degree = 2 * sum(abs(vertical.ratio or Fraction(1)).as_integer_ratio())
    return listing_cost(degree * modes, bits, 100 * bounded(degree))


def first_ratio_roots(rows: int, columns: int, vertical: Vertical, count: int) -> Roots | None:
    """From the first modes alone, if it can be shown that the others have no zero so low."""
    assert vertical.ratio is not None
    thetas = phis = math.isqrt(count) + 1
    while 4 * thetas < columns and 2 * phis + 2 <= rows:
        cost = ratio_cost(thetas * phis, vertical, ctx.prec)
        check(cost, "finding the first zeros at this ratio")
        enough = False, False
        with suppress(PrecisionError):
            roots = ratio_roots(Modes(rows, columns, (thetas, phis)), vertical.ratio, None)
            if len(first := first_roots(roots, count)) == count:
                height = abs(acb(first[-1][0]).arg()) * vertical.ratio.denominator / 2
                modes = Modes(rows, columns)
                cosines = modes.cos(modes.thetas[thetas]), modes.cos(modes.phis[phis])
                if all(enough := _are_higher(*cosines, height, vertical)):
                    return first
        thetas, phis = (n if done else n + (n + 1) // 2 for n, done in zip((thetas, phis), enough))
    return None


def _are_higher(cos_theta: arb, cos_phi: arb, height: arb, vertical: Vertical) -> tuple[bool, bool]:
    """For each cosine, whether modes with none greater have Im 2K1 > `height` at all their zeros.

    Write tanh(Re 2K) = sin g for each coupling. At a zero no higher than that, the real part of
    the factor shows that A max(cos theta, 0) + B max(cos phi, 0) is at least `bound`, where
    A = sin g1 cos g2 and B = sin g2 cos g1. As A + B = sin(g1 + g2), Re K is then near critical.
    """
    ratio = abs(vertical.value(arb(1)))
    if not height * (1 + ratio) < 0.7:
        return False, False
    bound = (1 - height.tan() * (ratio * height).tan()) * (height * ratio.max(arb(1))).cos()
    critical = 2 * vertical.critical_coupling()
    spread = (3 * bound.acos()).exp()
    couplings = critical / spread, critical * spread
    ends = [(k.tanh().asin(), (k * ratio).tanh().asin()) for k in couplings]
    (low1, low2), (high1, high2) = ends
    is_near = all((g1 + g2).sin() < bound for g1, g2 in ends)
    return (
        is_near and low1.sin() * high2.cos() * (1 - cos_theta) > 1 - bound,
        is_near and low2.sin() * high1.cos() * (1 - cos_phi) > 1 - bound,
    )


class _SharedRoots:
    """The s = exp(2 pi i turn) with s^2p = -1 or s^2q = -1. Doubles only sift them."""

    def __init__(self, p: int, q: int, order: int) -> None:
        self.order = math.lcm(order, 4 * p, 4 * q)
        self.stretch = self.order // order
        points = {k * self.order // (4 * n) for n in (p, q) for k in range(1, 4 * n, 2)}
        self.points = sorted(points)
        self.sines = np.sin(2 * np.pi / self.order * np.outer(self.points, [q, p]))
        # Over s^(p+q), the three parts of a factor are sums of c s^k.
        self.parts = [
            [(int(c), k - p - q) for k, c in enumerate(part.coeffs()) if c != 0]
            for part in mode_terms(X**q, X**p, 1)
        ]

    def turns(self, mode: Mode) -> Iterator[Fraction]:
        """Those at which the factor of that mode vanishes, each as often as its order."""
        angles = [angle * self.stretch for angle in mode]
        rough = self.sines @ [math.cos(2 * math.pi * angle / self.order) for angle in angles]
        for index in np.flatnonzero(abs(rough) < 1e-9):
            order = 0
            while self._derivative_vanishes(self.points[index], angles, order):
                order += 1
                yield Fraction(self.points[index], self.order)

    def _derivative_vanishes(self, point: int, angles: list[int], order: int) -> bool:
        """Along the unit circle, alpha is the real part and the others make up the imaginary."""
        quarter = self.order // 4
        real = [(c * k**order, k * point + order * quarter) for c, k in self.parts[0]]
        imaginary = [
            (c * k**order, k * point + (order - 1) * quarter + sign * angle)
            for part, angle in zip(self.parts[1:], angles)
            for c, k in part
            for sign in (1, -1)
        ]
        return vanishes(real, self.order) and vanishes(imaginary, self.order)


def _unit(turn: Fraction) -> acb:
    return acb(to_fmpq(2 * turn)).exp_pi_i() if 2 * turn != 1 else acb(-1)


def _is_exact(poly: acb_poly) -> bool:
    return all(term.is_exact() for term in poly.coeffs())


def _small_roots(poly: acb_poly) -> list[tuple[acb, int]]:
    if _is_exact(poly):
        return complex_roots(poly.unique_fmpz_poly())
    try:
        roots = poly.roots(tol=power_of_two(24 - ctx.prec), maxprec=4 * ctx.prec)
    except ValueError as error:
        raise CertificationError("a factor has a multiple root; use `method='numeric'`") from error
    return [(root, 1) for root in roots]


def _merged(found: list[tuple[acb, int]], whole: Whole | None) -> Roots:
    """Groups of overlapping balls are single roots if they are as many as Z has distinct ones."""
    groups = connected_groups(len(found), overlapping_pairs([ball for ball, _ in found]))
    roots: list[tuple[Ball, int]] = []
    hulls: list[acb] = []
    for group in groups:
        ball = reduce(acb.union, (found[k][0] for k in group))
        multiplicity = sum(found[k][1] for k in group)
        if ball.imag > 0:
            hulls += with_conjugates([ball])
            roots.append((ball, multiplicity))
        elif not ball.imag < 0:
            # A hull that is symmetric about the axis and holds one root holds a real one.
            hulls.append(ball.union(conjugate(ball)))
            roots.append((ball.real, multiplicity))
    are_single = len(groups) == len(found)
    if not are_single and whole is not None:
        are_single = len(groups) == squarefree(whole()).degree()
    if not (are_single and are_disjoint(hulls)):
        raise PrecisionError("zeros of different factors could not be told apart")
    return roots
