"""A model and its graph are the same, or the graph says what it lacks."""

import operator
import pickle

import pytest
from oracles import by_energy, graph_counts, joint_by_enumeration, z_at

import fisherzeros as fz


class ThreeStates(fz.Lattice):
    spin = fz.Spin((-1, 0, 1), pair=lambda s, t: s * t, single=lambda s: 0, moment=lambda s: s)


class WithDefect:
    def graph(self):
        whole = super().graph()
        return whole.with_couplings([-1] + [j for _, _, j in whole.bonds[1:]])


class Pendant:
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.spins += 1

    def graph(self):
        whole = super().graph()
        return fz.Graph([*whole.bonds, (next(iter(whole.index)), "end")], whole.fixed)


PARENTS = [
    (fz.Torus, (3, 4)),
    (fz.BrascampKunz, (2, 4)),
    (fz.Lattice, (3, 3, "triangular", "torus")),
    (fz.Cubic, (2, 2, 2)),
    (fz.Graph, ([(0, 1), (1, 2), (2, 0)],)),
]


def test_a_graph_has_the_spin_and_the_critical_point_of_its_model():
    graph = ThreeStates(2, 3).graph()
    expected = joint_by_enumeration(graph, (-1, 0, 1), operator.mul)
    assert graph.joint_counts() == expected
    assert pickle.loads(pickle.dumps(graph.polynomial())).counts == by_energy(expected)
    triangular = fz.Lattice(3, 3, "triangular")
    assert triangular.graph().critical_coupling().overlaps(triangular.critical_coupling())
    with pytest.raises(fz.InputError, match="no critical coupling"):
        fz.thermodynamics(fz.BlumeCapel(triangular.graph(), 0), "critical")


@pytest.mark.parametrize(
    "model", [fz.in_field(fz.Torus(3, 3), 2), fz.ImaginaryField(2, 4), fz.Torus(3, 3, k2="0.3")]
)
def test_a_graph_is_not_counted_without_what_it_cannot_hold(model):
    graph = model.graph()
    with pytest.raises(fz.InputError, match="a graph cannot hold a fi"):
        graph.polynomial()
    assert fz.Graph(graph.bonds, graph.fixed).polynomial().counts == graph_counts(
        graph.bonds, graph.fixed
    )


@pytest.mark.parametrize("change", [WithDefect, Pendant])
@pytest.mark.parametrize(("parent", "arguments"), PARENTS)
def test_a_subclass_is_counted_by_its_own_graph(change, parent, arguments):
    model = type("Changed", (change, parent), {})(*arguments)
    graph = model.graph()
    counts = graph_counts(graph.bonds, graph.fixed)
    assert model.polynomial().counts == by_energy(model.joint_counts()) == counts
    assert 2**model.spins == sum(counts.values())
    assert float(fz.partition_function(model, 1).real) == pytest.approx(float(z_at(counts, 1)))
    for zero in fz.find_zeros(model, 40, "K"):
        assert abs(z_at(counts, zero.to_mpmath())) < 1e-20
    assert len(model.zeros_array("t")) == model.polynomial().degree
    with pytest.raises(fz.InputError, match="no critical coupling"):
        model.critical_coupling()
    with pytest.raises(fz.InputError, match="no closed form"):
        fz.verify(model)
    with pytest.raises(fz.InputError, match="that of the Brascamp-Kunz lattice"):
        fz.derivation(model)


def labelled(graph):
    graph.labels = {0: "first"}
    return graph


def backwards(graph):
    return fz.Graph([(b, a, j) for a, b, j in reversed(graph.bonds)], graph.fixed)


def renamed(graph):
    fixed = {str(site): value for site, value in graph.fixed.items()}
    return fz.Graph([(str(a), str(b), j) for a, b, j in graph.bonds], fixed)


@pytest.mark.parametrize("restated", [labelled, backwards, renamed])
def test_a_subclass_that_only_restates_its_graph_keeps_its_formulas(restated, tmp_path):
    class Same(fz.BrascampKunz):
        def graph(self):
            return restated(super().graph())

    assert fz.verify(Same(4, 4), 20).passed
    fz.save(Same(4, 4), tmp_path / "z.json")
    assert fz.load(tmp_path / "z.json").model == fz.BrascampKunz(4, 4)


@pytest.mark.parametrize(("parent", "arguments"), PARENTS[:3])
def test_a_subclass_may_state_its_own_limit(parent, arguments, tmp_path):
    limit = fz.Onsager(ratio=2)
    model = type("Limited", (parent,), {"limit": limit})(*arguments)
    assert model.critical_coupling().overlaps(limit.critical_coupling())
    fz.save(model, tmp_path / "z.json")
    with pytest.raises(fz.InputError, match="no critical coupling is known"):
        fz.thermodynamics(fz.load(tmp_path / "z.json"), "critical")


def test_a_subclass_with_more_spins_must_say_so():
    model = type("Changed", (Pendant, fz.Torus), {"__init__": fz.Torus.__init__})(3, 3)
    with pytest.raises(fz.InputError, match="10 free spins, not 9"):
        fz.thermodynamics(model, 1)


def test_a_model_and_its_graph_may_not_differ_in_their_spins():
    class Mixed(fz.Model):
        spins, description = 2, "pair"

        def graph(self):
            return fz.Potts(fz.Graph([(0, 1)]), 3)

    with pytest.raises(fz.InputError, match="different spins"):
        Mixed().polynomial()
