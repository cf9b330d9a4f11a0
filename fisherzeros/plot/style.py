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
    """Make an empty figure of a journal's width, with one panel or several.

    Pass a panel as `ax` to any function of `fisherzeros.plot`, or draw on it with matplotlib.

    Parameters
    ----------
    columns : int, optional
        The width in journal columns: 1 is 8.6 cm, and 2 is 17.8 cm.
    panels : (int, int), optional
        How many panels there are, down and across.
    height : float, optional
        The height of the whole figure, as a fraction of its width.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of the one panel, or an array of axes if there are several.

    Raises
    ------
    InputError
        If `columns` is neither 1 nor 2.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> left, right = fz.plot.figure(columns=2, panels=(1, 2), height=0.4)
    >>> fz.plot.lattice(fz.Torus(3, 3), left) is left
    True
    >>> print(f"{2.54 * right.figure.get_figwidth():.1f} cm")
    17.8 cm
    """
    if columns not in INCHES:
        raise InputError(f"a figure is 1 or 2 journal columns wide, not {columns}")
    width = INCHES[columns]
    _show_after_the_cell(page := Page((width, width * height), layout="constrained"))
    return page.subplots(*panels)


@styled
def title(ax: Axes, text: str) -> None:
    """Put a title above a whole figure, clear of its legends.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Any panel of the figure.
    text : str
        The title. Like a label, it may hold $mathematics$.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> ax = fz.plot.figure()
    >>> fz.plot.title(ax, "Zeros at $K_2 = 0.3$")
    >>> ax.figure.get_suptitle()
    'Zeros at $K_2 = 0.3$'
    """
    ax.figure.suptitle(as_label(text), fontsize=9, wrap=True)


@styled
def save(
    drawing: Axes | Figure, path: PathLike, format: str | None = None, dpi: int = RASTER_DPI
) -> None:
    """Write a figure as PDF, SVG or PNG.

    A PDF has its TrueType fonts embedded, as journals ask. The file holds no date, so the same
    figure gives the same bytes. An old file is replaced only when the new one is complete.

    Parameters
    ----------
    drawing : matplotlib.axes.Axes or matplotlib.figure.Figure
        The figure, any of its panels, or the array of them.
    path : str or Path
        Where to write it.
    format : str, optional
        "pdf", "svg" or "png", in place of the path's suffix.
    dpi : int, optional
        The dots per inch of a PNG, and of whatever is drawn as pixels in the other formats.

    Raises
    ------
    InputError
        If the format is none of these, or the file cannot be written.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> from pathlib import Path
    >>> fz.plot.save(fz.plot.lattice(fz.Torus(3, 3)), "torus.pdf")
    >>> Path("torus.pdf").read_bytes()[:4]
    b'%PDF'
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
