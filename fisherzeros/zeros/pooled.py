"""The zeros of many samples, as one set."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import acb, arb

from ..caching import cached_property
from ..errors import NoLeadingZeroError
from ..numeric.arrays import Points, Reals
from ..numeric.balls import Roots, box
from ..numeric.packing import pack, unpack
from ..numeric.precision import rational_text
from .selection import Selection
from .sets import Zeros
from .tabular import Columns
from .variables import VariableMap
from .window import Window
from .zero import Zero

PLAIN_FIELDS = ("variable", "digits", "bits", "undetermined", "is_inexact")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PooledZeros(Zeros):
    """Those of each of the `samples` in turn. Each keeps its own order and its own proof."""

    samples: Sequence[Zeros]

    @classmethod
    def of(cls, samples: Sequence[Zeros], description: str, model: object = None) -> "PooledZeros":
        like = samples[0]
        empty = cls(plane=like.plane, variable=like.variable, digits=like.digits, samples=samples)
        bits = max(zeros.bits for zeros in samples)
        selection = Selection(like.ranked, like.window)
        return replace(empty, bits=bits, selection=selection, description=description, model=model)

    def _each(self, change: Callable[[Zeros], Zeros]) -> "PooledZeros":
        return self.of([change(zeros) for zeros in self.samples], self.description, self.model)

    def to(self, variable: str) -> Zeros:
        return self if variable == self.variable else self._each(lambda zeros: zeros.to(variable))

    def with_digits(self, digits: int) -> Zeros:
        return self._each(lambda zeros: zeros.with_digits(digits))

    def select(self, first: int, window: Window | None) -> "PooledZeros":
        """Of each sample. One that has no first zero is left empty."""

        def chosen(zeros: Zeros) -> Zeros:
            try:
                return zeros.select(first, window)
            except NoLeadingZeroError:
                about = {name: getattr(zeros, name) for name in ("plane", "variable", "digits")}
                return Zeros(**about, selection=Selection(first, window))

        return self._each(chosen)

    def leading(self) -> Zero:
        """The mean of the samples' leading zeros, with its standard errors."""
        points = self.first(1).to_numpy()
        if len(points) < 2:
            raise NoLeadingZeroError(
                f"{len(points)} samples have a leading zero, and a mean needs two"
            )
        return _mean(points)

    def means(self) -> list[Zero]:
        """Of the samples' first zeros, of their second ones, and on while each sample has one."""
        kept = [zeros.to_numpy(repeat=True) for zeros in self.samples if len(zeros)]
        depth = min([self.ranked, *map(len, kept)])
        return [_mean(np.array([points[j] for points in kept])) for j in range(depth)]

    @cached_property
    def listed(self) -> list[Zero]:
        return [zero for zeros in self.samples for zero in zeros]

    def to_dict(self) -> Columns:
        numbers = [k for k, zeros in enumerate(self.samples) for _ in zeros]
        return super().to_dict() | {"sample": numbers}

    def settled_leader(self) -> Roots | None:
        return None

    @property
    def is_partial(self) -> bool:
        return any(zeros.is_partial for zeros in self.samples)

    @property
    def notes(self) -> tuple[str, ...]:
        total = len(self.samples)
        kept = [zeros for zeros in self.samples if len(zeros) or not zeros.ranked]
        times = Counter(note for zeros in kept for note in zeros.notes)
        notes = [f"{note} (in {count} of {total} samples)" for note, count in times.items()]
        if len(kept) < total:
            notes.append(
                f"warning: {total - len(kept)} of {total} samples have no such zero with Re K > 0, "
                "and are left out"
            )
        return tuple(notes)


def _mean(points: Points) -> Zero:
    errors = [float(standard_error(part)) for part in (points.real, points.imag)]
    square = box(acb(complex(points.mean())), arb(math.hypot(*errors) / math.sqrt(2)))
    return Zero(square, 1, False, *errors)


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
