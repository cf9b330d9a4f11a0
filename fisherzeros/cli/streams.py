"""The standard streams, which may be closed or full, and whose readers may leave early."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from typing import BinaryIO, TextIO

from ..runtime.atomic import check_descriptor, writing_through

STDIN, STDOUT, STDERR = range(3)


def guard_standard_streams() -> None:
    """From now on a failure of stdout is an InputError, and one of stderr is ignored."""
    # The next file would take a closed one's number. A stand-in that faces the wrong way holds
    # that number, and still fails when it is used.
    for descriptor, wrong_way in (STDIN, os.O_WRONLY), (STDOUT, os.O_RDONLY), (STDERR, os.O_RDONLY):
        try:
            os.fstat(descriptor)
        except OSError:
            os.set_inheritable(os.open(os.devnull, wrong_way), True)
    sys.stdout = _Guarded(sys.stdout or _text_stream(STDOUT), _dropping_stdout_on_failure)
    sys.stderr = _Guarded(sys.stderr or _text_stream(STDERR), partial(suppress, OSError))


def _text_stream(descriptor: int) -> TextIO:
    return open(descriptor, "w", errors="backslashreplace", closefd=False)


class _Guarded:
    """A text stream that writes at once, within a guard, whichever library uses it."""

    def __init__(self, stream: TextIO, guard: Callable[[], AbstractContextManager]) -> None:
        self._stream, self._guard = stream, guard

    def write(self, text: str) -> int:
        if text != "":  # with which click tries a stream, and hides any failure
            with self._guard():
                self._stream.write(text)
                self._stream.flush()
        return len(text)

    def flush(self) -> None:
        """Nothing waits. Python flushes at exit, and a failure there would change the code."""

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


@contextmanager
def _dropping_stdout_on_failure() -> Iterator[None]:
    """Or Python would try the rest of its buffer again at exit, and complain."""
    with writing_through("stdout"):
        try:
            yield
        except OSError:
            with open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), STDOUT)
            raise


def check_stdout() -> None:
    check_descriptor(STDOUT, "stdout")


class Results:
    """Stdout, kept for results alone while this is entered.

    FLINT prints its last words on descriptor 1, here or in a worker, so that leads to stderr.
    """

    def __enter__(self) -> "Results":
        self.descriptor = os.dup(STDOUT)
        self.is_terminal = sys.stdout.isatty()
        os.dup2(STDERR, STDOUT)
        return self

    def __exit__(self, *failure: object) -> None:
        os.dup2(self.descriptor, STDOUT)
        os.close(self.descriptor)

    @contextmanager
    def opened(self) -> Iterator[BinaryIO]:
        with writing_through("stdout"):
            if _is_redirected(sys.stdout):
                yield sys.stdout.buffer
                sys.stdout.flush()
            else:
                with open(self.descriptor, "wb", closefd=False) as stream:
                    yield stream


def _is_redirected(stream: TextIO) -> bool:
    """Whether a program that runs a command within itself has put its own stream in place."""
    try:
        return stream.fileno() != STDOUT
    except OSError:
        return True


def say(text: str) -> None:
    print(text, file=sys.stderr)


def say_error(text: str) -> None:
    say(f"fisherzeros: error: {text}")
