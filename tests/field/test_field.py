"""The magnetic field and the cubic lattice, against enumeration and mpmath."""

import math
import pickle
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import fisherzeros as fz
from fisherzeros.engines.ising_levels import IsingLevels
from fisherzeros.engines.transfer import SeamSum
from fisherzeros.numeric.precision import working_precision

CRITICAL = "0.440686793509771512616304662490"
MODELS = [
    fz.BrascampKunz(3, 4),
    fz.BrascampKunz(2, 4, lattice="triangular"),
    fz.Torus(4, 5),
    fz.Torus(3, 4, ratio="-1/2"),
    fz.Lattice(3, 4, "triangular", "torus"),
    fz.Lattice(2, 4, "honeycomb", "cylinder"),
    fz.Lattice(2, 3, "kagome", "torus"),
    fz.Cubic(2, 3, 3, "torus"),
    fz.Cubic(2, 2, 4, "cylinder"),
    fz.Cubic(2, 3, 2),
    fz.Graph([(0, 1, 2), (1, 2, -1), (2, 0), (2, 3)], {3: -1}, sites=[9]),
]


def enumerated(model):
    graph = model.graph()
    states = np.arange(2**graph.spins)
    spins = {site: (1 - 2 * (states >> k & 1)).astype(np.int16) for site, k in graph.index.items()}
    values = spins | graph.fixed
    units = -sum(int(j / graph.unit) * values[a] * values[b] for a, b, j in graph.bonds)
    pairs = Counter(zip(units.tolist(), sum(spins.values()).tolist()))
    return {(e * graph.unit, m): count for (e, m), count in pairs.items()}


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_joint_counts_with_each_seam(model):
    expected, graph = enumerated(model), model.graph()
    assert model.joint_counts() == expected
    for seam in graph.seams:
        spins = [graph.index[site] for site in seam]
        levels = IsingLevels(graph)
        assert levels.joint_counts(SeamSum(graph, True, spins).run()) == expected
        assert levels.polynomial(SeamSum(graph, False, spins).run()[:, 0]) == model.polynomial()


def test_counts_beyond_a_machine_word():
    counts = fz.Torus(4, 18).joint_counts()
    for down in range(73):
        assert sum(g for (_, m), g in counts.items() if m == 72 - 2 * down) == math.comb(72, down)


def test_the_periodic_cube_of_three():
    counts = fz.model("3x3x3", lattice="cubic", boundary="torus").polynomial().counts
    assert sum(counts.values()) == 2**27
    assert [counts[e] for e in (-81, -69, -61)] == [2, 2 * 27, 2 * 81]  # no, one and two flips


@pytest.mark.parametrize("model", MODELS[:1] + MODELS[3:6] + MODELS[-2:], ids=repr)
@pytest.mark.parametrize("mu", [Fraction(4, 9), Fraction(-1)])
def test_z_in_a_field(model, mu):
    root = mpmath.sqrt(abs(mu.numerator) / mpmath.mpf(mu.denominator))
    expected = sum(
        g * mpmath.exp(-0.25 * float(e)) * root**-m * (-1) ** ((model.spins - m) // 2 * (mu < 0))
        for (e, m), g in enumerated(model).items()
    )
    if abs(expected) > 1e-9:
        found = fz.partition_function(fz.in_field(model, mu), "0.25")
        assert complex(found) == pytest.approx(complex(expected), rel=1e-9)


def test_the_imaginary_field_agrees_with_its_product_form():
    assert fz.in_field(fz.BrascampKunz(4, 6).graph(), -1).polynomial() == (
        fz.ImaginaryField(4, 6).polynomial()
    )
    assert fz.model("4x6", fugacity=-1).has_closed_form
    assert fz.model("4x6", fugacity=1).polynomial() == fz.BrascampKunz(4, 6).polynomial()


@pytest.mark.parametrize("model", [fz.Torus(5, 5), fz.Cubic(2, 3, 3, "torus")], ids=repr)
@pytest.mark.parametrize("k", ["0.001", "0.4", "5"])
def test_a_ferromagnet_has_its_zeros_on_the_circle(model, k):
    zeros = fz.lee_yang(model, k, 40)
    with working_precision(300):
        assert len(zeros) == model.spins and all(abs(z.ball).contains(1) for z in zeros)


@pytest.mark.parametrize("model", [fz.Torus(4, 4), fz.BrascampKunz(3, 4)], ids=repr)
def test_an_antiferromagnet_matches_mpmath(model):
    with mpmath.workdps(50):
        terms = [mpmath.mpf(0)] * (model.spins + 1)
        for (e, m), g in enumerated(model).items():
            terms[(model.spins + m) // 2] += g * mpmath.exp(mpmath.mpf(int(e)) / 4)
        expected = mpmath.polyroots(terms, maxsteps=500, extraprec=400)
        found = fz.lee_yang(model, "-0.25").to_mpmath()
        assert len(found) == model.spins
        assert all(min(abs(z / w - 1) for z in found) < 1e-29 for w in expected)
        heights = sorted(float(h) for w in expected if (h := abs(mpmath.arg(w)) / 2) > 0)
    first = fz.lee_yang(model, "-0.25", variable="h", first=3).to_numpy()
    assert first.imag[0] == pytest.approx(heights[0]) and (np.diff(first.imag) > -1e-12).all()


def test_multiple_zeros_are_proved():
    (zero,) = fz.lee_yang(fz.Torus(4, 4), 0)
    assert zero.ball == -1 and zero.multiplicity == 16
    dimers = fz.lee_yang(fz.Graph([(0, 1), (2, 3)], sites=[4, 5, 6]), "0.3")
    assert sorted(dimers.multiplicities) == [2, 2, 3]


def test_the_edge_gives_the_magnetic_exponent(cli):
    result = cli("scaling 3x3 4x4 5x5 6x6 7x7 --boundary torus --k critical --format json").json
    assert abs(result["magnetic_exponent"] - 15 / 8) < result["magnetic_exponent_error"] < 0.1


def test_scaling_knows_three_dimensions():
    result = fz.scaling([fz.Cubic(n, n, n) for n in (2, 3, 4)])
    assert [row.size for row in result.sizes] == pytest.approx([2, 3, 4]) and not result.notes


def test_files_keep_the_magnetisation(cli, tmp_path):
    model = fz.Torus(4, 4)
    counts, expected = model.joint_counts(), fz.lee_yang(model, "0.3", 15, "h")
    field = complex(fz.leading_zero(fz.in_field(model, "1/2"), 15, "K"))
    matrix = [[counts.get((e, m), 0) for m in range(-16, 17, 2)] for e in range(-32, 33, 4)]
    logs = {"E": [], "M": [], "ln g": []}
    for (e, m), g in counts.items():
        for name, value in zip(logs, (e, m, f"{math.log(g):.9f}")):
            logs[name].append(value)
    sources = [fz.load(matrix, row_energies="-32:4"), fz.load(logs, repeats="sum", empty="none")]
    for name in ("joint.csv", "joint.json"):
        cli(f"polynomial 4x4 --boundary torus --joint -o {tmp_path / name}")
        sources.append(fz.load(tmp_path / name))
        assert sources[-1].joint_counts() == counts
    for source in pickle.loads(pickle.dumps(sources)):
        zeros = fz.lee_yang(source, "0.3", 15, "h")
        assert len(zeros) == 16 and all(
            any(a.ball.overlaps(b.ball) for a in zeros) for b in expected
        )
        assert fz.lee_yang(source, "0.3", 15, "h", leading=True)[0].ball.overlaps(
            expected.leading().ball
        )
        found = fz.leading_zero(fz.in_field(source, "1/2"), 15, "K")
        assert complex(found) == pytest.approx(field, rel=1e-6)
    fz.save(expected, tmp_path / "zeros.json")
    saved = fz.load(tmp_path / "zeros.json")
    assert saved.to("mu").leading().ball.overlaps(expected.to("mu").leading().ball)


@pytest.mark.parametrize("kind", ["M", "|M|", "histogram"])
def test_sampled_data_gives_statistical_zeros(kind):
    model = fz.Torus(4, 4)
    cells, counts = map(np.array, zip(*model.joint_counts().items()))
    weights = counts * np.exp(-0.35 * cells[:, 0])
    chosen = np.random.default_rng(1).choice(len(cells), 40_000, p=weights / weights.sum())
    if kind == "histogram":
        columns = {"E": cells[:, 0], "M": cells[:, 1], "H": np.bincount(chosen, None, len(cells))}
        run = fz.load(columns, values="histogram", at="0.35")
    else:
        e, m = cells[chosen].T
        run = fz.load({"E": e, kind: abs(m) if "|" in kind else m}, values="series", at="0.35")
    for solved in (
        lambda source: fz.lee_yang(source, "0.4", 15, "h", leading=True)[0],
        lambda source: fz.leading_zero(fz.in_field(source, "0.95"), 15, "K"),
    ):
        zero = solved(run)
        assert zero.status == "statistical" and zero.radius < 0.01
        assert abs(complex(zero) - complex(solved(model))) < 4 * zero.radius


def test_a_saved_polynomial_puts_back_what_its_counts_leave_out(cli):
    cli("polynomial 3x3 --boundary open --fugacity 2 -o z.json")
    direct = cli("thermo 3x3 --boundary open --fugacity 2 --k 0")
    assert cli("thermo z.json --k 0").rows == direct.rows
    result = fz.thermodynamics(fz.model("3x3", boundary="open", fugacity=2), 0)
    assert float(result.log_z) == pytest.approx(math.log(2**0.5 + 2**-0.5))


def run_with_m(k, seed, length=20_000):
    cells, counts = map(np.array, zip(*fz.Torus(4, 4).joint_counts().items()))
    weights = counts * np.exp(-k * cells[:, 0])
    return np.random.default_rng(seed).choice(cells, length, p=weights / weights.sum())


def assert_is_the_edge(outcome, k):
    (row,) = outcome.rows
    true = complex(fz.lee_yang(fz.Torus(4, 4), k, variable="h", leading=True)[0])
    assert abs(complex(float(row["re"]), float(row["im"])) - true) < 4 * float(row["radius"]) < 0.02


@pytest.mark.parametrize("kind", ["series", "histogram", "log"])
def test_combine_keeps_the_magnetisation(kind, cli):
    cells, counts = map(np.array, zip(*fz.Torus(4, 4).joint_counts().items()))
    for seed, k in enumerate((0.3, 0.35, 0.4, 0.45, 0.5)):
        table = run_with_m(k, seed)
        if kind == "histogram":
            table = np.column_stack(np.unique(table, axis=0, return_counts=True))
        elif kind == "log":
            table = np.c_[cells, np.random.default_rng(seed).normal(np.log(counts) + 3, 0.02)]
        np.savetxt(str(seed), table, "%.8g")
    at = "" if kind == "log" else "--at 0.3,0.35,0.4,0.45,0.5"
    assert cli(f"combine 0 1 2 3 4 --values {kind} {at} --magnetisation-column 2 -o all").code == 0
    assert_is_the_edge(cli("lee-yang all --k 0.42 --variable h --leading"), "0.42")
    assert len(cli("zeros all --fugacity 0.95 --leading").rows) == 1


@pytest.mark.parametrize("turn", [0, 15_000])
def test_a_series_whose_m_seldom_changes_sign_is_symmetrised(turn, cli):
    energies, ms = run_with_m(0.5, 1).T
    ms = abs(ms) * np.where(np.arange(len(ms)) < turn, 1, -1)
    np.savetxt("run", np.c_[energies, ms], "%d", header="E M")
    outcome = cli("lee-yang run --values series --at 0.5 --k 0.5 --variable h --leading")
    assert_is_the_edge(outcome, "0.5")
    assert "both signs alike" in outcome.err


def test_a_series_that_leans_to_one_side_beyond_chance_is_not_symmetrised():
    energies, ms = run_with_m(0.5, 1).T
    ms = abs(ms) * np.where(np.arange(len(ms)) % 400 < 360, 1, -1)
    assert not fz.load({"E": energies, "M": ms}, values="series", at=0.5).joint.is_absolute


def test_critical_on_a_file_is_the_square_lattices_in_every_command(cli):
    for n in (2, 3, 4):
        cli(f"polynomial {n}x{n} --boundary torus --joint -o {n}.csv")
    np.savetxt("run", run_with_m(0.44, 0), "%d", header="E M")
    np.savetxt("bonds", [(0, 1), (1, 2), (2, 3), (3, 0)], "%d")
    sources = "4.csv", "run --values series --at 0.44", "bonds --values bonds"
    for line in (
        *(f"lee-yang {source}" for source in sources),
        *(f"thermo {source} --spins 16" for source in sources[:2]),
        f"thermo {sources[2]}",
        "scaling 2.csv 3.csv 4.csv",
    ):
        assumed, given = (cli(f"{line} --digits 8 --k {k}") for k in ("critical", CRITICAL))
        assert (assumed.code, assumed.out) == (0, given.out)
        assert "isotropic square" in assumed.err and "isotropic square" not in given.err
