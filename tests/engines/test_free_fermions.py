"""Every engine must equal the transfer matrix wherever both apply."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import oracles
import pytest
from hypothesis import given, strategies as st
from matplotlib.tri import Triangulation

import fisherzeros as fz
from fisherzeros.engines.periodic import Periodic
from fisherzeros.engines.planar import planar
from fisherzeros.engines.transfer import transfer_matrix

TWO, STEPS = [(0, 0), (0.5, -0.5)], [(0, 0), (0, 1), (1, 1), (1, 0)]
SHAPES = {
    "triangular": ([(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0), (0, 0, -1, 1)]),
    "checkerboard": (TWO, [(1, 0, *step) for step in STEPS]),
    "Union Jack": (TWO, [(1, 0, *step) for step in STEPS] + [(0, 0, 0, 1), (0, 0, 1, 0)]),
    "doubled and dangling": (TWO, [(0, 0, 0, 1), (0, 0, 0, -1), (0, 0, 1, 0), (0, 1, 0, 0)]),
    "long bonds": ([(0, 0)], [(0, 0, 1, 0), (0, 0, 2, 1), (0, 0, 1, 1)]),
    "two by two": (
        [(0, 0), (0.5, 0), (0, -0.5), (0.5, -0.5)],
        [
            (0, 1, 0, 0),
            (2, 3, 0, 0),
            (0, 2, 0, 0),
            (1, 3, 0, 0),
            (1, 0, 0, 1),
            (3, 2, 0, 1),
            (2, 0, 1, 0),
            (3, 1, 1, 0),
        ],
    ),
}
couplings = st.sampled_from([1, 1, -1, 2, 0, "-1/2", "3/2"])


def cell_of(name, js):
    sites, bonds = SHAPES[name]
    return fz.Cell(sites, [(*bond, j) for bond, j in zip(bonds, js)])


def assert_equals_the_transfer_matrix(model):
    expected = transfer_matrix(model.graph()).run()
    if model.boundary != "open":
        periodic = Periodic(model.cell, *model.shape, model.boundary == "torus")
        assert periodic.engine().run() == expected
        assert fz.partition_function(model, 0.3 + 0.9j).overlaps(
            fz.partition_function(expected, 0.3 + 0.9j)
        )
        ours, theirs = (fz.thermodynamics(s, "-0.7", spins=model.spins) for s in (model, expected))
        assert ours.specific_heat.overlaps(theirs.specific_heat)
    if model.boundary != "torus" and expected.degree:
        assert planar(model.graph()).run() == expected


@pytest.mark.parametrize("boundary", ["open", "cylinder", "torus"])
@pytest.mark.parametrize("size", [(1, 2), (2, 2), (3, 3), (2, 5), (4, 3)])
@pytest.mark.parametrize("kind", ["square", "triangular", "honeycomb", "kagome"])
def test_named_lattices(kind, size, boundary):
    assert_equals_the_transfer_matrix(
        fz.Lattice(max(size[0], 1 + (boundary == "torus")), size[1], kind, boundary)
    )


@given(
    st.sampled_from(list(SHAPES)),
    st.lists(couplings, min_size=7, max_size=7),
    st.integers(1, 3),
    st.integers(2, 3),
    st.sampled_from(["cylinder", "torus"]),
)
def test_any_cell(name, js, rows, columns, boundary):
    cell = cell_of(name, [3, *js])
    rows = max(rows, 1 + (boundary == "torus"))
    assert cell.is_planar
    assert_equals_the_transfer_matrix(fz.Lattice(rows, columns, cell, boundary))


@given(st.integers(0, 10**6), st.integers(4, 22), st.sampled_from([0.3, 0.7, 1]))
def test_any_planar_graph(seed, sites, kept):
    """With mixed signs, doubled bonds, bridges, several pieces, and fixed spins on one face."""
    chance = random.Random(seed)
    mesh = Triangulation(*np.random.default_rng(seed).random((2, sites)))
    pairs = [pair for pair in mesh.edges.tolist() if chance.random() < kept] or [[0, 1]]
    pairs += chance.sample(pairs, len(pairs) // 5)
    bonds = [(*pair, chance.choice([1, -1, 2, Fraction(-3, 2)])) for pair in pairs]
    fixed = {
        site: chance.choice([1, -1]) for site in mesh.triangles[0].tolist() if chance.random() < 0.5
    }
    graph = fz.Graph(bonds, fixed, sites=range(sites))
    expected, engine = transfer_matrix(graph).run(), planar(graph)
    assert engine.run() == expected if engine else expected.degree == 0 or len(fixed) > 1


def test_the_planar_engine_equals_a_product_form_and_shares_its_primes():
    model = fz.BrascampKunz(16, 18, lattice="triangular")
    graph = model.graph()
    assert graph.polynomial_cost() == planar(graph).cost
    assert graph.polynomial(workers=2) == model.polynomial()


def test_bonds_that_cross_go_to_the_transfer_matrix():
    crossed = fz.Cell([(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0), (0, 0, 1, 1), (0, 0, 1, -1)])
    through_a_site = fz.Cell([(0, 0)], [(0, 0, 0, 2), (0, 0, 1, 0)])
    assert not crossed.is_planar and not through_a_site.is_planar
    model = fz.Lattice(4, 4, crossed, "torus")
    assert planar(model.graph()) is None
    assert model.polynomial().counts == oracles.graph_counts(model.graph().bonds)
    with pytest.raises(fz.LimitError, match="width"):
        fz.Lattice(30, 30, crossed).polynomial()
    with pytest.raises(fz.InputError, match="cross"):
        fz.Infinite(crossed).critical_coupling()


def test_a_refusal_names_couplings_with_many_digits():
    chance = random.Random(0)
    bonds = [(a, b, chance.gauss(0, 1)) for a, b, _ in fz.Lattice(8, 8).graph().bonds]
    for model in (
        fz.Graph(bonds),
        fz.Lattice(9, 9, cell_of("triangular", [1, 0.123456789, 2]), "torus"),
    ):
        with pytest.raises(fz.LimitError, match="round them"):
            model.polynomial()
    assert (
        sum(fz.Graph([(a, b, round(j, 1)) for a, b, j in bonds]).polynomial().counts.values())
        == 2**64
    )


LIMITS = [
    "triangular",
    "honeycomb",
    "kagome",
    *(cell_of(n, [1, 2, 1, 1, "-1/2", "-1/2", 1, 1]) for n in ("checkerboard", "Union Jack")),
]


@pytest.mark.parametrize(
    "kind", [*LIMITS, cell_of("two by two", [1, 2, 1, 1, 2, 1, 1, -1])], ids=str
)
def test_a_large_lattice_reaches_the_infinite_one(kind):
    limit = fz.thermodynamics(fz.Infinite(kind), "0.12", 15)
    torus = fz.thermodynamics(fz.Lattice(60, 61, kind, "torus"), "0.12", 15)
    for name in ("log_z", "energy", "specific_heat"):
        assert float(getattr(torus, name)) == pytest.approx(float(getattr(limit, name)), rel=1e-13)


def test_published_critical_points(cli):
    root = mpmath.sqrt(3)
    for kind, u2, energy in (
        ("triangular", 3, -2),
        ("honeycomb", (2 + root) ** 2, -2 / root),
        ("kagome", 3 + 2 * root, -(1 + 2 * root) / 3),
    ):
        (row,) = cli(f"thermo infinite --lattice {kind} --k critical").rows
        assert abs(mpmath.exp(4 * mpmath.mpf(row["K"])) - u2) < 1e-28
        assert abs(mpmath.mpf(row["energy"]) - energy) < 1e-28
    # Utiyama's condition: the Gudermannians of the four 2K sum to pi.
    k = oracles.mid(fz.Infinite(cell_of("checkerboard", [1, 2, 1, 3])).critical_coupling())
    assert abs(sum(mpmath.atan(mpmath.sinh(2 * j * k)) for j in (1, 2, 1, 3)) - mpmath.pi) < 1e-30


@pytest.mark.parametrize("variable", "uzxvKt")
@pytest.mark.parametrize("kind", LIMITS, ids=str)
def test_loci_pass_the_critical_points(kind, variable):
    model = fz.Lattice(4, 4, kind, "torus")
    curves = np.concatenate(fz.loci.curves(model, variable))
    assert np.nanmin(abs(curves - complex(fz.loci.critical_points(model, variable)[0]))) < 1e-5


def test_the_zeros_of_a_kagome_torus_approach_its_locus():
    curves = np.concatenate(fz.loci.curves(fz.Infinite("kagome"), "v", 4000))
    distances = [
        np.median(
            [
                np.nanmin(abs(curves - v))
                for v in fz.Lattice(n, n, "kagome", "torus").zeros_array("v")
            ]
        )
        for n in (4, 12)
    ]
    assert distances[1] < distances[0] / 2 and distances[1] < 0.02


def test_scaling_finds_the_kagome_critical_coupling():
    result = fz.scaling([fz.Lattice(n, n, "kagome", "torus") for n in range(6, 22, 2)])
    assert (
        abs(result.critical_coupling - np.log(3 + 12**0.5) / 4)
        < result.critical_coupling_error
        < 1e-6
    )
