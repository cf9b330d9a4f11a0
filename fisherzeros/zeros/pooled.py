"""The zeros of many samples: a set for each, and one list of them all."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import cast

import numpy as np
from flint import acb, arb

from ..caching import cached_property
from ..errors import NoLeadingZeroError
from ..notes import about, warning
from ..numeric.arrays import Points, Reals
from ..numeric.balls import Roots, box
from ..numeric.packing import pack, unpack
from ..numeric.precision import rational_text
from .listing import ZeroList
from .selection import Selection
from .sets import Zeros
from .tabular import Columns
from .variables import VariableMap
from .window import Window
from .zero import Zero

PLAIN_FIELDS = ("variable", "digits", "bits", "undetermined", "is_inexact")


@Zeros.register
@dataclass(frozen=True, eq=False, repr=False)
class PooledZeros(ZeroList):
    """Those of each of the `samples` in turn. Each keeps its own order and its own proof."""

    samples: Sequence[Zeros]
    description: str
    model: object = None
    undetermined = 0

    def __post_init__(self) -> None:
        like = self.samples[0]
        selection = Selection(like.ranked, like.window)
        vars(self).update(variable=like.variable, digits=like.digits, selection=selection)

    def __setstate__(self, state: dict) -> None:
        """A released pickle has the fields of a single set too."""
        vars(self).update({field.name: state[field.name] for field in fields(self)})
        self.__post_init__()

    def as_zeros(self) -> Zeros:
        """To a user they are `Zeros`, though they have no roots and no finder of their own."""
        return cast(Zeros, self)

    @property
    def plane(self) -> VariableMap:
        """That of the first sample, for what all of them share: their kind of spin and of field."""
        return self.samples[0].plane

    @property
    def bits(self) -> int:
        return max(zeros.bits for zeros in self.samples)

    def _each(self, change: Callable[[Zeros], Zeros]) -> "PooledZeros":
        return replace(self, samples=[change(zeros) for zeros in self.samples])

    def to(self, variable: str) -> "PooledZeros":
        return self if variable == self.variable else self._each(lambda zeros: zeros.to(variable))

    def with_digits(self, digits: int) -> "PooledZeros":
        return self._each(lambda zeros: zeros.with_digits(digits))

    def select(self, first: int, window: Window | None) -> "PooledZeros":
        """Of each sample. One that has no first zero is left empty."""

        def chosen(zeros: Zeros) -> Zeros:
            try:
                return zeros.select(first, window)
            except NoLeadingZeroError:
                like = {name: getattr(zeros, name) for name in ("plane", "variable", "digits")}
                return Zeros(**like, selection=Selection(first, window))

        return self._each(chosen)

    def leading(self) -> Zero:
        """The mean of the samples' leading zeros, with its standard errors."""
        points = self.first(1).to_numpy()
        if len(points) < 2:
            raise NoLeadingZeroError(
                f"{len(points)} samples have a leading zero, and a mean needs two"
            )
        return self._mean(points)

    def means(self) -> list[Zero]:
        """The mean of the samples' first zeros, of their second ones, and on while each has one."""
        kept = [zeros.to_numpy(repeat=True) for zeros in self.samples if len(zeros)]
        depth = min([self.ranked, *map(len, kept)])
        return [self._mean(np.array([points[j] for points in kept])) for j in range(depth)]

    @cached_property
    def listed(self) -> list[Zero]:
        return [zero for zeros in self.samples for zero in zeros]

    def to_dict(self) -> Columns:
        numbers = [k for k, zeros in enumerate(self.samples) for _ in zeros]
        return super().to_dict() | {"sample": numbers}

    @property
    def is_partial(self) -> bool:
        return any(zeros.is_partial for zeros in self.samples)

    @property
    def notes(self) -> tuple[str, ...]:
        total = len(self.samples)
        kept = [zeros for zeros in self.samples if len(zeros) or not zeros.ranked]
        times = Counter(note for zeros in kept for note in zeros.notes)
        notes = [about(note, f"in {count} of {total} samples") for note, count in times.items()]
        if len(kept) < total:
            notes.append(
                warning(
                    f"{total - len(kept)} of {total} samples have no such zero with Re K > 0, "
                    "and are left out"
                )
            )
        return tuple(notes)

    def _mean(self, points: Points) -> Zero:
        errors = [float(standard_error(part)) for part in (points.real, points.imag)]
        square = box(acb(complex(points.mean())), arb(math.hypot(*errors) / math.sqrt(2)))
        return self.samples[0].zero(square, 1, False, *errors)


def standard_error(values: Reals) -> Reals:
    """Of the mean over the first axis."""
    return np.std(values, axis=0, ddof=1) / math.sqrt(len(values))


def as_record(zeros: Zeros) -> dict[str, object]:
    """Plain JSON values, as they come from a worker and go to a checkpoint. The window is left."""
    plane, selection, leader = zeros.plane, zeros.selection, zeros.settled_leader()
    spacing = rational_text(plane.known_spacing("t"))
    return {name: getattr(zeros, name) for name in PLAIN_FIELDS} | {
        "ranked": selection.first,
        "searched": selection.searched,
        "is_local": selection.is_local,
        "roots": _in_text(zeros.roots),
        "leader": leader and _in_text(leader),  # which only the sample's polynomial may settle
        "plane": [spacing, plane.symmetric, plane.unity, plane.colours],
        "unproved": sorted(zeros.unproved),
        "remarks": zeros.remarks,
    }


def from_record(record: Mapping, window: Window | None) -> Zeros:
    spacing, symmetric, unity, colours = record["plane"]
    is_local, leader = record.get("is_local", False), record.get("leader")
    return Zeros(
        roots=_from_text(record["roots"]),
        leader=leader and _from_text(leader),
        plane=VariableMap(Fraction(spacing), symmetric, tuple(unity), colours=colours),
        selection=Selection(record["ranked"], window, record["searched"], is_local),
        unproved=frozenset(record["unproved"]),
        remarks=tuple(record["remarks"]),
        **{name: record[name] for name in PLAIN_FIELDS},
    )


def _in_text(roots: Roots) -> list:
    return [[[f"{n:x}" for n in pack(t)], m] for t, m in roots]


def _from_text(rows: list) -> Roots:
    return [(unpack(tuple(int(n, 16) for n in t)), m) for t, m in rows]
