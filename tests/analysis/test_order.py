"""The order of a transition, from the density of its first zeros."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import fisherzeros as fz
from fisherzeros.io.decimals import with_error


def two_peaks(side, latent_heat, generator):
    """Energies of two phases of equal weight, with a distance that falls to its limit as 1/N."""
    spins = side**2
    centres = generator.choice([0, latent_heat * (spins + 2)], 20_000)
    energies = np.round(centres + side * generator.standard_normal(len(centres)))
    return fz.load(energies, values="series", at=1)


def test_ising_tori_have_alpha_zero(cli):
    found = cli("scaling 12x12 16x16 24x24 32x32 --boundary torus --first 3 --format json").json
    assert abs(found["alpha"]) < found["alpha_error"] < 0.05
    assert (found["order"], found["latent_heat"]) == ("continuous", None)
    exact = 2 / math.log(1 + math.sqrt(2))
    assert abs(found["critical_temperature"] - exact) < found["critical_temperature_error"]


@pytest.mark.slow
def test_two_peaks_give_their_distance():
    sides, misses = [12, 16, 24, 32], []
    for seed in range(6):
        generator = np.random.default_rng(seed)
        runs = [two_peaks(side, 0.8, generator) for side in sides]
        result = fz.scaling(runs, sides, dimension=2, first=2)
        assert result.order == "first" and abs(result.alpha - 1) < 2 * result.alpha_error
        assert result.latent_heat_error < 0.04
        misses.append(abs(result.latent_heat - 0.8) / result.latent_heat_error)
    assert np.median(misses) < 1 and max(misses) < 3


def test_one_noisy_zero_of_each_size_gives_no_latent_heat():
    generator, sides = np.random.default_rng(0), [12, 16, 24]
    runs = [two_peaks(side, 0.8, generator) for side in sides]
    result = fz.scaling(runs, sides, dimension=2, first=1)
    assert result.order == "first" and math.isnan(result.latent_heat)
    assert "needs two zeros" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("q", "boundary", "alpha", "order"),
    [(3, "open", 1 / 3, "continuous"), (10, "self-dual", 1, "undecided")],
)
def test_small_potts_lattices_claim_no_more_than_they_show(q, boundary, alpha, order):
    models = [fz.model(f"{n}x{n}", boundary=boundary, potts=q) for n in range(3, 8)]
    result = fz.scaling(models, first=2)
    assert result.order == order
    assert abs(result.alpha - alpha) < result.alpha_error or math.isnan(result.alpha)


def test_a_multiple_zero_counts_at_the_middle_of_its_step():
    ranks = fz.scaling([fz.BrascampKunz(n - 1, n) for n in (4, 6, 8)], first=20).sizes[1].ranks
    orders = [rank.zero.multiplicity for rank in ranks]
    assert max(orders) > 1
    assert [rank.below for rank in ranks] == list(np.cumsum(orders) - np.divide(orders, 2))


def test_an_ensemble_gives_the_mean_of_each_zero():
    ensembles = [fz.Ensemble(fz.Lattice(n, n), 8, dilution="0.05") for n in (4, 6, 8)]
    second = [fz.find_zeros(sample, variable="K", first=2)[1].imag for sample in ensembles[0]]
    result = fz.scaling(ensembles, first=2)
    assert result.sizes[0].ranks[1].zero.imag == pytest.approx(np.mean(second))
    assert result.order != "first"


def test_the_table_and_the_figure_show_the_errors(cli):
    result = fz.scaling([fz.BrascampKunz(n, n) for n in (8, 16, 32)], first=2)
    alpha = with_error(result.alpha, result.alpha_error)
    fz.save(result, "a.tex")
    assert rf"$\alpha$ & ${alpha}$" in Path("a.tex").read_text()
    assert alpha in fz.plot.scaling(result).get_legend().get_texts()[-1].get_text()
    fz.save(result, "a.json")
    assert json.loads(Path("a.json").read_text())["alpha"] == result.alpha


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [(1.0402, 0.0149, "1.040(15)"), (0.5, 0.0999, "0.50(10)"), (1234.5, 250, "1234(250)")],
)
def test_errors_in_brackets(value, error, text):
    assert with_error(value, error) == text
