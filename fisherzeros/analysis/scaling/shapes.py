"""The linear size of a lattice, and whether several are sizes of one and the same."""

import itertools
from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from ...errors import InputError
from ...numeric.precision import brief, exact, to_ball, whole_number
from ...source import Source, check_one_model, limit_of
from ...zeros import Zeros

MOST_DIMENSIONS = 100
LARGEST_SIZE = 10**100
DIMENSION_ASSUMED = (
    "the sources do not tell their dimension, so it is taken as 2, with L = sqrt(spins); "
    "for any other, give `dimension`"
)


def check_one_spin_and_field(sources: Sequence[Source | Zeros]) -> None:
    """As far as they tell. Zeros without their model tell only the Q of Potts spins."""
    what = "sizes of one model"
    behind = [limit_of(source) if isinstance(source, Zeros) else source for source in sources]
    # A bare table or run says nothing of its spins, and is only taken for Ising's.
    check_one_model([source for source in behind if source.spins], what)
    colours = {(s.plane if isinstance(s, Zeros) else s.spin).colours for s in sources} - {0}
    if len(colours) > 1:
        listed = ", ".join(map(str, sorted(colours)))
        raise InputError(f"these spins have {listed} colours, so they are not {what}")


def check_one_family(models: Sequence[Source]) -> None:
    """Refuse lattices of different kinds or shapes, whose zeros follow no common series in 1/L.

    A side may be a small constant off a fixed multiple of the last, as in 7x8, 15x16 and 31x32.
    """
    shaped = sorted(((m.shape, m) for m in models if m.shape), key=lambda pair: pair[0][-1])
    families = {model.family: model.description for _, model in shaped}
    if len(families) > 1:
        first, second, *_ = families.values()
        raise InputError(f"scaling needs sizes of one model, not the {first} and the {second}")
    shapes = list(dict.fromkeys(shape for shape, _ in shaped))
    axes = range(len(shapes[0]) - 1) if len(shapes) > 1 else ()
    if not all(_grow_together([(shape[-1], shape[axis]) for shape in shapes]) for axis in axes):
        listed = ", ".join("x".join(map(str, shape)) for shape in shapes)
        raise InputError(f"scaling needs sizes of one shape, all sides growing alike, not {listed}")


def _grow_together(sides: Sequence[tuple[int, int]]) -> bool:
    (x0, y0), (x1, y1) = sides[0], sides[-1]
    if x1 <= x0 or y1 <= y0:
        return False
    slope = Fraction(y1 - y0, x1 - x0)
    offsets = {y - slope * x for x, y in sides}
    return len(offsets) == 1 and abs(offsets.pop()) <= 2 * max(Fraction(1), slope)


def common_dimension(models: Sequence[Source], given: int | None) -> tuple[int, bool]:
    """The dimension, and whether it had to be assumed."""
    known = {model.dimension for model in models if model.dimension is not None}
    if given is not None and whole_number(given, "the dimension") > MOST_DIMENSIONS:
        raise InputError(f"the dimension must be at most {MOST_DIMENSIONS}")
    if len(known) > 1:
        raise InputError("scaling needs sizes of one model, and these differ in their dimension")
    if given is not None and known - {given}:
        raise InputError(f"these lattices have dimension {min(known)}; leave out `dimension`")
    return given or min(known, default=2), not (given or known)


def spins_of(source: Source | Zeros) -> int | None:
    return limit_of(source).spins if isinstance(source, Zeros) else source.spins


def by_length(
    sources: Sequence[Source | Zeros], sizes: Sequence[object] | None, dimension: int
) -> tuple[list[arb], list[Source | Zeros]]:
    """Their L at the working precision, and themselves, from the smallest up."""
    given = [None] * len(sources) if sizes is None else sizes
    pairs = [(_length(source, size, dimension), source) for source, size in zip(sources, given)]
    pairs.sort(key=lambda pair: pair[0].mid())
    for (smaller, _), (larger, _) in itertools.pairwise(pairs):
        if smaller.overlaps(larger):
            raise InputError(f"two sources have the same size, L = {float(larger):g}")
    return [length for length, _ in pairs], [source for _, source in pairs]


def _length(source: Source | Zeros, size: object, dimension: int) -> arb:
    """`size`, or else the root of the number of spins."""
    if size is not None:
        if not 1 / LARGEST_SIZE <= (given := exact(size, "a size")) <= LARGEST_SIZE:
            raise InputError(f"a size must be positive, and at most 1e100, not {brief(given)}")
        return to_ball(given)
    if (spins := spins_of(source)) is None:
        name = source.description or "a table"
        raise InputError(f"{name} does not tell its size; give one for each source with `sizes`")
    return arb(spins).root(dimension)
