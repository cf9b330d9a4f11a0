"""A set of zeros: how a finder makes one, and which other sets follow from it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial

from flint import acb

from ..caching import cached_property
from ..errors import CertificationError, InputError, LimitError, NoLeadingZeroError, PrecisionError
from ..numeric.balls import Roots, box, is_accurate, with_conjugates
from ..numeric.overlaps import are_disjoint
from ..numeric.packing import pack, unpack
from ..numeric.precision import (
    bits_for,
    wanted_bits,
    whole_number,
    with_rising_precision,
    working_precision,
)
from .finders import Finder, FirstOnly
from .root_sets import Heading, RootSet
from .selection import Selection
from .variables import WIDE_BITS
from .window import Window

NO_LEADING_ZERO = "there is no leading zero: no zero has both Re K > 0 and Im K > 0"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Zeros(RootSet):
    """The distinct zeros of a source: a sequence of `Zero`, which numpy takes as a complex array.

    They are in order of real part, and then of imaginary part; the `first` ones go by Im K.
    `find_zeros`, `lee_yang` and `load` make these.

    Attributes
    ----------
    variable : str
        That in which they are given.
    digits : int
        How many were asked for. Each certified zero of exact counts has at least so many.
    description : str
        The name of their source.
    model : Source or None
        The model behind them, if that is known.
    undetermined : int
        For an inexact table or sampled data, how many zeros the data does not pin down.
    samples : list of Zeros
        For an `Ensemble` only, the zeros of each sample.

    Examples
    --------
    >>> import fisherzeros as fz, numpy as np
    >>> zeros = fz.find_zeros(fz.BrascampKunz(4, 4), variable="z")
    >>> zeros
    <Zeros: 4x4 Brascamp-Kunz lattice, 16 distinct in z, 30 digits>
    >>> np.allclose(np.abs(zeros), 1)
    True
    """

    def to(self, variable: str) -> Zeros:
        """The same zeros in another variable.

        They are refined if their digits call for it. Zeros from a file or a pickle cannot be, so
        one very near 0 may then keep fewer digits.

        Parameters
        ----------
        variable : str
            "u", "z", "x", "v", "y", "p", "K" or "t"; for Lee-Yang zeros, "mu" or "h".

        Returns
        -------
        Zeros

        Raises
        ------
        InputError
            If they fill a window, which is a rectangle in their own variable alone.
        CertificationError
            If two saved zeros cannot be told apart there.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> print(f"{fz.find_zeros(fz.BrascampKunz(8, 8)).to('K').leading():.6f}")
        0.428308+0.132121j
        """
        if variable == self.variable:
            return self
        self.check_convertible(variable)
        self.plane.check_reaches(variable)
        if self.finder is not None:
            return found_by(self.finder, self.heading | {"variable": variable}, self)
        try:
            converted = replace(self, variable=variable).bounded()
            sharp = [ball for ball in converted.balls if is_accurate(ball, WIDE_BITS)]
            if self.plane.is_faithful(variable) and not (self.undetermined or are_disjoint(sharp)):
                raise PrecisionError(f"two zeros cannot be told apart in {variable}")
        except PrecisionError as error:
            raise _too_coarse(error) from None
        return converted

    def with_digits(self, digits: int) -> Zeros:
        """The same zeros to fewer digits, or to more if they can be found again.

        Parameters
        ----------
        digits : int

        Returns
        -------
        Zeros

        Raises
        ------
        InputError
            If more are asked of zeros from a file or a pickle.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> float(fz.find_zeros("x^2 - 2", 10).with_digits(100)[0].radius) < 1e-100
        True
        """
        if (digits := whole_number(digits, "digits")) <= self.digits:
            return replace(self, digits=digits)
        if self.finder is None:
            raise InputError(
                f"these zeros hold {self.digits} digits, not {digits}; solve again for more"
            )
        return found_by(self.finder, self.heading | {"digits": digits}, self)

    def select(self, first: int, window: Window | None) -> Zeros:
        """The `first` zeros of the source, or all, in the `window` or anywhere. InputError says if
        these are too few to tell."""
        held, wanted = self.selection, Selection(first, window)
        if not first and window is None:
            return self
        if first:
            self.plane.check_rankable()
        zeros: Zeros | None = None
        if held.first:
            zeros = self._from_the_first(wanted)
        elif window is None:
            zeros = None if held.window else self._lowest(first)
        elif held.covers(window):
            zeros = first_in_window(self._lowest, first, window) if first else self.cut(wanted)
        if zeros is None:
            raise held.too_few(wanted)
        return zeros

    def _from_the_first(self, wanted: Selection) -> Zeros | None:
        """The answer, if these first zeros are proved to hold all of it."""
        held, window = self.selection, wanted.window
        is_wider = not held.covers(window)
        if is_wider and held.is_local:
            return None
        if window is None:
            zeros = replace(self, selection=wanted).checked_to_lead()
            is_whole = wanted.first <= held.depth or self._is_exhausted
        elif wanted.first:
            zeros = self.cut(replace(held, first=wanted.first, window=window, searched=held.depth))
            is_whole = zeros.is_settled
        elif window.bottom <= 0 <= window.top:
            return None  # counts with signs can have zeros on the real axis, which are never first
        elif (low := self.all_in(window)) is None:
            return None
        else:
            zeros, is_whole = low, True
        if is_wider and held.window and not all(map(held.window.holds, zeros.balls)):
            return None  # rather than give a zero that this set does not list
        return zeros if is_whole else None

    def _lowest(self, count: int) -> Zeros:
        """The first zeros among these roots, which are not ranked yet."""
        selection = Selection(count, is_local=self.window is not None)
        if count > 1 and self.undetermined:
            raise InputError(
                "some zeros are undetermined; take the first ones from the table itself"
            )
        if count == 1 and self.unproved:  # in a whole set, only the leading zero is ever estimated
            estimate = self.roots[min(self.unproved)]
            return replace(self, selection=selection, roots=[estimate], unproved=frozenset([0]))
        roots = self._leader if count == 1 else self._first(count)
        zeros = replace(self, selection=selection, roots=roots, leader=None)
        return zeros.checked_to_lead().bounded()

    def cut(self, selection: Selection) -> Zeros:
        """These roots under a selection with a window, whether or not they are enough for it."""
        zeros, window = replace(self, selection=selection), selection.window
        if zeros.finder and window and any(window.holds(ball) is None for ball in zeros.balls):
            zeros = found_by(zeros.finder, zeros.heading, zeros, 2 * self.bits + 256)
        return zeros

    def all_in(self, window: Window) -> Zeros | None:
        """From first zeros: all those in a window that lies below the last, but any real ones."""
        with working_precision(self.bits):
            height = self.plane.height_of(window.ball(), self.variable)
        if self.undetermined or self.unproved or not self.height > height:
            return None
        finder = self.finder and FirstOnly(self.finder, self.selection.depth)
        zeros = replace(self, finder=finder, selection=Selection(window=window))
        zeros = found_by(finder, zeros.heading, zeros) if finder else zeros
        return zeros.cut(zeros.selection)

    @property
    def is_settled(self) -> bool:
        """For the first zeros in a window: whether a search that went on could add none."""
        return len(self) >= self.ranked or self._is_exhausted or self.height > self.ceiling

    @property
    def ceiling(self) -> float:
        """No first zero with a greater Im K is in the window."""
        assert self.window is not None
        with working_precision(self.bits + 64):
            region = self.window.ball()
            if self.plane.recurs(region, self.variable):
                return math.inf
            return self.plane.ceiling_of(region, self.variable)

    @property
    def _is_exhausted(self) -> bool:
        return len(self._ranks) < self.selection.depth

    def checked_to_lead(self) -> Zeros:
        """These zeros, unless the first ones are wanted and there is none."""
        if self.ranked and not self._ranks and not self.selection.is_local:
            raise NoLeadingZeroError(NO_LEADING_ZERO)
        return self

    def check_convertible(self, variable: str) -> None:
        if self.window is not None and variable != self.variable:
            raise InputError(
                f"these zeros fill a window in {self.variable}; solve again for one in {variable}"
            )

    def settled_leader(self) -> Roots | None:
        """The leading root as a list of at most one, or None if it is not certified or known."""
        try:
            is_whole = self.plane.is_real and not (self.ranked or self.unproved or self.window)
            return self._leader if is_whole else None
        except (CertificationError, LimitError):
            return None

    def accounts(self, variable: str) -> dict[str, Zeros]:
        """Each separate statement of these zeros, by name. A file makes more than one."""
        return {"": self if self.window else self.to(variable)}

    @cached_property
    def _leader(self) -> Roots:
        return self._first(1) if self.leader is None else self.leader

    def _first(self, count: int) -> Roots:
        try:
            with working_precision(self.bits):
                return self.plane.first_of(self.roots, count)
        except CertificationError as error:
            if self.finder is None:
                raise _too_coarse(error) from None
            return with_rising_precision(partial(self.finder.first, count), self.bits)

    def __getstate__(self) -> dict[str, object]:
        """The finder stays behind, so what only it could settle is settled now."""
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        state |= {"leader": self.settled_leader(), "finder": None}
        return _with_balls_mapped(state, pack)

    def __setstate__(self, state: dict) -> None:
        if "selection" not in state:  # as it was first released
            parts = state.pop("ranked", 0), state.pop("window", None), state.pop("searched", 0)
            state["selection"] = Selection(*parts)
        vars(self).update(_with_balls_mapped(state, unpack))


def found_by(
    finder: Finder, heading: Heading, known: Zeros | None = None, least_bits: int = 0
) -> Zeros:
    """Run the finder with ever more bits, until each zero has its digits in its variable.

    The roots of zeros that are `known` serve for as long as they have bits enough.
    """
    plane, variable, digits = heading["plane"], heading["variable"], heading["digits"]
    plane.check_reaches(variable)
    depth, known_bits = heading["selection"].depth, 0 if known is None else known.bits

    def attempt(bits: int) -> Zeros:
        if known is not None and bits + 16 <= known_bits:
            zeros = Zeros(**heading, finder=finder, roots=known.roots, bits=known_bits)
        else:
            roots = finder.first(depth, bits) if depth else finder.roots(bits)
            # Roots that lie close together come with more bits, which their images need too.
            longest = max([bits + 16, *(t.bits() for t, _ in roots)])
            zeros = Zeros(**heading, finder=finder, roots=roots, bits=longest).checked_to_lead()
        wanted = wanted_bits(digits)
        if not all(is_accurate(ball, wanted) for ball in zeros.balls):
            raise PrecisionError(f"the zeros do not reach {digits} digits in {variable}")
        # Thin boxes may be disjoint while the discs that users see, and save, are not.
        in_t = with_conjugates([t for t, _ in zeros.roots]) if variable != "t" else []
        listed = zeros.balls if plane.is_faithful(variable) else []
        if not all(are_disjoint(_with_room(balls)) for balls in (listed, in_t)):
            raise PrecisionError(f"two zeros cannot be told apart in {variable}")
        return zeros

    return with_rising_precision(attempt, max(bits_for(digits), known_bits - 16, least_bits))


def first_in_window(lowest: Callable[[int], Zeros], count: int, window: Window) -> Zeros:
    """The first zeros in a window, from ever more of the `lowest`, until they pass its top."""
    depth = count
    while True:
        zeros = lowest(depth)
        if zeros.window is not None:  # the source has chosen them itself
            return zeros
        zeros = zeros.cut(Selection(count, window, depth, zeros.selection.is_local))
        if zeros.is_settled:
            return zeros
        rise = zeros.ceiling / float(zeros.height) if zeros.height > 0 else math.inf
        depth = math.ceil(depth * max(1.5, min(rise, 2) ** 2))  # as many grow as the area does


def _with_balls_mapped(state: dict, function: Callable) -> dict:
    lists = [name for name in ("roots", "leader") if state[name] is not None]
    return state | {name: [(function(t), m) for t, m in state[name]] for name in lists}


def _too_coarse(error: CertificationError) -> CertificationError:
    return CertificationError(
        f"{error}, at the digits that were saved; solve again, for what you need or for more digits"
    )


def _with_room(balls: list[acb]) -> list[acb]:
    with working_precision(32):
        return [box(ball, 2 * (ball.real.rad() + ball.imag.rad())) for ball in map(acb, balls)]
