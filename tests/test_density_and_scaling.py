import math

import mpmath
import numpy as np
import oracles
import pytest
from oracles import mid

import fisherzeros as fz
from fisherzeros import BrascampKunz as BK

CRITICAL = math.asinh(1) / 2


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


@pytest.mark.parametrize("variable", "uzxvKt")
@pytest.mark.parametrize("model", [BK(6, 6), fz.ImaginaryField(6, 6), BK(4, 8, k2=0)], ids=str)
def test_zeros_lie_on_their_curves(model, variable):
    curve = np.concatenate(fz.loci.curves(model, variable, 20_000))
    for point in model.zeros_array(variable):
        assert np.nanmin(abs(curve - point)) < 2e-3 * (1 + abs(point) ** 2)


@pytest.mark.parametrize("vertical", [{"k2": "0.3"}, {"ratio": 2}, {"ratio": "1/2"}])
def test_edges_bound_the_areas_and_pass_the_critical_points(vertical):
    model = BK(20, 20, **vertical)
    edge, zeros = np.concatenate(fz.loci.curves(model)), model.zeros_array()
    assert np.nanmax(abs(edge)) == pytest.approx(abs(zeros).max(), rel=0.05)
    assert np.nanmax(abs(edge)) > abs(zeros).max()
    assert all(np.nanmin(abs(edge - complex(u))) < 1e-6 for u in fz.loci.critical_points(model))


def test_critical_points():
    in_u, in_z = ([complex(point) for point in fz.loci.critical_points(None, v)] for v in "uz")
    assert in_u + in_z == pytest.approx([2**0.5 + 1, 2**0.5 - 1, 1, -1])


def test_scaling_finds_the_critical_point(cli):
    found = cli("scaling --format json", *(f"{2**k}x{2**k}" for k in range(4, 11))).json
    assert abs(found["critical_coupling"] - CRITICAL) < found["critical_coupling_error"] < 1e-9
    assert abs(found["nu"] - 1) < found["nu_error"] < 1e-6
    assert abs(found["angle"] - 90) < found["angle_error"] < 1e-4


@pytest.mark.parametrize(
    "models",
    [
        *([BK(n, n) for n in sizes] for sizes in ((4, 6, 8), (4, 6, 8, 10), (100, 102, 104))),
        [BK(n, 2 * n, k2="0.3") for n in (8, 16, 32, 64)],
        [fz.Torus(n, n) for n in (3, 4, 5, 6)],
        [fz.Lattice(n, n) for n in range(3, 9)],
        [fz.Lattice(n, n, "triangular") for n in range(4, 9)],
        [fz.Lattice(n, n, "honeycomb") for n in range(3, 9)],
        [fz.Lattice(n, n, "kagome") for n in range(3, 8)],
    ],
    ids=lambda models: str(models[-1]),
)
def test_the_errors_cover_the_truth(models):
    result = fz.scaling(models)
    assert (
        abs(result.critical_coupling - float(models[0].critical_coupling()))
        < result.critical_coupling_error
        < 0.3
    )
    assert abs(result.nu - 1) < result.nu_error


def test_scaling_on_the_torus():
    result = fz.scaling([fz.Torus(n, n) for n in (32, 8, 16, 24)])
    assert abs(result.critical_coupling - CRITICAL) < min(1e-4, result.critical_coupling_error)


def test_the_peak_is_the_maximum_of_the_specific_heat():
    row = fz.scaling([BK(n, n) for n in (4, 8, 16)]).sizes[-1]
    heats = [
        float(fz.thermodynamics(BK(16, 16), row.peak_coupling + d).specific_heat)
        for d in (-1e-6, 0, 1e-6)
    ]
    assert heats[0] < heats[1] > heats[2]
    assert row.peak_height == pytest.approx(heats[1], rel=1e-12)


def test_the_leading_zero_of_an_enormous_lattice():
    k = complex(BK(10**12, 10**12).leading_zero(variable="K"))
    assert (k.real, k.imag * 1e12) == pytest.approx((CRITICAL, math.pi / 8**0.5))
