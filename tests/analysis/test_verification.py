"""Nothing that a file or a list of sizes states is taken on trust, or assumed in silence."""

import json
from decimal import Decimal, localcontext
from pathlib import Path
from types import SimpleNamespace

import mpmath
import pytest
from flint import acb, arb, ctx

import fisherzeros as fz
from fisherzeros import BrascampKunz as BK
from fisherzeros.analysis.circle import is_self_dual, on_the_circle
from fisherzeros.numeric.algebra import X, reverse
from fisherzeros.numeric.balls import box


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
        (lambda d: d.update(leading_in_t=[]), "leading zero"),
        (lambda d: d["leading_in_t"][0].update(multiplicity=2), "leading zero"),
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


@pytest.mark.parametrize(("offset", "is_in_the_disc"), [("0.6e-25", True), ("0.8e-25", False)])
def test_a_zero_in_the_corner_of_the_square_is_outside_the_disc(offset, is_in_the_disc, cli):
    def moved_diagonally(document):
        zero = document["zeros"][3]
        with localcontext(prec=99):
            zero.update({part: str(Decimal(zero[part]) + Decimal(offset)) for part in ("re", "im")})
        zero["radius"] = "1e-25"

    assert ("no partner" not in edited(cli, "zeros 4x4", moved_diagonally).out) == is_in_the_disc


@pytest.mark.parametrize(
    ("model", "other"),
    [(BK(4, 4, lattice="triangular"), BK(4, 4)), (BK(2, 4, ratio="3/4"), BK(3, 4, ratio="3/4"))],
    ids=["a symmetry", "a root of unity"],
)
def test_what_only_the_other_zeros_have_is_named(model, other):
    problems = fz.verify(model, 20, against=fz.find_zeros(other)).problems
    assert any("states a symmetry" in problem for problem in problems)


def test_verify_counts_the_levels():
    counts = BK(4, 4).polynomial().counts
    del counts[max(counts)]
    problems = fz.verify(BK(4, 4), 20, against=fz.Polynomial.from_counts(counts)).problems
    assert "it has 16 occupied levels, not 17" in problems


def test_a_second_formula_gets_the_bits_that_it_cancels(monkeypatch):
    model = BK(2, 2, k2="0.3")
    ((name, (variable, formula)),) = model.other_formulas().items()

    def cancelling():
        large = arb(2) ** 400 / 3
        return [(z + large - large, m) for z, m in formula()]

    monkeypatch.setattr(type(model), "other_formulas", lambda _: {name: (variable, cancelling)})
    result = fz.verify(model, 20)
    assert result.passed and name in result.checks[-1]


def test_verify_refuses_what_it_has_nothing_to_compare_with():
    for source in (BK(2, 2).polynomial(), "4x4"):
        with pytest.raises(fz.InputError, match="needs a model"):
            fz.verify(source)
    potts = fz.model("2x2", boundary="self-dual", potts=3)
    for options in ({"against": potts.polynomial()}, {"variable": "K"}):
        with pytest.raises(fz.InputError, match="from the model's own counts"):
            fz.verify(potts, 20, **options)


def test_a_disc_whose_image_meets_two_discs_is_not_proved_to_be_on_the_circle():
    """The first may hold 1/1.1, the image of the second."""

    def proved(*balls):
        return on_the_circle(
            SimpleNamespace(balls=balls, bits=64, plane=SimpleNamespace(colours=3))
        )

    wide = box(acb(0.96), arb(0.06))
    assert proved(wide) == [True]
    assert proved(wide, box(acb(1.1), arb(0.001))) == [False, False]


def test_self_dual_counts_with_zeros_off_the_circle_fail(monkeypatch):
    model, v = fz.model("2x2", boundary="self-dual", potts=4), X - 1
    in_y = (v**2 - 2 * v + 16) * (2 * v**2 - v + 2)  # at |p| = 2 and 1/2
    counts = fz.Polynomial(reverse(in_y), -4, 1)
    counts.spin = model.spin
    monkeypatch.setattr(model, "polynomial", lambda: counts)
    assert fz.verify(model, 20).problems == ("4 zeros with Re p > 0 are not proved to lie on it",)


@pytest.mark.parametrize(("coupling", "is_dual"), [(1, True), ("1/2", False), (-1, False)])
def test_counts_that_are_no_polynomial_in_y_are_not_self_dual(coupling, is_dual):
    graph = fz.model("2x2", boundary="self-dual").graph()
    potts = fz.Potts(graph.with_couplings([coupling] * len(graph.bonds)), 3)
    assert is_self_dual(potts.polynomial()) == is_dual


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
    ("model", "digits"),
    [
        (BK(*size), 300)
        for size in [(1, 2), (3, 6), (11, 12), (15, 16), (29, 30), (2, 100), (100, 2), (32, 32)]
    ]
    + [(BK(8, 8), 5000), (BK(6, 6), 1), (BK(16, 16, k2="0.3"), 300), (BK(7, 6, k2="-0.8"), 300)]
    + [(BK(12, 12, u2="3/2"), 300), (BK(8, 8, k2=0), 300), (BK(6, 8, k2="1e-30"), 300)]
    + [(BK(8, 8, ratio=2), 300), (BK(6, 6, ratio="-1/2"), 300), (fz.ImaginaryField(14, 30), 300)]
    + [(BK(6, 8, k2="1e-300"), 10), (BK(4, 6, k2=50), 10), (BK(4, 4, k2="critical"), 50)],
    ids=str,
)
def test_verify_passes(model, digits):
    result = fz.verify(model, digits)
    assert result.passed, result.problems
    assert result.digits_agreed >= digits
    assert ("in z" in result.checks[-1]) == ("K2" in model.description)


def test_verify_fails_on_a_coefficient_off_by_one():
    model = BK(8, 8)
    for level in (0, 5, 32):
        counts = model.polynomial().counts
        counts[sorted(counts)[level]] += 1
        result = fz.verify(model, against=fz.Polynomial.from_counts(counts))
        assert not result.passed and result.digits_agreed < 30


def test_verify_fails_on_a_zero_moved_in_its_250th_digit():
    model = BK(8, 8)
    zeros = list(fz.find_zeros(model.polynomial(), 300))
    assert fz.verify(model, against=zeros).passed
    with ctx.workdps(400):
        zeros[7] = fz.Zero(zeros[7].ball * (1 + 3 * arb(10) ** -250))
    result = fz.verify(model, against=zeros)
    assert (result.passed, result.digits_agreed) == (False, 249)


def test_verify_fails_on_wrong_multiplicities_and_missing_zeros():
    model = BK(3, 4)
    zeros = list(fz.find_zeros(model.polynomial(), 300))
    wrong = [fz.Zero(zeros[0].ball, 2), *zeros[1:]]
    assert fz.verify(model, against=wrong).problems == ("1 of 18 multiplicities differ",)
    for bad in (zeros[1:], [zeros[1], *zeros[1:]], [*zeros, fz.Zero(acb(5))], []):
        assert not fz.verify(model, against=bad).passed
    assert not fz.verify(model, against=fz.find_zeros(model.polynomial(), 100)).passed


def test_the_zeros_of_samples_are_not_taken_for_one_models():
    samples = fz.find_zeros(fz.Ensemble(fz.BrascampKunz(2, 2), 2))
    with pytest.raises(fz.InputError, match="many samples"):
        fz.verify(fz.BrascampKunz(2, 2), against=samples)
