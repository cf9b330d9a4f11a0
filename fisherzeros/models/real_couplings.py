"""The low zeros of a graph whose couplings have too many digits for a polynomial."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ..engines.spin_sweep import SpinSweep
from ..errors import InputError
from ..numeric.precision import working_precision
from ..roots.exponential_sum import ExponentialSum
from ..source import ISING, Source
from ..values.region_finder import QUADRANT, RegionFinder
from ..zeros import Request, Selection, Zeros, first_in_window, found_by, heading_for, zeros_by


def low_zeros(source: Source, sweep: SpinSweep, request: Request) -> Zeros:
    """The first zeros, or those in a window of K, or the first in any window."""
    window, variable = request.window, request.variable or source.variable
    region = list(QUADRANT)
    if window is not None and variable == "K":
        region = list(map(float, window))
    elif window is not None:
        with working_precision(64):
            region[-1] = source.plane().ceiling_of(window.ball(), variable)
    finder = finder_of(sweep, source.level_spacing(), region)
    if window is None or not request.first:
        return zeros_by(finder, source, request)

    def lowest(count: int) -> Zeros:
        selection = Selection(count, is_local=True)
        return found_by(finder, heading_for(source, request) | {"selection": selection})

    zeros = first_in_window(lowest, request.first, window)
    if variable == "K":
        return zeros
    if len(zeros) < request.first:
        raise InputError(
            f"only {len(zeros)} of the zeros up to Im K = {region[-1]:.3g} are in this window, but "
            f"in {variable} those of any height may be; give a `window` with `variable='K'`"
        )
    # The search was cut off, so having fewer zeros than it sought does not mean that it has all.
    return replace(zeros, selection=replace(zeros.selection, searched=len(zeros.roots)))


def finder_of(
    sweep: SpinSweep, spacing: Fraction, region: Sequence[float] = QUADRANT
) -> RegionFinder:
    # Each step rounds, and widens a complex ball; and an exponent loses its own length.
    z = ExponentialSum(sweep.z, len(sweep.order) + sweep.levels.bit_length())
    is_free_ising = sweep.spin == ISING and not sweep.network.fixed
    return RegionFinder(z, spacing, region, sweep.network if is_free_ising else None)
