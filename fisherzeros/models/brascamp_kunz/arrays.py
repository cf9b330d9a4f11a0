"""The closed-form zeros of Brascamp-Kunz lattices in doubles, for a million at a time."""

import numpy as np
from numpy.typing import NDArray

from ...limits import Cost, bounded, check
from ...numeric.arrays import Points
from ...zeros import array_from_u, check_variable
from ..infinite.square_limit import fixed_k2_u


def mode_angles(rows: int, columns: int) -> tuple[NDArray[np.int64], NDArray[np.int64], float]:
    """theta as a column and phi as a row of integers, and the unit that makes them angles."""
    size = bounded(rows * columns)
    check(Cost(1e-6 * size, 150 * size), f"an array of the zeros of {rows}x{columns}")
    theta = np.arange(1, columns, 2, dtype=np.int64)[:, None] * (rows + 1)
    phi = np.arange(1, rows + 1, dtype=np.int64) * columns
    return theta, phi, np.pi / (columns * (rows + 1))


def isotropic_z(rows: int, columns: int) -> Points:
    """Eq. 77 in the upper half-plane, with an entry for each mode and no cancellation."""
    theta, phi, unit = mode_angles(rows, columns)
    half = columns * (rows + 1)
    cosine = np.sin((half - theta - phi) * (unit / 2)) * np.cos((theta - phi) * (unit / 2))
    below = np.sin(theta * (unit / 2)) ** 2 + np.sin(phi * (unit / 2)) ** 2
    above = np.sin((half - theta) * (unit / 2)) ** 2 + np.sin((half - phi) * (unit / 2)) ** 2
    return np.asarray(cosine + 1j * np.sqrt(below * above))


def isotropic(rows: int, columns: int, variable: str) -> Points:
    z = isotropic_z(rows, columns).ravel()
    if check_variable(variable) == "z":
        return np.r_[z, z.conj()]
    u = z + np.sqrt(2 * z.real * z)
    return _from_upper_half(np.r_[u, -1 / u], variable)


def _from_upper_half(u: Points, variable: str) -> Points:
    """Z is even in u, so the upper half-plane holds one of each ±u, and so each x once."""
    return array_from_u(u if variable in "xt" else np.r_[u, u.conj()], variable)


def fixed_k2(rows: int, columns: int, k2: float, variable: str) -> Points:
    theta, phi, unit = mode_angles(rows, columns)
    u = fixed_k2_u(theta * unit, phi * unit, k2).ravel()
    if check_variable(variable) == "z":
        z = array_from_u(u[: (len(u) + 1) // 2], "z")
        return np.r_[z, z.conj()]
    return _from_upper_half(u, variable)


def imaginary_field(rows: int, columns: int, variable: str) -> Points:
    theta, phi, unit = mode_angles(rows, columns)
    half = columns * (rows + 1)
    first, second = np.minimum(2 * theta, 2 * half - 2 * theta), phi[::2]
    total = 2 * np.sin((half - first - second) * (unit / 2)) * np.cos((first - second) * (unit / 2))
    total = total.ravel()
    if check_variable(variable) == "z":
        z = 1j * np.sqrt(1 - total / 2)
        return np.r_[z, z.conj(), np.zeros(2 * len(z))]
    outer = total - 1 - np.sqrt(total * (total - 2) + 0j)
    x = np.r_[outer, 1 / outer, np.ones(2 * len(outer))]
    if variable in "xt":
        return x
    u = np.r_[1 / np.sqrt(x), -1 / np.sqrt(x)]
    return array_from_u(u[u != -1] if variable == "v" else u, variable)
