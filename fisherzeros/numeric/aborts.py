"""FLINT and GMP raise no MemoryError: they abort the process. A program may have the last word."""

import ctypes
import faulthandler
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

# A handler from `signal` would run only after the abort had returned, which it never does.
_Handler = ctypes.CFUNCTYPE(None, ctypes.c_int)
_Setter = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)

_earlier_handlers: list[int | None] = []


@contextmanager
def on_abort(end: Callable[[], NoReturn]) -> Iterator[None]:
    """Inside the block, an abort calls `end`, unless the user has asked Python to trace crashes."""
    if faulthandler.is_enabled():
        yield
        return
    handler = _Handler(lambda _: end())
    _earlier_handlers.append(_set_handler(handler))
    try:
        yield
    finally:
        _set_handler(_earlier_handlers.pop())


@contextmanager
def aborts_left_alone() -> Iterator[None]:
    """For FLINT's own threads, where `end` would wait for ever for Python's lock."""
    if not _earlier_handlers:
        yield
        return
    ours = _set_handler(_earlier_handlers[0])
    try:
        yield
    finally:
        _set_handler(ours)


def _set_handler(handler: object) -> int | None:
    """Returns the one before."""
    return _Setter(("PyOS_setsig", ctypes.pythonapi))(signal.SIGABRT, handler)
