"""Zeros in the complex plane."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np
from flint import acb
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.ticker import MaxNLocator, MultipleLocator

from ..analysis import loci
from ..choices import FIELD_VARIABLES
from ..errors import InputError
from ..models.base import Model
from ..numeric.arrays import Points
from ..sampled.zeros import SampledZeros
from ..solve import find_zeros
from ..source import Source
from ..zeros import Zeros, check_variable
from ..zeros.pooled import PooledZeros
from .appearance import GUIDE, Keywords, LegendEntry, Style, dots, listed, overridden, styled
from .labels import first_index, legend_above, names, remark
from .style import figure

Drawable = Source | Zeros | Points
Rectangle = tuple[float, float, float, float]
MOST_RINGED_POINTS = 20_000
FAR = 6  # times the distance from the middle within which four fifths of the zeros lie
DEFINITIONS = {
    "u": "e^{2K}",
    "z": r"\sinh 2K",
    "x": "e^{-4K}",
    "v": r"\tanh K",
    "y": "e^K",
    "p": r"(e^K - 1)/\sqrt{Q}",
}
NARROWEST = 3  # of a frame with equal scales


class Marks(NamedTuple):
    """One series. `errors` has a row for each point: a radius, or two standard deviations."""

    points: Points
    orders: np.ndarray
    are_estimates: np.ndarray
    errors: np.ndarray
    remark: str = ""
    framed: Points | None = None  # if the frame is not to be chosen from all the points


@styled
def zeros(
    sources: Drawable | Sequence[Drawable] | Sequence[complex],
    ax: Axes | None = None,
    *,
    variable: str | None = None,
    window: Rectangle | None = None,
    inset: Rectangle | None = None,
    labels: Sequence[str] | None = None,
    locus: Source | bool = True,
    **style: object,
) -> Axes:
    """Draw zeros in the complex plane, on the curves that they approach as the lattice grows.

    A multiple zero has a ring that grows with its multiplicity, and an uncertified estimate is
    hollow. Inexact zeros have their discs, and sampled ones error bars. A line under the frame
    counts the zeros that are not shown.

    Parameters
    ----------
    sources : Zeros, Source or complex array, or a list of them
        Each is one series of points. A model or a polynomial is solved first.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure, one journal column wide.
    variable : str, optional
        The plane, such as "u", "z" or "K". By default it is that of the first source.
    window : (left, right, bottom, top), optional
        The frame. By default it holds the bulk of the zeros.
    inset : (left, right, bottom, top), optional
        A rectangle to magnify in a small frame.
    labels : sequence of str, optional
        The legend's entry for each. A label may hold $mathematics$.
    locus : bool or Source, optional
        True for the limit curves of the models drawn, False for none, or a model whose curves
        are wanted.
    **style
        Keywords for matplotlib, such as `color`, which apply to the points.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If there is nothing to draw, a window is empty, or a source has no such variable.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> ax = fz.plot.zeros(fz.BrascampKunz(4, 4), variable="z", color="red")
    >>> dots = ax.lines[0].get_xydata()
    >>> all(abs(x**2 + y**2 - 1) < 1e-12 for x, y in dots)  # on the unit circle
    True
    """
    given = cast(list[Drawable], listed(sources))
    if not given:
        raise InputError("there is nothing to draw")
    if all(isinstance(source, (int, float, complex)) for source in given):
        given = [np.array(given)]
    for left, right, bottom, top in filter(None, (window, inset)):
        if not (-np.inf < left < right < np.inf and -np.inf < bottom < top < np.inf):
            raise InputError(
                "a window is left, right, bottom, top, with left < right and bottom < top"
            )
    variable = variable or getattr(given[0], "variable", "u")
    for source in given:
        if isinstance(source, Zeros):
            source.plane.meaning(variable)
        elif isinstance(source, Source) or variable not in FIELD_VARIABLES:
            check_variable(variable)
    ax = ax or figure(height=0.85)
    guides = given if locus is True else [locus] if locus else []
    titles = names(ax, given, labels, style)
    sets = [_marks(source, variable) for source in given]
    start = first_index(ax, len(given))

    def draw(axes: Axes, frame: Rectangle | None) -> list[LegendEntry]:
        entries: list[LegendEntry] = []
        rings: dict[int, LegendEntry] = {}
        for index, (marks, title) in enumerate(zip(sets, titles), start):
            look = _nested(index) | style if variable in FIELD_VARIABLES else style
            own, own_rings = _draw_marks(axes, marks, frame, index, title, look)
            entries, rings = entries + own, own_rings | rings
        is_zoom = any(_within(marks.points, frame).sum() < len(marks.points) / 2 for marks in sets)
        entries += _draw_loci(axes, guides, variable, frame if is_zoom else None)
        return entries + [rings[k] for k in sorted({min(rings), max(rings)} if rings else ())]

    entries = draw(ax, window)
    framed = [marks.points if marks.framed is None else marks.framed for marks in sets]
    points = np.concatenate([getattr(ax, "_fisherzeros_points", []), *framed])
    vars(ax)["_fisherzeros_points"] = points
    remarks = []
    if window is None:
        window = _framed(points, ax, is_square=variable != "K")
        if outside := np.count_nonzero(~_within(np.concatenate([m.points for m in sets]), window)):
            remarks.append(f"{outside} {'zero lies' if outside == 1 else 'zeros lie'} outside")
    frame_plane(ax, variable, window, _step(given[0]))
    if inset is not None:
        entries += draw(small := _inset(ax, window, inset, points), inset)
        frame_plane(small, variable, inset)
        small.set(xlabel="", ylabel="", aspect="auto")
        small.locator_params(nbins=2)
        small.tick_params(labelsize=6, length=2, pad=2)
        left, right, bottom, top = inset
        corners = [left, right, right, left], [bottom, bottom, top, top]
        ax.fill(*corners, fill=False, edgecolor="0.3", linewidth=0.5)
    for marks, title in zip(sets, titles):
        if marks.remark:
            remarks.append(f"{title}: {marks.remark}" if len(sets) > 1 else marks.remark)
    remark(ax, remarks)
    legend_above(ax, entries)
    return ax


def frame_plane(ax: Axes, variable: str, window: Rectangle, step: Fraction | None = None) -> None:
    """Equal scales, unless they would make a sliver. `step` is that of E, or of M in a field."""
    shape = (window[1] - window[0]) / (window[3] - window[2])
    is_equal = (0.8 if variable == "K" else 1 / NARROWEST) < shape < NARROWEST
    ax.set(xlim=window[:2], ylim=window[2:], aspect="equal" if is_equal else "auto")
    symbol, meaning = r"\mu" if variable == "mu" else variable, DEFINITIONS.get(variable)
    if step and variable in ("t", "mu"):
        factor = "" if step == 1 else f"{float(step):.4g}"
        meaning = f"e^{{-{factor}{'K' if variable == 't' else 'h'}}}"
    where = rf"$,  where ${symbol} = {meaning}" if meaning else ""
    ax.set(xlabel=rf"$\mathrm{{Re}}\,{symbol}{where}$", ylabel=rf"$\mathrm{{Im}}\,{symbol}$")
    is_fine = window[1] - window[0] < 0.02 * abs(window[0])  # so its numbers are long
    across = 3 if is_fine or (is_equal and shape < 0.7) else 6
    for axis, count in ((ax.xaxis, across), (ax.yaxis, 6)):
        axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10]))
    ax.tick_params(axis="x", pad=5)  # keeps the two numbers at a corner apart
    ax.ticklabel_format(useOffset=window[1] - window[0] < 1e-5 * abs(window[0]))
    if variable in ("K", "h") and 0.7 < (height := window[3] - window[2]) < 20:
        ax.yaxis.set_major_locator(MultipleLocator(np.pi * 2 ** np.ceil(np.log2(height / 18))))
        ax.yaxis.set_major_formatter(_in_pi)


def _in_pi(value: float, _: object) -> str:
    top, bottom = Fraction(value / np.pi).limit_denominator(64).as_integer_ratio()
    factor = {1: "", -1: "-"}.get(top, top)
    return rf"${factor}\pi{f'/{bottom}' if bottom > 1 else ''}$" if top else "0"


def _step(source: Drawable) -> Fraction | None:
    return source.plane.spacing if isinstance(source, Zeros) else None


def _nested(index: int) -> Keywords:
    """Lee-Yang zeros all lie on one curve, so later series are hollow, and ever larger."""
    hollow = {"markerfacecolor": "none", "markeredgewidth": 0.7, "markersize": 3.5 + min(index, 4)}
    return hollow if index else {}


def _marks(source: Drawable, variable: str) -> Marks:
    if isinstance(source, Source) and not isinstance(source, Model):
        source = find_zeros(source, 15, variable)
    if isinstance(source, Zeros):
        found = source.to(variable)
        table = found.to_dict()
        columns = ["re_error", "im_error"] if "re_error" in table else ["radius"]
        errors = np.array([table[name] for name in columns], float).T
        are_estimates = np.array(table["status"], str) == "estimate"
        left_out = f"{found.undetermined} zeros that the data does not determine are left out"
        text = left_out if found.undetermined and not found.ranked else ""
        orders = np.array(found.multiplicities, int)
        if isinstance(found, PooledZeros):
            orders[:] = 1  # rings would hide the cloud
        return Marks(found.to_numpy(), orders, are_estimates, errors, text, _near_the_run(found))
    points = source.zeros_array(variable) if isinstance(source, Model) else np.ravel(source) + 0j
    orders = np.ones(len(points), int)
    if isinstance(source, Model) and len(points) <= MOST_RINGED_POINTS:
        # The array repeats multiple zeros. For a picture, equal to rounding is equal.
        rounded = np.round(points + (0.1 + 0.1j) / np.pi, 11)
        _, first, orders = np.unique(rounded, return_index=True, return_counts=True)
        points = points[first]
    return Marks(points, orders, np.zeros(len(points), bool), np.zeros((len(points), 0)))


def _near_the_run(zeros: Zeros) -> Points | None:
    """Of sampled zeros, those that are not periodic copies of others."""
    if not isinstance(zeros, SampledZeros) or zeros.plane.is_field or zeros.variable == "t":
        return None
    ks = zeros.to("K").to_numpy()
    ks = ks[abs(ks.imag) * float(zeros.plane.spacing or 0) <= np.pi * (1 + 1e-9)]
    images = [complex(zeros.plane.from_coupling(acb(k), zeros.variable)) for k in ks.tolist()]
    return np.array(images) if images and not zeros.window else None


def _within(points: Points, window: Rectangle | None) -> np.ndarray:
    left, right, bottom, top = window or (-1e300, 1e300, -1e300, 1e300)
    x, y = points.real, points.imag
    return np.asarray((left <= x) & (x <= right) & (bottom <= y) & (y <= top))


def _draw_marks(
    ax: Axes, marks: Marks, window: Rectangle | None, index: int, title: str, given: Keywords
) -> tuple[list[LegendEntry], dict[int, LegendEntry]]:
    """The entries of the legend, and those of the rings by their order."""
    keep = _within(marks.points, window)
    points, orders, are_estimates, errors = (column[keep] for column in marks[:4])
    # Smaller sets lie on top, where a dense one cannot hide them.
    layer = 2 + 1 / (len(points) + 2)
    size = float(np.clip(42 / np.sqrt(len(points) + 1), 0.9, 3.2))
    style = overridden(dots(index, len(points)) | {"markersize": size, "zorder": layer}, given)
    if style["marker"] in ("x", "+", "1", "2", "3", "4", "|", "_"):  # these are all edge
        style["markeredgewidth"] = style["markeredgewidth"] or 0.6
    sure, unsure, colour = points[~are_estimates], points[are_estimates], style["color"]
    entries: list[LegendEntry] = [(ax.plot(sure.real, sure.imag, **style)[0], title)]
    if len(unsure):
        hollow = style | {"markerfacecolor": "none", "markeredgewidth": 0.6, "markersize": 4}
        entries.append((ax.plot(unsure.real, unsure.imag, **hollow)[0], "estimate"))
    if errors.shape[1] == 2:
        across, up = errors.T
        ax.errorbar(points.real, points.imag, up, across, "none", ecolor=colour, elinewidth=0.6)
    elif errors.size and (wide := errors[:, 0] > 1e-9 * abs(points)).any():
        sides, centres = 2 * errors[wide, 0], np.c_[points.real, points.imag][wide]
        where = {"units": "xy", "offsets": centres, "offset_transform": ax.transData}
        discs = EllipseCollection(sides, sides, 0, color=colour, alpha=0.25, linewidth=0.3, **where)
        ax.add_collection(discs, autolim=False)
    rings: dict[int, LegendEntry] = {}
    for order in np.unique(orders[orders > 1]).tolist():
        chosen = points[orders == order]
        (ring,) = ax.plot(chosen.real, chosen.imag, **_ring(order, colour), zorder=layer)
        rings[order] = ring, f"{order}-fold"
    return entries, rings


def _ring(order: int, colour: str) -> Style:
    ring: Style = {"marker": "o", "markerfacecolor": "none", "markeredgewidth": 0.45}
    size = min(4.0 + 0.8 * np.log2(order), 10)
    return ring | {"linestyle": "none", "markersize": size, "color": colour}


def _framed(points: Points, ax: Axes, is_square: bool) -> Rectangle:
    """The bulk of the zeros, with the curves too unless they run far beyond it."""
    if not len(points := points[_within(points, None)]):
        return -1, 1, -1, 1
    distances = abs(points - complex(np.median(points.real), np.median(points.imag)))
    bulk = points[distances <= (FAR * np.quantile(distances, 0.8, method="lower") or np.inf)]
    lines = [line for line in ax.lines if line.get_color() == GUIDE]
    guides = [np.asarray(line.get_xydata()) @ [1, 1j] for line in lines]
    whole = np.concatenate([bulk, *(curve[np.isfinite(curve)] for curve in guides)])
    spans = [max(np.ptp(shown.real), np.ptp(shown.imag)) for shown in (bulk, whole)]
    shown = whole if spans[1] < 1.6 * spans[0] or not spans[0] else bulk
    # With a margin, in a frame that is neither a sliver nor taller than wide.
    longest = max(np.ptp(shown.real), height := np.ptp(shown.imag)) or 1.0
    across, up = 0.56 * longest, 0.5 * max(height, longest / 2) + longest / 20
    if not is_square:
        across = 0.56 * max(np.ptp(shown.real), longest / 4)
    x, y = ((part.min() + part.max()) / 2 for part in (shown.real, shown.imag))
    return x - across, x + across, y - up, y + up


def _inset(ax: Axes, window: Rectangle, inset: Rectangle, points: Points) -> Axes:
    """In the place where it hides the fewest zeros, and near what it magnifies, but not on it."""
    left, right, bottom, top = window
    magnified = np.linspace(*inset[:2], 30) + 1j * np.linspace(*inset[2:], 30)[:, None]
    points = np.r_[points, np.tile(magnified.ravel(), 1 + len(points) // 100)]
    scaled = (points.real - left) / (right - left) + 1j * (points.imag - bottom) / (top - bottom)
    places = [(x, y) for y in np.linspace(0.7, 0.1, 7) for x in np.linspace(0.76, 0.1, 12)]
    boxes = {(x, y): (x - 0.08, x + 0.22, y - 0.07, y + 0.28) for x, y in places}
    target = scaled[-magnified.size :].mean()
    places.sort(key=lambda place: abs(complex(*place) + 0.1 + 0.13j - target))
    x, y = min(places, key=lambda place: _within(scaled, boxes[place]).sum())
    return ax.inset_axes((x, y, 0.2, 0.26))


def _draw_loci(
    ax: Axes, sources: Sequence[object], variable: str, zoom: Rectangle | None
) -> list[LegendEntry]:
    """The limit curves, and in a zoom the critical points."""
    curves, critical, label = list[Points](), list[complex](), "limit"
    models = [s for s in sources if isinstance(s, Source) and s.model is s]
    if sources and variable in FIELD_VARIABLES:
        steps = [s.plane.spacing for s in sources if isinstance(s, Zeros) and s.plane.spacing]
        step = float(min(steps, default=2))  # of M
        h = 1j * np.linspace(-np.pi, np.pi, 721) / step
        curves, label, models = [np.exp(-step * h) if variable == "mu" else h], r"$|\mu| = 1$", []
    for model in {(m.limit or m).description: m for m in models}.values():
        with suppress(InputError):  # a lattice with no known curves has its zeros stand alone
            curves += loci.curves(model, variable, 6000 if zoom else 720)
            label = (model.limit or model).locus_name
            critical += map(complex, loci.critical_points(model, variable) if zoom else ())
    thin: Style = {"color": GUIDE, "linewidth": 0.5, "zorder": 1}
    entries: list[LegendEntry] = [(ax.plot(c.real, c.imag, **thin)[0], label) for c in curves]
    if len(marked := np.array(critical)[_within(np.array(critical), zoom)]):
        (cross,) = ax.plot(marked.real, marked.imag, "x", color="black", markersize=4, zorder=3)
        entries.append((cross, "critical point"))
    return entries
