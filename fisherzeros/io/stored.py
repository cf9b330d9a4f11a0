"""Zeros as a file holds them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TypedDict

from flint import acb

from ..caching import cached_property
from ..errors import InputError
from ..notes import warning
from ..numeric.balls import Roots
from ..numeric.overlaps import are_disjoint
from ..zeros import Columns, Selection, Window, Zero, Zeros
from .decimals import ball_of, disc

COLUMNS = ("re", "im", "radius", "multiplicity")
MAY_BE_FEW = warning(
    "a CSV file does not say whether it holds all the zeros, so the window may have more; "
    "a JSON file does"
)


class PrintedZero(TypedDict, total=False):
    re: str
    im: str
    radius: str
    multiplicity: int
    status: str
    real: bool
    re_error: str
    im_error: str
    sample: int


class Extras(TypedDict, total=False):
    """What a JSON file has beside its listed zeros, for conversions and further choices."""

    roots_in_t: Sequence[PrintedZero]
    leading_in_t: Sequence[PrintedZero]
    roots_of_unity: Sequence[int]
    first: int
    searched: int
    searched_locally: bool
    window: Sequence[str]
    complex_coefficients: bool
    lee_yang: bool
    colours: int
    inexact: bool
    remarks: Sequence[str]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StoredZeros(Zeros):
    """Zeros from a file. They keep their printed discs, so saving them again changes nothing."""

    rows: Sequence[PrintedZero] = ()
    extras: Extras | None = None  # None for a CSV file
    is_printed = True

    def to(self, variable: str) -> Zeros:
        return self if variable == self.variable else self.from_roots().to(variable)

    def with_digits(self, digits: int) -> Zeros:
        zeros = super().with_digits(digits)
        if digits == self.digits or any("re_error" in row for row in self.rows):
            return zeros
        discs = [disc(ball_in(row), digits) for row in self.rows]
        if not are_disjoint([ball_of(shorter) for shorter in discs]):
            return zeros  # they need all their digits to stay apart
        rows = [row | {"re": x, "im": y, "radius": r} for row, (x, y, r) in zip(self.rows, discs)]
        return replace(self, digits=digits, rows=rows)

    def select(self, first: int, window: Window | None) -> Zeros:
        if not first and window is None:
            return self
        if window is not None and not (first or self.has_roots):
            rows = [row for row in self.rows if window.holds(ball_in(row)) is not False]
            return replace(self, rows=rows, selection=Selection(0, window), remarks=(MAY_BE_FEW,))
        chosen = self.from_roots().select(first, window)
        return self if (first, window) == (self.ranked, self.window) else chosen

    def to_dict(self) -> Columns:
        numbers = [int(row["sample"]) for row in self.rows if "sample" in row]
        return super().to_dict() | ({"sample": numbers} if numbers else {})

    def accounts(self, variable: str) -> dict[str, Zeros]:
        if not self.has_roots:
            return {"": self}
        return {"roots_in_t": self.from_roots().accounts(variable)[""], "the listed zeros": self}

    def settled_leader(self) -> Roots | None:
        return self.leader

    @property
    def has_roots(self) -> bool:
        return "roots_in_t" in (self.extras or {})

    def from_roots(self) -> Zeros:
        """The zeros that follow from the saved roots in t, whatever the listed ones are."""
        if not self.has_roots:
            raise InputError(
                "a CSV file of zeros does not record their variable or spacing, so they cannot "
                "be converted or put in order; save them as JSON"
            )
        return Zeros(**{field.name: getattr(self, field.name) for field in fields(Zeros)})

    @cached_property
    def listed(self) -> list[Zero]:
        return [self._printed(row) for row in self.rows]

    def _printed(self, row: PrintedZero) -> Zero:
        if "re_error" not in row:
            return self.zero(ball_in(row), row["multiplicity"], is_certified(row))
        errors = float(row["re_error"]), float(row["im_error"])
        square = ball_of((row["re"], row["im"], f"{math.hypot(*errors) / math.sqrt(2):e}"))
        return self.zero(square, 1, False, *errors)


def ball_in(row: PrintedZero) -> acb:
    return ball_of((row["re"], row["im"], row["radius"]))


def is_certified(row: PrintedZero) -> bool:
    return bool(row.get("status", "certified") == "certified")
