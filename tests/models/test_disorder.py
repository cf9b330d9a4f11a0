"""Ensembles of samples with random bonds."""

import contextlib
import hashlib
import itertools
import json
import math
import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from oracles import graph_counts, z_at

import fisherzeros as fz
from fisherzeros.models import disorder
from fisherzeros.runtime.journal import Journal

STORED = Path(__file__).parent.parent / "stored"
GLASS = "3x3 --boundary torus --disorder 0.5 --seed 7"


def couplings(sample):
    return [j for _, _, j in sample.graph().bonds]


def glass(samples, seed=7):
    return fz.Ensemble(fz.Torus(3, 3), samples, seed, disorder="1/2")


def test_a_sample_is_the_hash_of_its_seed_and_number():
    first_bytes = hashlib.shake_256(b"7 b").digest(18 * 32)[::32]
    expected = [-1 if byte < 128 else 1 for byte in first_bytes]
    assert couplings(glass(12)[11]) == couplings(glass(900)[11]) == expected
    assert couplings(glass(12, seed=8)[11]) != expected


def test_bonds_change_as_often_as_asked():
    ensemble = fz.Ensemble(fz.Torus(10, 10), 40, disorder="0.3", dilution="0.2")
    every = np.concatenate([couplings(sample) for sample in ensemble])
    assert sum(every < 0) == pytest.approx(8000 * 0.8 * 0.3, abs=150)
    assert sum(every > 0) == pytest.approx(8000 * 0.8 * 0.7, abs=150)
    assert {sample.spins for sample in ensemble} == {100}


def test_a_sample_keeps_its_spins_and_its_quick_engine():
    (potts,) = fz.Ensemble(fz.Potts(fz.Lattice(2, 3), 5), 1, dilution="1/2")
    assert sum(potts.polynomial().counts.values()) == 5**6
    (planar,) = fz.Ensemble(fz.Lattice(30, 30), 1, disorder="1/2")
    assert planar.polynomial_cost().seconds < 1000


def test_zeros_are_those_of_each_sample(cli):
    rows = [row.rsplit(",", 1) for row in cli(f"zeros {GLASS} --samples 3").out.splitlines()]
    assert rows[0] == ["re,im,radius,multiplicity", "sample"]
    for number, sample in enumerate(glass(3)):
        assert sample.polynomial().counts == graph_counts(sample.graph().bonds)
        fz.save(fz.find_zeros(sample), "one.csv")
        own = [text for text, k in rows if k == str(number)]
        assert own == Path("one.csv").read_text().splitlines()[1:]


def test_the_quenched_average_covers_the_exact_one_as_often_as_it_claims():
    ring = fz.Graph([(k, (k + 1) % 4, 1) for k in range(4)])
    logs = [
        math.log(z_at(graph_counts([(k, (k + 1) % 4, j) for k, j in enumerate(js)]), 1)) / 4
        for js in itertools.product((0, 1), repeat=4)
    ]
    means = [
        fz.thermodynamics(fz.Ensemble(ring, 20, seed, dilution="1/2"), 1).log_z
        for seed in range(60)
    ]
    misses = np.array([(float(f.mid()) - np.mean(logs)) / float(f.rad()) for f in means])
    assert 0.5 < np.mean(abs(misses) < 1) < 0.82 and max(abs(misses)) < 4


def test_scaling_averages_the_leading_zeros_and_counts_those_without(cli):
    leaders = []
    for sample in glass(30, seed=0):
        with contextlib.suppress(fz.InputError):
            leaders.append(complex(fz.leading_zero(sample, variable="K")))
    mean = fz.leading_zero(glass(30, seed=0), variable="K")
    assert 0 < len(leaders) < 30 and not mean.certified
    assert complex(mean) == pytest.approx(np.mean(leaders))
    assert mean.im_error == pytest.approx(np.std(np.imag(leaders), ddof=1) / len(leaders) ** 0.5)
    said = cli("scaling 3x3 4x4 5x5 --boundary torus --disorder 0.5 --samples 30").err
    assert f"{30 - len(leaders)} of 30 samples have no" in said


@pytest.mark.parametrize("job", ["zeros {}", "thermo {} --k 0.3,0.6"])
def test_workers_give_the_same_output(job, cli, monkeypatch):
    monkeypatch.setattr(disorder, "SECONDS_PER_SAMPLE", 10)  # so that a pool is worth starting
    line = job.format(f"{GLASS} --samples 5")
    assert cli(line, "--workers", "2") == cli(line, "--workers", "1")


@pytest.mark.parametrize("job", ["zeros {}", "thermo {} --k 0.3"])
def test_an_interrupted_run_resumes(job, cli, monkeypatch):
    line = job.format(f"{GLASS} --samples 6 --workers 1")
    whole, keep, kept = cli(line).out, Journal.keep, []

    def stopping_once(journal, key, result):
        keep(journal, key, result)
        kept.append(key)
        if len(kept) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(Journal, "keep", stopping_once)
    assert cli(line, "--checkpoint", "c").code == 130
    assert cli(line, "--checkpoint", "c").out == whole
    assert len(kept) == len(set(kept)) == 6


def test_a_checkpoint_serves_only_its_own_job_and_is_refused_if_damaged(cli):
    cli(f"zeros {GLASS} --samples 2 --checkpoint c")
    for other in ("--digits 40", "--seed 1", "--dilution 0.3", "--potts 3", "--fugacity 2"):
        line = f"zeros {GLASS} --samples 2 {other}"
        assert cli(line, "--checkpoint", "c").out == cli(line).out
    content = json.loads(Path("c").read_text())
    content["results"].popitem()
    Path("c").write_text(json.dumps(content))
    assert "damaged" in cli(f"zeros {GLASS} --checkpoint c").err


def test_stored_samples_still_open(cli, monkeypatch):
    line = f"zeros {GLASS} --samples 2 --digits 10"
    fresh = cli(line).out
    assert cli("zeros", str(STORED / "sample_zeros_v1.json")).out == fresh
    shutil.copy(STORED / "samples_checkpoint_v1.json", "c")
    monkeypatch.delattr(disorder, "zeros_of")
    assert cli(line, "--checkpoint", "c").out == fresh


@pytest.mark.parametrize("options", ["", "--values bonds"])
def test_users_files_are_samples(options, cli):
    for number, sample in enumerate(glass(3)):
        if options:
            index = sample.index
            np.savetxt(f"s{number}", [(index[a], index[b], j) for a, b, j in sample.bonds], "%d")
        else:
            fz.save(sample.polynomial(), f"s{number}", format="csv")
    for job in ("zeros {} --variable u", "thermo {} --k 0.5"):
        own = cli(job.format(f"s0 s1 s2 {options}"))
        assert own.code == 0 and own.out == cli(job.format(f"{GLASS} --samples 3")).out


def test_saved_samples_are_not_compared_with_the_pure_lattice():
    assert fz.density.histogram(fz.load(STORED / "sample_zeros_v1.json"), 4).limits is None


def test_a_figure_pools_the_samples():
    ax = fz.plot.zeros(glass(4), window=(-99, 99, -99, 99))
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["3 × 3, 4 samples"]
    assert len(ax.lines[0].get_xdata()) == sum(len(fz.find_zeros(s)) for s in glass(4))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("zeros 4x4 --disorder 1.5", "probability"),
        ("zeros 4x4 --samples 3", "--disorder"),
        ("zeros 4x4 --seed 3", "--disorder"),
        ("zeros 8x8 --boundary torus --disorder 0.5 --samples 1000000", "too large"),
        (f"polynomial {GLASS} --samples 2", "one sample"),
        (f"thermo {GLASS} --samples 2 --k critical", "no critical coupling"),
    ],
)
def test_refusals(line, message, cli):
    outcome = cli(line)
    assert outcome.code == 2 and message in outcome.err


def with_spin(states):
    class Other(fz.Lattice):
        spin = fz.Spin(states, lambda s, t: s * t, lambda s: 0, lambda s: s)

    return Other(2, 3, boundary="cylinder")


@pytest.mark.parametrize("job", [fz.find_zeros, partial(fz.thermodynamics, k="0.4")])
@pytest.mark.parametrize("is_released", [False, True])
def test_a_checkpoint_serves_only_its_own_spin(job, is_released, tmp_path, monkeypatch):
    ensembles = [
        fz.Ensemble(with_spin(s), 2, disorder="1/2") for s in [(1, -1), (-1, 0, 1), (0, 1)]
    ]
    with monkeypatch.context() as patch:
        if is_released:
            patch.setattr(disorder, "key_of", disorder.first_key_of)
        job(ensembles[0], checkpoint=tmp_path / "c")
    for ensemble in ensembles:
        assert job(ensemble, checkpoint=tmp_path / "c").to_dict() == job(ensemble).to_dict()


@pytest.mark.parametrize(
    "line",
    [
        "zeros {} --potts 3 --window 0,1/2,0,3 --variable K",
        "zeros {} --blume-capel 1/2 --fugacity 2 --leading --method numeric",
        "thermo {} --k 0.3,1/2",
    ],
)
def test_released_checkpoints_of_any_job_are_still_used(line, cli, monkeypatch):
    line = line.format("2x3 --boundary open --dilution 0.1 --samples 2 --digits 10")
    fresh = cli(line).out
    shutil.copy(STORED / "samples_checkpoint_v1_jobs.json", "c")
    monkeypatch.delattr(Journal, "keep")
    assert cli(line, "--checkpoint", "c").out == fresh


def test_samples_have_one_kind_of_spin():
    lattice = fz.Lattice(2, 2)
    models = [fz.Potts(lattice, 3), fz.BlumeCapel(lattice, 0), fz.BlumeCapel(lattice, 1)]
    for pair in itertools.combinations(models, 2):
        with pytest.raises(fz.InputError, match="different kinds of spins"):
            fz.Ensemble.of([model.polynomial() for model in pair])
    assert len(fz.Ensemble.of([models[1], fz.BlumeCapel(fz.Lattice(1, 4), 0)])) == 2
