"""Which of many balls meet."""

from collections.abc import Iterator, Sequence

from flint import acb, arb

from .precision import working_precision


def overlapping_pairs(balls: Sequence[acb]) -> Iterator[tuple[int, int]]:
    """Every pair i < j of finite balls that share a point.

    Balls that meet have shadows that meet, so a sweep over the shadows misses no pair. The
    direction is oblique because zeros often line up along both axes.
    """
    with working_precision(64):
        slant = arb(0.6180339887)
        shadows = [ball.real + slant * ball.imag for ball in balls]
        # Exact numbers, so that the order and the pruning cannot disagree.
        starts, ends = [s.lower() for s in shadows], [s.upper() for s in shadows]
    nearby: list[int] = []
    for i in sorted(range(len(balls)), key=starts.__getitem__):
        nearby = [j for j in nearby if ends[j] >= starts[i]]
        for j in nearby:
            if balls[i].overlaps(balls[j]):
                yield min(i, j), max(i, j)
        nearby.append(i)


def are_disjoint(balls: Sequence[acb]) -> bool:
    """Whether all the balls are finite, and no two share a point."""
    return all(map(acb.is_finite, balls)) and next(overlapping_pairs(balls), None) is None


def neighbours(left: Sequence[acb], right: Sequence[acb]) -> list[list[int]]:
    """For each ball on the left, the indices of the balls on the right that it meets."""
    met: list[list[int]] = [[] for _ in left]
    for i, j in overlapping_pairs([*left, *right]):
        if i < len(left) <= j:
            met[i].append(j - len(left))
    return met


def connected_groups(count: int, pairs: Iterator[tuple[int, int]]) -> list[list[int]]:
    """The components of the graph on range(count) with these edges."""
    parent = list(range(count))

    def root(i: int) -> int:
        while parent[i] != i:
            parent[i] = parent[parent[i]]
            i = parent[i]
        return i

    for i, j in pairs:
        parent[root(j)] = root(i)
    groups: dict[int, list[int]] = {}
    for i in range(count):
        groups.setdefault(root(i), []).append(i)
    return list(groups.values())
