"""A command: a function of a `Job`, its arguments and its own groups of options."""

import inspect
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import fields
from typing import TypeVar

import click
from click.core import ParameterSource

from ..errors import InputError, WorkerError
from .job import Job
from .options import Disorder, File, Lattice, Output, Reading, Resuming, Running, Simulation, Solver
from .parsing import Group, flag_of, given

Function = Callable[..., int | None]
G = TypeVar("G", bound=Group)


class Command(click.Command):
    """`without` names the shared options that it refuses. Those in `unused` were released, so they
    are accepted with a note, but are not in the help."""

    def __init__(
        self,
        function: Function,
        formats: Sequence[str],
        digits: int | None = 30,
        unused: str = "",
        without: str = "",
    ) -> None:
        hints = inspect.get_annotations(function, eval_str=True)
        arguments = {name: kind for name, kind in hints.items() if kind in (str, tuple[str, ...])}
        self.own = {name: t for name, t in hints.items() if t in Group.__subclasses__()}
        self.function, self.formats, self.unused = function, formats, unused.split()
        self.groups = [*self.own.values(), Lattice, Disorder, Output, Running, File, Simulation]
        if "size" in arguments:
            self.groups = [g for g in self.groups if g not in (Disorder, File, Simulation)]
        options = [option for group in self.groups for option in group.options()]
        named = {str(o.name): o for o in options if o.name not in without.split()}
        for name in {"format", "digits", *self.unused}.intersection(named):
            named[name] = copy(named[name])  # since the commands share their options
        named["format"].type = click.Choice(formats)
        if "digits" in named:
            named["digits"].default = digits
        for name in self.unused:
            named[name].hidden = True
        counts = {name: 1 if kind is str else -1 for name, kind in arguments.items()}
        sources = [click.Argument([name], required=True, nargs=n) for name, n in counts.items()]
        name = function.__name__.replace("_", "-")
        super().__init__(name, params=[*sources, *named.values()], help=function.__doc__)
        self.short_help = str(self.help).partition("\n")[0]  # which click would cut short

    def invoke(self, context: click.Context) -> int | None:
        values = dict(context.params)
        origins = {name: context.get_parameter_source(name) for name in values}
        typed = {name for name in values if origins[name] is ParameterSource.COMMANDLINE}

        def filled(group: type[G]) -> G:
            return group(**{f.name: values.pop(f.name, f.default) for f in fields(group)})

        own = {name: filled(group) for name, group in self.own.items()}
        shared = filled(Output), filled(Running), filled(Lattice), filled(Reading), filled(Disorder)
        with Job(self.formats, *shared, typed) as job:
            try:
                code = self.function(job, **values, **own)
            except WorkerError as error:
                has_samples = Resuming in self.groups and given(vars(shared[-1]))
                if Solver in self.groups or has_samples:
                    raise WorkerError(f"{error}, with --checkpoint to keep what is done") from error
                raise
            for name in self.unused:
                job.note_unused(name, f"on {context.info_name}")
            return code

    def collect_usage_pieces(self, context: click.Context) -> list[str]:
        return [piece for piece in super().collect_usage_pieces(context) if piece != "KIND"]

    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        for group in self.groups:
            names = [field.name for field in fields(group)]
            options = [option for option in self.params if option.name in names]
            if rows := [row for o in options if (row := o.get_help_record(context))]:
                with formatter.section(str(group.__doc__).rstrip(".")):
                    formatter.write_dl(rows)


class Kinds(click.Command):
    """A command with a subcommand for each KIND, which may stand anywhere among the options."""

    def __init__(self, name: str, help: str, kinds: Sequence[Command]) -> None:
        self.kinds = {str(kind.name): kind for kind in kinds}
        options = {p.name: p for kind in kinds for p in kind.params if isinstance(p, click.Option)}
        super().__init__(name, params=list(options.values()), help=help)
        for kind in kinds:
            kind.params.insert(0, click.Argument(["kind"], expose_value=False))

    def make_context(
        self,
        info_name: str | None,
        args: list[str],
        parent: click.Context | None = None,
        **extra: object,
    ) -> click.Context:
        context = click.Context(self, parent, info_name)
        typed, words, _ = self.make_parser(context).parse_args(list(args))
        if not words and {"-h", "--help"}.intersection(args):
            return super().make_context(info_name, ["--help"], parent, **extra)
        if (kind := self.kinds.get(words[0]) if words else None) is None:
            wrong = f", not {words[0]!r}" if words else ""
            raise InputError(f"KIND is one of {', '.join(self.kinds)}{wrong}")
        taken = {parameter.name for parameter in kind.get_params(context)}
        if foreign := [name for name in typed if name not in taken]:
            raise InputError(f"{flag_of(foreign[0])} does not apply to {info_name} {kind.name}")
        return kind.make_context(f"{info_name} {kind.name}", args, parent, **extra)

    def collect_usage_pieces(self, context: click.Context) -> list[str]:
        return ["KIND", "SOURCES...", "[OPTIONS]"]

    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Kinds"):
            formatter.write_dl([(n, kind.get_short_help_str(70)) for n, kind in self.kinds.items()])
