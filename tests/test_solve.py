"""Every way to a zero must lead to the same one."""

import json
import pickle
from pathlib import Path

import mpmath
import numpy as np
import oracles
import pytest
from flint import fmpz_poly
from hypothesis import HealthCheck, given, settings, strategies as st

import fisherzeros as fz
from fisherzeros import BrascampKunz as BK

X = fmpz_poly([0, 1])
RATIOS = ["", *(f"--ratio={r}" for r in ("2", "-1", "1/2", "-1/3", "1/4", "2/3"))]
FIXED = [f"--k2={k}" for k in ("0", "0.3", "-0.8", "1e-20", "20", "100")] + [
    "--u2=3/2",
    "--u2=1e-30",
]


@st.composite
def sources(draw):
    rows, half = draw(st.integers(1, 4)), draw(st.integers(1, 3))
    columns = draw(st.integers(2, 4))
    return draw(
        st.one_of(
            st.sampled_from(RATIOS + FIXED).map(f"{rows}x{2 * half} {{}}".format),
            st.sampled_from(RATIOS + FIXED[:3] + FIXED[-2:-1]).map(
                f"{max(rows, 2)}x{columns} --boundary torus {{}}".format
            ),
            st.builds(
                f"{rows}x{columns} --boundary {{}} {{}}".format,
                st.sampled_from(["open", "cylinder"]),
                st.sampled_from(RATIOS),
            ),
            st.sampled_from(
                [
                    f"{min(rows, 3)}x2 --lattice {kind}"
                    for kind in ("triangular", "honeycomb", "kagome")
                ]
                + [f"{rows + rows % 2}x{2 * half} --imaginary-field"]
            ),
        )
    )


def discs(outcome):
    if outcome.code == 2 and "no leading zero" in outcome.err:
        return []
    return [
        (mpmath.mpc(row["re"], row["im"]), mpmath.mpf(row["radius"]), int(row["multiplicity"]))
        for row in outcome.rows
    ]


def assert_agree(found, expected):
    """`expected` is much the finer, and each of its zeros lies in a disc of its own."""
    rest = list(found)
    for centre, radius, multiplicity in expected:
        met = [d for d in rest if abs(d[0] - centre) <= d[1] + radius and d[2] == multiplicity]
        assert met, f"no disc holds {mpmath.nstr(centre)}"
        rest.remove(min(met, key=lambda d: abs(d[0] - centre)))
    assert rest == []


@pytest.mark.slow
@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    source=sources(),
    variable=st.sampled_from("uzxvKt"),
    saved_in=st.sampled_from("uzxvKt"),
    leading=st.sampled_from(["", "--leading"]),
    digits=st.sampled_from([3, 10, 30]),
    export=st.tuples(
        st.sampled_from(["csv", "json", "pol", "gp", "wl", "bfile"]), st.sampled_from("uzxvt")
    ),
)
def test_all_routes_agree(cli, source, variable, saved_in, leading, digits, export):
    mpmath.mp.dps = 600
    asked = f"--variable {variable} {leading}"
    expected = discs(cli(f"zeros {source} {asked} --digits 200"))
    routes = [source, f"{source} --method numeric", f"{source} --no-symmetries"]
    assert cli(f"zeros {source} --variable {saved_in} --digits {digits} -o z.json").code == 0
    routes.append("z.json")
    if expected:
        assert cli(f"zeros {source} {asked} --digits {digits} -o z.csv").code == 0
        assert_agree(discs(cli(f"zeros z.csv --variable {variable}")), expected)
    if "--k2" not in source and cli(f"polynomial {source}").out.startswith("energy,count\n"):
        name = f"p.{export[0]}"
        if cli(f"polynomial {source} --variable {export[1]} -o {name}").code or name == "p.csv":
            assert cli(f"polynomial {source} -o {name}").code == 0
        routes.append(name)
    for route in routes:
        outcome = cli(f"zeros {route} {asked} --digits {digits}")
        if route != "z.json" or "digits that were saved" not in outcome.err:
            assert_agree(discs(outcome), expected)
    if "--boundary" not in source and "--lattice" not in source:
        for against in ("", "--against z.json", f"--against {routes[-1]}"):
            outcome = cli(f"verify {source} --variable {variable} --digits {digits} {against}")
            assert outcome.code == 0, outcome.out + outcome.err


def leaders(Z, tmp_path, digits=5):
    """The leading zero in K by each route that starts from a polynomial."""
    zeros = fz.find_zeros(Z, digits, "K")
    fz.save(zeros, tmp_path / "z.json", variable="u")
    sets = [zeros, pickle.loads(pickle.dumps(zeros)), fz.load(tmp_path / "z.json").to("K")]
    return [
        complex(zero) for zero in (fz.leading_zero(Z, digits, "K"), *(s.leading() for s in sets))
    ]


@pytest.mark.parametrize(
    ("rows", "columns", "k2"), [(4, 8, "1e-20"), (4, 4, "100"), (3, 6, "1e-300")]
)
def test_the_leading_zero_is_not_picked_from_overlapping_balls(rows, columns, k2, tmp_path):
    mpmath.mp.dps = 700
    sinh, cosh = mpmath.sinh(2 * mpmath.mpf(k2)), mpmath.cosh(2 * mpmath.mpf(k2))
    a, b = oracles.cos_pi(1, columns), sinh * oracles.cos_pi(1, rows + 1)
    expected = mpmath.log((b + mpmath.sqrt(b * b - cosh * cosh + a * a)) / (cosh - a)) / 2
    found = leaders(BK(rows, columns, k2=k2).polynomial(), tmp_path)
    assert found == pytest.approx([complex(expected)] * 4, rel=1e-5)


@pytest.mark.parametrize(
    ("poly", "t"),
    [
        ((4 * X**2 + 2 * X + 1) * (9 * X**2 + 3 * X + 1), np.exp(-2j * np.pi / 3) / 2),
        ((12 * X**2 + 2 * X + 1) * (27 * X**2 + 3 * X + 1) * (X + 5), (-1 - 11**0.5 * 1j) / 12),
        ((5 * X**4 + 5 * X**2 + 1) * (X + 3), -1j * (0.5 + 0.05**0.5) ** 0.5),
        ((2 * X**60 + 1) * (3 * X**60 + 1), 2 ** (-1 / 60) * np.exp(-1j * np.pi / 60)),
        ((X**2 - X + 1) * (4 * X**2 + 1), -0.5j),  # the first is on the unit circle
        ((X**4 - 3 * X**3 + 3 * X**2 - 3 * X + 1) * (2 * X + 1), -0.5),  # as these are
        ((10**60 + 1) * X**2 - 10**60 * X + 10**60, np.exp(-1j * np.pi / 3)),  # and these are not
    ],
)
def test_true_ties_are_settled_exactly(poly, t, tmp_path):
    expected = -np.log(complex(t)).real + 1j * abs(np.angle(t))
    assert leaders(fz.Polynomial(poly), tmp_path) == pytest.approx([expected] * 4, rel=1e-5)


def test_a_tie_that_cannot_be_settled_is_said_to_be(monkeypatch):
    monkeypatch.setattr("fisherzeros.zeros.ordering.LARGEST_TIED", 0)
    monkeypatch.setattr("fisherzeros.zeros.ordering.MOST_BITS", 1000)
    zeros = fz.find_zeros((4 * X**2 + 2 * X + 1) * (9 * X**2 + 3 * X + 1))
    with pytest.raises(fz.CertificationError, match="cannot be put in order"):
        zeros.leading()
    assert len(pickle.loads(pickle.dumps(zeros))) == 4


def test_an_older_file_that_cannot_settle_the_order_says_so(cli):
    Path("p.txt").write_text("[1, 5, 19, 30, 36]")  # two pairs of zeros on the same rays
    document = cli("zeros p.txt --format json").json
    del document["leading_in_t"]
    Path("z.json").write_text(json.dumps(document))
    outcome = cli("zeros z.json --leading")
    assert outcome.code == 1 and "solve again" in outcome.err


def table(tmp_path, counts, spacing, error):
    rows = "".join(f"{k * spacing},{count}\n" for k, count in enumerate(counts))
    (tmp_path / "g.csv").write_text("energy,count\n" + rows)
    return fz.load(tmp_path / "g.csv", error=error)


def test_a_table_has_one_leading_zero_though_its_disc_crosses_the_axis(tmp_path):
    counts = [4, 34, 1, 22, 1, 3, 2, 3, 1, 56]
    ks = [-np.log(t) for t in np.roots(counts[::-1]) if abs(t) < 1 and t.imag < 0]
    found = leaders(table(tmp_path, counts, 1, "0.03"), tmp_path)
    assert found == pytest.approx([min(ks, key=np.imag)] * 4, abs=2e-3)


@pytest.mark.parametrize("variable", "uzxvKt")
@pytest.mark.parametrize(
    ("counts", "spacing", "error"),
    [
        ([9, 20, 9, 45, 38, 2], 4, "0.2"),
        ([9, 20, 9, 45, 38, 2], 1, "0.12"),
        (
            [2, 0, 32, 64, 424, 1728, 6688, 13568, 20524, 13568, 6688, 1728, 424, 64, 32, 0, 2],
            4,
            "0.1",
        ),
        ([10, 11], 2, "0.1"),
        ([1, 4, 4], 2, "0.01"),
    ],
)
def test_wide_discs_stay_finite_and_true(counts, spacing, error, variable, tmp_path):
    source = table(tmp_path, counts, spacing, error)
    zeros = fz.find_zeros(source, 10, variable)
    sets = [zeros, fz.find_zeros(source, 10).to(variable)]
    assert all(ball.is_finite() for found in sets for ball in found.balls)
    assert len(zeros) or zeros.undetermined
    if counts[0] < counts[-1] or len(counts) > 2:
        assert fz.leading_zero(source, 10, variable).ball.is_finite()
    generator = np.random.default_rng(0)
    for signs in generator.choice([-0.999, 0.999], (6, len(counts))):
        moved = [int(g * np.exp(float(error) * s) * 2**60) for g, s in zip(counts, signs)]
        others = fz.find_zeros(fz.Polynomial(moved, 0, spacing), 10, variable).balls
        assert all(any(map(z.ball.contains, others)) for z in zeros if z.certified)


def test_a_close_conjugate_pair_is_saved_apart(cli):
    Z = fz.Polynomial(10**120 * (3 * X - 1) ** 2 + 1, spacing=2)
    fz.save(fz.find_zeros(Z, 10, "u"), "z.json")
    exact = [(1 + sign * mpmath.mpc(0, "1e-60")) / 3 for sign in (1, -1)]
    oracles.assert_same_points(fz.load("z.json").to("t"), exact)


@pytest.mark.parametrize(
    ("source", "variable"),
    [
        ("3x3 --boundary open --ratio 1/2", "z"),
        ("3x3 --boundary open --ratio 1/2", "v"),
        ("3x4 --ratio 1/4", "v"),
    ],
)
def test_a_zero_that_maps_to_0_or_infinity(source, variable, cli):
    us = discs(cli(f"zeros {source} --digits 60"))
    image = {"z": lambda u: (u - 1 / u) / 2, "v": lambda u: (u - 1) / (u + 1)}[variable]
    assert any(abs(u * u - 1) < 1e-50 for u, _, _ in us)
    expected = [(image(u), 1e-50, m) for u, _, m in us if variable == "z" or abs(u + 1) > 1e-50]
    assert_agree(discs(cli(f"zeros {source} --variable {variable}")), expected)


@pytest.mark.parametrize("model", [BK(5, 6, k2=20), BK(3, 2, k2="1e-60")], ids=str)
def test_verify_retries_in_z(model):
    result = fz.verify(model, 10)
    assert result.passed and "in z" in result.checks[-1]


@pytest.mark.parametrize(
    "source",
    [
        "5x6",
        "4x6 --k2 0.3",
        "4x4 --k2 0",
        "3x4 --ratio 1/2",
        "7x7 --boundary torus",
        "4x4 --boundary open",
    ],
)
@pytest.mark.parametrize("method", ["auto", "numeric"])
def test_first_and_window_choose_from_all_the_zeros(source, method, cli):
    cli(f"zeros {source} --variable K --digits 60 -o z.json")
    every = discs(cli("zeros z.json"))
    upper = [d for d in every if d[0].real > 1e-50 and d[0].imag > 0]
    upper.sort(key=lambda d: (round(float(d[0].imag), 12), d[0].real))
    inside = [d for d in every if 0.2 <= d[0].real <= 1 and 0.25 <= d[0].imag <= 2]
    for route in (f"{source} --method {method}", "z.json"):
        asked = f"zeros {route} --variable K"
        for count in (1, 3, 1000):
            found = discs(cli(f"{asked} --first {count}"))
            assert [complex(d[0]) for d in found] == pytest.approx(
                [complex(d[0]) for d in upper[:count]]
            )
        assert_agree(discs(cli(f"{asked} --window 0.2,1,0.25,2")), inside)
        assert_agree(
            discs(cli(f"{asked} --window 0.2,1,0.25,2 --first 2")),
            [d for d in upper if d in inside][:2],
        )


def test_chosen_zeros_are_saved_as_such(cli):
    for choice in ("--first 3", "--window 0,3,0,3"):
        listed = cli(f"zeros 4x4 {choice}").rows
        cli(f"zeros 4x4 {choice} -o z.json")
        assert cli("zeros z.json").rows == listed
        assert cli("zeros z.json --first 4").code == cli("density z.json").code == 2
    assert "window" in cli("zeros z.json --variable K").err


def test_the_edge_of_a_window_is_decided_or_said_not_to_be():
    near = fz.find_zeros("(x^2 - 2)(x - 1 - 1e-50)(x - 1/2)", 5, window=(0.5, 1, 0, 1))
    assert list(near.to_numpy()) == [0.5] and near.notes == ()
    assert "edge" in fz.find_zeros("3x - 1", window="1/3,1,-1,1").notes[0]


def test_the_first_zeros_of_a_table_are_discs_or_estimates():
    Z = fz.Torus(6, 6).polynomial()
    zeros = fz.find_zeros(fz.load(Z.counts, values="count", error="0.01"), variable="K", first=6)
    assert zeros[0].status == "certified" and zeros[-1].status == "estimate"
    assert zeros.to_numpy() == pytest.approx(fz.find_zeros(Z, variable="K", first=6).to_numpy())
