"""A job past the limits is refused before its graph is built, and no other job is."""

import re

import pytest

import fisherzeros as fz
from fisherzeros.geometry.network import Network
from fisherzeros.plan import choose

KINDS = "square", "triangular", "honeycomb", "kagome"


def hours(error):
    return float(re.search(r"estimated (\S+) hours", str(error))[1])


def check_floors(model):
    extent = model.extent()
    with fz.ignore_limits():
        assert extent.by_any(is_ising=True).seconds < model.graph().polynomial_cost().seconds
        assert (
            extent.by_transfer(is_joint=True).seconds < choose(model.joint_engines()).cost.seconds
        )
        if not model.graph().fixed:
            assert extent.by_transfer().seconds < fz.Potts(model, 2).polynomial_cost().seconds


@pytest.mark.parametrize(
    "model",
    [
        *(fz.Lattice(5, 9, kind, edge) for kind in KINDS for edge in ("open", "torus")),
        *(fz.Torus(2, 30), fz.Torus(9, 9, ratio=2), fz.Lattice(9, 9, ratio=0)),
        *(fz.BrascampKunz(3, 30), fz.BrascampKunz(9, 4, lattice="honeycomb")),
        *(fz.Cubic(1, 9, 9), fz.Cubic(3, 4, 9)),
    ],
    ids=repr,
)
def test_a_floor_is_under_the_estimate(model):
    check_floors(model)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "side"), list(zip(KINDS, (50, 58, 36, 30))))
def test_a_floor_is_under_the_estimate_near_the_limits(kind, side):
    for model in (fz.Lattice(side, side, kind), fz.Lattice(8, side * side // 8, kind)):
        with fz.ignore_limits():
            assert model.extent().by_any(is_ising=True).seconds < model.polynomial_cost().seconds


@pytest.mark.parametrize(
    "line",
    [
        "zeros 300x300 --boundary torus --dilution 0.1",
        "zeros 40x40 --boundary torus --disorder 0.1",
        "thermo 100x100 --boundary open --k 1",
        "thermo 100x100 --boundary open --dilution 0.2 --samples 2 --k 1",
        "polynomial 60x60 --lattice honeycomb",
        "polynomial 40x40x40 --lattice cubic",
        "polynomial 10x1000 --boundary open --potts 3",
        "lee-yang 50x50 --k 1",
        "zeros 50x50 --fugacity 2 --disorder 0.1",
    ],
)
def test_no_graph_is_built_for_a_refusal(line, cli, monkeypatch):
    build = Network.__init__

    def only_small(network, bonds, *more, **options):
        assert len(bonds) < 200
        build(network, bonds, *more, **options)

    monkeypatch.setattr(Network, "__init__", only_small)
    outcome = cli(line)
    assert outcome.code == 2 and "too large" in outcome.err


@pytest.mark.parametrize("side", [8, 13, 30])
@pytest.mark.parametrize("job", [fz.find_zeros, lambda source: fz.thermodynamics(source, 1)])
def test_an_ensembles_estimate_counts_all_its_samples(side, job):
    estimates = []
    for samples in (10**6, 10**7):
        with pytest.raises(fz.LimitError, match=f"{samples} samples") as refusal:
            job(fz.Ensemble(fz.Torus(side, side), samples, disorder="1/2"))
        estimates.append(hours(refusal.value))
    assert estimates[1] == pytest.approx(10 * estimates[0])


def test_any_of_a_users_samples_may_be_the_costly_one():
    small = fz.Graph([(k, k + 1) for k in range(899)])
    with pytest.raises(fz.LimitError, match="2 samples"):
        fz.find_zeros(fz.Ensemble.of([small, fz.Torus(30, 30).graph()]))


def test_a_figure_refuses_its_largest_source_before_solving_any(cli, monkeypatch):
    monkeypatch.delattr(fz.Polynomial, "coefficients")
    assert "too large" in cli("plot zeros 3x3 400x400 --boundary open -o a.png").err
