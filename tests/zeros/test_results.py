"""Results in a notebook, and in LaTeX."""

import copy
import pickle
import shutil
import subprocess

import numpy as np
import pytest

import fisherzeros as fz

BK = fz.BrascampKunz
RUN = {"E": np.random.default_rng(0).choice([-8, -4, 0, 4], 2000, p=[0.5, 0.1, 0.3, 0.1])}
TABLE = {"E": [-8, 0, 8], "ln g": ["0.69", "2.48", "0.69"]}
RESULTS = {
    "counts": lambda: BK(40, 40).polynomial(),
    "balls": lambda: BK(3, 4, k2="0.3").polynomial(),
    "table": lambda: fz.load(TABLE),
    "joint": lambda: BK(2, 2).joint_counts(),
    "zeros": lambda: fz.find_zeros(BK(4, 4)),
    "no zeros": lambda: fz.find_zeros(BK(4, 4), window=(8, 9, 8, 9)),
    "lee-yang": lambda: fz.lee_yang(BK(2, 2), "0.3"),
    "run": lambda: fz.load(RUN, values="series", at="0.3"),
    "its zeros": lambda: fz.find_zeros(fz.load(RUN, values="series", at="0.3")),
    "thermo": lambda: fz.thermodynamics(fz.Onsager(), "critical"),
    "sweep": lambda: fz.thermodynamics(BK(4, 4), np.linspace(0.1, 0.5, 3)),
    "histogram": lambda: fz.density.histogram(BK(4, 4), 8),
    "derivation": lambda: fz.derivation(BK(2, 2)),
    "verification": lambda: fz.verify(BK(2, 2), 20),
    "scaling": lambda: fz.scaling([BK(n, n) for n in (4, 8, 16)]),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_copies_and_is_a_table(name):
    pandas = pytest.importorskip("pandas", reason="the dev extra is not installed")
    result = RESULTS[name]()
    frame = pandas.DataFrame(result.to_dict())
    assert len(frame) or name == "no zeros"
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        pandas.testing.assert_frame_equal(pandas.DataFrame(twin.to_dict()), frame, atol=1e-25)
    assert result._repr_html_().count("<tr>") == 1 + min(len(frame), 17)


@pytest.mark.parametrize("name", ["thermo", "sweep", "histogram", "derivation", "scaling"])
def test_a_result_equals_its_copies(name):
    result = RESULTS[name]()
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result), RESULTS[name]()):
        assert twin == result and hash(twin) == hash(result)


def test_other_results_differ():
    assert fz.thermodynamics(BK(2, 2), "0.3") != fz.thermodynamics(BK(2, 2), "0.3", 31)
    assert fz.density.histogram(BK(4, 4), 8) != fz.density.histogram(BK(4, 6), 8)


def test_the_table_of_a_scaling_covers_its_zeros():
    result = RESULTS["scaling"]()
    columns = result.to_dict()
    for row, re, im, radius in zip(result.sizes, columns["re"], columns["im"], columns["radius"]):
        assert 0 < abs(row.leading.to_mpmath() - complex(re, im)) <= radius < 1e-16


def test_a_name_stays_text_in_a_table():
    assert "<b>" not in fz.Polynomial([1, 2], description="<b>")._repr_html_()


def test_a_zero_acts_like_a_number():
    zero = fz.find_zeros("x^2 - 2*x + 3", 60)[1]
    assert (zero.real, zero.imag) == (1, 2**0.5) and abs(zero) == zero.abs == pytest.approx(3**0.5)
    assert f"{zero:.30f}" == f"1.{'0' * 30}+1.414213562373095048801688724210j"
    assert all(format(zero, spec) == format(complex(zero), spec) for spec in ("14.2f", "<+14.1f"))


def test_modules_offer_only_their_own_names():
    assert dir(fz.loci) == ["critical_points", "curves"] and "np" not in dir(fz.density)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize(
    "line",
    [
        "polynomial 4x4",
        "polynomial 8x10 --variable x",
        "polynomial 32x32",
        "polynomial 64x64 --variable z",
        "zeros 8x8 --digits 15",
        "zeros 10x10 --lattice triangular --variable x",
        "zeros 4x4 --digits 300",
        "lee-yang 3x4 --k 0.3 --digits 8",
    ],
)
def test_latex_fits_the_page(cli, tmp_path, line):
    assert cli(f"{line} -o part.tex").code == 0
    page = r"\documentclass{article}\usepackage{amsmath}\begin{document}\input{part}\end{document}"
    (tmp_path / "page.tex").write_text(page)
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "page.tex"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log


def test_a_latex_table_has_even_digits(cli):
    rows = cli("zeros 2x2 --variable z --digits 6 --format latex").out.splitlines()[7:-3]
    assert rows[0] == r"$-0.250000$ & $-0.968246$ & 1 \\"
    assert {len(cell.split(".")[1]) for row in rows for cell in row.split(" & ")[:2]} == {7}
