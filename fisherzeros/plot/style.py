"""Figures of journal size: in a notebook, and in a file."""

import io
import sys
import warnings
from typing import IO

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from ..errors import InputError
from ..io.formats import FIGURES, choose_format
from ..runtime.atomic import PathLike, atomic_write
from .appearance import styled
from .labels import as_label

INCHES = {1: 8.6 / 2.54, 2: 17.8 / 2.54}
RASTER_DPI = 400
SCREEN_DPI = 150
METADATA: dict[str, dict[str, None]] = {  # without dates and versions, a figure's bytes repeat
    "pdf": dict.fromkeys(["CreationDate", "Creator", "Producer"]),
    "svg": dict.fromkeys(["Date", "Creator"]),
    "png": dict.fromkeys(["Software"]),
}


class Page(Figure):
    """Ticks are made only when they are drawn, so drawing too needs the style."""

    @styled
    def draw(self, renderer: RendererBase) -> None:
        super().draw(renderer)

    def _repr_png_(self) -> bytes:
        _write(self, stream := io.BytesIO(), "png", SCREEN_DPI)
        return stream.getvalue()


def _show_after_the_cell(page: Page) -> None:
    """As pyplot's figures are shown in a notebook, but with no change to its backend."""
    shell = sys.modules["IPython"].get_ipython() if "ipykernel" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel"):
        return

    def show() -> None:
        shell.events.unregister("post_execute", show)
        if any(ax.has_data() for ax in page.axes):
            sys.modules["IPython.display"].display({"image/png": page._repr_png_()}, raw=True)

    shell.events.register("post_execute", show)


@styled
def figure(columns: int = 1, panels: tuple[int, int] = (1, 1), height: float = 0.8) -> Axes:
    """The axes, or an array of them, on a figure one or two journal columns wide.

    `panels` is (down, across), and `height` is a fraction of the width.
    """
    if columns not in INCHES:
        raise InputError(f"a figure is 1 or 2 journal columns wide, not {columns}")
    width = INCHES[columns]
    _show_after_the_cell(page := Page((width, width * height), layout="constrained"))
    return page.subplots(*panels)


@styled
def title(ax: Axes, text: str) -> None:
    """Put the `text` above the whole figure of `ax`. Like a label, it may hold $mathematics$."""
    ax.figure.suptitle(as_label(text), fontsize=9, wrap=True)


@styled
def save(
    drawing: Axes | Figure, path: PathLike, format: str | None = None, dpi: int = RASTER_DPI
) -> None:
    """Write the figure of an axes atomically as PDF, SVG or PNG, with TrueType fonts embedded.

    The format is that of the path's suffix, unless it is given. `dpi` is for whatever is pixels.
    """
    file_format = choose_format(path, format, FIGURES)
    first = getattr(drawing, "flat", [drawing])[0]  # of an array of panels
    whole = first if isinstance(first, Figure) else first.figure
    with atomic_write(path) as stream:
        _write(whole, stream, file_format, dpi)


@styled
def _write(whole: Figure, stream: IO[bytes], file_format: str, dpi: int) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        # Equal aspects and legends settle only after a few passes of the layout.
        for _ in range(2):
            whole.draw_without_rendering()
        whole.savefig(stream, format=file_format, dpi=dpi, metadata=METADATA[file_format])
