"""Programs written against a released version keep working. Never regenerate these fixtures."""

import csv
import inspect
import io
import json
import pickle
from fractions import Fraction
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest
from flint import arb

import fisherzeros as fz
from fisherzeros.cli.commands import program
from fisherzeros.moved import MOVED

STORED = Path(__file__).parent / "stored"
NAMES = [
    [part.strip() for part in line.split("|")]
    for line in (STORED / "released_names.txt").read_text().splitlines()[1:]
]
FLAGS = json.loads((STORED / "released_flags.json").read_text())
OUTPUT = json.loads((STORED / "released_output.json").read_text())
ATTRIBUTES = json.loads((STORED / "released_attributes.json").read_text())
PICKLES = pickle.loads((STORED / "released_objects.pickle").read_bytes())
BOUNDS = {"digits_agreed", "residual", "error", "radius"}  # proved bounds, which a method may move


@pytest.mark.parametrize(("name", "path", "parameters"), NAMES, ids=[path for _, path, _ in NAMES])
def test_names_paths_and_signatures(name, path, parameters):
    module, attributes = path.split(":")
    found = reduce(getattr, attributes.split("."), import_module(module))
    if name != "-":
        assert reduce(getattr, name.split("."), fz) is found
    if not parameters:
        return
    before = inspect.signature(eval(f"lambda {parameters}: None")).parameters
    now = {n: p for n, p in inspect.signature(found).parameters.items() if n != "self"}
    positional = [n for n, p in before.items() if p.kind == p.POSITIONAL_OR_KEYWORD]
    assert list(now)[: len(positional)] == positional
    for old in before.values():
        assert old.kind == old.VAR_KEYWORD or now[old.name].default == old.default
    added = [p for n, p in now.items() if n not in before and p.kind != p.VAR_KEYWORD]
    assert all(parameter.default is not parameter.empty for parameter in added)


def test_attributes_of_instances():
    model = fz.BrascampKunz(2, 4)
    for instance, names in (
        (model, "rows columns spins description has_closed_form"),
        (fz.ImaginaryField(2, 4), "rows columns spins description"),
        (fz.Lattice(2, 2), "rows columns kind boundary spins description"),
        (fz.Onsager(), "spins description"),
        (model.graph(), "bonds fixed positions sites spins description"),
        (model.polynomial(), "lowest_energy spacing scale spins description variable"),
        (model.closed_form_zeros(), "variable digits description undetermined"),
    ):
        assert [name for name in names.split() if getattr(instance, name, None) is None] == []


@pytest.mark.parametrize("expression", ATTRIBUTES)
def test_every_attribute_is_still_there_though_few_are_shown(expression):
    instance = eval(expression)
    assert [name for name in ATTRIBUTES[expression].split() if not hasattr(instance, name)] == []
    for owner in (instance, type(instance)):
        assert len([name for name in dir(owner) if name[0] != "_"]) <= 25


def test_retired_methods_still_work():
    from fisherzeros.zeros import PolynomialFinder, Request

    model, request = fz.BrascampKunz(2, 4), Request(20)
    table, zeros = model.expand(), fz.find_zeros(model, 20, method="numeric")
    finder = PolynomialFinder(table.integers, model.plane(), request)
    assert table == model.polynomial() and model.z(arb(0)).contains(2**8)
    assert model.solved_from(table.integers, table.degree, request) == zeros
    assert model.zeros_from(finder, request) == zeros.sharpened() == zeros
    assert len(model.zeros_for(request, fz.Zeros)) == 0 and zeros.first(2).depth == 2
    assert model.has_transition and not fz.ImaginaryField(2, 2).has_transition
    with pytest.raises(fz.InputError, match="only the Brascamp-Kunz"):
        fz.Torus(3, 3).j3_torus()


@pytest.mark.parametrize("expression", PICKLES)
def test_pickles(expression):
    old, new = pickle.loads(PICKLES[expression]), eval(expression)
    assert fz.find_zeros(old).to_numpy() == pytest.approx(fz.find_zeros(new).to_numpy())
    if isinstance(new, fz.Source):
        assert fz.thermodynamics(old, 1).to_dict() == fz.thermodynamics(new, 1).to_dict()


def test_a_pickled_model_is_still_recorded_when_it_is_saved(tmp_path):
    expression = "fz.Lattice(3, 3, 'kagome', 'torus')"
    fz.save(pickle.loads(PICKLES[expression]), tmp_path / "z.json")
    assert fz.load(tmp_path / "z.json").model == eval(expression)


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    options = {name: option for option in program.commands[command].params for name in option.opts}
    for names, kind in FLAGS[command].items():
        for option in map(options.__getitem__, names.split()):
            assert option.is_flag == (kind == "flag")
            if isinstance(kind, list):
                assert set(kind) <= set(option.type.choices)


def assert_extends(now, before):
    """The same fields in the same order, with any new ones after them."""
    if isinstance(before, dict):
        assert list(now)[: len(before)] == list(before)
        for name in before.keys() - BOUNDS:
            assert_extends(now[name], before[name])
    elif isinstance(before, list):
        for new, old in zip(now, before, strict=True):
            assert_extends(new, old)
    else:
        assert now == (pytest.approx(before, rel=1e-9) if isinstance(before, float) else before)


def parsed(text):
    if text.startswith("{"):
        return json.loads(text)

    def cell(value):
        return float(value) if "." in value and value.replace(".", "", 1).isdigit() else value

    return [{k: cell(v) for k, v in row.items()} for row in csv.DictReader(io.StringIO(text))]


@pytest.mark.parametrize("line", OUTPUT)
def test_output(line, cli):
    outcome = cli(line)
    assert outcome.code == 0
    if "pari" in line:
        assert set(OUTPUT[line].splitlines()) <= set(outcome.out.splitlines())
    else:
        assert_extends(parsed(outcome.out), parsed(OUTPUT[line]))


def test_the_hooks_of_a_subclass_work_by_their_released_paths():
    from fisherzeros.engines.base import Engine
    from fisherzeros.execution import current_runner
    from fisherzeros.variables import Plane

    from fisherzeros.limits import Cost

    class Formula:
        def exact_roots(self):
            return [(arb(-1), 1)]

    class Infinite(fz.Source):
        def critical_couplings(self):
            return [arb(7)]

    class Pair(Formula, fz.Model):
        spins, description, limit = 2, "pair", Infinite()

        def plane(self):
            return Plane(Fraction(2))

        def engines(self):
            return [Engine("by hand", Cost(1, 1), lambda: fz.Polynomial([2, 2], -1, 2))]

    assert fz.verify(Pair()).passed and current_runner().workers == 1
    assert Pair().critical_coupling() == 7 and Pair().angle_limit() is None


@pytest.mark.parametrize("path", MOVED)
def test_an_old_path_leads_to_the_new_module(path):
    old, new = (import_module(f"fisherzeros.{name}") for name in (path, MOVED[path]))
    assert all(getattr(old, name) is getattr(new, name) for name in dir(new) if name[0] != "_")
