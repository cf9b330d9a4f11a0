"""A partition function as a polynomial in t = exp(-K d): with rational counts, or in balls."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from flint import arb_poly, fmpq, fmpz_poly

from ..errors import InputError
from ..limits import check, expansion_cost, listing_cost
from ..numeric.algebra import has_roots_of_unity, lowest_power
from ..numeric.precision import Numeric, exact, to_ball, to_fmpq, working_precision
from ..numeric.rationals import common_denominator, common_divisor, int_if_whole
from ..source import About, DensityOfStates, Details
from ..zeros import Columns, VariableMap, check_variable, exact_column
from .substitution import by_energy, in_variable

if TYPE_CHECKING:
    from typing_extensions import Unpack

N = TypeVar("N", bound=Numeric)


def integer_polynomial(coefficients: Iterable[Numeric] | fmpz_poly) -> tuple[fmpz_poly, int]:
    """From real numbers with the constant term first: integers, and their common denominator."""
    if isinstance(coefficients, fmpz_poly):
        return fmpz_poly(coefficients), 1
    if isinstance(coefficients, str | bytes | Mapping) or not isinstance(coefficients, Iterable):
        raise InputError(f"expected a list of coefficients, not a {type(coefficients).__name__}")
    return cleared({k: exact(c, f"coefficient {k}") for k, c in enumerate(coefficients)})


class Polynomial(DensityOfStates):
    """An exact partition function, or any polynomial with rational coefficients.

    Level k has the count scale * coefficients[k], and the energy lowest_energy + k spacing.

    Parameters
    ----------
    coefficients : iterable of numbers
        From level 0 up. They are exact.
    lowest_energy, spacing, scale : number
    spins : int, optional
        The number of free spins, which values per spin need.
    description : str
        The name that files and legends show.
    variable : str
        That in which its zeros come, unless another is asked for.

    Raises
    ------
    InputError
        If every count is 0, or the spacing is not positive.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> Z = fz.Polynomial([2, 12, 2], lowest_energy=-8, spacing=8)
    >>> Z == fz.Torus(2, 2).polynomial()
    True
    >>> fz.BrascampKunz(4, 4).polynomial()
    <Polynomial: 4x4 Brascamp-Kunz lattice, degree 32 in u>
    """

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
        lowest = lowest_power(self.integers)
        integers, step = self.integers.right_shift(lowest).deflation()
        if step == 1 and lowest == 0:
            return self
        shorter = self.replaced(integers=integers, spacing=self.spacing * int(step))
        return shorter.replaced(lowest_energy=self.energy(lowest))

    @classmethod
    def from_counts(cls, counts: Mapping[N, Numeric], **details: Unpack[About]) -> Polynomial:
        """Make one from the count at each energy.

        Parameters
        ----------
        counts : dict
            {energy: count}, both exact.
        **details
            `spins`, `description` and `variable`, as for `Polynomial`.

        Returns
        -------
        Polynomial

        Raises
        ------
        InputError
            If every count is 0.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Polynomial.from_counts({-8: 2, 0: 12, 8: 2}) == fz.Torus(2, 2).polynomial()
        True
        """
        levels = {exact(e, "an energy"): exact(g, "a count") for e, g in counts.items() if g != 0}
        if not levels:
            raise InputError("every count is 0, so Z vanishes everywhere")
        lowest = min(levels)
        denominator = common_denominator(levels.values())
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
        poly, scale = by_energy(poly, variable, span, scale)
        result = cls(poly, lowest, span / poly.degree() if poly.degree() > 0 else 1, scale=scale)
        result = result.replaced(variable=variable, is_bare=False)
        return result if variable == "t" else result.compact()

    @property
    def degree(self) -> int:
        return self.integers.degree()

    @property
    def counts(self) -> dict[int | Fraction, int | Fraction]:
        """{energy: count}, ascending, without the empty levels."""
        levels = self.occupied_levels()
        return {int_if_whole(energy): int_if_whole(exact(g, "a count")) for energy, g in levels}

    def to_dict(self) -> Columns:
        """The occupied levels as columns, which `pandas.DataFrame` takes.

        Returns
        -------
        dict
            `energy` and `count`, both exact.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Torus(2, 2).polynomial().to_dict()
        {'energy': [-8, 0, 8], 'count': [2, 12, 2]}
        """
        counts = self.counts
        return {"energy": list(counts), "count": exact_column(list(counts.values()))}

    def occupied_levels(self) -> Iterator[tuple[Fraction, fmpq]]:
        scale = to_fmpq(self.scale)
        terms = ((k, self.integers[k]) for k in range(self.degree + 1))
        return ((self.energy(k), c * scale) for k, c in terms if c != 0)

    def balls(self, bits: int) -> arb_poly:
        with working_precision(bits + 8):
            return arb_poly(self.integers) * to_ball(self.scale)

    def coefficients(self) -> fmpz_poly:
        return self.integers

    def to_flint(self, variable: str | None = None) -> fmpz_poly:
        """The integer polynomial P with Z = prefactor * P(variable).

        Parameters
        ----------
        variable : str, optional
            "u", "z", "x", "v", "y" or "t". By default it is its own.

        Returns
        -------
        flint.fmpz_poly

        Raises
        ------
        InputError
            If Z is no polynomial in that variable.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> print(fz.BrascampKunz(2, 2).polynomial().to_flint("x"))
        x^4 + 3*x^3 + 8*x^2 + 3*x + 1
        """
        variable = check_variable(variable or self.variable)
        if variable == "t":
            return fmpz_poly(self.integers)
        compact = self.compact()
        return in_variable(compact.integers, compact.spacing, variable)

    def prefactor(self, variable: str | None = None) -> str:
        """The factor that `to_flint` leaves out of Z.

        Parameters
        ----------
        variable : str, optional
            "u", "z", "x", "v", "y" or "t". By default it is its own.

        Returns
        -------
        str
            A formula.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.BrascampKunz(2, 2).polynomial().prefactor("x")
        'x^(-2)'
        """
        variable = check_variable(variable or self.variable)
        low, high = self.energy_range(variable)
        powers = {
            "t": [("t", low / self.spacing)],
            "x": [("x", low / 4)],
            "u": [("u", -high / 2)],
            "z": [("u", -(low + high) / 4)],
            "v": [("(1+v)", -high / 2), ("(1-v)", low / 2)],
            "y": [("y", -high)],
        }.get(variable, [])
        factors = [f"({to_fmpq(self.scale)})"] if self.scale != 1 else []
        factors += [f"{base}^({to_fmpq(power)})" for base, power in powers if power]
        return " * ".join(factors) or "1"

    def energy_range(self, variable: str) -> tuple[Fraction, Fraction]:
        """The energies at the two ends of `to_flint(variable)`."""
        return (self if variable == "t" else self.compact()).lowest_energy, self.energy(self.degree)

    def plane(self) -> VariableMap:
        stride = self.spacing / 2
        symmetric = stride.denominator == 1 and self._is_its_own_image(int(stride))
        # K = i pi n/2 is at a root of unity in t. Its order divides `turn`, and is under 6 times
        # the degree of its minimal polynomial. At an even spacing it is ±1, which is found exactly.
        turn = (self.spacing / 4).denominator if stride.denominator > 1 else 0
        orders = [m for m in range(1, min(turn, 6 * self.degree) + 1) if turn % m == 0]
        unity = tuple(m for m in orders if has_roots_of_unity(self.integers, m))
        return VariableMap(self.spacing, symmetric, unity, colours=self.spin.colours)

    def _is_its_own_image(self, stride: int) -> bool:
        """Under u -> -1/u, which is t -> (-1)^stride / t; up to a sign."""
        if abs(self.integers[0]) != abs(self.integers[self.degree]):
            return False
        terms = self.integers.coeffs()
        image = [-c if stride * k % 2 else c for k, c in enumerate(terms)][::-1]
        return image == terms or image == [-c for c in terms]

    def shown_degree(self) -> tuple[int, str]:
        if self.variable in ("z", "v"):
            with suppress(InputError):
                return self.to_flint().degree(), self.variable
        return super().shown_degree()

    def __eq__(self, other: object) -> bool:
        """Whether both are the same function of K."""
        if not isinstance(other, Polynomial):
            return NotImplemented
        return list(self.occupied_levels()) == list(other.occupied_levels())

    def __hash__(self) -> int:
        energy, count = next(self.occupied_levels())
        return hash((energy, exact(count, "a count")))

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "integers": [int(c) for c in self.integers.coeffs()]}

    def __setstate__(self, state: dict[str, list[int]]) -> None:
        self.__dict__.update(state, integers=fmpz_poly(state["integers"]))
        if self.model is not None and "fixed_field" not in state:  # as it was first released
            self.fixed_field = self.model.fixed_field


class BallPolynomial(DensityOfStates):
    """A partition function with irrational counts, which are known to any accuracy.

    A model gives one at a fixed `k2`, and on a torus of odd size at most values of `u2`.

    Parameters
    ----------
    compute : callable
        From a number of bits, the counts as a `flint.arb_poly` in t, each to that relative
        accuracy.
    degree : int
        The last level.
    symmetric : bool
        Whether u -> -1/u keeps the zeros.
    **details
        `lowest_energy`, `spacing` and the other arguments of `Polynomial`.

    Raises
    ------
    InputError
        If the spacing is not positive.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.BrascampKunz(4, 4, k2="0.3").polynomial()
    <BallPolynomial: 4x4 Brascamp-Kunz lattice, K2 = 0.3, degree 16 in u>
    """

    def __init__(
        self,
        compute: Callable[[int], arb_poly],
        degree: int,
        symmetric: bool,
        **details: Unpack[Details],
    ) -> None:
        super().__init__(**details)
        self._compute = compute
        self._degree = degree
        self._symmetric = symmetric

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
