"""A Dask cluster as an executor."""

from __future__ import annotations

import pickle
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import partial
from hashlib import sha256
from typing import TYPE_CHECKING, ParamSpec, TypeVar, cast

from ..errors import InputError

if TYPE_CHECKING:
    from distributed import Client

P = ParamSpec("P")
R = TypeVar("R")

LARGE_BYTES = 20_000
MOST_KEPT = 8


class Cluster(Executor):
    """Dask's own executor waits for ever on a scheduler that is gone; its plain futures do not."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self._sent: dict[bytes, object] = {}
        self._last: tuple[object, list[object]] = (None, [])

    def submit(self, function: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> Future[R]:
        if function is not self._last[0]:
            parts: list[object] = [function]
            if isinstance(function, partial) and not function.keywords:
                parts = [function.func, *function.args]  # stages differ, but share a polynomial
            self._last = function, [self._shared(part) for part in parts]
        return cast("Future[R]", self._send(_call, args, kwargs, *self._last[1]))

    def _send(self, function: Callable[..., object], *arguments: object) -> object:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # the data goes only once
            return self.client.submit(function, *arguments, pure=False, retries=3)

    def _shared(self, part: object) -> object:
        """What is large goes once, as a task that later ones depend on.

        Unlike scattered data, that outlives the loss of every worker.
        """
        from distributed.protocol.pickle import dumps

        if len(data := dumps(part)) < LARGE_BYTES:
            return part
        if (key := sha256(data).digest()) not in self._sent:
            self._sent[key] = self._send(pickle.loads, data)
            self._sent = dict(list(self._sent.items())[-MOST_KEPT:])
        return self._sent[key]


def _call(
    args: Sequence[object], kwargs: dict[str, object], function: Callable[..., R], *bound: object
) -> R:
    return function(*bound, *args, **kwargs)


def watched(executor: Executor) -> Executor:
    """A `Cluster` in the place of a Dask client or its executor, and any other as it is."""
    if not type(executor).__module__.startswith("distributed."):
        return executor
    return Cluster(cast("Client", getattr(executor, "_client", executor)))


@contextmanager
def connect(address: str, explain: Callable[[str], None] | None = None) -> Iterator[Executor]:
    """Connect to a Dask cluster, to share long work among its machines.

    Use it as `with fz.connect(address) as cluster:`, and pass `executor=cluster` to `find_zeros`,
    `verify` or `scaling`. The work survives the loss of a worker. It needs the `cluster` extra.
    For the cores of one machine, `workers` is enough.

    Parameters
    ----------
    address : str
        Where the scheduler listens, as "tcp://HOST:PORT".
    explain : callable, optional
        It is called with a remark if no worker has joined yet; `print` will do.

    Returns
    -------
    context manager
        It gives a `concurrent.futures.Executor`, and closes the connection after the block.

    Raises
    ------
    InputError
        If Dask is not installed, the address is malformed, or no scheduler answers in 10 seconds.

    Examples
    --------
    A malformed address is refused at once.

    >>> import fisherzeros as fz
    >>> try:
    ...     with fz.connect("tcp://localhost:no-port") as cluster:
    ...         fz.verify(fz.BrascampKunz(64, 64), executor=cluster)
    ... except fz.InputError:
    ...     print("no cluster")
    no cluster
    """
    try:
        from distributed import Client
        from distributed.comm import get_address_host
    except ImportError:
        raise InputError(
            '`connect` needs Dask; install the extra with pip install ".[cluster]"'
        ) from None
    try:
        get_address_host(address)  # a client with a malformed one would hang when it is closed
        client = Client(address, timeout=10, set_as_default=False)
        has_workers = bool(client.nthreads())
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if explain and not has_workers:
            explain(f"waiting for workers to join {address}")
        yield Cluster(client)
