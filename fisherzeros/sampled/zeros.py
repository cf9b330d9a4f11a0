"""Zeros with statistical errors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from flint import acb, arb

from ..caching import cached_property
from ..errors import FisherZerosError, InputError
from ..limits import check, listing_cost
from ..notes import Kind, Note, warning
from ..numeric.balls import Roots, box
from ..zeros import Request, Selection, Window, Zero, Zeros, from_u, heading_for
from .resampled import Resampled
from .search import STEEP, Found, advice, search

MOST_DIGITS = 12
SLOPES = {  # of each variable by K, from u
    "u": lambda u: 2 * u,
    "z": lambda u: u + 1 / u,
    "x": lambda u: -4 / (u * u),
    "v": lambda u: 4 * u / (u + 1) ** 2,
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SampledZeros(Zeros):
    """`undetermined` counts the zeros that drown in the noise."""

    found: Sequence[Found] = ()
    lowest_drowned: float | None = None  # the least Im K among those that have Re K > 0
    warnings: tuple[str, ...] = ()

    def to(self, variable: str) -> Zeros:
        self.check_convertible(variable)
        if self.plane.meaning(variable) == "t" and self.plane.spacing is None:
            raise InputError("the energies lie on no grid, so there is no t; use `variable='K'`")
        return replace(self, variable=variable)

    def with_digits(self, digits: int) -> Zeros:
        """Their errors say what they hold, and the digits only how many figures are printed."""
        return replace(self, digits=min(digits, MOST_DIGITS))

    def _lowest(self, count: int) -> Zeros:
        found = [f for f in self.found if self.plane.is_field or f.k.real > 0]
        # Above a zero that drowns, nobody can say which comes next.
        found = [f for f in found if f.k.imag < (self.lowest_drowned or math.inf)]
        if not found:
            remedy = "; ".join(self.remarks) or "run longer, or nearer to the transition"
            raise FisherZerosError(
                f"no zero stands clear of the noise as the leading one: {remedy}"
            )
        return replace(self, selection=Selection(count), found=found)

    def cut(self, selection: Selection) -> Zeros:
        zeros = super().cut(selection)
        if selection.first and not len(zeros) and self._may_drown_in(selection.window):
            raise FisherZerosError("no zero in this window stands clear of the noise; run longer")
        return zeros

    def _may_drown_in(self, window: Window | None) -> bool:
        """Whether the window may hold a zero that is not listed, since the noise hides it."""
        if window is None or not self.undetermined:
            return False
        ceiling = replace(self, selection=Selection(window=window)).ceiling
        return ceiling > max((found.k.imag for found in self.found), default=0)

    def checked_to_lead(self) -> Zeros:
        return self

    @property
    def _is_exhausted(self) -> bool:
        """Every zero that can be put in order is kept, however few are listed."""
        return True

    def settled_leader(self) -> Roots | None:
        return None

    @property
    def is_partial(self) -> bool:
        return True

    @property
    def notes(self) -> tuple[str, ...]:
        notes = list(self.warnings)
        notes.append("errors are statistical, of one standard deviation; nothing is certified")
        if not self.ranked:
            notes += [f"for the leading zero, {remedy}" for remedy in self.remarks]
            some = "at least " if self.plane.spacing is None else ""
            notes.append(f"{some}{self.undetermined} zeros drown in the noise, and are not listed")
        elif len(self) < self.ranked:
            notes.append(f"only {len(self)} such zeros stand clear of the noise")
        if self.ranked and self._may_drown_in(self.window):
            notes.append(warning("zeros that drown in the noise may come before these"))
        if self.ranked and any(found.clearance < STEEP for found in self.found):  # in an old file
            notes.append(
                warning(
                    "the lowest zero hardly stands clear of the noise, "
                    "which might have made it; run longer"
                )
            )
        return tuple(notes)

    @cached_property
    def listed(self) -> list[Zero]:
        if self.ranked:
            images = self._ranked_branches()
        else:
            clear = [found for found in self.found if found.clearance >= STEEP]
            images = [(found, branch) for found in clear for branch in self._branches(found)]
        zeros = [self._image(found, *branch) for found, branch in images]
        zeros = [z for z in zeros if self.window is None or self.window.holds(z.ball.mid())]
        if self.ranked:
            return zeros[: self.ranked]
        return sorted(zeros, key=lambda z: (round(complex(z).real, 10), complex(z).imag))

    @property
    def _meaning(self) -> str:
        return self.plane.meaning(self.variable)

    def _branches(self, found: Found) -> list[tuple[int, float]]:
        """The sign of Im K and the shift of it, for each image that is to be listed."""
        spacing = self.plane.spacing
        if spacing is None:
            return [(1, 0.0), (-1, 0.0)]
        period = 4 if self.variable == "x" and spacing % 4 == 0 else 2
        if self.variable == "y":
            period = 1
        count = 1 if self._meaning == "t" or spacing % period else int(spacing / period)
        signs = (1,) if found.k.imag == math.pi / float(spacing) else (1, -1)
        step = 2 * math.pi / float(spacing)

        def shift(sign: int, j: int) -> float:
            """Into (-count step/2, count step/2]."""
            is_above = sign * found.k.imag / step + j > count / 2 + 1e-9
            return step * (j - count if is_above else j)

        return [(sign, shift(sign, j)) for sign in signs for j in range(count)]

    def _ranked_branches(self) -> list[tuple[Found, tuple[int, float]]]:
        """By rising Im K. Later half-turns come next only if no zero on the way has drowned."""
        ranks = [(found, (1, 0.0)) for found in self.found]
        if self.plane.spacing is None or (self.undetermined and self.window is None):
            return ranks
        check(listing_cost(self.plane.half_turns(self.variable) * len(ranks), 53), "listing them")
        top = math.pi / float(self.plane.spacing)
        inside = [found for found in self.found if found.k.imag != top]
        inside.sort(key=lambda found: (-found.k.imag, found.k.real))
        for half_turn in range(1, self.plane.half_turns(self.variable)):
            if half_turn % 2:
                ranks += [(found, (-1, (half_turn + 1) * top)) for found in inside]
            else:
                ranks += [(found, (1, half_turn * top)) for found in self.found]
        return ranks

    def _image(self, found: Found, sign: int, shift: float) -> Zero:
        k = np.complex128(complex(found.k.real, sign * found.k.imag + shift))
        with np.errstate(all="ignore"):
            if self._meaning == "t":
                rate = -float(self.plane.known_spacing("t"))
                w, slope = np.exp(rate * k), rate * np.exp(rate * k)
            elif self._meaning == "y":
                w = slope = np.exp(k)
            elif self._meaning == "K":
                w, slope = k, 1 + 0j
            else:
                u = np.exp(2 * k)
                w, slope = from_u(np.array(u), self.variable), SLOPES[self.variable](u)
            turn = np.array([[slope.real, -sign * slope.imag], [slope.imag, sign * slope.real]])
            covariance = turn @ [[found.re_re, found.re_im], [found.re_im, found.im_im]] @ turn.T
        errors = np.sqrt(np.abs(covariance.diagonal())).tolist()
        if not np.isfinite([w, *errors]).all():
            raise InputError(
                f"a zero is beyond the range of doubles in {self.variable}; use `variable='K'`"
            )
        square = box(acb(complex(w)), arb(math.hypot(*errors) / math.sqrt(2)))
        return self.zero(square, 1, False, *errors)


def sampled_zeros(source: Resampled, request: Request) -> Zeros:
    for note in map(Note.of, source.notes):
        if note.kind is Kind.FAULT:
            raise FisherZerosError(f"no zero can be trusted, as {note.text}")
    clear, drowned = search(source)
    if source.spacing is None:
        undetermined = 2 * len(drowned)
    else:
        top = math.pi / float(source.spacing)
        degree = round(np.ptp(source.energies) / float(source.spacing))
        undetermined = degree - sum(1 if found.k.imag == top else 2 for found in clear)
    rivals = (k for k in drowned if source.is_field or k.real > 0)
    lowest = next((k.imag for k in rivals if source.reaches(k.real)), None)
    heights = [found.k.imag for found in clear if source.is_field or found.k.real > 0]
    has_leader = min(heights, default=math.inf) < (lowest or math.inf)
    heading = heading_for(source, replace(request, first=0))
    heading["remarks"] = () if has_leader else (advice(source),)
    zeros = SampledZeros(
        **heading,
        bits=53,
        found=clear,
        undetermined=undetermined,
        lowest_drowned=lowest,
        warnings=source.notes,
    )
    usable = zeros.with_digits(zeros.digits).to(zeros.variable)
    return usable.first(request.first) if request.first else usable
