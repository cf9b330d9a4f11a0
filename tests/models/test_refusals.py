"""Where the closed forms, and the search at real couplings, have no proof."""

import cmath

import pytest
from flint import acb, acb_poly, arb, ctx

import fisherzeros as fz
from fisherzeros.engines.spin_sweep import SpinSweep
from fisherzeros.errors import PrecisionError
from fisherzeros.models.brascamp_kunz import ratio_zeros
from fisherzeros.models.brascamp_kunz.closed_forms import imaginary_field_roots
from fisherzeros.models.couplings import Vertical
from fisherzeros.models.real_couplings import RealCouplingFinder
from fisherzeros.numeric.algebra import X
from fisherzeros.numeric.balls import box
from fisherzeros.numeric.precision import working_precision

# ruff: noqa: SLF001
TRIANGLE = [(0, 1, "0.123456789012"), (1, 2, "0.234567891231"), (2, 0, "-0.177777777771")]


@pytest.fixture(autouse=True)
def precision():
    with working_precision(128):
        yield


def test_a_mode_in_the_imaginary_field_is_not_dropped_for_want_of_bits():
    with ctx.workprec(4), pytest.raises(PrecisionError, match="x = -1"):
        imaginary_field_roots(14, 30)


def test_the_bound_on_the_other_modes_is_not_used_beyond_its_height():
    """Its formula repeats with the period 2 pi."""
    cosine, vertical = arb(0), Vertical.of(ratio=2)
    assert all(ratio_zeros._are_higher(cosine, cosine, arb(0.01), vertical))
    assert not any(ratio_zeros._are_higher(cosine, cosine, 2 * arb.pi() + 0.01, vertical))


def test_modes_that_are_as_low_as_the_first_are_not_called_higher():
    vertical, height = Vertical.of(ratio=2), arb(0.01)
    assert ratio_zeros._are_higher(arb(1), arb(0), height, vertical) == (False, True)
    assert ratio_zeros._are_higher(arb(0), arb(1), height, vertical) == (True, False)


def test_a_ball_across_the_axis_is_a_real_root_only_if_its_mirror_image_meets_no_other():
    across, above = box(acb(1, -0.09), arb(0.1)), box(acb(1, 0.1), arb(0.01))
    assert len(ratio_zeros._merged([(across, 1)], None)) == 1
    with pytest.raises(PrecisionError, match="told apart"):
        ratio_zeros._merged([(across, 1), (above, 1)], None)


def test_a_factor_in_balls_proves_no_multiple_root():
    with pytest.raises(fz.CertificationError, match="multiple root"):
        ratio_zeros._small_roots(acb_poly.from_roots([acb.pi(), acb.pi()]))


def test_balls_that_overlap_are_one_root_only_if_the_polynomial_has_no_more():
    found = [(box(acb(1), arb(1e-10)), 1)] * 2
    assert [m for _, m in ratio_zeros._merged(found, lambda: (X - 1) ** 2)] == [2]
    for whole in (None, lambda: (X - 1) * (10**20 * X - 10**20 - 1)):
        with pytest.raises(PrecisionError, match="told apart"):
            ratio_zeros._merged(found, whole)


def test_a_window_that_reaches_the_period_of_z_is_refused():
    """In t its zeros would fall on each other."""
    with pytest.raises(fz.CertificationError, match="period"):
        fz.find_zeros(fz.Graph(TRIANGLE), variable="K", window=(0, 1, 0, 10**13))


@pytest.mark.parametrize(("tail", "is_proved"), [("2", True), ("2.000001", False)])
def test_a_disc_is_on_the_axis_only_if_it_holds_a_zero_of_a_bridge(tail, is_proved):
    graph = fz.Graph([*TRIANGLE, (0, 3, tail)])
    finder = RealCouplingFinder(SpinSweep(graph, graph.spin), graph.level_spacing(), None)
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
    assert RealCouplingFinder(sweep, spacing, (-9, 0, 0, 20)).first(1, 64) == []


def test_a_window_that_higher_zeros_may_reach_is_not_called_empty():
    with pytest.raises(fz.InputError, match="those of any height may be"):
        fz.find_zeros(fz.Graph(TRIANGLE), 10, "u", first=1, window="2,3,0,0.1")
