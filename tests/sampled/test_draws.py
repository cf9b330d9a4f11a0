"""The random numbers behind errors have the right law, and no release of numpy can change them."""

import math

import numpy as np
import pytest

import fisherzeros as fz
from fisherzeros.sampled import draws


def test_the_draws_are_pinned():
    assert draws.signs((1, 7)).tolist() == [[1, 1, 1, -1, -1, -1, -1]]
    pinned = [0.243870878316836, 0.139786320683916, 5.24802549841135, 999630.966467523]
    assert draws.gammas(np.array([0.1, 1, 10, 1e6])) == pytest.approx(pinned, rel=1e-12)


@pytest.mark.parametrize("shape", [1 / 128, 0.5, 1, 30, 1e9])
def test_gammas_have_the_mean_and_variance_of_their_shape(shape):
    count = 100_000
    drawn = draws.gammas(np.full(count, shape))
    assert abs(drawn.mean() - shape) < 4 * math.sqrt(shape / count)
    assert drawn.var() == pytest.approx(shape, rel=4 * math.sqrt((2 + 6 / shape) / count))


@pytest.mark.parametrize("x", [0.01, 0.3, 1, 4])
def test_gammas_of_shape_one_half_follow_the_error_function(x):
    below = np.mean(draws.gammas(np.full(100_000, 0.5)) < x)
    assert below == pytest.approx(math.erf(math.sqrt(x)), abs=0.005)


def test_printed_errors_are_pinned_and_need_no_generator(monkeypatch):
    monkeypatch.delattr(np.random, "default_rng")
    monkeypatch.delattr(np.random, "Generator")
    energies, counts = [-8, 0, 8], [20_000, 120_000, 20_000]
    histogram = fz.load({"E": energies, "count": counts}, values="histogram", at=0)
    table = fz.load({"E": energies, "ln g": np.log(counts), "error": [0.01] * 3})
    errors = [fz.leading_zero(source).re_error for source in (histogram, table)]
    assert errors == pytest.approx([0.0009739, 0.0017653], rel=1e-3)
