"""The zeros in the field, at a fixed coupling (Lee and Yang, 1952)."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..errors import InputError
from ..numeric.precision import Numeric, whole_number, working_precision
from ..runtime.execution import Runner
from ..solve import zeros_of
from ..source import SQUARE_ASSUMED, Source, assumes_square, coupling, coupling_ball
from ..zeros import Request, VariableMap, Window, Zeros, how_many_first
from .joint import joint_of

LARGEST_COUPLING = 1000


def lee_yang(
    source: Source,
    k: Numeric,
    digits: int = 30,
    variable: str = "mu",
    *,
    leading: bool = False,
    first: int | None = None,
    window: str | Sequence[Numeric] | None = None,
    workers: int = 1,
    executor: Executor | None = None,
) -> Zeros:
    """Find the zeros of Z in the magnetic field, at a fixed coupling.

    For a ferromagnet without fixed spins they lie on the circle |mu| = 1 (Lee and Yang, Phys. Rev.
    87, 410, 1952). Their multiplicities are exact.

    Parameters
    ----------
    source : Source
        A model, or a file's table or series that has M.
    k : number or "critical"
        The coupling.
    digits : int
        Each radius is under 10^-digits of its zero's modulus.
    variable : str
        "h", or the fugacity "mu". That is exp(-2h) for Ising spins, and exp(-h) for Potts and
        Blume-Capel spins.
    leading : bool
        The same as `first=1`.
    first : int, optional
        Keep so many of the zeros with the smallest Im h > 0.
    window : tuple, optional
        Keep those within (left, right, bottom, top).
    workers : int
        So many processes share the work, which does not change the result.
    executor : concurrent.futures.Executor, optional
        Or this does, such as a cluster from `connect`.

    Returns
    -------
    Zeros

    Raises
    ------
    InputError
        If the source does not know M, or is in a field already.
    LimitError
        If the job is past the limits.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> zeros = fz.lee_yang(fz.Torus(3, 3), "0.4")
    >>> len(zeros), {round(abs(complex(zero)), 12) for zero in zeros}
    (9, {1.0})
    """
    request = Request(whole_number(digits, "digits"), variable, how_many_first(leading, first))
    with Runner(workers, executor):
        rectangle = None if window is None else Window.of(window)
        return lee_yang_zeros(source, k, replace(request, window=rectangle))


def lee_yang_zeros(source: Source, k: Numeric, request: Request) -> Zeros:
    """`lee_yang`, on the workers of the call that it is in."""
    value = coupling(k, "the coupling")
    if isinstance(value, Fraction) and abs(value) > LARGEST_COUPLING:
        raise InputError(f"the coupling must lie within ±{LARGEST_COUPLING}")
    VariableMap(is_field=True).meaning(str(request.variable))
    as_ball = partial(coupling_ball, source, value)
    with working_precision(64):
        as_ball()  # so that an unknown critical one is refused before the counting

    in_h = joint_of(source).at_coupling(as_ball)
    assumed = [SQUARE_ASSUMED] if assumes_square(source, value) else []
    in_h.notes = tuple(dict.fromkeys([*assumed, *source.notes, *in_h.notes]))
    in_h.description = f"{source.description} at K = {'Kc' if value == 'critical' else k}"
    vars(in_h)["model"] = source.model
    return zeros_of(in_h, request)
