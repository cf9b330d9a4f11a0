"""Z at complex points: exact numbers, balls and zeros, one or many, in any variable."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import islice
from typing import NamedTuple, SupportsComplex, overload

from flint import acb, arb

from ..choices import FIELD_VARIABLES
from ..errors import InputError, PrecisionError
from ..limits import check
from ..numeric.arithmetic import bits_to_keep
from ..numeric.ball_arrays import BallArray, flattened, is_single, shaped
from ..numeric.balls import is_accurate
from ..numeric.precision import (
    Numeric,
    bits_for,
    exact,
    wanted_bits,
    with_rising_precision,
    working_precision,
)
from ..numeric.public_balls import ComplexBall
from ..numeric.rings import ZFunction
from ..progress import report
from ..source import Coupling, Source, coupling, coupling_ball
from ..source.couplings import LARGEST_COUPLING, couplings
from ..zeros import VariableMap, Zero, check_variable
from ..zeros.preimages import couplings_at

Point = Numeric | SupportsComplex | tuple[Numeric, Numeric]

MOST_BRANCHES = 256
BITS_TO_VANISH = 1000  # beyond those asked for, at which Z may be left as a ball around 0


@overload
def partition_function(  # type: ignore[overload-overlap]
    source: Source, k: Point, digits: int = 30, *, variable: str | None = None
) -> ComplexBall: ...
@overload
def partition_function(
    source: Source, k: Iterable[Point], digits: int = 30, *, variable: str | None = None
) -> BallArray: ...
def partition_function(
    source: Source, k: Point | Iterable[Point], digits: int = 30, *, variable: str | None = None
) -> ComplexBall | BallArray:
    """Z, the sum of exp(-K E) over all states, at complex couplings or at zeros.

    At an exact K the result has `digits` digits, however much the terms cancel. Where Z is
    exactly 0, it is a tiny ball around 0.

    Over a ball, or a zero, the result covers every value that Z takes there. So it contains 0 at
    a certified zero of this source, and a result without 0 proves that there is none. Its width
    comes from that of the ball, magnified by cancellation: for a sharper test, find the zero to
    more digits. The ball of an estimated or statistical zero may well miss the true one.

    Outside K the principal branch is taken, and in z the one with Re K >= 0. Where Z is no
    polynomial in the variable, several couplings share a point, and the one is taken at which Z
    may vanish. If there is none, the point is refused: give its K.

    Parameters
    ----------
    source : Source
        A model, a polynomial or a table.
    k : number, ball, Zero, or an array of them
        A number may be complex, "critical", or a tuple (real, imaginary) of exact parts. A whole
        `Zeros` is an array, and so is a range such as "0.3:0.6:31".
    digits : int
        The significant digits of the result.
    variable : str, optional
        The variable that `k` is in. A zero knows its own, and for all else it is K.

    Returns
    -------
    ComplexBall or BallArray
        One ball, or an array of them in the shape of `k`.

    Raises
    ------
    InputError
        For a Lee-Yang zero, a point at infinite K, or one whose variable or branch is not known.
    CertificationError
        If a ball is too wide for any bound on Z.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> model = fz.BrascampKunz(4, 4)
    >>> f"{fz.partition_function(model, 0.4 + 0.1j):.2f}"
    '-656317.61+1354386.11j'
    >>> zeros = fz.find_zeros(model, digits=100)
    >>> Z = fz.partition_function(model, zeros[0])
    >>> Z.contains(0), abs(Z) < 1e-90
    (True, True)
    >>> all(Z.contains(0) for Z in fz.partition_function(model, zeros))
    True
    """
    is_range = isinstance(k, str) and ":" in k
    entries, shape = flattened(couplings([k]) if is_range else k, _is_point)
    places = [_place(entry, variable) for entry in entries]
    bits = bits_for(digits) + 4 * (source.spins or 1000).bit_length()
    if shape:
        check(source.log_z_cost(len(places), bits), f"Z at {len(places)} points")
    evaluator = _Evaluator(source, bits, wanted_bits(digits))
    values: list[acb] = []
    for place in places:
        report("partition function", len(values), len(places))
        values.append(evaluator.at(place))
    return shaped(values, shape)


class _Place(NamedTuple):
    parts: tuple[Coupling | arb, ...]  # real and imaginary; a ball among them is not exact
    variable: str
    plane: VariableMap | None = None


def _is_point(value: object) -> bool:
    is_pair = isinstance(value, tuple) and len(value) == 2 and all(map(_is_real, value))
    return is_pair or is_single(value)


def _is_real(value: object) -> bool:
    return is_single(value) and not isinstance(value, complex | acb | Zero)


def _place(point: object, variable: str | None) -> _Place:
    if isinstance(point, Zero):
        parts = arb(point.ball.real), arb(point.ball.imag)
        return _Place(parts, _variable_of(point, variable), point.plane)
    name = check_variable(variable or "K")
    given = point
    if not isinstance(given, tuple):
        given = getattr(point, "real", point), getattr(point, "imag", 0)
    return _Place(tuple(_part(part, name) for part in given), name)


def _part(value: object, variable: str) -> Coupling | arb:
    if isinstance(value, arb) and not value.is_exact():
        return arb(value)
    return coupling(value) if variable == "K" else exact(value, variable)


def _variable_of(zero: Zero, given: str | None) -> str:
    if zero.variable in FIELD_VARIABLES or (zero.plane and zero.plane.is_field):
        raise InputError(
            "this is a Lee-Yang zero, a value of the field; `partition_function` takes couplings "
            "and Fisher zeros"
        )
    if zero.variable and given and given != zero.variable:
        raise InputError(f"this zero is in {zero.variable}, and `variable` says {given!r:.40}")
    if (variable := zero.variable or given) is None:
        raise InputError(
            "this zero does not know its variable, as after arithmetic; give `variable`"
        )
    return check_variable(variable)


class _Evaluator:
    """Z of one source, which is prepared once for each precision."""

    def __init__(self, source: Source, bits: int, wanted: int) -> None:
        self.source, self.bits, self.wanted = source, bits, wanted
        self.z_at_bits: Callable[[int], ZFunction] = cache(lambda _bits: source.z_function())
        self.own_plane = cache(source.plane)

    def at(self, place: _Place) -> acb:
        inexact = [part for part in place.parts if isinstance(part, arb) and not part.is_exact()]
        if inexact:  # more bits than the ball has would not narrow the result
            spare = self.bits - self.wanted
            needed = max(self.bits, bits_to_keep(inexact) + spare)
            return self._over(place, needed + -needed % 64)  # which many zeros share

        def attempt(bits: int) -> acb:
            value = self._over(place, bits)
            # Z vanishes at no rational K but 0, by Lindemann's theorem. In u it may.
            is_far_enough = place.variable != "K" and bits > self.bits + BITS_TO_VANISH
            is_origin = place.variable == "K" and all(part == 0 for part in place.parts)
            if not (is_accurate(value, self.wanted) or is_far_enough or is_origin):
                raise PrecisionError("Z was lost to cancellation")
            return value

        return with_rising_precision(attempt, self.bits)

    def _over(self, place: _Place, bits: int) -> acb:
        plane = self._plane(place)
        with working_precision(bits):
            point = acb(*map(self._ball, place.parts))
            values = []
            for k in islice(couplings_at(point, place.variable, plane), MOST_BRANCHES):
                if not k.abs_upper() <= 2 * LARGEST_COUPLING:
                    raise InputError(f"this {place.variable} reaches a K that is infinite or huge")
                values.append(self.z_at_bits(bits)(k))
                if not values[-1].is_finite():
                    raise PrecisionError("Z has no bound over so wide a ball")
                if values[-1].contains(0):
                    return values[-1]
        if len(values) > 1:
            raise InputError(
                f"several couplings share this {place.variable}, and Z vanishes at none of the "
                f"{len(values)} that were tried; give the point in K or in t, with `variable`"
            )
        return values[0]

    def _plane(self, place: _Place) -> VariableMap:
        if place.variable == "K":
            return VariableMap()
        return place.plane if place.plane and place.plane.spacing else self.own_plane()

    def _ball(self, part: Coupling | arb) -> arb:
        return part if isinstance(part, arb) else coupling_ball(self.source, part)
