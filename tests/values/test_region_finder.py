"""Zeros from values of Z alone."""

import random
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import acb, arb
from oracles import by_energy, holds, joint_by_enumeration, mid, z_at

import fisherzeros as fz
from fisherzeros.engines.spin_sweep import SpinSweep
from fisherzeros.models.real_couplings import finder_of
from fisherzeros.numeric.precision import working_precision
from fisherzeros.roots.exponential_sum import ExponentialSum, _Patch
from fisherzeros.values.region_finder import RegionFinder


def gaussian(lattice, seed, decimals=12):
    draws, graph = random.Random(seed), lattice.graph()
    return graph.with_couplings(Fraction(f"{draws.gauss(0, 1):.{decimals}f}") for _ in graph.bonds)


def levels(model):
    spin = model.spin
    return by_energy(joint_by_enumeration(model.graph(), spin.states, spin.pair, spin.single))


def winding(table, left, right, bottom, top):
    """The number of zeros in a rectangle, by the argument principle in doubles."""
    corners = [
        complex(x, y) for x, y in [(left, bottom), (right, bottom), (right, top), (left, top)]
    ]
    path = np.concatenate([np.linspace(corners[k - 1], corners[k], 4000) for k in range(4)])
    z = sum(count * np.exp(-path * float(energy)) for energy, count in table.items())
    return round(np.angle(z[1:] / z[:-1]).sum() / (2 * np.pi))


MODELS = {
    "open": gaussian(fz.Lattice(3, 3), 1),
    "frustrated": gaussian(fz.Lattice(2, 4, "triangular"), 2),
    "fixed rows": gaussian(fz.BrascampKunz(2, 4), 3),
    "potts": fz.Potts(gaussian(fz.Lattice(2, 3), 4), 3),
    "blume-capel": fz.BlumeCapel(gaussian(fz.Lattice(2, 2), 5), "1/3"),
}


@pytest.mark.parametrize("name", MODELS)
def test_a_window_has_every_zero_and_each_is_one(name):
    table, window = levels(MODELS[name]), (-0.9, 1.3, 0.1, 2.5)
    zeros = fz.find_zeros(MODELS[name], 40, variable="K", window=window)
    assert len(zeros) == winding(table, *window) > 0
    for zero in zeros:
        assert zero.certified
        assert holds(zero, mpmath.findroot(lambda k: z_at(table, k), zero.to_mpmath()))


@pytest.mark.parametrize("name", MODELS)
def test_no_zero_is_below_the_first(name):
    first = fz.find_zeros(MODELS[name], variable="K", first=2).to_numpy()
    assert min(first.real) > 0
    assert winding(levels(MODELS[name]), 0.002, 12, 0, max(first.imag) + 0.002) == 2


@pytest.mark.parametrize("seed", range(4))
def test_the_search_agrees_with_the_polynomial(seed):
    graph = gaussian(fz.Lattice(3, 4), seed, decimals=1)
    Z = graph.polynomial()
    finder = finder_of(SpinSweep(graph, graph.spin), Z.spacing)
    found = [-np.log(complex(t)) / float(Z.spacing) for t, _ in finder.first(3, 64)]
    expected = fz.find_zeros(Z, variable="K", first=3).to_numpy()
    assert np.allclose(sorted(abs(k) for k in found), sorted(abs(expected)), rtol=1e-12)


def test_values_of_z_are_all_that_it_needs():
    z = ExponentialSum(lambda k: 1 + 3 * (-2 * k).exp(), 10)
    ((t, _),) = RegionFinder(z, Fraction(1, 10)).first(1, 64)
    assert complex(t) ** 20 == pytest.approx(-1 / 3)


def test_thermodynamics_against_enumeration():
    log_z = mpmath.log(z_at(levels(MODELS["open"]), 0.5)) / 9
    assert abs(mid(fz.thermodynamics(MODELS["open"], "0.5").log_z) - log_z) < 1e-28


@pytest.mark.parametrize("is_cut_short", [False, True])
def test_the_error_of_the_short_polynomial_is_a_bound(is_cut_short, monkeypatch):
    if is_cut_short:  # so that the terms left out matter more than the rounding
        monkeypatch.setattr("fisherzeros.roots.exponential_sum.magnitude", lambda ball: 0)
    whole = ExponentialSum(lambda k: 2**10 + (30 * k).exp() + (-30 * k).exp(), 100)
    patch = _Patch(whole, -0.2, 0.2, 0.3)
    for accuracy in range(4, 80, 3):
        poly, error = patch.polynomial(accuracy)
        with working_precision(400):
            for turn in range(12):
                s = (acb(turn) / 11).exp_pi_i()
                assert abs(poly(s) - 2**accuracy * patch.at(s)) < error


def test_a_zero_far_out_is_not_cut_off():
    whole = ExponentialSum(lambda k: 10**9 + k.exp(), 10)
    (disc,) = whole.discs(0, float("inf"), 4)
    assert complex(disc.mid()) == pytest.approx(np.log(1e9) + np.pi * 1j)


def test_refining_proves_nothing_about_a_disc_without_a_zero():
    whole = ExponentialSum(lambda k: 1 + k.exp(), 10)
    with pytest.raises(fz.CertificationError):
        whole.refined(acb(arb(0, 1e-9), arb(3.1415, 1e-9)), 64)


def test_a_double_zero_is_not_passed_off_as_a_simple_one():
    with working_precision(1000):
        around = acb(arb(0, 1e-9), arb.pi() + arb(0, 1e-9))
    with pytest.raises(fz.CertificationError):
        ExponentialSum(lambda k: (1 + k.exp()) ** 2, 10).refined(around, 64)
    with pytest.raises(fz.FisherZerosError, match="multiple"):
        ExponentialSum(lambda k: (2 + k.exp()) ** 2, 10).discs(0, 2, 4)


def test_asking_for_all_zeros_names_the_options(cli):
    Path("b").write_text("1 2 0.123456789012\n2 3 -1.98765432101\n1 3 0.555555555551\n")
    outcome = cli("zeros b --values bonds")
    assert outcome.code == 2
    assert all(option in outcome.err for option in ("--leading", "--first", "--window"))


def test_zeros_on_the_imaginary_axis_do_not_lead():
    with pytest.raises(fz.InputError, match="every zero has Re K = 0"):
        fz.leading_zero(gaussian(fz.Lattice(1, 4), 1))
    ring = [(0, 1, "0.123456789012"), (1, 2, "1.23456789123"), (2, 0, "-0.7777777777123")]
    with_tail = fz.Graph([*ring, (0, 3, "1.987654321987")])
    leaders = (complex(fz.leading_zero(g, variable="K")) for g in (fz.Graph(ring), with_tail))
    assert next(leaders) == pytest.approx(next(leaders))


def test_a_figure_needs_only_the_zeros_in_its_frame(cli):
    Path("b").write_text("1 2 0.123456789012\n2 3 -1.98765432101\n1 3 0.555555555551\n")
    assert cli("plot zeros b --values bonds --variable K --window=-1,1,0,2 -o a.svg").code == 0
