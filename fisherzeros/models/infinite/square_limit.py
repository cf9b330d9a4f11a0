"""Where the zeros of the infinite square lattice lie, and how densely (Lu and Wu, 2001)."""

from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import ArrayLike

from ...errors import InputError
from ...numeric.arrays import Points, Reals
from ...numeric.balls import power_of_two
from ...numeric.precision import exact, to_ball, working_precision
from ...numeric.quadrature import integral
from ..couplings import Vertical, mode_terms

LARGEST_RATIO_DEGREE = 24


def locus(vertical: Vertical, angles: Reals) -> list[Points]:
    """Fisher's circles, or the images of the four sides of the square of modes (theta, phi)."""
    sides = [np.broadcast_arrays(*s) for end in (0, np.pi) for s in ((end, angles), (angles, end))]
    if vertical.is_isotropic:
        return from_arcs([centre + np.sqrt(2) * np.exp(1j * angles) for centre in (1, -1)])
    if vertical.ratio is None:
        return from_arcs([fixed_k2_u(theta, phi, float(vertical)) for theta, phi in sides])
    p, q = abs(vertical.ratio).as_integer_ratio()
    if p + q > LARGEST_RATIO_DEGREE:
        raise InputError(f"edges are drawn for ratios P/Q with P + Q <= {LARGEST_RATIO_DEGREE}")
    s = np.polynomial.Polynomial([0, 1])  # exp(2K/q)
    alpha, beta, gamma = mode_terms(s**q, s**p, 1)
    curves = []
    for side in sides:
        factors = [alpha - 2 * a * beta - 2 * b * gamma for a, b in zip(*np.cos(side))]
        curves += [q * np.log(track) / 2 for track in tracks([f.roots() for f in factors])]
    return curves


def fixed_k2_u(theta: Reals, phi: Reals, k2: float) -> Points:
    """The zero in the upper half of the u plane for each pair of angles."""
    sinh = np.sinh(2 * k2)
    height = np.hypot(np.sin(theta), sinh * np.sin(phi))
    cosh_less_cos = 2 * np.sinh(k2) ** 2 + 2 * np.sin(theta / 2) ** 2
    return np.asarray((sinh * np.cos(phi) + 1j * height) / cosh_less_cos)


def from_arcs(arcs: list[Points]) -> list[Points]:
    """Curves in K, from those in the upper half of the u plane."""
    return [np.log(u + 0j) / 2 for arc in arcs for u in (arc, arc.conj())]


def tracks(roots: list[Points]) -> list[Points]:
    """Follow each root of a polynomial as its parameter moves in small steps."""
    rows = [roots[0] + 0j]
    for rest in map(list, roots[1:]):
        rows.append(np.array([rest.pop(int(np.argmin(np.abs(rest - r)))) for r in rows[-1]]))
    return list(np.array(rows).T)


class LuWu:
    """The `AngleLimit` of the isotropic lattice: |sin a| K(k = sin a)/pi^2 at z = exp(i a)."""

    def at(self, angle: arb) -> arb:
        sine, cosine = angle.sin_cos()
        return abs(sine) / (2 * arb.pi() * abs(cosine).agm(1))  # K(k) = pi / (2 agm(1, k'))

    def below(self, half_turns: Fraction | arb) -> arb:
        if isinstance(half_turns, Fraction):
            whole = round(half_turns)
            part = _known_quarter(abs(half_turns - whole), ctx.prec)
        else:
            whole = round(exact(half_turns.mid(), "an angle"))
            part = _quarter(abs(half_turns - whole))
        return arb(whole) / 2 + (part if float(half_turns - whole) > 0 else -part)


@lru_cache(maxsize=4096)
def _known_quarter(half_turns: Fraction, _bits: int) -> arb:
    return _quarter(to_ball(half_turns))


def _quarter(half_turns: arb) -> arb:
    """The integral of the density from 0 to pi times `half_turns`, which is in [0, 1/2]."""
    if not half_turns < 0.5:
        # A quarter of the zeros lie before pi/2, and those within e of it are fewer than sqrt(e).
        return arb(0.25, abs(half_turns - 0.5).upper().sqrt())

    def integrand(a: acb) -> acb:
        sine, cosine = a.sin_cos()
        return sine / cosine.agm() if cosine.real > 0 else acb("nan")

    tolerance = power_of_two(24 - ctx.prec) * (half_turns**2).mid()
    return integral(integrand, half_turns * arb.pi(), abs_tol=tolerance).real / (2 * arb.pi())


def area_density(vertical: Vertical, points: ArrayLike, variable: str) -> Reals:
    """At a fixed K2: the image of the uniform density of the modes under Eq. 73."""
    if vertical.is_zero:
        raise InputError("at K2 = 0 the zeros lie on a line, so they have no density per area")
    with working_precision(64):
        sinh, cosh = map(float, (2 * vertical.value()).sinh_cosh())
    w = np.asarray(points, complex)
    with np.errstate(all="ignore"):
        # One u over each point, and the number of such u times |du/dw|^2.
        if variable == "z":
            u = w + np.sqrt(w * w + 1)
            jacobian = 2 * np.abs(2 / (1 + u**-2)) ** 2
        elif variable in ("x", "t"):
            u, jacobian = w**-0.5, np.abs(w) ** -3 / 2
        elif variable == "v":
            u, jacobian = (1 + w) / (1 - w), 4 / np.abs(1 - w) ** 4
        elif variable == "K":
            u, jacobian = np.exp(2 * w), 4 * np.exp(4 * w.real)
        elif variable == "u":
            u, jacobian = w, np.ones(w.shape)
        else:
            raise InputError(f"unknown variable {variable!r}; choose from u, z, x, v, K")
        rho, psi = np.log(np.abs(u)), np.angle(u)
        cos_theta, cos_phi = cosh * np.tanh(rho), cosh * np.cos(psi) / (sinh * np.cosh(rho))
        sines = np.sqrt((1 - cos_theta**2) * (1 - cos_phi**2))
        stretch = cosh**2 * np.abs(np.sin(psi) / sinh)
        per_log_area = stretch / (2 * np.pi**2 * np.cosh(rho) ** 3 * sines)
        inside = (np.abs(cos_theta) < 1) & (np.abs(cos_phi) < 1)
        return np.where(inside, per_log_area * jacobian / np.abs(u) ** 2, 0.0)
