import random

import mpmath
import numpy as np
import pytest
from flint import acb_poly, arb, arb_poly, ctx, fmpz_poly
from hypothesis import given, strategies as st
from oracles import assert_same_points, mid

import fisherzeros as fz
from fisherzeros.numeric.algebra import X, fold, product, reverse, unfold
from fisherzeros.numeric.packing import pack
from fisherzeros.roots.evaluate import Evaluator
from fisherzeros.roots.isolate import Approximation
from fisherzeros.roots.reduce import reduce
from fisherzeros.roots.refine import check_cells, refine


def assert_rebuilds(poly, digits=30, **options):
    """The discs are disjoint and tight, and multiply out to enclose the polynomial."""
    zeros = fz.find_zeros(poly, digits, **options)
    assert sum(zeros.multiplicities) == poly.degree()
    assert len(zeros) == poly.degree() - poly.gcd(poly.derivative()).degree()
    assert not any(a.overlaps(b) for i, a in enumerate(zeros.balls) for b in zeros.balls[:i])
    for zero in zeros:
        assert mid(zero.radius) <= abs(zero.to_mpmath()) * mpmath.mpf(10) ** -digits
    with ctx.workprec(20_000):
        roots = [zero.ball for zero in zeros for _ in range(zero.multiplicity)]
        rebuilt = acb_poly.from_roots(roots) * poly[poly.degree()]
        assert all(rebuilt[k].contains(poly[k]) for k in range(poly.length()))
    return zeros


HARD = {
    "fourth power": (X + 1) ** 4,
    "roots at 0": X**3 * (X**2 - 2),
    "Mignotte": X**20 - 2 * (10**6 * X - 1) ** 2,
    "degree 1": 3 * X - 1,
    "tight ring": (3 * X - 1) ** 12 * 10**400 - 1,
    "complex clusters": (X**2 + X + 1) ** 5 * 10**300 - X,
    "nested clusters": product([10 ** (20 * k) * (3 * X - 1) - 1 for k in range(1, 7)]),
    "cluster around an exact root": product([10**50 * (X - 2) - k for k in range(-3, 4)]),
    "every scale": product([X**2 + 2**k * X + 3 * 4**k for k in range(0, 900, 30)]),
    "close parts": (10**60 * X - 10**60 - 1) ** 2 * (10**60 * X - 10**60 - 2) * (X - 1) ** 3,
    "nearly all real": product([X - k**3 for k in range(1, 60)]) * (X**2 + 5),
    "fixed points of a symmetry": (X**2 - 2 * X - 1) ** 3
    * (X**4 + 2 * X**2 + 1)
    * (X**2 - 6 * X + 1),
}


@pytest.mark.parametrize("symmetries", [True, False])
@pytest.mark.parametrize("name", HARD)
def test_hard_polynomials(name, symmetries):
    assert_rebuilds(HARD[name], symmetries=symmetries)


def test_wilkinson():
    zeros = fz.find_zeros(product([X - k for k in range(1, 101)]), 100)
    assert len(zeros) == 100
    assert all(
        zero.ball.contains(k) and zero.ball.imag.is_zero() for k, zero in enumerate(zeros, 1)
    )


def test_roots_beyond_doubles():
    zeros = fz.find_zeros((X - 10**400) * (10**400 * X - 1) * (X + 3))
    assert_same_points(zeros, [mpmath.mpf(10) ** 400, mpmath.mpf(10) ** -400, -3])


@pytest.mark.parametrize("symmetries", [True, False])
def test_roots_of_unity(symmetries):
    zeros = fz.find_zeros(X**500 - 1, symmetries=symmetries)
    turns = sorted(round(np.angle(complex(zero)) * 250 / np.pi) % 500 for zero in zeros)
    assert turns == list(range(500))
    with ctx.workprec(200):
        assert all((ball**500).contains(1) for ball in zeros.balls)


def test_agrees_with_mpmath():
    roots = mpmath.eig(mpmath.matrix([[0, 0, 7], [1, 0, -2], [0, 1, 5]]), right=False)
    assert_same_points(fz.find_zeros([-7, 2, -5, 1], 60), roots)


def test_degree_zero_and_the_zero_polynomial():
    assert len(fz.find_zeros([5])) == 0
    for nothing in ([], [0, 0], fmpz_poly()):
        with pytest.raises(fz.InputError, match="zero polynomial"):
            fz.find_zeros(nothing)


def test_input_types():
    assert fz.find_zeros(np.array([-2, 0, 1])).multiplicities == [1, 1]
    for wrong in ([float("nan"), 2], "12", 7):
        with pytest.raises(fz.InputError):
            fz.find_zeros(wrong)
    with pytest.raises(fz.InputError, match="bare polynomial"):
        fz.find_zeros([1, 2]).to("K")


factors = st.lists(st.integers(-20, 20), min_size=2, max_size=7).filter(lambda c: c[-1] != 0)


@given(st.lists(st.tuples(factors, st.integers(1, 3)), min_size=1, max_size=4), st.integers(1, 80))
def test_random_products(powers, digits):
    assert_rebuilds(product([fmpz_poly(c) ** k for c, k in powers]), digits)


@given(factors, factors, st.integers(0, 40), st.integers(0, 400), st.booleans())
def test_random_clusters_and_scales(first, second, tightness, scale, inverted):
    poly = fmpz_poly(first)(10**tightness * (3 * X - 2)) * fmpz_poly(second)(10**scale * X)
    assert_rebuilds(reverse(poly) if inverted else poly)


@given(factors, st.sampled_from([(0, 1), (0, -1), (1, 2), (-1, 2), (2, 16)]), st.integers(1, 3))
def test_random_symmetric_polynomials(inner, involution, power):
    centre, constant = involution
    whole = unfold(fmpz_poly(inner), constant)
    assert fold(whole, constant) == fmpz_poly(inner)
    assert_rebuilds(whole(X - centre).inflate(power))


def test_high_degree_with_large_coefficients():
    assert_rebuilds(fz.Torus(9, 11).polynomial().to_flint("x"), 100)
    generator = random.Random(1)
    assert_rebuilds(fmpz_poly([generator.randint(-99, 99) for _ in range(150)] + [1]), 60)


@pytest.mark.parametrize("variable", "uxzv")
def test_symmetries_are_found_in_any_variable(variable):
    poly = fz.BrascampKunz(16, 16).polynomial().to_flint(variable)
    assert [part.poly.degree() for part in reduce(poly)] == [64]


def test_the_proof_rejects_wrong_approximations():
    def near(x, gap=-1):
        return Approximation(pack(arb(x)), -40, gap, 1)

    check_cells([near(1.4), near(-1.4)], 2)
    for twice_or_too_few in ([near(1.41), near(1.42)], [near(1.4)]):
        with pytest.raises(fz.CertificationError):
            check_cells(twice_or_too_few, 2)
    with pytest.raises(fz.CertificationError):
        refine(100, Evaluator(X**2 - 2), near(3))  # Newton's method leaves this cell
    with pytest.raises(fz.CertificationError):
        for start in (near(1.001), near(5)):  # one cell holds both roots
            refine(100, Evaluator(10**40 * (X - 1) ** 2 + 1), start)


def test_ball_coefficients_with_a_multiple_root_fail_clearly(monkeypatch):
    def double_root(bits):
        with ctx.workprec(bits):
            return arb_poly([arb.pi(), 1]) ** 2

    monkeypatch.setattr("fisherzeros.roots.evaluate.MOST_EXTRA_BITS", 4000)
    with pytest.raises(fz.CertificationError, match="multiple root"):
        fz.find_zeros(fz.BallPolynomial(double_root, 2, False))


def test_no_node_settles_on_the_errors_of_those_that_have():
    """Roots that crowd at an edge, with starts that miss it, as on the largest lattices."""
    from fisherzeros.roots import secular

    across, down = np.arange(1, 208, 2) * np.pi / 208, np.arange(1, 209) * np.pi / 209
    sums = (2 * np.cos(across)[:, None] + 2 * np.cos(down)).ravel()
    roots = np.sort(sums[sums > 0] ** 2)[:400] - 8
    starts = (roots[-1] + 8) * np.linspace(0.01, 1, 400) ** 1.5 - 8

    def evaluate(nodes, *_):
        differences = nodes[:, None] - roots
        mantissas, exponents = np.frexp(differences)
        return mantissas.prod(axis=1), exponents.sum(axis=1)

    *_, found = secular.rounds(evaluate, starts, np.array([]))
    assert found.settled.all() and np.allclose(np.sort(found.nodes), roots, rtol=0, atol=1e-11)
