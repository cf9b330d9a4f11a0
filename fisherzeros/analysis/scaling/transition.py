"""Whether the leading zeros show a transition at all.

At a transition they close in on a point of the real axis. Without one they stay at a height, or
wander, or leave for K = 0. An extrapolation would still give a number for those.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import FisherZerosError
from ...models.disorder import Ensemble
from ...models.field import InField
from ...notes import warning
from ...source import ISING, Source
from ...zeros import Zero
from .result import CLEAR_RATE, Size, Trend

# On small lattices, exact zeros with no transition were seen to fall as fast as L^-0.54.
BRISK_RATE = 0.75
SHARP_RATE = 0.01  # the relative error of 1/nu, if a slower fall is to be believed
# Noise can make zeros with no transition seem to fall, but they then point to no one coupling.
SHARP_COUPLING = 0.2  # its relative error
WEAK_FIELD = warning(
    "a field may destroy a transition, and a weak one does so only on large lattices; "
    "check that the result holds as the sizes grow"
)


def no_transition(reason: str, warnings: Iterable[str] = ()) -> FisherZerosError:
    return FisherZerosError("; ".join([f"these zeros show no transition: {reason}", *warnings]))


def objection(rows: Sequence[Size], trend: Trend, is_noisy: bool) -> str | None:
    """Why these zeros, with these estimates, support no critical point; or None."""
    critical, rate = trend.critical_coupling, trend.rate
    if is_noisy:
        three = [rows[0], rows[len(rows) // 2], rows[-1]]  # neighbours would magnify the noise
        is_brisk = rate.value > max(BRISK_RATE + rate.error, CLEAR_RATE * rate.error)
    else:
        three = list(rows[-3:])
        is_brisk = min(_slopes(three)) > BRISK_RATE

    if not (is_brisk or rate.error < SHARP_RATE * rate.value):
        reason = "they do not show how fast they near the real axis, if at all"
    elif _levels_off(three):
        reason = "they seem to level off above the real axis"
    elif not _lands_nearby(three[1].leading, three[2].leading):
        reason = "they head for no positive coupling"
    elif is_noisy and not critical.error < SHARP_COUPLING * critical.value:
        reason = "they point to no one coupling"
    else:
        return None
    seen = ", ".join(f"{row.leading.real:.3f} + {row.leading.imag:.3g}i" for row in three)
    sizes = ", ".join(f"{row.size:.4g}" for row in three)
    remedy = "a wider range of sizes, or longer runs" if is_noisy else "larger sizes"
    return f"{reason} (K = {seen} at L = {sizes}); if there is one, it needs {remedy}"


def _slopes(rows: Sequence[Size]) -> list[float]:
    """The y in Im K ~ L^-y, from each size to the next."""
    log_sizes, log_heights = np.log([(row.size, row.leading.imag) for row in rows]).T
    return list(-np.diff(log_heights) / np.diff(log_sizes))


def _levels_off(three: Sequence[Size]) -> bool:
    """Whether the slope, followed in 1/L to an infinite lattice, loses over half its last value."""
    sizes = np.array([row.size / three[-1].size for row in three])
    basis = np.transpose([-np.log(sizes), sizes**0, 1 / sizes])
    limit, _, _ = np.linalg.pinv(basis) @ np.log([row.leading.imag for row in three])
    return bool(limit < _slopes(three)[-1] / 2)


def _lands_nearby(before: Zero, last: Zero) -> bool:
    """Whether the line through the two meets the real axis nearer to the last than to K = 0."""
    fall = before.imag - last.imag
    return fall > 0 and (before.real - last.real) / fall * last.imag < last.real / 2


def field_warnings(models: Iterable[Source]) -> list[str]:
    """For zeros that did show a transition, on lattices that may be too small to feel a field."""
    samples = [model[0] if isinstance(model, Ensemble) else model for model in models]
    in_field = [sample for sample in samples if isinstance(sample, InField)]
    if not in_field:
        return []
    if all(_obeys_lee_and_yang(model) for model in in_field):
        raise FisherZerosError(
            "a ferromagnet in a real field has no transition, by Lee and Yang's theorem; "
            "these sizes are too small for their zeros to show that"
        )
    return [WEAK_FIELD]


def _obeys_lee_and_yang(model: InField) -> bool:
    graph = model.graph()
    has_two_states = model.spin == ISING or model.spin.colours == 2
    is_ferromagnet = has_two_states and all(j >= 0 for _, _, j in graph.bonds)
    # A lattice has fixed spins only on its edge. Within a graph they could cancel the field.
    return is_ferromagnet and model.mu > 0 and (model.shape is not None or not graph.fixed)
