"""One command's options, turned into sources, workers and an output."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..atomic import check_writable
from ..errors import InputError
from ..execution import Runner
from ..io.export import Pieces, format_of, write
from ..io.zero_sets import StoredZeros
from ..limits import ignore_limits
from ..models.base import Model
from ..models.brascamp_kunz import BrascampKunz
from ..models.imaginary_field import ImaginaryField
from ..models.lattices import Lattice
from ..models.onsager import Onsager
from ..models.torus import Torus
from ..precision import exact, whole_number
from ..progress import clear_progress, show_progress
from ..zeros import Zeros
from .streams import reader_may_leave, say

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..analysis.scaling import Scaling

SIZE = re.compile(r"\s*(\d{1,30})\s*[xX×]\s*(\d{1,30})\s*")
SQUARE = re.compile(r"(\d+)[xX×]\1")
COUPLINGS = ("k2", "u2", "ratio")
MODEL_OPTIONS = ("boundary", "lattice", "imaginary_field", *COUPLINGS)
FILE_OPTIONS = (
    "values",
    "energy_column",
    "value_column",
    "empty",
    "error",
    "spacing",
    "repeats",
    "decimal",
)
MOST_COUPLINGS = 1_000_000
MOST_RANGE_BITS = 400 * MOST_COUPLINGS


class Session:
    def __init__(self, options: dict[str, Any], stack: ExitStack) -> None:
        self.options, self._stack = options, stack
        self.digits: int = options["digits"]
        self.workers = Runner(options["workers"]).workers
        self._executor: Executor | None = None
        if self.digits is not None:
            whole_number(self.digits, "--digits")
        if self.workers > 1 and options["scheduler"]:
            raise InputError("--workers and --scheduler both say where to compute; give only one")
        self.output: str | None = None if options["output"] == "-" else options["output"]
        if self.output is not None:
            check_writable(self.output)
            checkpoint = options.get("checkpoint")
            if checkpoint and Path(checkpoint).resolve() == Path(self.output).resolve():
                raise InputError("-o and --checkpoint name the same file")

    def note(self, *texts: str) -> None:
        for text in () if self.options["quiet"] else texts:
            clear_progress()
            say(text)

    def format(self, allowed: Sequence[str]) -> str:
        chosen = self.options["format"] or (self.output and format_of(self.output)) or allowed[0]
        if chosen not in allowed:
            raise InputError(
                f"this output has no format {chosen}; choose --format {' or '.join(allowed)}"
            )
        if chosen == "npy" and self.output is None and sys.stdout.isatty():
            raise InputError("the npy format is binary; name a file with -o")
        return str(chosen)

    def emit(self, pieces: Pieces) -> None:
        if self.output is not None:
            with suppress(BrokenPipeError):
                write(pieces, self.output)
            return
        clear_progress()
        with (
            show_progress(self.is_watched and not sys.stdout.isatty()),
            reader_may_leave(sys.stdout),
        ):
            for piece in pieces:
                sys.stdout.buffer.write(
                    piece if isinstance(piece, bytes) else piece.encode(errors="replace")
                )

    @property
    def is_watched(self) -> bool:
        return not self.options["quiet"] and sys.stderr.isatty()

    def sources(
        self, texts: Sequence[str], infinite: bool = False, zeros: bool = False
    ) -> list[Any]:
        """Models and loaded files. `infinite` and `zeros` say whether the command takes those."""
        are_files = [not SIZE.fullmatch(text) and text != "infinite" for text in texts]
        for names, applies, kind in (
            (MODEL_OPTIONS, not all(are_files), "a size, not a file"),
            (FILE_OPTIONS, any(are_files), "a file, not a size"),
        ):
            if not applies and (given := self.given(names)):
                raise InputError(f"{given[0]} applies to {kind}")
        if "infinite" in texts and not infinite:
            raise InputError("this command needs a size or a file, not the infinite lattice")
        return [
            self.load(t, zeros) if is_file else self._model(t)
            for t, is_file in zip(texts, are_files)
        ]

    def source(self, text: str, infinite: bool = False, zeros: bool = False) -> Any:
        return self.sources([text], infinite, zeros)[0]

    def model(self, text: str, command: str) -> Model:
        if not SIZE.fullmatch(text):
            raise InputError(f"{command} needs a size ROWSxCOLUMNS such as 4x4, not {text!r}")
        model: Model = self.source(text)
        return model

    def load(self, path: str, zeros: bool, assumed: str = "t") -> Any:
        """`assumed` is the variable of a CSV file of zeros, unless --variable names another."""
        from ..io.load import load

        if path != "-" and not Path(path).exists():
            raise InputError(f"{path!r} is neither a size such as 16x16 nor a file that exists")
        if self.output and path != "-" and Path(path).resolve() == Path(self.output).resolve():
            raise InputError(f"-o would overwrite the source {path}; name another file")
        name = "stdin" if path == "-" else path
        options = {option: self.options.get(option) for option in FILE_OPTIONS}
        result = load(path, explain=lambda text: self.note(f"{name}: {text}"), **options)
        if isinstance(result, Zeros):
            if not zeros:
                raise InputError(
                    f"{name} holds zeros, and this command needs a polynomial or a size"
                )
            if isinstance(result, StoredZeros) and not result.has_roots:
                return replace(result, variable=self.options["variable"] or assumed)
        return result

    def variable(self, source: Any) -> str:
        default = (
            source.variable
            if isinstance(source, Zeros)
            else "u"
            if isinstance(source, (Model, Onsager))
            else "t"
        )
        return str(self.options["variable"] or default)

    def executor(self) -> Executor | None:
        if self._executor is None and (address := self.options["scheduler"]):
            import logging

            from ..cluster import connect

            # Dask logs tracebacks of a failure that reaches us, and is reported, all the same.
            self._stack.callback(logging.disable, logging.root.manager.disable)
            logging.disable()
            self._executor = self._stack.enter_context(connect(address, self.note))
        return self._executor

    def runner(self) -> Runner:
        return self._stack.enter_context(Runner(self.workers, self.executor()))

    def scaling(self, texts: Sequence[str]) -> Scaling:
        from ..analysis.scaling import scaling

        if self.options["variable"] not in (None, "K"):
            raise InputError("scaling works in K; leave out --variable")
        sizes = self.options["sizes"] and self.options["sizes"].replace(",", " ").split()
        sizes = sizes and [m[1] if (m := SQUARE.fullmatch(size)) else size for size in sizes]
        sources = self.sources(texts, zeros=True)
        result = scaling(
            sources,
            sizes,
            self.digits or 30,
            dimension=self.options["dimension"],
            workers=self.workers,
            executor=self.executor(),
        )
        self.note(*result.notes)
        return result

    def given(self, names: Sequence[str]) -> list[str]:
        return [
            f"--{n.replace('_', '-')}" for n in names if self.options.get(n) not in (None, False)
        ]

    def _model(self, text: str) -> Model | Onsager:
        couplings = {name: self.options[name] for name in COUPLINGS}
        if len(given := self.given(COUPLINGS)) > 1:
            raise InputError(f"{' and '.join(given)} each set the vertical coupling; give only one")
        lattice = self.options["lattice"] or "square"
        boundary = self.options["boundary"] or ("brascamp-kunz" if lattice == "square" else "open")
        if boundary == "brascamp-kunz" and lattice != "square":
            raise InputError(f"the {lattice} lattice takes --boundary open, cylinder or torus")
        if not (size := SIZE.fullmatch(text)):
            if lattice != "square" or self.options["imaginary_field"]:
                raise InputError("infinite is Onsager's square lattice in zero field")
            return Onsager(**couplings)
        rows, columns = map(int, size.groups())
        if self.options["imaginary_field"]:
            if boundary != "brascamp-kunz" or given:
                raise InputError("--imaginary-field needs the isotropic Brascamp-Kunz lattice")
            return ImaginaryField(rows, columns)
        if lattice == "square" and boundary in ("brascamp-kunz", "torus"):
            return (Torus if boundary == "torus" else BrascampKunz)(rows, columns, **couplings)
        if given and given != ["--ratio"]:
            raise InputError(
                f"{given[0]} needs the square lattice with --boundary brascamp-kunz or torus; "
                "the other square lattices take --ratio"
            )
        return Lattice(rows, columns, lattice, boundary, ratio=couplings["ratio"])


@contextmanager
def session(options: dict[str, Any]) -> Iterator[Session]:
    with ExitStack() as stack:
        current = Session(options, stack)
        stack.enter_context(ignore_limits(options["force"]))
        stack.enter_context(show_progress(current.is_watched))
        yield current


def coupling_list(text: str) -> list[Any]:
    """K, or START:STOP:COUNT, or several of those with commas between."""
    couplings: list[Any] = []
    for item in text.split(","):
        if ":" not in item:
            couplings.append(item)
            continue
        start, stop, count = [*item.split(":", 2), ""][:3]
        if not count.strip().isdecimal() or len(count) > 9 or not 1 <= int(count) <= MOST_COUPLINGS:
            raise InputError(
                f"a range is START:STOP:COUNT with COUNT from 1 to {MOST_COUPLINGS}, such as "
                f"0.3:0.6:31, not {item!r}"
            )
        first, last = exact(start, "--k"), exact(stop, "--k")
        bits = sum(n.bit_length() for end in (first, last) for n in end.as_integer_ratio())
        if len(couplings) + int(count) > MOST_COUPLINGS:
            raise InputError(f"--k takes at most {MOST_COUPLINGS} couplings in all")
        if bits * int(count) > MOST_RANGE_BITS:
            raise InputError(f"the ends of {item!r:.40} have too many digits for so long a range")
        couplings += [
            first + (last - first) * Fraction(k, max(int(count) - 1, 1)) for k in range(int(count))
        ]
    return couplings
