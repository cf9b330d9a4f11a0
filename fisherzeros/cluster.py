"""A Dask cluster as an executor."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, ParamSpec, TypeVar, cast

from .errors import InputError

if TYPE_CHECKING:
    from distributed import Client

P = ParamSpec("P")
R = TypeVar("R")


class Cluster(Executor):
    """Dask's own executor waits for ever on a scheduler that is gone; its plain futures do not."""

    def __init__(self, client: Client) -> None:
        self.client = client

    def submit(self, function: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> Future[R]:
        future = self.client.submit(partial(function, **kwargs), *args, pure=False, retries=3)
        return cast("Future[R]", future)


def watched(executor: Executor) -> Executor:
    """A `Cluster` in the place of a Dask client or its executor, and any other as it is."""
    if not type(executor).__module__.startswith("distributed."):
        return executor
    return Cluster(cast("Client", getattr(executor, "_client", executor)))


@contextmanager
def connect(address: str, explain: Callable[[str], None] | None = None) -> Iterator[Executor]:
    """An `executor` on the Dask scheduler at `address`. It survives the loss of a worker.

    `explain` is called with a remark if no worker has joined yet.
    """
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask; install the extra with pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
        has_workers = bool(client.nthreads())
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if explain and not has_workers:
            explain(f"waiting for workers to join {address}")
        yield Cluster(client)
