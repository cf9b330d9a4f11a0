"""Running independent pieces of work here, in a pool of processes, or on a user's executor."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from .errors import InputError
from .precision import whole_number
from .progress import report

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")
R = TypeVar("R")

MOST_WORKERS = 1024
POOL_WORTHY_SECONDS = 0.1
LONGEST_BATCH_SECONDS = 0.25  # keeps progress, checkpoints and Ctrl-C responsive
SHORTEST_BATCH_SECONDS = 0.02
BATCHES_PER_WORKER = 20  # small batches leave no worker idle for long at the end


class Runner:
    """Maps a function over batches of items. Results never depend on where they were computed."""

    def __init__(self, workers: int = 1, executor: Executor | None = None) -> None:
        self.workers = whole_number(workers, "workers")
        if self.workers > MOST_WORKERS:
            raise InputError(f"workers must be at most {MOST_WORKERS}, not {workers}")
        self._executor = executor
        self._pool: Any = None

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, *failure: object) -> None:
        if self._pool is not None:
            # shutdown() alone would wait for running batches, and there is no public way round.
            for process in list(self._pool._processes.values()):
                process.kill()
            # A worker may die halfway through a result; its reader must then see the pipe end.
            self._pool._result_queue._writer.close()
            self._pool.shutdown(cancel_futures=True)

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
        size = max(1, -(-len(items) // count))
        batches = [items[start : start + size] for start in range(0, len(items), size)]
        futures = [executor.submit(function, batch) for batch in batches] if executor else []
        try:
            for index, batch in enumerate(batches):
                if stage:
                    report(stage, index * size, len(items))
                yield from futures[index].result() if executor else function(batch)
        finally:
            if self._pool is None:
                for future in futures:
                    future.cancel()

    def start(self, function: Callable[[], R], seconds: float) -> Callable[[], R]:
        """Begin `function` in the background if that pays; call the return value for its result."""
        executor = self._executor_for(seconds)
        if executor is None:
            return function
        future: Future[R] = executor.submit(function)
        return future.result

    def _executor_for(self, seconds: float) -> Executor | None:
        if self._executor is None and self.workers > 1 and seconds > POOL_WORTHY_SECONDS:
            import multiprocessing
            from concurrent.futures import ProcessPoolExecutor

            context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
            self._executor = self._pool = ProcessPoolExecutor(self.workers, context, _obey_parent)
        return self._executor


def _obey_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    import multiprocessing

    def exit_with_parent() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=exit_with_parent, daemon=True).start()
