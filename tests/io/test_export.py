import json
import shutil
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
import oracles
import pytest

import fisherzeros as fz
from fisherzeros import BrascampKunz as BK
from fisherzeros.io.export import write

STORED = Path(__file__).parent.parent / "stored"


@pytest.mark.parametrize("suffix", ["json", "pol", "gp", "wl", "bfile"])
@pytest.mark.parametrize("variable", "uxzvt")
@pytest.mark.parametrize("model", [BK(3, 4), BK(2, 4, u2="3/2"), fz.ImaginaryField(2, 4)], ids=str)
def test_exports_load_back_whole(model, variable, suffix, tmp_path):
    Z, path = model.polynomial(), tmp_path / f"z.{suffix}"
    fz.save(Z, path, variable=variable)
    back = fz.load(path)
    assert (back, back.spins, back.description) == (Z, Z.spins, Z.description)
    assert back.to_flint() == Z.to_flint(variable)


@pytest.mark.parametrize(
    "model",
    [BK(3, 4, ratio="1/3"), BK(2, 4, u2="3/2"), fz.ImaginaryField(2, 4), fz.Lattice(3, 3)],
    ids=str,
)
def test_the_default_csv_and_json_load_back(model, tmp_path):
    for name in ("z.csv", "z.json"):
        fz.save(model.polynomial(), tmp_path / name)
        assert fz.load(tmp_path / name) == model.polynomial()


@pytest.mark.parametrize("variable", "uxzv")
def test_csv_in_a_variable_keeps_the_zeros(variable, cli):
    assert cli(f"polynomial 3x4 --variable {variable} -o z.csv").code == 0
    assert cli("zeros z.csv --variable K").rows == cli("zeros 3x4 --variable K").rows


@pytest.mark.slow
def test_coefficients_past_pythons_limit(tmp_path):
    limit = getattr(sys, "get_int_max_str_digits", int)()
    Z = BK(128, 128).polynomial()
    assert Z.to_flint("x").height_bits() > 4300 * 3.33 and Z.to_flint("x")(1) == 2 ** (128 * 128)
    middle = fz.Polynomial.from_counts({4 * k: Z.integers[8192 + k] for k in range(-20, 20)})
    fz.save(middle, tmp_path / "z.csv")
    assert fz.load(tmp_path / "z.csv") == middle
    wide = fz.Polynomial([1, 10**5000, 3], scale="1e-5000")
    for suffix in ("csv", "json", "pol", "gp", "wl", "bfile"):
        fz.save(wide, tmp_path / f"w.{suffix}")
        assert fz.load(tmp_path / f"w.{suffix}") == wide
    assert getattr(sys, "get_int_max_str_digits", int)() == limit


@pytest.mark.parametrize(
    "source", ["3x4", "3x3 --boundary open", "6x8 --k2 1e-40", "8x8 --leading"]
)
@pytest.mark.parametrize("variable", "uzK")
def test_zeros_load_back_whole(source, variable, cli):
    listed = cli(f"zeros {source} --variable {variable}").rows
    assert len({(row["re"], row["im"]) for row in listed}) == len(listed)
    cli(f"zeros {source} --variable {variable} -o a.json")
    cli("zeros a.json -o b.json")
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes()
    cli("zeros a.json -o a.csv")
    assert cli("zeros a.csv").rows == listed
    converted, direct = (cli(f"zeros {s} --variable v").rows for s in ("a.json", source))
    assert [float(r["re"]) for r in converted] == pytest.approx([float(r["re"]) for r in direct])


@pytest.mark.parametrize("digits", [1, 7, 60])
@pytest.mark.parametrize("method", ["analytic", "numeric"])
def test_the_printed_disc_holds_the_zero(method, digits, cli):
    exact = oracles.brascamp_kunz_z(5, 6)
    rows = cli(f"zeros 5x6 --variable z --digits {digits} --method {method}").rows
    for row in rows:
        centre, radius = mpmath.mpc(row["re"], row["im"]), mpmath.mpf(row["radius"])
        assert radius <= mpmath.mpf(10) ** -digits
        assert sum(abs(z - centre) <= radius + 1e-110 for z in exact) == int(row["multiplicity"])
    assert sum(int(row["multiplicity"]) for row in rows) == 30


@pytest.mark.parametrize("method", ["analytic", "numeric"])
def test_printed_discs_stay_apart_in_a_cluster(method, cli):
    rows = cli(f"zeros 4x4 --k2 1e-80 --digits 3 --method {method}").rows
    discs = [(mpmath.mpc(row["re"], row["im"]), mpmath.mpf(row["radius"])) for row in rows]
    assert len(discs) == 16
    assert all(abs(a - b) > r + s for i, (a, r) in enumerate(discs) for b, s in discs[:i])


def test_npy_repeats_multiple_zeros(cli):
    for name, method in (("a", "analytic"), ("b", "numeric")):
        assert cli(f"zeros 3x4 --method {method} -o {name}.npy").code == 0
        points = np.load(f"{name}.npy")
        assert len(points) == 24 and np.sum(abs(points - 1j) < 1e-14) == 4


def test_irrational_counts_are_written_with_radii(cli):
    rows = cli("polynomial 2x2 --k2 0.3 --digits 40").rows
    total = mpmath.fsum(
        g * mpmath.exp(mpmath.mpf("0.3") * v)
        for (h, v), g in oracles.bivariate(2, 2).items()
        if h == 4
    )
    assert abs(mpmath.mpf(rows[0]["count"]) - total) <= mpmath.mpf(rows[0]["radius"]) < 1e-39
    for name in ("z.csv", "z.json"):
        cli(f"polynomial 6x6 --k2 0.3 -o {name}")
        assert fz.leading_zero(fz.load(name), 30, "K").ball.overlaps(
            BK(6, 6, k2="0.3").leading_zero(40, "K").ball
        )


def test_latex(cli):
    body = cli("polynomial 1x2 --variable x --format latex").out.split("\\begin{align*}\n")[1]
    assert body == "Z &= x^{-1} P(x) \\\\\nP(x) &= 1 + 2x + x^{2}\n\\end{align*}\n"


def test_a_description_cannot_leave_its_comment(tmp_path):
    Z = fz.Polynomial([1, 2, 3], description="a *) é\nsystem(1) \\")
    for suffix in ("pol", "gp", "wl", "bfile"):
        fz.save(Z, tmp_path / f"z.{suffix}")
        (line,) = [
            t for t in (tmp_path / f"z.{suffix}").read_text("ascii").splitlines() if "system" in t
        ]
        assert "model:" in line and "a *)" not in line and not line.endswith("\\")
        assert fz.load(tmp_path / f"z.{suffix}") == Z


def assert_same_roots(found, model):
    ours = fz.find_zeros(model.polynomial(), 50, "x").to_mpmath()
    assert len(found) == len(ours)
    assert all(min(abs(root - zero) for root in found) < 1e-35 for zero in ours)


@pytest.mark.skipif(not shutil.which("gp"), reason="PARI's gp is not installed")
def test_gp_reads_our_export(cli):
    cli("polynomial 5x5 --boundary torus --variable x -o z.gp")
    script = 'default(realprecision, 60); read("z.gp");'
    script += 'foreach(polroots(P), r, printf("%.50f %.50f\\n", real(r), imag(r)))'
    output = subprocess.run(
        ["gp", "-q", "-f"], input=script, capture_output=True, text=True, check=True
    )
    assert_same_roots(
        [mpmath.mpc(*line.split()) for line in output.stdout.splitlines()], fz.Torus(5, 5)
    )


@pytest.mark.skipif(not shutil.which("mpsolve"), reason="MPSolve is not installed")
def test_mpsolve_reads_our_export(cli):
    cli("polynomial 5x5 --boundary torus --variable x -o z.pol")
    command = ["mpsolve", "-j1", "-au", "-Ga", "-o50", "-Ob", "z.pol"]
    output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60)
    assert_same_roots(
        [mpmath.mpc(*line.split()) for line in output.stdout.splitlines()], fz.Torus(5, 5)
    )


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError("disk full")])
def test_a_failed_write_leaves_the_file_as_it_was(failure, tmp_path):
    def pieces():
        yield "new"
        raise failure

    (tmp_path / "z.csv").write_text("old")
    with pytest.raises((KeyboardInterrupt, fz.InputError)):
        write(pieces(), tmp_path / "z.csv")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("z.csv", "old")]


@pytest.mark.parametrize("suffix", ["json", "pol", "gp", "wl", "bfile"])
def test_a_truncated_export_never_loads_as_another_polynomial(suffix, tmp_path):
    Z, path = BK(2, 4).polynomial(), tmp_path / f"z.{suffix}"
    fz.save(Z, path, variable="z")
    whole = path.read_bytes()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        try:
            assert fz.load(path) == Z
        except fz.InputError:
            assert length < len(whole) - 1


def test_a_newer_format_is_refused(cli):
    document = cli("polynomial 2x2 --format json").json
    Path("z.json").write_text(json.dumps({**document, "format_version": 2}))
    assert "upgrade" in cli("zeros z.json").err


def test_files_of_format_version_1_still_open(tmp_path):
    model = BK(3, 4)
    for path in STORED.glob("polynomial_v1.*"):
        assert fz.load(path) == model.polynomial()
    assert fz.verify(model, 20, against=fz.load(STORED / "zeros_v1.json").to("K")).passed
    checkpoint = shutil.copy(STORED / "checkpoint_v1.json", tmp_path)
    assert fz.verify(model, checkpoint=checkpoint).passed
