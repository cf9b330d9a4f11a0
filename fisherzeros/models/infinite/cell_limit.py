"""Where the zeros of a cell's infinite lattice lie, in doubles.

They are where its determinant vanishes for real momenta. Often that is A(t) + B(t) w, with one
function w of the momenta, and they lie on curves.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce

import numpy as np
from flint import arb, fmpz_mat, fmpz_poly

from ...engines.kac_ward import Laurent
from ...numeric.algebra import common_step, squarefree
from ...numeric.arrays import Points, Reals
from ...zeros import array_from_u
from .square_limit import tracks

NET_LINES, REFINEMENTS = 7, 16
GRID, QUANTILES, SHARE_ERROR = 1200, 8192, 3e-4


class _Determinant:
    """The determinant in t^step, less its factor `shared` that no momentum changes."""

    def __init__(self, determinant: Laurent, unit: Fraction) -> None:
        self.step = common_step(determinant.values())
        self.unit = unit
        self.momenta = np.array(list(determinant))
        polys = [c.deflate(self.step) for c in determinant.values()]
        self.shared = reduce(fmpz_poly.gcd, polys)
        length = max(poly.length() for poly in polys) - self.shared.degree()
        rows = [[int((poly // self.shared)[k]) for k in range(length)] for poly in polys]
        self.terms = np.array(rows, float)
        varying = [row for row, key in zip(rows, determinant) if key != (0, 0)]
        self.is_curve = len(varying) > 0 and fmpz_mat(varying).rank() == 1

    def along(self, fixed: float, order: int, angles: Reals) -> Reals:
        """The coefficients with one momentum fixed, as the other goes round."""
        held, moving = self.momenta.T[::order]
        return np.asarray(np.cos(fixed * held + np.outer(2 * angles, moving)) @ self.terms)

    def by_w(self, shares: Reals, is_by_weight: bool) -> Reals:
        """The coefficients at these shares of the range of w, or of its distribution."""
        is_constant = ~self.momenta.any(axis=1)
        slope = self.terms[~is_constant][0]
        sizes = self.terms[~is_constant] @ slope / (slope @ slope)
        # The range needs the points of symmetry, and the distribution must avoid them.
        offsets = (0.37, 0.61) if is_by_weight else (0, 0)
        theta, phi = (2 * np.pi / GRID * (np.arange(GRID) + offset) for offset in offsets)
        i, j = self.momenta[~is_constant].T
        w = (sizes * np.exp(1j * np.outer(theta, i)) @ np.exp(1j * np.outer(j, phi))).real
        chosen = np.quantile(w, shares) if is_by_weight else w.min() + np.ptp(w) * shares
        return np.asarray(self.terms[is_constant] + np.outer(chosen, slope))

    def couplings(self, roots: Points) -> list[Points]:
        """Each K at which t^step has these values, over a period of u or else of t."""
        spacing = 2 * self.unit * self.step
        branches = int(spacing / 2) if self.unit.denominator == 1 else self.step
        return [(2j * np.pi * k - np.log(roots + 0j)) / float(spacing) for k in range(branches)]


def _roots(rows: Reals) -> Points:
    """Of each row of coefficients; one that has gone to infinity is merely large."""
    degree = rows.shape[1] - 1
    companions = np.zeros((len(rows), degree, degree))
    companions[:, range(1, degree), range(degree - 1)] = 1
    lead = np.where(abs(rows[:, -1:]) > 1e-13, rows[:, -1:], 1e-13)
    companions[:, :, -1] = -rows[:, :-1] / lead
    return np.linalg.eigvals(companions) + 0j


def _followed(sweep: Callable[[Reals], Reals], angles: Reals) -> list[Points]:
    """The tracks of the roots, with finer steps where they are fast, as they are where two meet."""
    enough = 4 * (angles[1] - angles[0])
    for _ in range(REFINEMENTS):
        roots = _roots(sweep(angles))
        before, after = roots[:-1, :, None], roots[1:, None, :]
        on_sphere = abs(before - after) / np.hypot(1, abs(before)) / np.hypot(1, abs(after))
        is_fast = on_sphere.min(axis=2).max(axis=1) > enough
        if not is_fast.any():
            break
        angles = np.union1d(angles, (angles[:-1] + angles[1:])[is_fast] / 2)
    return tracks(list(roots))


def _constant_roots(poly: fmpz_poly) -> Points:
    return np.roots([float(c) for c in squarefree(poly).coeffs()[::-1]]) + 0j


def locus(determinant: Laurent, unit: Fraction, angles: Reals) -> list[Points]:
    """The curves in K; or, where the zeros fill areas, a net of curves that covers those."""
    reduced = _Determinant(determinant, unit)
    sweeps: list[Callable[[Reals], Reals]]
    if reduced.is_curve:
        low, high = reduced.by_w(np.array([0.0, 1.0]), False)
        sweeps = [lambda a: low + np.outer((1 - np.cos(a)) / 2, high - low)]
    else:
        lines = np.linspace(0, np.pi, NET_LINES)
        sweeps = [partial(reduced.along, fixed, order) for fixed in lines for order in (1, -1)]
    curves = [c for sweep in sweeps if reduced.terms.shape[1] > 1 for c in _followed(sweep, angles)]
    curves += [np.array([point, point]) for point in _constant_roots(reduced.shared) if point]
    return [k for curve in curves for k in reduced.couplings(curve)]


@dataclass(frozen=True)
class SampledLimit:
    """An `AngleLimit` from a fine sample of the limit's zeros. Its radii are estimates."""

    half_turns: Reals  # ascending, in [0, 2)

    def below(self, half_turns: Fraction) -> arb:
        return arb(self._share(float(half_turns)), SHARE_ERROR / 2)

    def at(self, angle: arb) -> arb:
        middle, step = float(angle) / np.pi, 0.004
        return arb((self._share(middle + step) - self._share(middle - step)) / (2 * np.pi * step))

    def _share(self, half_turns: float) -> float:
        # Zeros on an axis belong to the bin that starts there.
        return float(np.searchsorted(self.half_turns, half_turns - 1e-9)) / len(self.half_turns)


def angle_limit(determinant: Laurent, unit: Fraction) -> SampledLimit | None:
    if not (reduced := _Determinant(determinant, unit)).is_curve:
        return None
    roots = [_roots(reduced.by_w((np.arange(QUANTILES) + 0.5) / QUANTILES, True)).ravel()]
    for factor, order in reduced.shared.factor_squarefree()[1]:
        roots.append(np.repeat(_constant_roots(factor), order * QUANTILES))
    with np.errstate(all="ignore"):
        z = array_from_u(np.exp(2 * np.concatenate(reduced.couplings(np.concatenate(roots)))), "z")
        return SampledLimit(np.sort((np.angle(z[abs(z) > 1e-9]) / np.pi + 1e-10) % 2 - 1e-10))
