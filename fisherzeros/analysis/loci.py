"""Where the zeros go on an infinite square lattice: curves in doubles, critical points in balls."""

from __future__ import annotations

from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from ..errors import InputError
from ..models.arrays import fixed_k2_u
from ..models.couplings import Vertical
from ..models.imaginary_field import ImaginaryField
from ..models.onsager import Onsager
from ..models.square import mode_terms
from ..precision import bits_for, to_ball, whole_number, working_precision
from ..variables import array_from_u, check_variable, from_u

__all__ = ["critical_points", "curves"]

Curve = NDArray[np.complex128]
LARGEST_RATIO_DEGREE = 24


def curves(model: Any = None, variable: str = "u", points: int = 720) -> list[Curve]:
    """The limit curves of a square-lattice model, or the edges of the areas that its zeros fill.

    With no model they are the isotropic ones: Fisher's two circles in u. A curve is broken by
    NaN where it jumps, at a pole or at the edge of the period in K.
    """
    check_variable(variable)
    angles = np.linspace(0, np.pi, whole_number(points, "points", 2))
    vertical = _vertical(model)
    if isinstance(model, ImaginaryField):
        # |x| = 1, and the segment of the negative x axis between -3 ± 2 sqrt 2.
        arcs = [np.exp(1j * angles), 1j * (1 + np.sqrt(2)) ** np.cos(angles)]
    elif vertical.is_isotropic:
        arcs = [centre + np.sqrt(2) * np.exp(1j * angles) for centre in (1, -1)]
    elif vertical.ratio is None:
        k2 = float(vertical)
        with np.errstate(all="ignore"):
            arcs = [fixed_k2_u(theta, phi, k2) for theta, phi in _edges_of_modes(angles)]
    else:
        p, q = abs(vertical.ratio).as_integer_ratio()
        tracks = _ratio_tracks(p, q, angles)
        if variable == "t":
            return [s**-2 for s in tracks]
        if variable == "K" and q > 2:
            return [_broken(q * np.log(s * s) / 4) for s in tracks]
        return [_broken(array_from_u(s**q, variable)) for s in tracks]
    return [_broken(array_from_u(u, variable)) for arc in arcs for u in (arc, arc.conj())]


def critical_points(model: Any = None, variable: str = "u", digits: int = 30) -> list[acb]:
    """The images of K = +Kc and K = -Kc: the ferromagnetic and antiferromagnetic points.

    The triangular and kagome antiferromagnets have no transition, so they have only the first.
    """
    model = model or Onsager()
    with working_precision(bits_for(digits)):
        critical: arb = model._critical_coupling()
        frustrated = getattr(model, "kind", "") in ("triangular", "kagome")
        ks = [acb(critical)] if frustrated else [acb(critical), acb(-critical)]
        if check_variable(variable) == "t":
            ratio = _vertical(model).ratio
            return [(-4 * k / to_ball(ratio.denominator if ratio else 1)).exp() for k in ks]
        return ks if variable == "K" else [from_u((2 * k).exp(), variable) for k in ks]


def _vertical(model: Any) -> Vertical:
    if model is None or isinstance(model, ImaginaryField):
        return Vertical.of()
    if not hasattr(model, "_vertical") or getattr(model, "kind", "square") != "square":
        raise InputError("limit curves are known here only for the square lattice")
    vertical: Vertical = model._vertical
    return vertical


def _edges_of_modes(angles: NDArray[np.float64]) -> list[tuple[Any, Any]]:
    """The four sides of the square of (theta, phi)."""
    return [side for end in (0.0, np.pi) for side in ((end, angles), (angles, end))]


def _ratio_tracks(p: int, q: int, angles: NDArray[np.float64]) -> list[Curve]:
    """The roots s = exp(2K/q) of Eq. 72's factor, followed along the sides of the modes."""
    if p + q > LARGEST_RATIO_DEGREE:
        raise InputError(f"edges are drawn for ratios P/Q with P + Q <= {LARGEST_RATIO_DEGREE}")
    s = np.polynomial.Polynomial([0, 1])
    alpha, beta, gamma = mode_terms(s**q, s**p, 1)
    tracks: list[Curve] = []
    for side in _edges_of_modes(angles):
        rows: list[Curve] = []
        for theta, phi in zip(*np.broadcast_arrays(*side)):
            roots = list((alpha - 2 * np.cos(theta) * beta - 2 * np.cos(phi) * gamma).roots() + 0j)
            if rows:
                roots = [roots.pop(int(np.argmin(np.abs(np.array(roots) - r)))) for r in rows[-1]]
            rows.append(np.array(roots))
        tracks += list(np.array(rows).T)
    return tracks


def _broken(curve: Curve) -> Curve:
    with np.errstate(all="ignore"):
        curve = np.where(np.abs(curve) < 1e12, curve, np.nan)
        jumps = np.abs(np.diff(curve)) > 0.5 * np.maximum(1, np.abs(curve[1:]))
    return np.insert(curve, np.flatnonzero(jumps) + 1, np.nan)
