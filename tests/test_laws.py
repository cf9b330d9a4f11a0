"""However a source is carried, it answers each question as it does directly, or refuses."""

import importlib
import pkgutil
import random
import re
from dataclasses import fields
from functools import cache, partial

import law_sources
import pytest
from law_carriers import CARRIERS, PARTS, WINDOW, CannotCarry
from law_sources import MAKERS, example
from oracles import by_energy, joint_by_enumeration

import fisherzeros as fz
from fisherzeros.choices import VALUES
from fisherzeros.cli import options
from fisherzeros.errors import NoLeadingZeroError

QUICK_CARRIERS = 3  # for each source
STATUSES = "certified", "estimate", "statistical"
SELECTIONS = {
    "zeros": {},
    "leading": {"leading": True},
    "first": {"first": 3},
    "window": {"window": WINDOW},
    "a smaller window": {"window": ("0.11", "1.1", "0.13", "0.71")},
    "first in a window": PARTS["the first in a window"],
}
# What a refusal of a carried source may give as its cause.
CAUSES = re.compile(
    "solve again|a CSV file of zeros|no exact counts by magnetisation|does not tell how many|"
    "no critical coupling is known|a graph cannot hold|zeros are undetermined|cannot be told|"
    "cannot be put in order|already in a field"
)
# What a CSV file or a bare graph does not tell, and an answer then says that it assumes.
ASSUMPTIONS = re.compile("does not name its lattice|file has no prefactor|CSV file does not say")
NO_SOURCES = "FactoredInField", "OtherModel", "SquarePotts"  # steps of a job, or parts of a source


def fisher(selection, source):
    return fz.find_zeros(source, 15, "K", **selection)


def lee_yang(selection, source):
    if isinstance(source, fz.Zeros):
        return fz.find_zeros(source, 15, "h", **selection)
    return fz.lee_yang(source, "0.4", 15, "h", **selection)


FISHER = {name: partial(fisher, selection) for name, selection in SELECTIONS.items()}
LEE_YANG = {f"Lee-Yang {name}": partial(lee_yang, s) for name, s in SELECTIONS.items()}
OF_Z = {
    "counts": lambda source: source.polynomial(),
    "thermo": lambda source: fz.thermodynamics(source, "0.3", 12),
    "thermo at Kc": lambda source: fz.thermodynamics(source, "critical", 12),
}
QUESTIONS = FISHER | LEE_YANG | OF_Z


def questions_for(carried, what):
    if not isinstance(carried, fz.Zeros):
        return [*FISHER, *OF_Z, "Lee-Yang zeros", "Lee-Yang leading"]
    names = list(LEE_YANG if "Lee-Yang" in what else FISHER)
    return names if what.startswith("all") else names[1:]  # asked for nothing, a set lists itself


def answer(question, source):
    try:
        return QUESTIONS[question](source)
    except fz.FisherZerosError as refusal:
        return refusal


@cache
def direct_answer(question, name):
    return answer(question, example(name))


def numbers(result):
    """All that a result says, as numbers."""
    if isinstance(result, fz.Zeros):
        table = result.to_dict()
        rows = zip(result.to_numpy(), table["multiplicity"], map(STATUSES.index, table["status"]))
        errors = [*table.get("re_error", []), *table.get("im_error", [])]
        return [
            *(x for row in rows for x in row),
            *table.get("sample", []),
            *(float(f"{e:.2g}") for e in errors),
        ]
    if isinstance(result, fz.Source):
        energies, logs = result.log_counts()
        return [*(energies - energies[0] if is_bare(result) else energies), *logs]
    return [value for column in result.to_dict().values() for value in column]


def is_bare(table):
    return "no prefactor" in table.thermo_note


def breach(direct, carried, how):
    """What is wrong with the carried answer, or nothing."""
    if isinstance(carried, Exception):
        if isinstance(direct, Exception) or (how != "whole" and CAUSES.search(str(carried))):
            return None
        return f"refused: {carried}"
    if how in ("csv", "graph") and ASSUMPTIONS.search(" ".join(carried.notes)):
        return None
    if isinstance(direct, NoLeadingZeroError) and len(carried) == 0:
        return None
    if isinstance(direct, Exception):
        return f"answered, though directly it is refused: {direct}"
    if getattr(carried, "undetermined", 0) > getattr(direct, "undetermined", 0):
        is_part = all(min(abs(direct.to_numpy() - point)) < 1e-6 for point in carried.to_numpy())
        return None if is_part else "not a part of the zeros"
    expected = numbers(direct)
    if isinstance(carried, fz.Source) and is_bare(carried):  # it has energies and counts to a shift
        size = len(expected) // 2
        shift = numbers(carried)[size] - expected[size]
        expected = [e - expected[0] for e in expected[:size]] + [g + shift for g in expected[size:]]
    if numbers(carried) != pytest.approx(expected, rel=1e-6, abs=1e-6):
        return f"{numbers(carried)} for {expected}"
    return None


def check(name, carriers, folder):
    breaches, answered = [], 0
    for what, how in carriers:
        try:
            carried = CARRIERS[what, how](example(name), folder)
        except CannotCarry:
            continue
        for question in questions_for(carried, what):
            if how == "graph" and "Lee-Yang" in question and carried.graph_lacks == "a field":
                continue  # g(E, M) is the same in any field, and the graph can count that
            kind = "whole" if (what, how) == ("source", "pickle") else how
            found = breach(direct_answer(question, name), answer(question, carried), kind)
            breaches += [f"{what} by {how}, {question}: {found}"] if found else []
            answered += 1
    assert not breaches, "\n".join(breaches)
    return answered


@pytest.mark.parametrize("name", MAKERS)
def test_some_ways_to_carry_each_source(name, tmp_path):
    check(name, random.Random(name).sample(list(CARRIERS), QUICK_CARRIERS), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", MAKERS)
def test_every_way_to_carry_each_source(name, tmp_path):
    assert check(name, CARRIERS, tmp_path) > 0


def is_enumerable(model):
    if not isinstance(model, fz.Model) or model.graph_lacks:
        return False
    return len(model.spin.states) ** model.spins < 5000 and model.level_spacing() > 1e-3


@pytest.mark.parametrize("name", [name for name in MAKERS if is_enumerable(example(name))])
def test_the_direct_counts_are_those_of_all_states(name):
    model = example(name)
    spin, graph = model.spin, model.graph()
    joint = joint_by_enumeration(graph, spin.states, spin.pair, spin.single, spin.moment)
    assert model.polynomial().counts == by_energy(joint)


def test_every_class_of_source_has_an_example():
    for module in pkgutil.walk_packages(fz.__path__, "fisherzeros."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    classes = [fz.Source]
    for cls in classes:
        classes += [sub for sub in cls.__subclasses__() if sub.__module__.startswith("fisherzeros")]
    covered = {base for name in MAKERS for base in type(example(name)).__mro__}
    assert {cls.__name__ for cls in classes if cls not in covered} == set(NO_SOURCES)


def test_every_option_of_a_model_or_a_file_has_an_example():
    used = {word for given in [*law_sources.words(), *law_sources.CHANCES] for word in given}
    declared = {
        field.name for group in (options.Lattice, options.Disorder) for field in fields(group)
    }
    assert declared == used - {"size"} | {"samples"}
    assert {values for values, _, _ in law_sources.files()} == set(VALUES)
