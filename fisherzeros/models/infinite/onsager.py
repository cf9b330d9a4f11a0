"""The infinite square lattice (Onsager, 1944)."""

from fractions import Fraction
from functools import partial

from flint import acb, acb_series, arb, arb_series, ctx

from ...numeric.arrays import Points, Reals
from ...numeric.precision import Given
from ...numeric.quadrature import series_integral
from ...source import AngleLimit, AreaDensity
from ..couplings import Vertical
from . import square_limit
from .base import InfiniteLattice

FIXED_K2 = "K2 is held fixed in the derivatives; `ratio` varies both with the temperature"


class Onsager(InfiniteLattice):
    r"""The Ising model on the infinite square lattice.

    $$H = -J_1 \sum_\text{along} s s' - J_2 \sum_\text{across} s s'.$$

    Its ln Z per spin is Eq. 74, from Onsager, Phys. Rev. 65, 117 (1944). One of the two integrals
    is elementary. With A = cosh 2K1 cosh 2K2 - sinh 2K1 cos theta and B = sinh 2K2, what is left is

    $$\frac{1}{2\pi} \int_0^\pi \ln\left(2 (A + \sqrt{A^2 - B^2})\right) d\theta.$$

    Parameters
    ----------
    k2, u2, ratio : number, optional
        The vertical coupling, as for `BrascampKunz`.

    Raises
    ------
    InputError
        If more than one is given.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> print(f"{fz.thermodynamics(fz.Onsager(), 'critical').energy:.10f}")  # -sqrt(2)
    -1.4142135624
    """

    products_per_bit = 300

    def __init__(self, *, k2: Given = None, u2: Given = None, ratio: Given = None) -> None:
        self.vertical = Vertical.of(k2, u2, ratio)
        self.description = f"infinite square lattice{self.vertical}"
        self.thermo_note = FIXED_K2 if self.vertical.is_fixed else ""

    def critical_couplings(self) -> list[arb]:
        critical = self.vertical.critical_coupling()
        return [critical, -critical]

    def level_spacing(self) -> Fraction:
        return self.vertical.level_spacing

    def locus(self, angles: Reals) -> list[Points]:
        return square_limit.locus(self.vertical, angles)

    def angle_limit(self) -> AngleLimit | None:
        return square_limit.LuWu() if self.vertical.is_isotropic else None

    def area_density(self) -> AreaDensity | None:
        return partial(square_limit.area_density, self.vertical) if self.vertical.is_fixed else None

    def log_z(self, k: arb, terms: int, critical: bool = False) -> arb_series:
        terms = min(terms, 2) if critical else terms
        k1 = acb_series([k, 1], prec=terms)
        k2 = self.vertical.value(k1) + 0 * k1
        (s1, c1), (s2, c2) = _sinh_cosh(k1), _sinh_cosh(k2)
        # A - B = gap + 2 s1 sin^2(theta/2). The gap is of second order at the critical point.
        gap = (1 - s1 * s2) ** 2 / (c1 * c2 + s1 + s2)

        def integrand(theta: acb) -> acb_series | None:
            sine = (theta / 2).sin()
            bend = s1 * (2 * sine * sine)
            below = bend if critical else gap + bend
            above = below + 2 * s2
            if not (above[0].real > 0 and (critical or below[0].real > 0)):
                return None
            root = ((2 * s1).sqrt() * sine if critical else below.sqrt()) * above.sqrt()
            total = 2 * (below + s2 + root)
            return total.log() if total[0].real > 0 else None

        return series_integral(integrand, arb.pi(), terms, ctx.prec) / (2 * arb.pi())


def _sinh_cosh(k: acb_series) -> tuple[acb_series, acb_series]:
    """|sinh 2K| and cosh 2K: the limit does not depend on the sign of either coupling."""
    u = (-2 * k if k[0].real < 0 else 2 * k).exp()
    return (u - 1 / u) / 2, (u + 1 / u) / 2
