"""Sets of zeros: balls with multiplicities, in any variable."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, ClassVar, overload

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from ..caching import cached_property
from ..errors import CertificationError, InputError, LimitError, NoLeadingZeroError, PrecisionError
from ..limits import Cost, check, listing_cost
from ..numeric.balls import (
    Ball,
    Roots,
    box,
    count_with_conjugates,
    is_accurate,
    power_of_two,
    with_conjugates,
)
from ..numeric.overlaps import are_disjoint
from ..numeric.packing import pack, unpack
from ..numeric.precision import (
    bits_for,
    wanted_bits,
    whole_number,
    with_rising_precision,
    working_precision,
)
from ..plan import Plan
from .finders import Finder, FirstOnly
from .ordering import ranked_images
from .request import Request
from .selection import EVERY_ZERO, Selection
from .tabular import Columns, Tabular
from .variables import WIDE_BITS, Images, VariableMap
from .window import Window
from .zero import Zero

if TYPE_CHECKING:
    from mpmath import mpc

DEFAULT_DIGITS = 30  # which zeros that were saved with fewer are not held to
NO_LEADING_ZERO = "there is no leading zero: no zero has both Re K > 0 and Im K > 0"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Zeros(Tabular, Sequence[Zero]):
    """Distinct zeros in `variable`, by real part and then imaginary part; the `first` ones by Im K.

    For an inexact table, `undetermined` counts the zeros in t that the data does not pin down.
    """

    plane: VariableMap
    variable: str
    digits: int
    roots: Roots = ()  # in t
    bits: int = 0  # at which they were found
    description: str = ""
    undetermined: int = 0
    selection: Selection = EVERY_ZERO
    unproved: frozenset[int] = frozenset()  # the indices of the roots that are estimates
    leader: Roots | None = None  # the leading root, or none, where that is already settled
    model: object = None  # the source whose zeros they are, if that is a model
    finder: Finder | None = None
    is_inexact: bool = False  # whether they are those of a table with errors
    remarks: tuple[str, ...] = ()  # what had to be assumed on the way to them
    is_printed: ClassVar[bool] = False  # whether each ball is the square around a printed disc

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        """Zeros that are at hand answer a request as a source does, by choosing from themselves."""
        request.refuse_closed_form()
        request.refuse_solver_options()
        if request.method == "numeric":
            raise InputError("`method` applies to a model or a table, and these are zeros already")

        def choose() -> Zeros:
            needs_more = request.digits > max(self.digits, DEFAULT_DIGITS)
            zeros = self.with_digits(request.digits) if needs_more else self
            variable = request.variable or self.variable
            if request.window is not None:  # which is in that variable
                zeros = zeros.to(variable)
            return zeros.select(request.first, request.window).to(variable)

        yield Plan("choosing from the zeros", Cost(0, 0), choose)

    def to(self, variable: str) -> Zeros:
        """The same zeros in another variable: u, z, x, v, K or t.

        They are refined if their digits call for it. Zeros from a file or a pickle cannot be, so
        one very near 0 may then keep fewer digits, and CertificationError says if two merge.
        """
        if variable == self.variable:
            return self
        self.check_convertible(variable)
        self.plane.check_reaches(variable)
        converted = replace(self, variable=variable)
        if self.finder is not None:
            return converted.sharpened()
        try:
            converted = converted.bounded()
            sharp = [ball for ball in converted.balls if is_accurate(ball, WIDE_BITS)]
            if self.plane.is_faithful(variable) and not (self.undetermined or are_disjoint(sharp)):
                raise PrecisionError(f"two zeros cannot be told apart in {variable}")
        except PrecisionError as error:
            raise _too_coarse(error) from None
        return converted

    def with_digits(self, digits: int) -> Zeros:
        """The same zeros to fewer digits, or to more if they can be found again."""
        zeros = replace(self, digits=whole_number(digits, "digits"))
        if digits <= self.digits:
            return zeros
        if self.finder is None:
            raise InputError(
                f"these zeros hold {self.digits} digits, not {digits}; solve again for more"
            )
        return zeros.sharpened()

    @property
    def balls(self) -> list[acb]:
        return [zero.ball for zero in self]

    @property
    def multiplicities(self) -> list[int]:
        return [zero.multiplicity for zero in self]

    def to_numpy(self, repeat: bool = False) -> NDArray[np.complex128]:
        """The midpoints as doubles; with `repeat`, each as often as its multiplicity."""
        points = np.array([complex(zero) for zero in self], complex)
        return np.repeat(points, self.multiplicities) if repeat and len(points) else points

    def to_mpmath(self) -> list[mpc]:
        """The midpoints as mpc, with every digit, whatever mpmath's precision is."""
        return [zero.to_mpmath() for zero in self]

    def to_dict(self) -> Columns:
        """The columns of the CSV file as floats, whose rounding the radius does not include."""
        names = ["multiplicity", "status"]
        if any(zero.status == "statistical" for zero in self):
            names += ["re_error", "im_error"]
        return {
            "re": [zero.real for zero in self],
            "im": [zero.imag for zero in self],
            "radius": [float(zero.radius) for zero in self],
            **{name: [getattr(zero, name) for zero in self] for name in names},
        }

    def caption(self) -> str:
        return repr(self)[1:-1]

    def leading(self) -> Zero:
        """The zero with Re K > 0 and the smallest Im K > 0; among equals, the least Re K."""
        return self.first(1)[0]

    def first(self, count: int) -> Zeros:
        """The `count` zeros with Re K > 0 and the smallest Im K > 0, in that order."""
        return self.select(whole_number(count, "`first`"), None)

    def within(self, window: Window) -> Zeros:
        """Those in a closed rectangle. One that may be on its edge is kept, with a note."""
        return self.select(0, window)

    def select(self, first: int, window: Window | None) -> Zeros:
        """The `first` zeros of the source, or all, in the `window` or anywhere. InputError says if
        these are too few to tell."""
        held, wanted = self.selection, Selection(first, window)
        if not first and window is None:
            return self
        if first:
            self.check_rankable()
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
            zeros = zeros.sharpened(2 * self.bits + 256)
        return zeros

    def all_in(self, window: Window) -> Zeros | None:
        """From first zeros: all those in a window that lies below the last, but any real ones."""
        with working_precision(self.bits):
            height = self.plane.height_of(window.ball(), self.variable)
        if self.undetermined or self.unproved or not self.height > height:
            return None
        finder = self.finder and FirstOnly(self.finder, self.selection.depth)
        zeros = replace(self, finder=finder, selection=Selection(window=window))
        return (zeros.sharpened() if finder else zeros).cut(zeros.selection)

    @property
    def is_settled(self) -> bool:
        """For the first zeros in a window: whether a search that went on could add none."""
        return len(self) >= self.ranked or self._is_exhausted or self.height > self.ceiling

    @property
    def height(self) -> arb:
        """Im K at the last of the first zeros that were looked at."""
        if not self._ranks or self.plane.spacing is None:
            return arb(0)
        index, half_turn = self._ranks[-1]
        coupling = "h" if self.plane.is_field else "K"
        with working_precision(self.bits):
            return self.plane.upper_image(self.roots[index][0], coupling, half_turn).imag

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

    def check_rankable(self) -> None:
        if not self.plane.is_real:
            raise InputError("a polynomial with complex coefficients has no K to order zeros by")

    @property
    def ranked(self) -> int:
        """If not 0, only so many of the first zeros were asked for."""
        return self.selection.first

    @property
    def window(self) -> Window | None:
        return self.selection.window

    @property
    def is_partial(self) -> bool:
        return bool(self.ranked or self.undetermined or self.window)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of these zeros must know."""
        notes = [*self.remarks, *self.plane.conventions(self.variable)]
        if not (self.ranked or self.plane.is_faithful(self.variable)):
            notes.append(f"Z is not a polynomial in {self.variable}; these are images of its zeros")
        if len(self) < self.ranked:
            notes.append(f"there are only {len(self)} such zeros")
        if self.window and (doubtful := [self.window.holds(b) for b in self.balls].count(None)):
            notes.append(f"{doubtful} zeros cannot be told from the window's edge, and are listed")
        if self.is_inexact:
            notes += [self._note_on_the_table(), self._note_on_the_discs()]
        return tuple(notes)

    def _note_on_the_table(self) -> str:
        if self.ranked:
            these = "these are the first zeros" if len(self) > 1 else "this is the leading zero"
            return f"{these} of the table as printed"
        pinned = count_with_conjugates(self._proved)
        return (
            f"the data pins down {pinned} of {pinned + self.undetermined} zeros in "
            f"{'mu' if self.plane.is_field else 't'}; {self.undetermined} are undetermined"
        )

    def _note_on_the_discs(self) -> str:
        if all(zero.certified for zero in self):
            return "each disc holds a zero of its own, for every table within the errors"
        return "a zero marked as an estimate is not certified; its error is to first order"

    def settled_leader(self) -> Roots | None:
        """The leading root as a list of at most one, or None if it is not certified or known."""
        try:
            is_whole = self.plane.is_real and not (self.ranked or self.unproved or self.window)
            return self._leader if is_whole else None
        except (CertificationError, LimitError):
            return None

    def sharpened(self, least_bits: int = 0) -> Zeros:
        """These zeros, found again with more bits until each has its digits in `variable`."""
        finder = self.finder
        assert finder is not None
        self.plane.check_reaches(self.variable)
        wanted = wanted_bits(self.digits)

        def attempt(bits: int) -> Zeros:
            zeros = self
            if bits + 16 > self.bits:
                roots = (
                    finder.first(self.selection.depth, bits) if self.ranked else finder.roots(bits)
                )
                # Roots that lie close together come with more bits, which their images need too.
                longest = max((t.bits() for t, _ in roots), default=0)
                zeros = replace(self, roots=roots, bits=max(bits + 16, longest)).checked_to_lead()
            if not all(is_accurate(ball, wanted) for ball in zeros.balls):
                raise PrecisionError(
                    f"the zeros do not reach {self.digits} digits in {self.variable}"
                )
            # Thin boxes may be disjoint while the discs that users see, and save, are not.
            in_t = with_conjugates([t for t, _ in zeros.roots]) if self.variable != "t" else []
            listed = zeros.balls if self.plane.is_faithful(self.variable) else []
            if not all(are_disjoint(_with_room(balls)) for balls in (listed, in_t)):
                raise PrecisionError(f"two zeros cannot be told apart in {self.variable}")
            return zeros

        start = max(bits_for(self.digits), self.bits - 16, least_bits)
        return with_rising_precision(attempt, start)

    def bounded(self) -> Zeros:
        """These zeros, less any of a table whose wide disc reaches a pole of `variable`."""
        if all(ball.is_finite() for ball in self.balls):
            return self
        with working_precision(self.bits):
            if self.ranked:
                lost = {k for k, turn in self._ranks if not self._ranked(k, turn).ball.is_finite()}
                return replace(self, unproved=self.unproved | lost)
            proved = set(range(len(self.roots))) - self.unproved
            images = {k: self._images([self.roots[k]]) for k in proved}
        lost = {k for k, found in images.items() if not all(w.is_finite() for w, _ in found)}
        kept = [k for k in range(len(self.roots)) if k not in lost]
        return replace(
            self,
            roots=[self.roots[k] for k in kept],
            unproved=frozenset(map(kept.index, self.unproved)),
            undetermined=self.undetermined + len(with_conjugates([self.roots[k][0] for k in lost])),
        )

    def accounts(self, variable: str) -> dict[str, Zeros]:
        """Each separate statement of these zeros, by name. A file makes more than one."""
        return {"": self if self.window else self.to(variable)}

    @cached_property
    def listed(self) -> list[Zero]:
        with working_precision(self.bits):
            if self.ranked:
                zeros = [self._ranked(k, half_turn) for k, half_turn in self._ranks]
            else:
                zeros = [Zero(ball, m) for ball, m in self._images(self._proved)]
                for k in self.unproved:
                    zeros += _estimates(self.roots[k][0], self._images)
        zeros = [z for z in zeros if self.window is None or self.window.holds(z.ball) is not False]
        with working_precision(48):
            return zeros[: self.ranked] if self.ranked else sorted(zeros, key=_position)

    @cached_property
    def _ranks(self) -> list[tuple[int, int]]:
        """For each of the first zeros, the index of its root and its half-turn."""
        half_turns = self.plane.half_turns(self.variable)
        count = min(self.selection.depth, len(self.roots) * half_turns)
        check(listing_cost(count, self.bits, 5), "listing the first zeros")
        return list(islice(ranked_images(self.roots, half_turns), count))

    @property
    def _proved(self) -> Roots:
        return [root for k, root in enumerate(self.roots) if k not in self.unproved]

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

    def _ranked(self, k: int, half_turn: int) -> Zero:
        def images(roots: Roots) -> Images:
            return [(self.plane.upper_image(t, self.variable, half_turn), m) for t, m in roots]

        if k in self.unproved:
            return _estimates(self.roots[k][0], images)[0]
        return Zero(*images([self.roots[k]])[0])

    def _images(self, roots: Roots) -> Images:
        return self.plane.images(roots, self.variable, self.bits)

    def __len__(self) -> int:
        return len(self.listed)

    @overload
    def __getitem__(self, index: int) -> Zero: ...
    @overload
    def __getitem__(self, index: slice) -> list[Zero]: ...
    def __getitem__(self, index: int | slice) -> Zero | list[Zero]:
        return self.listed[index]

    def __iter__(self) -> Iterator[Zero]:
        return iter(self.listed)

    def __repr__(self) -> str:
        about = f"{self.description}, " if self.description else ""
        return f"<Zeros: {about}{len(self)} distinct in {self.variable}, {self.digits} digits>"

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


def _estimates(t: Ball, images: Callable[[Roots], Images]) -> list[Zero]:
    """The error goes to first order, since it may be too wide for ball arithmetic."""
    nudge = power_of_two(-32)
    error = t.real.rad() / abs(t.mid()) / nudge / arb(2).sqrt()
    at, beside = (images([(t.mid() * factor, 1)]) for factor in (1, 1 + nudge))
    pairs = zip(at, beside)
    return [Zero(box(w.mid(), abs(w - other) * error), 1, False) for (w, _), (other, _) in pairs]


def _too_coarse(error: CertificationError) -> CertificationError:
    return CertificationError(
        f"{error}, at the digits that were saved; solve again, for what you need or for more digits"
    )


def _with_room(balls: list[acb]) -> list[acb]:
    with working_precision(32):
        return [box(ball, 2 * (ball.real.rad() + ball.imag.rad())) for ball in balls]


def _position(zero: Zero) -> tuple[arb, ...]:
    """Rounded parts come first, so that noise in the last digits does not decide the order."""
    real, imag = (arb(0) if p.contains(0) else p.mid() for p in (zero.ball.real, zero.ball.imag))
    odd = 0.7310585786300049  # keeps round numbers such as 1/2 away from the edges of the rounding
    return (real * odd).mid(), (imag * odd).mid(), real, imag
