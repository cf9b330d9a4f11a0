"""A subclass with a graph of its own: that has its spin, and its parent's formulas do not apply."""

import copy
from functools import partial, wraps
from types import FunctionType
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
            return found.__get__(model) if isinstance(found, FunctionType | property) else found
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
    return _content(own) != _content(inherited)


def _content(graph: Network) -> tuple[object, ...]:
    return graph.bonds, graph.fixed, graph.spins
