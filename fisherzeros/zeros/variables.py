"""The variables of the complex temperature plane, and the way from t = exp(-K d) to each."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

import numpy as np
from flint import acb, arb, fmpz_poly

from ..choices import FIELD_VARIABLES, VARIABLES
from ..errors import InputError, PrecisionError
from ..limits import check, listing_cost
from ..numeric.arrays import Points
from ..numeric.balls import (
    Ball,
    Roots,
    all_roots,
    box,
    conjugate,
    disc_radius,
    is_accurate,
    with_conjugates,
)
from ..numeric.overlaps import connected_groups, overlapping_pairs
from ..numeric.precision import rational_text, to_ball
from .ordering import first_roots

WIDE_BITS = 16  # in a ball less accurate than this, plain ball arithmetic may overflow to NaN
POTTS_V = (
    "v is tanh K here, and not the exp(K) - 1 of the literature on Potts models, which is y - 1"
)

Images = list[tuple[acb, int]]  # zeros in some variable, with multiplicities
U = TypeVar("U", acb, Ball, Points)


def check_variable(variable: str) -> str:
    if variable not in VARIABLES:
        raise InputError(f"unknown variable {variable!r:.40}; choose from {', '.join(VARIABLES)}")
    return variable


def definition(variable: str, spacing: Fraction | None) -> str:
    if variable == "t":
        return "t" if spacing is None else f"t = exp(-{rational_text(spacing)} K)"
    forms = {"u": "exp(2 K)", "z": "sinh(2 K)", "x": "exp(-4 K)", "v": "tanh(K)", "y": "exp(K)"}
    return f"{variable} = {forms[variable]}" if variable in forms else variable


def fugacity_notes(step: Fraction | int) -> list[str]:
    """For spins whose M changes by that step."""
    if step == 2:
        return []
    times = "" if step == 1 else f"{rational_text(step)} "
    return [f"M changes in steps of {rational_text(step)}, so the fugacity is mu = exp(-{times}h)"]


def from_u(u: U, variable: str) -> U:
    """The image of u = exp(2K), a ball or an array, in u, z, x or v."""
    if variable in ("y", "p"):
        raise InputError(f"this is not given in {variable}; choose u, z, x, v or K")
    if variable == "z":
        return (u - 1 / u) / 2
    if variable == "x":
        return 1 / (u * u)
    return (u - 1) / (u + 1) if variable == "v" else u


def array_from_u(u: Points, variable: str) -> Points:
    """`from_u` in doubles, for K too, for t at a spacing of 4, and for y with both its signs."""
    with np.errstate(all="ignore"):
        if check_variable(variable) == "K":
            return np.asarray(np.log(u + 0j) / 2)  # adding 0j clears the sign of a zero part
        if variable == "y":
            return np.r_[np.sqrt(u + 0j), -np.sqrt(u + 0j)]
        return np.asarray(from_u(u, "x" if variable == "t" else variable))


@dataclass(frozen=True)
class VariableMap:
    """What is known of Z beyond its zeros in t, and is needed to map them to another variable."""

    spacing: Fraction | None = None  # None for a bare polynomial
    symmetric: bool = False  # the zeros are invariant under u -> -1/u
    unity: tuple[int, ...] = ()  # orders of the roots of unity in t that are zeros, at u = ±1
    is_real: bool = True  # whether the coefficients are, so that the roots are a half list
    is_field: bool = False  # of Lee-Yang zeros, for which `symmetric` means mu -> 1/mu
    colours: int = 0  # the Q of a Potts model, which p needs

    def meaning(self, variable: str) -> str:
        """The variable, or for a field the one that it stands for."""
        if variable == "p" and not (self.colours or self.is_field):
            raise InputError("the variable p = (y - 1)/sqrt(Q) is for a Potts model; choose y")
        if not self.is_field:
            return check_variable(variable)
        if variable not in FIELD_VARIABLES:
            raise InputError(f"Lee-Yang zeros are in mu or in h, not in {variable!r:.40}")
        return FIELD_VARIABLES[variable]

    @property
    def is_palindrome(self) -> bool:
        """Whether the zeros are known to be invariant under t -> 1/t."""
        return self.symmetric and (self.is_field or (self.spacing or 1) % 4 == 0)

    def conventions(self, variable: str) -> list[str]:
        """Notes, where the spin makes a variable other than a reader would take it for."""
        if self.is_field and variable == "mu" and self.spacing:
            return fugacity_notes(self.spacing)
        if self.colours and variable == "v":
            return [POTTS_V]
        return []

    def is_faithful(self, variable: str) -> bool:
        """Whether `images` lists distinct zeros with their orders in that variable."""
        if variable in ("t", "K") or self.is_field or self.spacing is None:
            return True
        if variable == "z" and not self.symmetric:
            return False
        return self.spacing % {"x": 4, "y": 1, "p": 1}.get(variable, 2) == 0

    def images(self, roots: Roots, variable: str, bits: int) -> Images:
        """All zeros in `variable`, at the working precision; docs/conventions.md has the rules."""
        if (variable := self.meaning(variable)) == "t":
            if not self.is_real:
                return [(acb(t), m) for t, m in roots]
            return [(t, m) for root, m in roots for t in with_conjugates([root])]
        roots = [(t, m) for t, m in roots if not t.is_zero()]  # t = 0 is K = infinity
        images = self._images([r for r in roots if is_accurate(r[0], WIDE_BITS)], variable, bits)
        for t, m in roots:
            if not is_accurate(t, WIDE_BITS):
                centres = self._images([(t.mid(), m)], variable, bits)
                images += [(self._widened(w, t, variable), m) for w, _ in centres] or [(NOWHERE, m)]
        return _merge_twins(images) if variable == "z" and self.symmetric else images

    def first_of(self, roots: Roots, count: int, poly: object = None) -> Roots:
        """`ordering.first_roots`, from all the roots. An exact `poly` of them settles more ties."""
        exact = poly if isinstance(poly, fmpz_poly) else None
        return first_roots(roots, count, exact, self.is_palindrome, anywhere=self.is_field)

    def half_turns(self, variable: str) -> int:
        """How often t goes half-way round 0 as Im K rises through its listed positive values."""
        if self.spacing is None or self.spacing % 2:
            return 1
        count = int(self.spacing / 2)
        return min(count, 2) if self.meaning(variable) == "t" else count  # t then repeats itself

    def upper_image(self, t: Ball, variable: str, half_turn: int = 0) -> acb:
        """The one image of an entry of a half list with d Im K/pi from `half_turn` to the next."""
        t = conjugate(t) if isinstance(t, acb) and t.imag.mid() > 0 else t
        is_mirrored = half_turn % 2 == 1
        if (meaning := self.meaning(variable)) == "t":
            return conjugate(acb(t)) if is_mirrored else acb(t)
        if not is_accurate(t, WIDE_BITS):
            return self._widened(self.upper_image(t.mid(), variable, half_turn), t, meaning)
        spacing = self.known_spacing(variable)
        k = _logarithms(1 / t, spacing)[0]
        if whole_turns := (half_turn + 1) // 2:
            period = acb(0, 2 * arb.pi() / to_ball(spacing))
            k = (conjugate(k) if is_mirrored else k) + whole_turns * period
        return self.from_coupling(k, meaning)

    def height_of(self, region: acb, variable: str) -> float:
        """A bound on |Im K| at each zero with an image there, if all those have Re K > 0."""
        period = {"u": 2, "v": 2, "x": 4}.get(variable)
        if self.is_field or variable in ("z", "y", "p") or not self.spacing:
            return math.inf  # other zeros have images there too
        if period and self.spacing % period:
            return math.inf

        def angle(w: acb) -> arb:
            return _greatest_angle(w, abs(w.imag).upper())

        if variable == "K":
            is_inside, height = region.real > 0, abs(region.imag)
        elif variable == "u":
            is_inside, height = region.real > 1, angle(region) / 2
        elif variable == "v":
            is_inside, height = region.real > 0, (angle(1 + region) + angle(1 - region)) / 2
        else:
            is_inside = region.abs_upper() < 1
            height = angle(region) / to_ball(Fraction(period or self.spacing))
        if not (is_inside and height < 4):
            return math.inf
        return float(height.upper()) * (1 + 1e-12)

    def ceiling_of(self, region: acb, variable: str) -> float:
        """A bound on Im K at the zeros that `first` counts, if their images are there, up to where
        the variable `recurs`."""
        variable = self.meaning(variable)
        if variable == "K":
            is_barren = region.real < 0 and not self.is_field
            return 0 if is_barren else float(region.imag.upper()) * (1 + 1e-12)
        if self.spacing is None:
            return math.inf

        def rise(w: acb) -> arb:
            return _greatest_angle(w, w.imag.upper().max(arb(0)))

        if variable == "v":
            angle = rise(1 + region) + rise(conjugate(1 - region))
        elif variable == "p":
            angle = rise(1 + arb(self.colours).sqrt() * region)
        else:  # and for z = sinh 2K, the argument is no less than that of u
            angle = rise(conjugate(region) if variable in ("x", "t") else region)
        ceiling = angle / to_ball(self._rate(variable))
        if not ceiling.is_finite():
            return math.inf
        return float(ceiling.upper()) * (1 + 1e-12)

    def recurs(self, region: acb, variable: str) -> bool:
        """Whether the images come round to that region again, as Im K rises to its listed end."""
        if (meaning := self.meaning(variable)) == "K" or self.spacing is None:
            return False
        half_turns = self._rate(meaning) * self.half_turns(variable) / self.spacing
        is_on_the_way_out = region.imag < 0 if meaning in ("x", "t") else region.imag > 0
        return half_turns > (2 if is_on_the_way_out else 1)

    def _rate(self, variable: str) -> Fraction:
        """At which the argument of the variable, or of u for z and v, turns with Im K."""
        if variable == "t":
            return self.known_spacing(variable)
        return Fraction({"x": 4, "y": 1, "p": 1}.get(variable, 2))

    def from_coupling(self, k: acb, variable: str) -> acb:
        if variable in ("y", "p"):
            return self._from_y(k.exp(), variable)
        return k if variable == "K" else from_u((2 * k).exp(), variable)

    def _from_y(self, y: acb, variable: str) -> acb:
        return y if variable == "y" else (y - 1) / arb(self.colours).sqrt()

    def check_reaches(self, variable: str) -> None:
        if self.meaning(variable) != "t":
            self.known_spacing(variable)

    def check_rankable(self) -> None:
        if not self.is_real:
            raise InputError("a polynomial with complex coefficients has no K to order zeros by")

    def known_spacing(self, variable: str) -> Fraction:
        if self.spacing is None:
            raise InputError(
                f"a bare polynomial has only its own variable t, not {variable}; "
                "give the spacing of its levels with Polynomial(coefficients, spacing=...)"
            )
        return self.spacing

    def _images(self, roots: Roots, variable: str, bits: int) -> Images:
        spacing = self.known_spacing(variable)
        if variable in ("y", "p") and spacing.denominator == 1:
            check(listing_cost(2 * int(spacing) * len(roots), bits, 5), "listing the zeros in y")
            ys = [(y, m) for t, m in roots for y in all_roots(1 / t, spacing.numerator)]
            return [(self._from_y(w, variable), m) for y, m in ys for w in with_conjugates([y])]
        period = 4 if variable == "x" and spacing % 4 == 0 else 2
        if spacing % period:
            couplings = [(k, m) for t, m in roots for k in _logarithms(1 / t, spacing)]
            if variable not in ("z", "v"):
                return [(self.from_coupling(k, variable), m) for k, m in couplings]
            us = self._exponentials(couplings, spacing)
            return [(acb(from_u(u, variable)), m) for u, m in us if not _is_pole(u, variable)]
        branches = int(spacing / period)
        check(listing_cost(2 * branches * len(roots), bits, 5), f"listing the zeros in {variable}")
        if period == 4:
            return [(x, m) for t, m in roots for x in with_conjugates(all_roots(t, branches))]
        us = [(u, m) for t, m in roots for u in all_roots(1 / t, branches)]
        if variable == "K":
            return [(k, m) for u, m in us for k in _logarithms(u, Fraction(2))]
        us = [(u, m) for u, m in us if not _is_pole(u, variable)]
        return [(w, m) for u, m in us for w in with_conjugates([from_u(u, variable)])]

    def _exponentials(self, couplings: Images, spacing: Fraction) -> list[tuple[Ball, int]]:
        """u = exp(2K), made exact where it is ±1, since z and v vanish or diverge there.

        That is at K = i pi n/2. If Z is known to vanish there, the one ball that holds it is it.
        """
        us: list[tuple[Ball, int]] = []
        seen = set()
        for k, m in couplings:
            n = (2 * k.imag / arb.pi()).unique_fmpz() if self.unity and k.real.contains(0) else None
            if n is None or (int(n) * spacing / 4).denominator not in self.unity:
                us.append(((2 * k).exp(), m))
            elif n in seen:
                raise PrecisionError("two zeros cannot be told from u = ±1")
            else:
                seen.add(n)
                us.append((arb(-1 if n % 2 else 1), m))
        return us

    def _widened(self, centre: acb, t: Ball, variable: str) -> acb:
        """The image of a wide ball t, about an image of its midpoint; infinite if near a pole."""
        spread = disc_radius(acb(t)) / abs(t.mid())
        step = -(-spread).log1p() / to_ball(self.known_spacing(variable))  # a bound on |K - K0|
        if variable == "z":
            sinh, cosh = (2 * step).sinh_cosh()
            radius = abs(centre) * (cosh - 1) + abs(centre * centre + 1).upper().sqrt() * sinh
        elif variable == "v":
            room = 1 / step.tan() - abs(centre)
            is_bounded = step < 1.5 and room > 0
            radius = abs(1 - centre * centre) / room if is_bounded else arb("nan")
        elif variable == "K":
            radius = step
        elif variable in ("y", "p"):
            radius = abs(centre - self._from_y(acb(0), variable)) * step.expm1()
        else:
            radius = abs(centre) * (step * (4 if variable == "x" else 2)).expm1()
        if not radius.is_finite():
            return NOWHERE
        return box(centre, radius.upper())


NOWHERE = acb("nan")


def _is_pole(u: Ball, variable: str) -> bool:
    """u = -1 is at infinity in v."""
    return variable == "v" and u.is_exact() and u == -1


def _logarithms(w: Ball, divisor: Fraction) -> list[acb]:
    """log(w)/divisor for an entry of a half list, with the argument in (-pi, pi]."""
    scale = to_ball(1 / divisor)
    if isinstance(w, arb):
        return [acb(abs(w).log(), arb.pi() if w < 0 else 0) * scale]
    if w.real.mid() < 0:
        # Going round by -w keeps a wide ball off the branch cut.
        logarithm = (-w).log() + acb(0, arb.pi() if w.imag.mid() >= 0 else -arb.pi())
    else:
        logarithm = w.log()
    return with_conjugates([logarithm * scale])


def _merge_twins(images: Images) -> Images:
    """One z for u and -1/u. Twins surely overlap, so a group of two is a pair of twins.

    A lone image is z = ±i, where the order in z is half that in u; a half is rounded up.
    """
    if not all(z.is_finite() for z, _ in images):
        raise PrecisionError("a zero was lost on the way to z")
    groups = connected_groups(len(images), overlapping_pairs([z for z, _ in images]))
    if any(len(group) > 2 for group in groups):
        raise PrecisionError("zeros cannot be told apart in z")
    firsts = [(*images[group[0]], len(group)) for group in groups]
    return [(z, m if size == 2 else (m + 1) // 2) for z, m, size in firsts]


def _greatest_angle(w: acb, height: arb) -> arb:
    """A bound on the argument of the points of w that are no higher than that."""
    if not w.real > 0:
        return arb("inf")
    return (height / w.real.lower()).atan()
