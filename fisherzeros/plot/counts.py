"""Densities, scaling, thermodynamics, coefficients and errors."""

import itertools
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar, cast

import numpy as np
from flint import arb
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.lines import Line2D

from ..analysis import loci
from ..analysis.density import Histogram, angle_limit, histogram
from ..analysis.scaling import Scaling
from ..analysis.thermodynamics import Sweep, thermodynamics
from ..analysis.verification import Verification
from ..errors import FisherZerosError, InputError
from ..models.base import Model
from ..models.infinite.square_limit import LuWu
from ..numeric.algebra import Ring
from ..numeric.precision import Numeric, working_precision
from ..roots.evaluate import log2_abs
from ..sampled.estimate import Sampled
from ..solve import leading_zero
from ..source import AreaDensity, Limit, Source, limit_of
from ..zeros import Zeros
from .appearance import GUIDE, LegendEntry, Style, curve, dots, listed, overridden, series, styled
from .labels import as_label, first_index, legend_above, names
from .plane import Rectangle, frame_plane, zeros
from .style import figure

T = TypeVar("T")
Sources = Source | Sequence[Source]
Counted = Source | Zeros | Histogram
Labels = Sequence[str] | None
QUANTITIES = {
    "specific_heat": "specific heat per spin",
    "energy": "energy per spin",
    "entropy": "entropy per spin",
    "log_z": r"$\ln Z$ per spin",
}


@styled
def density(
    sources: Counted | Sequence[Counted],
    ax: Axes | None = None,
    *,
    bins: int = 64,
    cumulative: bool = False,
    variable: str = "u",
    window: Rectangle | None = None,
    labels: Sequence[str] | None = None,
    **style: Ring,
) -> Axes:
    """Histograms of the angle in z, against the limit.

    For one model with a fixed K2, it is instead the limit density over the plane of `variable`,
    under the model's own zeros.
    """
    given, ax = cast(list[Counted], listed(sources)), ax or figure()
    if len(given) == 1 and isinstance(only := given[0], Limit) and (area := only.area_density()):
        window = _area_density(only, area, ax, variable, window)
        if not _is_infinite(only):
            style = {"color": "#D55E00", **style}
            zeros(only, ax, variable=variable, window=window, labels=labels, locus=False, **style)
        return ax
    entries: list[LegendEntry] = []
    for index, source, label in _numbered(ax, given, labels, style):
        if not _is_infinite(source):
            found = source if isinstance(source, Histogram) else histogram(source, bins, 10)
            edges = np.linspace(0, 2 * np.pi, len(found.counts) + 1)
            own = overridden(curve(index) | {"linewidth": 0.9}, style)
            # A cumulative count is reached only at its bin's upper edge.
            below = np.r_[0, found.cumulative] / sum(found.counts)
            heights = below if cumulative else np.r_[found.density, found.density[-1]]
            entries.append((ax.step(edges, heights, where="post", **own)[0], label))
    limits = [LuWu() if isinstance(s, Histogram) else angle_limit(s) for s in given]
    if limit := next(filter(None, limits), None):
        steps = 400 if cumulative else 1600
        turns = [Fraction(2 * k + 1, steps) for k in range(steps)]
        with working_precision(96):
            values = [
                float(limit.below(x) if cumulative else limit.at(arb.pi() * float(x)))
                for x in turns
            ]
        line = ax.plot(
            np.pi * np.array(turns, float), values, color="black", linewidth=0.6, zorder=0.5
        )
        entries.append((line[0], "limit"))
    ax.set_xticks(np.arange(5) * np.pi / 2, ["0", r"$\pi/2$", r"$\pi$", r"$3\pi/2$", r"$2\pi$"])
    ax.set(xlim=(0, 2 * np.pi), ylim=(0, None), xlabel=r"$\arg\,z$")
    ax.set_ylabel("share of the zeros" if cumulative else "density of zeros")
    legend_above(ax, entries)
    return ax


def _numbered(
    ax: Axes, sources: Sequence[T], labels: Labels, style: dict[str, Ring]
) -> list[tuple[int, T, str]]:
    titles = names(ax, sources, labels, style)
    return list(zip(itertools.count(first_index(ax, len(sources))), sources, titles))


def _is_infinite(source: object) -> bool:
    return isinstance(source, Source) and source.model is source and not isinstance(source, Model)


def _area_density(
    model: Source, area: AreaDensity, ax: Axes, variable: str, window: Rectangle | None
) -> Rectangle:
    edges = loci.curves(model, variable)
    if window is None:
        outline = np.concatenate(edges)
        outline = outline[np.isfinite(outline)]
        across, up = (
            1.08 * np.quantile(np.abs(part), 0.999) for part in (outline.real, outline.imag)
        )
        window = (-max(across, up), max(across, up), -up, up)
    grid = np.linspace(*window[:2], 700) + 1j * np.linspace(*window[2:], 700)[:, None]
    values = np.ma.masked_less_equal(area(grid, variable), 0)
    if not values.count():
        raise InputError("no zeros fall in this window")
    norm = LogNorm(*np.quantile(values.compressed(), [0.002, 0.995]))
    image = ax.imshow(
        values, "viridis_r", norm, origin="lower", extent=window, interpolation="nearest"
    )
    for edge in edges:
        (line,) = ax.plot(edge.real, edge.imag, color="black", linewidth=0.4)
    legend_above(ax, [(line, "edge of the limit")])
    frame_plane(ax, variable, window)
    ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label="limit density per area")
    return window


@styled
def scaling(result: Scaling, ax: Axes | None = None, **style: Ring) -> Axes:
    """The distance of the leading zero, and of the specific-heat peak, from Kc against L."""
    ax = ax or figure()
    sizes = np.array([row.size for row in result.sizes])
    leading = np.array([complex(row.leading) for row in result.sizes])
    peaks = np.array([row.peak_coupling or np.nan for row in result.sizes])
    shifts = {
        r"$\mathrm{Im}\,K_\mathrm{zero}$": leading.imag,
        r"$|\mathrm{Re}\,K_\mathrm{zero} - K_c|$": np.abs(leading.real - result.critical_coupling),
        r"$|K_\mathrm{peak} - K_c|$": np.abs(peaks - result.critical_coupling),
    }
    y, error = result.magnetic_exponent, result.magnetic_exponent_error or result.nu_error
    shifts = shifts if y is None else {r"$\mathrm{Im}\,h_\mathrm{zero}$": leading.imag}
    start, name = first_index(ax, len(shifts)), as_label(style.pop("label", "") or "")
    styles = [
        overridden(series(start + k) | {"linestyle": "none", "markersize": 3.5}, style)
        for k in range(len(shifts))
    ]
    entries: list[LegendEntry] = [
        (ax.loglog(sizes, shift, **own)[0], f"{name} {label}".strip())
        for own, (label, shift) in zip(styles, shifts.items())
        if np.isfinite(shift).any()
    ]
    if result.chi_squared is not None:
        real, imag = (
            [
                float(row.leading.radius) if (e := getattr(row.leading, n)) is None else e
                for row in result.sizes
            ]
            for n in ("re_error", "im_error")
        )
        for index, (shift, bars) in enumerate(zip(shifts.values(), (imag, real))):
            ax.errorbar(
                sizes, shift, bars, fmt="none", ecolor=styles[index]["color"], elinewidth=0.6
            )
    law = leading.imag[-1] * (sizes / sizes[-1]) ** -(y or 1 / result.nu)
    decimals = int(np.clip(-math.log10(error), 1, 6)) if math.isfinite(error) else 1
    label = rf"$L^{{-1/\nu}}$, $\nu = {result.nu:.{decimals}f}$"
    label = label if y is None else f"$L^{{-y}}$, $y = {y:.{decimals}f}$"
    entries.append((ax.loglog(sizes, law, color=GUIDE, linewidth=0.7, zorder=1)[0], label))
    ticks = sizes[:: len(sizes) // 8 + 1]
    ax.set_xticks(ticks, [f"{size:.4g}" for size in ticks])
    ax.set_xticks([], minor=True)
    ax.set(xlabel="$L$", ylabel="distance from the critical point")
    legend_above(ax, entries)
    return ax


@styled
def thermo(
    sources: Sources,
    ax: Axes | None = None,
    *,
    couplings: Sequence[Numeric] | None = None,
    quantity: str = "specific_heat",
    labels: Sequence[str] | None = None,
    spins: int | None = None,
    explain: Callable[[str], None] | None = None,
    **style: Ring,
) -> Axes:
    """One of specific_heat, energy, entropy and log_z against K, by default around the transition.

    An infinite lattice's specific heat diverges there, and leaves the frame. `spins` is for the
    sources that are no models, and `explain` is called with each note on the values.
    """
    if quantity not in QUANTITIES:
        raise InputError(f"unknown quantity {quantity!r}; choose from {', '.join(QUANTITIES)}")
    sources, ax = listed(sources), ax or figure()
    if spins is not None and all(source.model is source for source in sources):
        raise InputError("--spins applies to a file, not a size")
    ks = _around_transitions(sources) if couplings is None else list(couplings)
    finite = [source for source in sources if not _is_infinite(source)]
    automatic = iter(names(ax, finite, None) if finite else ())
    is_named, entries, poles = labels is not None or "label" in style, [], []
    for index, source, label in _numbered(ax, sources, labels, style):
        is_limit = _is_infinite(source)
        rows = thermodynamics(source, ks, 6, spins=None if source.model is source else spins)
        if explain is not None:
            for note in rows.notes:
                explain(note)
        thin: Style = {"color": "black", "linewidth": 0.6, "zorder": 1}
        own = thin if is_limit else curve(index + (index >= 2))
        own = overridden(own | {"marker": "o" if len(rows) == 1 else ""}, style)
        xs, ys = zip(*sorted((float(row.k), float(getattr(row, quantity))) for row in rows))
        (line,) = ax.plot(xs, ys, **own)
        if is_limit and quantity == "specific_heat":
            poles.append((source, line))
        if rows[0].is_statistical:
            errors = np.array(
                [float(getattr(r, quantity).rad()) for r in sorted(rows, key=lambda r: float(r.k))]
            )
            ax.fill_between(
                xs, ys - errors, ys + errors, color=own["color"], alpha=0.25, linewidth=0
            )
        entries.append((line, label if is_named else "limit" if is_limit else next(automatic)))
    ax.margins(x=0)
    for source, line in poles:
        _draw_divergence(ax, source, line)
    ax.set(xlabel="$K$", ylabel=QUANTITIES[quantity])
    legend_above(ax, entries)
    return ax


def _around_transitions(sources: Sequence[Source]) -> list[Fraction]:
    """By the critical coupling, or where that is not known by the leading zero."""
    ends: list[float] = []
    for source in sources:
        with suppress(FisherZerosError):
            try:
                k, width = float(limit_of(source).critical_coupling(10)), 0.0
            except InputError:
                zero = leading_zero(source, 10, "K")
                k, width = zero.real, 2 * zero.imag
            reach = width if isinstance(source, Sampled) else max(k / 3, width)
            ends += [max(k - reach, 0), k + reach]
    low, high = (Fraction(f"{f(ends or [0.3, 0.6]):.4g}") for f in (min, max))
    return [low + (high - low) * Fraction(k, 180) for k in range(181)]


def _draw_divergence(ax: Axes, source: Source, line: Line2D) -> None:
    """Take the curve out of the frame at each critical point, where a grid would show a peak."""
    points, top = np.asarray(line.get_xydata()).tolist(), 1.2 * ax.dataLim.y1
    with suppress(InputError):
        for k in map(float, limit_of(source).critical_couplings()):
            if points[0][0] <= k <= points[-1][0]:
                near = [k * (1 + sign * 2.0**-n) for n in range(7, 30, 2) for sign in (1, -1)]
                near = [x for x in near if points[0][0] < x < points[-1][0]]
                rows = thermodynamics(source, near, 6) if near else Sweep()
                points += [[x, float(row.specific_heat)] for x, row in zip(near, rows)]
                points = sorted([p for p in points if p[1] < np.inf] + [[k, 1000 * top]])
                line.set_data(*zip(*points))
                ax.set_ylim(0, top)


@styled
def coefficients(
    sources: Sources, ax: Axes | None = None, *, labels: Labels = None, **style: Ring
) -> Axes:
    """log10 of the counts against the energy."""
    sources, ax, entries = listed(sources), ax or figure(), []
    for index, source, label in _numbered(ax, sources, labels, style):
        levels = source.polynomial()
        with working_precision(53):
            logs = np.array([log2_abs(count) for count in levels.balls(53).coeffs()]) * math.log10(
                2
            )
        energies = float(levels.lowest_energy) + float(levels.spacing) * np.arange(len(logs))
        size = float(np.clip(30 / np.sqrt(len(logs)), 1.5, 3.5))
        own = overridden(dots(index, len(logs)) | {"markersize": size}, style)
        entries.append((ax.plot(energies, logs, **own)[0], label))
    ax.set(xlabel="$E$", ylabel=r"$\log_{10}\,|g(E)|$")
    legend_above(ax, entries)
    return ax


@styled
def errors(
    results: Verification | Sequence[Verification],
    ax: Axes | None = None,
    *,
    labels: Labels = None,
    **style: Ring,
) -> Axes:
    """The digits proved to agree for each zero of one or more `verify` results, by its angle."""
    checked: list[Verification] = listed(results)
    ax, entries = ax or figure(), []
    for index, result, label in _numbered(ax, checked, labels, style):
        angles = np.angle(result.zeros.to_numpy())
        own = overridden(dots(index, len(angles)) | {"markersize": 2}, style)
        entries.append((ax.plot(angles, result.agreement, **own)[0], label))
    asked = ax.axhline(checked[0].digits, color=GUIDE, linestyle="--", linewidth=0.7)
    ax.set_xticks(np.arange(-2, 3) * np.pi / 2, [r"$-\pi$", r"$-\pi/2$", "0", r"$\pi/2$", r"$\pi$"])
    ax.locator_params(axis="y", integer=True)
    ax.margins(y=0.12)
    ax.set(xlabel=rf"$\arg\,{checked[0].variable}$", ylabel="digits proved to agree")
    legend_above(ax, [*entries, (asked, "asked for")])
    return ax
