"""The names of the file formats, and the choice among them."""

from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..runtime.atomic import PathLike

# In each, the first is the default.
POLYNOMIALS = ("csv", "json", "mpsolve", "pari", "mathematica", "latex", "bfile")
ZEROS = ("csv", "json", "npy", "latex")
REPORTS = ("text", "json", "csv")
SCALINGS = (*REPORTS, "latex")
TABLES = ("csv", "json")
FIGURES = ("pdf", "svg", "png")
SUFFIXES = {name: name for name in (*ZEROS, *FIGURES, "bfile")} | {
    "pol": "mpsolve",
    "gp": "pari",
    "m": "mathematica",
    "wl": "mathematica",
    "tex": "latex",
    "b": "bfile",
}


def choose_format(path: PathLike | None, given: str | None, allowed: Sequence[str]) -> str:
    """The given format, or that of the path's suffix, or else the default."""
    chosen = given or SUFFIXES.get(Path(path or "").suffix.lower()[1:])
    if allowed is FIGURES and path is None:
        raise InputError("name the figure's file with -o, such as -o figure.pdf")
    if allowed is FIGURES and chosen not in allowed:
        raise InputError(f"cannot tell the format of {path}; end its name in .pdf, .svg or .png")
    if chosen is not None and chosen not in allowed:
        raise InputError(f"this output has no format {chosen}; choose from {', '.join(allowed)}")
    return chosen or allowed[0]
