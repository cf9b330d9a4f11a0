"""Zeros as a file holds them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TypedDict

from flint import acb

from ..balls import Roots
from ..errors import InputError
from ..zeros import Zero, Zeros
from .decimals import ball_of

COLUMNS = ("re", "im", "radius", "multiplicity")


class Row(TypedDict, total=False):
    re: str
    im: str
    radius: str
    multiplicity: int
    status: str
    real: bool


class Hidden(TypedDict, total=False):
    """The lists that conversions need."""

    roots_in_t: Sequence[Row]
    leading_in_t: Sequence[Row]
    roots_of_unity: Sequence[int]


@dataclass(frozen=True, eq=False, repr=False)
class StoredZeros(Zeros):
    """Zeros from a file. They keep their printed discs, so saving them again changes nothing."""

    rows: Sequence[Row] = ()
    hidden: Hidden | None = None  # None for a CSV file
    is_printed = True

    def to(self, variable: str) -> Zeros:
        return self if variable == self.variable else self.from_roots().to(variable)

    def leading_only(self) -> Zeros:
        return self if self.only_leading else self.from_roots().leading_only()

    def accounts(self, variable: str) -> dict[str, Zeros]:
        if not self.has_roots:
            return {"": self}
        return {"roots_in_t": self.from_roots().to(variable), "the listed zeros": self}

    def settled_leader(self) -> Roots | None:
        return self.leader

    @property
    def has_roots(self) -> bool:
        return "roots_in_t" in (self.hidden or {})

    def from_roots(self) -> Zeros:
        """The zeros that follow from the saved roots in t, whatever the listed ones are."""
        if not self.has_roots:
            raise InputError(
                "a CSV file of zeros does not record their variable or spacing, so they cannot "
                "be converted; save them as JSON"
            )
        return Zeros(**{field.name: getattr(self, field.name) for field in fields(Zeros)})

    @cached_property
    def listed(self) -> list[Zero]:
        return [Zero(ball_in(row), row["multiplicity"], is_certified(row)) for row in self.rows]


def ball_in(row: Row) -> acb:
    return ball_of((row["re"], row["im"], row["radius"]))


def is_certified(row: Row) -> bool:
    return bool(row.get("status", "certified") == "certified")
