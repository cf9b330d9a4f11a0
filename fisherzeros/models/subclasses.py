"""A subclass with a graph of its own: that has its spin, and its parent's formulas do not apply."""

import copy
from collections import Counter
from functools import partial, wraps
from typing import Protocol

from ..caching import cached_property
from ..errors import InputError
from ..geometry.network import Network
from ..source import ISING, Source

# Whatever a model may know by a formula, or from its size, and not from asking for its graph.
KNOWN_BY_FORMULA = (
    *("engines", "joint_engines", "bivariate_counts", "whole_graph", "extent", "reduced_degree"),
    *("has_formula_for_z", "z_function", "log_z", "log_z_cost", "plane", "level_spacing", "paper"),
    *("zero_plans", "solving_cost", "finds_first_alone", "zeros_array"),
    *("has_closed_form", "first_roots", "other_formulas", "angle_counts"),
    *("limit", "family", "critical_couplings", "locus", "angle_limit", "area_density"),
)

DIFFERS = "_has_another_graph"


class _HasGraph(Protocol):
    spins: int

    def graph(self) -> Network: ...


def keep_spin(cls: type) -> None:
    """Let a `graph` that the class writes itself have the model's spin, in the place of Ising's."""
    if (build := vars(cls).get("graph")) is None:
        return

    @wraps(build)
    def graph(model: Source) -> Network:
        found = build(model)
        if model.spin != ISING and getattr(found, "spin", None) == ISING:
            found = copy.copy(found)
            found.spin = model.spin
        return found

    cls.graph = graph  # type: ignore[attr-defined]


def forget_formulas(cls: type, plain: type) -> None:
    """If the class overrides a `graph`, it has the attributes of the `plain` model in the place of
    those that came with the old graph, whenever the two graphs differ."""
    builders = [base for base in cls.__mro__ if "graph" in vars(base) and base is not plain]
    if len(builders) < 2:
        return
    builder, parent = builders[:2]
    newer = cls.__mro__[: cls.__mro__.index(builder) + 1]
    differs = cached_property(partial(_differs_from, parent))
    differs.__set_name__(cls, DIFFERS)
    setattr(cls, DIFFERS, differs)
    own = {name for base in newer for name in vars(base)}
    if "exact_roots" in own:
        own.add("has_closed_form")
    for name in KNOWN_BY_FORMULA:
        if name not in own:
            setattr(cls, name, _IfSameGraph(name, cls, plain))


class _IfSameGraph:
    def __init__(self, name: str, cls: type, plain: type) -> None:
        self.name, self.cls, self.plain = name, cls, plain

    def __set__(self, model: object, value: object) -> None:
        vars(model)[self.name] = value

    def __get__(self, model: _HasGraph | None, owner: type) -> object:
        if model is None:
            return getattr(super(self.cls, owner), self.name, None)
        if getattr(model, DIFFERS):
            found = getattr(self.plain, self.name, None)
            bind = getattr(type(found), "__get__", None)
            return bind(found, model, owner) if bind else found
        if self.name in vars(model):
            return vars(model)[self.name]
        return getattr(super(self.cls, model), self.name)


def _differs_from(parent: type[_HasGraph], model: _HasGraph) -> bool:
    vars(model)[DIFFERS] = False  # meanwhile, since `graph` may ask for what this decides
    try:
        own, inherited = model.graph(), parent.graph(model)
    finally:
        del vars(model)[DIFFERS]
    if own.spins != model.spins:
        raise InputError(
            f"the graph of {type(model).__name__} has {own.spins} free spins, not {model.spins}; "
            "set its `spins` to that"
        )
    has_the_same_bonds = _by_name(own) == _by_name(inherited)
    return not (has_the_same_bonds or _by_number(own) == _by_number(inherited))


def _by_name(graph: Network) -> tuple[object, ...]:
    """Whatever the order of its bonds, and of their ends."""
    return Counter((frozenset(ends), j) for *ends, j in graph.bonds), graph.fixed, graph.spins


def _by_number(graph: Network) -> tuple[object, ...]:
    """Whatever the names of its sites."""
    ends = dict.fromkeys(end for bond in graph.bonds for end in bond[:2])
    number = {site: k for k, site in enumerate(ends)}
    fixed = {number.get(site): value for site, value in graph.fixed.items()}
    return [(number[a], number[b], j) for a, b, j in graph.bonds], fixed, graph.spins


def is_as_its_parent(model: Source, parent: type) -> bool:
    """Whether a subclass has changed nothing of what its parent is a model of."""
    own = type(model).__mro__[: type(model).__mro__.index(parent)]
    changed = {n for cls in own for n, v in vars(cls).items() if not isinstance(v, _IfSameGraph)}
    decisive = {*KNOWN_BY_FORMULA, "spin", "polynomial", "exact_roots"}
    return not (changed & decisive or getattr(model, DIFFERS, False))
