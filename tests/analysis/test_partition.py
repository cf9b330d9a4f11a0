"""Z over zeros, balls and arrays."""

from dataclasses import replace

import mpmath
import numpy as np
import oracles
import pytest
from flint import acb, arb

import fisherzeros as fz

MODEL = fz.BrascampKunz(3, 4)
SOURCES = [
    MODEL,
    fz.BrascampKunz(3, 2, k2="0.3"),
    fz.Torus(3, 3),
    fz.Lattice(2, 3),  # no polynomial in x or z
    fz.Lattice(2, 3, ratio="1/3"),  # nor in u
    fz.Lattice(2, 2, ratio="3/2"),
    fz.model("2x3", boundary="open", potts=3),
]


@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_z_vanishes_at_each_zero_in_each_variable(source):
    zeros = fz.find_zeros(source, 60, "t")
    for variable in "uzxvyKt" + "p" * bool(source.spin.colours):
        values = fz.partition_function(source, zeros.to(variable))
        assert len(values) and all(z.contains(0) and abs(z) < 1e-25 for z in values), variable


@pytest.mark.parametrize("variable", "uzxvyKt")
def test_a_wrong_zero_is_refuted(variable):
    zero = fz.leading_zero(MODEL, 100, variable)
    assert not fz.partition_function(MODEL, zero + 1e-95, variable=variable).contains(0)
    assert not fz.partition_function(fz.BrascampKunz(4, 4), zero).contains(0)


@pytest.mark.parametrize(
    ("variable", "image"),
    {
        "u": lambda k: mpmath.exp(2 * k),
        "z": lambda k: mpmath.sinh(2 * k),
        "x": lambda k: mpmath.exp(-4 * k),
        "t": lambda k: mpmath.exp(-4 * k),
        "v": mpmath.tanh,
        "y": mpmath.exp,
    }.items(),
)
def test_a_point_in_another_variable(variable, image):
    with mpmath.workdps(80):
        k = mpmath.mpc("0.3", "0.7")
        value = fz.partition_function(MODEL, image(k), 50, variable=variable)
        expected = oracles.z_at(MODEL.polynomial().counts, k)
        assert abs(mpmath.mpmathify(value) / expected - 1) < 1e-50


def test_a_ball_is_covered_whole():
    counts = MODEL.polynomial().counts
    value = fz.partition_function(MODEL, acb(arb(0.25, 1e-6), arb(0.5, 1e-6)))
    for corner in (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j):
        assert value.contains(acb(oracles.z_at(counts, mpmath.mpc(0.25 + 0.5j + 1e-6 * corner))))
    assert value.rel_accuracy_bits() > 5
    at_critical = fz.partition_function(MODEL, (MODEL.critical_coupling(80), 0))
    assert at_critical.overlaps(fz.partition_function(MODEL, "critical", 100))
    assert at_critical.rel_accuracy_bits() > 265


def test_a_ball_across_a_branch_cut_stays_narrow():
    value = fz.partition_function(MODEL, acb(-2, arb(0, 1e-20)), variable="u")
    assert value.rel_accuracy_bits() > 50


def test_an_exact_zero_gives_a_tiny_ball():
    value = fz.partition_function(MODEL, 1j, variable="u")
    assert value.contains(0) and abs(value) < 1e-100


def test_arrays_keep_their_shape():
    grid = np.array([[0.1, 0.2j, 0.3], [0.4 + 0.1j, 0, -1]])
    counts = MODEL.polynomial().counts
    expected = [[complex(oracles.z_at(counts, mpmath.mpc(k))) for k in row] for row in grid]
    for given in (grid, grid.tolist()):
        values = fz.partition_function(MODEL, given)
        assert values.shape == (2, 3) and np.allclose(values, expected, rtol=1e-12)
    assert np.allclose(fz.partition_function(MODEL, "0.1:0.3:2"), expected[0][::2])
    assert np.allclose(fz.partition_function(MODEL, [("0.4", "1/10"), 0]), expected[1][:2])
    assert np.allclose(fz.partition_function(MODEL, (0.1, 0.2j)), expected[0][:2])
    assert fz.partition_function(MODEL, np.array(0.3)) == fz.partition_function(MODEL, "0.3")
    assert fz.partition_function(MODEL, []).shape == (0,)


def test_refusals():
    zero = fz.leading_zero(MODEL)
    for words, point, variable in [
        ("Lee-Yang", fz.lee_yang(MODEL, "0.3")[0], None),
        ("give `variable`", replace(zero, variable=None), None),
        ("this zero is in u", zero, "K"),
        ("infinite", 1, "v"),
        ("infinite", arb(0, 1), "u"),
        ("Potts", 1, "p"),
        ("unknown variable", 1, "w"),
        ("same length", [[1], [1, 2]], None),
    ]:
        with pytest.raises(fz.InputError, match=words):
            fz.partition_function(MODEL, point, variable=variable)
    with pytest.raises(fz.InputError, match="several couplings share this x"):
        fz.partition_function(fz.Lattice(2, 3), 0.5, variable="x")
