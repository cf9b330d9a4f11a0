import math
from pathlib import Path

import pytest

import fisherzeros as fz
from fisherzeros import BrascampKunz as BK

CRITICAL = math.asinh(1) / 2


def test_scaling_finds_the_critical_point(cli):
    found = cli("scaling --format json", *(f"{2**k}x{2**k}" for k in range(4, 11))).json
    assert abs(found["critical_coupling"] - CRITICAL) < found["critical_coupling_error"] < 1e-9
    assert abs(found["nu"] - 1) < found["nu_error"] < 1e-6
    assert abs(found["angle"] - 90) < found["angle_error"] < 1e-4


@pytest.mark.parametrize(
    "models",
    [
        *([BK(n, n) for n in sizes] for sizes in ((4, 6, 8), (4, 6, 8, 10), (100, 102, 104))),
        [BK(n, 2 * n, k2="0.3") for n in (8, 16, 32, 64)],
        [fz.Torus(n, n) for n in (3, 4, 5, 6)],
        [fz.Lattice(n, n) for n in range(3, 9)],
        [fz.Lattice(n, n, "triangular") for n in range(4, 9)],
        [fz.Lattice(n, n, "honeycomb") for n in range(3, 9)],
        [fz.Lattice(n, n, "kagome") for n in range(3, 8)],
    ],
    ids=lambda models: str(models[-1]),
)
def test_the_errors_cover_the_truth(models):
    result = fz.scaling(models)
    assert (
        abs(result.critical_coupling - float(models[0].critical_coupling()))
        < result.critical_coupling_error
        < 0.3
    )
    assert abs(result.nu - 1) < result.nu_error


def test_scaling_on_the_torus():
    result = fz.scaling([fz.Torus(n, n) for n in (32, 8, 16, 24)])
    assert abs(result.critical_coupling - CRITICAL) < min(1e-4, result.critical_coupling_error)


def test_the_peak_is_the_maximum_of_the_specific_heat():
    row = fz.scaling([BK(n, n) for n in (4, 8, 16)]).sizes[-1]
    heats = [
        float(fz.thermodynamics(BK(16, 16), row.peak_coupling + d).specific_heat)
        for d in (-1e-6, 0, 1e-6)
    ]
    assert heats[0] < heats[1] > heats[2]
    assert row.peak_height == pytest.approx(heats[1], rel=1e-12)


def test_the_leading_zero_of_an_enormous_lattice():
    k = complex(BK(10**12, 10**12).leading_zero(variable="K"))
    assert (k.real, k.imag * 1e12) == pytest.approx((CRITICAL, math.pi / 8**0.5))


@pytest.mark.parametrize(
    "sizes", ["32x32 32x64 32x128 32x256", "8x8 16x16 32x64", "8x8 16x8 32x8", "32x32 34x64 38x128"]
)
def test_scaling_refuses_mixed_shapes(sizes, cli):
    assert "one shape" in cli(f"scaling {sizes}").err
    for size in sizes.split():
        cli(f"zeros {size} --leading -o {size}.json")
    assert "one shape" in cli("scaling", *(f"{size}.json" for size in sizes.split())).err


def test_scaling_takes_one_shape_of_one_model():
    result = fz.scaling([fz.BrascampKunz(n - 1, n) for n in (8, 16, 32, 64)])
    assert abs(result.nu - 1) < result.nu_error < 0.1 and result.notes == ()
    with pytest.raises(fz.InputError, match="one model"):
        fz.scaling([fz.Torus(4, 4), fz.Torus(6, 6), fz.BrascampKunz(8, 8)])


def test_the_dimension_is_given_or_said_to_be_assumed(cli):
    for n in (2, 3, 4):
        Path(f"{n}.csv").write_text(cli(f"polynomial {n**2}x{n} --boundary torus").out)
    assumed, given = (
        cli(f"scaling 2.csv 3.csv 4.csv --format json {o}") for o in ("", "--dimension 3")
    )
    assert "--dimension" in assumed.err and "--dimension" not in given.err
    assert [row["size"] for row in given.json["sizes"]] == [2, 3, 4]
    assert "dimension 2" in cli("scaling 4x4 6x6 8x8 --dimension 3").err


@pytest.mark.parametrize(("model", "shift"), [(BK, 2), (fz.Torus, 1)])
def test_the_shift_exponent(model, shift):
    result = fz.scaling([model(n, n) for n in (8, 12, 16, 20, 24, 28, 32)])
    assert abs(result.shift_exponent - shift) < result.shift_exponent_error < 0.2


def test_a_family_does_not_depend_on_the_class():
    mixed = [fz.Torus(4, 4), fz.Lattice(6, 6, boundary="torus"), fz.Torus(8, 8)]
    assert fz.scaling(mixed).nu == pytest.approx(fz.scaling([fz.Torus(n, n) for n in (4, 6, 8)]).nu)
    with pytest.raises(fz.InputError, match="sizes of one model"):
        fz.scaling([*mixed, fz.Lattice(10, 10, boundary="torus", ratio=2)])


@pytest.mark.parametrize(
    ("command", "ending", "options"),
    [
        ("polynomial", "csv", ["--potts 3", "--potts 4", "--potts 5"]),
        ("polynomial", "csv", ["--potts 3", "--potts 3", ""]),
        ("zeros --leading", "json", ["--potts 3", "--potts 3", "--potts 4"]),
    ],
)
def test_files_of_different_spins_are_not_one_model(command, ending, options, cli):
    for n, option in enumerate(options, 3):
        cli(f"{command} {n}x{n} --boundary open {option} -o {n}.{ending}")
    outcome = cli(f"scaling 3.{ending} 4.{ending} 5.{ending}")
    assert outcome.code and not outcome.out and "sizes of one model" in outcome.err


def test_a_bare_table_may_have_any_spins_but_its_zeros_keep_their_colours():
    models = [fz.Potts(fz.Lattice(n, n), 3) for n in (3, 4, 5)]
    bare = fz.load(models[0].polynomial().counts, values="count")
    mixed, alike = (fz.scaling([small, *models[1:]], (3, 4, 5)) for small in (bare, models[0]))
    assert mixed.to_dict()["im"] == pytest.approx(alike.to_dict()["im"])

    bare.spin = fz.Potts(fz.Lattice(3, 3), 4).spin
    with pytest.raises(fz.InputError, match="3, 4 colours"):
        fz.scaling([fz.find_zeros(bare), *models[1:]], (3, 4, 5))
