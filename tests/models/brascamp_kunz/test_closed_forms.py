import pickle
from collections import Counter

import mpmath
import numpy as np
import oracles
import pytest
from flint import ctx
from oracles import assert_same_points, holds

import fisherzeros as fz
from fisherzeros import BrascampKunz as BK
from fisherzeros.numeric.cosines import vanishes
from fisherzeros.roots.leading import nearest

CLOSED = [
    BK(3, 6),
    BK(5, 4),
    BK(3, 6, k2="-0.8"),
    BK(4, 4, u2="3/2"),
    BK(3, 6, k2=0),
    BK(3, 4, ratio=2),
    BK(3, 6, ratio="-1/2"),
    BK(5, 6, ratio="1/3"),
    fz.ImaginaryField(4, 6),
]
OTHERS = [fz.Torus(3, 3), fz.Torus(4, 4, k2="0.3"), fz.Lattice(3, 3), fz.Lattice(2, 2, "kagome")]


@pytest.mark.parametrize("variable", "uzxvKt")
@pytest.mark.parametrize("model", CLOSED, ids=str)
def test_closed_form_root_finder_and_array_agree(model, variable):
    assert fz.verify(model, 30, variable).passed
    zeros, array = model.closed_form_zeros(20, variable), model.zeros_array(variable)
    listed = zeros.to_numpy(repeat=True)
    assert len(array) == len(listed)
    for point in listed:
        assert (abs(array - point) < 1e-11).sum() == (abs(listed - point) < 1e-11).sum()


@pytest.mark.parametrize("model", CLOSED + OTHERS, ids=str)
def test_every_variable_is_the_image_of_k_and_z_vanishes_there(model):
    zeros = fz.find_zeros(model.polynomial(), 40, "K")
    ks = zeros.to_mpmath()
    for k in ks:
        scale = abs(complex(fz.partition_function(model, complex(k) + 0.01)))
        assert abs(complex(fz.partition_function(model, k))) < 1e-25 * scale
    maps = {"u": lambda k: mpmath.exp(2 * k), "z": lambda k: mpmath.sinh(2 * k)}
    maps |= {"x": lambda k: mpmath.exp(-4 * k), "v": mpmath.tanh}
    for variable, image in maps.items():
        expected = np.array([complex(image(k)) for k in ks])
        distances = abs(expected[abs(expected) < 1e9, None] - zeros.to(variable).to_numpy())
        assert distances.min(axis=0).max() < 1e-12 and distances.min(axis=1).max() < 1e-12


@pytest.mark.parametrize("size", [(1, 2), (3, 4), (5, 6), (2, 6)])
def test_closed_form_against_mpmath(size):
    in_z = oracles.brascamp_kunz_z(*size)
    assert_same_points(BK(*size).closed_form_zeros(60, "z"), in_z)
    rounded = [mpmath.chop(z * z + 1, 1e-110) for z in in_z]
    in_u = [z + sign * mpmath.sqrt(r) for z, r in zip(in_z, rounded) for sign in (1, -1)]
    assert_same_points(BK(*size).closed_form_zeros(60), in_u)
    assert_same_points(BK(*size).closed_form_zeros(60, "K"), [mpmath.log(u) / 2 for u in in_u])


@pytest.mark.parametrize(
    ("size", "parts"),
    [
        ((3, 4), {1: 8, 4: 1}),
        ((11, 12), {1: 60, 2: 12, 3: 12, 12: 1}),
        ((29, 30), {1: 448, 2: 148, 4: 24, 30: 1}),
    ],
)
def test_known_multiplicities(size, parts):
    assert Counter(BK(*size).closed_form_zeros(5, "x").multiplicities) == parts


def test_vanishing_sums_of_cosines():
    assert vanishes([(1, 3), (-1, 6), (-1, 5)], 30)  # cos 36 - cos 72 = cos 60 degrees
    assert not vanishes([(1, 3), (-1, 6), (-1, 4)], 30)
    assert not vanishes([(1, 1), (-1, 2)], 10**12)  # equal to 22 digits


def test_a_million_spins_as_an_array():
    u = BK(1000, 1000).zeros_array()
    assert u.shape == (2_000_000,)
    assert np.minimum(*(abs(abs(u + c) - np.sqrt(2)) for c in (1, -1))).max() < 1e-14


@pytest.mark.parametrize(
    "model",
    [
        *CLOSED[:-1],
        BK(8, 2),
        BK(1, 8, k2="0.4"),
        BK(12, 12),
        BK(10, 10, k2="0.3"),
        fz.Torus(9, 9),
        fz.Lattice(7, 7),
    ],
    ids=str,
)
def test_leading_zero_by_every_route(model):
    ks = [k for k in fz.find_zeros(model.polynomial(), 110, "K").to_mpmath() if k.real > 1e-50]
    expected = min((k for k in ks if k.imag > 0), key=lambda k: (round(float(k.imag), 12), k.real))
    assert holds(model.leading_zero(50, "K"), expected)
    assert holds(fz.leading_zero(model.polynomial(), 50, "K"), expected)
    assert holds(fz.find_zeros(model.polynomial(), 50).leading(), mpmath.exp(2 * expected))


def test_the_leading_zero_is_proved_without_the_others(monkeypatch):
    monkeypatch.setattr("fisherzeros.zeros.finders.Solver", None)
    model = BK(48, 48)
    found = fz.leading_zero(model.polynomial(), 40, "K")
    assert found.ball.overlaps(model.leading_zero(40, "K").ball)


@pytest.mark.parametrize(
    "model", [fz.Torus(14, 16), fz.Torus(15, 17), BK(20, 14), BK(16, 16, k2=1)]
)
@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_first_zeros_of_a_polynomial_need_no_others(model, count):
    alone = nearest(model.polynomial().coefficients(), count, 100)
    among_all = fz.find_zeros(model.polynomial(), 20, "t").first(count).roots
    assert len(alone) == count
    for (t, _), (known, _) in zip(alone, among_all):
        assert t.overlaps(known) or t.overlaps(known.conjugate())


def test_no_leading_zero():
    for model in (BK(1, 2), BK(4, 2, k2="0.3")):
        with pytest.raises(fz.InputError, match="no leading zero"):
            model.leading_zero()
        with pytest.raises(fz.InputError, match="no leading zero"):
            fz.find_zeros(model.polynomial()).leading()


def test_models_without_a_closed_form_say_so():
    for call in (fz.Torus(4, 4).closed_form_zeros, lambda: fz.verify(fz.Lattice(3, 3))):
        with pytest.raises(fz.InputError, match="no closed form"):
            call()


def test_results_pickle():
    Z = BK(4, 4).polynomial()
    zeros = fz.find_zeros(Z)
    assert pickle.loads(pickle.dumps(Z)) == Z
    copy = pickle.loads(pickle.dumps(zeros))
    assert all(a.contains(b) for a, b in zip(copy.balls, zeros.balls, strict=True))
    assert copy.to("K").to_mpmath() == zeros.to("K").to_mpmath()


def test_global_state_is_left_alone_and_does_not_matter(capsys):
    expected = fz.find_zeros(BK(4, 6).polynomial(), 50).to_mpmath()
    saved = ctx.prec, ctx.cap
    try:
        ctx.prec, ctx.cap = 10, 1
        with mpmath.workdps(5):
            found = fz.find_zeros(BK(4, 6).polynomial(), 50).to_mpmath()
            assert fz.verify(BK(4, 6, k2="0.3")).passed
            assert fz.thermodynamics(BK(4, 4), "0.4").specific_heat.rel_accuracy_bits() > 100
            assert (ctx.prec, ctx.cap, mpmath.mp.dps) == (10, 1, 5)
    finally:
        ctx.prec, ctx.cap = saved
    assert found == expected
    assert capsys.readouterr() == ("", "")
