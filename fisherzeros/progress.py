"""Progress of long work, shown only when asked for."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import NoReturn as Never

    from tqdm import tqdm

PATIENCE_SECONDS = 0.5


class _Display:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.stage = ""
        self.bar: tqdm[Never] | None = None

    def update(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() - self.started < PATIENCE_SECONDS:
            return
        if self.bar is None or (stage, total) != (self.stage, self.bar.total):
            from tqdm import tqdm

            class Bar(tqdm):
                monitor_interval = 0  # leaves no thread behind

            self.clear()
            layout = "{desc} {bar} {n_fmt}/{total_fmt} [{elapsed}, {remaining} left]"
            self.stage = stage
            self.bar = Bar(
                desc=stage, initial=done, total=total, leave=False, miniters=0, bar_format=layout
            )
        self.bar.update(done - self.bar.n)

    def clear(self) -> None:
        if self.bar is not None:
            self.bar.close()
            self.bar = None


_display: ContextVar[_Display | None] = ContextVar("display", default=None)


@contextmanager
def show_progress(enabled: bool = True) -> Iterator[None]:
    """Draw progress bars on stderr for the work inside a `with` block.

    A bar appears only after half a second, and is taken away when the work ends. Outside such a
    block the package prints nothing.

    Parameters
    ----------
    enabled : bool, optional
        False turns the bars off, also inside a block that turned them on.

    Returns
    -------
    context manager
        For the `with` block.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> with fz.show_progress():
    ...     result = fz.verify(fz.BrascampKunz(4, 4))
    >>> result.passed
    True
    """
    token = _display.set(_Display() if enabled and sys.stderr else None)
    try:
        yield
    finally:
        clear_progress()
        _display.reset(token)


def report(stage: str, done: int, total: int) -> None:
    if display := _display.get():
        with suppress(OSError):  # a bar that cannot be drawn must not end the work
            display.update(stage, done, total)


def clear_progress() -> None:
    """Take the bar off the terminal, before anything else is printed there."""
    if display := _display.get():
        with suppress(OSError):
            display.clear()
