"""The infinite lattice of any planar cell."""

from collections.abc import Callable
from fractions import Fraction

from flint import acb, acb_series, arb, arb_series, ctx

from ...caching import cached_property
from ...engines.four_products import quadratic
from ...engines.kac_ward import KacWard, Laurent, root_at
from ...errors import InputError
from ...geometry.cell import Cell
from ...geometry.cells import cell_of
from ...limits import check, listing_cost
from ...numeric.algebra import X, common_step, complex_roots, horner, product, squarefree, value_at
from ...numeric.arrays import Points, Reals
from ...numeric.balls import power_of_two
from ...numeric.precision import to_ball, working_precision
from ...numeric.quadrature import series_integral
from ...source import AngleLimit
from . import cell_limit
from .base import InfiniteLattice

Integrand = Callable[[acb], acb_series | None]
HIGHEST_POWER = 200  # of the sum of a cell's |J|, in their common unit


class Infinite(InfiniteLattice):
    r"""The infinite lattice of any planar cell, with $H = -\sum J s s'$.

    ln Z per cell is half the mean, over both momenta, of the logarithm of a determinant (Kac and
    Ward, Phys. Rev. 88, 1332, 1952). It serves `thermodynamics` and `loci`.

    Parameters
    ----------
    kind : str or Cell
        "square", "triangular", "honeycomb", "kagome", or a cell whose bonds do not cross.

    Raises
    ------
    InputError
        If there is no lattice of that name.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> print(f"{fz.Infinite('honeycomb').critical_coupling():.10f}")  # ln(2 + sqrt(3))/2
    0.6584789485
    """

    products_per_bit = 3000

    def __init__(self, kind: str | Cell) -> None:
        self.cell = cell_of(kind)
        self.description = f"infinite {self.cell.name} lattice"

    @cached_property
    def _determinant(self) -> Laurent:
        """With the momentum of the lower degree first, since that one is integrated exactly."""
        if not self.cell.is_planar:
            raise InputError(
                f"the bonds of the {self.cell.name} lattice cross, so its limit is not known"
            )
        if sum(abs(bond.coupling) for bond in self.cell.merged) > HIGHEST_POWER * self.cell.unit:
            raise InputError(
                "the couplings have too many digits for the limit to be found; round them"
            )
        terms = KacWard(self.cell).determinant
        return min(terms, {(j, i): c for (i, j), c in terms.items()}, key=lambda d: max(d)[0])

    def level_spacing(self) -> Fraction:
        return 2 * self.cell.unit * common_step(self._determinant.values())

    def critical_couplings(self) -> list[arb]:
        """Where the determinant vanishes at the momenta 0 or pi: K > 0 rising, then K < 0."""
        corners = [root_at(self._determinant, x, y) for x in (1, -1) for y in (1, -1)]
        roots = [t for t, _ in complex_roots(squarefree(product(corners)))]
        positive = [t.real for t in roots if t.imag.is_zero() and t.real > 0]
        ks = [-t.log() / to_ball(2 * self.cell.unit) for t in positive]
        if not ks:
            raise InputError(f"the {self.description} has no critical coupling")
        return sorted(ks, key=lambda k: (k < 0, abs(k).mid()))

    def locus(self, angles: Reals) -> list[Points]:
        return cell_limit.locus(self._determinant, self.cell.unit, angles)

    def angle_limit(self) -> AngleLimit | None:
        try:
            return cell_limit.angle_limit(self._determinant, self.cell.unit)
        except InputError:
            return None

    def log_z(self, k: arb, terms: int, critical: bool = False) -> arb_series:
        if not critical:
            return self._log_z(k, terms, ctx.prec)
        if max(self._determinant)[0] > 1:
            raise InputError(
                "exactly at the critical point, the limit needs the smallest cell of the lattice"
            )
        # ln Z is convex, so its value and its slope lie between those just beside the singularity.
        bits = ctx.prec
        check(listing_cost(bits, 3 * bits, 2000 * bits), f"the critical point to {bits} bits")
        with working_precision(3 * bits + 64):
            centre = min(self.critical_couplings(), key=lambda other: abs(other - k).mid())
            gap = power_of_two(24 - bits) * abs(centre).mid()
            below, above = (self._log_z((centre + side * gap).mid(), 2, bits) for side in (-1, 1))
            slope = below[1].union(above[1])
            return arb_series([below[0] + slope * arb(0, 2 * gap), slope], prec=2)

    def _log_z(self, k: arb, terms: int, bits: int) -> arb_series:
        coupling = acb_series([k, 1], prec=terms)
        t = (coupling * to_ball(-2 * self.cell.unit)).exp()
        inner = _by_formula if max(self._determinant)[0] <= 1 else _by_graeffe
        halves = [inner(self._determinant, t, side) for side in (1, -1)]
        mean = sum(series_integral(f, arb.pi() / 2, terms, bits) for f in halves) / (2 * arb.pi())
        bonds, sites = self.cell.merged, len(self.cell.sites)
        ground = arb_series([k, 1], prec=terms) * to_ball(sum(abs(bond.coupling) for bond in bonds))
        return (mean + ground + (sites - len(bonds)) * arb.const_log2()) / sites


def _by_formula(determinant: Laurent, t: acb_series, side: int) -> Integrand:
    """The mean over x of ln(P0 + P+ x + P-/x), at y = side exp(i theta).

    It goes by powers of sin^2(theta/2), in which nothing cancels near a critical point.
    """
    parts = quadratic(determinant, side * (2 - 4 * X))
    middle, _, _, discriminant = ([value_at(t, c) for c in part] for part in parts)

    def integrand(theta: acb) -> acb_series | None:
        sine = (theta / 2).sin()
        inside = horner(discriminant, sine * sine)
        if not inside[0].real > 0:
            return None
        larger = (horner(middle, sine * sine) + inside.sqrt()) / 2
        return larger.log() if larger[0].real > 0 else None

    return integrand


def _by_graeffe(determinant: Laurent, t: acb_series, side: int) -> Integrand:
    """The same mean for any degree in x: P(x) P(-x) has twice it, and soon only a constant term."""
    values = {key: value_at(t, c) for key, c in determinant.items()}
    reach = max(determinant)[0]
    powers = range(-reach, reach + 1)

    def squared(terms: dict[int, acb_series], n: int) -> acb_series:
        pairs = [(i, 2 * n - i) for i in powers if 2 * n - i in powers]
        return sum((terms[i] * terms[j] * (-1) ** abs(i) for i, j in pairs), 0 * t)

    def integrand(theta: acb) -> acb_series | None:
        y = side * (theta * acb(0, 1)).exp()
        terms = {n: sum(c * y**j for (i, j), c in values.items() if i == n) + 0 * t for n in powers}
        total = 0 * t
        enough = max(theta.rad(), power_of_two(-ctx.prec))
        for step in range(60):
            if not (middle := terms[0])[0].real > 0:
                return None
            total += middle.log() * power_of_two(-step)
            terms = {n: c / middle if n else 1 + 0 * t for n, c in terms.items()}
            others = [c for n, c in terms.items() if n]
            rest = [sum(c[order].abs_upper() for c in others) for order in range(t.prec)]
            if rest[0] < 0.25 and all(r < enough for r in rest):
                error = acb_series([acb(arb(0, r), arb(0, r)) for r in rest], prec=t.prec)
                return total + (1 + error).log() * power_of_two(-step)
            terms = {n: squared(terms, n) for n in powers}
        return None

    return integrand
