"""Whether one value is a copy of another, which `==` does not tell of balls, arrays and NaN."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from flint import acb, arb


def are_same(first: object, second: object) -> bool:
    """Balls are the same if their midpoints and their radii are. Containers go by their items."""
    if isinstance(first, arb) and isinstance(second, arb):
        if not (first.is_finite() and second.is_finite()):
            return str(first) == str(second)
        return first.mid() == second.mid() and first.rad() == second.rad()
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
