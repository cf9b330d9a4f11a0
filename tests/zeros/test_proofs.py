"""The bounds between a root in t and the disc that a user reads."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb

import fisherzeros as fz
from fisherzeros.analysis.matching import compare
from fisherzeros.io.decimals import disc
from fisherzeros.numeric.algebra import X
from fisherzeros.numeric.balls import box
from fisherzeros.polynomial.plain import ComplexFinder, PlainPolynomial
from fisherzeros.table import pinned
from fisherzeros.zeros.ordering import first_roots
from fisherzeros.zeros.variables import VariableMap

pytestmark = pytest.mark.usefixtures("ball_precision")


@pytest.mark.parametrize("variable", "uzxvK")
@pytest.mark.parametrize("centre", [acb(0.3, -0.4), acb(-0.9, -0.3), arb(-0.5)])
def test_the_image_of_a_wide_ball_holds_the_images_of_its_corners(variable, centre):
    plane, radius = VariableMap(Fraction(2)), arb(0.15)
    is_real = isinstance(centre, arb)
    wide = plane.upper_image(arb(centre, radius) if is_real else box(centre, radius), variable)
    for corner in (1, -1) if is_real else (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j):
        assert wide.contains(
            plane.upper_image(centre + radius * (corner if is_real else acb(corner)), variable)
        )


@pytest.mark.parametrize("digits", [1, 3, 30])
def test_a_printed_disc_covers_the_corners_of_its_ball(digits):
    for x, radius in np.random.default_rng(0).random((50, 2)):
        ball = box(acb(x, 0.7), arb(radius / 10**digits))
        real, imag, reach = map(arb, disc(ball, digits))
        corners = ball.mid() + acb(1, 1) * ball.real.rad(), ball.mid() - acb(1, 1) * ball.real.rad()
        assert not any(abs(corner - acb(real, imag)) > reach for corner in corners)


def test_the_digits_agreed_allow_for_both_radii():
    exact, found = (fz.Zero(box(acb(1), arb(radius))) for radius in ("6e-11", "6e-11"))
    assert compare([exact], [found], 5)[0] == [9]


def test_discs_of_a_table_that_meet_or_reach_0_are_not_counted():
    discs = [box(acb(1, 1), arb(0.1)), box(acb(1.15, 1), arb(0.1)), arb(-3, 1)]
    discs += [box(acb(5, 0.05), arb(0.1)), arb(0.1, 0.2)]
    assert list(pinned._without_overlaps(dict(enumerate(discs)))) == [2]  # noqa: SLF001


def test_no_order_is_read_from_balls_that_leave_it_open():
    width = arb(1e-12)
    same_ray = [(box(acb(0.3, 0.3), width), 1), (box(acb(0.2, 0.2), width), 1)]
    on_the_circle = [(box(acb(0.6, 0.8), width), 1)]
    for roots in (same_ray, on_the_circle):
        with pytest.raises(fz.CertificationError):
            first_roots(roots, 1)
    near_the_circle = 10**20 * (5 * X**2 - 6 * X + 5) + X**2
    with pytest.raises(fz.CertificationError):
        first_roots(on_the_circle, 1, near_the_circle)


def test_a_complex_root_is_not_guessed_from_its_mirror_image():
    nearly_real = ComplexFinder(PlainPolynomial(10**30 * (X**2 + 1), X**0), None)
    with pytest.raises(fz.CertificationError, match="mirror"):
        nearly_real.own_roots([(box(acb(0, 1), arb(1e-10)), 1)])


def test_zeros_keep_their_digits_in_a_variable_that_cancels_them():
    near_one = fz.Polynomial(10**60 * X - 10**60 - 1, spacing=2)
    (zero,) = fz.find_zeros(near_one, 30, "K")
    assert zero.radius < abs(zero.ball) * 1e-30
