"""The phase portrait."""

import mpmath
import numpy as np
import pytest
from oracles import z_at

import fisherzeros as fz
from fisherzeros.analysis import phase

K = np.linspace(0.3, 0.5, 9) + 1j * np.linspace(0.02, 0.3, 9)[:, None]
IMAGES = {"K": K, "u": np.exp(2 * K), "z": np.sinh(2 * K), "x": np.exp(-4 * K), "v": np.tanh(K)}


def assert_is_z(log_z, table, tolerance=1e-3):
    """But for a real factor, and a shift of the energies."""
    true = np.vectorize(lambda k: complex(mpmath.log(z_at(table, k))))(K)
    shift = np.polyfit(K.real.ravel(), (log_z - true).real.ravel(), 1)
    assert np.abs(np.exp(log_z - true - np.polyval(shift, K)) - 1).max() < tolerance


@pytest.mark.parametrize("variable", IMAGES)
@pytest.mark.parametrize("quick_seconds", [-1, 100], ids=["series", "zeros"])
def test_both_methods_give_z(variable, quick_seconds, monkeypatch):
    monkeypatch.setattr(phase, "QUICK_SECONDS", quick_seconds)
    model = fz.Torus(6, 6)
    found = phase.portrait(model, IMAGES[variable], variable)
    assert_is_z(found.log_z, model.polynomial().counts)


def test_a_large_lattice_does_not_overflow_and_turns_once_around_its_zero():
    model = fz.BrascampKunz(300, 300)
    zero = complex(model.leading_zero(variable="K"))
    ring = zero + 2e-4 * np.exp(2j * np.pi * np.linspace(0, 1, 101))
    angles = np.unwrap(phase.portrait(model, ring, "K").log_z.imag)
    assert (angles[-1] - angles[0]) / (2 * np.pi) == pytest.approx(1)


def test_a_table_is_grey_where_its_errors_hide_z():
    counts = fz.Torus(8, 8).polynomial().counts
    table = fz.load(
        np.array([(e, round(np.log(float(g)), 1)) for e, g in counts.items()], float),
        values="log",
        error=0.05,
    )
    log_z, is_lost = phase.portrait(table, K, "K")
    assert not is_lost[0].any() and is_lost[-1].any()
    assert np.isfinite(log_z).all()


def test_a_run_is_grey_only_where_it_may_be_wrong():
    energies, log_g = fz.Torus(8, 8).log_counts()
    chances = np.exp(log_g - 0.4 * energies)
    series = np.random.default_rng(0).choice(energies, 20_000, p=chances / chances.sum())
    run = fz.load(series, values="series", at=0.4)
    log_z, is_lost = phase.portrait(run, K, "K")
    middle = energies[np.argmax(chances)]
    true = np.exp(log_g - K[..., None] * (energies - middle)).sum(axis=-1)
    level = run.log_counts()[0][np.argmax(run.log_g - 0.4 * run.energies)]
    turn = np.angle(np.exp(log_z + K * (middle - level)) / true)
    assert 0.1 < is_lost.mean() < 0.8 and abs(turn[~is_lost]).max() < 1
    assert phase.portrait(run, K - 1, "K").is_lost.all()


def test_the_figure_has_the_phase_under_its_zeros():
    ax = fz.plot.phase(fz.BrascampKunz(2, 2), window=(-3, 3, -3, 3))
    angles = ax.images[0].get_array()
    assert len(ax.lines[0].get_xdata()) == 8 and not angles.mask.any()
    assert np.allclose(angles[len(angles) // 2], 0, atol=1e-6)  # Z > 0 on the real axis
    colours = ax.images[0].cmap(np.arange(256))[:, :3]
    assert np.ptp(colours**2.2 @ [0.2126, 0.7152, 0.0722]) < 0.08
    assert abs(colours[0] - colours[-1]).max() < 0.02


def test_the_origin_is_no_pole():
    grid = np.linspace(-2, 0.5, 51) + 1j * np.linspace(-1, 1, 41)[:, None]
    heights = phase.portrait(fz.BrascampKunz(4, 4), grid, "x").log_z.real
    assert abs(heights[20, 40] - heights[20, 41]) < 0.5  # at x = 0, and beside it


def test_axes_say_what_they_show():
    assert "\\sinh 2K" in fz.plot.zeros(fz.BrascampKunz(2, 2), variable="z").get_xlabel()
    ax = fz.plot.zeros(fz.Torus(4, 4), variable="K")
    assert r"$-\pi/4$" in [label.get_text() for label in ax.get_yticklabels()]
    ax = fz.plot.zeros([fz.lee_yang(fz.Torus(3, 3), k) for k in ("0.2", "critical")])
    assert ax.get_legend().get_texts()[1].get_text().endswith("$K = K_c$")
    assert ax.lines[1].get_markerfacecolor() == "none"


def test_sampled_zeros_are_framed_without_their_copies():
    energies, log_g = fz.Torus(8, 8).log_counts()
    chances = np.exp(log_g - 0.4 * energies)
    series = np.random.default_rng(0).choice(energies, 20_000, p=chances / chances.sum())
    run = fz.load(series, values="series", at=0.4)
    assert max(fz.plot.zeros(run).get_ylim()) < 0.6
    assert min(fz.plot.zeros(run, variable="u").get_xlim()) > 0
