"""Any result out: tell what kind it is, and hand it to its writer."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from contextlib import nullcontext
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ..errors import InputError
from ..numeric.arrays import Points
from ..runtime.atomic import PathLike, atomic_write
from ..sampled.estimate import Sampled
from ..source import JointCounts, Source
from ..zeros import Zeros
from . import formats
from .writing.polynomials import joint_pieces, polynomial_pieces, sampled_pieces
from .writing.reports import report_pieces
from .writing.zero_sets import zeros_pieces

if TYPE_CHECKING:
    from .writing.reports import Report

    Result = Source | Zeros | JointCounts | Points | Report

Pieces = Iterable[str | bytes]


def save(
    result: Result,
    path: PathLike | BinaryIO,
    format: str | None = None,
    variable: str | None = None,
    digits: int = 30,
    *,
    cumulative: bool = False,
) -> None:
    """Write a result to a file, in the format that the file's suffix names.

    An old file is replaced only when the new one is complete. JSON keeps the most, so choose it for
    counts or zeros that you will `load` again. The manual's page "Files" describes each format.

    Parameters
    ----------
    result : Source, Zeros, or the result of an analysis
        What to write. For a model, that is its polynomial.
    path : str, Path or binary stream
        Where to write it.
    format : str, optional
        In place of the suffix. A polynomial goes to "csv", "json", "mpsolve", "pari",
        "mathematica", "latex" or "bfile"; zeros to "csv", "json", "npy" or "latex"; and sampled
        data to "json". Any analysis goes to "csv" or "json"; `verify`, `derivation` and `scaling`
        also to "text", and `scaling` to "latex".
    variable : str, optional
        The variable of the polynomial or of the zeros. Without it, CSV lists counts by energy.
    digits : int, optional
        The significant digits of numbers that are not exact. Zeros keep the digits that they have.
    cumulative : bool, optional
        For a histogram of zeros, write how many lie below each angle.

    Raises
    ------
    InputError
        If the result has no such format, Z is no polynomial in the variable, or the file cannot
        be written.
    LimitError
        If a model's polynomial would take too much time or memory.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> from pathlib import Path
    >>> fz.save(fz.Torus(2, 2), "counts.csv")
    >>> print(Path("counts.csv").read_text(), end="")
    energy,count
    -8,2
    0,12
    8,2

    Zeros that were saved as JSON can still change their variable.

    >>> fz.save(fz.find_zeros(fz.BrascampKunz(4, 4)), "zeros.json")
    >>> print(f"{fz.load('zeros.json').to('K').leading():.6f}")
    0.393452+0.257119j
    """
    name = path if isinstance(path, str | os.PathLike) else None
    pieces: Pieces
    if isinstance(result, Zeros):
        chosen = formats.choose_format(name, format, formats.ZEROS)
        zeros = result.to(variable or result.variable)
        pieces = _npy(_doubles(zeros)) if chosen == "npy" else zeros_pieces(zeros, chosen)
    elif isinstance(result, Sampled):
        formats.choose_format(name, format, ["json"])
        pieces = sampled_pieces(result)
    elif isinstance(result, Source):
        chosen = formats.choose_format(name, format, formats.POLYNOMIALS)
        if variable == "K":  # said before the work of the expansion
            raise InputError("Z is not a polynomial in K; choose the variable u, x, z, v or t")
        pieces = polynomial_pieces(result.polynomial(), chosen, variable, digits)
    elif isinstance(result, JointCounts):
        pieces = joint_pieces(result, formats.choose_format(name, format, formats.TABLES))
    elif isinstance(result, np.ndarray):
        formats.choose_format(name, format, ["npy"])
        pieces = _npy(result)
    else:
        pieces = report_pieces(result, name, format, digits, cumulative)
    write(pieces, path)


def write(pieces: Pieces, path: PathLike | BinaryIO) -> None:
    with atomic_write(path) if isinstance(path, str | os.PathLike) else nullcontext(path) as stream:
        for piece in pieces:
            stream.write(piece if isinstance(piece, bytes) else piece.encode(errors="replace"))


def _doubles(zeros: Zeros) -> Points:
    points = zeros.to_numpy()
    lost = ~np.isfinite(points) | ((points == 0) & [not ball.contains(0) for ball in zeros.balls])
    if len(points) and lost.any():
        raise InputError("a zero is beyond the range of doubles; choose csv or json, or K")
    return zeros.to_numpy(repeat=True)


def _npy(points: Points) -> Pieces:
    buffer = io.BytesIO()
    np.save(buffer, points)
    return [buffer.getvalue()]
