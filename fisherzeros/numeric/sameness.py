"""Whether one value is a copy of another, which `==` does not tell of balls, arrays and NaN."""

import cmath
from collections.abc import Mapping
from dataclasses import fields
from functools import partial

import numpy as np
from flint import acb, arb

from .packing import pack
from .rings import Unchecked


def are_same(first: object, second: object) -> bool:
    """Balls are the same if their midpoints and their radii are. Containers go by their items."""
    if isinstance(first, arb) and isinstance(second, arb):
        return pack(first) == pack(second)
    if isinstance(first, acb) and isinstance(second, acb):
        return are_same((first.real, first.imag), (second.real, second.imag))
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return are_same(np.asarray(first).tolist(), np.asarray(second).tolist())
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(are_same(first[k], second[k]) for k in first)
    if isinstance(first, list | tuple) and isinstance(second, list | tuple):
        return len(first) == len(second) and all(map(are_same, first, second))
    if isinstance(first, partial) and isinstance(second, partial):
        return are_same(*((call.func, call.args, call.keywords) for call in (first, second)))
    are_nan = first != first and second != second
    return first is second or bool(are_nan or first == second)


def hash_of(value: object) -> int:
    """A hash that copies share. That of a ball is its midpoint's, as a double."""
    if isinstance(value, arb | acb | float):
        point = complex(value)
        return 0 if cmath.isnan(point) else hash(point)
    if isinstance(value, list | tuple):
        return hash(tuple(map(hash_of, value)))
    return hash(value)


class SameAsCopies:
    """For a frozen dataclass with `eq=False`, whose fields may hold balls and NaN."""

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return are_same(_fields_of(self), _fields_of(other))

    def __hash__(self) -> int:
        return hash_of(_fields_of(self))


def _fields_of(result: Unchecked) -> list[object]:
    """Of any dataclass."""
    return [getattr(result, field.name) for field in fields(result)]
