"""The infinite square lattice."""

from __future__ import annotations

from typing import Any

from flint import acb, acb_series, arb, arb_series, ctx

from ..balls import power_of_two
from ..precision import bits_for, working_precision
from ..quadrature import integral
from .couplings import Vertical


class Onsager:
    """The limit of ln Z per spin (Eq. 74), with the vertical coupling set as for `BrascampKunz`.

    One of its two integrals is elementary. With A = cosh 2K1 cosh 2K2 - sinh 2K1 cos theta and
    B = sinh 2K2, what is left is (1/2 pi) times the integral over (0, pi) of
    ln(2 (A + sqrt(A^2 - B^2))).
    """

    spins = 1

    def __init__(self, *, k2: Any = None, u2: Any = None, ratio: Any = None) -> None:
        self._vertical = Vertical.of(k2, u2, ratio)
        self.description = f"infinite square lattice{self._vertical}"

    def critical_coupling(self, digits: int = 30) -> arb:
        """The K1 > 0 with sinh 2K1 |sinh 2K2| = 1."""
        with working_precision(bits_for(digits)):
            return self._critical_coupling()

    def __repr__(self) -> str:
        return f"<{self.description}>"

    def _critical_coupling(self) -> arb:
        return self._vertical.critical_coupling()

    def _log_z(self, k: arb, critical: bool) -> arb_series:
        """ln Z per spin as a series in K about k: three terms, or two at the critical point."""
        terms = 2 if critical else 3
        k1 = acb_series([k, 1], prec=terms)
        k2 = self._vertical.value(k1) + 0 * k1
        (s1, c1), (s2, c2) = _sinh_cosh(k1), _sinh_cosh(k2)
        # A - B = gap + 2 s1 sin^2(theta/2). The gap is of second order at the critical point.
        gap = (1 - s1 * s2) ** 2 / (c1 * c2 + s1 + s2)
        known: dict[Any, acb_series | None] = {}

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

        def coefficient(order: int) -> arb:
            def term(theta: acb) -> acb:
                # Off the right half-plane a branch cut may be near; "not finite" tells FLINT so.
                key = theta.repr()
                if key not in known:
                    known[key] = integrand(theta)
                series = known[key]
                return acb("nan") if series is None else series[order]

            tolerance = power_of_two(16 - ctx.prec)
            budget = 2000 * ctx.prec + ctx.prec**2
            whole = integral(term, arb.pi(), tolerance, tolerance, budget)
            return whole.real / (2 * arb.pi())

        return arb_series([coefficient(order) for order in range(terms)], prec=terms)


def _sinh_cosh(k: acb_series) -> tuple[acb_series, acb_series]:
    """|sinh 2K| and cosh 2K: the limit does not depend on the sign of either coupling."""
    u = (-2 * k if k[0].real < 0 else 2 * k).exp()
    return (u - 1 / u) / 2, (u + 1 / u) / 2
