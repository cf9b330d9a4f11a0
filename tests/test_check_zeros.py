"""The checker that a referee runs."""

import ast
import json
import runpy
import sys
from decimal import Decimal, localcontext
from pathlib import Path

import pytest

from fisherzeros.numeric.algebra import X
from fisherzeros.numeric.precision import working_precision

SCRIPT = Path(__file__).parent.parent / "scripts" / "check_zeros.py"


@pytest.fixture
def check(monkeypatch):
    monkeypatch.delattr(sys, "set_int_max_str_digits", raising=False)
    main = runpy.run_path(str(SCRIPT))["main"]

    def run(change=None):
        if change:
            document = json.loads(Path("z.json").read_text())
            change(document["zeros"])
            Path("z.json").write_text(json.dumps(document))
        with working_precision(53):
            return main(["p.json", "z.json"])

    return run


def export(cli, source, digits=20):
    assert cli(f"polynomial {source} -o p.json").code == 0
    assert cli(f"zeros {source} --digits {digits} -o z.json").code == 0


@pytest.mark.parametrize("digits", [1, 40])
@pytest.mark.parametrize(
    "source",
    [
        "8x8",
        "5x6 --variable z",
        "1x2 --variable x",
        "4x4 --variable v",
        "4x4 --ratio 2",
        "4x4 --u2 3/2",
        "4x4 --imaginary-field",
        "4x4 --lattice honeycomb --boundary brascamp-kunz",
        "6x6 --boundary torus",
        "5x4 --boundary open",
        "3x3 --lattice kagome --boundary torus",
        "4x4 --lattice triangular --boundary cylinder",
        "2x3x3 --lattice cubic",
        "4x4 --boundary torus --fugacity 2",
        "4x4 --boundary self-dual --potts 3",
        "3x3 --boundary open --blume-capel 1",
        "4x4 --boundary torus --disorder 0.5",
    ],
)
def test_every_family_is_proved(source, digits, cli, check):
    export(cli, source, digits)
    assert check() == 0


def moved(zeros):
    with localcontext(prec=99):
        zeros[3]["re"] = str(Decimal(zeros[3]["re"]) + 2 * Decimal(zeros[3]["radius"]))


def repeated(zeros):
    first, second, *_ = (zero for zero in zeros if zero["multiplicity"] == 1)
    second.update(first)


def with_weights_exchanged(zeros):
    simple = next(zero for zero in zeros if zero["multiplicity"] == 1)
    multiple = next(zero for zero in zeros if zero["multiplicity"] > 1)
    simple["multiplicity"], multiple["multiplicity"] = multiple["multiplicity"], 1


@pytest.mark.parametrize(
    "change",
    [
        moved,
        repeated,
        with_weights_exchanged,
        list.pop,
        lambda zeros: zeros.append(zeros[0]),
        lambda zeros: zeros[0].update(multiplicity=7),
        lambda zeros: zeros[0].update(radius="1e-40"),
        lambda zeros: zeros[0].update(radius="0"),
        lambda zeros: zeros[0].update(radius="-1"),
        lambda zeros: zeros[0].update(radius="9"),
    ],
)
def test_a_spoilt_list_is_rejected(change, cli, check):
    export(cli, "5x6")
    assert check(change) == 1


def test_a_short_newton_step_alone_proves_nothing(cli, check):
    Path("b").write_text("x^2 - 1")
    export(cli, "b")
    # From 1.5 the step is 0.42, but the zero is 0.5 away.
    assert check(lambda zeros: zeros[1].update(re="1.5", radius="0.45")) == 1


def test_two_discs_that_share_one_zero_do_not_pass_for_both(cli, check, capsys):
    """Neither reaches the centre of the other."""

    def both_around_1(zeros):
        for zero, centre in zip(zeros, ("0.93", "1.07")):
            zero.update(re=centre, radius="0.1")

    Path("b").write_text("x^2 - 1")
    export(cli, "b")
    assert check(both_around_1) == 1
    assert "discs 1 and 2 meet" in capsys.readouterr().out


@pytest.mark.parametrize("digits", [5, 30, 45, 100])
@pytest.mark.parametrize(
    "poly",
    [(3 * X - 1) * (7 * X - 10**60), 7 * X**2 + 10**120, (X - 1) * (3 * X**2 + 7**200)],
    ids=["far and real", "far and imaginary", "exact among long coefficients"],
)
def test_true_zeros_of_any_size_are_proved(poly, digits, cli, check):
    Path("b").write_text(str(poly))
    export(cli, "b", digits)
    assert check() == 0


@pytest.mark.parametrize(("im", "code"), [("0.1", 0), ("0.1000000000000000000000001", 1), ("0", 1)])
def test_a_disc_without_a_radius_must_be_the_zero_itself(im, code, cli, check):
    Path("b").write_text("100*x^2 - 60*x + 10")
    export(cli, "b")
    assert check(lambda zeros: zeros[1].update(re="0.3", im=im, radius="0")) == code


@pytest.mark.parametrize(
    "options", ["--variable x", "--leading", "--window 0,9,0,9", "--format csv"]
)
def test_files_that_cannot_be_judged(options, cli, check):
    export(cli, "4x4")
    Path("z.json").write_text(cli(f"zeros 4x4 --format json {options}").out)
    assert check() == 2


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("p.json", {"format_version": 2}, "the polynomial has another format"),
        ("z.json", {"format": "fisherzeros-polynomial"}, "the zeros has another format"),
        ("p.json", {"coefficients": ["0"]}, "the polynomial is 0"),
    ],
)
def test_a_file_that_may_mean_something_else_is_not_judged(
    name, change, reason, cli, check, capsys
):
    export(cli, "2x2")
    Path(name).write_text(json.dumps(json.loads(Path(name).read_text()) | change))
    assert check() == 2
    assert reason in capsys.readouterr().err


def test_it_is_short_and_stands_alone():
    nodes = list(ast.walk(ast.parse(SCRIPT.read_text())))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    assert modules - sys.stdlib_module_names == {"flint"}
    assert len(SCRIPT.read_text().splitlines()) <= 150
