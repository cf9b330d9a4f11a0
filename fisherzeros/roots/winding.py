"""The argument principle: a function has as many zeros inside a path as its phase turns along it.

On each segment of the path the function is shown to stay near an exponential, whose phase is known.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from flint import acb, arb

from ..progress import report

MOST_STEPS = 20_000
AIM = 0.7  # the `drift` that a stride is chosen for


class Segment(NamedTuple):
    """The phases of an exponential at its ends, and how far the function may drift from that.

    With a drift under 1 it stays nearer to the exponential than 0 is, and so within a quarter turn.
    """

    start: arb
    end: arb
    drift: arb

    @classmethod
    def of(cls, value: acb, turns: Sequence[arb], error: arb) -> "Segment":
        """From the value in the middle, the turn from there to each end, and the relative error."""
        angle = value.arg() if value.real.mid() > 0 else (-value).arg() + arb.pi()
        drift = (error.log1p() / arb(2).log()).upper()  # which grows as the square of the length
        return cls(angle + turns[0], angle + turns[1], drift if drift.is_finite() else arb(100))


def zeros_in_box(
    follow: Callable[[complex, complex], Segment], left: float, right: float, height: float
) -> int | None:
    """Those above the real axis, for a function that is real and has no zero on it.

    The result is None for want of proof.
    """
    corners = [complex(left), complex(left, height), complex(right, height), complex(right)]
    segments: list[Segment] = []
    stride = height / 8
    for done, (here, corner) in enumerate(pairwise(corners)):
        for _ in range(MOST_STEPS):
            report("proving that they lead", done, 3)
            way = corner - here
            there = corner if abs(way) <= stride else here + stride * (way / abs(way))
            segment = follow(here, there)
            if there != corner or not segment.drift < 1:
                factor = math.sqrt(AIM / max(float(segment.drift), 1e-9))
                stride = abs(there - here) * min(max(factor, 0.3), 1.5)
            if segment.drift < 1:
                segments.append(segment)
                here = there
            if here == corner or stride < 1e-9 * height:
                break
        if here != corner:
            return None
    # The path runs clockwise, so each zero costs a turn, which the jumps at the joints make up.
    joints = pairwise([*segments, segments[0]])
    turns = [(second.start - first.end) / (2 * arb.pi()) for first, second in joints]
    jumps = [(turn + 0.5).floor().unique_fmpz() for turn in turns]
    if None in jumps:
        return None
    return sum(map(int, filter(None, jumps)))
