"""The zeros of the torus from its products, against those of its expanded polynomial."""

import pytest

import fisherzeros as fz
from fisherzeros.models import torus


@pytest.fixture
def unexpanded(monkeypatch):
    def forbid():
        monkeypatch.setattr(torus, "SMALLEST_UNEXPANDED", 4)
        monkeypatch.setattr(fz.Torus, "polynomial", None)

    return forbid


def agree(first, second):
    pairs = zip(first, second, strict=True)
    return all(a.ball.overlaps(b.ball) and a.multiplicity == b.multiplicity for a, b in pairs)


@pytest.mark.parametrize("shape", [(12, 12), (8, 6), (11, 13), (6, 24), (22, 18)])
@pytest.mark.parametrize("window", [None, (0, 3, 0, 2)])
def test_all_zeros(shape, window, unexpanded):
    expected = fz.find_zeros(fz.Torus(*shape), 40, "u", method="numeric", window=window)
    unexpanded()
    assert len(expected) and agree(fz.find_zeros(fz.Torus(*shape), 40, window=window), expected)


@pytest.mark.parametrize("shape", [(36, 36), (41, 36)])
def test_first_zeros(shape, unexpanded):
    expected = fz.find_zeros(fz.Torus(*shape), 20, "K", method="numeric", first=4)
    unexpanded()
    assert agree(fz.find_zeros(fz.Torus(*shape), 20, "K", first=4), expected)


def test_the_first_zero_of_a_huge_torus_scales(unexpanded):
    unexpanded()
    small, large = (complex(fz.leading_zero(fz.Torus(n, n), 10, "K")) for n in (128, 512))
    assert small.imag / large.imag == pytest.approx(4, rel=0.01)
