"""The zeros in the field, at a fixed coupling."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from flint import arb, arb_poly, fmpz_mpoly_ctx, fmpz_poly

from ..errors import InputError, PrecisionError
from ..models.couplings import coupling as exact_coupling
from ..numeric.balls import Roots, are_disjoint, with_conjugates
from ..numeric.precision import Numeric, to_ball, whole_number, working_precision
from ..numeric.rationals import common_denominator, common_divisor
from ..polynomial.exact import JointCounts
from ..roots.evaluate import Coefficients
from ..roots.solver import Solver
from ..runtime.execution import Runner
from ..sampled.zeros import sampled_zeros
from ..solve import find_zeros
from ..source.base import Source
from ..source.critical import SQUARE_ASSUMED, assumes_square, coupling_ball
from ..table.pinned import pinned_zeros, printed_polynomial, table_bits
from ..zeros.ordering import first_roots
from ..zeros.sets import Zeros
from ..zeros.variables import VariableMap
from .joint import MeasuredJoint, Summed

if TYPE_CHECKING:
    from concurrent.futures import Executor

LARGEST_COUPLING = 1000
Coupling = Callable[[], arb]  # at the working precision


def lee_yang(
    source: Source,
    k: Numeric,
    digits: int = 30,
    variable: str = "mu",
    *,
    leading: bool = False,
    first: int | None = None,
    window: str | Sequence[Numeric] | None = None,
    workers: int = 1,
    executor: Executor | None = None,
) -> Zeros:
    """The zeros in "mu" = exp(-2h) or in "h", at the coupling `k`: a number, or "critical".

    `source` is a model, or a file's table or series that has M. `first=N` keeps the N zeros with
    the smallest Im h > 0, and `leading` is `first=1`. The rest is as for `find_zeros`.
    """
    value = exact_coupling(k, "the coupling")
    if isinstance(value, Fraction) and abs(value) > LARGEST_COUPLING:
        raise InputError(f"the coupling must lie within ±{LARGEST_COUPLING}")
    coupling, plane = partial(coupling_ball, source, value), VariableMap(Fraction(2), is_field=True)
    plane.meaning(variable)
    with working_precision(64):
        rough = float(coupling())
    about = f"{source.description} at K = {'Kc' if value == 'critical' else k}"
    blank = Zeros([], plane, 0, variable, whole_number(digits, "digits"), about, model=source.model)
    if assumes_square(source, value):
        blank = replace(blank, remarks=(SQUARE_ASSUMED,))
    with Runner(workers, executor) as runner:
        joint = source.joint or source.joint_counts()
        if isinstance(joint, JointCounts):
            is_even = all(joint.get((e, -m)) == count for (e, m), count in joint.items())
            finder = _Parts(_parts(joint, coupling, value == 0), is_even, runner)
            zeros = replace(blank, plane=replace(plane, symmetric=is_even), finder=finder)
            zeros = zeros.sharpened()
        elif isinstance(joint, MeasuredJoint):
            weights = partial(_weights, joint.energies, coupling)
            table = Summed(joint.cells, [Fraction(-m) for m in joint.magnetisations], weights)
            if table.spacing != 2:
                raise InputError("the values of M must be 2 apart")
            bits, wanted = table_bits(table, digits), 0 if window else first or int(leading)
            finder = _Parts([(printed_polynomial(table, bits), 1)], False, runner)
            zeros = pinned_zeros(table, finder, bits, replace(blank, ranked=wanted))
        else:
            sampled = replace(joint.at_coupling(rough), description=about, is_field=True)
            if sampled.spacing != 2:
                raise InputError("the values of M are too few, or not 2 apart")
            notes = dict.fromkeys([*blank.remarks, *getattr(source, "notes", ()), *sampled.notes])
            zeros = sampled_zeros(replace(sampled, notes=tuple(notes)), variable, digits)
        return find_zeros(zeros, digits, variable, leading=leading, first=first, window=window)


def _weights(energies: Sequence[Fraction], coupling: Coupling) -> list[arb]:
    k = coupling()
    return [(-k * to_ball(energy)).exp() for energy in energies]


def _parts(joint: JointCounts, coupling: Coupling, is_free: bool) -> list[tuple[Coefficients, int]]:
    """Squarefree factors in mu with their powers, which balls alone could not prove."""
    energies = [Fraction(energy) for energy, _ in joint]
    lowest, top = min(energies), max(m for _, m in joint)
    spacing = common_divisor(energy - lowest for energy in energies) or Fraction(1)
    denominator = common_denominator(map(Fraction, joint.values()))
    ring = fmpz_mpoly_ctx.get(("t", "mu"))
    whole = ring.from_dict(
        {
            (int((e - lowest) / spacing), (top - m) // 2): int(count * denominator)
            for (e, m), count in joint.items()
        }
    )
    parts: list[tuple[Coefficients, int]] = []
    for factor, power in (whole.subs({"t": 1}) if is_free else whole).factor_squarefree()[1]:
        levels, degree = map(int, factor.degrees())
        rows = [[0] * (levels + 1) for _ in range(degree + 1)]
        for (level, down), count in factor.to_dict().items():
            rows[down][level] = int(count)
        if degree and levels:
            parts.append((partial(_coefficients, rows, spacing, coupling), int(power)))
        elif degree:
            parts.append((fmpz_poly([row[0] for row in rows]), int(power)))
    if not parts:
        raise InputError("every state has the same M, so Z has no zeros in the field")
    return parts


def _coefficients(
    rows: list[list[int]], spacing: Fraction, coupling: Coupling, bits: int
) -> arb_poly:
    with working_precision(bits + 64):
        t = (-coupling() * to_ball(spacing)).exp()
        return arb_poly([fmpz_poly(row)(t) for row in rows])


class _Parts:
    """The `Finder` of a product's zeros."""

    def __init__(
        self, parts: list[tuple[Coefficients, int]], is_even: bool, runner: Runner
    ) -> None:
        self.solvers = [(Solver(part, runner), power) for part, power in parts]
        self.is_even = is_even

    def roots(self, bits: int) -> Roots:
        found = [(t, m * power) for solver, power in self.solvers for t, m in solver.roots(bits)]
        if not are_disjoint(with_conjugates([t for t, _ in found])):
            raise PrecisionError("two zeros could not be told apart")
        return found

    def first(self, count: int, bits: int) -> Roots:
        roots = self.roots(bits)
        with working_precision(bits):
            return first_roots(roots, count, None, self.is_even, anywhere=True)
