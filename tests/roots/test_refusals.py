"""Input for which the root finders have no proof, and must say so."""

import cmath
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, arb_poly, fmpq, fmpq_poly

import fisherzeros as fz
from fisherzeros.errors import PrecisionError
from fisherzeros.numeric.algebra import X
from fisherzeros.numeric.precision import working_precision
from fisherzeros.roots import formula, isolate, leading
from fisherzeros.roots.evaluate import Evaluator
from fisherzeros.roots.exponential_sum import ExponentialSum, _Patch
from fisherzeros.roots.reduce import PRIME, Involution, Part, reduce
from fisherzeros.roots.refine import enclose
from fisherzeros.roots.solver import Solver
from fisherzeros.roots.taylor_tree import LocalTaylorTree
from fisherzeros.roots.weights import Weights
from fisherzeros.roots.winding import Segment, zeros_in_box
from fisherzeros.runtime.execution import Runner

# ruff: noqa: SLF001

pytestmark = pytest.mark.usefixtures("ball_precision")


@pytest.mark.parametrize("end", [0, -1])
def test_an_end_coefficient_that_may_be_0_leaves_the_degree_unknown(end):
    def coefficients(bits):
        terms = [arb(1)] * 3
        terms[end] = arb(0, arb(2) ** -bits)
        return arb_poly(terms)

    with pytest.raises(PrecisionError, match="cannot be told from 0"):
        Evaluator(coefficients)


def test_a_value_that_misses_its_tolerance_is_not_returned():
    blunt = Evaluator(lambda bits: arb_poly([arb(1, 2.0**-70), 1]), target_bits=2**28)
    assert blunt.at(arb(2), -60).contains(3)
    with pytest.raises(fz.CertificationError, match="do not sharpen"):
        blunt.at(arb(2), -80)


def test_a_constant_in_balls_has_no_roots():
    assert Solver(lambda bits: arb_poly([arb.pi()]), Runner()).roots(50) == []


def test_newtons_method_encloses_nothing_where_it_wanders():
    """From a real point it stays real."""
    with pytest.raises(fz.CertificationError, match="did not converge"):
        enclose(Evaluator(X**2 + 1), acb(0.3), 50)


def test_coefficients_in_balls_give_no_integers_to_a_local_model():
    assert Evaluator(lambda bits: arb_poly([arb.pi(), 1])).integers == []


def test_a_palindrome_only_modulo_the_prime_is_not_folded():
    poly = X**4 + 3 * X**3 + 5 * X**2 + (3 + PRIME) * X + 1
    assert reduce(poly) == [Part(poly)]


def test_a_ball_at_a_branch_point_is_not_taken_for_two_real_roots():
    with pytest.raises(PrecisionError, match="told apart"):
        Involution(0, 1).preimages(arb(2, 1e-20))


def test_a_root_that_is_lost_in_a_change_of_variable_is_found_with_more_bits():
    """The duality pairs the roots ±1e-40 i with two near -1, and gives them by cancellation."""
    tiny, dual = 10**80 * X**2 + 1, 10**80 * (X + 1) ** 2 + (X - 1) ** 2
    solver = Solver((tiny * dual).inflate(3), Runner())
    with pytest.raises(PrecisionError):
        solver.roots(50)
    cubes = [t**3 for t, _ in solver.roots(400)]
    assert sum((cube**2 * 10**80).overlaps(acb(-1)) for cube in cubes) == 3


def test_the_zoom_into_clusters_has_an_end(monkeypatch):
    close = (3 * X - 1) * (3 * 10**30 * X - 10**30 - 1) * (X - 5)
    assert len(Solver(close, Runner()).roots(200)) == 3
    monkeypatch.setattr(isolate, "DEEPEST_ZOOM", 0)
    with pytest.raises(fz.CertificationError, match="could not be resolved"):
        Solver(close, Runner()).roots(200)


def test_a_cluster_has_no_scale_about_one_of_its_roots():
    search = isolate.Search(LocalTaylorTree(Evaluator(X**2 - 1), Runner(), 50), 0, print)
    assert search._taylor(acb(2), 1) == [3, 4]
    with pytest.raises(fz.CertificationError, match="could not be resolved"):
        search._taylor(acb(1), 1)


@dataclass
class GivenSteps:
    """A formula by its p/p', which doubles cannot evaluate."""

    step: object
    degree: int
    seconds = 0

    def newton(self, x, *_):
        with working_precision(2000):
            return self.step(x), 0

    def log_slopes(self, points):
        return np.full(len(points), np.nan), np.ones(len(points))


def test_a_formula_with_a_double_root_is_refused():
    with pytest.raises(fz.CertificationError, match="multiple root"):
        formula.approximate(GivenSteps(lambda x: (x - 1) / 2, 2), np.array([0.5 + 1j, 2 - 0.3j]))


def test_a_formula_without_a_root_is_refused():
    exponential = GivenSteps(lambda x: acb(1), 1)
    with pytest.raises(fz.CertificationError, match="did not converge"):
        formula.approximate(exponential, np.array([0.5 + 1j]))


def test_a_zero_between_two_parts_of_the_search_is_not_counted_twice():
    """The parts are 12 wide, and the zeros lie at Re k = 0 and 12."""
    whole = ExponentialSum(lambda k: (arb(12).exp() + k.exp()) * (1 + k.exp()), 10)
    with pytest.raises(fz.CertificationError, match="on the edge"):
        whole.discs(0, 20, 10)


def test_no_end_is_claimed_for_zeros_that_lie_beyond_the_search():
    whole = ExponentialSum(lambda k: arb(1e40).exp() + k.exp(), 200)  # 0 at k = 1e40 + i pi
    with pytest.raises(fz.CertificationError, match="could not be bounded"):
        whole.clear_beyond(4, 1)


@pytest.mark.parametrize(
    "poly",
    [X**0, (4 * X**2 + 1) ** 2, 2**900 * (3 * X - 1) ** 3 - 2],
    ids=["a constant", "a double root", "a slope that cannot be told from 0"],
)
def test_rouches_theorem_needs_a_polynomial_with_simple_roots(poly, monkeypatch):
    monkeypatch.setattr(_Patch, "polynomial", lambda *_: (poly, arb(2)))
    with pytest.raises(PrecisionError, match="degenerate"):
        _Patch(ExponentialSum(lambda k: 1 + k.exp(), 10), -1, 1, 4).discs(10)


def pair(real, imag):
    """The integer polynomial with the roots real ± i imag."""
    real, imag = (fmpq(*Fraction(part).as_integer_ratio()) for part in (real, imag))
    return (fmpq_poly([-real, 1]) ** 2 + imag**2).numer()


@pytest.mark.parametrize(
    ("poly", "radius"),
    [
        (pair(0, "1/2"), 1e-3),
        (pair(0, "1/2") * pair("1e-9", "1/2"), 1e-9),
        (pair(0, "1e-10"), 1e-9),
        (100 * X - 1, 1e-9),
        (pair(0, "1/3"), 1e-200),
    ],
    ids=[
        "wide",
        "meeting another",
        "meeting its conjugate",
        "real",
        "narrower than its centre is known",
    ],
)
def test_a_disc_of_rouches_theorem_must_be_sharp_and_alone(poly, radius, monkeypatch):
    patch = _Patch(ExponentialSum(lambda k: 1 + k.exp(), 10), -1, 1, 4)
    monkeypatch.setattr(patch, "polynomial", lambda _: (pair(0, "1/2"), arb(1e-9)))
    assert len(patch.discs(60)) == 1
    slope = min(abs(poly.derivative()(s)).mid() for s, _ in poly.complex_roots())
    error = (radius * slope / (2 * poly.degree())).mid()
    monkeypatch.setattr(patch, "polynomial", lambda _: (poly, error))
    with pytest.raises(PrecisionError, match="told apart"):
        patch.discs(60)


FIRST_AT_PI_OVER_100 = 1 + (2 * X) ** 100


def test_a_root_at_0_leaves_the_first_roots_to_the_solver():
    assert leading.nearest(FIRST_AT_PI_OVER_100, 1, 50)
    assert leading.nearest(X * FIRST_AT_PI_OVER_100, 1, 50) == []


@pytest.mark.parametrize(
    "angles", [[], [0], [3, 5]], ids=["no guess", "one that leads nowhere", "the second root"]
)
def test_a_wrong_guess_gives_no_first_root(angles, monkeypatch):
    guesses = [complex(0.6931, n * cmath.pi / 100) for n in angles]
    monkeypatch.setattr(Weights, "guesses", lambda *_: guesses)
    assert leading.nearest(FIRST_AT_PI_OVER_100, 1, 50) == []


@pytest.mark.parametrize("error", [arb("nan"), arb("inf"), arb(0, "inf"), arb(0, 5)], ids=str)
def test_a_step_whose_error_has_no_bound_is_never_safe(error):
    assert Segment.of(acb(1), [arb(0), arb(0)], error).drift >= 1


@pytest.mark.parametrize(("doubt", "count"), [(0.1, 0), (2, None)])
def test_no_count_is_made_of_phases_that_may_be_a_turn_off(doubt, count):
    segment = Segment(arb(0, doubt), arb(0, doubt), arb(0))
    assert zeros_in_box(lambda *_: segment, 0, 1, 1) == count


def test_a_huge_degree_is_refused_before_its_coefficients_are_surveyed(monkeypatch):
    monkeypatch.setattr(Evaluator, "_survey", None)
    with pytest.raises(fz.LimitError, match="degree 100000"):
        Solver(X.left_shift(99999) - X - 1, Runner()).roots(50)


def test_a_huge_degree_that_reduces_is_not_refused():
    assert Solver((X**2 - 2).left_shift(100000), Runner()).roots(50)[0][1] == 100000
