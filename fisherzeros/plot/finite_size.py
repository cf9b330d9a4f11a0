"""The leading zero against the size."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from ..analysis.scaling import Scaling
from ..io.decimals import with_error
from .appearance import GUIDE, Keywords, LegendEntry, Style, overridden, series, styled
from .labels import first_index, legend_above, names
from .style import figure

POINTS: Style = {"linestyle": "none", "markersize": 3.5}


@styled
def scaling(result: Scaling, ax: Axes | None = None, **style: object) -> Axes:
    """Draw how the leading zero and the specific heat's peak near the critical point as L grows.

    Both axes are logarithmic, so the law L^(-1/nu) is a straight line. For a result that was made
    with `first`, the figure is instead the number of zeros per spin below each height Im K. Its
    slope is 2 - alpha.

    Parameters
    ----------
    result : Scaling
        What `fisherzeros.scaling` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure, one journal column wide.
    **style
        Keywords for matplotlib, such as `color`, which apply to the points.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    The first series is Im K of the leading zero, which about halves when L doubles.

    >>> import fisherzeros as fz
    >>> result = fz.scaling([fz.BrascampKunz(n, n) for n in (8, 16, 32)])
    >>> fz.plot.scaling(result).lines[0].get_xydata().round(3).tolist()
    [[8.0, 0.132], [16.0, 0.068], [32.0, 0.034]]
    """
    ax = ax or figure()
    if result.order is not None:
        return _cumulative_density(result, ax, style)
    sizes = np.array([row.size for row in result.sizes])
    zeros = [row.leading for row in result.sizes]
    leading = np.array([complex(zero) for zero in zeros])
    peaks = np.array([row.peak_coupling or np.nan for row in result.sizes])
    shifts = {
        r"$\mathrm{Im}\,K_\mathrm{zero}$": leading.imag,
        r"$|\mathrm{Re}\,K_\mathrm{zero} - K_c|$": np.abs(leading.real - result.critical_coupling),
        r"$|K_\mathrm{peak} - K_c|$": np.abs(peaks - result.critical_coupling),
    }
    if result.magnetic_exponent is not None:
        shifts = {r"$\mathrm{Im}\,h_\mathrm{zero}$": leading.imag}
    name = _name(ax, style)
    start = first_index(ax, len(shifts))
    styles = [overridden(series(start + k) | POINTS, style) for k in range(len(shifts))]
    entries: list[LegendEntry] = []
    for own, (label, shift) in zip(styles, shifts.items()):
        if np.isfinite(shift).any():
            entries.append((ax.loglog(sizes, shift, **own)[0], f"{name} {label}".strip()))
    if result.chi_squared is not None:
        for own, shift, part in zip(styles, shifts.values(), ("im_error", "re_error")):
            errors = [float(z.radius) if z.re_error is None else getattr(z, part) for z in zeros]
            ax.errorbar(sizes, shift, errors, fmt="none", ecolor=own["color"], elinewidth=0.6)
    if power_law := _power_law(result):
        rate, label = power_law
        law = leading.imag[-1] * (sizes / sizes[-1]) ** -rate
        entries.append((ax.loglog(sizes, law, color=GUIDE, linewidth=0.7, zorder=1)[0], label))
    ticks = sizes[:: len(sizes) // 8 + 1]
    ax.set_xticks(ticks, [f"{size:.4g}" for size in ticks])
    ax.set_xticks([], minor=True)
    ax.set(xlabel="$L$", ylabel="distance from the critical point")
    legend_above(ax, entries)
    return ax


def _name(ax: Axes, style: Keywords) -> str:
    """The user's label for all the sizes together, if there is one."""
    label = style.pop("label", None)
    return names(ax, [None], [str(label)])[0] if label else ""


def _power_law(result: Scaling) -> tuple[float, str] | None:
    """The y in L^-y and its label, if the sizes determine it."""
    if (y := result.magnetic_exponent) is None:
        y = 1 / result.nu
        label = rf"$L^{{-1/\nu}}$, $\nu = {with_error(result.nu, result.nu_error)}$"
    else:
        label = f"$L^{{-y}}$, $y = {with_error(y, result.magnetic_exponent_error or 0)}$"
    return (y, label) if np.isfinite(y) else None


def _cumulative_density(result: Scaling, ax: Axes, style: Keywords) -> Axes:
    name = _name(ax, style)
    entries: list[LegendEntry] = []
    for index, size in enumerate(result.sizes, first_index(ax, len(result.sizes))):
        heights = [rank.zero.imag for rank in size.ranks]
        densities = [rank.density for rank in size.ranks]
        errors = [rank.zero.im_error or 0 for rank in size.ranks]
        own = overridden(series(index) | POINTS, style)
        label = f"{name} $L = {size.size:.4g}$".strip()
        entries.append((ax.loglog(heights, densities, **own)[0], label))
        ax.errorbar(heights, densities, None, errors, "none", ecolor=own["color"], elinewidth=0.6)
    if np.isfinite(result.alpha):
        lowest = result.sizes[-1].ranks[0]
        ends = np.array([lowest.zero.imag, result.sizes[0].ranks[-1].zero.imag])
        law = lowest.density * (ends / ends[0]) ** (2 - result.alpha)
        label = rf"$\alpha = {with_error(result.alpha, result.alpha_error)}$"
        entries.append((ax.loglog(ends, law, color=GUIDE, linewidth=0.7, zorder=1)[0], label))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("")
    ax.set(xlabel=r"$r = \mathrm{Im}\,K$", ylabel=r"zeros below $r$, per spin")
    legend_above(ax, entries)
    return ax
