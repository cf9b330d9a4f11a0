"""Stdout and stderr, whose readers may leave early without changing the exit code."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO


@contextmanager
def reader_may_leave(stream: TextIO) -> Iterator[None]:
    """A closed pipe ends the block, and whatever is written to the stream later is dropped."""
    try:
        yield
        stream.flush()
    except BrokenPipeError:
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def say(text: str) -> None:
    if sys.stderr is not None:
        with reader_may_leave(sys.stderr):
            print(text, file=sys.stderr)
