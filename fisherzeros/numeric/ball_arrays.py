"""Arrays of numbers on the way in, and arrays of balls on the way out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter

import numpy as np

from ..errors import InputError
from .balls import Ball
from .public_balls import COMPARISONS, compared_in_doubles, public
from .rings import Unchecked

Shape = tuple[int, ...]


class BallArray(np.ndarray):
    """A numpy array of balls, which a function gives for an array of arguments.

    Arithmetic, `abs`, `np.log` and `np.exp` keep the balls, so nothing overflows.
    `astype(float)` and `astype(complex)` give doubles.

    Attributes
    ----------
    real, imag : BallArray
        The parts of each ball.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> import numpy as np
    >>> Z = fz.partition_function(fz.BrascampKunz(64, 64), [0.3, 0.4])
    >>> [f"{log_z:.3f}" for log_z in np.log(Z.real)]
    ['3241.527', '3608.803']
    """

    @property  # type: ignore[misc]
    def real(self) -> np.ndarray:
        """The real parts."""
        return _parts("real", self)

    @property  # type: ignore[misc]
    def imag(self) -> np.ndarray:
        """The imaginary parts."""
        return _parts("imag", self)

    def __array_wrap__(self, array: Unchecked, *_: object) -> Unchecked:
        """A sum is a ball, and a comparison is a plain array."""
        plain = np.asarray(array)
        return plain.view(BallArray) if plain.ndim and plain.dtype == object else plain[()]

    def __array_function__(
        self, function: Unchecked, types: Unchecked, args: Unchecked, options: Unchecked
    ) -> Unchecked:
        """These have no meaning for numpy's arrays of objects, so they get doubles."""
        if function is np.angle:
            angles = [np.angle(ball, *args[1:], **options) for ball in self.flat]
            return np.reshape(angles, self.shape)
        if function in COMPARISONS:
            return compared_in_doubles(function, args, options)
        return super().__array_function__(function, types, args, options)


def _parts(name: str, array: np.ndarray) -> np.ndarray:
    if array.dtype != object:  # as after `astype`
        return getattr(np.asarray(array), name)
    return np.frompyfunc(attrgetter(name), 1, 1)(array)


def is_single(value: object) -> bool:
    """Whether it is one number, and no array of them."""
    is_array = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return not is_array or getattr(value, "ndim", 1) == 0


def flattened(
    values: Unchecked, is_entry: Callable[[object], bool] = is_single
) -> tuple[list, Shape]:
    """The entries of a number, an array or nested lists, each as it was given, and their shape."""
    if is_entry(values):
        return [values[()] if isinstance(values, np.ndarray) else values], ()
    if isinstance(values, np.ndarray):
        return list(values.flat), values.shape
    rows = [flattened(row, is_entry) for row in values]
    shapes = {shape for _, shape in rows} or {()}
    if len(shapes) > 1:
        raise InputError("the rows of an array must have the same length")
    return [entry for entries, _ in rows for entry in entries], (len(rows), *shapes.pop())


def shaped(balls: Sequence[Ball], shape: Shape) -> Unchecked:
    """A `BallArray` of that shape, or one ball for the shape of a number."""
    array = np.array([public(ball) for ball in balls], object).reshape(shape)
    return array.view(BallArray) if shape else array[()]
