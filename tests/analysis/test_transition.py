"""`scaling` gives a critical point only where the zeros show one."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest

import fisherzeros as fz

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "calibrate_scaling.py"))
OPEN = "3x3 4x4 5x5 6x6 --boundary open"


def antiferromagnet(side, fugacity):
    bonds = fz.Lattice(side, side).graph().bonds
    return fz.in_field(fz.Graph([(a, b, -1) for a, b, _ in bonds]), fugacity)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("8x8 16x16 32x32 64x64 --k2 0", "how fast"),  # chains
        ("3x3 4x4 5x5 6x6 7x7 --boundary open --blume-capel 3", "how fast"),  # nearly all s = 0
        (f"{OPEN} --fugacity 1/2", "how fast"),
        (f"{OPEN} --fugacity 1/2 --potts 3", "how fast"),
        (f"{OPEN} --fugacity 1/10", "no leading zero"),
        ("3x3 4x4 5x5 --boundary open --fugacity 1/2", "level off"),
        ("4x4 6x6 8x8 --imaginary-field", "how fast"),
        ("2x2 4x4 6x6 --boundary cylinder --imaginary-field", "no positive coupling"),
        ("3x3 4x4 5x5 --boundary torus --disorder 0.5 --samples 20", "longer runs"),
        ("3x3 4x4 5x5 --boundary open --disorder 0.5 --samples 30 --seed 0", "longer runs"),
    ],
)
def test_no_transition_gives_no_critical_point(line, reason, cli):
    outcome = cli(f"scaling {line}")
    assert (outcome.code, outcome.out) == (1, "")
    assert "these zeros show no transition" in outcome.err and reason in outcome.err


def test_the_zeros_decide_though_the_source_is_only_a_table():
    strips = [fz.load(fz.Torus(3, n).polynomial().counts, values="count") for n in (4, 8, 16)]
    with pytest.raises(fz.FisherZerosError, match="no transition"):
        fz.scaling(strips, (4, 8, 16), dimension=1)


def test_runs_of_a_strip_show_no_transition():
    generator, runs = np.random.default_rng(0), []
    for length in (4, 8, 16):
        energies, counts = np.array(list(fz.Torus(4, length).polynomial().counts.items()), float).T
        weights = counts * np.exp(-0.41 * energies)
        series = generator.choice(energies, 200_000, p=weights / weights.sum())
        runs.append(fz.load(series, values="series", at=0.41))
    with pytest.raises(fz.FisherZerosError, match="no transition"):
        fz.scaling(runs, (4, 8, 16), dimension=1)


@pytest.mark.slow
def test_a_spin_glass_in_two_dimensions_has_no_transition(cli):
    outcome = cli("scaling 4x4 6x6 8x8 --boundary open --disorder 0.5 --samples 30 --seed 1")
    assert (outcome.code, outcome.out) == (1, "") and "no transition" in outcome.err


def test_noise_does_not_make_a_transition():
    def passed(fugacity, sides):
        models = [fz.in_field(fz.Lattice(n, n), fugacity) for n in sides]
        generator = np.random.default_rng(0)
        return [SCRIPT["result_of"](models, 0.03, generator) is not None for _ in range(15)]

    assert not any(passed("7/10", (3, 4, 5))) and sum(passed(1, (3, 5, 7))) > 7


def test_an_antiferromagnet_keeps_its_transition_in_a_field():
    result = fz.scaling([antiferromagnet(side, "1/2") for side in (4, 6, 8)], dimension=2)
    # Müller-Hartmann and Zittartz (1977): cosh h = sinh^2 2K, which is good to a part in 1000.
    critical = math.asinh(math.sqrt(math.cosh(math.log(2) / 2))) / 2
    assert abs(result.critical_coupling - critical) < result.critical_coupling_error < 0.15
    assert abs(result.nu - 1) < result.nu_error < 0.3
    assert "a field may destroy a transition" in " ".join(result.notes)


@pytest.mark.parametrize("more", ["", "--potts 2", "--dilution 0.01 --samples 8"])
def test_a_field_too_weak_for_the_zeros_still_leaves_a_ferromagnet_no_transition(more, cli):
    outcome = cli(f"scaling 3x3 4x4 5x5 --boundary open --fugacity 99/100 {more}")
    assert (outcome.code, outcome.out) == (1, "") and "Lee and Yang" in outcome.err


def test_a_slow_approach_is_believed_once_it_is_sharp():
    def with_sizes(*sides):  # that make nu = 2
        return fz.scaling([fz.BrascampKunz(n, n) for n in sides], [n**2 for n in sides])

    result = with_sizes(64, 128, 256, 512)
    assert abs(result.nu - 2) < result.nu_error < 0.02
    with pytest.raises(fz.FisherZerosError, match="no transition"):
        with_sizes(2, 4, 6)
