"""The phase of Z as colour, under its zeros (Wegert, 2012)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..analysis.phase import portrait
from ..errors import InputError
from ..sampled.zeros import SampledZeros
from ..solve import find_zeros
from ..source import Source
from ..zeros.pooled import PooledZeros
from . import plane
from .appearance import styled
from .labels import legend_above
from .style import figure

PIXELS = 241  # odd, so that one lies in the middle
LINES = 14
GREY = "0.87"
LIGHTNESS, CHROMA = 0.75, 0.125  # the widest circle of Oklab that a screen can show
# The two linear steps from Oklab to red, green and blue (Ottosson, 2020).
CONES = [[1, 0.39634, 0.2158], [1, -0.10556, -0.06385], [1, -0.08948, -1.29149]]
PRIMARIES = [
    [4.07674, -3.30771, 0.23097],
    [-1.26844, 2.60976, -0.34132],
    [-0.0042, -0.70342, 1.70762],
]


@styled
def phase(
    source: Source,
    ax: Axes | None = None,
    *,
    variable: str | None = None,
    window: plane.Rectangle | None = None,
    **style: object,
) -> Axes:
    """Draw the phase of Z as colour, with lines of constant |Z| and the zeros.

    All the colours meet at a zero. Where the noise of sampled or inexact data could hide Z, the
    picture is grey, so believe the zeros that have colour all around them.

    Parameters
    ----------
    source : Source
        A model, a polynomial, a table or a simulation.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure, one journal column wide.
    variable : str, optional
        The plane, such as "u" or "K". By default it is the source's own.
    window : (left, right, bottom, top), optional
        The frame. By default it holds the bulk of the zeros.
    **style
        Keywords for matplotlib, such as `color`, which apply to the zeros.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the source has several samples, or no such variable.

    Examples
    --------
    This window holds only the leading zero.

    >>> import fisherzeros as fz
    >>> ax = fz.plot.phase(fz.Torus(2, 2), variable="K", window=(0, 1, 0, 0.8))
    >>> ax.lines[0].get_xydata().round(4).tolist()
    [[0.2203, 0.3927]]
    """
    variable = variable or source.variable
    zeros = find_zeros(source, 15, variable, window=window)
    if isinstance(zeros, PooledZeros):
        raise InputError("each sample has a phase of its own, so draw one sample")
    if window is None and isinstance(zeros, SampledZeros):
        window = _around(zeros)
    ax = ax or figure(height=0.85)
    plane.zeros(zeros, ax, window=window, locus=False, **({"color": "black"} | style))  # type: ignore[arg-type]
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    centres = (np.arange(PIXELS) + 0.5) / PIXELS
    x, y = left + (right - left) * centres, bottom + (top - bottom) * centres
    log_z, is_lost = portrait(source, x + 1j * y[:, None], variable)

    is_hidden = is_lost | ~np.isfinite(log_z)
    angles = np.ma.array(np.angle(np.exp(1j * np.nan_to_num(log_z.imag))), mask=is_hidden)
    frame = {"extent": (left, right, bottom, top), "origin": "lower", "aspect": ax.get_aspect()}
    smooth = {"interpolation": "bilinear", "interpolation_stage": "rgba"}
    image = ax.imshow(angles, _hues(), vmin=-np.pi, vmax=np.pi, **frame, **smooth)  # type: ignore[arg-type]
    heights = np.ma.array(log_z.real, mask=is_hidden)
    if len(levels := np.unique(_levels(heights.compressed()))):
        ax.contour(x, y, heights, levels, colors="black", linewidths=0.25, linestyles="solid")
    bar = ax.figure.colorbar(image, ax.inset_axes((1.03, 0, 0.04, 1)), label=r"$\arg Z$")
    bar.set_ticks([-np.pi, 0, np.pi], labels=[r"$-\pi$", "0", r"$\pi$"])
    if is_lost.any():
        legend_above(ax, [(Patch(color=GREY), "lost in noise")])
    return ax


def _around(zeros: SampledZeros) -> plane.Rectangle:
    """Twice their usual frame, so that the edge of the noise shows."""
    ax = plane.zeros(zeros, Figure().subplots(), locus=False)
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    across, up = (right - left) / 2, (top - bottom) / 2
    return left - across, right + across, bottom - up, top + up


def _levels(heights: np.ndarray) -> np.ndarray:
    """Each band between two lines takes an equal share of the picture."""
    return np.quantile(heights, np.arange(1, LINES) / LINES) if len(heights) else heights


def _hues() -> Colormap:
    """A circle at one lightness, so that equal steps of phase look equally large."""
    angles = np.linspace(0, 2 * np.pi, 256, endpoint=False)
    oklab = np.array([np.full(256, LIGHTNESS), CHROMA * np.cos(angles), CHROMA * np.sin(angles)])
    linear = np.clip(np.array(PRIMARIES) @ (np.array(CONES) @ oklab) ** 3, 0, 1)
    return ListedColormap(linear.T ** (1 / 2.2)).with_extremes(bad=GREY)
