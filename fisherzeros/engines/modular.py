"""An integer polynomial from its values modulo primes, with arithmetic on arrays of doubles.

A double holds every integer below 2^53, so sums of products of residues are exact as long as they
stay below that. With |residue| <= 2^20, that is so for up to 2^12 terms.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from flint import fmpz, fmpz_poly, nmod_poly

from ..numeric.algebra import product
from ..numeric.arrays import Reals
from ..runtime.execution import current_runner

PRIME_BITS = 21
MOST_TERMS = 1 << 12
MOST_POINTS = 1 << 16  # far fewer than any prime has


class PrimeField:
    """Residues modulo a prime, as doubles between -p/2 and p/2."""

    def __init__(self, prime: int) -> None:
        self.prime = prime
        self._reciprocal = 1 / prime
        orders = [(prime - 1) // int(factor) for factor, _ in fmpz(prime - 1).factor()]
        generator = next(g for g in range(2, prime) if all(pow(g, k, prime) != 1 for k in orders))
        side = int(prime**0.5) + 1
        low = np.array([pow(generator, k, prime) for k in range(side)], float)
        high = np.array([pow(generator, k * side, prime) for k in range(side)], float)
        powers = self.reduced(np.outer(high, low).ravel()[:prime]).astype(np.int32)
        self._inverses = np.zeros(prime, np.float32)  # a negative index counts from the end
        self._inverses[powers] = powers[::-1]

    def reduced(self, values: Reals) -> Reals:
        """In place."""
        quotients = values * self._reciprocal
        np.rint(quotients, out=quotients)
        quotients *= self.prime
        values -= quotients
        return values

    def inverse(self, values: Reals) -> Reals:
        """Of reduced values, and 0 for 0."""
        return self._inverses[values.astype(np.intp)].astype(float)

    def power(self, values: Reals, exponent: int) -> Reals:
        base = values if exponent >= 0 else self.inverse(values)
        result = np.ones_like(values)
        for bit in f"{abs(exponent):b}":
            result = self.reduced(result * result)
            result = self.reduced(result * base) if bit == "1" else result
        return result


# Yields pairs (x, P(x)) in the field, for as long as it is asked.
ModularValues = Callable[[PrimeField], Iterator[tuple[int, int]]]


def reconstruct(values: ModularValues, degree: int, bits: int, seconds: float) -> fmpz_poly:
    """The polynomial of at most that degree, with coefficients from 0 to 2^bits."""
    candidates = range(2**PRIME_BITS - 1, 2 ** (PRIME_BITS - 1), -2)
    supply = (n for n in candidates if fmpz(n).is_prime())
    primes, modulus = [], 1
    while modulus <= 1 << bits:
        primes.append(next(supply))
        modulus *= primes[-1]
    task = partial(_modulo, values, degree)
    found = current_runner().each(task, primes, seconds, "counting modulo primes")
    total, whole = fmpz_poly(), fmpz(modulus)
    for prime, residues in zip(primes, found):  # the Chinese remainder theorem
        cofactor = modulus // prime
        total += fmpz_poly(residues) * (cofactor * pow(cofactor, -1, prime))
    return fmpz_poly([c % whole for c in total.coeffs()])


def _modulo(values: ModularValues, degree: int, prime: int) -> list[int]:
    known: dict[int, int] = {}
    for x, y in values(PrimeField(prime)):
        known[x % prime] = y % prime
        if len(known) > degree:
            break
    return [int(c) for c in _interpolate(known, prime).coeffs()]


def _interpolate(known: dict[int, int], prime: int) -> nmod_poly:
    """Lagrange's formula, summed in pairs."""
    factors = [nmod_poly([-x, 1], prime) for x in known]
    slope = product(factors).derivative()
    terms = [(nmod_poly([y / slope(x)], prime), f) for (x, y), f in zip(known.items(), factors)]
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2])
        left_over = terms[-1:] if len(terms) % 2 else []
        terms = [(a * g + b * f, f * g) for (a, f), (b, g) in pairs] + left_over
    return terms[0][0]
