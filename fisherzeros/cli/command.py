"""A command: a function of a `Job`, its arguments and its own groups of options."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import TypeVar

import click

from ..errors import WorkerError
from .job import Job
from .options import Lattice, Output, Reading, Running, Solver
from .parsing import Group

Function = Callable[..., int | None]
G = TypeVar("G", bound=Group)


class Command(click.Command):
    """Options in `unused` are accepted, because they were released, but are not in the help."""

    def __init__(self, function: Function, formats: Sequence[str], digits: int | None, unused: str):
        hints = inspect.get_annotations(function)
        arguments = {name: kind for name, kind in hints.items() if kind in (str, tuple[str, ...])}
        self.own = {name: t for name, t in hints.items() if t in Group.__subclasses__()}
        self.function, self.formats = function, formats
        shared = [Output, Lattice, *[Reading] * ("size" not in arguments), Running]
        self.groups = {group: group.options() for group in [*self.own.values(), *shared]}
        named = {str(o.name): o for options in self.groups.values() for o in options}
        named["format"].type, named["digits"].default = click.Choice(formats), digits
        for name in unused.split():
            named[name].hidden = True
        sources = [
            click.Argument([n], True, nargs=1 if t is str else -1) for n, t in arguments.items()
        ]
        super().__init__(
            function.__name__.replace("_", "-"),
            params=[*sources, *named.values()],
            help=function.__doc__,
        )

    def invoke(self, context: click.Context) -> int | None:
        values = dict(context.params)

        def filled(group: type[G]) -> G:
            return group(**{f.name: values.pop(f.name, f.default) for f in fields(group)})

        own = {name: filled(group) for name, group in self.own.items()}
        shared = filled(Output), filled(Running), filled(Lattice), filled(Reading)
        with Job(self.formats, *shared) as job:
            try:
                return self.function(job, **values, **own)
            except WorkerError as error:
                if Solver in self.groups:
                    raise WorkerError(f"{error}, with --checkpoint to keep what is done") from error
                raise

    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        for group, options in self.groups.items():
            with formatter.section(str(group.__doc__).rstrip(".")):
                formatter.write_dl([row for o in options if (row := o.get_help_record(context))])
