"""Zeros from products, against those of the expanded polynomial."""

import itertools
from fractions import Fraction

import pytest
from flint import fmpz_poly
from hypothesis import HealthCheck, assume, example, given, settings, strategies as st

import fisherzeros as fz
from fisherzeros import solve
from fisherzeros.engines.periodic import Periodic
from fisherzeros.geometry.cells import CELLS
from fisherzeros.models.base import Model
from fisherzeros.numeric.algebra import remove_factor
from fisherzeros.numeric.precision import working_precision
from fisherzeros.values import torus_finder
from fisherzeros.values.factors import square_orders
from fisherzeros.values.lowest import LowestZeros

BRICKS = fz.Cell([(0, 0)], [(0, 0, 0, 1, 2), (0, 0, 1, 0, -1), (0, 0, 1, 1, 1)])


def torus(rows, columns, kind):
    if isinstance(kind, dict):
        return fz.Torus(rows, columns, **kind)
    return fz.Lattice(rows, columns, kind, "torus")


@pytest.fixture
def check(monkeypatch):
    """That the zeros are those of the polynomial, though it is not to be had."""

    def run(model, variable="u", **options):
        expected = fz.find_zeros(model, 25, variable, method="numeric", **options)
        monkeypatch.setattr(torus_finder, "SMALLEST_DEGREE", 0)
        monkeypatch.setattr(torus_finder, "SHORTEST_SIDE", 4)
        monkeypatch.setattr(Model, "polynomial", None)
        found = fz.find_zeros(model, 25, variable, **options)
        assert len(found) == len(expected) > 0
        assert found.plane == expected.plane
        for ours, theirs in zip(found, expected):
            assert ours.ball.overlaps(theirs.ball)
            assert ours.multiplicity == theirs.multiplicity
        return found

    return run


@pytest.mark.parametrize("shape", [(12, 12), (9, 9), (6, 15), (7, 10)])
@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"ratio": 2},
        {"ratio": -1},
        {"ratio": "3/4"},
        {"k2": "0.3"},
        {"u2": "1/3"},
        "triangular",
        "honeycomb",
        "kagome",
        BRICKS,
    ],
    ids=str,
)
def test_all_zeros(shape, kind, check):
    check(torus(*shape, kind), "z")


@st.composite
def planar_cells(draw):
    sites = draw(st.sampled_from([[(0, 0)], [(0, 0), (0.5, 0)], [(0, 0), (0.5, -0.5)]]))
    site, coupling = st.integers(0, len(sites) - 1), st.sampled_from([1, 1, 1, -1, 2, 0])
    bond = st.tuples(site, site, st.integers(0, 2), st.integers(-1, 1), coupling)
    joins_two_sites = bond.filter(lambda b: (b[0], b[2], b[3]) != (b[1], 0, 0))
    cell = fz.Cell(sites, draw(st.lists(joins_two_sites, min_size=1, max_size=5)))
    assume(cell.is_planar and cell.merged)
    return cell


LADDERS = fz.Cell([(0, 0), (0.5, 0)], [(0, 0, 1, 0), (1, 1, 1, 0), (0, 1, 0, 0)])


@settings(max_examples=40, suppress_health_check=[HealthCheck.filter_too_much])
@given(planar_cells(), st.integers(4, 6), st.integers(4, 6))
@example(LADDERS, 5, 6)
@example(fz.Cell([(0, 0)], [(0, 0, 0, 1)]), 5, 6)  # chains
@example(fz.Cell([(0, 0), (0.5, 0)], [(0, 1, 0, 0)]), 4, 4)  # dimers
@example(fz.Cell([(0, 0)], [(0, 0, 2, -1), (0, 0, 1, 0)]), 6, 5)  # two rows down
def test_any_cell_has_the_same_zeros_by_each_route(cell, rows, columns):
    model = fz.Lattice(rows, columns, cell, "torus")
    by_graph = fz.find_zeros(model.graph(), 15, "K")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(torus_finder, "SMALLEST_DEGREE", 0)
        patch.setattr(torus_finder, "SHORTEST_SIDE", 4)
        for method in ("auto", "numeric"):
            found = fz.find_zeros(model, 15, "K", method=method)
            assert found.multiplicities == by_graph.multiplicities
            assert all(a.overlaps(b) for a, b in zip(found.balls, by_graph.balls))


@pytest.mark.slow
def test_large_tori_that_fall_apart_are_solved():
    chains = fz.find_zeros(fz.Lattice(50, 50, "square", "torus", ratio=0), 10, "v")
    assert set(chains.multiplicities) == {50} and chains.to_numpy() ** 50 == pytest.approx(-1)
    ladders = fz.find_zeros(fz.Lattice(28, 30, LADDERS, "torus"), 10)
    one = fz.find_zeros(fz.Lattice(2, 28, "square", "cylinder"), 10)
    assert ladders.multiplicities == [30 * m for m in one.multiplicities]
    assert ladders.to_numpy() == pytest.approx(one.to_numpy())


def test_double_zeros_that_only_cancellation_makes(check):
    assert check(torus(15, 15, "triangular"), "t").multiplicities.count(2) == 4


@pytest.mark.slow
def test_zeros_closer_than_doubles_can_tell(check):
    zeros = check(torus(30, 30, "triangular"), "t")
    assert min(abs(a.ball - b.ball) for a, b in itertools.pairwise(zeros)) < 1e-8


@pytest.mark.parametrize(
    ("shape", "kind"),
    [((36, 36), {}), ((41, 36), {"ratio": 2}), ((36, 40), {"k2": "-0.5"}), ((24, 25), "honeycomb")],
    ids=str,
)
def test_first_zeros_without_the_others(shape, kind, check, monkeypatch):
    monkeypatch.setattr(torus_finder.TorusFinder, "roots", None)
    check(torus(*shape, kind), "K", first=4)


@pytest.mark.parametrize(
    ("shape", "kind"),
    [
        ((21, 20), {"ratio": -2}),
        ((25, 25), {"ratio": -1}),
        ((25, 24), {"k2": "-0.4"}),
        ((30, 32), {"k2": "1.2"}),
    ],
)
def test_first_zeros_where_the_products_cancel_or_are_not_alike(shape, kind, check, monkeypatch):
    monkeypatch.setattr(torus_finder.TorusFinder, "roots", None)
    check(torus(*shape, kind), "K", first=3)


@pytest.mark.parametrize("shape", [(14, 150), (150, 14)])
def test_first_zeros_of_a_thin_torus(shape, check):
    check(fz.Torus(*shape), "K", first=2)


def test_a_thin_torus_leaves_all_its_zeros_to_the_polynomial(monkeypatch):
    monkeypatch.setattr(torus_finder.TorusFinder, "roots", None)
    monkeypatch.setattr(LowestZeros, "count_below", lambda *_: None)
    model = fz.Torus(12, 104)
    assert model.finder().is_thin
    first = fz.find_zeros(model, 10, "K").leading()
    assert fz.leading_zero(model, 10, "K").ball.overlaps(first.ball)


def test_first_zeros_of_a_very_small_frustrated_torus(check):
    check(torus(13, 12, {"ratio": -2}), "K", first=3)


@pytest.mark.parametrize("height", [0.01, 0.05, 0.1, 0.15])
def test_the_count_in_a_strip(height):
    model = fz.Torus(36, 38)
    below = [
        z for z in fz.find_zeros(model, 10, "K", method="numeric", first=9) if z.imag < height / 2
    ]
    with working_precision(128):
        assert LowestZeros(model.finder().terms).count_below(height) == len(below) < 9


def test_a_missed_guess_is_never_accepted(check, monkeypatch):
    guesses = LowestZeros.guesses
    monkeypatch.setattr(
        LowestZeros, "guesses", lambda self, n, fine: guesses(self, n + 1, fine)[1:]
    )
    check(torus(30, 30, {}), "K", first=2)


@pytest.mark.parametrize("kind", [{}, "kagome"], ids=str)
def test_the_first_zero_of_a_huge_torus_scales(kind):
    small, large = (complex(fz.leading_zero(torus(n, n, kind), 10, "K")) for n in (100, 300))
    assert small.imag / large.imag == pytest.approx(3, rel=0.01)


@pytest.mark.parametrize("ratio", [2, -2, "1/2", "-3/4", 1, -1])
@pytest.mark.parametrize("shape", [(5, 6), (6, 7), (6, 6), (5, 5), (5, 7), (4, 4)])
def test_what_the_rings_of_a_square_torus_tell(shape, ratio):
    model, ratio = fz.Torus(*shape, ratio=ratio), Fraction(ratio)
    whole, orders = model.polynomial(), square_orders(*shape, ratio)
    extreme, level = model.spins * (1 + abs(ratio)), Fraction(2, ratio.denominator)
    assert whole.energy(0) == -extreme + level * orders.at_zero
    assert whole.energy(whole.degree) == extreme - level * orders.at_infinity
    assert remove_factor(whole.integers, fmpz_poly([1, 1]))[1] >= orders.at_minus_one
    assert model.plane() == whole.plane()


@pytest.mark.parametrize("options", [{}, {"ratio": "1/2"}, {"ratio": -3}, {"u2": 4}, {"k2": 0}])
@pytest.mark.parametrize("shape", [(2, 2), (2, 3), (3, 2), (3, 3), (4, 3), (3, 4)])
def test_the_plane_of_a_tiny_torus_is_that_of_its_polynomial(shape, options):
    model = fz.Torus(*shape, **options)
    assert model.plane() == model.polynomial().plane()


def test_only_true_factors_are_proved():
    products = Periodic(CELLS["triangular"], 12, 12, is_torus=True).torus
    for factor, order in ([1, 0, 1], 12), ([1, 0, 0, 0, 3], 2), ([2, 1], 0):
        assert products.is_divisible(fmpz_poly(factor), order)
        assert not products.is_divisible(fmpz_poly(factor), order + 1)


@pytest.mark.parametrize("ratio", [2, 3, "1/2", "-2/3", "3/4"])
@pytest.mark.parametrize("shape", [(7, 10), (5, 6), (8, 12), (1, 2)])
def test_brascamp_kunz_at_a_ratio(shape, ratio, check):
    check(fz.BrascampKunz(*shape, ratio=ratio), "z")


@pytest.mark.parametrize(("shape", "ratio", "first"), [((40, 40), 2, 3), ((60, 24), "-1/2", 1)])
def test_its_first_zeros_from_the_first_modes(shape, ratio, first, check, monkeypatch):
    monkeypatch.setattr(fz.BrascampKunz, "exact_roots", lambda self: pytest.fail("all were listed"))
    check(fz.BrascampKunz(*shape, ratio=ratio), "K", first=first)


@pytest.mark.parametrize(
    ("variable", "window"),
    [
        ("u", "2.2,3,-0.1,0.2"),
        ("K", "0.1,2,0,0.035"),
        ("x", "0.16,0.19,-0.03,0.01"),
        ("v", "0.3,0.5,-0.03,0"),
        ("z", "0.5,2,-0.1,0.1"),
        ("u", "-3,3,0,0.2"),
    ],
)
@pytest.mark.parametrize("kind", [fz.Torus, fz.BrascampKunz])
def test_a_low_window_needs_only_the_first_zeros(kind, variable, window, check, monkeypatch):
    monkeypatch.setattr(solve, "FEWEST_SPINS_TO_SEARCH", 0)
    zeros = check(kind(32, 32), variable, window=window)
    assert (len(zeros.roots) <= 8) == (variable != "z" and not window.startswith("-"))


@pytest.mark.parametrize("shape", [(8, 9), (10, 8)])
def test_a_square_lattice_at_a_fractional_spacing(shape, check):
    model = fz.Lattice(*shape, "square", "torus", ratio="1/3" if shape[0] == 10 else "3/4")
    check(model, "v")


@pytest.mark.slow
def test_workers_change_nothing():
    model = fz.Torus(50, 50, k2="0.4")
    alone, shared = (fz.find_zeros(model, workers=n).to_mpmath() for n in (1, 2))
    assert alone == shared
    assert "_expanded" not in vars(model)


@pytest.mark.parametrize(
    "model",
    [
        fz.Torus(40, 40, ratio="1e-9"),
        fz.BrascampKunz(40, 40, ratio="1e-9"),
        fz.Torus(10**12, 10**12, ratio=2),
        fz.Lattice(10**30, 10**30, "kagome", "torus"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"first": 2}, {"window": "2.4,2.5,0,1e-40"}])
def test_a_job_past_the_limits_is_refused_at_once(model, options):
    with pytest.raises(fz.LimitError):
        fz.find_zeros(model, **options)


def test_scaling_reaches_tori_that_could_not_be_expanded():
    result = fz.scaling([fz.Torus(n, n) for n in (64, 128, 300)], digits=10)
    assert float(result.nu) == pytest.approx(1, abs=1e-3)
