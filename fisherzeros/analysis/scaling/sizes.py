"""The leading zero and the specific heat's peak at each size, from which all else follows."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from flint import arb, arb_series

from ...errors import CertificationError, FisherZerosError, InputError, NoLeadingZeroError
from ...field.lee_yang import lee_yang_zeros
from ...models.disorder import ONLY_FOR_SAMPLES, Ensemble
from ...notes import is_warning
from ...numeric.precision import Given, Numeric, bits_for, whole_number, working_precision
from ...plan import affordable
from ...runtime.atomic import PathLike
from ...runtime.execution import Runner
from ...solve import zeros_of
from ...source import SQUARE_ASSUMED, Source, assumes_square, coupling, limit_of
from ...zeros import Request, Zeros
from ...zeros.pooled import PooledZeros
from .estimates import estimated, warnings_of
from .order import with_order
from .result import Rank, Scaling, Size
from .shapes import (
    DIMENSION_ASSUMED,
    by_length,
    check_one_family,
    check_one_spin_and_field,
    common_dimension,
    spins_of,
)
from .transition import field_warnings, no_transition

PEAK_SECONDS_PER_COLUMN = 1e-2
WIDEST_PEAK_SEARCH = 5000  # columns; the cost of ln Z grows with them, unlike the leading zero's


def scaling(
    sources: Sequence[Source | Zeros],
    sizes: Sequence[Numeric] | None = None,
    digits: int = 30,
    *,
    dimension: int | None = None,
    correction: Given = None,
    k: Given = None,
    first: int | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
) -> Scaling:
    """Estimate the critical coupling and nu from the leading zeros of several sizes.

    As the length L grows, Re K -> Kc and Im K ~ L^(-1/nu) (Itzykson, Pearson and Zuber, 1983).
    Exact zeros are extrapolated in 1/L. Zeros with errors of their own get a weighted fit, whose
    errors include the effect of corrections that are smaller by L^(-omega). Either way the errors
    are estimates, and no proved bounds. A value that the sizes do not determine is NaN.

    For Lee-Yang zeros it is their edge that is followed: Im h ~ L^(-y), where y is the
    `magnetic_exponent` if the coupling is the critical one.

    Parameters
    ----------
    sources : sequence of Source or Zeros
        Three or more sizes of one model. Of an `Ensemble`, the mean of the samples' leading zeros
        is taken.
    sizes : sequence of numbers, optional
        The length L of each. By default it is spins^(1/dimension).
    digits : int
        The significant digits of the zeros.
    dimension : int, optional
        Lattices know theirs. For other sources it is 2 unless given, and `notes` says so.
    correction : number, optional
        The exponent omega, if it is known.
    k : number or str, optional
        Follow the Lee-Yang zeros at this coupling, which may be "critical".
    first : int, optional
        So many zeros of each size also give alpha, the order and the latent heat.
    workers, executor : optional
        Share the sizes among so many processes, or on an executor.
    checkpoint : path, optional
        A file that keeps the finished samples of an `Ensemble`.

    Returns
    -------
    Scaling

    Raises
    ------
    InputError
        For fewer than three sizes, or mixed shapes, models or kinds of zeros.
    FisherZerosError
        If the zeros show no transition.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> result = fz.scaling([fz.BrascampKunz(n, n) for n in (16, 32, 64, 128)])
    >>> f"Kc = {result.critical_coupling:.4f}, nu = {result.nu:.2f}"
    'Kc = 0.4407, nu = 1.00'
    """
    sources = list(sources)
    bits = 2 * bits_for(digits) + 200
    if len(sources) < 3:
        raise InputError(f"scaling needs at least three sizes, not {len(sources)}")
    if sizes is not None and len(sizes) != len(sources):
        raise InputError(f"there are {len(sources)} sources but {len(sizes)} sizes")
    models = [limit_of(source) for source in sources if source.model is not None]
    kinds = {s.plane.is_field if isinstance(s, Zeros) else k is not None for s in sources}
    if len(kinds) > 1 or (k is not None and kinds != {True}):
        raise InputError("scaling takes Fisher zeros or Lee-Yang zeros, and these are mixed")
    is_edge = kinds.pop()
    if is_edge and first is not None:
        raise InputError(
            "`first` gives the order of a transition from Fisher zeros, not Lee-Yang's"
        )
    check_one_family(models)
    check_one_spin_and_field(sources)
    dimension, is_assumed = common_dimension(models, dimension)
    uses_dimension = sizes is None or not all(map(spins_of, sources))
    notes = [DIMENSION_ASSUMED] if is_assumed and uses_dimension else []
    with working_precision(bits):
        lengths, sources = by_length(sources, sizes, dimension)

    count = 1 if first is None else whole_number(first, "`first`")
    request = Request(max(digits, 10), "h" if is_edge else "K", first=count)
    if checkpoint and not any(isinstance(source, Ensemble) for source in sources):
        raise InputError(ONLY_FOR_SAMPLES)
    with Runner(workers, executor) as runner:
        if k is not None:  # the largest first, since that is the one to be refused
            sources = [_edge_zero(source, k, request) for source in reversed(sources)][::-1]
        seconds = sum(_seconds(source, request, float(lengths[-1])) for source in sources)
        kept = replace(request, checkpoint=checkpoint)
        sources = [zeros_of(s, kept) if isinstance(s, Ensemble) else s for s in sources]
        task = partial(_measure, request, dimension)
        rows = list(runner.each(task, list(zip(sources, map(float, lengths))), seconds, "scaling"))
    notes += warnings_of(rows)
    if k is not None and any(assumes_square(source, coupling(k)) for source in sources):
        notes.append(SQUARE_ASSUMED)

    with working_precision(bits):
        result = estimated(rows, lengths, dimension, correction, is_edge)
        if not is_edge:
            notes += field_warnings(models)
        result = replace(result, notes=(*notes, *result.notes))
        return result if first is None else with_order(result, dimension, correction)


def _edge_zero(source: Source | Zeros, k: Numeric, request: Request) -> Zeros:
    return source if isinstance(source, Zeros) else lee_yang_zeros(source, k, request)


def _seconds(source: Source | Zeros, request: Request, longest: float) -> float:
    """A source that is past the limits is refused here, before any other is solved."""
    if isinstance(source, Zeros) or source.has_closed_form:
        return 0
    return affordable(source.zero_plans(request)).cost.seconds + PEAK_SECONDS_PER_COLUMN * longest


def _measure(request: Request, dimension: int, item: tuple[Source | Zeros, float]) -> Size:
    source, size = item
    try:
        zeros = zeros_of(source, request)
        zero = zeros.leading()
    except NoLeadingZeroError as error:
        raise no_transition(f"{source.description}: {error}") from None
    except FisherZerosError as error:
        raise type(error)(f"{source.description}: {error}") from None
    spins = spins_of(source) or size**dimension
    peak = _specific_heat_peak(source, complex(zero), spins)
    warnings = tuple(filter(is_warning, zeros.notes))
    return Size(source.description, size, zero, *peak, warnings, _ranks(zeros, spins))


def _ranks(zeros: Zeros, spins: float) -> tuple[Rank, ...]:
    ranks, below = [], 0
    for zero in zeros.means() if isinstance(zeros, PooledZeros) else zeros:
        ranks.append(Rank(zero, below + zero.multiplicity / 2, spins))
        below += zero.multiplicity
    return tuple(ranks)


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
