import re
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import fisherzeros as fz
from fisherzeros import BrascampKunz as BK


@pytest.mark.parametrize(
    "line",
    [
        "zeros 4x4 8x8 --variable z",
        "zeros 4x4 --lattice kagome --width 2",
        "zeros 100x100 --window 2.2:2.6:-0.2:0.2",
        "density 16x16 --cumulative",
        "density 8x8 --k2 0.3 --variable z",
        "scaling 4x4 8x8 16x16",
        "thermo 4x4 infinite --k 0.3:0.6:7",
        "coefficients 4x4 6x6",
        "errors 6x6",
        "lattice 3x4 --lattice honeycomb --boundary torus",
        "lattice 4x4 --j3-torus",
    ],
)
def test_every_kind_gives_a_journal_pdf(line, cli):
    assert cli(f"plot {line} -o a.pdf").code == 0
    content = Path("a.pdf").read_bytes()
    points = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", content)[1])
    assert points / 72 * 2.54 == pytest.approx(17.8 if "--width 2" in line else 8.6, abs=0.01)
    assert b"/Type3" not in content and b"/FontFile2" in content


@pytest.mark.parametrize("suffix", ["pdf", "svg", "png"])
def test_the_same_bytes_each_time(suffix, cli):
    for name in "ab":
        cli(f"plot zeros 3x4 -o {name}.{suffix}")
    assert Path(f"a.{suffix}").read_bytes() == Path(f"b.{suffix}").read_bytes()


def test_a_million_spins_make_a_small_file(cli):
    assert cli("plot zeros 1000x1000 -o a.pdf").code == 0
    assert Path("a.pdf").stat().st_size < 2e6


def test_what_is_drawn_is_the_zeros_with_their_multiplicities():
    settings, ax = dict(dict.items(matplotlib.rcParams)), fz.plot.figure()
    zeros = fz.find_zeros(BK(3, 4).polynomial())
    assert fz.plot.zeros(zeros, ax) is ax
    dots, rings = (line.get_xydata() @ [1, 1j] for line in ax.lines)
    assert np.array_equal(dots, zeros.to_numpy()) and set(rings) == {1j, -1j}
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["3 × 4", "4-fold"]
    assert ax.get_aspect() == 1
    assert (
        dict(dict.items(matplotlib.rcParams)) == settings and "matplotlib.pyplot" not in sys.modules
    )


def test_the_legend_is_clear_of_the_data_and_inside_the_figure(tmp_path):
    ax = fz.plot.zeros([BK(n, n) for n in (2, 4, 6, 8, 10)] + [BK(3, 4)])
    fz.plot.save(ax, tmp_path / "a.png")
    ax.figure.draw_without_rendering()
    legend, page = ax.get_legend().get_window_extent(), ax.figure.bbox
    assert legend.y0 >= ax.get_window_extent().y1
    assert page.x0 <= legend.x0 and legend.x1 <= page.x1 and legend.y1 <= page.y1


def test_users_text_stays_text(cli):
    title, label = r"$5 and $\broken{ <b>", "_run $1_$2"
    assert cli("plot zeros 4x4 -o a.svg", "--title", title, "--label", label).code == 0
    content = Path("a.svg").read_text()
    assert "<b>" not in content and "broken" in content and "_run" in content
