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
from fisherzeros.roots.local_taylor import Disc, LocalTaylor, OutOfReach, make_local_taylor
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
    assert not local.remainder_is_below(true * 0.999, arb(r), terms)
    assert local.remainder_is_below(true * 10**6, arb(r), terms)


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


def ball(x):
    return acb(x) if isinstance(x, complex) else arb(x)


@pytest.mark.parametrize("centre", CENTRES)
@pytest.mark.parametrize("tolerances", [(0, -50), (-50, 0)])
def test_a_local_model_allows_for_the_worst_that_each_disc_dropped(centre, tolerances):
    """s^32 is at most 1 on the disc, and about the steepest such function at 0.96."""
    discs = tuple(Disc(centre, 1 / 8, 0, tolerance) for tolerance in tolerances)
    chart = LocalTaylor([0, 0], [0, 0] if isinstance(centre, complex) else [], -80, discs, 100, 1)
    for s in (0.96, -0.96, *(0.96j, -0.96j)[: 2 * isinstance(centre, complex)]):
        x = ball(centre + s / 8)
        assert chart.at(x, 20).contains(ball(s * 1.04))
        assert chart.at(x, 20, order=1).contains(ball(8 * 32 * s**31))


@pytest.mark.parametrize("centre", CENTRES)
def test_a_local_model_serves_no_point_outside_any_of_its_discs(centre):
    discs = Disc(centre, 1 / 8, 0, -50), Disc(centre + 0.1, 1 / 16, 0, -50)
    chart = LocalTaylor([1, 1], [1, 1] if isinstance(centre, complex) else [], 0, discs, 100, 1)
    chart.at(ball(centre + 0.1), 0)
    for offset in (0.124, 0.14, 0.03):
        with pytest.raises(OutOfReach):
            chart.at(ball(centre + offset), 0)


@pytest.mark.parametrize("centre", CENTRES)
def test_what_a_local_model_drops_is_under_its_tolerance_on_its_whole_disc(centre):
    chance = random.Random(3)
    poly = fmpz_poly([chance.getrandbits(100) for _ in range(200)])
    chart = make_local_taylor(Evaluator(poly), Disc(centre, 1 / 4, 0, 40))
    for turn in range(16):
        offset = acb(cmath.rect(0.2499, turn * cmath.pi / 8))
        assert abs(acb_poly(chart.balls())(offset) - poly(offset + centre)) < 2**40


@pytest.mark.parametrize("centre", CENTRES)
@pytest.mark.parametrize("order", [0, 1])
def test_the_terms_that_a_loose_tolerance_leaves_out_are_bounded(centre, order):
    terms = [2**100] * 24 + [2**20 - 1] * 40
    imag = terms if isinstance(centre, complex) else []
    chart = LocalTaylor(terms, imag, 0, (Disc(centre, 1 / 8, 0, -200),), 100, 101)
    exact = chart.balls().derivative() if order else chart.balls()
    x = ball(centre + 0.12)
    for tolerance in range(30, 60, 3):
        assert chart.at(x, tolerance, order).contains(exact(x - ball(centre)))


def test_a_stride_never_steps_past_a_zero():
    moments = Moments(arb_poly(1 + X**40))
    for angle in (0, 0.05, 0.078):  # the zero is at pi/40 = 0.0785
        local = Expansion(moments, acb(0, angle).exp())
        stride = leading._safe_stride(local, 1.0)
        assert 0 < stride < cmath.pi / 40 - angle


def test_a_stride_allows_for_a_zero_that_the_first_terms_do_not_show():
    local = Expansion(Moments(arb_poly(10**30 + X**1000)), acb(1))
    assert leading._safe_stride(local, 1.0) < 0.069


def test_the_count_in_a_strip_goes_on_until_the_constant_term_prevails():
    poly = (1 + (1000 * X) ** 20) * (1 + (500 * X) ** 20)  # no zero is under pi/20
    assert leading._count_in_strip(Moments(arb_poly(poly)), 0.6 * cmath.pi / 20) == 0


@pytest.mark.parametrize("modulus", [2, 3, 1000])
def test_a_root_does_not_lead_if_another_is_lower_however_far_away(modulus):
    poly = (1 + (modulus * X) ** 31) * (1 + (2 * X) ** 30)
    terms = [arb(c) for c in poly.coeffs()]
    lower, higher = ((acb(1) / n).exp_pi_i() / m for n, m in ((31, modulus), (30, 2)))
    assert leading.is_nearest(terms, lower) and not leading.is_nearest(terms, higher)
    assert not leading.is_nearest([arb(c) for c in poly.coeffs()[::-1]], 1 / lower)


def test_the_count_in_a_strip_is_not_trusted_with_a_negative_coefficient():
    assert leading.nearest((1 + (2 * X) ** 50) * (X + 5), 50)
    assert leading.nearest((1 + (2 * X) ** 50) * (5 - X), 50) == []
