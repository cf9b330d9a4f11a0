"""Each bound that the proofs from values of Z rest on, where it is tight or its input is false."""

import numpy as np
import pytest
from flint import acb, arb, arb_poly, fmpz_poly, nmod_poly

import fisherzeros as fz
from fisherzeros.engines.four_products import FourProducts
from fisherzeros.engines.periodic import Periodic
from fisherzeros.geometry.cells import CELLS
from fisherzeros.numeric.algebra import X
from fisherzeros.numeric.precision import working_precision
from fisherzeros.roots.winding import zeros_in_box
from fisherzeros.values import nearby
from fisherzeros.values.factors import Orders, structure
from fisherzeros.values.lowest import LowestZeros, _follow

# ruff: noqa: SLF001
TORUS = fz.Torus(36, 38)

pytestmark = pytest.mark.usefixtures("ball_precision")


@pytest.fixture(scope="module")
def strip():
    return LowestZeros(TORUS.finder().terms)


@pytest.fixture(scope="module")
def lowest():
    """The first zeros in k = 2K, from the polynomial."""
    return 2 * fz.find_zeros(TORUS, 15, "K", method="numeric", first=3).to_numpy()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda r: r * nmod_poly([2, 0, 1], r.modulus()) ** 2,
        lambda r: r * nmod_poly([1, 0, 1], r.modulus()),
        lambda r: r.left_shift(2),
        lambda r: r.truncate(r.degree()),
    ],
    ids=["a double zero", "a zero at t = -1", "a zero at t = 0", "a lower degree"],
)
def test_what_holds_only_modulo_the_prime_is_not_believed(spoil, monkeypatch):
    products, residues = Periodic(CELLS["square"], 4, 4, True).torus, FourProducts.residues
    assert structure(products, X**0, 2, Orders()).factors == ()
    monkeypatch.setattr(FourProducts, "residues", lambda self: spoil(residues(self)))
    with pytest.raises(fz.CertificationError, match="could not be proved"):
        structure(products, X**0, 2, Orders())


@pytest.mark.parametrize(("excess", "order"), [(0, 2), (1, 0)])
def test_a_mode_that_vanishes_only_in_doubles_is_not_counted(excess, order):
    side = fmpz_poly([-(10**30)])
    determinant = {(0, 0): X + 2 * 10**30 + excess, (1, 0): side, (-1, 0): side}
    assert FourProducts(determinant, 4, 4)._order_by_modes(X, 0, 0) == order


def spread(strip, s):
    """The largest |ln| of a ratio of two terms, but for their signs."""
    values = np.array([complex(v / strip.terms.at(s)[0][0]) for v in strip.terms.at(s)[0]])
    return abs(np.log(values * np.sign(values.real))).max()


@pytest.mark.parametrize("height", [0, 0.05, 0.3])
def test_the_products_are_called_alike_only_where_they_are(height, strip):
    points = [acb(-k, -height).exp() for k in np.linspace(0.05, 2, 80)]
    alike = [s for s in points if strip._are_alike(s)]
    assert 10 < len(alike) < len(points)
    # The proof asks for exp(-6.5) a cell of each Fourier coefficient, so they are far more alike.
    assert max(spread(strip, s) for s in alike) < 1e-3


def test_a_determinant_that_barely_keeps_its_sign_is_no_bound(strip, monkeypatch):
    monkeypatch.setattr(strip, "stiffness", {})
    monkeypatch.setattr(strip, "root", arb_poly([0, 1]))
    assert strip._are_alike(acb(1, 0.9))
    assert not strip._are_alike(acb(1, 1 - arb(2) ** -100).mid())


def test_the_sides_of_the_box_clear_its_whole_height(strip):
    for side in strip._sides(0.15):
        assert strip._are_alike(acb(-side, -0.15).exp())


def test_products_that_are_alike_may_still_cancel(strip, monkeypatch):
    monkeypatch.setattr(strip.terms, "at", lambda s: ([acb(n) for n in (1, -1, 1, -1)], []))
    with pytest.raises(fz.CertificationError, match="cancel"):
        strip._sides(0.02)


@pytest.mark.parametrize("length", [1e-4, 1e-3, 1e-2])
@pytest.mark.parametrize("direction", [1, 1j])
def test_a_step_that_ends_on_a_zero_is_never_safe(length, direction, strip, lowest):
    step = length * direction
    assert _follow(strip.terms, lowest[0] - step, lowest[0]).drift >= 1
    short = _follow(strip.terms, lowest[0] - 10 * step, lowest[0] - 9.9 * step)
    assert short.drift < 1 or length > 1e-3


@pytest.mark.parametrize("index", [0, 1])
def test_the_count_changes_exactly_at_a_zero(index, strip, lowest):
    heights = lowest[index].imag * np.array([1 - 1e-5, 1 + 1e-5])
    assert [strip.count_below(height) for height in heights] == [index, index + 1]


def test_no_count_is_made_of_steps_that_drift_too_far(strip):
    def drifting_at_first(start, end):
        segment = _follow(strip.terms, start, end)
        return segment._replace(drift=arb(1.01)) if start.imag == 0 else segment

    assert zeros_in_box(drifting_at_first, 0.5, 1.2, 0.05) is None


@pytest.mark.parametrize("kind", ["square", "triangular"])
@pytest.mark.parametrize("tolerance", [1e-2, 1e5])
def test_the_high_modes_of_a_large_torus_are_enclosed_up_to_the_edge(kind, tolerance, monkeypatch):
    monkeypatch.setattr(nearby, "TOLERANCE", tolerance)
    terms = fz.Lattice(211, 200, kind, "torus").finder().terms
    critical = acb(-LowestZeros(terms)._scales()[0]).exp().real
    with working_precision(128):
        quick = nearby.within(terms, acb(arb(critical, 0.0005), arb(0, 0.0005)))
        assert quick is not terms
        for s in (quick.centre + quick.radius * acb(turn).exp_pi_i() for turn in (0.1, 0.7, 1.4)):
            (values, slopes), (exact_values, exact_slopes) = quick.at(s), terms.at(s)
            assert all(map(acb.overlaps, values + slopes, exact_values + exact_slopes))
            assert all(map(acb.overlaps, quick.slopes_within(s), exact_slopes))
            assert tolerance > 1 or all(value.rel_accuracy_bits() > 4 for value in values)
