"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import Any

import click

from ..variables import VARIABLES

Decorator = Callable[[Any], Any]


def group(*decorators: Decorator) -> Decorator:
    return lambda command: reduce(lambda f, decorate: decorate(f), reversed(decorators), command)


def flag(name: str, text: str) -> Decorator:
    return click.option(name, is_flag=True, help=text)


def choice(name: str, choices: tuple[str, ...], text: str, default: str | None = None) -> Decorator:
    kind = click.Choice(choices)
    if default is None:
        return click.option(name, type=kind, help=text)
    return click.option(name, type=kind, default=default, show_default=True, help=text)


def value(name: str, metavar: str, text: str) -> Decorator:
    return click.option(name, metavar=metavar, help=text)


def number(name: str, metavar: str, default: int, text: str) -> Decorator:
    return click.option(
        name, metavar=metavar, type=int, default=default, show_default=True, help=text
    )


def common(formats: tuple[str, ...], digits: int | None = 30) -> Decorator:
    """The first format is the default."""
    return group(
        number("--digits", "D", digits, "Significant digits.")
        if digits
        else click.option("--digits", metavar="D", type=int, help="Significant digits."),
        choice(
            "--variable",
            VARIABLES,
            "u = exp(2K), z = sinh 2K, x = exp(-4K), v = tanh K, K, or "
            "t = exp(-K spacing). [default: u for a size, t for a file]",
        ),
        click.option("-o", "--output", metavar="FILE", help="Write here, atomically."),
        choice("--format", formats, f"[default: by the name of -o, else {formats[0]}]"),
        number("--workers", "W", 1, "Processes to use."),
        value("--scheduler", "ADDRESS", "Use the Dask cluster at this address."),
        flag("--force", "Start even if the estimated cost is past the limits."),
        click.option("-q", "--quiet", is_flag=True, help="No progress and no notes."),
    )


model = group(
    choice(
        "--boundary",
        ("brascamp-kunz", "torus", "cylinder", "open"),
        "[default: brascamp-kunz on the square lattice, else open]",
    ),
    choice("--lattice", ("square", "triangular", "honeycomb", "kagome"), "[default: square]"),
    flag("--imaginary-field", "The Lee-Yang field i pi/2 (Brascamp-Kunz, even rows)."),
    value("--k2", "K2", "Fix the vertical coupling; variables then refer to K1."),
    value("--u2", "P/Q", "Fix exp(2 K2) at a rational, which keeps the counts exact."),
    value("--ratio", "P/Q", "Set J2/J1."),
)

file = group(
    choice("--values", ("count", "log", "log10"), "What a file's values are."),
    value("--energy-column", "COLUMN", "A name, or a number from 1."),
    value("--value-column", "COLUMN", "A name, or a number from 1."),
    value("--empty", "VALUE", "The value that marks an empty level, or 'none'."),
    value("--error", "DELTA", "The uncertainty of ln g. [default: half a printed unit]"),
    value("--spacing", "D", "The energy between a file's levels."),
    choice("--repeats", ("sum", "first", "last"), "What to do with repeated energies."),
    choice("--decimal", ("point", "comma"), "A file's decimal sign."),
)

solver = group(
    value("--checkpoint", "FILE", "Save the search here, and resume from it."),
    flag("--no-symmetries", "Do not shrink the polynomial by its symmetries."),
)

bins = group(
    number("--bins", "B", 64, "Bins over [0, 2 pi)."),
    flag("--cumulative", "Count the zeros below each angle instead."),
)
sizes = group(
    value("--sizes", "L,L,...", "The linear size of each source, for files."),
    click.option(
        "--dimension", metavar="D", type=int, help="For files: L = spins^(1/D). [default: 2]"
    ),
)
spins = click.option("--spins", metavar="N", type=int, help="The number of spins behind a file.")
