"""The density of zeros: by angle, or per area."""

from collections.abc import Sequence
from fractions import Fraction
from typing import cast

import numpy as np
from flint import arb
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from ..analysis import loci
from ..analysis.density import Histogram, angle_limit, histogram
from ..errors import InputError
from ..models.base import is_infinite
from ..models.infinite.square_limit import LuWu
from ..numeric.precision import working_precision
from ..source import AreaDensity, Source
from ..zeros import Zeros
from .appearance import LegendEntry, curve, listed, overridden, styled
from .labels import legend_above, numbered
from .plane import Rectangle, frame_plane, zeros
from .style import figure

Counted = Source | Zeros | Histogram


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
    **style: object,
) -> Axes:
    """Draw a histogram of the zeros' angles in z = sinh 2K, beside that of the infinite lattice.

    At a fixed K2 the zeros fill areas, and not curves. So for one such model the figure is instead
    the limit density per area, in colour, under the model's own zeros.

    Parameters
    ----------
    sources : Source, Zeros or Histogram, or a list of them
        Each is one histogram. An infinite lattice gives only the limit.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure, one journal column wide.
    bins : int, optional
        How many bins divide the angles from 0 to 2 pi.
    cumulative : bool, optional
        Draw the share of the zeros below each angle.
    variable : str, optional
        The plane of a density per area.
    window : (left, right, bottom, top), optional
        The frame of a density per area.
    labels : sequence of str, optional
        The legend's entry for each. A label may hold $mathematics$.
    **style
        Keywords for matplotlib, such as `color`, which apply to the histograms or the zeros.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the zeros cannot be given in z, or none falls in the window.

    Examples
    --------
    A quarter of the zeros lie in each quadrant.

    >>> import fisherzeros as fz
    >>> ax = fz.plot.density(fz.BrascampKunz(4, 4), bins=4, cumulative=True)
    >>> ax.lines[0].get_ydata().tolist()
    [0.0, 0.25, 0.5, 0.75, 1.0]
    """
    given = cast(list[Counted], listed(sources))
    ax = ax or figure()
    if len(given) == 1 and isinstance(only := given[0], Source) and (area := only.area_density()):
        window = _area_density(only, area, ax, variable, window)
        if not is_infinite(only):
            style = {"color": "#D55E00", **style}
            zeros(only, ax, variable=variable, window=window, labels=labels, locus=False, **style)  # type: ignore[arg-type]
        return ax
    entries: list[LegendEntry] = []
    for index, source, label in numbered(ax, given, labels, style):
        if not is_infinite(source):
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
            ys = [limit.below(x) if cumulative else limit.at(arb.pi() * float(x)) for x in turns]
        xs = np.pi * np.array(turns, float)
        line = ax.plot(xs, np.array(ys, float), color="black", linewidth=0.6, zorder=0.5)
        entries.append((line[0], "limit"))
    ax.set_xticks(np.arange(5) * np.pi / 2, ["0", r"$\pi/2$", r"$\pi$", r"$3\pi/2$", r"$2\pi$"])
    ax.set(xlim=(0, 2 * np.pi), ylim=(0, None), xlabel=r"$\arg\,z$")
    ax.set_ylabel("share of the zeros" if cumulative else "density of zeros")
    legend_above(ax, entries)
    return ax


def _area_density(
    model: Source, area: AreaDensity, ax: Axes, variable: str, window: Rectangle | None
) -> Rectangle:
    edges = loci.curves(model, variable)
    if window is None:
        outline = np.concatenate(edges)
        outline = outline[np.isfinite(outline)]
        across, up = 1.08 * np.quantile(np.abs([outline.real, outline.imag]), 0.999, axis=1)
        window = (-max(across, up), max(across, up), -up, up)
    grid = np.linspace(*window[:2], 700) + 1j * np.linspace(*window[2:], 700)[:, None]
    values = np.ma.masked_less_equal(area(grid, variable), 0)
    if not values.count():
        raise InputError("no zeros fall in this window")
    norm = LogNorm(*np.quantile(values.compressed(), [0.002, 0.995]))
    image = ax.imshow(values, "viridis_r", norm, origin="lower", extent=window)
    image.set_interpolation("nearest")
    for edge in edges:
        (line,) = ax.plot(edge.real, edge.imag, color="black", linewidth=0.4)
    legend_above(ax, [(line, "edge of the limit")])
    frame_plane(ax, variable, window)
    ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label="limit density per area")
    return window
