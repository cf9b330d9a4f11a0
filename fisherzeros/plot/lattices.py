"""Sites, bonds and boundaries."""

from collections.abc import Hashable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..errors import InputError
from ..geometry.network import Network
from ..models.base import Model
from ..models.brascamp_kunz.model import NO_J3_TORUS, BrascampKunz
from ..source import Source
from .appearance import COLOURS, GUIDE, LegendEntry, Style, styled
from .labels import legend_above
from .style import figure

MOST_SITES = 5000
BONDS: dict[str, Style] = {
    "bond": {"color": "0.3", "linewidth": 0.8},
    "$J < 0$": {"color": COLOURS[4], "linewidth": 1.2, "linestyle": (0, (2, 1))},
    "$+J_3$": {"color": COLOURS[0], "linewidth": 2.4},
    "$-J_3$": {"color": COLOURS[1], "linewidth": 2.4, "linestyle": (0, (1.4, 0.6))},
    "periodic": {"color": GUIDE, "linewidth": 0.8, "linestyle": (0, (1, 1.2))},
}


@styled
def lattice(model: Source, ax: Axes | None = None, *, j3_torus: bool = False) -> Axes:
    """Draw the sites and bonds of a model.

    Fixed spins are triangles, and a negative coupling is dashed. A bond that wraps around is drawn
    as two dotted halves. The sites of a graph without positions stand on a circle.

    Parameters
    ----------
    model : Model
        A lattice or a graph, of at most 5000 spins.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure, one journal column wide.
    j3_torus : bool, optional
        For Brascamp-Kunz, draw the paper's torus, whose rows of ±J3 become the fixed ones.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the source is no model, is too large, or has no such torus.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> ax = fz.plot.lattice(fz.BrascampKunz(2, 4))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['periodic', 'free', 'fixed $+$', 'fixed $-$']
    """
    if not isinstance(model, Model):
        raise InputError("only a model has a lattice to draw; give a size")
    if model.spins > MOST_SITES:
        raise InputError(f"a lattice is drawn up to {MOST_SITES} spins, and this has {model.spins}")
    graph = model.graph()
    if j3_torus:
        if not isinstance(model, BrascampKunz):
            raise InputError(NO_J3_TORUS)
        graph = model.j3_torus()
    ax = ax or figure(height=0.9)
    places = _places(graph)
    segments: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {kind: [] for kind in BONDS}
    for index, (first, second, coupling) in enumerate(graph.bonds):
        start, end = places[first], places[second] + np.array(graph.wraps.get(index, (0, 0)))
        kind = "$J < 0$" if coupling < 0 else "periodic" if index in graph.wraps else "bond"
        kind = graph.labels.get(index, kind)
        if index in graph.wraps:
            stub = 0.5 * (end - start)
            segments[kind] += [(start, start + stub), (places[second], places[second] - stub)]
        elif coupling:
            segments[kind].append((start, end))
    entries: list[LegendEntry] = []
    for kind, lines in segments.items():
        if lines:
            ax.add_collection(bonds := LineCollection(lines, **BONDS[kind]))
            entries += [(bonds, kind)] if kind != "bond" else []
    size = float(np.clip(36 / np.sqrt(len(places)), 1.2, 7))
    spins: dict[int | None, tuple[str, Style]] = {
        None: ("free", {"marker": "o", "markerfacecolor": "white", "color": "black"}),
        1: ("fixed $+$", {"marker": "^", "color": COLOURS[0]}),
        -1: ("fixed $-$", {"marker": "v", "color": COLOURS[1]}),
    }
    for value, (label, style) in spins.items():
        if chosen := [place for site, place in places.items() if graph.fixed.get(site) == value]:
            style |= {"linestyle": "none", "markersize": size, "markeredgewidth": 0.7}
            (dots,) = ax.plot(*np.array(chosen).T, clip_on=False, **style)
            entries.append((dots, label))
    ax.set_aspect("equal")
    ax.margins(0.1)
    ax.set_axis_off()
    legend_above(ax, entries)
    return ax


def _places(graph: Network) -> dict[Hashable, np.ndarray]:
    """The given positions, or a circle if some are missing."""
    if all(site in graph.positions for site in graph.sites):
        return {site: np.array(graph.positions[site], float) for site in graph.sites}
    angles = 2 * np.pi * np.arange(len(graph.sites)) / len(graph.sites)
    return dict(zip(graph.sites, np.c_[np.cos(angles), np.sin(angles)]))
