"""Whether the counts or the zeros in a file can be those of the model that it names.

Where the model's Z is quick to get, that decides. Otherwise only what takes no counting is tested.
"""

from fractions import Fraction

from flint import acb, arb, arb_poly

from ..numeric.balls import count_with_conjugates
from ..numeric.precision import to_ball, working_precision
from ..source import DensityOfStates, Source
from ..zeros import Zeros
from ..zeros.pooled import PooledZeros
from .base import FIELD, FIXED_K2, Model

MOST_SECONDS = 0.25
MOST_SPINS = 200  # for more, even the estimate takes that long
BITS = 128
COUPLINGS = Fraction(1, 3), Fraction(2)  # at the second, the lowest levels decide


def has_counts(model: Source, table: DensityOfStates) -> bool:
    if not isinstance(model, Model):
        return True
    if table.spins not in (None, model.spins) or not table.spin.may_be(model.spin):
        return False
    with working_precision(BITS):
        counts = arb_poly(table.with_errors(BITS))
    if not _is_quick(model):
        return _has_plain_features(model, table, counts)
    with working_precision(BITS):
        z, factor = model.z_function(), model.fixed_field and model.fixed_field.lacking_factor()
        for k in COUPLINGS:
            ground, t = (to_ball(-k * e).exp() for e in (table.lowest_energy, table.spacing))
            if not z(acb(to_ball(k))).overlaps(acb(ground * counts(t) * (factor or 1))):
                return False
    return True


def has_zeros(model: Source, zeros: Zeros) -> bool:
    if isinstance(zeros, PooledZeros):
        return not isinstance(model, Model)
    if not isinstance(model, Model) or zeros.plane.spacing is None:
        return True
    if zeros.plane.is_field:
        moments = model.spin.table.moment
        degree = model.spins * (max(moments) - min(moments)) // model.spin.moment_step
        is_whole = zeros.is_partial or count_with_conjugates(zeros.roots) == degree
        return is_whole and zeros.plane.spacing == model.spin.moment_step
    if zeros.plane.colours != model.spin.colours:
        return False
    roots = [t for k, (t, _) in enumerate(zeros.roots) if k not in zeros.unproved and t != 0]
    if not (roots and _is_quick(model)):
        return True
    with working_precision(BITS):
        z, spacing = model.z_function(), to_ball(zeros.plane.spacing)
        some = roots[0], roots[len(roots) // 2], roots[-1]
        return all(z(-_logarithm(acb(t)) / spacing).contains(0) for t in some)


def _is_quick(model: Model) -> bool:
    if model.has_formula_for_z:
        return model.log_z_cost(3, BITS).seconds < MOST_SECONDS
    return model.spins <= MOST_SPINS and model.polynomial_cost().seconds < MOST_SECONDS


def _has_plain_features(model: Model, table: DensityOfStates, counts: arb_poly) -> bool:
    """The number of all states, the least that E can be, and the level of equal spins."""
    if model.graph_lacks == FIXED_K2:
        return True
    with working_precision(BITS):
        states = arb(len(model.spin.states)) ** model.spins
        if not (model.graph_lacks or counts(arb(1)).overlaps(states)):
            return False
    graph, spin = model.graph(), model.spin.table
    state = spin.states[0]
    least, aligned = graph.spins * min(spin.single), graph.spins * spin.single_of(state)
    for first, second, j in graph.bonds:
        least -= max(j * min(spin.pair), j * max(spin.pair))
        aligned -= j * spin.pair_of(graph.fixed.get(first, state), graph.fixed.get(second, state))
    level = (aligned - table.lowest_energy) / table.spacing
    is_occupied = level.denominator == 1 and level >= 0 and not counts[int(level)].is_zero()
    may_cancel = model.graph_lacks == FIELD and any(count < 0 for count in counts.coeffs())
    return table.lowest_energy >= least and (is_occupied or may_cancel)


def _logarithm(t: acb) -> acb:
    """On a branch whose cut is far away."""
    return t.log() if t.real.mid() > 0 else (-t).log() + acb(0, arb.pi())
