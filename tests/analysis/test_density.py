import mpmath
import numpy as np
import oracles
import pytest
from oracles import mid

import fisherzeros as fz
from fisherzeros import BrascampKunz as BK


def test_the_limit_is_lu_and_wus():
    a = mpmath.mpf("0.7")
    expected = mpmath.sin(a) * mpmath.ellipk(mpmath.sin(a) ** 2) / mpmath.pi**2
    assert abs(mid(fz.density.limit("0.7", 100)) - expected) < 1e-100
    assert abs(mid(fz.density.limit("1e-20")) * 1e20 - 1 / (2 * mpmath.pi)) < 1e-30


def test_the_limit_integrates_to_one_and_to_onsagers_free_energy():
    with mpmath.workdps(20):
        breaks, z = mpmath.linspace(0, 2 * mpmath.pi, 5), mpmath.sinh(mpmath.mpf("0.6"))
        total = mpmath.quad(lambda a: mid(fz.density.limit(a, 20)), breaks)
        mean = mpmath.quad(
            lambda a: mid(fz.density.limit(a, 20)) * mpmath.log(abs(z - mpmath.expj(a))), breaks
        )
        assert abs(total - 1) < 1e-15
        assert abs(mpmath.log(2) + mean - mid(fz.thermodynamics(fz.Onsager(), "0.3").log_z)) < 1e-15
        for angle in (1, 2, 4, -1):
            points = [0, *(b for b in breaks[1:] if b < angle), angle]
            part = mpmath.quad(lambda a: mid(fz.density.limit(a, 20)), points)
            assert abs(mid(fz.density.cumulative_limit(angle)) - part) < 1e-15


def test_a_large_histogram_meets_the_limit():
    found = fz.density.histogram(BK(512, 512), 64)
    assert found.cumulative[-1] == 512 * 512
    assert np.abs(found.density - found.limit).sum() * 2 * np.pi / 64 < 0.02


@pytest.mark.parametrize("bins", [1, 7, 12, 24])
@pytest.mark.parametrize("size", [(3, 4), (5, 6), (2, 2)])
def test_zeros_on_an_edge_go_to_the_bin_above(size, bins):
    turns = [mpmath.arg(z) / (2 * mpmath.pi) % 1 for z in oracles.brascamp_kunz_z(*size)]
    expected = np.bincount([int(t * bins + 1e-10) for t in turns], minlength=bins).tolist()
    for source in (BK(*size), BK(*size).polynomial()):
        assert list(fz.density.histogram(source, bins, 5).counts) == expected


@pytest.mark.parametrize("centre", [1, -1])
def test_the_density_on_fishers_circles_matches_a_count(centre):
    u = BK(600, 600).zeros_array()
    angles = np.angle(u[abs(abs(u - centre) - np.sqrt(2)) < 1e-9] - centre)
    for low, high in ((0.3, 0.6), (1.2, 1.9), (2.6, 3.0)):
        grid = low + (np.arange(200) + 0.5) * (high - low) / 200
        share = np.mean([float(fz.density.on_circles(a, 5, centre)) for a in grid]) * (high - low)
        assert share == pytest.approx(np.sum((low < angles) & (angles < high)) / len(u), rel=0.01)


@pytest.mark.parametrize(
    ("variable", "corner"),
    [
        ("u", -0.2 + 1.5j),
        ("z", -0.1 + 1.2j),
        ("K", 0.1 + 0.6j),
        ("x", -0.9 + 0.1j),
        ("v", 0.1 + 0.9j),
    ],
)
def test_the_anisotropic_density_matches_a_count(variable, corner):
    points = BK(1000, 1000, k2="0.3").zeros_array(variable) - corner
    inside = (abs(points.real - 0.1) < 0.1) & (abs(points.imag - 0.1) < 0.1)
    steps = (np.arange(300) + 0.5) * 0.2 / 300
    share = (
        fz.density.anisotropic(corner + steps + 1j * steps[:, None], "0.3", variable).mean() * 0.04
    )
    assert share > 0 and share == pytest.approx(inside.mean(), rel=0.02)


def test_a_histogram_says_what_it_takes_to_lie_on_an_edge():
    assert "edge" in fz.density.histogram(fz.BrascampKunz(3, 4).polynomial(), 8, 5).notes[0]
    assert fz.density.histogram(fz.Lattice(3, 3, ratio=2).polynomial(), 7, 5).limits is None


def test_the_limits_take_arrays():
    angles = np.array([[0.2, 0.7], [2, -1]])
    expected = [abs(np.sin(a)) * mpmath.ellipk(np.sin(a) ** 2) / np.pi**2 for a in angles.flat]
    assert np.allclose(fz.density.limit(angles).ravel(), expected, rtol=1e-12)
    for function in (fz.density.limit, fz.density.cumulative_limit, fz.density.on_circles):
        values = function(angles, 10)
        assert values.shape == (2, 2) and values[0, 1] == function("0.7", 10)
