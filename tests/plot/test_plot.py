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


def texts(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_axes_behave_as_matplotlibs():
    ax = fz.plot.zeros(BK(4, 4), label="$L=4$", c="red", marker="+")
    fz.plot.zeros(BK(6, 6), ax, labels=["$5 and $6"])
    assert (ax.lines[0].get_color(), ax.lines[0].get_marker()) == ("red", "+")
    ax.set_title("title")
    ax.figure.draw_without_rendering()
    assert ax.title.get_window_extent().y0 >= ax.get_legend().get_window_extent().y1
    ax.legend(loc="center")
    assert texts(ax) == ["$L=4$", "limit", r"\$5 and \$6"]


def test_formulas_survive_a_users_setting():
    with matplotlib.rc_context({"text.parse_math": False}):
        ax = fz.plot.density([BK(4, 4)], matplotlib.figure.Figure().subplots(), label="$L$")
    shown = [ax.xaxis.label, *ax.get_xticklabels(), *ax.get_legend().get_texts()]
    assert all(text.get_parse_math() for text in shown)


def test_a_far_zero_is_counted_and_not_framed():
    ax = fz.plot.zeros(np.r_[np.exp(1j * np.arange(20)), 3e10])
    assert ax.get_xlim()[1] < 2 and ax.texts[0].get_text() == "1 zero lies outside"


def test_a_zoom_marks_the_critical_point():
    ax = fz.plot.zeros(BK(40, 40), window=(2.39, 2.43, -0.4, 0.4))
    assert "critical point" in texts(ax) and ax.get_aspect() == "auto"
    assert ax.lines[-1].get_xdata() == pytest.approx([1 + 2**0.5])


def test_the_staircase_is_the_share_below_each_angle():
    angles = np.angle(BK(4, 4).zeros_array("z")) % (2 * np.pi)
    stairs = fz.plot.density(BK(4, 4), bins=7, cumulative=True).lines[0]
    assert stairs.get_drawstyle() == "steps-post"
    assert all(y == (angles < x).mean() for x, y in stairs.get_xydata())


@pytest.mark.slow
def test_the_specific_heat_shows_its_transition():
    ax = fz.plot.thermo([fz.Lattice(4, 4, "triangular", "torus"), fz.Infinite("triangular")])
    finite, limit = (line.get_xydata() for line in ax.lines)
    assert 20 < finite[:, 1].argmax() < 160
    assert limit[:, 1].max() > ax.get_ylim()[1] > finite[:, 1].max()
    assert limit[limit[:, 1].argmax(), 0] == pytest.approx(np.log(3) / 4)


def test_inexact_zeros_have_discs_and_say_what_is_left_out():
    counts = fz.Torus(8, 8).polynomial().counts
    table = fz.load({"E": list(counts), "count": list(map(str, counts.values()))}, error="0.01")
    ax = fz.plot.zeros(table, variable="K")
    assert len(ax.collections) == 1 and "are left out" in ax.texts[0].get_text()


def test_many_series_differ():
    lines = fz.plot.zeros([np.array([k + 1j]) for k in range(12)]).lines
    assert len({line.get_marker() for line in lines}) == 12
