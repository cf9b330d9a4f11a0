"""The shift exponent of zeros with errors allows for corrections to scaling."""

import math

import numpy as np
import pytest
from flint import acb, arb

import fisherzeros as fz
from fisherzeros.analysis.scaling import Size
from fisherzeros.analysis.scaling.fitting import shift_exponent

# Leading zeros of the periodic cubic lattice, from 3 million Wolff flips each. Errors are 6e-5 at
# most. The shift exponent is 1/nu = 1.587, but from one size to the next it seems to be 1 to 1.4.
CUBIC = {
    4: 0.23271 + 0.05614j,
    6: 0.22894 + 0.02849j,
    8: 0.22675 + 0.01769j,
    12: 0.22456 + 0.00920j,
    16: 0.22360 + 0.00574j,
}


def errors_off(zeros, true, noise):
    """For each of many noisy copies of the zeros that determines the exponent."""
    generator = np.random.default_rng(0)

    def row(size, zero):
        error = noise * zero.imag
        real, imag = generator.normal([zero.real, zero.imag], error)
        ball = acb(arb(real, error), arb(imag, error))
        return Size("", float(size), fz.Zero(ball, 1, False, error, error), None, None)

    found = [shift_exponent([row(*pair) for pair in zeros.items()], None) for _ in range(30)]
    return np.array([abs(value - true) / error for value, error in found if math.isfinite(error)])


@pytest.mark.parametrize("noise", [0.001, 0.003])
def test_on_the_cubic_lattice(noise):
    misses = errors_off(CUBIC, 1.587, noise)
    assert len(misses) > 20 and np.mean(misses < 1) > 2 / 3 and misses.max() < 2


@pytest.mark.slow
def test_on_tori():
    sides = 16, 32, 64, 128
    zeros = {n: complex(fz.leading_zero(fz.Torus(n, n), 10, "K")) for n in sides}
    misses = errors_off(zeros, 1, 0.001)
    assert len(misses) > 20 and np.mean(misses < 1) > 2 / 3 and misses.max() < 2
