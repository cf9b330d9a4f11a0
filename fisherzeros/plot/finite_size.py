"""The leading zero against the size."""

import math

import numpy as np
from matplotlib.axes import Axes

from ..analysis.scaling import Scaling
from .appearance import GUIDE, LegendEntry, Style, overridden, series, styled
from .labels import as_label, first_index, legend_above
from .style import figure

POINTS: Style = {"linestyle": "none", "markersize": 3.5}


@styled
def scaling(result: Scaling, ax: Axes | None = None, **style: object) -> Axes:
    """The distance of the leading zero, and of the specific-heat peak, from Kc against L."""
    ax = ax or figure()
    sizes = np.array([row.size for row in result.sizes])
    zeros = [row.leading for row in result.sizes]
    leading = np.array([complex(zero) for zero in zeros])
    peaks = np.array([row.peak_coupling or np.nan for row in result.sizes])
    shifts = {
        r"$\mathrm{Im}\,K_\mathrm{zero}$": leading.imag,
        r"$|\mathrm{Re}\,K_\mathrm{zero} - K_c|$": np.abs(leading.real - result.critical_coupling),
        r"$|K_\mathrm{peak} - K_c|$": np.abs(peaks - result.critical_coupling),
    }
    y = result.magnetic_exponent
    error = result.magnetic_exponent_error or result.nu_error
    if y is not None:
        shifts = {r"$\mathrm{Im}\,h_\mathrm{zero}$": leading.imag}
    name = as_label(str(style.pop("label", "") or ""))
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
