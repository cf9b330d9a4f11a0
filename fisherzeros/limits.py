"""Cost estimates, and the limits past which a job is refused before it starts.

Every constant of a cost, here and beside the engines, is fitted to timings on one core, and is
meant to be right within a small factor. The benchmark's "estimated / measured" rows check that.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from .errors import LimitError

MOST_SECONDS = 2 * 3600
MOST_BYTES = 8e9
MOST_DIGITS = 5_000_000  # beyond it, one call of FLINT takes minutes and is deaf to Ctrl-C
MOST_LEVELS = 1_000_000  # of a graph's energy, each of which is then handled on its own
SECONDS_PER_EXPANDED_BIT, BYTES_PER_EXPANDED_BIT = 1.5e-8, 1.5  # of the product forms
SECONDS_PER_PAIR_OF_ROOTS = 1.2e-6  # of the search in doubles
SECONDS_PER_LISTED_BALL, BYTES_PER_LISTED_BALL = 7e-5, 1000  # Python's overhead
OVERRIDE = "To run it anyway, pass --force (in Python, use fisherzeros.ignore_limits())."

_enforced = ContextVar("enforced", default=True)


class Cost(NamedTuple):
    """An estimate of what a job takes on one core. Past 2 hours or 8 GB it is refused.

    Attributes
    ----------
    seconds : float
    bytes : float
    advice : str
        What would help. A refusal quotes it.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.Cost(seconds=60, bytes=1e9).times(2)
    Cost(seconds=120, bytes=2000000000.0, advice='')
    """

    seconds: float
    bytes: float
    advice: str = ""

    def times(self, time: float, memory: float | None = None) -> "Cost":
        """That of a larger job.

        Parameters
        ----------
        time : float
            The factor on the seconds.
        memory : float, optional
            That on the bytes, if it is another.

        Returns
        -------
        Cost

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Cost(60, 1000).times(3, memory=1)
        Cost(seconds=180, bytes=1000, advice='')
        """
        return Cost(time * self.seconds, (memory or time) * self.bytes, self.advice)


@contextmanager
def ignore_limits(ignore: bool = True) -> Iterator[None]:
    """Inside this block, jobs start whatever their estimated cost.

    Parameters
    ----------
    ignore : bool
        False applies the limits again.

    Returns
    -------
    context manager

    Examples
    --------
    >>> import fisherzeros as fz
    >>> with fz.ignore_limits():
    ...     fz.Torus(4, 4).polynomial().degree
    16
    """
    token = _enforced.set(not ignore)
    try:
        yield
    finally:
        _enforced.reset(token)


def limits_ignored() -> bool:
    return not _enforced.get()


def is_past_the_limits(cost: Cost) -> bool:
    return _enforced.get() and (cost.seconds > MOST_SECONDS or cost.bytes > MOST_BYTES)


def check(cost: Cost, job: str) -> None:
    if is_past_the_limits(cost):
        hours = cost.seconds / 3600
        time = f"{hours:.2g} hours" if hours >= 1 else f"{cost.seconds:.0f} seconds"
        message = (
            f"{job} is too large: an estimated {time} and {cost.bytes / 1e9:.2g} GB, past the "
            f"limit of {MOST_SECONDS // 3600} hours or {MOST_BYTES / 1e9:.0f} GB. {cost.advice}"
        )
        error = LimitError(f"{message.rstrip()}\n{OVERRIDE}")
        error.cost = cost
        raise error


def check_count(count: int, most: int, things: str, advice: str = "") -> None:
    """The same for a limit that is a number of things, and not a time or a memory."""
    if _enforced.get() and count > most:
        message = f"{bounded(count):.3g} {things} are past the limit of {most}. {advice}"
        raise LimitError(f"{message.rstrip()}\n{OVERRIDE}")


def bounded(count: float) -> float:
    """A count as a float that the formulas cannot overflow on."""
    return float(min(count, 1e40))


def multiplication_seconds(bits: float) -> float:
    """One product of two balls: Python's overhead, and the best of FLINT's three methods."""
    bits = bounded(bits)
    return 3e-7 + min(1e-13 * bits**2, 1.2e-11 * bits**1.45, 8e-9 * bits)


def expansion_cost(degree: float, bits: float) -> Cost:
    """Multiplying out a product form into `degree` coefficients of `bits` bits."""
    size = bounded(degree) * (bounded(bits) + 200)
    return Cost(SECONDS_PER_EXPANDED_BIT * size, BYTES_PER_EXPANDED_BIT * size)


def solve_cost(degree: float, height: float, bits: float) -> Cost:
    """All roots to `bits`, for a squarefree polynomial with coefficients of `height` bits."""
    n, bits = bounded(degree), bounded(bits)
    # Local models cap the terms and the bits of an evaluation.
    terms = min(n, 500 + bits)
    working = min(bounded(height), 3 * n, 1000) + bits
    search = SECONDS_PER_PAIR_OF_ROOTS * n**2 * (1 + n / 16000)
    refinement = 2 * n * terms * (working / bits) * (multiplication_seconds(bits) - 2e-7)
    return Cost(search + refinement, 6e7 + n * (6 * min(bounded(height), 3 * n) + 4 * bits + 5000))


def listing_cost(count: float, bits: float, products: float = 40) -> Cost:
    """`count` balls, each from a formula that costs about that many products."""
    each = SECONDS_PER_LISTED_BALL + bounded(products) * multiplication_seconds(bits)
    return Cost(each, BYTES_PER_LISTED_BALL + 2 * bounded(bits)).times(bounded(count))
