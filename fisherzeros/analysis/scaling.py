"""Finite-size scaling of the leading zero. The extrapolated numbers are estimates."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from flint import arb, arb_series

from ..errors import CertificationError, InputError
from ..execution import Runner
from ..limits import check, ignore_limits, limits_ignored
from ..precision import Numeric, bits_for, working_precision
from ..solve import leading_zero
from ..source import Source
from ..zeros import Zero, Zeros
from .extrapolation import extrapolate
from .shapes import DIMENSION_ASSUMED, check_one_family, common_dimension, length, spins_of

if TYPE_CHECKING:
    from concurrent.futures import Executor

WIDEST_PEAK_SEARCH = 5000  # columns; the cost of ln Z grows with them, unlike the leading zero's


@dataclass(frozen=True)
class Size:
    """One lattice: its leading zero in K, and the peak of its specific heat per spin.

    The peak is None for a set of zeros, and for lattices of over 5000 columns.
    """

    description: str
    size: float
    leading: Zero
    peak_coupling: float | None
    peak_height: float | None


@dataclass(frozen=True)
class Scaling:
    """`angle` is that between the real axis and the leading zero's path to Kc, in degrees."""

    sizes: tuple[Size, ...]
    critical_coupling: float
    critical_coupling_error: float
    nu: float
    nu_error: float
    angle: float
    angle_error: float
    notes: tuple[str, ...] = ()  # what had to be assumed


def scaling(
    sources: Sequence[Source | Zeros],
    sizes: Sequence[Numeric] | None = None,
    digits: int = 30,
    *,
    dimension: int | None = None,
    workers: int = 1,
    executor: Executor | None = None,
) -> Scaling:
    """Extrapolate Re K -> Kc and Im K ~ L^(-1/nu) over three or more models, tables or zeros.

    L is spins^(1/dimension), unless `sizes` gives it. Lattices know their dimension; for other
    sources it is 2 unless given, and `notes` says so. Corrections are taken to be a series in 1/L,
    and the errors are estimates under that assumption. Lattices of mixed shapes are refused.
    """
    sources, bits = list(sources), bits_for(digits)
    if len(sources) < 3:
        raise InputError(f"scaling needs at least three sizes, not {len(sources)}")
    if sizes is not None and len(sizes) != len(sources):
        raise InputError(f"there are {len(sources)} sources but {len(sizes)} sizes")
    models = [source.model for source in sources if source.model is not None]
    if not all(model.has_transition for model in models):
        raise InputError("in the imaginary field no zero approaches a real critical coupling")
    check_one_family(models)
    dimension, is_assumed = common_dimension(models, dimension)
    notes = [DIMENSION_ASSUMED] * (
        is_assumed and (sizes is None or not all(map(spins_of, sources)))
    )
    with working_precision(2 * bits + 200):
        lengths = [
            length(s, None if sizes is None else sizes[i], dimension) for i, s in enumerate(sources)
        ]
    order = sorted(range(len(sources)), key=lambda i: lengths[i].mid())
    lengths, sources = [lengths[i] for i in order], [sources[i] for i in order]
    for smaller, larger in itertools.pairwise(lengths):
        if smaller.overlaps(larger):
            raise InputError(f"two sources have the same size, L = {float(larger):g}")
    seconds = 0.0
    for source in sources:
        if isinstance(source, Source) and not source.has_closed_form:
            check(source.polynomial_cost(), f"the polynomial of the {source.description}")
            seconds += source.polynomial_cost().seconds + 1e-2 * float(lengths[-1])
    task = partial(_measure, digits, dimension, limits_ignored())
    with Runner(workers, executor) as runner:
        rows = list(runner.map(task, list(zip(sources, map(float, lengths))), seconds, "scaling"))
    with working_precision(2 * bits + 200):
        real, imag = (
            [row.leading.ball.real for row in rows],
            [row.leading.ball.imag for row in rows],
        )
        ls = [row.size for row in rows]
        critical = extrapolate(ls, real, lambda i, j: lengths[i] ** -j)
        exponent = extrapolate(
            ls,
            [arb(y.mid().log(), y.rad() / y.mid()) for y in imag],
            lambda i, j: -lengths[i].log() if j == 1 else lengths[i] ** -max(j - 1, 0),
            wanted=1,
        )
        blurred = [arb(x, y.rad()) for x, y in zip(real, imag)]
        slope = extrapolate(ls, blurred, lambda i, j: imag[i].mid() ** j, wanted=1)
    room = abs(exponent.value) - exponent.error
    return Scaling(
        tuple(rows),
        *critical,
        1 / exponent.value if exponent.value else math.inf,
        exponent.error / (abs(exponent.value) * room) if room > 0 else math.inf,
        math.degrees(math.atan2(1, slope.value)),
        math.degrees(slope.error) + 1e-13,
        tuple(notes),
    )


def _measure(
    digits: int, dimension: int, unlimited: bool, items: Sequence[tuple[Source | Zeros, float]]
) -> list[Size]:
    rows = []
    with ignore_limits(unlimited):
        for source, size in items:
            leading = leading_zero(source, digits, "K")
            peak = _specific_heat_peak(
                source, complex(leading), spins_of(source) or size**dimension
            )
            rows.append(Size(source.description, size, leading, *peak))
    return rows


def _specific_heat_peak(
    source: Source | Zeros, zero: complex, spins: float
) -> tuple[float | None, float | None]:
    """The maximum of K^2 (ln Z)'' below the leading zero, by Newton's method on its slope."""
    if isinstance(source, Zeros) or (source.shape or [0])[-1] > WIDEST_PEAK_SEARCH:
        return None, None
    k, width = zero.real, zero.imag
    with working_precision(192):
        for _ in range(100):
            try:
                f = source.log_z(arb(k), 5)
            except (InputError, CertificationError):
                break
            heat = f.derivative().derivative() * arb_series([k, 1], prec=3) ** 2
            slope, curvature = float(heat[1]), 2 * float(heat[2])
            step = -slope / curvature if curvature < 0 else math.copysign(width, slope)
            k += max(-width / 3, min(width / 3, step))
            if abs(step) < 1e-9 * width:
                return k, float(heat[0]) / spins
    return None, None
