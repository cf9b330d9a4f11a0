"""Zeros in the complex plane."""

from collections.abc import Sequence
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from ..analysis import loci
from ..errors import InputError
from ..models.base import Model
from ..sampled.zeros import SampledZeros
from ..solve import find_zeros
from ..source import Source
from ..variables import FIELD_VARIABLES, Points, check_variable
from ..zeros import Zeros
from .style import GUIDE, Entry, Look, dots, figure, legend_above, listed, names, styled

Drawable = Source | Zeros | Points
Window = tuple[float, float, float, float]
MOST_RINGED_POINTS = 20_000


@styled
def zeros(
    sources: Drawable | Sequence[Drawable] | Sequence[complex],
    ax: Axes | None = None,
    *,
    variable: str | None = None,
    window: Window | None = None,
    labels: Sequence[str] | None = None,
    locus: Source | bool = True,
) -> Axes:
    """One or several of: `Zeros`, models, polynomials, arrays of complex numbers.

    `window` is (left, right, bottom, top). `locus` is True for the limit curves of the models
    drawn, False for none, or a model whose curves are wanted. A multiple zero has a ring that
    grows with its multiplicity; an uncertified estimate is hollow.
    """
    given = cast(list[Drawable], listed(sources))
    if not given:
        raise InputError("there is nothing to draw")
    if all(isinstance(source, (int, float, complex)) for source in given):
        given = [np.array(given)]
    if window is not None and not (
        np.isfinite(window).all() and window[0] < window[1] and window[2] < window[3]
    ):
        raise InputError("a window is left, right, bottom, top, with left < right and bottom < top")
    variable = variable or getattr(given[0], "variable", "u")
    for source in given:
        if isinstance(source, Zeros):
            source.plane.meaning(variable)
        elif isinstance(source, Source) or variable not in FIELD_VARIABLES:
            check_variable(variable)
    ax = ax or figure(height=0.85)
    entries: list[Entry] = []
    ringed: set[int] = set()
    drawn = getattr(ax, "_fisherzeros_series", 0)
    for index, (source, label) in enumerate(zip(given, names(given, labels)), drawn):
        if isinstance(source, Source) and not isinstance(source, Model):
            source = find_zeros(source, 15, variable)
        points, orders, certified = _points(source, variable, window)
        if isinstance(source, SampledZeros):
            bars = (
                np.array([(z.re_error, z.im_error) for z in source.to(variable)]).reshape(-1, 2).T
            )
            centres, certified = source.to(variable).to_numpy(), ~certified
            colour = dots(index, 1)["color"]
            ax.errorbar(
                centres.real, centres.imag, bars[1], bars[0], "none", ecolor=colour, elinewidth=0.6
            )
        size = float(np.clip(42 / np.sqrt(len(points) + 1), 0.9, 3.2))
        look = dots(index, len(points))
        # Smaller sets lie on top, where a dense one cannot hide them.
        layer = 2 + 1 / (len(points) + 2)
        sure, unsure = points[certified], points[~certified]
        ax.plot(sure.real, sure.imag, markersize=size, zorder=layer, **look)
        entries.append((Line2D([], [], **dots(index, 1) | {"markersize": 3.5}), label))
        if len(unsure):
            hollow: Look = {**look, "markerfacecolor": "none", "markeredgewidth": 0.6}
            entries.append(
                (ax.plot(unsure.real, unsure.imag, markersize=4, **hollow)[0], "estimate")
            )
        for order in np.unique(orders[orders > 1]):
            chosen = points[orders == order]
            ax.plot(chosen.real, chosen.imag, **_ring(order, look["color"]), zorder=layer)
            ringed.add(int(order))
    vars(ax)["_fisherzeros_series"] = drawn + len(given)
    points_only = ax.dataLim.frozen()
    entries += _draw_loci(ax, given if locus is True else [locus] if locus else [], variable)
    if locus and variable in FIELD_VARIABLES:
        h = 0.5j * np.linspace(-np.pi, np.pi, 721)
        circle = np.exp(-2 * h) if variable == "mu" else h
        (line,) = ax.plot(circle.real, circle.imag, color=GUIDE, linewidth=0.5, zorder=1)
        entries.append((line, r"$|\mu| = 1$"))
        points_only = ax.dataLim.frozen()
    # The curves are shown whole, unless they run far beyond the zeros.
    is_compact = max(ax.dataLim.size) < 1.6 * max(points_only.size)
    limits = window or _roomy(ax.dataLim if is_compact else points_only)
    for order in sorted({min(ringed), max(ringed)} if ringed else ()):
        entries.append((Line2D([], [], **_ring(order, "black")), f"{order}-fold"))
    frame_plane(ax, variable, limits)
    legend_above(ax, entries)
    return ax


def frame_plane(ax: Axes, variable: str, window: Window) -> None:
    ax.set(xlim=window[:2], ylim=window[2:], aspect="equal")
    variable = r"\mu" if variable == "mu" else variable
    ax.set(xlabel=rf"$\mathrm{{Re}}\,{variable}$", ylabel=rf"$\mathrm{{Im}}\,{variable}$")
    ax.locator_params(nbins=6, steps=[1, 2, 5, 10])


def _points(source: Drawable, variable: str, window: Window | None) -> tuple[np.ndarray, ...]:
    """Positions, multiplicities, and whether each is more than an estimate."""
    if isinstance(source, Source) and not isinstance(source, Model):
        source = find_zeros(source, 15, variable)
    if isinstance(source, Zeros):
        source = source.to(variable)
        points, orders = source.to_numpy(), np.array(source.multiplicities, int)
        certified = np.array([zero.certified for zero in source], bool)
    else:
        points = (
            source.zeros_array(variable) if isinstance(source, Model) else np.ravel(source) + 0j
        )
        orders, certified = np.ones(len(points), int), np.ones(len(points), bool)
    keep = np.isfinite(points)
    if window is not None:
        keep &= (window[0] <= points.real) & (points.real <= window[1])
        keep &= (window[2] <= points.imag) & (points.imag <= window[3])
    points, orders, certified = points[keep], orders[keep], certified[keep]
    if isinstance(source, Model) and len(points) <= MOST_RINGED_POINTS:
        # The array repeats multiple zeros. For a picture, equal to rounding is equal.
        _, first, orders = np.unique(np.round(points + (0.1 + 0.1j) / np.pi, 11), True, False, True)
        points, certified = points[first], certified[first]
    return points, orders, certified


def _ring(order: int, colour: str) -> Look:
    ring: Look = {"marker": "o", "markerfacecolor": "none", "markeredgewidth": 0.45}
    size = min(4.0 + 0.8 * np.log2(order), 10)
    return ring | {"linestyle": "none", "markersize": size, "color": colour}


def _roomy(box: Bbox) -> Window:
    """The data with a margin, in a frame that is neither a sliver nor taller than wide."""
    if not np.isfinite(box.extents).all():
        return -1, 1, -1, 1
    longest = max(box.width, box.height) or 1.0
    across, up = (0.56 * longest, 0.5 * max(box.height, longest / 2) + longest / 20)
    x, y = (box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2
    return x - across, x + across, y - up, y + up


def _draw_loci(ax: Axes, sources: Sequence[object], variable: str) -> list[Entry]:
    entries: list[Entry] = []
    models = [s for s in sources if isinstance(s, Source) and s.model is s]
    for model in {(m.limit or m).description: m for m in models}.values():
        try:
            curves = loci.curves(model, variable)
        except InputError:
            continue  # this lattice has no known curves, and its zeros stand alone
        for points in curves:
            (line,) = ax.plot(points.real, points.imag, color=GUIDE, linewidth=0.5, zorder=1)
        entries.append((line, "limit"))
    return entries
