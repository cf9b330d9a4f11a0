"""Each kind of file that people bring is read rightly, or refused with advice that is right."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import re
import signal
import sys
import zipfile
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import oracles
import pytest
import sympy

import fisherzeros as fz
from fisherzeros.io.reading import columns
from fisherzeros.io.reading.layout import parse_table

Z = fz.Torus(4, 4).polynomial()
E, G = np.array(list(Z.counts)), np.array(list(Z.counts.values()))
TRUE = complex(fz.leading_zero(Z, variable="K"))
WEIGHTS = G * np.exp(-0.3 * E) / (G * np.exp(-0.3 * E)).sum()
LONG = np.random.default_rng(0).choice(E, 120_000, p=WEIGHTS)
SERIES = LONG[:3000]
VISITS = np.round(1e7 * WEIGHTS).astype(int)
CELLS = np.array([(e, m, g) for (e, m), g in fz.Torus(4, 4).joint_counts().items()]).T
HALF_OF_M = CELLS[:, CELLS[1] >= 0]
BY_ABS_M = HALF_OF_M[2] * np.where(HALF_OF_M[1] > 0, 2, 1)
ABS_M = np.random.default_rng(1).choice(range(0, 17, 2), 3000)


def series_at(k):
    weights = G * np.exp(-k * E)
    return np.random.default_rng(round(100 * k)).choice(E, 3000, p=weights / weights.sum())


def rows(*columns, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns))


def saved(save, *arrays, **named):
    save(stream := io.BytesIO(), *arrays, **named)
    return stream.getvalue()


def hdf5(stream, user_block=None):
    with pytest.importorskip("h5py").File(stream, "w", userblock_size=user_block) as file:
        file["run/energy"], file["run/ln_g"], file["lattice"] = E, np.log(G), np.ones(16)


def matrix():
    horizontal, vertical, _ = oracles.bond_sums(4, 4, "torus")
    places = (32 - horizontal - vertical) // 4, (16 + oracles.all_states(16).sum(0)) // 2
    np.add.at(joint := np.zeros((17, 17)), places, 1)
    return joint


RUN = "--values series --at 0.3"
FILES = {
    "gz": (gzip.compress(rows(E, G).encode()), ""),
    "bz2": (bz2.compress(rows(E, G).encode()), ""),
    "xz": (lzma.compress(rows(E, G).encode()), ""),
    "npy": (saved(np.save, np.c_[E, G].astype(float)), ""),
    "npy by rows": (saved(np.save, np.array([E, np.log(G)], np.float32)), "--values log"),
    "npy of records": (saved(np.save, np.rec.fromarrays([G, E], names="count,energy")), ""),
    "npz": (saved(np.savez_compressed, ln_g=np.log(G), E=E, L=4), ""),
    "npz with a series": (saved(np.savez, E=SERIES, M=SERIES**2, beta=0.3), RUN),
    "JSON columns": (json.dumps({"L": 4, "energies": E.tolist(), "ln_g": np.log(G).tolist()}), ""),
    "JSON records": (json.dumps([{"E": e, "g": g} for e, g in Z.counts.items()]), ""),
    "JSON mapping": (json.dumps({"L": 4, "dos": Z.counts}), ""),
    "two rows": (rows(*zip(E, G)), ""),
    "two named rows": (rows(("g", "E"), *zip(G, E), separator=","), ""),
    "settings": ("size 4\nseed 17\n\n" + rows(E, np.log(G)), "--values log"),
    "empty last column": ("energy,ln_g,hist\n" + rows(E, np.log(G), [""] * 15, separator=","), ""),
    "weights": ("# E lnW\n" + rows(E, -np.log(G)), ""),
    "broken bonds": (rows((E + 32) // 2, G), "--energy-scale 2"),
    "per spin, reversed": (rows(-E / 16, G), "--energy-scale=-16"),
    "bins": (rows(np.r_[E - 0.3, E + 0.41], np.r_[G - 1, G**0]), "--bin 4"),
    "matrix": (saved(np.savetxt, matrix()), "--row-energies=-32:4"),
    "matrix in npy": (saved(np.save, matrix()), "--row-energies=-32:4"),
    "series": (rows(SERIES), RUN),
    "series per spin": (
        "step,E,M\n" + rows(range(3000), SERIES / 16, SERIES, separator=","),
        f"{RUN} --energy-scale 16",
    ),
    "long series": ("# sweep  energy\n" + rows(range(60_000), LONG[:60_000]), RUN),
    "long Fortran series": (rows([f"{e:.6E}".replace("E", "D") for e in LONG[:27_000]]), RUN),
    "series beside |M|": (rows(SERIES, ABS_M), RUN),
    "series with a footer": (rows(SERIES) + "\nAcceptance rate: 0.41\nDone in 3.2 s\n", RUN),
    "long series with a footer": (rows(LONG) + "Acceptance rate: 0.41\n", RUN),
    "long series, decimal commas": (
        rows(range(LONG.size), LONG / 1, separator=";").replace(".", ","),
        RUN,
    ),
    "long series in UTF-16": (rows(LONG).encode("utf-16"), RUN),
    "table with a total": (rows(E, G) + "total 65536\n", ""),
    "tempering": (
        rows(range(3000), *(series_at(k) for k in (0.25, 0.35, 0.45))),
        "--values series --at 0.25,0.35,0.45",
    ),
    "M first": ("M E g\n" + rows(CELLS[1], CELLS[0], CELLS[2]), ""),
    "M first, unnamed": (rows(CELLS[1], CELLS[0], CELLS[2]), "--magnetisation-column 1"),
    "M first, by the other columns": (
        rows(CELLS[1], CELLS[0], CELLS[2]),
        "--energy-column 2 --value-column 3",
    ),
    "half of M": ("E M g\n" + rows(*HALF_OF_M), ""),
    "half of M, unnamed": (rows(*HALF_OF_M), ""),
    "half of M, per spin": ("E m g\n" + rows(HALF_OF_M[0], HALF_OF_M[1] / 16, HALF_OF_M[2]), ""),
    "half of M, in logarithms": (
        "E M lng\n" + rows(*HALF_OF_M[:2], np.log(HALF_OF_M[2])),
        "--empty none",
    ),
    "half of a matrix": (saved(np.savetxt, matrix()[:, 8:], "%d"), "--row-energies=-32:4"),
    "|M|": ("E M g\n" + rows(*HALF_OF_M[:2], BY_ABS_M), ""),
    "histogram": (rows(E, VISITS), "--values histogram --at 0.3"),
    "errors": (
        rows(E, np.log(G), 1e-3 + 0 * G),
        "--values log --energy-column 1 --value-column 2 --error-column 3",
    ),
}


def leading(cli, content, options=""):
    Path("f").write_bytes(content.encode() if isinstance(content, str) else content)
    return cli(f"zeros f --leading --variable K {options}")


def is_right(outcome):
    (row,) = outcome.rows
    return (
        abs(complex(float(row["re"]), float(row["im"])) - TRUE)
        < 3 * float(row["radius"]) + 1e-9
        < 0.02
    )


@pytest.mark.parametrize("name", FILES)
def test_files_give_the_true_zero(name, cli):
    assert is_right(leading(cli, *FILES[name]))


@pytest.mark.parametrize("user_block", [None, 512, 4096])
def test_hdf5(user_block, cli):
    assert is_right(leading(cli, saved(hdf5, user_block)))


def test_hdf5_without_h5py_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    (tmp_path / "run.h5").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(100))
    with pytest.raises(fz.InputError, match=r"\[hdf5\]"):
        fz.load(tmp_path / "run.h5")


@pytest.mark.skipif(np.finfo(np.longdouble).maxexp <= 1024, reason="longdouble is double here")
@pytest.mark.parametrize("is_normalised", [True, False])
def test_longdouble_counts_keep_their_range(is_normalised, tmp_path):
    torus = fz.Torus(36, 36)
    counts = torus.polynomial().counts
    g = np.array([np.longdouble(str(count)) for count in counts.values()])
    np.savez(tmp_path / "g", E=list(counts), g=g / g.sum() if is_normalised else g)
    table = fz.load(tmp_path / "g.npz")
    assert fz.leading_zero(table, 10, "K").ball.overlaps(fz.leading_zero(torus, 10, "K").ball)
    heats = [float(fz.thermodynamics(z, "0.6", spins=1296).specific_heat) for z in (table, torus)]
    assert heats[0] == pytest.approx(heats[1], rel=1e-9)
    with pytest.raises(fz.InputError, match="underflow"):
        fz.load({"E": list(counts), "g": (g / g.sum()).astype(float)})


def test_a_matrix_of_mpmath_is_a_table():
    assert fz.load(mpmath.matrix(list(Z.counts.items()))) == Z


@pytest.mark.parametrize(
    "content",
    [
        rows(SERIES),
        rows(SERIES + 100),
        rows(LONG),
        str(SERIES.tolist()),
        rows(range(3000), SERIES + 100),
        rows(range(0, 30000, 10), SERIES + 100.5),
        "step E\n" + rows(range(3000), SERIES),
        "T E\n" + rows([10 / 3] * 3000, SERIES),
        saved(np.save, SERIES),
        rows(SERIES, ABS_M),
        rows(SERIES, ABS_M - 8),
        rows(SERIES, (ABS_M - 8) / 16),
        rows(SERIES, ABS_M, ABS_M**2),
        "E |M|\n" + rows(SERIES, ABS_M),
        "M E\n" + rows(ABS_M - 8, SERIES),
        saved(np.save, np.c_[SERIES, ABS_M]),
        "energy count\n" + rows(*np.unique(LONG, return_counts=True)),
        rows(*np.unique(LONG, return_counts=True)),
        "E hist\n" + rows(E, VISITS),
        "# beta = 0.3\n" + rows(E, VISITS),
        "# histogram of the energy\nE count\n" + rows(E, VISITS),
        json.dumps({"T": 10 / 3, "E": E.tolist(), "counts": VISITS.tolist()}),
    ],
    ids=range(22),
)
def test_the_advice_on_a_run_is_right(content, cli):
    refusal = leading(cli, content)
    assert refusal.code == 2
    assert is_right(leading(cli, content, re.search(r"--values \w+ --at ", refusal.err)[0] + "0.3"))


@pytest.mark.parametrize(
    ("content", "options", "advice"),
    [
        (rows(E, -np.log(G)), "--values log", "--values log-weight"),
        ("E ln(g)\n" + rows(E, -np.log(G)), "", "--values log-weight"),
        ("E lnW\n" + rows(E, np.log(G)), "", "--values log"),
        (
            "# T = 3.333333\n" + rows(SERIES),
            "--values series --at 3.333333",
            "--values series --at 1/3.33333",
        ),
        ("# beta = 0.3\n" + rows(SERIES), "--values series", RUN),
        (
            "E M lng\n" + rows(*HALF_OF_M[:2], np.log(HALF_OF_M[2]) + 1),
            "",
            "--magnetisation-column",
        ),
        (
            "E M lng\n" + rows(*HALF_OF_M[:2], np.log(BY_ABS_M) + 1),
            "",
            "--magnetisation-column none",
        ),
    ],
    ids=range(7),
)
def test_the_advice_on_a_mistake_is_right(content, options, advice, cli):
    refusal = leading(cli, content, options)
    assert refusal.code == 2 and advice.removeprefix("--values series ") in refusal.err
    assert is_right(leading(cli, content, advice + " M" * advice.endswith("column")))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("energy_per_spin\n" + rows(SERIES / 16), RUN),
        (rows(SERIES / 16), RUN),
        (rows(E / 16, VISITS), "--values histogram --at 0.3"),
        (rows(E / 16, WEIGHTS), "--values histogram --at 0.3"),
        ("E/N g\n" + rows(E / 16, G), ""),
        (rows(E / 16, G), ""),
    ],
    ids=range(6),
)
def test_energies_per_spin_never_pass_in_silence(content, options, cli):
    outcome = leading(cli, content, f"{options} --quiet")
    assert "--energy-scale" in outcome.err and (outcome.code == 2 or not options)
    assert is_right(leading(cli, content, f"{options} --energy-scale 16"))


def test_a_normalised_histogram_gives_an_estimate_of_unknown_error(cli):
    content = "E P(E)\n" + rows(E, [f"{p:.8e}" for p in WEIGHTS])
    outcome = leading(cli, content, "--values histogram --at 0.3")
    assert is_right(outcome) and outcome.rows[0]["status"] == "estimate"
    assert "unknown" in outcome.err
    assert {row["status"] for row in cli("zeros f --values histogram --at 0.3").rows} == {
        "estimate"
    }


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("-1x\n", "line 120001: '-1x'"),
        ("#N/A\n-4\n", "line 120001: '#N/A'"),
        ("nan\n", "line 120001: 'nan'"),
        ("Restarted\n" * 5000 + "-4\n", "line 12"),
    ],
    ids=range(4),
)
def test_a_bad_line_of_a_long_series_is_named_without_parsing_the_rest(
    ending, cause, cli, monkeypatch
):
    parsed = []
    monkeypatch.setattr(
        columns,
        "parse_table",
        lambda lines, *rest: parsed.extend(lines) or parse_table(lines, *rest),
    )
    assert cause in leading(cli, rows(LONG) + ending, RUN).err
    assert len(parsed) < len(LONG) / 5


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX timers")
def test_a_signal_is_heard_at_any_moment_of_reading_a_fortran_series(tmp_path):
    (tmp_path / "f").write_text(rows([f"{e:.6E}".replace("E", "D") for e in LONG]) * 20)
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        for delay in np.linspace(0.01, 0.15, 8):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_VIRTUAL, delay)
                fz.load(tmp_path / "f", values="series", at=0.3)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def workbook(stream):
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.xml", "")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (pickle.dumps(Z.counts), "", "pickle"),
        (saved(np.save, np.array([Z.counts], object)), "", "pickled"),
        (saved(np.savez, a=np.array([Z.counts], object)), "", "pickled"),
        (saved(np.save, np.c_[E, G])[:-8], "", "truncated"),
        (saved(workbook), "", "as CSV"),
        (b"MATLAB 5.0 MAT-file", "", "loadmat"),
        (gzip.compress(rows(E, G).encode())[:-9], "", "truncated"),
        (bz2.compress(b"0" * 40_000_000, 1), "", "unpacks to over 32 MB"),
        (saved(np.savez_compressed, a=np.zeros(5_000_000)), "", "unpacks to over 32 MB"),
        (rows(E, WEIGHTS), "--values histogram --at 0.3 --autocorrelation 2", "raw counts"),
        (rows(E, G), "--at 0.3", "--at needs"),
        ("T E\n" + rows(range(2, 3002), SERIES).replace("\n3 ", "\n2 "), RUN, "combine"),
        ("0 1\n1 0\n1 2\n", "--values bonds", "--repeats"),
        ("x^2 + y", "", "one variable"),
        ("x^2 + __import__('os')", "", "one variable"),
        ("(x + 1)^999999", "", "--force"),
        ("9^999999999*x+1", "", "--force"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_refusals_name_their_cause(content, options, cause, cli):
    outcome = leading(cli, content, options)
    assert outcome.code == 2 and cause in outcome.err


@pytest.mark.parametrize(
    "content",
    [
        "# i j J\n0 1 1\n1 2 -1\n2 3 1\n3 0 1\n",
        "a,b\nb,c,-1\nc,d\nd,a\n",
        "source target weight\n0.0 1 1\n1 2 -1\n2 3 1\n3 0 1\n",
        "0 1 0 1\n1 0 -1 0\n0 -1 0 1\n1 0 1 0\n",
        "[[0, 1, 1], [1, 2, -1], [2, 3, 1], [3, 0, 1]]",
    ],
)
def test_bonds(content, cli):
    Path("b").write_text(content)
    assert cli("polynomial b --values bonds").out == "energy,count\n-2,8\n2,8\n"


HALF = mpmath.sqrt(0.5)


@pytest.mark.parametrize(
    ("content", "options", "roots"),
    [
        ("[0.5, -1.5, 1]", "", [0.5, 1]),
        ("[-6e-5, 11e-5, -6e-5, 1e-5]", "", [1, 2, 3]),
        ("0.02\n0.3\n1\n", "--values coefficients", [-0.2, -0.1]),
        ("-1/4 0 1\n", "", [-0.5, 0.5]),
        ("2 1.5\n0 -6\n", "--values coefficients", [-2, 2]),
        ("p(x) = 2*x^4 - 10 x² +\n 8", "", [-2, -1, 1, 2]),
        ("(z - 1/3)(z + 2i)**2", "", [-2j, -2j, 1 / 3]),
        ("[(-2+0j), 1j]", "", [-2j]),
        ("x^2 - 3x + 2 = 0", "", [1, 2]),
        ("1.5 E-5*x^2 - 1.5 E-5", "", [-1, 1]),
        ("[-1.5 E-5, 0, 1.5 E-5]", "--values coefficients", [-1, 1]),
        ("E^2 + 1.5 E-1", "", [-2, 0.5]),
        ("x^2 + (1//2)im*x", "", [-0.5j, 0]),
        ("ComplexF64[-2.0 + 0.0im, 0.0 + 1.0im]", "", [-2j]),
        ("coefficient power\n1 2\n-4 0\n", "--values coefficients", [-2, 2]),
        ("im re\n0 -2\n1 0\n", "--values coefficients", [-2j]),
        ("re im\n0 -1\n0 0\n1 0\n", "--values coefficients", [-HALF - HALF * 1j, HALF + HALF * 1j]),
        ("dci 0 2\n0 -1\n0 0\n1 0\n", "", [-HALF - HALF * 1j, HALF + HALF * 1j]),
        ("dri 0 2\n2 -3 1\n5 5\n", "", [1, 2]),
    ],
)
def test_bare_polynomials_as_people_type_them(content, options, roots, cli):
    Path("p").write_text(content)
    assert cli(f"zeros p {options} -o z.json").code == 0
    assert list(fz.load("z.json").to_numpy(repeat=True)) == pytest.approx(roots)


x = sympy.Symbol("x")


@pytest.mark.parametrize(
    "polynomial",
    [
        [Fraction(1, 10), Fraction(-7, 10), 1],
        [0.1, -0.7, 1.0],
        ["0.1", "-7/10", 1],
        [mpmath.mpf(1), mpmath.mpc(-7), 10],
        [1j, -7j, 10j],
        [sympy.Rational(1, 10), -sympy.Rational(7, 10), sympy.Integer(1)],
        (2 * x - 1) * (5 * x - 1) * sympy.I,
        sympy.Poly(10 * x**2 - 7 * x + 1),
        np.poly1d([10, -7, 1]),
        np.polynomial.Polynomial([1, -7, 10]),
        "10t^2 - 7t + 1",
        "10t^2 - 7t + 1 = 0",
        mpmath.matrix([1, -7, 10]),
    ],
    ids=range(13),
)
def test_bare_polynomials_in_python(polynomial):
    oracles.assert_same_points(fz.find_zeros(polynomial), [mpmath.mpf(1) / 5, 0.5])


def test_complex_coefficients_keep_the_order_of_each_zero():
    zeros = fz.find_zeros("(x - i)^3 (x + i) (x - 2)^2 (x - 1 - 2i) (x - 1 + 2i + 1e-40)")
    points = [1j, 1j, 1j, -1j, 2, 2, 1 + 2j, mpmath.mpc(1, -2) - mpmath.mpf(10) ** -40]
    oracles.assert_same_points(zeros, points)
