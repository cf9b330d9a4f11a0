"""The one way to zeros: ask the source for its plans, and carry out the best."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace

from flint import fmpz_poly

from .limits import bounded
from .numeric.precision import Numeric, working_precision
from .plan import carry_out
from .polynomial import PlainPolynomial, polynomial_of_terms, terms_of
from .runtime.atomic import PathLike
from .runtime.execution import Runner
from .source import Source, formula_bits
from .zeros import Request, Window, Zero, Zeros, first_in_window, how_many_first

Solvable = Source | Zeros | fmpz_poly | str | Iterable[Numeric | complex]

FEWEST_SPINS_TO_SEARCH = 4096  # on a smaller lattice, all the zeros are as quick as a few
MOST_LOW_ZEROS = 400


def find_zeros(
    polynomial: Solvable,
    digits: int = 30,
    variable: str | None = None,
    *,
    method: str = "auto",
    leading: bool = False,
    first: int | None = None,
    window: str | Sequence[Numeric] | None = None,
    symmetries: bool = True,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
) -> Zeros:
    """Find the zeros of a partition function, as disjoint balls with multiplicities.

    Each ball is proved to hold its zero, however ill-conditioned the polynomial is: the precision
    rises until the proof goes through. For an `InexactTable` the balls are as wide as the data
    makes them, and for `Sampled` data they are statistical errors.

    Parameters
    ----------
    polynomial : Source, Zeros, str or list
        A model, a partition function or saved zeros. Or a bare polynomial: text such as "x^2 - 2",
        a sympy expression, or real or complex numbers with the constant term first.
    digits : int
        Each radius is under 10^-digits of its zero's modulus.
    variable : str, optional
        "u" = exp(2K), "z" = sinh 2K, "x" = exp(-4K), "v" = tanh K, "y" = exp(K), "K", "t", or for a
        Potts model "p". By default it is the source's own.
    method : str
        "analytic" for a model's closed form, "numeric" for the root finder, which sees only
        coefficients, or "auto".
    leading : bool
        The same as `first=1`.
    first : int, optional
        Keep so many of the zeros with Re K > 0, those with the smallest Im K > 0.
    window : tuple, optional
        Keep those within (left, right, bottom, top). With `first`, the first ones in there.
    symmetries : bool
        False turns off the changes of variable that shrink a symmetric polynomial.
    workers : int
        So many processes share the work, which does not change the result.
    executor : concurrent.futures.Executor, optional
        Or this does, such as a cluster from `connect`.
    checkpoint : path, optional
        A file in which a long solve is saved, and from which it resumes.

    Returns
    -------
    Zeros

    Raises
    ------
    InputError
        If the source cannot answer that, or has no leading zero.
    LimitError
        If the job is past the limits.
    CertificationError
        If no proof is found.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> zeros = fz.find_zeros(fz.Torus(8, 8), digits=40, variable="K", first=2)
    >>> print(f"{zeros[0]:.8f}")
    0.40990188+0.10215054j
    >>> fz.find_zeros("(x - 1)^2 (x + 2)").multiplicities
    [1, 2]
    """
    count = how_many_first(leading, first)
    rectangle = None if window is None else Window.of(window)
    request = Request(digits, variable, count, method, symmetries, checkpoint, rectangle)
    if not isinstance(polynomial, Source | Zeros):
        polynomial = PlainPolynomial.of(polynomial)
    with Runner(workers, executor):
        return zeros_of(polynomial, request)


def leading_zero(polynomial: Solvable, digits: int = 30, variable: str | None = None) -> Zero:
    """Find the zero with Re K > 0 and the smallest Im K > 0, without solving for the others.

    For exact counts it is proved that no zero lies nearer the axis. Where that proof fails, or a
    count is negative, all the zeros are found instead.

    Parameters
    ----------
    polynomial : Source, Zeros, str or list
        A model, a partition function or saved zeros. Or a bare polynomial: text such as "x^2 - 2",
        a sympy expression, or real or complex numbers with the constant term first.
    digits : int
        Each radius is under 10^-digits of its zero's modulus.
    variable : str, optional
        "u" = exp(2K), "z" = sinh 2K, "x" = exp(-4K), "v" = tanh K, "y" = exp(K), "K", "t", or for a
        Potts model "p". By default it is the source's own.

    Returns
    -------
    Zero
        For an `Ensemble`, the mean of its samples' leading zeros.

    Raises
    ------
    InputError
        If there is none.
    LimitError
        If the job is past the limits.
    CertificationError
        If no proof is found.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> print(f"{fz.leading_zero(fz.BrascampKunz(8, 8), variable='K'):.6f}")
    0.428308+0.132121j
    """
    if not isinstance(polynomial, Source | Zeros):
        polynomial = polynomial_of_terms(terms_of(polynomial))
    return find_zeros(polynomial, digits, variable, leading=True).leading()


def zeros_of(source: Source | Zeros, request: Request) -> Zeros:
    """`find_zeros`, on the workers of the call that it is in."""
    if (window := request.window) is None:
        return _planned(source, request)
    if request.first:

        def lowest(count: int) -> Zeros:
            return _planned(source, replace(request, first=count))

        return first_in_window(lowest, request.first, window)
    low = _low_zeros(source, request, window) if isinstance(source, Source) else None
    return _planned(source, request).within(window) if low is None else low


def _planned(source: Source | Zeros, request: Request) -> Zeros:
    return carry_out(source.zero_plans(request))


def _low_zeros(source: Source, request: Request, window: Window) -> Zeros | None:
    """A few zeros that include all those in a window, if that lies near the real axis of K."""
    spins = bounded(source.spins or 0)
    may_skip_the_solver = request.allows_any_method or request.method == "analytic"
    if not (spins >= FEWEST_SPINS_TO_SEARCH and may_skip_the_solver and source.finds_first_alone()):
        return None
    with working_precision(formula_bits(source, 64)):
        height = source.plane().height_of(window.ball(), request.variable or source.variable)
    count = 2 + spins * height**2  # about as many lie below that height
    while count <= min(MOST_LOW_ZEROS, min(source.shape or [0]) // 4):
        zeros = _planned(source, replace(request, first=int(count), window=None))
        if (inside := zeros.all_in(window)) is not None:
            return inside
        count *= 2
    return None
