"""Nothing that a file or a list of sizes states is taken on trust, or assumed in silence."""

import json
import math
from pathlib import Path

import mpmath
import pytest

import fisherzeros as fz


def edited(cli, line, change):
    document = cli(f"{line} --format json").json
    change(document)
    Path("edited.json").write_text(json.dumps(document))
    return cli("verify 4x4 --digits 20 --against edited.json")


@pytest.mark.parametrize("variable", "uz")
@pytest.mark.parametrize(
    ("change", "problem"),
    [
        (lambda d: d["zeros"][3].update(re="0.5"), "the listed zeros: 1 of"),
        (lambda d: d["zeros"][3].update(radius="0"), "the listed zeros: 1 of"),
        (lambda d: d["zeros"][3].update(multiplicity=2), "multiplicities differ"),
        (lambda d: d["zeros"][3].update(status="estimate"), "an estimate"),
        (lambda d: d["zeros"].pop(), "the listed zeros"),
        (lambda d: d["roots_in_t"][0].update(multiplicity=3), "roots_in_t"),
        (lambda d: d["leading_in_t"][0].update(d["roots_in_t"][0], re="0.1"), "leading zero"),
        (lambda d: d.update(digits=60), "not the 60 stated"),
        (lambda d: d.update(undetermined=2), "every zero"),
        (lambda d: d.update(spacing="8"), "spacing"),
    ],
)
def test_verify_checks_all_of_a_file_of_zeros(change, problem, variable, cli):
    line = f"zeros 4x4 --variable {variable}"
    assert edited(cli, line, len).code == 0
    outcome = edited(cli, line, change)
    assert outcome.code == 1 and problem in outcome.out


def test_verify_checks_all_of_a_polynomial(cli):
    def tripled(document):
        document["coefficients"] = [str(3 * int(c)) for c in document["coefficients"]]

    assert "every count is 3 times" in edited(cli, "polynomial 4x4", tripled).out
    assert "17 spins, not 16" in edited(cli, "polynomial 4x4", lambda d: d.update(spins=17)).out
    assert "prefactor" in edited(cli, "polynomial 4x4", lambda d: d.update(prefactor="3")).err
    model = fz.BrascampKunz(4, 4)
    counts = model.polynomial().counts
    for rows, problem in (
        ({e + 32: g for e, g in counts.items()}, "energies are shifted by 32"),
        ({e: 3 * g for e, g in counts.items()}, "every count is 3 times"),
        ({**counts, 4: 1}, "1 of 17 counts differ, the first at energy 4"),
    ):
        Path("g.txt").write_text("".join(f"{e} {g}\n" for e, g in rows.items()))
        outcome = cli("verify 4x4 --against g.txt")
        assert outcome.code == 1 and problem in outcome.out
    assert fz.verify(model, against=fz.Polynomial(counts.values(), spacing=4)).passed


def test_verify_checks_counts_that_are_balls(cli):
    document = cli("polynomial 4x4 --k2 0.3 --format json").json
    for factor, code in ((1, 0), (2, 1)):
        for level in document["levels"]:
            level["count"] = mpmath.nstr(factor * mpmath.mpf(level["count"]), 60)
        Path("p.json").write_text(json.dumps(document))
        assert cli("verify 4x4 --k2 0.3 --digits 10 --against p.json").code == code


@pytest.mark.parametrize(
    "sizes", ["32x32 32x64 32x128 32x256", "8x8 16x16 32x64", "8x8 16x8 32x8", "32x32 34x64 38x128"]
)
def test_scaling_refuses_mixed_shapes(sizes, cli):
    assert "one shape" in cli(f"scaling {sizes}").err
    for size in sizes.split():
        cli(f"zeros {size} --leading -o {size}.json")
    assert "one shape" in cli("scaling", *(f"{size}.json" for size in sizes.split())).err


def test_scaling_takes_one_shape_of_one_model():
    result = fz.scaling([fz.BrascampKunz(n - 1, n) for n in (8, 16, 32, 64)])
    assert abs(result.nu - 1) < result.nu_error < 0.1 and result.notes == ()
    with pytest.raises(fz.InputError, match="one model"):
        fz.scaling([fz.Torus(4, 4), fz.Torus(6, 6), fz.BrascampKunz(8, 8)])


def test_the_dimension_is_given_or_said_to_be_assumed(cli):
    for n in (2, 3, 4):
        Path(f"{n}.csv").write_text(cli(f"polynomial {n**2}x{n} --boundary torus").out)
    assumed, given = (
        cli(f"scaling 2.csv 3.csv 4.csv --format json {o}") for o in ("", "--dimension 3")
    )
    assert "--dimension" in assumed.err and "--dimension" not in given.err
    assert [row["size"] for row in given.json["sizes"]] == [2, 3, 4]
    assert "dimension 2" in cli("scaling 4x4 6x6 8x8 --dimension 3").err


@pytest.mark.parametrize(
    ("source", "critical"),
    [
        ("3x3 --lattice triangular", math.log(3) / 4),
        ("2x2 --lattice honeycomb --boundary torus", math.acosh(2) / 2),
        ("2x4 --u2 3", math.asinh(3 / 4) / 2),
        ("2x4 --k2 0.3", math.asinh(1 / math.sinh(0.6)) / 2),
    ],
)
def test_critical_is_the_models_own(source, critical, cli):
    for name in ("p.json", "p.gp")[: 2 - ("k2" in source)]:
        cli(f"polynomial {source} -o {name}")
        outcome = cli(f"thermo {name} --k critical")
        assert (
            float(outcome.rows[0]["K"]) == pytest.approx(critical) and "square" not in outcome.err
        )
    cli(f"polynomial {source} -o p.csv")
    assert "isotropic square lattice" in cli("thermo p.csv --k critical --spins 9").err


def test_critical_in_python():
    model = fz.Lattice(3, 3, "triangular")
    assert fz.thermodynamics(model.polynomial(), "critical").k.overlaps(model.critical_coupling())
    assert fz.thermodynamics(fz.Polynomial([2, 2], spins=2), "critical").notes
    with pytest.raises(fz.InputError, match="no critical coupling"):
        fz.thermodynamics(model.graph().polynomial(), "critical")


def test_a_histogram_says_what_it_takes_to_lie_on_an_edge():
    assert "edge" in fz.density.histogram(fz.BrascampKunz(3, 4).polynomial(), 8, 5).notes[0]
    assert fz.density.histogram(fz.Lattice(3, 3, "triangular").polynomial(), 7, 5).limits is None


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
