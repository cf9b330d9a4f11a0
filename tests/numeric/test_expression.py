from fractions import Fraction
from math import comb
from pathlib import Path

import pytest

import fisherzeros as fz
from fisherzeros.numeric import expansion
from fisherzeros.numeric.expression import parse_expression


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("7^888888888*x^2 - 1", "digits in a power"),
        ("7^88888888*x^2 - 1", "digits in a power"),
        ("x^2 - 1/7^888888888", "digits in a power"),
        ("(1 + i)^888888888*x - 1", "digits in a power"),
        ("0.5**888888888*x - 1", "digits in a power"),
        ("((7^999)^999)^999*x - 1", "digits in a power"),
        ("1e99999^9999*x - 1", "digits in a power"),
        ("x^999999999 - 1", "degree 999999999"),
        ("(x^9999)^9999 - 1", "degree 99980001"),
        ("(x + 1)^99999", "multiplying out"),
        ("(x + 1)^40000 * (x + 2)^20000", "multiplying out"),
        ("(x + 1)^999 * 7^5000000", "multiplying out"),
        pytest.param("7^5000000*" * 200 + "x", "multiplying out", id="many powers"),
        ("(x + 1)^40000 + y", "one variable"),
        ("(x + 1)^40000 +", "ends too soon"),
        ("(x + 1)^40000 + 1e999999999", "exponent beyond"),
        ("x^9999999999", "a power must be"),
    ],
)
def test_an_expression_is_refused_before_any_of_it_is_computed(text, cause, monkeypatch):
    monkeypatch.setattr("fisherzeros.numeric.expression.Expansion", None)
    with pytest.raises(fz.InputError, match=cause):
        parse_expression(text)


def test_large_powers_that_are_cheap_are_computed():
    assert parse_expression("1^999999999*x + i^999999999 + 0^0")[0] == {1: (1, 0), 0: (1, -1)}
    assert parse_expression("7^100000*x/2^9")[0] == {1: (Fraction(7**100000, 512), 0)}
    sparse = parse_expression("(x^10000 + 1)^500")[0]
    assert sparse == {10000 * k: (comb(500, k), 0) for k in range(501)}


def test_denominators_that_outgrow_the_forecast_are_refused(monkeypatch):
    monkeypatch.setattr(expansion, "MOST_DIGITS", 1000)
    with pytest.raises(fz.LimitError):
        parse_expression("(1/2^99 + 1/3^60 + 1/5^40 + 1/7^35)^20 * x")


def test_force_lifts_the_limit_on_a_power(monkeypatch):
    monkeypatch.setattr(expansion, "MOST_DIGITS", 10)
    with fz.ignore_limits():
        assert parse_expression("7^99*x")[0] == {1: (7**99, 0)}


@pytest.mark.parametrize("number", ["1e888888888", "1e-888888888", "1/1e888888888"])
@pytest.mark.parametrize(
    ("line", "content"),
    [
        ("zeros 4x4 --k2 N", ""),
        ("zeros 4x4 --ratio N", ""),
        ("zeros 4x4 --window 0,N,0,1", ""),
        ("zeros 2x2 --boundary open --fugacity N", ""),
        ("thermo 4x4 --k 0:N:3", ""),
        ("zeros f --values log --error N", "0 0.1\n4 0.7\n"),
        ("zeros f", "0 1\n1 2\nN 1\n"),
        ("zeros f --values coefficients", "1\nN\n1\n"),
        ("zeros f --values bonds", "0 1 N\n1 2 1\n"),
        ("zeros f", "Degree=1;\nReal;\n1\nN\n"),
        ("zeros f", "N*x^2 - 1"),
    ],
)
def test_a_huge_exponent_is_refused_wherever_it_stands(line, content, number, cli):
    Path("f").write_text(content.replace("N", number))
    outcome = cli(line.replace("N", number))
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
