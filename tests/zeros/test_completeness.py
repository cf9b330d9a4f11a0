"""A set of zeros answers a question only if it holds the whole answer."""

import pickle
import random

import numpy as np
import pytest

import fisherzeros as fz
from fisherzeros import solve
from fisherzeros.roots.exponential_sum import ExponentialSum
from fisherzeros.values import torus_finder
from fisherzeros.zeros import Window

GLASS = "3x3 --boundary torus --disorder 0.1 --samples 3 --variable K"
SQUARE = fz.BrascampKunz(8, 8)


def points(source, variable="K", **selection):
    return fz.find_zeros(source, 15, variable, **selection).to_numpy().tolist()


def gaussian():
    graph, draws = fz.Lattice(3, 3).graph(), random.Random(1)
    return graph.with_couplings(f"{draws.gauss(1, 0.3):.9f}" for _ in graph.bonds)


@pytest.mark.parametrize(
    ("saved", "asked"),
    [
        ("--first 2", "--window 0,1,0,1"),
        ("--first 2", "--first 3"),
        ("--first 2", "--first 1 --window 0,1,0.5,1"),
        ("--first 30", "--window 0.1,1,-0.2,0.2"),
        ("--first 2 --window 0,1,0.25,1", "--leading"),
        ("--first 2 --window 0,1,0.25,1", "--window 0,1,0.25,1"),
        ("--window 0,1,0.25,1", "--leading"),
        ("--window 0,1,0.25,1", "--window 0,1,0,1"),
    ],
)
def test_too_few_zeros_say_what_to_solve_again(saved, asked, cli):
    cli(f"zeros 8x8 --variable K {saved} -o z.json")
    outcome = cli(f"zeros z.json {asked}")
    assert (
        outcome.code == 2 and "which may not hold" in outcome.err and "solve again" in outcome.err
    )


@pytest.mark.parametrize(
    ("saved", "asked"),
    [
        ("--first 12", "--window 0.1,1,0.01,0.3"),
        ("--first 12", "--window 0.1,1,-0.3,-0.01"),
        ("--first 12", "--first 9 --window 0,1,0.2,0.3"),
        ("--first 500", "--first 600"),
        ("--first 2 --window 0,1,0,1", "--leading"),
        ("--first 3 --window 0,1,0.25,1", "--first 1 --window 0,0.9,0.25,1"),
        ("--window 0,1,0.25,1", "--window 0.2,1,0.3,0.6"),
        ("--window 0,1,0.25,1", "--first 3 --window 0.2,1,0.3,0.6"),
    ],
)
def test_enough_zeros_answer(saved, asked, cli):
    cli(f"zeros 8x8 --variable K {saved} -o z.json")
    cli(f"zeros z.json {asked} -o again.json")
    cli(f"zeros 8x8 --variable K {asked} -o direct.json")
    assert points(fz.load("again.json")) == pytest.approx(points(fz.load("direct.json")))
    assert points(fz.load("direct.json"))


def test_the_first_in_a_window_are_not_taken_for_the_first():
    saved = [
        fz.find_zeros(fz.BrascampKunz(n, n), 30, "K", first=2, window=(0, 1, 0.25, 1))
        for n in (8, 10, 12)
    ]
    with pytest.raises(fz.InputError, match="may not hold the leading zero"):
        fz.scaling(saved)
    local = fz.find_zeros(SQUARE, 30, "K", window=(0, 0.4, 0, 1))
    first = fz.find_zeros(local, first=1, window=(0, 0.4, 0, 1))
    with pytest.raises(fz.InputError, match="may not hold"):
        first.leading()


def test_a_window_on_a_csv_file_warns(cli):
    cli("zeros 8x8 --first 2 --variable K -o z.csv")
    assert "warning: a CSV file" in cli("zeros z.csv --variable K --window 0,1,0,1 -q").err


def test_a_released_pickle_keeps_its_selection():
    zeros = fz.find_zeros(SQUARE, 15, "K", first=2, window=(0, 1, 0.25, 1))
    state = zeros.__getstate__()
    selection = state.pop("selection")
    old = object.__new__(fz.Zeros)
    old.__setstate__(state | {"ranked": 2, "window": selection.window, "searched": selection.depth})
    assert points(old) == points(pickle.loads(pickle.dumps(zeros))) == points(zeros)


@pytest.mark.parametrize(
    ("model", "asked", "rows"),
    [
        (GLASS, "--first 1 --window 0,3,0.7,1.5", 3),
        (GLASS, "--first 1 --window 5,6,0,0.1", 0),
        (GLASS, "--leading", 3),
        ("3x3 --boundary torus --dilution 0.3 --samples 8 --variable K", "--leading", 7),
    ],
)
def test_saved_samples_answer_as_their_ensemble_does(model, asked, rows, cli):
    cli(f"zeros {model} -o z.json")
    saved, direct = (cli(f"zeros {source} {asked}").rows for source in ("z.json", model))
    assert [(r["re"][:20], r["sample"]) for r in saved] == [
        (r["re"][:20], r["sample"]) for r in direct
    ]
    assert len(direct) == rows


@pytest.mark.parametrize("variable", "uzxvKtyp")
@pytest.mark.parametrize("ratio", [1, "1/3", 2])
def test_the_first_in_a_window_of_any_variable(variable, ratio):
    lattice = fz.Lattice(3, 3, boundary="torus", ratio=ratio)
    table = (fz.Potts(lattice, 3) if variable == "p" else lattice).polynomial()
    every = fz.find_zeros(table, 15, variable, first=1000)
    for point in every.to_numpy()[:: len(every) // 5 + 1]:
        for size in abs(point) * np.array([0.013, 0.7]):
            window = point.real - size, point.real + size, point.imag - size, point.imag + size
            inside = [complex(z) for z in every if Window.of(window).holds(z.ball)]
            assert points(table, variable, first=3, window=window) == pytest.approx(inside[:3])


@pytest.mark.parametrize(
    ("variable", "window"),
    [
        ("K", (5, 6, 0, 0.04)),
        ("u", (9, 10, 0, 0.7)),
        ("v", (0.01, 0.1, 0, 0.04)),
        ("K", (-2, -1, 0, 1)),
    ],
)
def test_a_torus_is_not_searched_far_above_the_window(variable, window, monkeypatch):
    monkeypatch.setattr(torus_finder.TorusFinder, "roots", None)
    asked, planned = [], solve._planned  # noqa: SLF001
    monkeypatch.setattr(solve, "_planned", lambda s, r: asked.append(r.first) or planned(s, r))
    assert points(fz.Torus(48, 48), variable, first=1, window=window) == []
    assert max(asked) <= 6


def test_real_couplings_are_not_searched_above_the_window(monkeypatch):
    model, heights, discs = gaussian(), [], ExponentialSum.discs
    first = points(model, first=3)
    monkeypatch.setattr(ExponentialSum, "discs", lambda *a: heights.append(a[-1]) or discs(*a))
    top = (first[1].imag + first[2].imag) / 2
    assert points(model, first=5, window=(0, 9, 0, top)) == pytest.approx(first[:2])
    assert points(model, first=1, window=(5, 6, 0, top)) == []
    assert points(model, first=1, window=(-2, -1, 0, top)) == []
    assert max(heights) < 1.01 * top


def test_a_window_in_u_may_hold_real_couplings_zeros_of_any_height():
    model = gaussian()
    u = points(model, "u", leading=True)[0]
    window = u.real - 0.01, u.real + 0.01, u.imag - 0.01, u.imag + 0.01
    one = fz.find_zeros(model, 15, "u", first=1, window=window)
    assert points(one, "u") == pytest.approx([u])
    for source, message in ((model, "variable='K'"), (one, "solve again")):
        with pytest.raises(fz.InputError, match=message):
            points(source, "u", first=2, window=window)


def test_a_window_may_be_a_plain_tuple():
    zeros = fz.find_zeros(SQUARE)
    assert zeros.within((2, 3, -1, 1)) == fz.find_zeros(SQUARE, window="2,3,-1,1")


@pytest.mark.parametrize("error", ["0.03", "0.001"])
@pytest.mark.parametrize("window", [(0, 0.3, 1.2, 1.6), (0, 3, 1, 1.6)])
def test_an_estimate_is_in_a_window_by_its_centre(error, window):
    model = fz.Torus(6, 6)
    table = fz.load(model.polynomial().counts, values="count", error=error)
    expected = points(model, first=2, window=window)
    assert points(table, first=2, window=window) == pytest.approx(expected)


def test_the_first_clear_zero_of_a_run_in_a_high_window():
    counts = fz.Torus(6, 6).polynomial().counts
    energies = np.array(list(counts))
    weights = np.array(list(counts.values()), float) * np.exp(-0.38 * energies)
    drawn = np.random.default_rng(0).choice(energies, 60000, p=weights / weights.sum())
    run = fz.Sampled.from_series(drawn, 0.38)
    found = fz.find_zeros(run, first=1, window=(0.3, 1, 1.4, 1.5))
    exact = points(fz.Torus(6, 6), first=1, window=(0.3, 1, 1.4, 1.5))
    assert points(found) == pytest.approx(exact, abs=0.01)
    assert any("may come before" in note for note in found.notes)
    assert points(run, first=1, window=(0.3, 1, 0, 0.05)) == []
    with pytest.raises(fz.FisherZerosError, match="no zero in this window stands clear"):
        points(run, first=1, window=(0.3, 1, 0.7, 0.8))
