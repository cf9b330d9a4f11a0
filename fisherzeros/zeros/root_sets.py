"""Roots in t, and the zeros that they stand for in another variable."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import ClassVar, TypedDict, TypeVar, cast

from flint import acb, arb

from ..caching import cached_property
from ..limits import check, listing_cost
from ..numeric.balls import Ball, Roots, box, count_with_conjugates, power_of_two, with_conjugates
from ..numeric.precision import working_precision
from .finders import Finder
from .listing import ZeroList
from .ordering import ranked_images
from .selection import EVERY_ZERO, Selection
from .variables import Images, VariableMap
from .zero import Zero

R = TypeVar("R", bound="RootSet")


class Heading(TypedDict):
    """All that is known of a set of zeros before its roots are."""

    plane: VariableMap
    variable: str
    digits: int
    selection: Selection
    description: str
    model: object
    remarks: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RootSet(ZeroList):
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

    @property
    def heading(self) -> Heading:
        return cast(Heading, {name: getattr(self, name) for name in Heading.__annotations__})

    def zero(self, ball: acb, multiplicity: int, certified: bool = True, *errors: float) -> Zero:
        """One that knows its variable."""
        return Zero(
            ball, multiplicity, certified, *errors, variable=self.variable, plane=self.plane
        )

    @cached_property
    def listed(self) -> list[Zero]:
        with working_precision(self.bits):
            if self.ranked:
                zeros = [self._ranked(k, half_turn) for k, half_turn in self._ranks]
            else:
                zeros = [self.zero(ball, m) for ball, m in self._images(self._proved)]
                for k in self.unproved:
                    zeros += self._estimates(self.roots[k][0], self._images)
        zeros = [z for z in zeros if self._is_in_the_window(z) is not False]
        with working_precision(48):
            return zeros[: self.ranked] if self.ranked else sorted(zeros, key=_position)

    def _is_in_the_window(self, zero: Zero) -> bool | None:
        """None if it meets an edge. An estimate goes by its centre, however wide it is."""
        ball = zero.ball if zero.certified else zero.ball.mid()
        return self.window is None or self.window.holds(ball)

    @cached_property
    def _ranks(self) -> list[tuple[int, int]]:
        """For each of the first zeros, the index of its root and its half-turn."""
        half_turns = self.plane.half_turns(self.variable)
        count = min(self.selection.depth, len(self.roots) * half_turns)
        check(listing_cost(count, self.bits, 5), "listing the first zeros")
        return list(islice(ranked_images(self.roots, half_turns), count))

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
    def is_partial(self) -> bool:
        return bool(self.ranked or self.undetermined or self.window)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of these zeros must know, which the command line prints on stderr."""
        notes = [*self.remarks, *self.plane.conventions(self.variable)]
        if not (self.ranked or self.plane.is_faithful(self.variable)):
            notes.append(f"Z is not a polynomial in {self.variable}; these are images of its zeros")
        if len(self) < self.ranked:
            notes.append(f"there are only {len(self)} such zeros")
        if self.window and (doubtful := [self._is_in_the_window(z) for z in self].count(None)):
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

    def bounded(self: R) -> R:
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

    @property
    def _proved(self) -> Roots:
        return [root for k, root in enumerate(self.roots) if k not in self.unproved]

    def _ranked(self, k: int, half_turn: int) -> Zero:
        def images(roots: Roots) -> Images:
            return [(self.plane.upper_image(t, self.variable, half_turn), m) for t, m in roots]

        if k in self.unproved:
            return self._estimates(self.roots[k][0], images)[0]
        return self.zero(*images([self.roots[k]])[0])

    def _images(self, roots: Roots) -> Images:
        return self.plane.images(roots, self.variable, self.bits)

    def _estimates(self, t: Ball, images: Callable[[Roots], Images]) -> list[Zero]:
        """The error goes to first order, since it may be too wide for ball arithmetic."""
        nudge = power_of_two(-32)
        error = t.real.rad() / abs(t.mid()) / nudge / arb(2).sqrt()
        at, beside = (images([(t.mid() * factor, 1)]) for factor in (1, 1 + nudge))
        squares = [box(w.mid(), abs(w - other) * error) for (w, _), (other, _) in zip(at, beside)]
        return [self.zero(square, 1, False) for square in squares]


def _position(zero: Zero) -> tuple[arb, ...]:
    """Rounded parts come first, so that noise in the last digits does not decide the order."""
    ball = acb(zero.ball)
    real, imag = (arb(0) if p.contains(0) else p.mid() for p in (ball.real, ball.imag))
    odd = 0.7310585786300049  # keeps round numbers such as 1/2 away from the edges of the rounding
    return (real * odd).mid(), (imag * odd).mid(), real, imag
