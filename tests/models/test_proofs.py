"""Each bound that the models' proofs rest on, where it is tight or its input is false."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, arb_poly, fmpz_poly, nmod_poly

import fisherzeros as fz
from fisherzeros.engines.four_products import FourProducts
from fisherzeros.engines.modular import reconstruct
from fisherzeros.engines.periodic import Periodic
from fisherzeros.geometry.cells import CELLS
from fisherzeros.models.brascamp_kunz import ratio_zeros
from fisherzeros.models.brascamp_kunz.closed_forms import Modes
from fisherzeros.models.couplings import Vertical
from fisherzeros.models.torus.factors import Orders, structure
from fisherzeros.models.torus.lowest import LowestZeros
from fisherzeros.models.torus.terms import tight_value
from fisherzeros.numeric import cosines
from fisherzeros.numeric.algebra import X, rounded_to_integers
from fisherzeros.numeric.precision import working_precision

# ruff: noqa: SLF001
TORUS = fz.Torus(36, 38)


@pytest.fixture(autouse=True)
def precision():
    with working_precision(128):
        yield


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
    assert strip._phases(lowest[0] - step, lowest[0])[2] >= 1
    assert strip._phases(lowest[0] - 10 * step, lowest[0] - 9.9 * step)[2] < 1 or length > 1e-3


@pytest.mark.parametrize("index", [0, 1])
def test_the_count_changes_exactly_at_a_zero(index, strip, lowest):
    heights = lowest[index].imag * np.array([1 - 1e-5, 1 + 1e-5])
    assert [strip.count_below(height) for height in heights] == [index, index + 1]


def test_no_count_is_made_of_steps_that_drift_too_far(strip, monkeypatch):
    phases = strip._phases

    def drifting_at_first(start, end):
        low, high, drift = phases(start, end)
        return low, high, arb(1.01) if start.imag == 0 else drift

    monkeypatch.setattr(strip, "_phases", drifting_at_first)
    assert strip.count_below(0.05) is None


def test_guesses_that_repeat_a_zero_are_not_proved(strip, lowest, monkeypatch):
    finder = TORUS.finder()
    for guesses, is_proved in (([0, 1, 2], True), ([1, 1, 2], False)):
        monkeypatch.setattr(
            LowestZeros, "guesses", lambda *_, chosen=guesses: lowest[chosen].tolist()
        )
        assert bool(finder._first_in(strip, 2, 1, 64)) == is_proved


def test_a_value_on_a_wide_ball_allows_for_the_curvature():
    assert tight_value(arb_poly([0, 0, 1]), acb(arb(0, 0.5))).contains(0.25)


@pytest.mark.parametrize("ratio", [Fraction(2), Fraction(1, 3)])
@pytest.mark.parametrize("mode", [(1, 0), (0, 1), (2, 0), (0, 3)])
def test_a_mode_is_never_called_higher_than_its_own_zero(ratio, mode):
    modes, vertical, axis = Modes(200, 200), Vertical.of(ratio=ratio), int(mode[1] > 0)
    cos_theta, cos_phi = modes.cos(modes.thetas[mode[0]]), modes.cos(modes.phis[mode[1]])
    p, q = ratio.as_integer_ratio()
    s = np.polynomial.Polynomial([0, 1])
    alpha, beta, gamma = ratio_zeros.mode_terms(s**q, s**p, 1)
    roots = (alpha - 2 * float(cos_theta) * beta - 2 * float(cos_phi) * gamma).roots()
    height = q * min(abs(np.angle(root)) for root in roots if abs(root) > 1)
    assert not ratio_zeros._are_higher(cos_theta, cos_phi, arb(height), vertical)[axis]
    assert ratio_zeros._are_higher(cos_theta, cos_phi, arb(height / 20), vertical)[axis]


def test_balls_of_two_factors_that_only_overlap_are_not_merged():
    found = [(acb(arb(1, 0.1), 1), 1), (acb(arb(1.1, 0.1), 1), 1)]
    found += [(ball.conjugate(), 1) for ball, _ in found]
    with pytest.raises(fz.CertificationError, match="told apart"):
        ratio_zeros._merged(found, lambda: X**4 + 2)


def test_sums_of_cosines_that_agree_only_modulo_the_prime_stay_apart(monkeypatch):
    monkeypatch.setattr(cosines, "finite_field", lambda order: (2, 1))
    assert cosines.distinct_sums([(1, 2), (1, 3), (2, 1)], 24) == {(1, 2): 2, (1, 3): 1}


def test_a_product_is_rounded_only_when_each_ball_holds_one_integer():
    assert rounded_to_integers(lambda: arb_poly([arb(3).sqrt() ** 200]), 32) == 3**100


@pytest.mark.parametrize("bits", [20, 21, 42, 63])
def test_the_primes_outweigh_the_largest_count(bits):
    def values(field):
        return ((x, 2**bits % field.prime) for x in range(1, 5))

    assert reconstruct(values, 0, bits, 0) == 2**bits


def test_the_critical_coupling_at_a_ratio_is_enclosed_at_a_low_precision():
    with working_precision(32):
        ball = Vertical.of(ratio=2).critical_coupling()
    assert ((2 * ball).sinh() * (4 * ball).sinh()).contains(1)
