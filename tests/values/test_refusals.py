"""Models, and claims about them, for which the values of Z give no proof."""

import cmath
from dataclasses import replace
from types import SimpleNamespace

import pytest
from flint import acb, arb, arb_poly, nmod_poly

import fisherzeros as fz
from fisherzeros.engines.four_products import FourProducts
from fisherzeros.engines.periodic import Periodic
from fisherzeros.engines.spin_sweep import SpinSweep
from fisherzeros.errors import PrecisionError
from fisherzeros.geometry.cells import CELLS
from fisherzeros.models.real_couplings import finder_of
from fisherzeros.numeric.algebra import X, integer_terms
from fisherzeros.numeric.balls import box
from fisherzeros.values.factors import Orders, Structure, structure
from fisherzeros.values.lowest import LowestZeros
from fisherzeros.values.terms import tight_value
from fisherzeros.values.torus_finder import TorusFinder

# ruff: noqa: SLF001
TRIANGLE = [(0, 1, "0.123456789012"), (1, 2, "0.234567891231"), (2, 0, "-0.177777777771")]
ANTIFERROMAGNET = fz.Cell([(0, 0)], [(0, 0, 0, 1, -1), (0, 0, 1, 0, -1), (0, 0, 1, 1, -1)])

pytestmark = pytest.mark.usefixtures("ball_precision")


def products(cell=CELLS["square"]):
    return Periodic(cell, 4, 4, is_torus=True).torus


def finder(cell=CELLS["square"]):
    return TorusFinder.exact(products(cell), 2, Orders(), is_palindrome=False)


@pytest.mark.parametrize("power", [2, 3, 7])
@pytest.mark.parametrize("offset", [0.05, 0.099, -0.099, 0.099j, 0.099 - 0.099j])
def test_a_value_on_a_wide_ball_allows_for_the_curvature(power, offset):
    """In the middle both the value and the slope are 0, so the remainder is all there is."""
    wide = tight_value(arb_poly((X - 1) ** power), acb(arb(1, 0.1), arb(0, 0.1)))
    assert wide.contains(acb(offset) ** power)


def test_a_common_factor_loses_no_odd_power():
    assert structure(products(), 1 + X**2, 2, Orders()).common == (((1, 1), 16),)
    with pytest.raises(fz.CertificationError, match="no polynomial in t"):
        structure(products(), 1 + X + X**2, 2, Orders())


def test_residues_that_are_no_small_integers_name_no_multiple_zero(monkeypatch):
    residues = FourProducts.residues

    def with_a_double_zero(self):
        true = residues(self)
        return true * nmod_poly([3**37, 0, 1], true.modulus()) ** 2

    monkeypatch.setattr(FourProducts, "residues", with_a_double_zero)
    with pytest.raises(fz.CertificationError, match="could not be recognised"):
        structure(products(), X**0, 2, Orders())


def test_a_zero_of_both_the_products_and_their_common_factor_is_not_listed_twice():
    whole = integer_terms(fz.Torus(4, 4).polynomial().integers)
    twice = finder().structure()._replace(common=((whole, 1),))
    with pytest.raises(PrecisionError, match="told apart"):
        replace(finder(), structure=lambda: twice).roots(50)


def test_products_with_only_multiple_zeros_are_left_to_the_polynomial():
    only_multiple = Structure(lowest=0, degree=16, factors=(((1, 1), 16),))
    with pytest.raises(fz.CertificationError, match="every zero is multiple"):
        replace(finder(), structure=lambda: only_multiple).roots(50)


def test_a_true_count_proves_only_distinct_zeros_inside_its_strip():
    zeros = 2 * fz.find_zeros(fz.Torus(4, 4), 15, "K", method="numeric", first=3).to_numpy()
    first, second, third = sorted(zeros, key=lambda k: k.imag)

    def proved(finder, *guesses):
        strip = SimpleNamespace(
            guesses=lambda *_: [*guesses, 1j * (second + third - guesses[-1]).imag],
            count_below=lambda height: sum(zeros.imag < height),
        )
        return finder._first_in(strip, 2, 1, 50)

    assert len(proved(finder(), first, second)) == 2
    for wrong in (first, third, -second.conjugate(), first.conjugate()):
        assert proved(finder(), first, wrong) == []
    with_a_lower_zero = replace(finder(), common=(10 * X - 5) ** 2 + X**2 - 2 * X + 1)
    assert proved(with_a_lower_zero, first, second) == []


def test_no_box_is_drawn_without_a_critical_point():
    with pytest.raises(fz.CertificationError, match="no critical point"):
        LowestZeros(finder(ANTIFERROMAGNET).terms).count_below(0.1)


def test_no_box_is_drawn_if_the_modes_of_one_side_are_all_alike():
    strip = LowestZeros(finder().terms)
    del strip.stiffness[0, 1]
    with pytest.raises(fz.CertificationError, match="chains"):
        strip.count_below(0.1)


@pytest.mark.parametrize("k2", [0, "0.005", "-0.005", 3, -3])
def test_a_torus_that_is_nearly_a_set_of_chains_is_left_to_the_polynomial(k2):
    assert fz.Torus(60, 60, k2="0.3").finder() is not None
    assert fz.Torus(60, 60, k2=k2).finder() is None


def test_a_small_torus_is_left_to_the_polynomial():
    assert fz.Torus(8, 8).finder() is None


def test_a_window_that_reaches_the_period_of_z_is_refused():
    """In t its zeros would fall on each other."""
    with pytest.raises(fz.CertificationError, match="period"):
        fz.find_zeros(fz.Graph(TRIANGLE), variable="K", window=(0, 1, 0, 10**13))


@pytest.mark.parametrize(("tail", "is_proved"), [("2", True), ("2.000001", False)])
def test_a_disc_is_on_the_axis_only_if_it_holds_a_zero_of_a_bridge(tail, is_proved):
    graph = fz.Graph([*TRIANGLE, (0, 3, tail)])
    finder = finder_of(SpinSweep(graph, graph.spin), graph.level_spacing())
    disc = box(acb(0, arb.pi() / 4).mid(), arb(1e-10))  # where cosh 2K = 0
    assert finder._is_on_the_axis(disc, [disc]) == is_proved


def test_a_tree_of_other_spins_has_zeros_off_the_axis():
    """Each bond gives Z the factor exp(J K) + Q - 1."""
    tree = fz.Graph([(0, 1, "1.23456789123"), (1, 2, "0.123456789012")])
    leader = fz.leading_zero(fz.Potts(tree, 3), 10, "K")
    assert complex(leader) == pytest.approx(cmath.log(-2) / 1.23456789123)


def test_a_path_between_fixed_spins_is_no_tree():
    bonds = [(0, 1, "1.23456789123"), (1, 2, "0.723456789012"), (2, 3, "0.977777777771")]
    ring = fz.Graph([(a, b % 3, j) for a, b, j in bonds])
    path = fz.Graph(bonds, fixed={0: 1, 3: 1})
    expected = complex(fz.leading_zero(ring, 10, "K"))
    assert complex(fz.leading_zero(path, 10, "K")) == pytest.approx(expected)


def test_a_window_where_re_k_is_negative_has_no_first_zero():
    graph = fz.Graph(TRIANGLE)
    sweep, spacing = SpinSweep(graph, graph.spin), graph.level_spacing()
    assert finder_of(sweep, spacing, (-9, 0, 0, 20)).first(1, 64) == []


def test_a_window_that_higher_zeros_may_reach_is_not_called_empty():
    with pytest.raises(fz.InputError, match="those of any height may be"):
        fz.find_zeros(fz.Graph(TRIANGLE), 10, "u", first=1, window="2,3,0,0.1")
