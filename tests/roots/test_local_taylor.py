"""Local models, against exact evaluation and against the solver without them."""

import itertools
import random

import pytest
from flint import arb, fmpq_poly, fmpz_poly

import fisherzeros as fz
from fisherzeros.numeric.algebra import product
from fisherzeros.numeric.precision import working_precision
from fisherzeros.roots import taylor_tree
from fisherzeros.roots.evaluate import Evaluator
from fisherzeros.roots.graeffe import graeffe_points
from fisherzeros.roots.local_taylor import Interval, LocalTaylor, OutOfReach, make_local_taylor


@pytest.mark.parametrize("exponent", [-4, 0, 3])
def test_a_model_of_a_model_encloses_the_exact_values(exponent):
    chance, unit = random.Random(1), 2.0**exponent
    shifts = [(4 + exponent) * (299 - k) for k in range(300)]
    poly = fmpz_poly([(chance.getrandbits(300) - 2**299) << shift for shift in shifts])
    low = shifts[0] + 100
    outer = make_local_taylor(Evaluator(poly), (Interval(-11, exponent), low))
    inner = make_local_taylor(outer, (Interval(-41, exponent - 2), low + 20))
    assert len(inner.terms) < len(outer.terms) < 200
    for _ in range(30):
        x = arb(unit * chance.uniform(-10.5, -10))
        for order, exact in enumerate([poly, poly.derivative()]):
            value = inner.at(x, low + 40, order)
            with working_precision(20_000):
                assert value.contains(exact(x)) and value.rad() < 2 ** (low + 40)
    for x, tolerance in ((-10.6, low + 40), (-10.2, low + 10)):
        with pytest.raises(OutOfReach):
            inner.at(arb(unit * x), tolerance)


@pytest.mark.parametrize("size", [(44, 42), (41, 48)])
def test_local_models_find_the_closed_form_zeros(size, monkeypatch):
    made = []
    monkeypatch.setattr(
        taylor_tree, "make_local_taylor", lambda *job: made.append(job) or make_local_taylor(*job)
    )
    assert fz.verify(fz.BrascampKunz(*size), 60, "x").passed
    assert len(made) > 4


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


def test_a_loose_tolerance_still_encloses():
    poly = fmpz_poly([random.Random(k).getrandbits(600) for k in range(500)])
    model, x = make_local_taylor(Evaluator(poly), (Interval(6, -3), 0)), arb(0.87)
    for tolerance, order in itertools.product(range(40, 640, 20), (0, 1)):
        value = model.at(x, tolerance, order)
        with working_precision(40_000):
            assert value.contains((poly.derivative() if order else poly)(x))
            assert value.rad() < 2**tolerance


@pytest.mark.parametrize("inherited", [10, 12, 30])
def test_what_is_dropped_adds_to_the_error_that_a_model_had(inherited):
    """At s = 1 every dropped bit counts in full."""
    before = LocalTaylor([2**40 - 1] * 7, 0, Interval(0, 0), inherited, 6)
    after = before.trimmed(12)
    dropped = sum(before.terms) - sum(after.terms) * 2**after.scale
    assert 2**11 < dropped <= 2**after.error - 2**inherited
