"""Sizes, type, colours and files."""

import math
import re
import warnings
from collections.abc import Callable, Sequence
from functools import wraps
from typing import ParamSpec, TypedDict, TypeVar, cast

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.typing import LineStyleType

from ..atomic import PathLike, atomic_write
from ..errors import InputError
from ..formats import FIGURES, choose_format

P = ParamSpec("P")
R = TypeVar("R")
Entry = tuple[Artist, str]  # of a legend

INCHES = {1: 8.6 / 2.54, 2: 17.8 / 2.54}
RASTER_DPI = 400
MOST_VECTOR_POINTS = 5000
METADATA: dict[str, dict[str, None]] = {  # without dates and versions, a figure's bytes repeat
    "pdf": dict.fromkeys(["CreationDate", "Creator", "Producer"]),
    "svg": dict.fromkeys(["Date", "Creator"]),
    "png": dict.fromkeys(["Software"]),
}

# From Okabe and Ito's palette for colour-blind readers, ordered to alternate dark and light.
# In grey, the markers and dashes tell the series apart.
COLOURS = ("#0072B2", "#E69F00", "#000000", "#56B4E9", "#D55E00", "#009E73", "#CC79A7")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DASHES: tuple[LineStyleType, ...] = (
    "-",
    (0, (4, 1.5)),
    (0, (1, 1)),
    (0, (5, 1.2, 1, 1.2)),
    (0, (2.5, 2.5)),
)
GUIDE = "0.55"

STYLE: dict[str, object] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9,
    "mathtext.fontset": "stix",
    "text.usetex": False,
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


class Look(TypedDict, total=False):
    color: str
    marker: str
    markersize: float
    markerfacecolor: str
    markeredgewidth: float
    linestyle: LineStyleType
    linewidth: float
    rasterized: bool
    zorder: float


def styled(function: Callable[P, R]) -> Callable[P, R]:
    @wraps(function)
    def with_style(*args: P.args, **kwargs: P.kwargs) -> R:
        with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
            return function(*args, **kwargs)

    return with_style


@styled
def figure(columns: int = 1, panels: tuple[int, int] = (1, 1), height: float = 0.8) -> Axes:
    """The axes, or an array of them, on a figure one or two journal columns wide.

    `panels` is (down, across), and `height` is a fraction of the width.
    """
    if columns not in INCHES:
        raise InputError(f"a figure is 1 or 2 journal columns wide, not {columns}")
    width = INCHES[columns]
    return Figure((width, width * height), layout="constrained").subplots(*panels)


@styled
def title(ax: Axes, text: str) -> None:
    """Put the text, as typed, above the figure and its legend."""
    ax.figure.suptitle(as_text(text), fontsize=9, wrap=True)


@styled
def save(
    drawing: Axes | Figure, path: PathLike, format: str | None = None, dpi: int = RASTER_DPI
) -> None:
    """Write the figure of an axes atomically as PDF, SVG or PNG, with TrueType fonts embedded."""
    file_format = choose_format(path, format, FIGURES)
    whole = (
        drawing if isinstance(drawing, Figure) else getattr(drawing, "flat", [drawing])[0].figure
    )
    with atomic_write(path) as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        # Equal aspects and legends settle only after a few passes of the layout.
        for _ in range(2):
            whole.draw_without_rendering()
        whole.savefig(stream, format=file_format, dpi=dpi, metadata=METADATA[file_format])


def series(index: int) -> Look:
    """Colour and marker of a series of points."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def dots(index: int, count: int) -> Look:
    """A series of bare markers, as pixels where there are too many for a vector file."""
    is_large = count > MOST_VECTOR_POINTS
    return {**series(index), "linestyle": "none", "markeredgewidth": 0, "rasterized": is_large}


def curve(index: int) -> Look:
    """Colour and dashes of a line."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def as_text(text: str) -> str:
    """A user's words, kept out of the hands of the formula parser."""
    # A file's name may hold bytes that are no text, and control characters have no place in SVG.
    return re.sub("[\0-\t\v-\x1f\ud800-\udfff]", "?", text).replace("$", r"\$")


def listed(sources: R | Sequence[R]) -> list[R]:
    return list(sources) if isinstance(sources, (list, tuple)) else [cast(R, sources)]


def names(sources: Sequence[object], labels: Sequence[str] | None) -> list[str]:
    """The given labels, or what differs between the descriptions of the sources."""
    if labels is not None:
        if len(labels) != len(sources):
            raise InputError(f"there are {len(sources)} sources but {len(labels)} labels")
        return [as_text(str(label)) for label in labels]
    descriptions = [getattr(source, "description", "") or "zeros" for source in sources]
    heads, tails = zip(*(description.partition(" ")[::2] for description in descriptions))
    if all(head[:1].isdigit() for head in heads):
        sized = [head.replace("x", " × ") if tail else head for head, tail in zip(heads, tails)]
        if len(set(tails)) == 1:
            descriptions = sized
        else:
            descriptions = [f"{size} {tail}".strip() for size, tail in zip(sized, tails)]
    return [as_text(description) for description in descriptions]


def legend_above(ax: Axes, entries: Sequence[Entry]) -> None:
    """Outside the frame, where it can cover no data. Earlier entries on `ax` are kept."""
    entries = [*getattr(ax, "_fisherzeros_legend", []), *entries]
    entries = list({label: (handle, label) for handle, label in entries}.values())
    vars(ax)["_fisherzeros_legend"] = entries
    if len(entries) < 2:
        return
    handles, labels = zip(*entries)
    grid = ax.get_gridspec()
    inches = ax.figure.bbox.width / ax.figure.dpi / (grid.ncols if grid else 1) - 0.3
    lengths = [len(re.sub(r"\\[a-z]+|[${}_^]", "", label)) for label in labels]
    lines = math.ceil(len(labels) / max(1, int(inches / (0.34 + 0.052 * max(lengths)))))
    across = math.ceil(len(labels) / lines)
    legend = ax.legend(
        handles, [" "] * len(labels), loc="lower center", bbox_to_anchor=(0.5, 1), ncols=across
    )
    for text, label in zip(legend.get_texts(), labels):
        text.set_text(label)  # afterwards, because matplotlib drops labels that start with "_"
