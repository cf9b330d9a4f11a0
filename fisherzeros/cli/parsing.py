"""Click options from the fields of dataclasses, one class for each group in the help."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from typing import TypeVar, cast

import click

T = TypeVar("T")


def option(default: T, shape: str | Sequence[str], text: str, *short: str) -> T:
    """A field that is an option. `shape` is its metavariable or its choices; a flag has none."""
    return cast(T, field(default=default, metadata={"shape": shape, "text": text, "short": short}))


@dataclass(frozen=True, repr=False, eq=False)
class Group:
    """Its subclasses are dataclasses too, and their docstrings are the headings in the help."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, repr=False, eq=False)(cls)

    @classmethod
    @cache
    def options(cls) -> list[click.Option]:
        return [
            click.Option(
                [*f.metadata["short"], flag_of(f.name)],
                type=_parser(f.type, shape := f.metadata["shape"]),
                metavar=shape or None if isinstance(shape, str) else None,
                is_flag=f.type is bool or None,
                multiple=f.type == tuple[str, ...],
                default=f.default,
                show_default=bool(f.default),
                help=f.metadata["text"],
            )
            for f in fields(cls)
        ]


def _parser(kind: object, shape: Sequence[str]) -> click.Choice | type | None:
    if not isinstance(shape, str):
        return click.Choice(shape)
    return int if kind in (int, int | None) else None


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def given(values: Mapping[str, object]) -> list[str]:
    """The flags of those options that the user set."""
    return [flag_of(name) for name, v in values.items() if v is not None and v is not False]
