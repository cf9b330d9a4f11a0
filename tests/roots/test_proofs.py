"""Each bound of the root finder's proofs, on input where it is tight or the search has lied."""

import cmath
import random
from dataclasses import dataclass

import pytest
from flint import acb, acb_poly, arb, arb_poly, fmpz_poly

import fisherzeros as fz
from fisherzeros.numeric.algebra import X
from fisherzeros.numeric.packing import pack, unpack
from fisherzeros.numeric.precision import working_precision
from fisherzeros.roots import formula, leading
from fisherzeros.roots.evaluate import Evaluator
from fisherzeros.roots.expansion import Expansion, Moments
from fisherzeros.roots.isolate import Approximation, Search
from fisherzeros.roots.local_taylor import Interval, LocalTaylor, OutOfReach, make_local_taylor
from fisherzeros.roots.perturbed import Banded, Perturbed
from fisherzeros.roots.refine import enclose, refine
from fisherzeros.roots.solver import Solver
from fisherzeros.runtime.execution import Runner

# ruff: noqa: SLF001
CENTRES = [0.75, 0.5 + 0.625j]


@pytest.fixture(autouse=True)
def precision():
    with working_precision(300):
        yield


@dataclass
class ExactSteps:
    """Newton's steps with no rounding error, which could otherwise stand in for a lost term."""

    poly: fmpz_poly
    seconds = 0

    @property
    def degree(self):
        return self.poly.degree()

    def newton(self, x, *_):
        with working_precision(5000):
            return self.poly(x) / self.poly.derivative()(x), 0


def near(x, gap=-1):
    """It claims to be far nearer to a root than it is."""
    return Approximation(pack(arb(x)), -1000, gap, 1)


@pytest.mark.parametrize("found", [[near(1.414), near(1.4142)], [near(1.414)]])
def test_a_search_that_repeats_or_loses_a_root_proves_nothing(found, monkeypatch):
    monkeypatch.setattr(Search, "run", lambda *_: found)
    with pytest.raises(fz.CertificationError, match="could not be separated"):
        Solver(X**2 - 2, Runner(), symmetries=False).roots(50)
    with pytest.raises(fz.CertificationError, match="could not be separated"):
        formula.certify(ExactSteps(X**2 - 2), found, 50)


def test_roots_of_different_factors_must_be_told_apart():
    solver = Solver((3 * X - 1) ** 2 * (3 * 10**40 * X - 10**40 - 1), Runner())
    with pytest.raises(fz.CertificationError, match="told apart"):
        solver.roots(50)
    assert len(solver.roots(200)) == 2


@pytest.mark.parametrize("degree", [1, 2, 30])
@pytest.mark.parametrize("offset", [1e-3, 1e-3j])
def test_the_disc_of_n_newton_steps_just_reaches_a_root_of_order_n(degree, offset):
    assert enclose(ExactSteps((X - 1) ** degree), acb(1 + offset), 2).contains(1)


@pytest.mark.parametrize("bits", [10, 20, 30])
@pytest.mark.parametrize("distance", [2.0**-15, 2.0**-19, -(2.0**-23)])
def test_the_last_step_allows_for_all_other_roots_at_the_edge_of_the_cell(bits, distance):
    poly = (X - 1) * (1000 * X - 1126) ** 200  # the cell reaches 1.125
    assert unpack(refine(bits, ExactSteps(poly), near(1 + distance))).contains(1)


@pytest.mark.parametrize("root", [1001, 1000.2])
def test_a_root_outside_the_cell_is_not_taken_at_any_precision(root):
    with pytest.raises(fz.CertificationError):
        refine(1, ExactSteps(10 * X - round(10 * root)), near(1000))


@pytest.mark.parametrize("terms", [2, 4, 8])
@pytest.mark.parametrize("r", [0.01, 0.1, 0.4])
@pytest.mark.parametrize("poly", [1 + X**20, 99 + X**20, 1 + 99 * X**20], ids=str)
def test_the_taylor_remainder_is_never_taken_for_less_than_it_is(poly, r, terms):
    local = Expansion(Moments(arb_poly(poly)), arb(1))
    taylor = acb_poly(local.taylor(terms))
    true = max(
        abs(poly(w.exp()) * (-local.mean * w).exp() - taylor(w)).mid() for w in (arb(r), arb(-r))
    )
    assert true * 0.999 < min(local.remainders(arb(r), terms), key=arb.upper) < true * 10**6


@pytest.mark.parametrize("error", [1e-6, 0.05, 0.2])
def test_a_tables_disc_reaches_the_root_of_the_worst_table(error):
    disc = Perturbed(arb_poly([-1, 1]), arb_poly([error, error])).enclose(arb(1))
    assert disc.contains(arb(1 + error) / (1 - error))


@pytest.mark.parametrize("error", [0.0005, 0.001, 0.0015, 0.002, 0.003, 0.01])
def test_a_tables_disc_allows_for_the_curvature_beside_another_root(error):
    """The roots 1 and 1.1 meet at an error of 0.0025."""
    table = Perturbed(arb_poly.from_roots([1, arb("1.1")]), arb_poly([error]))
    local = Expansion(table.moments, arb(1))
    without_terms = table._radius(local, 2, arb(10 * error))
    for disc in (table.enclose(arb(1)), without_terms and arb(1, without_terms)):
        assert disc is None or disc.contains(arb("1.05") - (arb("0.0025") - error).sqrt())
    assert (table.enclose(arb(1)) is None) == (error >= 0.0025) or 0.001 < error < 0.0025


@pytest.mark.parametrize("is_reversed", [False, True])
def test_a_band_counts_the_terms_on_either_side_as_errors(is_reversed, monkeypatch):
    monkeypatch.setattr("fisherzeros.roots.perturbed.NEGLIGIBLE_BITS", 0)
    values, errors = [-1, 1, *[-0.00005] * 4], [1e-4, 1e-4, 0, 0, 0, 0]
    order = slice(None, None, -1 if is_reversed else 1)
    disc = Banded(Perturbed(arb_poly(values[order]), arb_poly(errors[order]))).enclose(arb(1))
    worst = arb("1.00039")  # the errors move the root by 2e-4, and those terms as far again
    assert disc.contains(1 / worst if is_reversed else worst)


def test_a_disc_that_leaves_its_band_is_not_taken_from_it(monkeypatch):
    monkeypatch.setattr("fisherzeros.roots.perturbed.NEGLIGIBLE_BITS", 0)
    values = arb_poly([-1, 1, *[0] * 198, -1e-9])  # the last term is 1e8 at the edge of the disc
    assert Banded(Perturbed(values, arb_poly([0.1, 0.1]))).enclose(arb(1)) is None


def test_a_local_model_allows_for_the_worst_error_of_its_degree():
    """±s^100 is at most 1 on the disc, and the steepest such polynomial."""
    model = LocalTaylor([0], -80, Interval(6, -3), 0, 100)
    for s in (1, -1):
        for sign in (1, -1):
            assert model.at(arb(6 + s) / 8, 3).contains(sign)
            assert model.at(arb(6 + s) / 8, 14, order=1).contains(sign * 8 * 100)


def test_a_local_model_serves_no_point_outside_its_interval_and_no_finer_tolerance():
    model = LocalTaylor([1, 1], 0, Interval(6, -3), -50, 100)
    assert model.at(arb(0.875), 0).contains(2)
    for x, tolerance in ((arb(0.876), 0), (arb(0.624), 0), (acb(0.75, 0.1), 0), (arb(0.75), -50)):
        with pytest.raises(OutOfReach):
            model.at(x, tolerance)


@pytest.mark.parametrize("tolerances", [(40, 0), (0, 40), (40, 40)])
def test_what_local_models_drop_adds_up_to_under_their_error_on_the_whole_disc(tolerances):
    poly = fmpz_poly([random.Random(k).getrandbits(100) for k in range(200)])
    outer = make_local_taylor(Evaluator(poly), (Interval(1, -1), tolerances[0]))
    inner = make_local_taylor(outer, (Interval(3, -2), tolerances[1]))
    with working_precision(1000):
        for turn in range(16):
            s = (acb(turn) / 8).exp_pi_i()
            kept = fmpz_poly(inner.terms)(s) * arb(2) ** inner.scale
            assert abs(kept - poly((3 + s) / 4)) < arb(2) ** inner.error


@pytest.mark.parametrize("term", [2**14 - 1, -(2**14), 2**20 - 1])
def test_the_bits_and_terms_that_are_trimmed_are_bounded_at_their_worst(term):
    """All that is dropped has one sign, and so has the error that it comes on top of."""
    terms = [2**100] * 24 + [term] * 39
    trimmed = LocalTaylor(terms, 0, Interval(0, 0), 20, 100).trimmed(20)
    dropped = abs(sum(terms) - (sum(trimmed.terms) << trimmed.scale))
    assert 2**19 < dropped <= 2**trimmed.error - 2**20


@pytest.mark.parametrize("units", [-2, -1, 0, 1])
def test_many_small_terms_of_one_sign_are_dropped_only_within_the_tolerance(units):
    """Each loses nearly a unit to the shift, and then a whole `units` if it is dropped."""
    terms = [2**100, *[(units << 14) + (2**14 - 1 if units >= 0 else 0)] * 62]
    trimmed = LocalTaylor(terms, 0, Interval(0, 0), 20, 100).trimmed(20)
    assert abs(sum(terms) - (sum(trimmed.terms) << trimmed.scale)) <= 2**trimmed.error - 2**20


@pytest.mark.parametrize("exponent", range(-4, 1))
def test_a_local_model_is_made_only_inside_its_parent(exponent):
    parent = LocalTaylor([1, 1], 0, Interval(3, -2), -50, 100)  # from 1/2 to 1
    for centre in range(-20, 20):
        goal = Interval(centre, exponent), -40
        if 0.5 <= (centre - 1) * 2.0**exponent < (centre + 1) * 2.0**exponent <= 1:
            x = arb(centre * 2.0**exponent)
            assert make_local_taylor(parent, goal).at(x, -30).contains(1 + (4 * x - 3))
        else:
            with pytest.raises(OutOfReach):
                make_local_taylor(parent, goal)


def strip_of(poly):
    return leading.Strip([arb(c) for c in poly.coeffs()])


@pytest.mark.parametrize("length", [1e-4, 1e-2, 0.07])
@pytest.mark.parametrize("direction", [1, 1j])
def test_a_step_that_ends_on_a_root_is_never_safe(length, direction):
    root = complex(0, cmath.pi / 40)
    with working_precision(128):
        assert strip_of(1 + X**40).follow(root - length * direction, root).drift >= 1


def test_a_step_allows_for_the_terms_that_do_not_matter_in_its_middle():
    """The root at s = -0.069 + 0.003i comes from a term that is 1e-30 of the other at s = 0."""
    with working_precision(128):
        assert strip_of(10**30 + X**1000).follow(-0.06, 0.06).drift < 1
        assert strip_of(10**30 + X**1000).follow(-0.07, 0.07).drift >= 1


@pytest.mark.parametrize("slope", [0, 30j, 20 - 20j])
@pytest.mark.parametrize("terms", [3, 8, 16])
def test_the_remainder_of_an_expansion_allows_for_its_slope(slope, terms):
    poly, t, r = arb_poly((1 + X) ** 200), acb(0.9, 0.1), arb(0.15)
    with working_precision(300):
        local = Expansion(Moments(poly), t)
        series = acb_poly(local.taylor(terms, acb(slope)))
        for w in (r * (acb(k) / 8).exp_pi_i() for k in range(16)):
            rest = poly(t * w.exp()) * (-(local.mean + acb(slope)) * w).exp() - series(w)
            assert all(abs(rest) < bound for bound in local.remainders(r, terms, acb(slope)))


def test_the_count_in_a_strip_goes_on_until_the_constant_term_prevails():
    poly = (1 + (1000 * X) ** 20) * (1 + (500 * X) ** 20)  # two zeros are at each odd pi/20
    with working_precision(128):
        counts = [strip_of(poly).count_below(n * cmath.pi / 20) for n in (0.6, 1.5, 3.5)]
    assert counts == [0, 2, 4]


@pytest.mark.parametrize("modulus", [2, 3, 1000])
def test_a_root_does_not_lead_if_another_is_lower_however_far_away(modulus):
    poly = (1 + (modulus * X) ** 31) * (1 + (2 * X) ** 30)
    lower, higher = ((acb(1) / n).exp_pi_i() / m for n, m in ((31, modulus), (30, 2)))
    between, above = cmath.pi / 30.5, cmath.pi / 29
    assert strip_of(poly).holds_only([lower], between)
    assert strip_of(poly).holds_only([lower, higher], above)
    for roots, height in (([higher], between), ([higher], above), ([lower, lower], above)):
        assert not strip_of(poly).holds_only(roots, height)
    assert not strip_of(poly).holds_only([1 / lower], between)
    assert not strip_of(poly).holds_only([lower, lower.conjugate()], above)


def test_the_count_in_a_strip_is_not_trusted_with_a_negative_coefficient():
    assert leading.nearest((1 + (2 * X) ** 50) * (X + 5), 1, 50)
    assert leading.nearest((1 + (2 * X) ** 50) * (5 - X), 1, 50) == []
    assert leading.nearest(10**30 * (1 + (2 * X) ** 50) - X, 1, 50) == []
