"""What rational numbers have in common."""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd

from flint import fmpz


def common_denominator(numbers: Iterable[Fraction]) -> int:
    denominator = fmpz(1)
    for other in {number.denominator for number in numbers}:
        denominator = denominator.lcm(other)
    return int(denominator)


def common_divisor(numbers: Iterable[Fraction]) -> Fraction:
    """The largest rational of which all are whole multiples."""
    numbers = list(numbers)
    denominator = common_denominator(numbers)
    return Fraction(gcd(*(int(n * denominator) for n in numbers)), denominator)


def int_if_whole(number: Fraction) -> int | Fraction:
    return number.numerator if number.denominator == 1 else number


def ceil_div(top: int, bottom: int) -> int:
    return -(-top // bottom)
