"""The counts, and the digits that `verify` proves."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..analysis.verification import Verification
from ..source import Source
from .appearance import GUIDE, dots, listed, overridden, styled
from .labels import legend_above, numbered
from .style import figure


@styled
def coefficients(
    sources: Source | Sequence[Source],
    ax: Axes | None = None,
    *,
    labels: Sequence[str] | None = None,
    **style: object,
) -> Axes:
    """Draw log10 of the counts g(E) against the energy.

    Parameters
    ----------
    sources : Source, or a list of them
        Models, polynomials or tables.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure, one journal column wide.
    labels : sequence of str, optional
        The legend's entry for each. A label may hold $mathematics$.
    **style
        Keywords for matplotlib, such as `color`, which apply to the points.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If a source has no counts, as an infinite lattice or a sampled run has none.

    Examples
    --------
    The 2x2 torus has 2, 12 and 2 states at its three energies.

    >>> import fisherzeros as fz
    >>> ax = fz.plot.coefficients(fz.Torus(2, 2))
    >>> ax.lines[0].get_xydata().round(3).tolist()
    [[-8.0, 0.301], [0.0, 1.079], [8.0, 0.301]]
    """
    ax = ax or figure()
    entries = []
    for index, source, label in numbered(ax, listed(sources), labels, style):
        levels = source.polynomial()
        energies, logs = levels.log_counts()
        size = float(np.clip(30 / np.sqrt(levels.degree + 1), 1.5, 3.5))
        own = overridden(dots(index, len(logs)) | {"markersize": size}, style)
        entries.append((ax.plot(energies, logs / math.log(10), **own)[0], label))
    ax.set(xlabel="$E$", ylabel=r"$\log_{10}\,|g(E)|$")
    legend_above(ax, entries)
    return ax


@styled
def errors(
    results: Verification | Sequence[Verification],
    ax: Axes | None = None,
    *,
    labels: Sequence[str] | None = None,
    **style: object,
) -> Axes:
    """Draw how many digits `verify` proved for each zero, against the zero's angle.

    A dashed line marks the digits that were asked for. If the check passed, no point is below it.

    Parameters
    ----------
    results : Verification, or a list of them
        What `verify` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure, one journal column wide.
    labels : sequence of str, optional
        The legend's entry for each. A label may hold $mathematics$.
    **style
        Keywords for matplotlib, such as `color`, which apply to the points.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> ax = fz.plot.errors(fz.verify(fz.BrascampKunz(4, 4), digits=50))
    >>> digits = ax.lines[0].get_ydata()
    >>> len(digits), bool(min(digits) >= 50)
    (32, True)
    """
    checked: list[Verification] = listed(results)
    ax = ax or figure()
    entries = []
    for index, result, label in numbered(ax, checked, labels, style):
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
