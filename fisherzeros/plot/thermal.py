"""Thermodynamics against the coupling."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..analysis.thermodynamics import Sweep, thermodynamics
from ..errors import FisherZerosError, InputError
from ..models.base import is_infinite
from ..numeric.precision import Numeric
from ..sampled.estimate import Sampled
from ..solve import leading_zero
from ..source import Source, limit_of
from .appearance import Style, curve, listed, overridden, styled
from .labels import legend_above, names, numbered
from .style import figure

QUANTITIES = {
    "specific_heat": "specific heat per spin",
    "energy": "energy per spin",
    "entropy": "entropy per spin",
    "log_z": r"$\ln Z$ per spin",
}


@styled
def thermo(
    sources: Source | Sequence[Source],
    ax: Axes | None = None,
    *,
    couplings: Sequence[Numeric] | None = None,
    quantity: str = "specific_heat",
    labels: Sequence[str] | None = None,
    spins: int | None = None,
    explain: Callable[[str], None] | None = None,
    **style: object,
) -> Axes:
    """Draw the specific heat, or another quantity per spin, against the coupling K.

    An infinite lattice's specific heat diverges at the transition, and leaves the frame there.
    Statistical values have a band of one standard error.

    Parameters
    ----------
    sources : Source, or a list of them
        Each is one curve.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure, one journal column wide.
    couplings : sequence of numbers, optional
        The values of K. By default there are 181, around the transition.
    quantity : str, optional
        "specific_heat", "energy", "entropy" or "log_z".
    labels : sequence of str, optional
        The legend's entry for each. A label may hold $mathematics$.
    spins : int, optional
        The number of spins, for the sources that are no models.
    explain : callable, optional
        It is called with each note on the values; `print` will do.
    **style
        Keywords for matplotlib, such as `color`, which apply to the curves.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the quantity is unknown, or `spins` is missing or has no use.

    Examples
    --------
    The entropy starts from ln 2 at K = 0, where the spins are free.

    >>> import fisherzeros as fz
    >>> ax = fz.plot.thermo(fz.Torus(4, 4), couplings=[0, 0.5, 1], quantity="entropy")
    >>> ax.lines[0].get_ydata().round(3).tolist()
    [0.693, 0.191, 0.047]
    """
    if quantity not in QUANTITIES:
        raise InputError(f"unknown quantity {quantity!r}; choose from {', '.join(QUANTITIES)}")
    sources, ax = listed(sources), ax or figure()
    if spins is not None and all(source.model is source for source in sources):
        raise InputError("`spins` applies to a file, not a size")
    ks = _around_transitions(sources) if couplings is None else list(couplings)
    finite = [source for source in sources if not is_infinite(source)]
    automatic = iter(names(ax, finite, None) if finite else ())
    is_named = labels is not None or "label" in style
    entries, poles = [], []
    for index, source, label in numbered(ax, sources, labels, style):
        is_limit = is_infinite(source)
        rows = thermodynamics(source, ks, 6, spins=None if source.model is source else spins)
        if explain is not None:
            for note in rows.notes:
                explain(note)
        thin: Style = {"color": "black", "linewidth": 0.6, "zorder": 1}
        own = thin if is_limit else curve(index if index < 2 else index + 1)  # black is the limit's
        own = overridden(own | {"marker": "o" if len(rows) == 1 else ""}, style)
        rows.sort(key=lambda row: float(row.k))
        xs, ys = np.transpose([(float(row.k), float(getattr(row, quantity))) for row in rows])
        (line,) = ax.plot(xs, ys, **own)
        if is_limit and quantity == "specific_heat":
            poles.append((source, line))
        if rows[0].is_statistical:
            errors = np.array([float(getattr(row, quantity).rad()) for row in rows])
            low, high = ys - errors, ys + errors
            ax.fill_between(xs, low, high, color=own["color"], alpha=0.25, linewidth=0)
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
