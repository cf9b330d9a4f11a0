import math
from fractions import Fraction

import mpmath
import oracles
import pytest
from oracles import mid, mp

import fisherzeros as fz

NAMES = ("log_z", "energy", "entropy", "specific_heat")


def from_counts(counts, k, spins):
    weights = {mp(e): mp(g) * mpmath.exp(-k * mp(e)) for e, g in counts.items()}
    z = mpmath.fsum(weights.values())
    mean = mpmath.fsum(e * w for e, w in weights.items()) / z
    variance = mpmath.fsum((e - mean) ** 2 * w for e, w in weights.items()) / z
    return [x / spins for x in (mpmath.log(z), mean, mpmath.log(z) + k * mean, k * k * variance)]


@pytest.mark.parametrize("k", ["0", "0.44", "-0.7", "50", "1e-40"])
@pytest.mark.parametrize(
    "model",
    [
        fz.BrascampKunz(5, 6),
        fz.BrascampKunz(3, 4, ratio="-1/2"),
        fz.BrascampKunz(4, 4, u2="3/2"),
        fz.Torus(5, 3),
        fz.Torus(4, 6, ratio=2),
        fz.Lattice(3, 3, "triangular"),
    ],
    ids=str,
)
def test_equals_sums_over_counts(model, k):
    with mpmath.workdps(900):
        expected = from_counts(model.polynomial().counts, mp(Fraction(k)), model.spins)
        for source in (model, model.polynomial()):
            result = fz.thermodynamics(source, k, 50)
            for name, value in zip(NAMES, expected):
                ball = getattr(result, name)
                assert ball.contains(0) if value == 0 else abs(mid(ball) / value - 1) < 1e-50


def test_imaginary_field():
    model = fz.ImaginaryField(4, 4)
    expected = from_counts(model.polynomial().counts, mpmath.mpf("0.5"), 16)
    assert abs(mid(fz.thermodynamics(model, "0.5").energy) - expected[1]) < 1e-30
    with pytest.raises(fz.InputError, match="vanishes"):
        fz.thermodynamics(model, 0)


@pytest.mark.parametrize(
    "model", [fz.BrascampKunz(3, 4), fz.Torus(3, 4), fz.Lattice(3, 3)], ids=str
)
def test_complex_coupling(model):
    expected = oracles.z_at(model.polynomial().counts, mpmath.mpc("0.3", "0.25"))
    for k in (0.3 + 0.25j, ("0.3", "1/4")):
        assert abs(fz.Zero(fz.partition_function(model, k, 60)).to_mpmath() / expected - 1) < 1e-60


def test_onsager_at_the_critical_point(cli):
    (row,) = cli("thermo infinite --k critical --digits 102").rows
    assert abs(mpmath.mpf(row["K"]) - mpmath.asinh(1) / 2) < 1e-100
    assert (
        abs(mpmath.mpf(row["log_z"]) - mpmath.log(2) / 2 - 2 * mpmath.catalan / mpmath.pi) < 1e-100
    )
    assert abs(mpmath.mpf(row["energy"]) + mpmath.sqrt(2)) < 1e-100
    assert row["specific_heat"] == "inf"


@pytest.mark.parametrize("k", ["0.2", "0.4406867935", "-0.6", "3"])
def test_onsager_against_elliptic_integrals(k):
    def energy(k):
        modulus = 2 * mpmath.sinh(2 * k) / mpmath.cosh(2 * k) ** 2
        slope = 2 / mpmath.pi * (2 * mpmath.tanh(2 * k) ** 2 - 1)
        return -mpmath.coth(2 * k) * (1 + slope * mpmath.ellipk(modulus**2))

    result, k = fz.thermodynamics(fz.Onsager(), k, 40), mpmath.mpf(k)
    assert abs(mid(result.energy) - energy(k)) < 1e-39
    assert abs(mid(result.specific_heat) + k * k * mpmath.diff(energy, k)) < 1e-38


@pytest.mark.parametrize("vertical", [{}, {"ratio": "-2/3"}, {"k2": "0.7"}, {"k2": 0}])
@pytest.mark.parametrize("k", ["0.15", "0.9"])
def test_a_large_torus_reaches_onsager(vertical, k):
    """Away from the critical point it converges exponentially, but for ln 2 from two phases."""
    finite, limit = (
        fz.thermodynamics(m, k) for m in (fz.Torus(1000, 1000, **vertical), fz.Onsager(**vertical))
    )
    assert abs(mid(finite.log_z) - mid(limit.log_z)) < 7e-7
    assert abs(mid(finite.energy) - mid(limit.energy)) < 1e-25
    assert abs(mid(finite.specific_heat) - mid(limit.specific_heat)) < 1e-25


@pytest.mark.parametrize("ratio", ["2", "-1/3", "1000"])
def test_anisotropic_critical_coupling(ratio):
    model = fz.Onsager(ratio=ratio)
    k = mid(model.critical_coupling(60))
    assert abs(abs(mpmath.sinh(2 * k) * mpmath.sinh(2 * k * mp(Fraction(ratio)))) - 1) < 1e-59
    at, beside = (
        fz.thermodynamics(model, "critical"),
        fz.thermodynamics(model, mpmath.nstr(k, 15), 10),
    )
    assert abs(mid(at.energy) / mid(beside.energy) - 1) < 1e-9


@pytest.mark.parametrize(
    ("source", "critical"),
    [
        ("3x3 --lattice triangular", math.log(3) / 4),
        ("2x2 --lattice honeycomb --boundary torus", math.acosh(2) / 2),
        ("2x4 --u2 3", math.asinh(3 / 4) / 2),
        ("2x4 --k2 0.3", math.asinh(1 / math.sinh(0.6)) / 2),
    ],
)
def test_critical_is_the_models_own(source, critical, cli):
    for name in ("p.json", "p.gp")[: 2 - ("k2" in source)]:
        cli(f"polynomial {source} -o {name}")
        outcome = cli(f"thermo {name} --k critical")
        assert (
            float(outcome.rows[0]["K"]) == pytest.approx(critical) and "square" not in outcome.err
        )
    cli(f"polynomial {source} -o p.csv")
    assert "isotropic square lattice" in cli("thermo p.csv --k critical --spins 9").err


def test_critical_in_python():
    model = fz.Lattice(3, 3, "triangular")
    assert fz.thermodynamics(model.polynomial(), "critical").k.overlaps(model.critical_coupling())
    assert fz.thermodynamics(fz.Polynomial([2, 2], spins=2), "critical").notes
    assert "square" in fz.thermodynamics(fz.Graph([(0, 1)]).polynomial(), "critical").notes[0]
    with pytest.raises(fz.InputError, match="no critical coupling"):
        fz.thermodynamics(fz.Cubic(2, 2, 2).polynomial(), "critical")


def test_a_sweep_is_a_list_with_columns():
    model = fz.Torus(3, 3)
    sweep = fz.thermodynamics(model, "0.3:0.6:4")
    assert isinstance(sweep, list) and sweep.k.tolist() == [0.3, 0.4, 0.5, 0.6]
    rows = [from_counts(model.polynomial().counts, k, 9) for k in sweep.k.tolist()]
    for name, column in zip(NAMES, zip(*rows)):
        assert getattr(sweep, name).tolist() == pytest.approx([float(x) for x in column])
    assert sweep[::-2].k.tolist() == [0.6, 0.4] and sweep[:1].description == model.description
    assert sweep[1] == fz.thermodynamics(model, "0.4")
    assert len(fz.thermodynamics(model, "0.3:0.3:1")) == 1
