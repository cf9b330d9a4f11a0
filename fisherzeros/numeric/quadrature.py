"""FLINT's rigorous integration (Johansson, 2018), made to pass exceptions on."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType

from flint import acb, acb_series, arb, arb_series

SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGALRM") if hasattr(signal, n)]


def integral(integrand: Callable[[acb], acb], end: arb, **tolerances: arb | int) -> acb:
    """The integral from 0 to `end`. The integrand must be NaN wherever it is not analytic.

    `acb.integral` swallows whatever its integrand raises, Ctrl-C included, and goes on. Here the
    first exception is kept, the integrand turns to 0 so that FLINT returns, and it is raised then.
    """
    failures: list[BaseException] = []

    def guarded(x: acb, _analytic: bool) -> acb:
        try:
            return acb(0) if failures else integrand(x)
        except BaseException as failure:
            failures.append(failure)
            return acb(0)

    with _signals_kept(failures):
        value = acb.integral(guarded, 0, end, **tolerances)  # type: ignore[arg-type]
    if failures:
        raise failures[0]
    return value


def series_integral(
    integrand: Callable[[acb], acb_series | None], end: arb, terms: int, bits: int
) -> arb_series:
    """The same for a real power series, term by term. None stands for "not analytic here"."""
    known: dict[str, acb_series | None] = {}

    def term(order: int, x: acb) -> acb:
        if (key := x.repr()) not in known:
            known[key] = integrand(x)
        if (series := known[key]) is None:
            return acb("nan")
        return series[order]

    tolerance = arb((1, 16 - bits))
    most = 2000 * bits + bits**2
    within = partial(integral, abs_tol=tolerance, rel_tol=tolerance, eval_limit=most)
    return arb_series([within(partial(term, k), end).real for k in range(terms)], prec=terms)


@contextmanager
def _signals_kept(failures: list[BaseException]) -> Iterator[None]:
    """A signal may be handled just outside any `try`, so its handler must not raise at all."""

    def keep(handler: Callable[..., object], number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as failure:
            failures.append(failure)

    heard = SIGNALS if threading.current_thread() is threading.main_thread() else []
    handlers = {number: h for number in heard if callable(h := signal.getsignal(number))}
    try:
        for number, handler in handlers.items():
            signal.signal(number, partial(keep, handler))
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
