"""Noisy zeros claim no more than the same zeros would if they were exact."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest

import fisherzeros as fz

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "calibrate_scaling.py"))


def run_of(model):
    """Independent energies, drawn at the coupling of the leading zero."""
    k = fz.leading_zero(model, variable="K").real
    energies, counts = np.array(list(model.polynomial().counts.items()), float).T
    weights = counts * np.exp(-k * (energies - energies.min()))
    series = np.random.default_rng(1).choice(energies, 100_000, p=weights / weights.sum())
    return fz.load(series, values="series", at=k)


@pytest.mark.parametrize("q", [30, pytest.param(1000, marks=pytest.mark.slow)])
def test_runs_in_the_crossover_to_first_order_give_no_exponent(q):
    sides = 3, 4, 5, 6
    runs = [run_of(fz.model(f"{n}x{n}", boundary="self-dual", potts=q)) for n in sides]
    result = fz.scaling(runs, sides, dimension=2, first=1)
    assert all(map(math.isnan, (result.nu, result.alpha, result.angle)))
    assert abs(result.critical_coupling - math.log1p(q**0.5)) < result.critical_coupling_error
    assert result.order == "undecided" and "may be of first order" in " ".join(result.notes)


def test_precise_runs_of_an_anisotropic_lattice_cover_the_truth():
    models = [fz.Torus(n, n, k2="1") for n in (6, 8, 10, 12, 14)]
    generator = np.random.default_rng(0)
    results = [SCRIPT["result_of"](models, 0.003, generator) for _ in range(6)]
    critical = float(models[0].critical_coupling())
    assert all(abs(r.critical_coupling - critical) < r.critical_coupling_error for r in results)
    assert all(abs(r.nu - 1) < r.nu_error < 0.25 for r in results)
