"""Saving polynomials and zeros."""

from __future__ import annotations

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..atomic import PathLike, atomic_write
from ..errors import InputError
from ..polynomial import Levels
from ..zeros import Zeros
from .polynomials import polynomial_pieces
from .zero_sets import zeros_pieces

Pieces = Iterable[str | bytes]

ZERO_FORMATS = ("csv", "json", "npy")
SUFFIXES = {
    ".csv": "csv",
    ".json": "json",
    ".npy": "npy",
    ".pol": "mpsolve",
    ".gp": "pari",
    ".m": "mathematica",
    ".wl": "mathematica",
    ".tex": "latex",
    ".b": "bfile",
    ".bfile": "bfile",
}


def save(
    result: Levels | Zeros,
    path: PathLike,
    format: str | None = None,
    variable: str | None = None,
    digits: int = 30,
) -> None:
    """Write a polynomial or a set of zeros atomically, in the format that the suffix names.

    Polynomials go to csv, json, mpsolve, pari, mathematica, latex or bfile, and zeros to csv, json
    or npy. `digits` applies to counts that are not exact.
    """
    file_format = format or format_of(path) or "csv"
    if isinstance(result, Zeros):
        pieces = pieces_of_zeros(result.to(variable or result.variable), file_format)
    elif isinstance(result, Levels):
        pieces = polynomial_pieces(result, file_format, variable, digits)
    else:
        raise InputError(f"save takes a polynomial or zeros, not a {type(result).__name__}")
    write(pieces, path)


def format_of(path: PathLike) -> str | None:
    return SUFFIXES.get(Path(path).suffix.lower())


def write(pieces: Pieces, path: PathLike) -> None:
    with atomic_write(path) as stream:
        for piece in pieces:
            stream.write(piece if isinstance(piece, bytes) else piece.encode(errors="replace"))


def pieces_of_zeros(zeros: Zeros, file_format: str) -> Pieces:
    if file_format not in ZERO_FORMATS:
        raise InputError(
            f"zeros have no format {file_format}; choose from {', '.join(ZERO_FORMATS)}"
        )
    if file_format != "npy":
        return zeros_pieces(zeros, file_format)
    points = zeros.to_numpy()
    lost = ~np.isfinite(points) | ((points == 0) & [not ball.contains(0) for ball in zeros.balls])
    if len(points) and lost.any():
        raise InputError("a zero is beyond the range of doubles; choose csv or json, or K")
    return npy_pieces(zeros.to_numpy(repeat=True))


def npy_pieces(points: NDArray[Any]) -> Pieces:
    buffer = io.BytesIO()
    np.save(buffer, points)
    return [buffer.getvalue()]
