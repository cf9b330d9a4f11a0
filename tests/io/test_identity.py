"""A file says what its model is, and is believed only if its numbers agree."""

import json
import operator
from pathlib import Path

import pytest

import fisherzeros as fz
from fisherzeros.models import agreement
from fisherzeros.models.records import model_of, record_of

STORED = Path(__file__).parent.parent / "stored"


class FourStates(fz.Lattice):
    spin = fz.Spin((-3, -1, 1, 3), operator.mul, lambda s: 0, operator.pos)


def saved(result, path, without=(), **changes):
    """Loaded again from JSON, with the notes on that. Released files are `without` some fields."""
    fz.save(result, path / "f.json")
    document = json.loads((path / "f.json").read_text()) | changes
    kept = {name: value for name, value in document.items() if name not in without}
    (path / "f.json").write_text(json.dumps(kept))
    notes = []
    return fz.load(path / "f.json", explain=notes.append), " ".join(notes)


def impostors():
    yield fz.Graph([(0, 1), (1, 2)], description="2x3 torus")
    rings = fz.Lattice(3, 4, boundary="cylinder").graph()
    yield fz.Graph(rings.bonds, description="3x4 square lattice (open)")
    for model in (fz.Torus(3, 3), fz.Lattice(3, 4), fz.Cubic(2, 2, 2)):
        graph = model.graph()
        frustrated = graph.with_couplings([-1] + [1] * (len(graph.bonds) - 1))
        frustrated.description = model.description
        yield frustrated


@pytest.mark.parametrize("seconds", [0, 10])
@pytest.mark.parametrize("without", [(), ("record",)])
@pytest.mark.parametrize("graph", list(impostors()), ids=repr)
def test_a_description_is_believed_only_if_the_counts_agree(
    graph, without, seconds, tmp_path, monkeypatch
):
    monkeypatch.setattr(agreement, "MOST_SECONDS", seconds)
    table, notes = saved(graph.polynomial(), tmp_path, without)
    assert table.counts == graph.polynomial().counts and table.model is None
    assert ("are not those of" in notes) == bool(without)
    with pytest.raises(fz.InputError, match="no exact counts by magnetisation"):
        table.joint_counts()


@pytest.mark.parametrize("graph", list(impostors()), ids=repr)
def test_a_description_is_believed_only_if_the_zeros_agree(graph, tmp_path):
    assert saved(fz.find_zeros(graph), tmp_path, ["record"])[0].model is None


def test_a_description_is_believed_only_if_there_are_so_many_lee_yang_zeros(tmp_path):
    assert saved(fz.lee_yang(next(impostors()), 1), tmp_path, ["record"])[0].model is None


@pytest.mark.parametrize("seconds", [0, 10])
@pytest.mark.parametrize(
    "model",
    [
        fz.Torus(3, 4, k2="0.3"),
        fz.Lattice(3, 3, "kagome"),
        fz.BlumeCapel(fz.Lattice(2, 3, ratio=-2), 3),
        fz.in_field(fz.Torus(3, 3), "-2/3"),
    ],
    ids=repr,
)
def test_a_true_description_is_believed(model, seconds, tmp_path, monkeypatch):
    monkeypatch.setattr(agreement, "MOST_SECONDS", seconds)
    released = "record", "spin_table", "fugacity", "lacking_power"
    for result in (model.polynomial(), fz.find_zeros(model)):
        assert record_of(saved(result, tmp_path, released)[0].model) == record_of(model)


def test_a_record_is_checked_too(tmp_path):
    other = record_of(fz.Torus(3, 3, ratio=2))
    table, notes = saved(fz.Torus(3, 3).polynomial(), tmp_path, record=other)
    assert table.model is None and "not those of the 3x3 torus, J2/J1 = 2" in notes
    later = saved(fz.Torus(3, 3).polynomial(), tmp_path, record={"type": "Heisenberg"})[0]
    with pytest.raises(fz.InputError, match="no critical coupling is known"):
        fz.thermodynamics(later, "critical")


def test_counts_by_magnetisation_must_add_up_to_the_files(tmp_path, monkeypatch):
    monkeypatch.setattr(agreement, "MOST_SECONDS", 0)
    wide = fz.Graph(fz.Torus(2, 6).graph().bonds, description="3x4 torus")
    with pytest.raises(fz.InputError, match="not those of the 3x4 torus"):
        saved(wide.polynomial(), tmp_path, ["record"])[0].joint_counts()


def test_a_cell_is_made_again_whatever_its_name():
    cell = fz.Cell([(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0, "1/3")], name='*) "\\ é')
    model = fz.Potts(fz.Lattice(2, 3, cell), 3)
    record = json.loads(json.dumps(record_of(model)))
    assert model_of(record, "").polynomial() == model.polynomial()


@pytest.mark.parametrize("without", [(), ("record", "spin_table")])
def test_a_spin_keeps_its_step_of_m(without, tmp_path):
    model = FourStates(2, 2)
    table, _ = saved(model.joint_counts(), tmp_path, without)
    zeros = fz.lee_yang(table, "0.1")
    assert sum(zeros.multiplicities) == 12
    assert zeros.to_numpy() == pytest.approx(fz.lee_yang(model, "0.1").to_numpy())


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_a_table_with_errors_keeps_its_spin(suffix, cli):
    cli(f"polynomial 3x3 --boundary torus --potts 3 -o exact.{suffix}")
    cli(f"polynomial exact.{suffix} --error 1e-6 -o rough.{suffix}")
    outcome = cli(f"thermo rough.{suffix} --k critical --digits 5")
    assert outcome.rows[0]["K"] == "1.0051" if suffix == "json" else outcome.code == 2
    assert cli(f"zeros rough.{suffix} --variable p --leading").code == 0


@pytest.mark.parametrize("command", ["thermo --k 1", "zeros", "combine --error 1e-3"])
@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_tables_of_different_spins_are_not_averaged(command, suffix, cli):
    for name, spin in (("a", "--potts 3"), ("b", "--blume-capel 0"), ("c", "--blume-capel 1")):
        cli(f"polynomial 2x2 --boundary open {spin} -o {name}.{suffix}")
    for first, second in ("ab", "bc"):
        outcome = cli(f"{command} {first}.{suffix} {second}.{suffix}")
        assert outcome.code == 2 and "different kinds of spins" in outcome.err


def test_tables_in_different_fields_are_not_averaged():
    tables = [fz.in_field(fz.Torus(3, 3), mu).polynomial() for mu in (1, 2)]
    with pytest.raises(fz.InputError, match="different fields"):
        fz.Ensemble.of(tables)


@pytest.mark.parametrize(
    "model",
    [
        "2x3 --boundary open --potts 100",
        "2x3 --boundary open --potts 3 --fugacity=-1",
        "3x3 --boundary torus --fugacity=-2/3",
        "2x2 --boundary open --ratio 4000",
        "2x2 --boundary open --ratio 1/4000 --fugacity 2",
    ],
)
def test_our_own_csv_is_read(model, cli):
    cli(f"polynomial {model} -o g.csv")
    assert cli("polynomial g.csv").rows == cli(f"polynomial {model}").rows


@pytest.mark.parametrize(("variable", "option"), [("v", ""), ("t", ""), ("t", "--spacing 2")])
def test_coefficients_in_a_csv_file_keep_every_zero(variable, option, cli):
    cli(f"polynomial 2x3 --boundary open --variable {variable} -o p.csv")
    assert cli(f"zeros p.csv --variable u {option}").rows == cli("zeros 2x3 --boundary open").rows


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_a_histogram_of_unknown_error_stays_an_estimate(suffix, tmp_path):
    counts = fz.Torus(4, 4).polynomial().counts
    rows = [(energy, f"{count / 2**16:.9e}") for energy, count in counts.items()]
    fz.save(fz.load(rows, values="histogram", at=0), tmp_path / f"g.{suffix}")
    assert fz.leading_zero(fz.load(tmp_path / f"g.{suffix}")).status == "estimate"


@pytest.mark.parametrize("name", ["record_v1.json", "spin_table_v1.csv"])
def test_stored_files_keep_their_spin_and_field(name):
    model = fz.in_field(fz.BlumeCapel(fz.Lattice(1, 3), "1/2"), 2)
    table = fz.load(STORED / name)
    assert (table, table.spin, table.fixed_field) == (model.polynomial(), model.spin, (2, 0))


@pytest.mark.parametrize("spin", ["--potts 3", "--blume-capel 1"])
def test_joint_counts_with_errors_keep_m_for_any_spin(spin, cli):
    model = f"3x3 --boundary torus {spin}"
    cli(f"polynomial {model} --joint -o j.csv")
    job = "lee-yang {} --k 0.3 --leading --digits 6"
    rough, exact = (cli(job.format(source)).rows[0] for source in ("j.csv --error 1e-9", model))
    assert float(rough["im"]) == pytest.approx(float(exact["im"]), abs=1e-5)
