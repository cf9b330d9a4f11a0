import io
import random
import re
from pathlib import Path

import mpmath
import oracles
import pytest
from hypothesis import given, strategies as st

import fisherzeros as fz

Z = fz.Torus(4, 4).polynomial()
COUNTS = Z.counts
DENSE = {e: COUNTS.get(e, 0) for e in range(-32, 33, 4)}
LEADING = fz.Torus(4, 4).leading_zero(30, "K")


def table(row, counts=COUNTS):
    return "".join(row(e, g) + "\n" for e, g in counts.items())


def ln(g, digits=12, offset=0):
    with mpmath.workdps(60):
        scaled = str(int(mpmath.nint((mpmath.log(g) + offset) * 10**digits))).zfill(digits + 1)
    return f"{scaled[:-digits]}.{scaled[-digits:]}"


@pytest.fixture
def load(tmp_path):
    def read(content, **options):
        (tmp_path / "g.txt").write_bytes(content.encode() if isinstance(content, str) else content)
        return fz.load(tmp_path / "g.txt", **options)

    return read


PLAIN = table("{} {}".format)
CSV = "energy,count\n" + table("{},{}".format)
EXACT = {
    "bare": PLAIN,
    "zero rows": table("{}\t{}".format, DENSE),
    "byte-order mark": CSV.encode("utf-8-sig"),
    "utf-16": CSV.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": CSV.encode("utf-16-be"),
    "old Mac": CSV.replace("\n", "\r"),
    "code page": ("Zustandsdichte für L = 4\n" + CSV).encode("cp1252"),
    "titles": "4 x 4 torus\nL = 4, seed = 12\n\n# Σ g = 2^16\nE  g(E)\n-----  ----\n" + PLAIN,
    "any order": "".join(sorted(PLAIN.splitlines(True), key=lambda line: line[::-1])),
    "columns swapped": "count;energy\n" + table(lambda e, g: f"{g};{e}"),
    "quoted": '"E","n"\n' + table('"{}","{}"'.format),
    "pandas index": ",E,g\n" + table(lambda e, g: f"{e + 40},{e},{g}"),
    "Fortran": table(lambda e, g: f"{e:.8E} {g:.10E}".replace("E", "D")),
    "minus sign": PLAIN.replace("-", "\u2212"),
    "Python pairs": f"dos = {list(COUNTS.items())}",
    "Python dict": str(COUNTS),
    "Mathematica pairs": "(* g *)\n{" + ", ".join(f"{{{e}, {g}}}" for e, g in COUNTS.items()) + "}",
    "trailing comments": table("{} {} # level".format),
}


@pytest.mark.parametrize("name", EXACT)
def test_exact_tables(name, load):
    found = load(EXACT[name])
    assert (found, found.spacing, found.spins) == (Z, 4, 16)


LOGS = table(lambda e, g: f"{e} {ln(g)}")
INEXACT = {
    "header": ("energy,logdos\n" + LOGS.replace(" ", ","), {}),
    "header with a blank": ("# E  ln g(E)\n" + LOGS, {}),
    "decimal commas": ("E;ln g\n" + LOGS.replace(" ", ";").replace(".", ","), {}),
    "no header": (LOGS, {"values": "log"}),
    "log10": ("E log10(g)\n" + table(lambda e, g: f"{e} {mpmath.nstr(mpmath.log10(g), 12)}"), {}),
    "huge": (table(lambda e, g: f"{e} {ln(g, offset=10**15)}"), {"values": "log"}),
    "sentinel": (table(lambda e, g: f"{e} {ln(g) if g else -10000}", DENSE), {"values": "log"}),
    "zero marks empty": (
        table(lambda e, g: f"{e} {ln(g, 9, 27000) if g else 0}", DENSE),
        {"values": "log"},
    ),
    "named marker": (
        table(lambda e, g: f"{e} {ln(g) if g else 0}", DENSE),
        {"values": "log", "empty": 0},
    ),
    "minus infinity": ("E lng\n" + table(lambda e, g: f"{e} {ln(g) if g else '-inf'}", DENSE), {}),
    "normalised": (table(lambda e, g: f"{e:.6e} {g / 65536:.10e}", DENSE), {}),
    "unused columns": (
        "#i\tE(i)\tlog[g(E)]\tH\n" + table(lambda e, g: f"{e + 32} {e}.00 {ln(g)} inf"),
        {},
    ),
    "chosen columns": (
        table(lambda e, g: f"7 {ln(g)} {e}"),
        {"energy_column": 3, "value_column": "2", "values": "log"},
    ),
    "short header": (
        "Energy\tln(density of states)\n" + table(lambda e, g: f"{e}\t{ln(g)}\t0.5"),
        {},
    ),
    "offset bins": (
        "energies,entropy\n" + table(lambda e, g: f"{e - 0.24987798926!r},{ln(g)}"),
        {},
    ),
    "precision marks": (
        "{" + ", ".join(f"{{{e}, {g / 3:.11e}`11.}}" for e, g in COUNTS.items()) + "}",
        {"values": "count"},
    ),
    "list of logarithms": (
        str([ln(g) if g else "-inf" for g in DENSE.values()]),
        {"values": "log", "spacing": 4},
    ),
    "declared error": (PLAIN, {"error": "1e-9"}),
    "no error at all": (table(lambda e, g: f"{e} {ln(g, 55)}"), {"values": "log", "error": 0}),
}


@pytest.mark.parametrize("name", INEXACT)
def test_inexact_tables_enclose_the_true_zero(name, load):
    content, options = INEXACT[name]
    content = re.sub(r"e([+-]\d+)(`11\.)", r"\2*^\1", content)
    found = fz.leading_zero(load(content, **options), variable="K")
    assert found.certified and found.radius < 1e-7
    assert found.ball.overlaps(LEADING.ball)


def test_energies_per_spin_rounded_in_print(load):
    content = table(lambda e, g: f"{e / 36:.5f} {g}", fz.Torus(6, 6).polynomial().counts)
    assert 9 * load(content).spacing == 1


def test_joint_tables_and_appended_runs(load):
    states = oracles.all_states(9)
    horizontal, vertical, _ = oracles.bond_sums(3, 3, "torus")
    pairs = list(zip((-horizontal - vertical).tolist(), states.sum(0).tolist()))
    rows = [(e, m, pairs.count((e, m))) for e, m in set(pairs)]
    expected = fz.Torus(3, 3).polynomial()
    assert load("".join(f"{e} {m} {g}\n" for e, m, g in rows)) == expected
    assert load("".join(f"{e} {m} {g}\n" for e, m, g in rows), value_column=3) == expected
    without_m = "".join(f"{e} {g}\n" for e, _, g in rows)
    assert load(without_m, repeats="sum") == expected
    assert load(CSV + CSV, repeats="last") == Z


@pytest.mark.parametrize(
    "content",
    [
        "[0, -4, 0, 1]",
        "p = {0, -4,\n 0, 1};",
        "# a b-file\n0 0\n1 -4\n2 0\n3 1\n",
        "0\n-4\n0\n1\n",
        "! old\ndri\n0\n3\n0 -4 0 1\n",
        "srq 0 3 2\n1 -8 2\n3 1 1\n",
        "Degree=3;\nMonomial;\nReal;\nInteger;\nSparse;\n\n3 1\n1 -4\n",
        "Degree=3;\nMonomial;\nRational;\n\n0 0\n-2 0\n0 0\n1/2 0\n",
    ],
)
def test_bare_polynomials_keep_their_own_variable(content, load):
    assert list(fz.find_zeros(load(content)).to_numpy()) == [-2, 0, 2]


def test_integers_never_pass_through_a_float(load):
    assert load(f"-4 {2**53 + 1}\n0 3*^30\n4 12\\\n".replace("\\", "")).counts == {
        -4: 2**53 + 1,
        0: 3 * 10**30,
        4: 12,
    }
    assert load("{1, 123\\\n456}").counts == {0: 1, 1: 123456}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("energy,count\n", "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (CSV.encode("utf-16")[:-1], "truncated"),
        (CSV[: CSV.rindex(",")], "line 16: a value is missing.*truncated"),
        (CSV.replace("-20,64", "-20,"), "line 4: a value is missing"),
        (CSV.replace("-20,64", "-20,-64"), "line 4: the count is negative"),
        (CSV.replace("-20,64", "-20,nan"), "line 4.*`empty"),
        (CSV.replace("-32,2", "#DIV/0!,2"), "line 2: the energy"),
        ("E g\n" + PLAIN.replace("-32", "about -32"), "line 2"),
        ("energy\n-4\n0\n4\n", "values is missing"),
        (PLAIN.replace("-20 ", "-20.371 "), "line 3.*no common grid"),
        (PLAIN + "1000000000000 2\n", "line 16.*no common grid"),
        (CSV + CSV, "line 18 repeats the energy of line 2.*`repeats"),
        (LOGS, "`values"),
        ("E lng\n" + table(lambda e, g: f"{e} {ln(g) if g else 0}", DENSE), "line 3.*`empty=0"),
        (table(lambda e, g: f"{e} {g} 1"), "`energy_column` and `value_column`"),
        ("E;g\n-4;2\n0;4,672\n4;2\n", "line 3.*`decimal"),
        ("[1, 2,\n 3", "line 2.*truncated"),
        ("[1, , 3]", "missing"),
        ("Degree=3;\nMonomial;\nReal;\nInteger;\n\n1\n2\n", "line 7.*truncated"),
        ('{"format": "fisherzeros-polynomial",\n "deg', "line 2.*truncated"),
        ("-4 0\n4 0\n", "every level is empty"),
    ],
)
def test_bad_and_ambiguous_files(content, message, load):
    with pytest.raises(fz.InputError, match=message):
        load(content)


@given(
    st.lists(
        st.sampled_from(
            [*'0123456789-+.,;e \n\n\t[]{}"#/`*^', "E", "ln g", "inf", "dri", "Degree=2;"]
        ),
        max_size=40,
    )
)
def test_any_text_is_read_or_refused(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "any.txt"
    path.write_text("".join(pieces))
    try:
        assert fz.load(path).degree >= 0
    except fz.InputError as error:
        assert "\n" not in str(error).replace("\nTo run it", "")


@pytest.mark.parametrize("error", ["1e-6", "0.003"])
def test_discs_hold_for_every_table_within_the_errors(error, load):
    counts = fz.Torus(6, 6).polynomial().counts
    zeros = fz.find_zeros(load(table("{} {}".format, counts), error=error))
    assert 0 < len(zeros) == 36 - zeros.undetermined
    generator, delta = random.Random(0), mpmath.mpf(error)
    # Random signs, and the signs that push the leading zero hardest in some direction.
    k = zeros.to("K").leading().to_mpmath()
    patterns = [lambda e: generator.choice([-1, 1])] * 4
    patterns += [lambda e, a=a: mpmath.sign(mpmath.cos(k.imag * e + a)) for a in range(6)]
    for sign in patterns:
        moved = {
            e: int(g * mpmath.exp(0.9999 * delta * sign(e)) * 10**30) for e, g in counts.items()
        }
        others = fz.find_zeros(fz.Polynomial.from_counts(moved))
        assert all(any(disc.contains(other) for other in others.balls) for disc in zeros.balls)


def test_an_uncertain_leading_zero_is_marked_as_an_estimate(cli):
    Path("g.txt").write_text(LOGS)
    widths = []
    for error in ("0.3", "3"):
        for leading in ("", "--leading"):
            outcome = cli(f"zeros g.txt --values log --error {error} --variable K {leading}")
            assert {row["status"] for row in outcome.rows} == {"estimate"}
            assert "not certified" in outcome.err
        widths.append(float(outcome.rows[0]["radius"]))
    assert widths[1] / widths[0] == pytest.approx(mpmath.expm1(3) / mpmath.expm1(0.3), rel=0.15)


def test_the_reading_is_explained(cli, monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(table(lambda e, g: f"{e} {ln(g, 2)}").encode()))
    )
    notes = cli("zeros - --values log").err
    for remark in ("column 2", "ln g", "spacing 4", "2 empty", "statistical error", "undetermined"):
        assert remark in notes


def test_files_serve_every_command(cli):
    for n in (4, 6, 8):
        cli(f"polynomial {n}x{n} --boundary torus -o {n}.csv")
    assert cli("thermo 4.csv --k 0.4").rows == cli("thermo 4x4 --boundary torus --k 0.4").rows
    assert cli("density 4.csv --bins 8").rows == cli("density 4x4 --boundary torus --bins 8").rows
    from_files = cli("scaling 4.csv 6.csv 8.csv --sizes 4,6,8x8 --format json").json
    assert from_files["nu"] == cli("scaling 4x4 6x6 8x8 --boundary torus --format json").json["nu"]
    Path("g.txt").write_text("-4 1\n0 3\n4 1\n")
    assert "--spins" in cli("thermo g.txt --k 0.4").err
    assert "--sizes" in cli("scaling g.txt 6.csv 8.csv").err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("! built in\nuri\n0\n7\n", "no coefficients"),
        (
            "Degree=2;\nReal;\nInteger;\nSparse;\n2 1\n0 -4\n0 -9\n",
            "line 7: power 0 is given twice",
        ),
        ("sri 0 2 3\n2 1\n0 -4\n", "truncated"),
        ("dri 0 1.5\n2 1\n", "whole number"),
        ("Degree=1;\nDegree=2;\nReal;\n1 2\n", "twice"),
    ],
)
def test_pol_files_that_are_no_polynomial(content, message, tmp_path):
    (tmp_path / "p.pol").write_text(content)
    with pytest.raises(fz.InputError, match=message):
        fz.load(tmp_path / "p.pol")


@pytest.mark.parametrize("heading", ["Degree=2;\nReal;\nFloatingPoint;\nPrecision=5;", "drf 5 2"])
def test_a_pol_file_with_a_precision_is_inexact(heading, cli):
    Path("p.pol").write_text(f"{heading}\n2.0\n-3.0\n1.0\n")
    outcome = cli("zeros p.pol")
    assert "inexact" in outcome.err and "exact counts" not in outcome.err
    # The root at 1 moves by up to (2 + 3 + 1) 1e-5, and that at 2 by (2 + 6 + 4) 1e-5.
    for row, root, shift in zip(outcome.rows, (1, 2), (6e-5, 12e-5), strict=True):
        assert float(row["re"]) == root and shift < float(row["radius"]) < 2 * shift
    assert [row["radius"] for row in cli("zeros p.pol --error 0").rows] == ["0", "0"]
