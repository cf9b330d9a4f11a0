"""Exact equalities between sums of cosines of rational multiples of pi."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import count

from flint import fmpz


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


def distinct_sums(pairs: Sequence[tuple[int, int]], order: int) -> dict[tuple[int, int], int]:
    """{one pair (i, j): how many pairs share its cos(2 pi i/order) + cos(2 pi j/order)}.

    Sums whose images differ in a finite field differ; the others are compared exactly.
    """
    prime, root = _field(order)
    image = {k: pow(root, k, prime) + pow(root, -k, prime) for k in {k for p in pairs for k in p}}
    buckets: dict[int, list[tuple[int, int]]] = {}
    counts: dict[tuple[int, int], int] = {}
    for i, j in pairs:
        bucket = buckets.setdefault((image[i] + image[j]) % prime, [])
        for k, m in bucket:
            if vanishes([(1, i), (1, j), (-1, k), (-1, m)], order):
                counts[k, m] += 1
                break
        else:
            bucket.append((i, j))
            counts[i, j] = 1
    return counts


@lru_cache(maxsize=16)
def _primes(order: int) -> list[int]:
    return [int(prime) for prime, _ in fmpz(order).factor()]


def _field(order: int) -> tuple[int, int]:
    """A large prime, and an element of exactly that order modulo it."""
    prime = next(p for p in count((2**60 // order + 1) * order + 1, order) if fmpz(p).is_prime())
    roots = (pow(base, (prime - 1) // order, prime) for base in count(2))
    return prime, next(
        r for r in roots if all(pow(r, order // p, prime) != 1 for p in _primes(order))
    )
