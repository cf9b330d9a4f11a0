"""Couplings as users give them: exact numbers, ranges, and "critical"."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, TypeAlias

from flint import arb

from ..errors import InputError
from ..numeric.precision import brief, exact, to_ball
from ..zeros import Zeros
from .base import Source, limit_of
from .spin import ISING

Coupling: TypeAlias = Fraction | Literal["critical"]

MOST_COUPLINGS = 1_000_000
LARGEST_COUPLING = 10_000
SMALLEST_COUPLING = Fraction(1, 10**5000)
SQUARE_ASSUMED = (
    "the source does not name its lattice, so 'critical' is taken as that of the isotropic square "
    "lattice, asinh(1)/2; for any other, give K as a number"
)


def coupling(value: object, name: str = "K") -> Coupling:
    """An exact coupling: a rational, or "critical"."""
    if isinstance(value, str) and value.strip().lower() == "critical":
        return "critical"
    if isinstance(value, arb) and not value.is_exact():
        raise InputError(f"{name} must be exact: give 'critical', or a ball's midpoint `mid()`")
    number = exact(value, name)
    if abs(number) > LARGEST_COUPLING:
        raise InputError(f"{name} must lie within ±{LARGEST_COUPLING}")
    if 0 < abs(number) < SMALLEST_COUPLING:
        raise InputError(f"{name} must be 0, or at least {brief(SMALLEST_COUPLING)} in size")
    return number


def couplings(values: Iterable[object]) -> list[Coupling]:
    """Exact couplings, among which the text START:STOP:COUNT stands for a range."""
    found: list[Coupling] = []
    for item in values:
        if not (isinstance(item, str) and ":" in item):
            found.append(coupling(item))
            continue
        start, stop, text = [*item.split(":", 2), ""][:3]
        count = int(text) if text.strip().isdecimal() and len(text) < 10 else 0
        if not 1 <= count <= MOST_COUPLINGS - len(found):
            raise InputError(
                f"a range is START:STOP:COUNT with COUNT from 1 to {MOST_COUPLINGS} in all, "
                f"such as 0.3:0.6:31, not {item!r}"
            )
        first, last = exact(start, "`k`"), exact(stop, "`k`")
        bits = sum(n.bit_length() for end in (first, last) for n in end.as_integer_ratio())
        if bits * count > 400 * MOST_COUPLINGS:
            raise InputError(f"the ends of {item!r:.40} have too many digits for so long a range")
        found += [coupling(first + (last - first) * k / max(count - 1, 1)) for k in range(count)]
    return found


def square_critical_coupling() -> arb:
    return arb(1).asinh() / 2


def assumes_square(source: Source | Zeros, k: Coupling) -> bool:
    is_ising = isinstance(source, Zeros) or source.spin == ISING
    is_unnamed = source.model is None or not limit_of(source).names_its_lattice
    return k == "critical" and is_ising and is_unnamed


def coupling_ball(source: Source, k: Coupling) -> arb:
    """At the working precision."""
    if isinstance(k, Fraction):
        return to_ball(k)
    if assumes_square(source, k):
        return square_critical_coupling()
    return limit_of(source).critical_couplings()[0]
