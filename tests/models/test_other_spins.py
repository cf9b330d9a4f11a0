"""The Potts and Blume-Capel models."""

import math
import operator
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import given, strategies as st
from oracles import assert_same_points, by_energy, joint_by_enumeration, mid, mp, z_at

import fisherzeros as fz
from fisherzeros.analysis.circle import is_self_dual, on_the_circle

STORED = Path(__file__).parent.parent / "stored"
SMALL = [
    {"size": "2x3", "boundary": "open"},
    {"size": "2x3", "boundary": "cylinder", "ratio": "-1/2"},
    {"size": "3x2", "boundary": "torus"},
    {"size": "2x2", "boundary": "self-dual"},
    {"size": "2x3", "boundary": "torus", "lattice": "triangular"},
    {"size": "1x3", "boundary": "cylinder", "lattice": "honeycomb"},
    {"size": "1x2", "lattice": "kagome"},
    {"size": "1x2x3", "lattice": "cubic"},
]
couplings = st.fractions(-2, 2, max_denominator=3).filter(bool)
bonds = st.tuples(st.integers(0, 4), st.integers(0, 4), couplings).filter(lambda b: b[0] != b[1])


def alike(s, t):
    return 1 if s == t else 0


def potts_counts(graph, q):
    return joint_by_enumeration(graph, range(q), alike, moment=lambda s: alike(s, 0))


def assert_counts(model, expected):
    assert model.joint_counts() == expected
    assert model.polynomial().counts == by_energy(expected)


@pytest.mark.parametrize("words", SMALL, ids=str)
def test_lattices_against_enumeration(words):
    graph = fz.model(**words).graph()
    for q in (2, 3, 4):
        assert_counts(fz.model(**words, potts=q), potts_counts(graph, q))
    d = Fraction(-2, 3)
    expected = joint_by_enumeration(graph, (-1, 0, 1), operator.mul, lambda s: d * s * s)
    assert_counts(fz.model(**words, blume_capel=d), expected)


@given(st.lists(bonds, min_size=1, max_size=8), st.integers(2, 4))
def test_any_graph_against_enumeration(bonds, q):
    graph = fz.Graph(bonds)
    assert_counts(fz.Potts(graph, q), potts_counts(graph, q))


def test_more_colours_than_the_width():
    graph = fz.Graph([(0, 1, 1), (1, 2, "-1/2"), (2, 3, 2), (3, 0, 1)])
    assert_counts(fz.Potts(graph, 7), potts_counts(graph, 7))


def test_blume_capel_between_fixed_rows():
    lattice = fz.BrascampKunz(2, 4)
    expected = joint_by_enumeration(lattice.graph(), (-1, 0, 1), operator.mul, lambda s: 2 * s * s)
    assert_counts(fz.BlumeCapel(lattice, 2), expected)


def test_two_colours_are_ising_spins_at_half_the_coupling():
    ising = fz.Torus(5, 4).polynomial().counts
    potts = fz.Potts(fz.Torus(5, 4), 2).polynomial().counts
    assert potts == {(energy - 40) / 2: count for energy, count in ising.items()}


def test_the_highest_level_counts_proper_colourings():
    three_colourings = {3: 246, 4: 7812, 5: 580986, 6: 101596896}  # OEIS A078099, times 3
    for side, count in three_colourings.items():
        assert fz.Potts(fz.Lattice(side, side), 3).polynomial().counts[0] == count
    q, ring = 10**12, fz.Graph([(k, (k + 1) % 7, 1) for k in range(7)])
    assert fz.Potts(ring, q).polynomial().counts[0] == (q - 1) ** 7 - (q - 1)


@pytest.mark.parametrize("q", [2, 3, 4, 10])
@pytest.mark.parametrize("size", ["1x2", "3x3", "3x5", "4x4"])
def test_the_circle_is_proved(size, q, cli):
    assert cli(f"verify {size} --boundary self-dual --potts {q} --format json").json["passed"]


def test_the_zeros_on_the_circle():
    model = fz.model("6x6", boundary="self-dual", potts=3)
    p = fz.find_zeros(model, variable="p").to_numpy()
    assert len(p) == 72 and sum(p.real > 0) == 14
    assert np.allclose(abs(p[p.real > 0]), 1, rtol=1e-15)
    nearest = complex(fz.leading_zero(model, variable="p"))
    assert nearest == pytest.approx(0.9051088418510652 + 0.42517994355687033j, rel=1e-15)


def test_the_circle_is_not_proved_where_it_does_not_hold():
    model = fz.model("4x4", boundary="self-dual", potts=3)
    zeros = fz.find_zeros(model, variable="p")
    assert on_the_circle(zeros) == list(abs(abs(zeros.to_numpy()) - 1) < 1e-12)
    assert not all(on_the_circle(zeros))
    torus = fz.Potts(fz.Torus(4, 4), 3)
    assert is_self_dual(model.polynomial()) and not is_self_dual(torus.polynomial())
    with pytest.raises(fz.InputError):
        fz.verify(torus)


def test_a_changed_count_fails_the_circle(monkeypatch):
    model = fz.model("3x3", boundary="self-dual", potts=3)
    Z = model.polynomial()
    changed = fz.Polynomial(Z.integers + 1, Z.energy(0), Z.spacing)
    changed.spin = Z.spin
    monkeypatch.setattr(model, "polynomial", lambda: changed)
    assert "the counts are not self-dual" in fz.verify(model, 20).problems


def test_zeros_and_thermodynamics_against_mpmath():
    model = fz.Potts(fz.Lattice(2, 3, "triangular"), 4)
    table = by_energy(potts_counts(model.graph(), 4))
    ys = mpmath.polyroots([table.get(e, 0) for e in range(-9, 1)], 500, extraprec=500)
    assert_same_points(fz.find_zeros(model), ys)
    assert_same_points(fz.find_zeros(model, variable="p"), [(y - 1) / 2 for y in ys])
    log_z = fz.thermodynamics(model, "0.75").log_z
    assert abs(mid(log_z) - mpmath.log(z_at(table, 0.75)) / 6) < 1e-28


def test_lee_yang_zeros_against_mpmath():
    model = fz.Potts(fz.Lattice(2, 2), 3)
    weights = [0] * 5
    for (energy, moment), count in potts_counts(model.graph(), 3).items():
        weights[moment] += count * mpmath.exp(-mp(energy) / 2)
    fields = [mpmath.log(w) for w in mpmath.polyroots(weights[::-1], 500, extraprec=500)]
    found = fz.lee_yang(model, "0.5", variable="h").to_numpy()
    assert all(min(abs(np.exp(found) - complex(mpmath.exp(h)))) < 1e-12 for h in fields)


def test_the_square_lattice_knows_its_critical_coupling():
    kc = fz.Potts(fz.Torus(3, 3), 5).critical_coupling()
    assert float(kc) == pytest.approx(math.log(1 + math.sqrt(5)))
    result = fz.scaling([fz.model(f"{n}x{n}", boundary="self-dual", potts=3) for n in range(3, 8)])
    assert abs(result.critical_coupling - math.log(1 + 3**0.5)) < 0.03


@pytest.mark.parametrize("spins", ["--potts 4", "--blume-capel 1/2", "--blume-capel 0"])
@pytest.mark.parametrize("name", ["g.csv", "g.json", "g.pol", "joint.csv", "joint.json"])
def test_a_saved_table_is_the_model_again(spins, name, cli):
    model, is_joint = f"3x3 --boundary torus {spins}", name.startswith("joint")
    assert cli(f"polynomial {model} -o {name}", *(["--joint"] if is_joint else [])).code == 0
    jobs = ["thermo {} --k 0.5", "zeros {} --variable y"]
    if is_joint:
        jobs += ["lee-yang {} --k 0.5", "zeros {} --fugacity 2 --variable K"]
    for job in jobs:
        saved = cli(job.format(name))
        assert saved.code == 0 and saved.out == cli(job.format(model)).out


def test_a_saved_potts_table_does_not_take_the_critical_coupling_of_ising(cli):
    cli("polynomial 3x3 --boundary torus --potts 4 -o g.csv")
    assert "0.4406" not in cli("thermo g.csv --k critical").out


def test_stored_files_keep_their_sites_and_states():
    model = fz.Potts(fz.Torus(3, 3), 4)
    for name in ("potts_v1.json", "potts_v1.csv"):
        table = fz.load(STORED / name)
        assert (table.spins, table.counts) == (9, model.polynomial().counts)
        assert np.allclose(*(fz.find_zeros(s, variable="p").to_numpy() for s in (table, model)))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("zeros 4x4 --potts 3", "--boundary self-dual"),
        ("zeros 4x4 --boundary open --potts 1", "at least 2"),
        ("zeros 4x4 --boundary open --variable p", "Potts"),
        ("zeros 4x4 --boundary open --potts 3 --blume-capel 1", "--blume-capel"),
        ("polynomial 30x30 --boundary open --potts 3", "too large"),
        ("polynomial 3000x3000 --boundary torus --blume-capel 1", "too large"),
    ],
)
def test_refusals(line, message, cli):
    outcome = cli(line)
    assert outcome.code == 2 and message in outcome.err


@pytest.mark.parametrize(("spin", "step"), [("", 2), ("--potts 3", 1), ("--blume-capel 1", 1)])
def test_the_fugacity_of_other_spins_is_stated_where_it_is_used(spin, step, cli):
    model = f"2x2 --boundary open {spin}"
    jobs = (
        "lee-yang --k 1",
        "zeros --fugacity 2",
        "polynomial --fugacity 2",
        "thermo --fugacity 2 --k 1",
    )
    for job in jobs:
        assert ("mu = exp(-h)" in cli(f"{job} {model}").err) == (step == 1)
    in_mu, in_h = (
        cli(f"lee-yang {model} --k 1 --leading --variable {v}").rows[0] for v in ("mu", "h")
    )
    mu, h = (complex(float(row["re"]), float(row["im"])) for row in (in_mu, in_h))
    assert mu == pytest.approx(np.exp(-step * h))
    assert "exp(-h)" in " ".join(cli("lee-yang --help").out.split())


@pytest.mark.parametrize("command", ["zeros", "polynomial"])
def test_v_is_said_not_to_be_that_of_the_literature_on_potts_models(command, cli):
    line = f"{command} 2x2 --boundary torus --variable v"
    assert "not the exp(K) - 1" in cli(f"{line} --potts 3").err
    assert "exp(K) - 1" not in cli(line).err
