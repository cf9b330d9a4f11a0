"""Discs from a band of a table's terms, against those from all of them."""

import random

import pytest
from flint import arb, arb_poly, fmpz_poly

import fisherzeros as fz
from fisherzeros.numeric.precision import working_precision
from fisherzeros.roots import perturbed


@pytest.mark.parametrize("negligible", [24, 1])
def test_what_a_band_leaves_out_is_counted_as_error(negligible, monkeypatch):
    monkeypatch.setattr(perturbed, "NEGLIGIBLE_BITS", negligible)
    chance, exact = random.Random(0), fz.Torus(16, 16).polynomial().integers.coeffs()
    counts = [c * (10**4 + chance.randint(-500, 500)) * 10**8 for c in exact]
    errors = [c // 10**8 for c in counts]
    other = fz.find_zeros(fmpz_poly([c + chance.choice((e, -e)) for c, e in zip(counts, errors)]))
    guesses = sorted(
        (t for t, _ in fz.find_zeros(fmpz_poly(counts)).roots), key=lambda t: abs(t).mid()
    )
    with working_precision(128):
        whole = perturbed.Perturbed(
            *(arb_poly([arb(c) for c in terms]) for terms in (counts, errors))
        )
        discs = list(map(perturbed.Banded(whole).enclose, guesses))
        for guess, disc in zip(guesses, discs):
            assert any(ball.overlaps(type(ball)(disc)) for ball in other.balls)
            assert disc.rad() > 0.9 * whole.enclose(guess).rad()
