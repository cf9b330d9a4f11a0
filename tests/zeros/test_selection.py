"""On every kind of model, --leading, --first and --window choose from all the listed zeros."""

import math
from contextlib import suppress

import numpy as np
import pytest

import fisherzeros as fz
from fisherzeros.values import torus_finder

TORUS = fz.Torus(4, 4).polynomial()
SOURCES = [
    fz.BrascampKunz(4, 4),
    fz.BrascampKunz(8, 8),
    fz.BrascampKunz(3, 6, k2="0.3"),
    fz.BrascampKunz(3, 4, k2=0),
    fz.BrascampKunz(4, 4, u2="3/2"),
    fz.BrascampKunz(3, 4, ratio=2),
    fz.BrascampKunz(3, 4, ratio="1/3"),
    *(fz.BrascampKunz(*size, lattice="triangular") for size in ((2, 4), (1, 2), (5, 6))),
    *(fz.BrascampKunz(*size, lattice="honeycomb") for size in ((2, 4), (4, 6))),
    fz.ImaginaryField(4, 4),
    fz.Torus(5, 4),
    fz.Torus(8, 8),
    fz.Torus(2, 2),
    fz.Torus(8, 7, k2="0.4"),
    *(fz.Lattice(3, 3, kind, "torus") for kind in ("triangular", "honeycomb", "kagome")),
    fz.Lattice(3, 4, "square", "cylinder"),
    fz.Lattice(3, 3, "square", "open", ratio="1/2"),
    fz.Cubic(2, 2, 3),
    fz.Graph([(0, 1, 3), (1, 2, -3), (2, 0, 3), (2, 3, 6)]),
    fz.in_field(fz.Torus(3, 3), "1/2"),
    fz.in_field(fz.Torus(3, 4), "-1/3"),  # some zeros are on the positive axis of t
    fz.load(TORUS.counts, values="count", error="1e-9"),
]
WINDOWS = [(0, 1, 0.8, 1.5), (0.2, 1, 0.1, 0.9), (-1, 1, -1, 0.7), (5, 6, 0.1, 1)]


def upper(ks):
    """The documented order."""
    chosen = [k for k in ks if k.real > 1e-12 and k.imag > 1e-12]
    return sorted(chosen, key=lambda k: (round(k.imag, 11), k.real))


def inside(ks, window):
    left, right, bottom, top = window
    return [k for k in ks if left <= k.real + 1e-20 <= right and bottom <= k.imag <= top]


@pytest.mark.parametrize("source", SOURCES, ids=repr)
@pytest.mark.parametrize("route", ["auto", "numeric", "saved"])
def test_a_selection_is_the_documented_one(source, route, tmp_path, monkeypatch):
    monkeypatch.setattr(torus_finder, "SMALLEST_DEGREE", 0)
    monkeypatch.setattr(torus_finder, "SHORTEST_SIDE", 7)
    every = fz.find_zeros(source, variable="K")
    ks, options = every.to_numpy().tolist(), {"method": route}
    if route == "saved":
        fz.save(every, tmp_path / "z.json")
        source, options = fz.load(tmp_path / "z.json"), {}

    def chosen(variable="K", **selection):
        return fz.find_zeros(source, variable=variable, **options, **selection).to_numpy().tolist()

    for window in WINDOWS:
        assert chosen(window=window) == pytest.approx(inside(ks, window))
    if not upper(ks):
        with pytest.raises(fz.InputError, match="no leading zero"):
            chosen(leading=True)
        return
    on_the_axis = any(abs(k.real) < 1e-12 for k in ks)
    if route == "saved" and on_the_axis and not every.plane.is_palindrome:
        # Only the polynomial can prove that Re K is 0.
        with suppress(fz.CertificationError):
            assert chosen(first=1000) == pytest.approx(upper(ks))
        return
    assert chosen(leading=True) == pytest.approx(upper(ks)[:1])
    for count in (2, 4, len(upper(ks)) - 1 or 1, 1000):
        assert chosen(first=count) == pytest.approx(upper(ks)[:count])
    for window in WINDOWS:
        assert chosen(first=2, window=window) == pytest.approx(inside(upper(ks), window)[:2])
    assert chosen("u", first=1000) == pytest.approx(np.exp(2 * np.array(upper(ks))))


def test_the_first_zeros_in_a_high_window_survive_saving(cli):
    cli("zeros 4x4 --variable K --window 0,1,0.8,1.5 --first 2 -o z.json")
    saved = fz.load("z.json")
    assert len(saved) == 2 and all(math.pi / 4 < zero.imag < 1.5 for zero in saved)
    assert cli("zeros z.json --window 0,1,0.8,1.5 --first 1").rows == cli("zeros z.json").rows[:1]
    assert "only 8" in cli("zeros 4x4 --first 20").err


@pytest.mark.parametrize("k", ["0.4", "-0.25"])
def test_lee_yang_zeros_are_chosen_by_im_h(k):
    every = fz.lee_yang(fz.Torus(4, 4), k, variable="h").to_numpy().tolist()
    expected = sorted((h for h in every if h.imag > 0), key=lambda h: (round(h.imag, 11), h.real))
    for count in (1, 3, 100):
        first = fz.lee_yang(fz.Torus(4, 4), k, variable="h", first=count)
        assert first.to_numpy().tolist() == pytest.approx(expected[:count])
