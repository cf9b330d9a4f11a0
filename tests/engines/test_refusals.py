"""What an engine cannot count exactly, it refuses."""

from itertools import combinations

import pytest

import fisherzeros as fz
from fisherzeros.engines import kac_ward, modular
from fisherzeros.engines.four_products import FourProducts
from fisherzeros.engines.periodic import Periodic
from fisherzeros.engines.planar import planar
from fisherzeros.engines.spin_sweep import SpinSweep
from fisherzeros.geometry.cells import CELLS
from fisherzeros.numeric.algebra import X


def triangle(*couplings):
    return fz.Graph([(k, (k + 1) % 3, j) for k, j in enumerate(couplings)])


def test_a_remainder_is_taken_only_by_a_monic_divisor(monkeypatch):
    products = Periodic(CELLS["square"], 4, 4, is_torus=True).torus
    monkeypatch.setattr(FourProducts, "twice", lambda *_: pytest.fail("a remainder was taken"))
    assert not products.is_divisible(2 * X + 3, 1)


def test_a_determinant_with_too_many_terms_is_refused(monkeypatch):
    monkeypatch.setattr(kac_ward, "MOST_STATES", 1)
    cell = fz.Cell([(0, 0)], [(0, 0, 0, 1, 5), (0, 0, 1, 0, 7), (0, 0, 1, 1, 11)])
    with pytest.raises(fz.InputError, match="cell is too large"):
        _ = Periodic(cell, 4, 4, is_torus=True).torus


def test_the_planar_engine_has_no_plan_for_five_spins_that_are_all_joined():
    assert planar(fz.Graph(list(combinations(range(4), 2)))) is not None
    assert planar(fz.Graph(list(combinations(range(5), 2)))) is None


def test_the_planar_engine_keeps_to_its_levels_even_past_the_limits():
    with pytest.raises(fz.InputError, match="round the couplings"):
        planar(triangle(1, 2, modular.MOST_POINTS + 2)).run()


def test_counts_are_not_interpolated_from_too_few_points(monkeypatch):
    monkeypatch.setattr(modular, "PRIME_BITS", 4)  # modulo 13 there are fewer points than levels
    with pytest.raises(fz.CertificationError, match="too many points"):
        planar(triangle(1, 20, 42)).run()


def test_a_fixed_spin_must_be_in_one_of_the_states():
    spin = fz.Spin((0, 1), pair=lambda s, t: s * t, single=lambda s: 0, moment=lambda s: s)
    with pytest.raises(fz.InputError, match="none of the states"):
        SpinSweep(fz.Graph([(0, 1)], fixed={0: -1}), spin)
