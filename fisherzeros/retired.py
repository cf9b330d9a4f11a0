"""Attributes of earlier releases, which the package no longer uses. Programs still may."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from operator import attrgetter

from .errors import InputError

Getter = Callable[..., object]  # of the instance


def _zeros(name: str) -> Callable:
    return getattr(import_module(f"{__package__}.zeros"), name)


def _method(function: Callable) -> Getter:
    return lambda instance: partial(function, instance)


def _value(value: object) -> Getter:
    return lambda _: value


def _of_the_form(names: str) -> dict[str, Getter]:
    return {name: attrgetter(f"form.{name}") for name in names.split()}


def _counts_in_balls(model: object) -> Callable:
    """Which a pickled `BallPolynomial` names."""
    form = attrgetter("form")(model)
    return partial(type(form).counts_in_balls, form)


def _no_j3_torus() -> None:
    raise InputError("only the Brascamp-Kunz lattice comes from a torus with ±J3 rows")


# By the name of the class that had them first.
RETIRED: dict[str, dict[str, Getter]] = {
    "Source": {
        "has_transition": lambda s: s.fixed_field is None,
        "polynomial_note": attrgetter("thermo_note"),
        "solved_from": _method(lambda s, c, n, r: _zeros("zeros_of_coefficients")(c, n, s, r)),
        "zeros_from": _method(lambda s, finder, r: _zeros("zeros_by")(finder, s, r)),
        "zeros_for": _method(lambda s, r, kind: kind(**_zeros("heading_for")(s, r))),
    },
    "Model": {"paper": _value(None), "j3_torus": _value(_no_j3_torus)},
    "ProductForm": _of_the_form(
        "cost_factor expand expansion_cost levels_per_spin modes product z"
    ),
    "BrascampKunz": {"_balls": _counts_in_balls},
    "Torus": {"_balls": _counts_in_balls},
    "ImaginaryField": {"has_transition": _value(False)},
    "Ensemble": {"total": _method(lambda s, each: each.times(len(s), 1))},
    "ZeroList": {
        "depth": attrgetter("selection.depth"),
        "searched": attrgetter("selection.searched"),
        "check_rankable": _method(lambda z, count: z.plane.check_rankable()),
        "sharpened": _method(
            lambda z, least_bits=0: _zeros("found_by")(z.finder, z.heading, z, least_bits)
        ),
    },
    "PooledZeros": {
        **dict.fromkeys(["finder", "leader"], _value(None)),
        **dict.fromkeys(["is_inexact", "is_printed"], _value(False)),
        **dict.fromkeys(["remarks", "roots"], _value(())),
        **dict.fromkeys(["bounded", "checked_to_lead"], _method(lambda z: z)),
        "unproved": _value(frozenset()),
        "settled_leader": _method(lambda _: None),
        "accounts": _method(lambda z, variable: {"": z if z.window else z.to(variable)}),
        "check_convertible": lambda z: z.samples[0].check_convertible,
        "of": type,
    },
}


class _Retired:
    """As a property, but an instance may still set an attribute of that name."""

    def __init__(self, getter: Getter) -> None:
        self.getter = getter

    def __get__(self, instance: object, owner: type) -> object:
        return self if instance is None else self.getter(instance)


def keep_retired_attributes(cls: type) -> None:
    for name, getter in RETIRED.get(cls.__name__, {}).items():
        setattr(cls, name, _Retired(getter))
