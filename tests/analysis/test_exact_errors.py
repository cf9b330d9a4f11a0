"""The errors of exact zeros cover the truth, or the value is not determined."""

import json
import math
import runpy
from pathlib import Path

import pytest
from flint import fmpz_poly

import fisherzeros as fz

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "calibrate_scaling.py"))


def potts(q, boundary, first=3, sides=range(3, 8)):
    models = [fz.model(f"{n}x{n}", boundary=boundary, potts=q) for n in sides]
    return fz.scaling(models, first=first)


def errors_off(result, name, true):
    return abs(getattr(result, name) - true) / getattr(result, f"{name}_error")


def test_the_known_values_are_the_published_ones():
    heats = [SCRIPT["known_values"]("square", q)["latent_heat"] for q in (10, 50, 100)]
    assert heats == pytest.approx([0.696, 1.5675, 1.7237], abs=1e-4)
    for lattice in ("square", "triangular", "honeycomb"):  # two colours are Ising spins, at 2K
        ising = float(fz.Lattice(3, 3, lattice).critical_coupling())
        assert SCRIPT["known_values"](lattice, 2)["critical_coupling"] == pytest.approx(2 * ising)


def test_a_crossover_leaves_the_latent_heat_not_determined():
    result = potts(100, "open")
    assert errors_off(result, "critical_coupling", math.log(11)) < 1
    assert errors_off(result, "nu", 1 / 2) < 1 and errors_off(result, "alpha", 1) < 1
    assert result.order == "first"
    assert all(map(math.isnan, (result.latent_heat, result.angle, result.shift_exponent)))


@pytest.mark.slow
def test_corrections_that_are_not_whole_powers_are_within_the_errors():
    result = potts(3, "cylinder", first=1, sides=range(3, 10))
    assert errors_off(result, "critical_coupling", math.log(1 + math.sqrt(3))) < 1
    assert errors_off(result, "nu", 5 / 6) < 1 and result.nu_error < 0.05
    assert errors_off(result, "alpha", 1 / 3) < 1 and result.order == "continuous"


@pytest.mark.parametrize(("q", "nu"), [(4, 2 / 3), (5, 1 / 2)])
def test_a_weak_first_order_transition_is_not_told_from_a_continuous_one(q, nu):
    result = potts(q, "cylinder", first=1)
    assert errors_off(result, "critical_coupling", math.log(1 + math.sqrt(q))) < 1
    assert errors_off(result, "nu", nu) < 1 or math.isnan(result.nu)
    assert result.order == "undecided"


@pytest.mark.slow
def test_a_strong_transition_gives_baxters_latent_heat():
    result = potts(1000, "cylinder")
    assert errors_off(result, "latent_heat", 1.9289) < 1 and result.latent_heat_error < 0.4


def two_phases(spins, is_split=False):
    """In x = exp(-K), one phase weighs 1 + x a spin, and the other 2x + 3x^2.

    If split, an interface between them lies at any of the L + 1 places along a side.
    """
    cold, hot, side = fmpz_poly([1, 1]), fmpz_poly([0, 2, 3]), math.isqrt(spins)
    volumes = range(0, spins + 1, side if is_split else spins)
    z = sum(cold**volume * hot ** (spins - volume) for volume in volumes)
    return fz.load({energy: int(g) for energy, g in enumerate(z.coeffs()) if g}, values="count")


def test_two_phases_give_their_latent_heat_if_the_zeros_are_evenly_spaced():
    x = (math.sqrt(13) - 1) / 6  # where they weigh the same
    heat = 1 + 3 * x / (2 + 3 * x) - x / (1 + x)
    sides = 6, 8, 10, 12
    whole, split = ([two_phases(n**2, is_split) for n in sides] for is_split in (False, True))
    result = fz.scaling(whole, sides, dimension=2, first=2)
    assert errors_off(result, "critical_coupling", -math.log(x)) < 1
    assert errors_off(result, "latent_heat", heat) < 1 and result.latent_heat_error < 0.05
    for first in (1, 2):  # the lowest zero is twice as high, as if the latent heat were half
        result = fz.scaling(split, sides, dimension=2, first=first)
        assert result.order == "first" and math.isnan(result.latent_heat)


def test_every_output_says_what_is_not_determined(cli):
    result = fz.scaling([fz.model(f"{n}x{n}", boundary="cylinder", potts=4) for n in (3, 4, 5)])
    assert (math.isnan(result.nu), result.nu_error) == (True, math.inf)
    assert "nu is not determined" in result.caption()
    for name in ("a.tex", "a.json", "a.txt"):
        fz.save(result, name)
    assert r"$\nu$ & not determined" in Path("a.tex").read_text()
    assert "nu not determined" in " ".join(Path("a.txt").read_text().split())
    assert json.loads(Path("a.json").read_text())["nu"] is None
    legend = fz.plot.scaling(result).get_legend().get_texts()
    assert legend and not any("nu" in text.get_text() for text in legend)


def test_a_coupling_whose_error_is_much_of_itself_is_not_determined():
    result = fz.scaling([fz.Torus(n, n, k2="1.5") for n in (8, 12, 16, 20)])
    assert math.isnan(result.critical_coupling) and errors_off(result, "nu", 1) < 1


def test_the_magnetic_exponent_is_not_guessed_above_the_critical_temperature():
    result = fz.scaling([fz.Torus(n, n) for n in (3, 4, 5)], k="0.3")
    assert math.isnan(result.magnetic_exponent)


@pytest.mark.slow
@pytest.mark.parametrize("group", ["fitted", "aside"])
def test_the_errors_cover_the_truth_for_every_q(group):
    misses, verdicts = SCRIPT["measure"](group, smaller=2 if group == "fitted" else 1)
    for name in ("critical_coupling", "nu", "alpha"):
        given = [miss for miss in misses[name] if not math.isnan(miss)]
        assert len(given) > 15 and len([miss for miss in given if miss < 1]) > 0.95 * len(given)
    assert not any(miss > 1 for miss in misses["latent_heat"])
    assert verdicts["wrong"] == 0


@pytest.mark.parametrize(("k2", "sides"), [("1.5", (12, 16, 20, 24)), ("1", (8, 10, 12, 14))])
def test_the_slow_turn_of_anisotropic_zeros_is_within_the_errors(k2, sides):
    result = fz.scaling([fz.Torus(n, n, k2=k2) for n in sides])
    critical = math.asinh(1 / math.sinh(2 * float(k2))) / 2
    assert errors_off(result, "critical_coupling", critical) < 1 and errors_off(result, "nu", 1) < 1
