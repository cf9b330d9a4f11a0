"""Statistical errors must cover the truth about two times in three."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import fisherzeros as fz

TORUS = fz.Torus(16, 16)
ENERGIES = np.array(list(TORUS.polynomial().counts), float)
LOG_G = np.log([float(g) for g in TORUS.polynomial().counts.values()])
TRUE = complex(TORUS.leading_zero(variable="K"))


def probabilities(k, energies=ENERGIES, log_g=LOG_G):
    weights = np.exp(log_g - k * energies - (log_g - k * energies).max())
    return weights / weights.sum()


def series(generator, k, length, tau=10, energies=ENERGIES, log_g=LOG_G):
    """Each energy is the last one, or else is drawn anew from the exact distribution."""
    draws = generator.choice(energies, length, p=probabilities(k, energies, log_g))
    is_new = generator.random(length) < 2 / (2 * tau + 1)
    return draws[np.maximum.accumulate(np.where(is_new, np.arange(length), 0))]


def run(generator, k=0.43, length=200_000):
    return fz.load(series(generator, k, length), values="series", at=k)


def noisy(generator, noise=0.01):
    return LOG_G + noise * generator.standard_normal(len(LOG_G)) + generator.random()


SOURCES = {
    "series": run,
    "combined runs": lambda g: fz.combine([run(g, k, 100_000) for k in (0.40, 0.425, 0.45)]),
    "histogram": lambda g: fz.load(
        np.array(np.unique(series(g, 0.43, 200_000), return_counts=True)).T,
        values="histogram",
        at=0.43,
        autocorrelation=10,
    ),
    "error column": lambda g: fz.load({"E": ENERGIES, "ln g": noisy(g), "error": 0 * LOG_G + 0.01}),
    "combined tables": lambda g: fz.combine(
        [fz.load({"E": ENERGIES, "ln g": noisy(g)}) for _ in range(8)]
    ),
    "weights and visits": lambda g: fz.load(
        {
            "E": ENERGIES,
            "lnW": (w := -noisy(g, 0.3)),
            "H": g.multinomial(10**6, probabilities(0, log_g=LOG_G + w)),
        },
        histogram_column="H",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", SOURCES)
def test_the_true_zero_is_within_one_error_two_times_in_three(kind):
    generator = np.random.default_rng(1)
    zeros = [fz.leading_zero(SOURCES[kind](generator)) for _ in range(40)]
    misses = np.array([complex(zero) - TRUE for zero in zeros])
    pulls = np.r_[
        misses.real / [z.re_error for z in zeros], misses.imag / [z.im_error for z in zeros]
    ]
    assert 0.53 < np.mean(abs(pulls) < 1) < 0.82 and abs(pulls).max() < 5.5
    assert {(zero.status, zero.certified) for zero in zeros} == {("statistical", False)}
    assert float(zeros[0].radius) == pytest.approx(np.hypot(zeros[0].re_error, zeros[0].im_error))


@pytest.mark.parametrize("kind", SOURCES)
def test_every_listed_zero_is_a_true_one_and_the_rest_are_counted(kind):
    true, generator = fz.find_zeros(TORUS, 10, "t").to_numpy(), np.random.default_rng(2)
    for _ in range(4):
        zeros = fz.find_zeros(SOURCES[kind](generator), variable="t")
        assert len(zeros) >= 2 and zeros.undetermined > 20
        assert all(abs(true - complex(zero)).min() < 4 * float(zero.radius) for zero in zeros)


def test_continuous_energies_need_no_bins():
    """Two Gaussian peaks, 10 apart and of equal weight, have zeros at Im K = pi/10, 3 pi/10..."""
    generator = np.random.default_rng(3)
    energies = generator.standard_normal(400_000) + generator.choice([-5, 5], 400_000) + 1e4
    zeros = fz.find_zeros(fz.load(energies, values="series", at=2), first=3)
    for zero, odd in zip(zeros, (1, 3, 5), strict=True):
        assert abs(complex(zero) - (2 + 0.1j * np.pi * odd)) < 3 * float(zero.radius) < 0.03
        offsets = energies - energies.mean()
        assert abs(np.exp((2 - complex(zero)) * offsets).mean()) < 1e-6
    with pytest.raises(fz.InputError, match="no grid"):
        zeros.to("t")


def test_pure_noise_has_no_clear_zero():
    for seed in range(3):
        source = fz.load(np.random.default_rng(seed).standard_normal(600), values="series", at=1)
        assert len(zeros := fz.find_zeros(source)) == 0 < zeros.undetermined
        with pytest.raises(fz.FisherZerosError, match="stands clear"):
            fz.find_zeros(source, leading=True)


@pytest.mark.parametrize(("k", "way"), [(0.33, "move K0 up"), (0.52, "move K0 down")])
@pytest.mark.parametrize("tau", [0.5, 5])
def test_a_run_far_from_the_zero_gives_none_and_says_where_to_go(k, way, tau):
    generator = np.random.default_rng(12)
    for _ in range(15):
        source = fz.load(series(generator, k, 5000, tau), values="series", at=k)
        with pytest.raises(fz.FisherZerosError, match=way if tau < 1 else "stands clear"):
            fz.leading_zero(source)


def test_a_short_or_drifting_run_exits_with_1_and_says_what_would_help(cli):
    steady = series(np.random.default_rng(13), 0.43, 200_000)
    relaxing = steady + 4 * np.round(40 * np.exp(-np.arange(len(steady)) / 5000))
    for energies, remedy in (
        (steady[:600], "times as long"),
        (steady[:8000], "times as long"),
        (relaxing, "--discard"),
    ):
        np.savetxt("run", energies, "%d")
        outcome = cli("zeros run --values series --at 0.43 --leading")
        assert (outcome.code, outcome.out) == (1, "") and remedy in outcome.err.splitlines()[-1]


def test_a_lee_yang_edge_that_lies_deep_in_the_noise_is_not_reported():
    torus, generator = fz.Torus(6, 6), np.random.default_rng(14)
    cells, counts = map(np.array, zip(*torus.joint_counts().items()))
    weights = probabilities(0.15, cells[:, 0], np.log(counts))
    refusals = []
    for _ in range(40):
        energies, ms = generator.choice(cells, 20_000, p=weights).T
        source = fz.load({"E": energies, "|M|": abs(ms)}, values="series", at=0.15)
        try:
            fz.lee_yang(source, 0.15, leading=True)
        except fz.FisherZerosError as error:
            refusals.append(str(error))
    assert len(refusals) >= 39 and "larger coupling" in refusals[0]


def test_warnings_about_a_series():
    generator = np.random.default_rng(4)
    steady = series(generator, 0.43, 20_000)
    relaxing = steady + 4 * np.round(40 * np.exp(-np.arange(20_000) / 500))

    def notes(energies, **options):
        return " ".join(fz.load(energies, values="series", at=0.43, **options).notes)

    assert notes(steady) == notes(relaxing, discard=3000) == ""
    assert "not in equilibrium" in notes(relaxing) and "too short" in notes(steady[:600])
    assert "not in equilibrium" in notes(np.linspace(-1, -2, 300) + 0.01 * generator.random(300))
    assert fz.load(steady, values="series", at=0.43).run.tau == pytest.approx(10, rel=0.25)


@pytest.mark.parametrize("variable", "uzxvKt")
def test_a_precise_table_gives_the_exact_zeros_in_every_variable(variable):
    exact = fz.Torus(3, 4).polynomial()
    table = {"E": list(exact.counts), "g": list(exact.counts.values())}
    source = fz.load(table | {"err": [1e-9 * g for g in table["g"]]})
    zeros, expected = fz.find_zeros(source, variable=variable), fz.find_zeros(exact, 20, variable)
    assert zeros.undetermined == 0 and zeros.to_numpy() == pytest.approx(expected.to_numpy())
    for count in (3, 100):
        assert zeros.first(count).to_numpy() == pytest.approx(expected.first(count).to_numpy())


def test_thermodynamics_has_errors_and_knows_its_reach():
    source = run(np.random.default_rng(5), length=100_000)
    for found in fz.thermodynamics(source, ["0.42:0.44:3"], spins=256):
        true = fz.thermodynamics(TORUS, float(found.k))
        for name in ("energy", "specific_heat"):
            value, exact = getattr(found, name), float(getattr(true, name))
            assert abs(float(value) - exact) < 3 * float(value.rad()) < 0.1 * abs(exact)
        assert "too far" not in " ".join(found.notes)
    assert "too far" in " ".join(fz.thermodynamics(source, "0.25", spins=256).notes)


def test_combine_refuses_what_it_cannot_join():
    generator = np.random.default_rng(6)
    first, table = run(generator), fz.load({"E": ENERGIES, "ln g": LOG_G})
    for sources, cause in (
        ([first, run(generator, 0.1)], "overlap"),
        ([first, first], "twice"),
        ([first, table], "not both"),
        ([table], "at least two"),
        ([table, table], "the same"),
        (
            [fz.Graph([(0, 1), (1, 2), (2, 0, j)]).polynomial() for j in (1, -1)],
            "different systems",
        ),
    ):
        with pytest.raises(fz.InputError, match=cause):
            fz.combine(sources)
    mislabelled = fz.load(series(generator, 0.41, 20_000), values="series", at=0.44)
    assert "check --at" in " ".join(fz.combine([first, mislabelled]).notes)


SIZES = 8, 12, 16, 24


def runs_by_size(generator, couplings=(0.42,) * 4, sizes=SIZES, length=100_000):
    runs = []
    for size, k in zip(sizes, couplings):
        counts = fz.Torus(size, size).polynomial().counts
        table = np.array(list(counts), float), np.log([float(g) for g in counts.values()])
        energies = series(generator, 0.42, length, 1, *table)
        runs.append(fz.load(energies, values="series", at=k))
    return runs


@pytest.mark.slow
@pytest.mark.parametrize("correction", [None, 1])
def test_the_errors_of_scaling_cover_the_truth_in_spite_of_corrections(correction):
    generator = np.random.default_rng(7)
    results = [fz.scaling(runs_by_size(generator), SIZES, correction=correction) for _ in range(12)]
    for name, true, widest in (("critical_coupling", 0.4406868, 0.008), ("nu", 1, 0.1)):
        errors = np.array([getattr(result, f"{name}_error") for result in results])
        pulls = ([getattr(result, name) for result in results] - np.array(true)) / errors
        assert np.mean(abs(pulls) < 1) >= 0.5 and 0.4 < np.sqrt(np.mean(pulls**2)) < 1.4
        assert errors.max() < widest
    assert 0.4 < np.mean([result.chi_squared / result.degrees_of_freedom for result in results]) < 2
    assert len(fz.plot.scaling(results[0]).containers) == 2  # the error bars


def test_scaling_keeps_a_degree_of_freedom_or_gives_no_result():
    runs = runs_by_size(np.random.default_rng(9), sizes=SIZES[:3], length=20_000)
    result = fz.scaling(runs, SIZES[:3], correction=1)
    assert result.degrees_of_freedom == 2 and abs(result.nu - 1) < 2 * result.nu_error < 0.5
    with pytest.raises(fz.FisherZerosError, match="do not show how fast"):
        fz.scaling(runs, SIZES[2::-1])


def test_a_poor_fit_names_the_size_that_spoils_it():
    runs = runs_by_size(np.random.default_rng(10), (0.42, 0.42, 0.43, 0.42))
    (warning,) = [note for note in fz.scaling(runs, SIZES).notes if note.startswith("warning")]
    assert "check L = 16" in warning and "L = 8" not in warning


def test_scaling_passes_on_the_warnings_of_its_zeros():
    runs = runs_by_size(np.random.default_rng(11), sizes=SIZES[:3])
    counts = runs[1].run.counts.sum(axis=0)
    table = {"E": runs[1].run.energies, "P": counts / counts.sum()}
    runs[1] = fz.load(table, values="histogram", at=0.42)
    assert "error, so that is unknown" in " ".join(fz.scaling(runs, SIZES[:3]).notes)


def test_tables_with_a_bound_on_their_error_give_a_finite_error():
    tables = [
        fz.load(fz.Torus(n, n).polynomial().counts, values="count", error="0.01")
        for n in (8, 12, 16)
    ]
    result = fz.scaling(tables, (8, 12, 16))
    assert abs(result.nu - 1) < result.nu_error < 0.2 and "only a guide" in " ".join(result.notes)


def test_the_command_line_from_runs_to_figures(cli):
    generator = np.random.default_rng(8)
    for name, k in (("a", 0.41), ("b", 0.44)):
        np.savetxt(name, series(generator, k, 200_000), "%d")
    assert cli("combine a b --values series --at 0.41,0.44 -o all.json").code == 0
    (row,) = cli("zeros all.json --leading").rows
    assert list(row) == ["re", "im", "radius", "multiplicity", "status", "re_error", "im_error"]
    assert abs(complex(float(row["re"]), float(row["im"])) - TRUE) < 3 * float(row["radius"])
    for suffix in ("json", "csv"):
        cli(f"zeros all.json --leading -o z.{suffix}")
        assert cli(f"zeros z.{suffix}").rows == [row]
    assert (
        cli("zeros z.json --variable u").rows == cli("zeros all.json --first 1 --variable u").rows
    )
    assert cli("zeros all.json --window 0.4,0.5,0,0.07").rows == [row]
    assert "specific_heat_error" in cli("thermo all.json --k 0.43 --spins 256").rows[0]
    for kind in ("zeros", "thermo --spins 256 --k 0.4:0.45:5"):
        assert cli(f"plot {kind} all.json -o a.png").code == 0
    assert all("sampled" in cli(f"{c} all.json").err for c in ("density", "polynomial"))
    assert "3 couplings" in cli("combine a b --values series --at 1,2,3").err
    zeros = fz.find_zeros(pickle.loads(pickle.dumps(fz.load("all.json"))))
    assert list(pickle.loads(pickle.dumps(zeros)).to_numpy()) == list(zeros.to_numpy())


def test_a_file_of_format_version_1_still_opens():
    source = fz.load(Path(__file__).parent.parent / "stored" / "sampled_v1.json")
    zero, true = fz.leading_zero(source), complex(fz.Torus(4, 4).leading_zero(variable="K"))
    assert abs(complex(zero) - true) < 3 * float(zero.radius) < 0.05
