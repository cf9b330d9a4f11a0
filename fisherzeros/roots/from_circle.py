"""The Taylor series of a function, from its values at the n-th roots of unity.

There w^n = 1, so the discrete Fourier transform of the values adds each term from the n-th on to
one of the first n. The terms that are left out thus count twice: once as they are missing, and
once as they fold onto the others.
"""

from collections.abc import Sequence

from flint import acb, arb

from ..numeric.balls import conjugate


def taylor_series(values: Sequence[acb], tail: arb) -> tuple[list[acb], arb]:
    """n coefficients, and a bound on the sum of the moduli of all the errors in the series.

    So it bounds the error of their polynomial on |w| <= 1. The `values` are at exp(2 pi i j/n), and
    `tail` bounds the sum of the moduli of the true coefficients from the n-th on.
    """
    return [c / len(values) for c in acb.dft(values)], 2 * tail


def cauchy_tail(bound: arb, reach: int, count: int) -> arb:
    """That `tail` for `count` values, if the function is analytic and within `bound` of a constant
    on |w| <= reach. By Cauchy's bound, the k-th coefficient is at most bound/reach^k."""
    return bound / arb(reach) ** (count - 1) / (reach - 1)


def with_lower_half(upper: Sequence[acb]) -> list[acb]:
    """The values of a real function all around, from those between w = 1 and w = -1 inclusive."""
    return [*upper, *map(conjugate, upper[-2:0:-1])]
