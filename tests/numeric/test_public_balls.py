"""The balls that users get, alone and in arrays."""

import copy
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import acb, arb, arb_poly, ctx

import fisherzeros as fz
from fisherzeros.numeric.public_balls import FUNCTIONS

MODEL = fz.BrascampKunz(2, 2)
ROOT = -fz.thermodynamics(fz.Onsager(), "critical", 60).energy  # sqrt(2)
RETURNED = {
    "thermodynamics": lambda: fz.thermodynamics(MODEL, "0.3").entropy,
    "Z": lambda: fz.partition_function(MODEL, 0.3 + 0.1j),
    "limit": lambda: fz.density.limit(1),
    "cumulative": lambda: fz.density.cumulative_limit(1),
    "circles": lambda: fz.density.on_circles(1),
    "histogram": lambda: fz.density.histogram(MODEL, 4).limits[0],
    "critical": lambda: fz.loci.critical_points()[0],
    "residual": lambda: fz.derivation(MODEL).convergence[0][1],
    "zero": lambda: fz.find_zeros(MODEL)[0].ball,
}


@pytest.mark.parametrize("name", RETURNED)
def test_a_returned_ball_formats_and_copies(name):
    ball = RETURNED[name]()
    double = complex(ball) if isinstance(ball, acb) else float(ball)
    assert isinstance(ball, arb | acb) and f"{ball:.5f}" == f"{double:.5f}"
    for twin in (pickle.loads(pickle.dumps(ball)), copy.deepcopy(ball)):
        assert twin == ball and hash(twin) == hash(ball) and type(twin) is type(ball)


@pytest.mark.parametrize("spec", [".3e", "12.2E", "+.4g", "<9.1f", ",.2f", "09.2f", ".1%"])
@pytest.mark.parametrize("value", [-1234.5678, 0.5, 0.0, 3.1e-20])
def test_formats_are_those_of_a_float(spec, value):
    assert format(fz.RealBall(value), spec) == format(value, spec)


def test_an_unknown_format_is_refused():
    with pytest.raises(ValueError, match="no format"):
        format(ROOT, "d")


def test_what_is_printed_covers_the_ball(monkeypatch):
    text = str(ROOT)
    monkeypatch.setattr(ctx, "prec", 500)
    assert arb(text).contains(ROOT) and arb(text).rad() < 1e-60 and len(repr(ROOT)) < 45


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if hasattr(mpmath, name)])
def test_functions_keep_the_digits(name, monkeypatch):
    monkeypatch.setattr(ctx, "prec", 10)
    arguments = [3] if name == "root" else []
    with mpmath.workdps(80):
        value = getattr((ROOT + 1j) / 3, name)(*arguments)
        expected = getattr(mpmath, name)((mpmath.sqrt(2) + 1j) / 3, *arguments)
        assert abs(mpmath.mpmathify(value) - expected) < 1e-60 and value.rad() < 1e-60


def test_arithmetic_keeps_the_digits():
    values = [Fraction(1, 2) * ROOT**2, arb(2) / ROOT / ROOT, np.float64(3) - abs(-ROOT * ROOT)]
    values += [(ROOT * mpmath.mpc(0, 1)).imag.real / ROOT.conjugate(), (ROOT * ROOT - 2).exp()]
    assert all(value.contains(1) and value.rad() < 1e-60 for value in values)
    assert ROOT not in (ROOT.mid(), ROOT * 1j)
    assert (ROOT * arb_poly([1, 1])).degree() == 1


def test_a_higher_precision_of_flint_still_counts(monkeypatch):
    monkeypatch.setattr(ctx, "prec", 10_000)
    assert (fz.RealBall(1) / 3).rel_accuracy_bits() > 9_990


def test_numpy_takes_balls_that_overflow_a_double():
    model, ks = fz.BrascampKunz(40, 40), np.array([[0.3 + 0.01j, 0.5 - 0.02j]])
    values = fz.partition_function(model, ks)
    logs = np.array([[complex(mpmath.log(mpmath.mpmathify(z))) for z in values[0]]])
    assert logs.real.min() > 1000 and np.allclose(np.log(values), logs)
    assert np.allclose(np.angle(values), logs.imag) and np.isclose(ROOT, 2**0.5)
    assert np.allclose(np.imag(values) / np.real(values), np.tan(logs.imag))
    assert np.log(values).astype(complex).imag == pytest.approx(logs.imag)
    assert isinstance(values.sum(), fz.ComplexBall) and (abs(values) > 1).dtype == bool
    assert np.real(values[0, 0]) == values[0, 0].real


def test_a_constant_of_mpmath_has_all_its_digits():
    critical = fz.Onsager().critical_coupling(60)
    with mpmath.workdps(15):
        product = critical * mpmath.pi
    assert abs(product - mpmath.pi * mpmath.asinh(1) / 2) < 1e-60


def test_a_ball_is_a_float_where_it_is_real():
    at_zero = fz.partition_function(fz.Torus(3, 3), [0, 0.5j])
    assert float(at_zero[0]) == 512 and round(np.log10(at_zero)[0].real, 3) == 2.709
    with pytest.raises(TypeError, match="imaginary part"):
        float(at_zero[1])
    with pytest.raises(fz.InputError, match="give 'critical'"):
        fz.thermodynamics(fz.Torus(3, 3), fz.Onsager().critical_coupling())
