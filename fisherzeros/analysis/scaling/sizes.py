"""Finite-size scaling of the leading zero. The extrapolated numbers are estimates."""

import itertools
import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from flint import arb, arb_series

from ...errors import CertificationError, FisherZerosError, InputError
from ...field.lee_yang import lee_yang
from ...limits import ignore_limits, limits_ignored
from ...numeric.precision import Given, Numeric, bits_for, exact, working_precision
from ...plan import affordable
from ...runtime.execution import Runner
from ...solve import find_zeros
from ...source import SQUARE_ASSUMED, Source, assumes_square, coupling, limit_of
from ...zeros import Columns, Request, Tabular, Zero, Zeros
from .extrapolation import Estimate, extrapolate
from .fitting import UNKNOWN, fit, misfits, shift_exponent
from .shapes import DIMENSION_ASSUMED, check_one_family, common_dimension, length, spins_of

NOISY = 1e-4  # of Im K: beyond this, an extrapolation would mostly magnify the errors
CLEAR_RATE = 3  # errors by which 1/nu must exceed 0, for nu to have a meaningful error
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
    warnings: tuple[str, ...] = ()  # about its zero


@dataclass(frozen=True)
class Scaling(Tabular):
    """`angle` is that between the real axis and the leading zero's path to Kc, in degrees."""

    sizes: tuple[Size, ...]
    critical_coupling: float
    critical_coupling_error: float
    nu: float
    nu_error: float
    angle: float
    angle_error: float
    notes: tuple[str, ...] = ()  # what a reader must know
    shift_exponent: float = math.nan  # of |Re K - Kc| in 1/L; NaN if the sizes do not determine it
    shift_exponent_error: float = math.inf
    chi_squared: float | None = None  # where the zeros have errors, and are fitted
    degrees_of_freedom: int | None = None
    magnetic_exponent: float | None = None  # for Lee-Yang zeros, whose other estimates are NaN
    magnetic_exponent_error: float | None = None

    def to_dict(self) -> Columns:
        """A row for each size."""
        rows = [
            {"source": row.description, "size": row.size}
            | {"re": row.leading.real, "im": row.leading.imag, "radius": float(row.leading.radius)}
            | {"peak_coupling": row.peak_coupling, "peak_height": row.peak_height}
            for row in self.sizes
        ]
        return {name: [row[name] for row in rows] for name in rows[0]}

    def caption(self) -> str:
        is_edge = self.magnetic_exponent is not None
        return "Estimates: " + ", ".join(
            f"{name} = {getattr(self, name):.10g} ± {getattr(self, name + '_error'):.2g}"
            for name in (["magnetic_exponent"] if is_edge else ["critical_coupling", "nu"])
        )


def scaling(
    sources: Sequence[Source | Zeros],
    sizes: Sequence[Numeric] | None = None,
    digits: int = 30,
    *,
    dimension: int | None = None,
    correction: Given = None,
    k: Given = None,
    workers: int = 1,
    executor: Executor | None = None,
) -> Scaling:
    """Extrapolate Re K -> Kc and Im K ~ L^(-1/nu) over three or more models, tables or zeros.

    L is spins^(1/dimension), unless `sizes` gives it. Lattices know their dimension; for other
    sources it is 2 unless given, and `notes` says so. Corrections are taken to be a series in 1/L,
    and the errors are estimates under that assumption. Lattices of mixed shapes are refused.

    Zeros with errors of their own get a weighted fit instead. Its errors include the effect of
    corrections that are smaller by L^(-omega), where omega is `correction` if that is known.

    With a coupling `k`, or for Lee-Yang zeros, it is their edge that is followed: Im h ~ L^(-y),
    where y is the `magnetic_exponent` if the coupling is the critical one.
    """
    sources, bits = list(sources), bits_for(digits)
    if len(sources) < 3:
        raise InputError(f"scaling needs at least three sizes, not {len(sources)}")
    if sizes is not None and len(sizes) != len(sources):
        raise InputError(f"there are {len(sources)} sources but {len(sizes)} sizes")
    models = [limit_of(source) for source in sources if source.model is not None]
    if not all(model.has_transition for model in models):
        raise InputError(
            "in a field, real or imaginary, no zero approaches a real critical coupling"
        )
    kinds = {s.plane.is_field if isinstance(s, Zeros) else k is not None for s in sources}
    if len(kinds) > 1 or (k is not None and kinds != {True}):
        raise InputError("scaling takes Fisher zeros or Lee-Yang zeros, and these are mixed")
    is_edge = kinds.pop()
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
        if isinstance(source, Source) and not (is_edge or source.has_closed_form):
            seconds += affordable(source.zero_plans(Request(digits, first=1))).cost.seconds
            seconds += 1e-2 * float(lengths[-1])
    if is_edge:
        sources = [
            s
            if isinstance(s, Zeros)
            else lee_yang(
                s, k or 0, max(digits, 10), "h", leading=True, workers=workers, executor=executor
            )
            for s in sources[::-1]  # the largest first, since that is the one to be refused
        ][::-1]
    task = partial(_measure, digits, dimension, limits_ignored(), "h" if is_edge else "K")
    with Runner(workers, executor) as runner:
        rows = list(runner.map(task, list(zip(sources, map(float, lengths))), seconds, "scaling"))
    notes += [f"{warning} ({row.description})" for row in rows for warning in row.warnings]
    if k is not None and any(assumes_square(source, coupling(k)) for source in sources):
        notes.append(SQUARE_ASSUMED)
    if any(
        not row.leading.certified or row.leading.radius > NOISY * row.leading.ball.imag.mid()
        for row in rows
    ):
        return _fitted(rows, correction, notes, is_edge)
    if correction is not None:
        raise InputError(
            "--correction is for zeros with errors; exact ones are extrapolated to all orders"
        )
    with working_precision(2 * bits + 200):
        return _extrapolated(rows, lengths, notes, is_edge)


def _edge(rows: list[Size], exponent: Estimate, notes: list[str]) -> Scaling:
    result = Scaling(tuple(rows), *UNKNOWN, *UNKNOWN, *UNKNOWN, tuple(notes))
    return replace(result, magnetic_exponent=exponent.value, magnetic_exponent_error=exponent.error)


def _extrapolated(rows: list[Size], lengths: list[arb], notes: list[str], is_edge: bool) -> Scaling:
    real, imag = [row.leading.ball.real for row in rows], [row.leading.ball.imag for row in rows]
    ls = [row.size for row in rows]

    def power(values: list[arb]) -> Estimate:
        logs = [arb(y.mid().log(), -(-y.rad() / y.mid()).log1p()) for y in values]
        return extrapolate(
            ls, logs, lambda i, j: -lengths[i].log() if j == 1 else lengths[i] ** -max(j - 1, 0), 1
        )

    if is_edge:
        return _edge(rows, power(imag), notes)
    critical, exponent = extrapolate(ls, real, lambda i, j: lengths[i] ** -j), power(imag)
    blurred = [arb(x, y.rad()) for x, y in zip(real, imag)]
    slope = extrapolate(ls, blurred, lambda i, j: imag[i].mid() ** j, wanted=1)
    # The larger lattices may lie nearer to Kc than it is known, and then say nothing of the shift.
    shifts = [abs(x - arb(*critical)) for x in real]
    known = list(itertools.takewhile(lambda shift: shift > 2 * shift.rad(), shifts))
    candidates = [power(known[:count]) for count in range(3, len(known) + 1)]
    room = abs(exponent.value) - exponent.error
    return Scaling(
        tuple(rows),
        *critical,
        1 / exponent.value if exponent.value else math.inf,
        exponent.error / (abs(exponent.value) * room) if room > 0 else math.inf,
        math.degrees(math.atan2(1, slope.value)),
        math.degrees(slope.error) + 1e-13,
        tuple(notes),
        *min(candidates, key=lambda estimate: estimate.error, default=UNKNOWN),
    )


def _fitted(rows: list[Size], correction: Given, notes: list[str], is_edge: bool) -> Scaling:
    zeros = [row.leading for row in rows]
    if correction is not None and not 0.01 <= exact(correction, "--correction") <= 10:
        raise InputError("--correction is an exponent from 0.01 to 10")
    errors = np.array(
        [
            [float(z.ball.real.rad()) if e is None else e for e in (z.re_error, z.im_error)]
            for z in zeros
        ]
    ).T
    if any(zero.status != "statistical" for zero in zeros):
        notes.append(
            "some zeros have bounds, not statistical errors, so the fit's "
            "errors and chi-squared are only a guide"
        )
    # An exact zero would otherwise force the fit through itself, corrections and all.
    errors = np.maximum(
        errors, errors[errors > 1e-3 * errors.max()].min(initial=errors.max()) / 10 + 1e-300
    )
    points = np.array([complex(zero) for zero in zeros])
    omega = None if correction is None else float(exact(correction, ""))
    parts = np.array([points.real, points.imag])
    sizes = np.array([row.size for row in rows])
    found = fit(sizes, parts, errors, omega, is_edge)
    notes.append("the errors include what likely corrections to scaling would do")
    if found.is_poor:
        odd = [rows[k] for k in misfits(sizes, parts, errors, omega, is_edge)]
        names = " or ".join(f"L = {row.size:g} ({row.description})" for row in odd)
        advice = f"check {names}" if 0 < len(odd) < len(rows) else "no one size is to blame"
        notes.append(f"warning: the fit is poor, and its errors are scaled up; {advice}")
    rate, quality = found.rate, (found.chi_squared, found.degrees_of_freedom)
    if is_edge:
        return replace(
            _edge(rows, rate, notes), chi_squared=quality[0], degrees_of_freedom=quality[1]
        )
    if not rate.value > CLEAR_RATE * rate.error:
        warnings = [note.removeprefix("warning: ") for note in notes if note.startswith("warning")]
        advice = "; ".join(warnings) or "use a wider range of sizes, or longer runs"
        raise FisherZerosError(
            "these zeros do not show how fast they near the real axis "
            f"(1/nu = {rate.value:.2g} +/- {rate.error:.2g}); {advice}"
        )
    return Scaling(
        tuple(rows),
        *found.critical_coupling,
        1 / rate.value,
        rate.error / rate.value**2,
        *found.angle,
        tuple(notes),
        *shift_exponent(sizes, parts[0], errors[0]),
        *quality,
    )


def _measure(
    digits: int,
    dimension: int,
    unlimited: bool,
    variable: str,
    items: Sequence[tuple[Source | Zeros, float]],
) -> list[Size]:
    rows = []
    with ignore_limits(unlimited):
        for source, size in items:
            try:
                zeros = find_zeros(source, max(digits, 10), variable, leading=True)
            except FisherZerosError as error:
                raise type(error)(f"{source.description}: {error}") from None
            peak = _specific_heat_peak(
                source, complex(zeros[0]), spins_of(source) or size**dimension
            )
            warnings = tuple(note for note in zeros.notes if note.startswith("warning"))
            rows.append(Size(source.description, size, zeros[0], *peak, warnings))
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
