"""Running independent pieces of work here, in a pool of processes, or on a user's executor."""

from __future__ import annotations

import os
import signal
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from ..errors import FisherZerosError, InputError, WorkerError
from ..limits import ignore_limits, limits_ignored
from ..numeric.precision import whole_number
from ..numeric.rationals import ceil_div
from ..progress import report
from .cluster import watched

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future
    from multiprocessing.connection import Connection

T = TypeVar("T")
R = TypeVar("R")

MOST_WORKERS = 1024
MOST_WINDOWS_WORKERS = 60
POOL_WORTHY_SECONDS = 0.3  # less work is done here in the time that it takes to hand it over
LONGEST_BATCH_SECONDS = 0.25  # keeps progress, checkpoints and Ctrl-C responsive
SHORTEST_BATCH_SECONDS = 0.02
BATCHES_PER_WORKER = 20  # small batches leave no worker idle for long at the end
FEEDER_WAIT_SECONDS = 1  # one that is still writing to a killed worker would never end


class Runner:
    """Maps a function over batches of items. Results never depend on where they were computed."""

    def __init__(self, workers: int = 1, executor: Executor | None = None) -> None:
        self.workers = whole_number(workers, "workers")
        if self.workers > MOST_WORKERS:
            raise InputError(f"workers must be at most {MOST_WORKERS}, not {workers}")
        self._executor = None if executor is None else watched(executor)
        self._is_borrowed = executor is not None
        self._cleanup = ExitStack()

    def __enter__(self) -> Runner:
        self._cleanup.callback(_current.reset, _current.set(self))
        return self

    def __exit__(self, *failure: object) -> None:
        """Stop all work at once. Whatever is asked of this runner later is done in this process."""
        self.workers, self._executor = 1, None
        self._cleanup.close()

    def map(
        self,
        function: Callable[[Sequence[T]], Sequence[R]],
        items: Sequence[T],
        seconds: float,
        stage: str | None = None,
    ) -> Iterator[R]:
        """Yield one result for each item, in order. `seconds` estimates the whole serial cost."""
        executor = self._executor_for(seconds)
        count = int(seconds / LONGEST_BATCH_SECONDS) + 1
        if executor is not None:
            workers = max(self.workers, 2)
            worthwhile = min(int(seconds / SHORTEST_BATCH_SECONDS), BATCHES_PER_WORKER * workers)
            count = max(count, worthwhile, 2 * workers)
        size = max(1, ceil_div(len(items), count))
        batches = [items[start : start + size] for start in range(0, len(items), size)]
        futures = [_submit(executor, function, batch) for batch in batches] if executor else []
        try:
            for index, batch in enumerate(batches):
                if stage:
                    report(stage, index * size, len(items))
                yield from _result(futures[index]) if executor else function(batch)
        finally:
            for future in futures if self._is_borrowed else ():
                with suppress(Exception):  # a scheduler that is gone has nothing left to cancel
                    future.cancel()

    def each(
        self, function: Callable[[T], R], items: Sequence[T], seconds: float, stage: str
    ) -> Iterator[R]:
        """`map`, for a function of one item. It is under the same limits wherever it runs."""
        return self.map(partial(_each, function, limits_ignored()), items, seconds, stage)

    def start(self, function: Callable[[], R], seconds: float) -> Callable[[], R]:
        """Begin `function` in the background if that pays; call the return value for its result."""
        executor = self._executor_for(seconds)
        if executor is None:
            return function
        return partial(_result, _submit(executor, function))

    def _executor_for(self, seconds: float) -> Executor | None:
        if seconds <= POOL_WORTHY_SECONDS and not self._is_borrowed:
            return None
        if self._executor is None and self.workers > 1:
            self._executor = self._cleanup.enter_context(_pool(self.workers))
        return self._executor


def _each(function: Callable[[T], R], unlimited: bool, items: Sequence[T]) -> list[R]:
    with ignore_limits(unlimited):
        return [function(item) for item in items]


_current: ContextVar[Runner | None] = ContextVar("runner", default=None)


def current_runner() -> Runner:
    """That of the innermost `with Runner(...)`, for work deep inside a call."""
    return _current.get() or Runner()


@contextmanager
def _pool(workers: int) -> Iterator[Executor]:
    """Loky's workers are new interpreters: they inherit no lock, and never import the script."""
    from multiprocessing import Pipe

    from loky import ProcessPoolExecutor

    if sys.platform == "win32":
        workers = min(workers, MOST_WINDOWS_WORKERS)
    lifeline, held = Pipe(duplex=False)
    # Loky would take a large polynomial for a leak, and restart the worker with a warning.
    env = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}
    # Unless this is set, it shows a traceback when FLINT aborts for want of memory.
    env["PYTHONFAULTHANDLER"] = os.environ.get("PYTHONFAULTHANDLER", "")
    with lifeline, held, _feeder_awaited(), ExitStack() as cleanup:
        with _working_directory_off_the_path():
            pool = ProcessPoolExecutor(
                workers, initializer=_obey_parent, initargs=(lifeline,), env=env
            )
            cleanup.callback(pool.shutdown, kill_workers=True)
            with _deaf_to_ctrl_c():
                _submit(pool, int)  # starts the workers
        yield pool


@contextmanager
def _feeder_awaited() -> Iterator[None]:
    """Loky leaves its feeder thread to end alone. Cut off at exit, that warns of a leaked lock."""
    before = set(threading.enumerate())
    try:
        yield
    finally:
        for thread in set(threading.enumerate()) - before:
            if thread.name == "QueueFeederThread":
                thread.join(FEEDER_WAIT_SECONDS)


@contextmanager
def _working_directory_off_the_path() -> Iterator[None]:
    """Loky starts its processes with -m and -c, which would let a user's random.py be imported."""
    with ExitStack() as restore:
        if sys.version_info < (3, 11):  # which has no such setting
            restore.callback(os.chdir, os.getcwd())
            os.chdir(sysconfig.get_path("stdlib"))
        elif "PYTHONSAFEPATH" not in os.environ:
            restore.callback(os.environ.pop, "PYTHONSAFEPATH", None)
            os.environ["PYTHONSAFEPATH"] = "1"
        yield


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Children inherit this, so a Ctrl-C while they start shows no traceback. Ours is held."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # now, since starting it unblocks the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _obey_parent(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def exit_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()


def _submit(executor: Executor, function: Callable[..., R], *arguments: object) -> Future[R]:
    with _losses_named():
        return executor.submit(function, *arguments)


def _result(future: Future[R]) -> R:
    with _losses_named():
        return future.result()


@contextmanager
def _losses_named() -> Iterator[None]:
    """Each kind of executor has exceptions of its own for workers that are gone."""
    from asyncio import CancelledError

    try:
        yield
    except (FisherZerosError, MemoryError):
        raise
    except (Exception, CancelledError) as error:
        cause = " ".join(f"{type(error).__name__} {error}".split())[:120]
        if type(error).__name__ == "TerminatedWorkerError":  # loky's, whose text is a page long
            cause = "one was ended, perhaps for want of memory"
        raise WorkerError(
            f"the workers or their scheduler failed or were lost ({cause}); run it again"
        ) from error
