"""The random numbers behind printed errors, which are the same in every release of numpy.

numpy may change how a `Generator` draws from a distribution, but not a bit generator's raw output.
"""

from __future__ import annotations

import math

import numpy as np

from ..numeric.arrays import Reals


def signs(shape: tuple[int, ...]) -> Reals:
    """+1 or -1, from the top bit of each half of a raw word."""
    count = math.prod(shape)
    words = np.random.PCG64(0).random_raw((count + 1) // 2)
    halves = words.astype("<u8").view("<u4")[:count]
    return np.where(halves >= 2**31, 1.0, -1.0).reshape(shape)


def gammas(shapes: Reals) -> Reals:
    """A gamma variate for each shape parameter, by Marsaglia and Tsang's rejection (2000)."""
    bits = np.random.PCG64(0)
    # The method needs a shape of at least 1, so it draws for shape + 1.
    centres = shapes.ravel() + 2 / 3
    drawn, pending = np.empty(shapes.size), np.arange(shapes.size)
    while len(pending):
        d = centres[pending]
        normal = _normals(bits, len(d))
        v = np.maximum(1 + normal / np.sqrt(9 * d), 1e-100) ** 3
        drawn[pending] = d * v
        log_chance = normal**2 / 2 + d * (1 - v + np.log(v))
        pending = pending[np.log(_uniforms(bits, len(d))) >= log_chance]
    lowering = _uniforms(bits, shapes.size) ** (1 / shapes.ravel())  # from shape + 1 to shape
    return (drawn * lowering).reshape(shapes.shape)


def _normals(bits: np.random.BitGenerator, count: int) -> Reals:
    """Box and Muller's."""
    radii = np.sqrt(-2 * np.log(_uniforms(bits, count)))
    return np.asarray(radii * np.cos(2 * np.pi * _uniforms(bits, count)))


def _uniforms(bits: np.random.BitGenerator, count: int) -> Reals:
    """In (0, 1], so that each has a logarithm."""
    return (bits.random_raw(count) + 1.0) / 2.0**64
