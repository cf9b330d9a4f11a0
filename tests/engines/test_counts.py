from collections import Counter
from fractions import Fraction

import mpmath
import oracles
import pytest
from hypothesis import given, strategies as st
from oracles import mid

import fisherzeros as fz

SMALL = [(r, c) for r in range(1, 11) for c in range(2, 21, 2) if r * c <= 20]


@pytest.mark.parametrize(("rows", "columns"), SMALL)
def test_brascamp_kunz_equals_enumeration(rows, columns):
    pairs, model = oracles.bivariate(rows, columns), fz.BrascampKunz(rows, columns)
    assert model.bivariate_counts() == pairs
    assert model.polynomial().counts == oracles.counts(pairs)
    if rows * columns <= 12:
        assert model.graph().polynomial().counts == oracles.counts(pairs)


@pytest.mark.parametrize("size", [(5, 14), (6, 18), (9, 12), (8, 8), (3, 28)])
def test_equal_couplings_give_back_the_isotropic_polynomial(size):
    model = fz.BrascampKunz(*size)
    assert oracles.counts(model.bivariate_counts()) == model.polynomial().counts


@pytest.mark.parametrize("ratio", ["2", "-1", "-1/2", "3/2", "-2/5", "0"])
@pytest.mark.parametrize(
    ("kind", "rows", "columns"),
    [
        ("brascamp-kunz", 3, 4),
        ("brascamp-kunz", 1, 6),
        ("torus", 3, 3),
        ("torus", 3, 4),
        ("open", 3, 3),
    ],
)
def test_ratios(kind, rows, columns, ratio):
    model = {"brascamp-kunz": fz.BrascampKunz, "torus": fz.Torus, "open": fz.Lattice}[kind]
    expected = oracles.counts(oracles.bivariate(rows, columns, kind), Fraction(ratio))
    assert model(rows, columns, ratio=ratio).polynomial().counts == expected


@pytest.mark.parametrize("u2", ["3/2", "1/4", "1"])
@pytest.mark.parametrize(
    ("model", "kind"), [(fz.BrascampKunz, "brascamp-kunz"), (fz.Torus, "torus")]
)
def test_rational_vertical_weight(model, kind, u2):
    expected = Counter()
    for (horizontal, vertical), count in oracles.bivariate(3, 4, kind).items():
        expected[-horizontal] += count * Fraction(u2) ** (vertical // 2)
    assert model(3, 4, u2=u2).polynomial().counts == expected


@pytest.mark.parametrize("k2", ["0.3", "-7"])
@pytest.mark.parametrize(
    ("model", "kind", "columns"), [(fz.BrascampKunz, "brascamp-kunz", 4), (fz.Torus, "torus", 3)]
)
def test_irrational_vertical_weight(model, kind, columns, k2):
    expected = Counter()
    for (horizontal, vertical), count in oracles.bivariate(3, columns, kind).items():
        expected[-horizontal] += count * mpmath.exp(mpmath.mpf(k2) * vertical)
    Z = model(3, columns, k2=k2).polynomial()
    found = {Z.energy(k): mid(ball) for k, ball in enumerate(Z.balls(300).coeffs())}
    assert found.keys() == expected.keys()
    assert all(abs(found[e] / expected[e] - 1) < 1e-88 for e in found)


@pytest.mark.parametrize("size", [(r, c) for r in range(2, 9) for c in range(2, 9) if r * c <= 16])
def test_torus_equals_enumeration(size):
    pairs = oracles.bivariate(*size, "torus")
    assert fz.Torus(*size).bivariate_counts() == pairs
    assert fz.Torus(*size).polynomial().counts == oracles.counts(pairs)


def test_published_torus_counts():
    at_zero_energy = {  # OEIS A364781
        (2, 2): 12,
        (4, 3): 1346,
        (5, 4): 272682,
        (6, 6): 13172279424,
        (9, 8): 633566123999182005386,
    }
    assert {
        size: fz.Torus(*size).polynomial().counts[0] for size in at_zero_energy
    } == at_zero_energy
    for rows, columns in ((6, 7), (16, 16), (31, 31)):  # Beale's lowest levels
        n, lowest = rows * columns, fz.Torus(rows, columns).polynomial().to_flint("x").coeffs()
        assert lowest[:6] == [2, 0, 2 * n, 4 * n, n * n + 9 * n, 4 * n * n + 24 * n]


@pytest.mark.parametrize("size", [(2, 2), (2, 6), (4, 4), (6, 2), (2, 10)])
def test_imaginary_field_equals_enumeration(size):
    expected = oracles.counts(oracles.bivariate(*size, signed=True))
    assert fz.ImaginaryField(*size).polynomial().counts == expected


@pytest.mark.parametrize("boundary", ["open", "cylinder", "torus"])
@pytest.mark.parametrize("size", [(2, 2), (3, 5), (5, 3), (4, 4)])
def test_the_engine_on_square_lattices(size, boundary):
    expected = oracles.counts(oracles.bivariate(*size, boundary))
    assert fz.Lattice(*size, boundary=boundary).polynomial().counts == expected


@pytest.mark.parametrize("model", [fz.Torus(5, 7), fz.Torus(6, 6), fz.BrascampKunz(9, 10)], ids=str)
def test_the_engine_equals_the_product_forms(model):
    assert model.graph().polynomial() == model.polynomial()


@pytest.mark.parametrize("boundary", ["open", "cylinder", "torus"])
@pytest.mark.parametrize("kind", ["triangular", "honeycomb", "kagome"])
def test_other_lattices_equal_enumeration(kind, boundary):
    model = fz.Lattice(2, 3, kind, boundary)
    assert model.polynomial().counts == oracles.graph_counts(model.graph().bonds)


@pytest.mark.parametrize(
    ("kind", "neighbours", "shortest_loop", "loops_per_cell"),
    [("triangular", 6, 3, 2), ("honeycomb", 3, 6, 1), ("kagome", 4, 3, 2)],
)
def test_other_lattices_have_their_textbook_shape(kind, neighbours, shortest_loop, loops_per_cell):
    """The high-temperature series counts closed loops."""
    model = fz.Lattice(4, 4, kind, "torus")
    ends = Counter(site for bond in model.graph().bonds for site in bond[:2])
    assert set(ends.values()) == {neighbours}
    v, bonds = mpmath.mpf(10) ** -12, len(model.graph().bonds)
    z = oracles.z_at(model.polynomial().counts, mpmath.atanh(v))
    loops = z / 2**model.spins * (1 - v * v) ** (bonds // 2) - 1
    assert abs(loops / v**shortest_loop - 16 * loops_per_cell) < 1e-8


sites = st.integers(0, 8)
bonds = st.tuples(sites, sites, st.integers(-3, 3)).filter(lambda bond: bond[0] != bond[1])


@given(st.lists(bonds, max_size=16), st.dictionaries(st.integers(1, 8), st.sampled_from([1, -1])))
def test_any_graph_equals_enumeration(bonds, fixed):
    bonds = [(0, 1, 1), *bonds]
    fixed = {site: s for site, s in fixed.items() if any(site in bond[:2] for bond in bonds)}
    assert fz.Graph(bonds, fixed).polynomial().counts == oracles.graph_counts(bonds, fixed)


def test_a_shuffled_strip_is_still_narrow():
    bonds = sorted(fz.Lattice(3, 40).graph().bonds, key=lambda bond: (bond[0][1] * 17 % 40, bond))
    assert fz.Graph(bonds).polynomial() == fz.Lattice(40, 3).polynomial()


@pytest.mark.parametrize("variable", "uxzvt")
@pytest.mark.parametrize("model", [fz.BrascampKunz(3, 4), fz.BrascampKunz(2, 4, u2="3/2")], ids=str)
def test_prefactor_times_polynomial_is_z(model, variable):
    Z, k = model.polynomial(), mpmath.mpf("0.37")
    values = {"u": mpmath.exp(2 * k), "z": mpmath.sinh(2 * k), "v": mpmath.tanh(k)}
    values["x"] = values["t"] = mpmath.exp(-4 * k)
    formula = Z.prefactor(variable).replace("^", "**").replace("/", "*one/")
    prefactor = eval(formula, {**values, "one": mpmath.mpf(1)})
    total = sum(int(c) * values[variable] ** n for n, c in enumerate(Z.to_flint(variable).coeffs()))
    assert abs(prefactor * total / oracles.z_at(Z.counts, k) - 1) < 1e-100


def test_variables_without_a_polynomial_are_refused():
    for model, variable in ((fz.Torus(3, 3), "z"), (fz.Lattice(3, 3), "x"), (fz.Torus(2, 2), "K")):
        with pytest.raises(fz.InputError, match=f"not a polynomial in {variable}"):
            model.polynomial().to_flint(variable)


@given(st.lists(bonds, max_size=10), st.dictionaries(st.integers(1, 8), st.sampled_from([1, -1])))
def test_the_spacing_is_known_without_counting(bonds, fixed):
    bonds = [(0, 1, 1), *bonds]
    graph = fz.Graph(bonds, {k: s for k, s in fixed.items() if any(k in b[:2] for b in bonds)})
    assert graph.polynomial().degree == 0 or graph.level_spacing() == graph.polynomial().spacing


def test_the_cheapest_engine_is_taken():
    class Pair(fz.Model):
        spins, description = 2, "pair"

        def engines(self):
            cheap = fz.Plan("cheap", fz.Cost(1, 1), lambda: fz.Polynomial([2, 2], -1, 2))
            return [fz.Plan("dear", fz.Cost(2, 1), pytest.fail), cheap]

    assert Pair().polynomial().counts == {-1: 2, 1: 2}
