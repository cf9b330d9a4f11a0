"""Models whose spins are not Ising's, and graphs with new couplings, against enumeration."""

import itertools
import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

import fisherzeros as fz
from fisherzeros.engines.spin_sweep import SpinSweep
from fisherzeros.source.spin import ISING

THREE_COLOURS = fz.Spin((0, 1, 2), lambda s, t: int(s == t), lambda s: 0, lambda s: int(s == 0))
SPIN_ONE = fz.Spin((-1, 0, 1), lambda s, t: s * t, lambda s: Fraction(s * s, 3), lambda s: s)


def enumerated(graph, spin):
    counts = Counter()
    for free in itertools.product(spin.states, repeat=graph.spins):
        values = dict(zip(graph.index, free)) | graph.fixed
        bonds = sum(j * spin.pair(values[a], values[b]) for a, b, j in graph.bonds)
        counts[sum(map(spin.single, free)) - bonds, sum(map(spin.moment, free))] += 1
    return dict(counts)


def with_spin(kind, own_spin):
    return type("Own", (kind,), {"spin": own_spin})


@pytest.mark.parametrize("spin", [THREE_COLOURS, SPIN_ONE])
@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (fz.Lattice, (2, 3, "square", "torus")),
        (fz.Lattice, (2, 3, "triangular", "cylinder")),
        (fz.Cubic, (2, 2, 2)),
        (fz.Graph, ([(0, 1, "1/2"), (1, 2, -1), (2, 0), (2, 3), (3, 4), (5, 6, 0)], {3: 1, 4: 1})),
    ],
)
def test_a_model_counts_the_states_of_its_own_spin(kind, arguments, spin):
    model = with_spin(kind, spin)(*arguments)
    joint = enumerated(model.graph(), spin)
    assert model.joint_counts() == joint
    by_energy = Counter()
    for (energy, _), count in joint.items():
        by_energy[energy] += count
    assert model.polynomial().counts == by_energy
    assert model.level_spacing() == model.polynomial().spacing


def test_the_sweep_for_any_spin_agrees_with_isings():
    model = fz.BrascampKunz(4, 6, ratio="-1/2")
    assert SpinSweep(model.graph(), ISING, True).joint_plan().run() == model.joint_counts()
    torus = fz.Torus(4, 5)
    assert SpinSweep(torus.graph(), ISING).plan().run() == torus.polynomial()


def test_spins_are_counted_from_their_states():
    assert [THREE_COLOURS.count_for(Fraction(n)) for n in (1, 3**40, 3**40 + 1)] == [None, 40, None]


def test_new_couplings_keep_the_layout_and_nothing_that_was_counted():
    signs = random.Random(0)
    pure = fz.Lattice(3, 4, boundary="torus").graph()
    before = pure.polynomial()
    glass = pure.with_couplings(signs.choice((1, "-1/2", 0)) for _ in pure.bonds)
    assert glass.joint_counts() == enumerated(glass, ISING)
    assert glass.polynomial() == fz.Graph(glass.bonds).polynomial() != before == pure.polynomial()
    assert pickle.loads(pickle.dumps(glass)).wraps == pure.wraps
    assert "lattice" not in glass.description
    with pytest.raises(fz.InputError, match="24 bonds but 2 couplings"):
        pure.with_couplings([1, 1])

    large = fz.Torus(12, 12).graph()
    large = large.with_couplings(signs.choice((1, -1)) for _ in large.bonds)
    assert large.polynomial_cost().bytes < 2e8 < fz.Graph(large.bonds).polynomial_cost().bytes


def test_a_spin_is_its_values():
    by_lambdas = fz.Spin((1, -1), lambda s, t: s * t, lambda s: 0, lambda s: s)
    assert by_lambdas == ISING and hash(by_lambdas) == hash(ISING)
    assert fz.Spin((1, -1), lambda s, t: s * t, lambda s: s, lambda s: s) != ISING
    for spin in (by_lambdas, fz.Potts(fz.Lattice(1, 2), 10**18).spin):
        copy, last = pickle.loads(pickle.dumps(spin)), spin.states[-1]
        assert copy == spin and copy.states == spin.states
        assert [copy.pair(last, s) for s in (1, last)] == [spin.pair(last, s) for s in (1, last)]


@pytest.mark.parametrize("tenth", [0.1, "1/10", Decimal("0.1"), fmpq(1, 10), np.float64(0.1)])
def test_a_spin_may_give_any_exact_number(tenth):
    class Weak(fz.Lattice):
        spin = fz.Spin((0, 1), lambda s, t: tenth if s == t else 0, lambda s: "0", np.float64)

    assert Weak(1, 2).joint_counts() == {
        (Fraction(-1, 10), 0): 1,
        (0, 1): 2,
        (Fraction(-1, 10), 2): 1,
    }


@pytest.mark.parametrize(
    ("pair", "moment", "cause"),
    [(min, lambda s: s / 2, "whole number"), (lambda s, t: s, abs, "symmetric")],
)
def test_a_spin_that_has_no_meaning_is_refused(pair, moment, cause):
    class Odd(fz.Lattice):
        spin = fz.Spin((0, 1), pair, abs, moment)

    with pytest.raises(fz.InputError, match=cause):
        Odd(1, 2).polynomial()
