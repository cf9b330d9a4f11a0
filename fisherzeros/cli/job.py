"""One run of a command: its sources, its workers and its output."""

from __future__ import annotations

import itertools
import os
import re
import sys
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import astuple
from functools import partial
from typing import TYPE_CHECKING, NoReturn, TypedDict

import fisherzeros as fz

from ..caching import cached_property
from ..io.formats import choose_format
from ..notes import Kind, Note, about, is_warning
from ..progress import clear_progress
from ..runtime.atomic import ReaderLeft, check_writable, descriptor_of, is_same_file, remove_drafts
from .flags import with_flags
from .options import Disorder, Lattice, Output, Reading, Resuming, Running, Sizes, Solver
from .parsing import flag_of, given
from .streams import STDOUT, Results, check_stdout, say, say_error

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..analysis.scaling import Scaling
    from ..io.export import Result

SIZE = re.compile(r"\s*\d{1,30}(\s*[xX×]\s*\d{1,30}){1,2}\s*|infinite")
FOR_FILES_TOO = "fugacity", "potts", "blume_capel"


class Where(TypedDict):
    workers: int
    executor: Executor | None


class How(Where):
    symmetries: bool
    checkpoint: str | None


class Job(ExitStack):
    """Whatever can be refused is refused when it is made, before any work."""

    def __init__(
        self,
        formats: Sequence[str],
        out: Output,
        run: Running,
        lattice: Lattice,
        read: Reading,
        disorder: Disorder,
        typed: set[str],
    ) -> None:
        # These bring in FLINT, which the help does without.
        from ..numeric.aborts import on_abort
        from ..numeric.precision import whole_number
        from ..runtime.execution import Runner

        super().__init__()
        self.out, self.running, self.lattice, self.reading = out, run, lattice, read
        self.disorder = disorder
        self.typed = typed  # the options that the user gave
        self._unused: dict[str, list[str]] = {}  # by a reading option, the files that ignore it
        Runner(run.workers)
        if out.digits is not None:
            whole_number(out.digits, "--digits")
        if disorder.samples is not None:
            whole_number(disorder.samples, "--samples")
        if run.workers > 1 and run.scheduler:
            raise fz.InputError(
                "--workers and --scheduler both say where to compute; give only one"
            )
        self.path = None if out.output == "-" else out.output
        if self.path is not None:
            check_writable(self.path)
        self.format = choose_format(self.path, out.format, formats)
        if self.path is None:
            check_stdout()
        if self.format == "npy" and self.path is None and sys.stdout.isatty():
            raise fz.InputError("the npy format is binary; name a file with -o")
        self._stdout = self.enter_context(Results())
        if self.path is not None and descriptor_of(self.path) == STDOUT:
            self.path = f"/dev/fd/{self._stdout.descriptor}"
        self.enter_context(on_abort(_end_after_an_abort))
        self.is_watched = not run.quiet and sys.stderr.isatty()
        self.enter_context(fz.ignore_limits(run.force))
        self.enter_context(fz.show_progress(self.is_watched))

    def note(self, *texts: str) -> None:
        for text in (t for t in texts if is_warning(t) or not self.running.quiet):
            clear_progress()
            say(with_flags(text))

    def note_unused(self, name: str, where: str) -> None:
        if name in self.typed:
            self.note(f"{flag_of(name)} has no effect {where}")

    def refuse(self, names: str, reason: str) -> None:
        for name in self.typed.intersection(names.split()):
            raise fz.InputError(f"{flag_of(name)} {reason}")

    def emit(self, result: Result, variable: str | None = None, cumulative: bool = False) -> None:
        self.note(*getattr(result, "notes", ()))
        how = self.format, variable, self.out.digits
        if self.path is not None:
            with suppress(ReaderLeft):
                fz.save(result, self.path, *how, cumulative=cumulative)
            return
        clear_progress()
        with (
            fz.show_progress(self.is_watched and not self._stdout.is_terminal),
            suppress(ReaderLeft),
            self._stdout.opened() as stream,
        ):
            fz.save(result, stream, *how, cumulative=cumulative)

    def sources(self, texts: Sequence[str]) -> list[fz.Source | fz.Zeros]:
        """Models, loaded files and ensembles. An ensemble of one sample is that sample."""
        found = self._ensembles(self._each(texts))
        return [s[0] if isinstance(s, fz.Ensemble) and len(s) == 1 else s for s in found]

    def only_source(self, texts: Sequence[str]) -> fz.Source | fz.Zeros:
        """One source, or several files as the samples of one ensemble."""
        if len(texts) == 1:
            return self._ensembles(self._each(texts))[0]
        if any(map(SIZE.fullmatch, texts)) or self.disorder.samples not in (None, len(texts)):
            raise fz.InputError("give one size, or files that are all samples of one ensemble")
        self.refuse("disorder dilution seed", "needs one size or one graph, to make samples of")
        return fz.Ensemble.of(self._functions(texts, self._each(texts)))

    def _ensembles(self, sources: list[fz.Source | fz.Zeros]) -> list[fz.Source | fz.Zeros]:
        disorder, dilution, samples, seed = astuple(self.disorder)
        if not given(vars(self.disorder)):
            return sources
        count = samples or 1
        models = self._functions([source.description for source in sources], sources)
        if disorder is not None or dilution is not None:
            chances = disorder or 0, dilution or 0
            return [fz.Ensemble(model, count, seed or 0, *chances) for model in models]
        self.refuse("seed", "needs --disorder or --dilution")
        if any(model.shape for model in models) or len(models) % count:
            raise fz.InputError(
                "--samples needs --disorder or --dilution, or that many files a size"
            )
        return [fz.Ensemble.of(models[k : k + count]) for k in range(0, len(models), count)]

    def _each(self, texts: Sequence[str]) -> list[fz.Source | fz.Zeros]:
        are_files = [not SIZE.fullmatch(text) for text in texts]
        for group, applies, kind in (
            (self.lattice, not all(are_files), "a size, not a file"),
            (self.reading, any(are_files), "a file, not a size"),
        ):
            if not applies and (flags := given(vars(group) | dict.fromkeys(FOR_FILES_TOO))):
                raise fz.InputError(f"{flags[0]} applies to {kind}")
        # --at has a coupling for each file, or else for each column of every file.
        couplings = (self.reading.at or "").split(",")
        is_by_file = len(couplings) == are_files.count(True) > 1
        ats = iter(couplings) if is_by_file else itertools.repeat(self.reading.at)
        found = [
            self.load(text, at=next(ats), is_source=True) if is_file else self.model(text)
            for text, is_file in zip(texts, are_files)
        ]
        for flag, remarks in self._unused.items():
            if len(remarks) == are_files.count(True):
                raise fz.InputError(f"{remarks[0]}; leave out {flag}")
        return found

    def functions(self, texts: Sequence[str]) -> list[fz.Source]:
        """The sources, for a command that needs Z itself."""
        return self._functions(texts, self.sources(texts))

    def _functions(
        self, texts: Sequence[str], found: list[fz.Source | fz.Zeros]
    ) -> list[fz.Source]:
        for text, source in zip(texts, found):
            if isinstance(source, fz.Zeros):
                raise fz.InputError(
                    f"{text} holds zeros, and this command needs a polynomial or a size"
                )
        return [source for source in found if isinstance(source, fz.Source)]

    def polynomial(self, source: fz.Source) -> fz.Source:
        if isinstance(source, fz.Model):
            return source.polynomial(**self.where)
        return source.polynomial()

    def model(self, size: str) -> fz.Source:
        return fz.model(size, **vars(self.lattice))

    def load(
        self, path: str, assumed: str = "t", at: str | None = None, is_source: bool = False
    ) -> fz.Source | fz.Zeros:
        """`assumed` is the variable of a CSV file of zeros, unless --variable names another."""
        if path != "-" and not os.path.exists(path):
            raise fz.InputError(f"{path!r} is neither a size such as 16x16 nor a file that exists")
        if path != "-" and self._is_output(path):
            raise fz.InputError(f"-o would overwrite the source {path}; name another file")
        name, variable = "stdin" if path == "-" else path, self.out.variable or assumed
        options = vars(self.reading).copy()
        options["at"] = at
        found = fz.load(path, variable=variable, explain=partial(self._explain, name), **options)
        flags = given({name: getattr(self.lattice, name) for name in FOR_FILES_TOO})
        if not (is_source and flags):
            return found
        if isinstance(found, fz.Zeros):
            raise fz.InputError(f"{name} holds zeros, to which {flags[0]} cannot apply")
        if self.lattice.potts is not None:
            found = fz.Potts(found, self.lattice.potts)
        if self.lattice.blume_capel is not None:
            found = fz.BlumeCapel(found, self.lattice.blume_capel)
        return found if self.lattice.fugacity is None else fz.in_field(found, self.lattice.fugacity)

    def variable(self, source: fz.Source | fz.Zeros) -> str:
        if isinstance(source, fz.Ensemble) and source.arguments is None:  # of the user's files
            source = source[0]
        is_table = isinstance(source, fz.Source) and source.model is not source
        default = "t" if is_table and source.variable != "K" else source.variable
        return self.out.variable or default

    @cached_property
    def where(self) -> Where:
        if not self.running.scheduler:
            return Where(workers=self.running.workers, executor=None)
        import logging

        # Dask logs tracebacks of a failure that reaches us, and is reported, all the same.
        self.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        cluster = self.enter_context(fz.connect(self.running.scheduler, self.note))
        return Where(workers=1, executor=cluster)

    def solving(self, solver: Solver) -> How:
        checkpoint = self.checkpoint(solver)
        return How(symmetries=not solver.no_symmetries, checkpoint=checkpoint, **self.where)

    def checkpoint(self, options: Solver | Resuming) -> str | None:
        if options.checkpoint is not None:
            check_writable(options.checkpoint)
        if self._is_output(options.checkpoint):
            raise fz.InputError("-o and --checkpoint name the same file")
        return options.checkpoint

    def scaling(
        self, texts: Sequence[str], sizes: Sizes, k: str | None, resume: Resuming
    ) -> Scaling:
        if self.out.variable not in (None, "K", "h"):
            raise fz.InputError("scaling works in K, or in h; leave out --variable")
        words = (sizes.sizes or "").replace(",", " ").split()
        lengths = [re.sub(r"^(\d+)([xX×]\1)+$", r"\1", word) for word in words] or None
        sources, digits = self.sources(texts), self.out.digits or 30
        dimension, correction = sizes.dimension, sizes.correction
        return fz.scaling(
            sources,
            lengths,
            digits,
            dimension=dimension,
            correction=correction,
            k=k,
            first=sizes.first,
            checkpoint=self.checkpoint(resume),
            **self.where,
        )

    def _explain(self, name: str, remark: str) -> None:
        if (note := Note.of(remark)).kind is Kind.UNUSED:
            self._unused.setdefault(flag_of(str(note.option)), []).append(f"{name}: {note}")
        elif is_warning(note):
            self.note(about(note, name))
        else:
            self.note(f"{name}: {remark}")

    def _is_output(self, path: str | None) -> bool:
        return bool(path and self.path and is_same_file(path, self.path))


def _end_after_an_abort() -> NoReturn:
    try:
        remove_drafts()
        clear_progress()
        say_error(
            "the arithmetic gave up, as when out of memory; try a smaller size or fewer digits"
        )
    finally:
        os._exit(1)
