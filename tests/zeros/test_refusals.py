"""Roots whose order, image or multiplicity is left open, and input that has no zeros to give."""

import math
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
import sympy
from flint import acb, arb
from oracles import assert_same_points

import fisherzeros as fz
from fisherzeros.errors import PrecisionError
from fisherzeros.field.factored import FactoredInField
from fisherzeros.numeric.algebra import X
from fisherzeros.numeric.balls import box
from fisherzeros.numeric.precision import working_precision
from fisherzeros.polynomial.plain import ComplexFinder, PlainPolynomial
from fisherzeros.table import pinned
from fisherzeros.zeros import ordering
from fisherzeros.zeros.variables import VariableMap, from_u

ONE_RAY = (5 * X**2 - 2 * X + 1) * (20 * X**2 - 4 * X + 1)  # (1 ± 2i)/5, and half of that

pytestmark = pytest.mark.usefixtures("ball_precision")


def on_one_ray():
    return [(acb(1, 2) / 5, 1), (acb(1, 2) / 10, 1)]


def test_a_tie_is_left_open_if_its_polynomial_is_too_long_to_factor():
    assert len(ordering.first_roots(on_one_ray(), 2, ONE_RAY)) == 2
    with pytest.raises(PrecisionError, match="put in order"):
        ordering.first_roots(on_one_ray(), 2, ONE_RAY * X**ordering.LARGEST_FACTORED)


def test_a_tie_is_left_open_if_its_factors_have_too_many_roots(monkeypatch):
    monkeypatch.setattr(ordering, "LARGEST_TIED", 3)
    with pytest.raises(PrecisionError, match="put in order"):
        ordering.first_roots(on_one_ray(), 2, ONE_RAY)


@pytest.mark.parametrize(
    ("centres", "palindrome"),
    [
        ([arb(-0.5), arb(-0.5)], False),
        ([arb(-0.5), acb(-0.3, 1e-13)], False),
        ([acb(-0.5, 1e-13), arb(-0.3)], False),
        ([acb(0.3, 0.3), acb(0.2, 0.2)], True),
    ],
    ids=["equal moduli", "one is real", "the other is", "no inverses in a palindrome"],
)
def test_a_tie_needs_a_reason_and_distinct_moduli(centres, palindrome):
    radius = arb(1e-12)
    roots = [(arb(t, radius) if isinstance(t, arb) else box(t, radius), 1) for t in centres]
    with pytest.raises(PrecisionError, match="put in order"):
        ordering.first_roots(roots, 2, palindrome=palindrome)


def test_only_in_a_palindrome_do_inverses_share_a_ray():
    roots = [(box(t, arb(1e-12)), 1) for t in (acb(1, 1), acb(0.5, 0.5))]
    assert len(ordering.first_roots(roots, 2, palindrome=True, anywhere=True)) == 2
    with pytest.raises(PrecisionError, match="put in order"):
        ordering.first_roots(roots, 2, anywhere=True)


def test_a_root_is_not_on_the_circle_if_its_inverse_may_be_another():
    wide, outside = box(acb(0, 0.96), arb(0.06)), box(acb(0, 1.1), arb(0.001))
    assert ordering.first_roots([(wide, 1)], 1, palindrome=True) == []
    with pytest.raises(PrecisionError, match="Re K = 0"):
        ordering.first_roots([(wide, 1), (outside, 1)], 1, palindrome=True)


def test_a_tie_that_no_precision_settles_is_not_tried_again():
    with working_precision(ordering.MOST_BITS), pytest.raises(fz.CertificationError) as refusal:
        ordering.first_roots(on_one_ray(), 2)
    assert not isinstance(refusal.value, PrecisionError)


def test_a_table_whose_first_zeros_tie_names_no_leader():
    finder = SimpleNamespace(first=lambda count, bits: ordering.first_roots(on_one_ray(), count))
    assert pinned._leader(finder, on_one_ray(), 128) is None  # noqa: SLF001


@pytest.mark.parametrize("variable", "Kuvxt")
@pytest.mark.parametrize("k", [0.44 + 0.01j, 0.1 - 0.05j, 0.6 + 0.3j])
def test_the_height_of_a_small_region_is_just_that_of_its_zero(variable, k):
    plane = VariableMap(Fraction(4))
    image = plane.from_coupling(acb(k), variable.replace("t", "x"))
    assert abs(k.imag) <= plane.height_of(box(image, arb(1e-9)), variable) < abs(k.imag) + 1e-6


@pytest.mark.parametrize(
    ("spacing", "variable", "centre"),
    [
        (1, "u", 2.4),  # K + i pi is another zero with the same image
        (2, "x", 0.2),
        (4, "z", 0.5),
        (4, "K", 0),  # the region reaches Re K <= 0
        (4, "u", 1),
        (4, "v", 0),
        (4, "x", 1),
        (4, "x", -0.5),  # it lies across the branch cut
        (4, "v", 1.5),
    ],
)
def test_a_region_that_other_zeros_reach_has_no_height(spacing, variable, centre):
    region = box(acb(centre), arb(0.01))
    assert VariableMap(Fraction(spacing)).height_of(region, variable) == math.inf


def test_a_low_window_of_a_large_lattice_has_all_its_zeros():
    theta, phi = np.pi * np.arange(1, 128, 2) / 128, np.pi * np.arange(1, 129) / 129
    z = np.exp(1j * np.arccos(np.add.outer(np.cos(theta), np.cos(phi)) / 2))  # Eqs. 77 and 78
    expected = [k for k in np.arcsinh(z).ravel() / 2 if k.real > 0.1 and k.imag < 0.05]
    found = fz.find_zeros(fz.BrascampKunz(128, 128), 15, "K", window="0.1,2,0,0.05")
    assert sum(found.multiplicities) == len(expected) == 25
    assert sorted(found.to_numpy(), key=abs) == pytest.approx(sorted(expected, key=abs))


@pytest.mark.parametrize(("spacing", "centre"), [(None, 0.5), (Fraction(4), -0.5)])
def test_a_region_without_a_spacing_or_an_angle_has_no_ceiling(spacing, centre):
    assert VariableMap(spacing).ceiling_of(box(acb(centre), arb(0.01)), "t") == math.inf


def test_a_height_in_k_says_nothing_of_zeros_in_the_field():
    assert VariableMap(Fraction(2), is_field=True).height_of(acb(0.5, 0.1), "t") == math.inf


@pytest.mark.parametrize(
    ("variable", "root"),
    [("K", arb(0.1, 0.2)), ("v", arb(-1, 0.01)), ("v", arb(-0.95, 0.1)), ("v", arb(0.9, 0.899))],
)
def test_a_wide_ball_near_a_pole_has_no_finite_image(variable, root):
    assert not VariableMap(Fraction(2)).upper_image(root, variable).is_finite()


def test_two_balls_are_not_both_made_the_exact_zero_at_u_minus_1():
    plane, around_i = VariableMap(Fraction(1), unity=(4,)), (box(acb(0, 1), arb(1e-20)), 1)
    assert all(z.is_zero() for z, _ in plane.images([around_i], "z", 128))
    with pytest.raises(PrecisionError, match="u = ±1"):
        plane.images([around_i, around_i], "z", 128)


def test_an_image_without_a_bound_is_not_taken_for_a_twin():
    with pytest.raises(PrecisionError, match="lost"):
        VariableMap(Fraction(2), symmetric=True).images([(arb(0.1, 0.2), 1)], "z", 128)


@pytest.mark.parametrize("variable", "yp")
def test_u_is_not_passed_off_as_a_variable_that_it_does_not_fix(variable):
    with pytest.raises(fz.InputError, match="not given in"):
        from_u(acb(2), variable)


def test_zeros_of_different_factors_in_the_field_must_be_told_apart():
    """Z = (1 + mu)^2 (t + mu), and t is nearly 1."""
    counts = {(1, 3): 1, (1, 2): 2, (1, 1): 1, (0, 2): 1, (0, 1): 2, (0, 0): 1}
    in_field = FactoredInField(counts, 1, lambda: arb(2) ** -300)
    with pytest.raises(PrecisionError, match="told apart"):
        in_field.roots(50)
    assert sorted(m for _, m in in_field.roots(400)) == [1, 2]


def test_states_of_one_moment_have_no_zeros_in_the_field():
    with pytest.raises(fz.InputError, match="same M"):
        FactoredInField({(0, 1): 1, (2, 1): 1}, 1, lambda: arb(1))


def test_a_complex_polynomial_is_no_partition_function_and_has_no_first_zero():
    poly = PlainPolynomial.of("x^2 + i")
    assert_same_points(fz.find_zeros(poly), [mpmath.sqrt(-1j), -mpmath.sqrt(-1j)])
    assert ComplexFinder(poly, None).first(1, 64) == []
    with pytest.raises(fz.InputError, match="is no Z"):
        poly.polynomial()


def test_the_zeros_of_a_complex_polynomial_are_not_put_in_order():
    with pytest.raises(fz.InputError, match="no K to order zeros by"):
        fz.find_zeros("x^2 + i", first=1)
    with pytest.raises(fz.InputError, match="no K to order zeros by"):
        fz.find_zeros("x^2 + i").first(1)


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        (sympy.Symbol("x") * sympy.Symbol("y") + 1, "in one variable"),
        (mpmath.matrix([[1, 2], [3, 4]]), "not a matrix"),
        (["1 + i*x", 1], "not a number"),
    ],
    ids=["two variables", "a matrix", "a variable in a coefficient"],
)
def test_no_polynomial_is_made_of_something_else(given, reason):
    with pytest.raises(fz.InputError, match=reason):
        fz.find_zeros(given)
