"""Exact counts at a fixed coupling, as a polynomial in the fugacity mu.

Its coefficients are balls, and those cannot prove a multiple root. So g(E, M) is first split, as an
integer polynomial in t and mu, into squarefree factors.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from flint import arb, arb_poly, fmpz_mpoly_ctx, fmpz_poly

from ..errors import InputError, PrecisionError
from ..limits import Cost
from ..numeric.balls import Roots, with_conjugates
from ..numeric.overlaps import are_disjoint
from ..numeric.precision import to_ball, working_precision
from ..numeric.rationals import common_denominator, common_divisor
from ..plan import Plan
from ..roots.evaluate import Coefficients
from ..roots.solver import Solver
from ..runtime.execution import current_runner
from ..source import JointCounts, Source
from ..zeros import Request, VariableMap, Zeros, zeros_by


class FactoredInField(Source):
    """It is its own `Finder`."""

    model = None
    variable = "mu"

    def __init__(self, counts: JointCounts, step: int, coupling: Callable[[], arb]) -> None:
        is_even = all(counts.get((e, -m)) == count for (e, m), count in counts.items())
        self._plane = VariableMap(Fraction(step), symmetric=is_even, is_field=True)
        factors = _factors(counts, step, coupling)
        self._solvers = [(Solver(factor, current_runner()), power) for factor, power in factors]

    def plane(self) -> VariableMap:
        return self._plane

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        yield Plan("solving in the field", Cost(0, 0), partial(zeros_by, self, self, request))

    def roots(self, bits: int) -> Roots:
        found = [(t, m * power) for solver, power in self._solvers for t, m in solver.roots(bits)]
        if not are_disjoint(with_conjugates([t for t, _ in found])):
            raise PrecisionError("two zeros could not be told apart")
        return found

    def first(self, count: int, bits: int) -> Roots:
        roots = self.roots(bits)
        with working_precision(bits):
            return self._plane.first_of(roots, count)


def _factors(
    counts: JointCounts, step: int, coupling: Callable[[], arb]
) -> list[tuple[Coefficients, int]]:
    """Those that depend on mu, with their powers."""
    energies = [Fraction(energy) for energy, _ in counts]
    lowest = min(energies)
    spacing = common_divisor(energy - lowest for energy in energies) or Fraction(1)
    top = max(m for _, m in counts)
    denominator = common_denominator(map(Fraction, counts.values()))
    terms: dict[tuple[int, ...], int] = {
        (int((energy - lowest) / spacing), (top - m) // step): int(count * denominator)
        for (energy, m), count in counts.items()
    }
    whole = fmpz_mpoly_ctx.get(("t", "mu")).from_dict(terms)
    with working_precision(64):
        if coupling().is_zero():
            whole = whole.subs({"t": 1})

    factors: list[tuple[Coefficients, int]] = []
    for factor, power in whole.factor_squarefree()[1]:
        levels, degree = map(int, factor.degrees())
        rows = [[0] * (levels + 1) for _ in range(degree + 1)]
        for (level, down), count in factor.to_dict().items():
            rows[down][level] = int(count)
        if degree and levels:
            factors.append((partial(_coefficients, rows, spacing, coupling), int(power)))
        elif degree:
            factors.append((fmpz_poly([row[0] for row in rows]), int(power)))
    if not factors:
        raise InputError("every state has the same M, so Z has no zeros in the field")
    return factors


def _coefficients(
    rows: list[list[int]], spacing: Fraction, coupling: Callable[[], arb], bits: int
) -> arb_poly:
    with working_precision(bits + 64):
        t = (-coupling() * to_ball(spacing)).exp()
        return arb_poly([fmpz_poly(row)(t) for row in rows])
