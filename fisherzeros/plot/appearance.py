"""Type, colours and markers."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import wraps
from typing import ParamSpec, TypedDict, TypeVar, cast

import matplotlib
from matplotlib.artist import Artist
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType

P = ParamSpec("P")
R = TypeVar("R")
LegendEntry = tuple[Artist, str]  # of a legend
Keywords = dict[str, object]  # a user's, for matplotlib

MOST_VECTOR_POINTS = 5000

# From Okabe and Ito's palette for colour-blind readers, ordered to alternate dark and light.
# In grey, the markers and dashes tell the series apart.
COLOURS = ("#0072B2", "#E69F00", "#000000", "#56B4E9", "#D55E00", "#009E73", "#CC79A7")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "p", "*", "d", "h")
PATTERNS = (4, 1.5), (1, 1), (5, 1.2, 1, 1.2), (2.5, 2.5)
DASHES: tuple[LineStyleType, ...] = ("-", *((0, pattern) for pattern in PATTERNS))
GUIDE = "0.55"

STYLE: dict[str, object] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9,
    "mathtext.fontset": "stix",
    "text.usetex": False,
    "text.parse_math": True,
    "axes.titlesize": 9,
    "axes.linewidth": 0.6,
    "axes.formatter.use_mathtext": True,
    "lines.linewidth": 1.0,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 1.6,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.1,
    "legend.labelspacing": 0.25,
    "legend.borderaxespad": 0.1,
    "pdf.fonttype": 42,
    "svg.hashsalt": "fisherzeros",
    "savefig.bbox": "standard",
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.minor.width": 0.4 for axis in "xy"},
    "xtick.top": True,
    "ytick.right": True,
}


class Style(TypedDict, total=False):
    color: str
    marker: str
    markersize: float
    markerfacecolor: str
    markeredgewidth: float
    linestyle: LineStyleType
    linewidth: float
    rasterized: bool
    zorder: float


def journal_style() -> AbstractContextManager[None]:
    """Use the fonts and lines of these figures, so that what you add to one matches it.

    Returns
    -------
    context manager
        For a `with` block. After it, matplotlib's settings are as they were.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> ax = fz.plot.figure()
    >>> with fz.plot.journal_style():
    ...     remark = ax.text(0.5, 0.5, "$K_c$")
    >>> remark.get_fontsize()
    9.0
    """
    return matplotlib.rc_context(STYLE)  # type: ignore[arg-type]


def styled(function: Callable[P, R]) -> Callable[P, R]:
    @wraps(function)
    def with_style(*args: P.args, **kwargs: P.kwargs) -> R:
        with journal_style():
            return function(*args, **kwargs)

    return with_style


def series(index: int) -> Style:
    """Colour and marker of a series of points."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def dots(index: int, count: int) -> Style:
    """A series of bare markers, as pixels where there are too many for a vector file."""
    is_large = count > MOST_VECTOR_POINTS
    return {**series(index), "linestyle": "none", "markeredgewidth": 0, "rasterized": is_large}


def curve(index: int) -> Style:
    """Colour and dashes of a line."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def overridden(style: Style, given: Keywords) -> Style:
    """With a user's matplotlib keywords in the place of ours."""
    return cast(Style, {**style, **normalize_kwargs(given, Line2D)})


def listed(sources: R | Sequence[R]) -> list[R]:
    return list(sources) if isinstance(sources, (list, tuple)) else [cast(R, sources)]
