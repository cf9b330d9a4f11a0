"""Names of series, users' text, and the legend."""

import itertools
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar, cast

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.transforms import Bbox

from ..errors import InputError
from .appearance import LegendEntry

T = TypeVar("T")

# As in Markdown, the dollars hug a formula, so that "$5 and $6" is none.
FORMULA = re.compile(r"(?<!\\)\$(?!\s)[^$]{1,300}(?<![\s\\])\$(?!\d)")
COUPLING = re.compile(r"\bK = (Kc|-?[\d./]+)$")
SAMPLE_COUNT = re.compile(r", \d+ samples$")  # which a legend always shows


def as_text(text: str) -> str:
    """A user's words, kept out of the hands of the formula parser."""
    # A file's name may hold bytes that are no text, and control characters have no place in SVG.
    return re.sub("[\0-\t\v-\x1f\ud800-\udfff]", "?", text).replace("$", r"\$")


def as_label(text: str) -> str:
    """Text in which whatever is a valid formula between dollars is set as one."""
    pieces, done = [], 0
    for match in FORMULA.finditer(text):
        with suppress(ValueError, RecursionError):
            MathTextParser("path").parse(match[0])
            pieces += [as_text(text[done : match.start()]), match[0]]
            done = match.end()
    return "".join(pieces) + as_text(text[done:])


def names(
    ax: Axes,
    sources: Sequence[object],
    labels: Sequence[str] | None,
    style: dict[str, object] | None = None,
) -> list[str]:
    """The given labels, or what differs between the descriptions of the sources."""
    labels = cast(Sequence[str], style.pop("label")) if style and "label" in style else labels
    if labels is not None:
        vars(ax)["_fisherzeros_is_labelled"] = True  # so that even a lone series has a legend
        labels = [labels] if isinstance(labels, str) else labels
        if len(labels) != len(sources):
            raise InputError(f"there are {len(sources)} sources but {len(labels)} labels")
        return [as_label(str(label)) for label in labels]
    descriptions = [getattr(source, "description", "") or "zeros" for source in sources]
    if any(map(SAMPLE_COUNT.search, descriptions)):
        vars(ax)["_fisherzeros_is_labelled"] = True
    heads, tails = zip(*(description.partition(" ")[::2] for description in descriptions))
    if all(head[:1].isdigit() for head in heads):
        sized = [head.replace("x", " × ") if tail else head for head, tail in zip(heads, tails)]
        if len(set(tails)) == 1:
            descriptions = [size + "".join(SAMPLE_COUNT.findall(tails[0])) for size in sized]
        else:
            descriptions = [f"{size} {tail}".strip() for size, tail in zip(sized, tails)]
    return [COUPLING.sub(_typeset, as_text(description)) for description in descriptions]


def _typeset(coupling: re.Match) -> str:
    return f"$K = {coupling[1].replace('Kc', 'K_c')}$"


def first_index(ax: Axes, count: int) -> int:
    """Reserve so many colours on `ax`, after those of earlier calls."""
    start: int = getattr(ax, "_fisherzeros_series", 0)
    vars(ax)["_fisherzeros_series"] = start + count
    return start


def numbered(
    ax: Axes, sources: Sequence[T], labels: Sequence[str] | None, style: dict[str, object]
) -> list[tuple[int, T, str]]:
    """Each source with the index of its colour, and its name."""
    titles = names(ax, sources, labels, style)
    return list(zip(itertools.count(first_index(ax, len(sources))), sources, titles))


def remark(ax: Axes, texts: Sequence[str]) -> None:
    """Small print under the axes."""
    if texts:
        earlier = vars(ax).setdefault("_fisherzeros_remarks", [])
        place = {"xycoords": ("axes fraction", ax.xaxis.label), "textcoords": "offset points"}
        shift = 0, -3 - 9 * len(earlier)
        ax.annotate("\n".join(texts), (0.5, 0), shift, ha="center", va="top", size=7, **place)  # type: ignore[arg-type]
        earlier += texts


def legend_above(ax: Axes, entries: Sequence[LegendEntry]) -> None:
    """Label the artists, and list them outside the frame, where that can cover no data."""
    for axis in (ax.xaxis, ax.yaxis):  # on a user's axes, formulas may have been turned off
        ticks = [*axis.get_major_ticks(12), *axis.get_minor_ticks(2)]
        for text in (axis.label, *(tick.label1 for tick in ticks)):
            text.set_parse_math(True)
    known = vars(ax).setdefault("_fisherzeros_legend", {})
    for handle, label in entries:
        if label not in known or not known[label].axes:
            handle.set_label(label)
            known[label] = handle
    shown = known | {label: handle for handle, label in zip(*ax.get_legend_handles_labels())}
    if len(shown) < (1 if hasattr(ax, "_fisherzeros_is_labelled") else 2):
        return
    grid = ax.get_gridspec()
    inches = ax.figure.bbox.width / ax.figure.dpi / (grid.ncols if grid else 1) - 0.3
    lengths = [len(re.sub(r"\\[a-z]+|[${}_^]", "", label)) for label in shown]
    lines = math.ceil(len(shown) / max(1, int(inches / (0.34 + 0.052 * max(lengths)))))
    columns = math.ceil(len(shown) / lines)
    blanks = [" "] * len(shown)
    legend = ax.legend(
        shown.values(), blanks, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns
    )
    for text, sample, label in zip(legend.get_texts(), legend.legend_handles, shown):
        text.set_text(label)  # afterwards, because matplotlib drops labels that start with "_"
        if isinstance(sample, Line2D):
            sample.set_markersize(max(sample.get_markersize(), 3.5))
    if not any(child.get_label() == "_legend" for child in ax.child_axes):
        # matplotlib lifts a title over child axes, so an unseen one follows the legend.
        spacer = ax.inset_axes((0, 0, 1, 1), label="_legend", in_layout=False, navigate=False)
        spacer.set_axis_off()
        spacer.set_axes_locator(partial(_legend_box, ax))


def _legend_box(ax: Axes, _spacer: Axes, renderer: RendererBase) -> Bbox:
    box = (ax.get_legend() or ax).get_window_extent(renderer)
    return Bbox(ax.figure.transSubfigure.inverted().transform(box.get_points()))
