"""Where the closed forms have no proof."""

import pytest
from flint import acb, acb_poly, arb, ctx

import fisherzeros as fz
from fisherzeros.errors import PrecisionError
from fisherzeros.models.brascamp_kunz import ratio_zeros
from fisherzeros.models.brascamp_kunz.closed_forms import imaginary_field_roots
from fisherzeros.models.couplings import Vertical
from fisherzeros.numeric.algebra import X
from fisherzeros.numeric.balls import box

# ruff: noqa: SLF001

pytestmark = pytest.mark.usefixtures("ball_precision")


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
