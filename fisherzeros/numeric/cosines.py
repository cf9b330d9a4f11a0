"""Exact equalities between sums of cosines of rational multiples of pi."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import count

from flint import fmpz

AngleSum = tuple[int, ...]


def vanishes(terms: Iterable[tuple[int, int]], order: int) -> bool:
    """Whether the sum of c cos(2 pi k/order) over the terms (c, k) is exactly 0.

    A polynomial vanishes at a primitive root of unity exactly when its product with
    x^(order/p) - 1, for every prime p dividing the order, is a multiple of x^order - 1.
    """
    powers: Counter[int] = Counter()
    for coefficient, k in terms:
        powers[k % order] += coefficient
        powers[-k % order] += coefficient
    for prime in _primes(order):
        shifted = Counter({(k + order // prime) % order: c for k, c in powers.items()})
        shifted.subtract(powers)
        powers = shifted
    return not any(powers.values())


def distinct_sums(terms: Sequence[AngleSum], order: int) -> dict[AngleSum, int]:
    """{one tuple of angles k: how many tuples share its sum of cos(2 pi k/order)}.

    Sums whose images differ in a finite field differ; the others are compared exactly.
    """
    prime, root = finite_field(order)
    image = {k: pow(root, k, prime) + pow(root, -k, prime) for k in {k for t in terms for k in t}}
    buckets: dict[int, list[AngleSum]] = {}
    counts: dict[AngleSum, int] = {}
    for angles in terms:
        bucket = buckets.setdefault(sum(map(image.__getitem__, angles)) % prime, [])
        for other in bucket:
            if vanishes([(1, k) for k in angles] + [(-1, k) for k in other], order):
                counts[other] += 1
                break
        else:
            bucket.append(angles)
            counts[angles] = 1
    return counts


@lru_cache(maxsize=16)
def _primes(order: int) -> list[int]:
    return [int(prime) for prime, _ in fmpz(order).factor()]


def finite_field(order: int) -> tuple[int, int]:
    """A large prime, and an element of exactly that order modulo it."""
    prime = next(p for p in count((2**60 // order + 1) * order + 1, order) if fmpz(p).is_prime())
    roots = (pow(base, (prime - 1) // order, prime) for base in count(2))
    divisors = [order // p for p in _primes(order)]
    return prime, next(r for r in roots if all(pow(r, d, prime) != 1 for d in divisors))
