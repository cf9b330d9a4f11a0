"""Local models, against exact evaluation and against the solver without them."""

import itertools
import random

import pytest
from flint import acb, arb, fmpq_poly, fmpz_poly

import fisherzeros as fz
from fisherzeros.numeric.algebra import product
from fisherzeros.numeric.precision import working_precision
from fisherzeros.roots import taylor_tree
from fisherzeros.roots.evaluate import Evaluator
from fisherzeros.roots.graeffe import graeffe_points
from fisherzeros.roots.local_taylor import Disc, OutOfReach, make_local_taylor


@pytest.mark.parametrize("centre", [0.75, 0.5 + 0.625j])
def test_a_chart_of_a_chart_encloses_the_exact_values(centre):
    chance, kind = random.Random(1), acb if isinstance(centre, complex) else arb
    poly = fmpz_poly([chance.getrandbits(300) - 2**299 for _ in range(300)])
    outer = make_local_taylor(Evaluator(poly), Disc(centre, 3 / 32, 0, 100))
    inner = make_local_taylor(outer, Disc(centre + 1 / 32, 5 / 256, 0, 120))
    assert len(inner.real) < len(outer.real) < 200
    for _ in range(30):
        x = kind(centre + 1 / 32 + chance.uniform(-0.018, 0.018))
        for order, exact in enumerate([poly, poly.derivative()]):
            value = inner.at(x, 140, order)
            with working_precision(20_000):
                assert value.contains(exact(x)) and value.rad() < 2**142
    for x, tolerance in ((centre + 1 / 16, 140), (centre + 1 / 32, 110)):
        with pytest.raises(OutOfReach):
            inner.at(kind(x), tolerance)


@pytest.mark.parametrize("model", [fz.BrascampKunz(30, 28), fz.Torus(30, 28)])
def test_charts_find_the_same_zeros_as_the_whole_polynomial(model, monkeypatch):
    plain, made = fz.find_zeros(model.polynomial(), 60, "x"), []
    eager = dict.fromkeys(taylor_tree.WORTHWHILE, 0.8)
    for name, value in (("SMALLEST_DEGREE", 0), ("SHIFT_COST", 0.1), ("WORTHWHILE", eager)):
        monkeypatch.setattr(taylor_tree, name, value)
    monkeypatch.setattr(
        taylor_tree, "make_local_taylor", lambda *job: made.append(job) or make_local_taylor(*job)
    )
    charted = fz.find_zeros(model.polynomial(), 60, "x")
    assert len(made) > 1 and len(plain) == len(charted)
    assert all(a.ball.overlaps(b.ball) for a, b in zip(plain, charted))


@pytest.mark.parametrize("extra", [[], [fmpz_poly([7, 1]), fmpz_poly([1, 0, 1])]])
def test_clusters_within_clusters(extra):
    poly = product([fmpz_poly([-3 * 2**k - 1, 2**k]) for k in range(8, 70)] + extra)
    zeros = fz.find_zeros(poly, 30)
    with working_precision(200):
        for k in range(8, 70):
            assert sum(z.ball.contains(3 + arb(2) ** -k) for z in zeros) == 1
    assert len(zeros) == poly.degree()


def test_a_start_is_found_for_roots_that_are_symmetric_about_a_round_number():
    poly = fmpq_poly.bernoulli_poly(600).numer()
    starts = graeffe_points(Evaluator(poly), 0)
    roots = fz.find_zeros(poly, 15).to_numpy()
    assert abs(starts[:, None] - roots).min(axis=0).max() < 1e-6


@pytest.mark.parametrize("centre", [0.75, 0.5 + 0.625j])
def test_a_loose_tolerance_takes_fewer_terms_and_still_encloses(centre):
    chance, kind = random.Random(2), acb if isinstance(centre, complex) else arb
    poly = fmpz_poly([chance.getrandbits(600) for _ in range(500)])
    chart, x = make_local_taylor(Evaluator(poly), Disc(centre, 1 / 8, 0, 0)), kind(centre + 0.12)
    for tolerance, order in itertools.product(range(40, 640, 20), (0, 1)):
        value = chart.at(x, tolerance, order)
        with working_precision(40_000):
            assert value.contains((poly.derivative() if order else poly)(x))
            assert value.rad() < 2 ** (tolerance + 2)
