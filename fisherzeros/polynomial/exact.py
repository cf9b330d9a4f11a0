"""Partition functions as polynomials in t = exp(-K d): exact, or in balls."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from math import gcd
from typing import TYPE_CHECKING, TypedDict, TypeVar

import numpy as np
from flint import acb, arb, arb_poly, arb_series, ctx, fmpq, fmpz_poly

from ..errors import InputError
from ..limits import check, expansion_cost, listing_cost
from ..numeric.algebra import Ring, X, fold, has_roots_of_unity, reverse, substitute, unfold
from ..numeric.precision import Numeric, brief, exact, to_ball, to_fmpq, working_precision
from ..numeric.rationals import common_denominator, common_divisor, int_if_whole
from ..source.base import Source
from ..zeros.tabular import Columns, Tabular, exact_column
from ..zeros.variables import VariableMap, check_variable

if TYPE_CHECKING:
    from typing_extensions import Unpack

N = TypeVar("N", bound=Numeric)
L = TypeVar("L", bound="DensityOfStates")


class About(TypedDict, total=False):
    spins: int | None
    description: str
    variable: str


class Details(About, total=False):
    lowest_energy: Numeric
    spacing: Numeric


class JointCounts(Tabular, dict[tuple[int | Fraction, int], int | Fraction]):
    """{two sums: the number of states with them}. `names` says which sums."""

    description = ""
    names = ("horizontal", "vertical")

    @classmethod
    def by_magnetisation(cls, counts: Mapping[tuple[Fraction, int], Fraction]) -> JointCounts:
        joint = cls(((int_if_whole(e), m), int_if_whole(counts[e, m])) for e, m in sorted(counts))
        joint.names = ("energy", "magnetisation")
        return joint

    @classmethod
    def on_grid(
        cls, counts: np.ndarray, lowest: Fraction, spacing: Fraction, first_m: int, step: int
    ) -> JointCounts:
        """From counts[i, j] at E = lowest + i spacing and M = first_m + j step."""
        cells = np.argwhere(counts != 0).tolist()
        return cls.by_magnetisation(
            {(lowest + i * spacing, first_m + j * step): counts[i, j] for i, j in cells}
        )

    def to_dict(self) -> Columns:
        sums = {name: [pair[k] for pair in self] for k, name in enumerate(self.names)}
        return {**sums, "count": exact_column(list(self.values()))}


def integer_polynomial(coefficients: Iterable[Numeric] | fmpz_poly) -> tuple[fmpz_poly, int]:
    """From real numbers with the constant term first: integers, and their common denominator."""
    if isinstance(coefficients, fmpz_poly):
        return fmpz_poly(coefficients), 1
    if isinstance(coefficients, str | bytes | Mapping) or not isinstance(coefficients, Iterable):
        raise InputError(f"expected a list of coefficients, not a {type(coefficients).__name__}")
    return cleared({k: exact(c, f"coefficient {k}") for k, c in enumerate(coefficients)})


class DensityOfStates(Tabular, Source, ABC):
    """Z(K) = sum of g_k exp(-K (lowest_energy + k spacing)), for k from 0 to `degree`.

    `model` is the one that made it, where that is known.
    """

    model: Source | None = None

    def __init__(
        self,
        lowest_energy: Numeric = 0,
        spacing: Numeric = 1,
        spins: int | None = None,
        description: str = "",
        variable: str = "t",
    ) -> None:
        self.lowest_energy = exact(lowest_energy, "lowest_energy")
        self.spacing = exact(spacing, "spacing")
        if self.spacing <= 0:
            raise InputError(f"spacing must be positive, not {brief(self.spacing)}")
        self.spins, self.description = spins, description
        self.variable = check_variable(variable)

    @property
    @abstractmethod
    def degree(self) -> int:
        """The degree in t."""

    @abstractmethod
    def balls(self, bits: int) -> arb_poly:
        """The g_k as a polynomial in t, each to `bits` of relative accuracy."""

    def polynomial(self) -> DensityOfStates:
        return self

    def plane(self) -> VariableMap:
        return VariableMap(self.spacing)

    def replaced(self: L, **changes: object) -> L:
        """A shallow copy with other values for those attributes."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **changes)
        return copy

    def energy(self, k: int) -> Fraction:
        """The energy of level k."""
        return self.lowest_energy + k * self.spacing

    def to_dict(self) -> Columns:
        """The occupied levels with ln |g|, since g itself soon overflows a float."""
        with working_precision(64):
            occupied = [(k, g) for k, g in enumerate(self.balls(64).coeffs()) if not g.is_zero()]
            return {
                "energy": [int_if_whole(self.energy(k)) for k, _ in occupied],
                "log_count": [float(abs(g.mid()).log()) for _, g in occupied],
            }

    def z_function(self) -> Callable[[Ring], Ring]:
        derivatives = [self.balls(ctx.prec)]

        def z(k: Ring) -> Ring:
            t, ground = (-k * to_ball(self.spacing)).exp(), (-k * to_ball(self.lowest_energy)).exp()
            if isinstance(k, acb):
                return ground * derivatives[0](t)
            while len(derivatives) < k.prec:
                derivatives.append(derivatives[-1].derivative())
            step, total = arb_series([0, *t.coeffs()[1:]], prec=k.prec), 0 * k
            for order in reversed(range(k.prec)):
                total = total * step + derivatives[order](t[0]) / arb.fac_ui(order)
            return ground * total

        return z

    def __repr__(self) -> str:
        about = f"{self.description}, " if self.description else ""
        return f"<{type(self).__name__}: {about}degree {self.degree} in t>"


class Polynomial(DensityOfStates):
    """An exact partition function: g_k = scale * coefficients[k], with integer coefficients."""

    def __init__(
        self,
        coefficients: Iterable[Numeric] | fmpz_poly,
        lowest_energy: Numeric = 0,
        spacing: Numeric = 1,
        *,
        scale: Numeric = 1,
        spins: int | None = None,
        description: str = "",
        variable: str = "t",
    ) -> None:
        super().__init__(lowest_energy, spacing, spins, description, variable)
        self.integers, denominator = integer_polynomial(coefficients)
        self.scale = exact(scale, "scale") / denominator
        if self.integers.is_zero() or self.scale == 0:
            raise InputError("every count is 0, so Z vanishes everywhere")
        self.is_bare = self.lowest_energy == 0  # its first level's energy was not stated

    def compact(self) -> Polynomial:
        """The same Z, starting at its first occupied level and with the widest spacing."""
        occupied = [k for k in range(self.degree + 1) if self.integers[k] != 0]
        step = gcd(*(k - occupied[0] for k in occupied)) or 1
        if step == 1 and occupied[0] == 0:
            return self
        terms = [self.integers[k] for k in range(occupied[0], self.degree + 1, step)]
        lowest, spacing = self.energy(occupied[0]), self.spacing * step
        return self.replaced(lowest_energy=lowest, spacing=spacing, integers=fmpz_poly(terms))

    @classmethod
    def from_counts(cls, counts: Mapping[N, Numeric], **details: Unpack[About]) -> Polynomial:
        """From {energy: count}, both rational. `details` go to the constructor."""
        levels = {exact(e, "an energy"): exact(g, "a count") for e, g in counts.items() if g != 0}
        if not levels:
            raise InputError("every count is 0, so Z vanishes everywhere")
        lowest, denominator = min(levels), common_denominator(levels.values())
        spacing = common_divisor(energy - lowest for energy in levels) or Fraction(1)
        length = int((max(levels) - lowest) / spacing) + 1
        check(expansion_cost(length, 0), "a table of that many levels")
        terms = [0] * length
        for energy, count in levels.items():
            terms[int((energy - lowest) / spacing)] = int(count * denominator)
        scale = Fraction(1, denominator)
        return cls(terms, lowest, spacing, scale=scale, **details).replaced(is_bare=False)

    @classmethod
    def from_variable(
        cls, poly: fmpz_poly, variable: str, lowest: Fraction, span: Fraction, scale: Fraction
    ) -> Polynomial:
        """The inverse of `to_flint`, given the lowest energy and the range of the energies."""
        if variable in "zv":
            degree = 2 * poly.degree() if variable == "z" else int(span / 2)
            cost = expansion_cost(degree, poly.height_bits() + 2 * degree)
            check(cost, f"expanding a polynomial of degree {brief(degree)} from {variable}")
        if variable == "z":
            halved = substitute(poly, X, fmpz_poly([2]), poly.degree())
            poly = unfold(halved, -1)
            scale /= 2 ** halved.degree()
        elif variable == "v":
            poly = substitute(poly, X - 1, X + 1, degree)
            scale /= 2**degree
        if variable in "zv":
            common = gcd(int(poly.content()), scale.denominator)
            poly, scale = poly / common, scale * common
        if variable in "uzv":
            poly = reverse(poly)
        result = cls(poly, lowest, span / poly.degree() if poly.degree() > 0 else 1, scale=scale)
        result.variable, result.is_bare = variable, False
        return result if variable == "t" else result.compact()

    @property
    def degree(self) -> int:
        return self.integers.degree()

    @property
    def counts(self) -> dict[int | Fraction, int | Fraction]:
        """{energy: count}, ascending, without the empty levels."""
        return {
            int_if_whole(energy): int_if_whole(exact(count, "a count"))
            for energy, count in self.occupied_levels()
        }

    def to_dict(self) -> Columns:
        """The occupied levels with their exact counts."""
        counts = self.counts
        return {"energy": list(counts), "count": exact_column(list(counts.values()))}

    def occupied_levels(self) -> Iterator[tuple[Fraction, fmpq]]:
        scale = to_fmpq(self.scale)
        terms = ((k, self.integers[k]) for k in range(self.degree + 1))
        return ((self.energy(k), c * scale) for k, c in terms if c != 0)

    def balls(self, bits: int) -> arb_poly:
        with working_precision(bits + 8):
            return arb_poly(self.integers) * to_ball(self.scale)

    def to_flint(self, variable: str | None = None) -> fmpz_poly:
        """The integer polynomial P with Z = prefactor(variable) * P(variable)."""
        variable = check_variable(variable or self.variable)
        if variable == "t":
            return fmpz_poly(self.integers)
        if (compact := self.compact()) is not self:
            return compact.to_flint(variable)
        stride = self.spacing / (4 if variable == "x" else 2) if self.degree else Fraction(1)
        if variable == "K":
            raise InputError("Z is not a polynomial in K; choose the variable u, x, z, v or t")
        if stride.denominator != 1:
            raise InputError(
                f"Z is not a polynomial in {variable}, because its levels are "
                f"{brief(self.spacing)} apart; choose the variable t"
            )
        degree = self.degree * int(stride)
        height = self.integers.height_bits() + (4 * degree if variable in "zv" else 0)
        check(expansion_cost(degree if variable in "zv" else self.degree, height), "the expansion")
        check(expansion_cost(degree, 0), "the expansion")
        poly = (self.integers if variable == "x" else reverse(self.integers)).inflate(int(stride))
        if variable == "v":
            return substitute(poly, 1 + X, 1 - X, degree)
        if variable == "z":
            folded = fold(poly, -1)
            if folded is None:
                raise InputError(
                    "Z is not a polynomial in z, because it changes under u -> -1/u; "
                    "choose the variable u"
                )
            return folded(2 * X)
        return poly

    def prefactor(self, variable: str | None = None) -> str:
        """The factor that `to_flint` leaves out, as a formula."""
        variable = check_variable(variable or self.variable)
        low, high = self.energy_range(variable)
        powers = {
            "t": [("t", low / self.spacing)],
            "x": [("x", low / 4)],
            "u": [("u", -high / 2)],
            "z": [("u", -(low + high) / 4)],
            "v": [("(1+v)", -high / 2), ("(1-v)", low / 2)],
            "K": [],
        }[variable]
        scale = [f"({to_fmpq(self.scale)})"] if self.scale != 1 else []
        return (
            " * ".join(scale + [f"{base}^({to_fmpq(power)})" for base, power in powers if power])
            or "1"
        )

    def energy_range(self, variable: str) -> tuple[Fraction, Fraction]:
        """The energies at the two ends of `to_flint(variable)`."""
        return (self if variable == "t" else self.compact()).lowest_energy, self.energy(self.degree)

    def plane(self) -> VariableMap:
        terms, stride = self.integers.coeffs(), self.spacing / 2
        # u -> -1/u is t -> (-1)^stride / t.
        image = [-c if stride % 2 and k % 2 else c for k, c in enumerate(terms)][::-1]
        symmetric = stride.denominator == 1 and (image == terms or image == [-c for c in terms])
        # K = i pi n/2 is at a root of unity in t. Its order divides `turn`, and is under 6 times
        # the degree of its minimal polynomial. At an even spacing it is ±1, which is found exactly.
        turn = (self.spacing / 4).denominator if stride.denominator > 1 else 0
        orders = [m for m in range(1, min(turn, 6 * self.degree) + 1) if turn % m == 0]
        unity = tuple(m for m in orders if has_roots_of_unity(self.integers, m))
        return VariableMap(self.spacing, symmetric, unity)

    def __eq__(self, other: object) -> bool:
        """Whether both are the same function of K."""
        if not isinstance(other, Polynomial):
            return NotImplemented
        return list(self.occupied_levels()) == list(other.occupied_levels())

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "integers": [int(c) for c in self.integers.coeffs()]}

    def __setstate__(self, state: dict[str, list[int]]) -> None:
        self.__dict__.update(state, integers=fmpz_poly(state["integers"]))


class BallPolynomial(DensityOfStates):
    """A partition function with irrational counts, which `compute(bits)` gives to any accuracy."""

    def __init__(
        self,
        compute: Callable[[int], arb_poly],
        degree: int,
        symmetric: bool,
        **details: Unpack[Details],
    ) -> None:
        super().__init__(**details)
        self._compute, self._degree, self._symmetric = compute, degree, symmetric

    @property
    def degree(self) -> int:
        return self._degree

    def plane(self) -> VariableMap:
        return VariableMap(self.spacing, self._symmetric)

    def balls(self, bits: int) -> arb_poly:
        return self._compute(bits)


def cleared(terms: Mapping[int, Fraction]) -> tuple[fmpz_poly, int]:
    """From {power: coefficient}: the integer polynomial, and what it is to be divided by."""
    length, denominator = max(terms, default=0) + 1, common_denominator(terms.values())
    check(listing_cost(length, 0, 0), f"a polynomial of degree {length - 1}")
    check(expansion_cost(len(terms), denominator.bit_length()), "clearing the denominators")
    poly = fmpz_poly()
    for power in sorted(terms, reverse=True):
        poly[power] = terms[power].numerator * (denominator // terms[power].denominator)
    return poly, denominator
