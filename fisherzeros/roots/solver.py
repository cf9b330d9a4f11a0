"""All the roots of a polynomial, each in a disc that is proved to hold it and no other.

1. Split it into small squarefree parts, by exact tests (`reduce`).
2. Approximate all the roots of a part, in doubles (`isolate`).
3. Give each approximation a cell of its own (`refine.check_cells`).
4. Run Newton's method in balls, whose last step proves the digits (`refine.refine`).
5. Where roots cluster too closely for doubles, zoom in on them and search again (`isolate`).
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from flint import arb, fmpq, fmpz_poly

from ..errors import CertificationError, InputError, PrecisionError
from ..limits import check, is_past_the_limits, solve_cost
from ..numeric.balls import Ball, magnitude, power_of_two, with_conjugates
from ..numeric.overlaps import are_disjoint
from ..numeric.packing import Packed, pack, unpack
from ..numeric.precision import flint_threads, working_precision
from ..progress import report
from ..runtime.atomic import PathLike
from ..runtime.execution import Runner
from .checkpoint import Checkpoint, fingerprint
from .evaluate import ROUNDED_SPEEDUP, Coefficients, Evaluator
from .isolate import Approximation, Search
from .reduce import Part, reduce
from .refine import check_cells, refine
from .taylor_tree import AnyModel, LocalTaylorTree

SEARCHES = 4


class Solver:
    """The roots of one polynomial, at whatever precision is asked for next."""

    def __init__(
        self,
        source: Coefficients,
        runner: Runner,
        symmetries: bool = True,
        checkpoint: PathLike | None = None,
    ) -> None:
        self.source, self.runner = source, runner
        if isinstance(source, fmpz_poly) and source.is_zero():
            raise InputError("the zero polynomial vanishes everywhere, so it has no roots to list")
        self.memory = Checkpoint(checkpoint, source)
        report("reducing the polynomial", 0, 1)
        with flint_threads(runner.workers):
            self.parts = reduce(source, symmetries) if isinstance(source, fmpz_poly) else None

    def roots(self, bits: int) -> list[tuple[Ball, int]]:
        """Disjoint balls of that relative accuracy, each around one root, with its multiplicity.

        They come as a half list. Raises PrecisionError if more bits are needed, and
        CertificationError if the search fails.
        """
        try:
            if self.parts is None:
                found = [(root, 1) for root in self._simple_roots(self.source, bits)]
            else:
                found = [(r, p.multiplicity) for p in self.parts for r in self._lifted(p, bits)]
        finally:
            self.memory.save(now=True)
        if not are_disjoint(with_conjugates([root for root, _ in found])):
            raise PrecisionError("two roots could not be told apart")
        return found

    def _lifted(self, part: Part, bits: int) -> list[Ball]:
        roots = self._simple_roots(part.poly, bits)
        with working_precision(bits + 32):
            for lift in part.lifts:
                roots = [x for y in roots for x in lift.preimages(y)]
        return roots

    def _simple_roots(self, source: Coefficients, bits: int) -> list[Ball]:
        """The real roots of a squarefree polynomial, and one of each conjugate pair."""
        if isinstance(source, fmpz_poly) and source.degree() == 1:
            with working_precision(bits + 8):
                return [arb(fmpq(-source[0], source[1]))]
        if isinstance(source, fmpz_poly):
            _check_degree(source, bits)
        poly = Evaluator(source, bits)
        if poly.degree == 0:
            return []
        check(poly.solve_cost(bits), f"solving at degree {poly.degree}")
        key = fingerprint(source)
        tree = LocalTaylorTree(poly, self.runner, bits)
        for seed in range(SEARCHES):
            try:
                approximations = self.memory.approximations.get(key)
                if approximations is None:
                    search = Search(tree, seed, partial(self.memory.keep_nodes, key))
                    approximations = search.run(self.memory.nodes.get(key))
                return _certify(tree, approximations, partial(self.memory.keep, key))
            except CertificationError as error:
                self.memory.forget(key)
                failure = error
        raise CertificationError(str(failure))


def _check_degree(poly: fmpz_poly, bits: int) -> None:
    """Refuse what no coefficients could make cheap enough, before an `Evaluator` surveys them."""
    degree = poly.degree()
    if is_past_the_limits(solve_cost(degree, 0, bits).times(1 / ROUNDED_SPEEDUP, 1)):
        check(solve_cost(degree, poly.height_bits(), bits), f"solving at degree {degree}")


def _certify(
    tree: LocalTaylorTree,
    approximations: list[Approximation],
    keep: Callable[[list[Approximation]], None],
) -> list[Ball]:
    poly, bits = tree.poly, tree.bits
    improved = list(approximations)
    check_cells(approximations, poly.degree)
    points = [unpack(a.point) for a in approximations]
    with working_precision(53):
        sizes = np.array([magnitude(point) for point in points])
        exponent = int(np.median(sizes))
        offsets = np.array([complex(point * power_of_two(-exponent)) for point in points])
    models: list[AnyModel] = [poly] * len(points)
    if np.ptp(sizes) < 100:
        needed = np.array([a.slope for a in approximations]) + sizes - bits - 16
        models = tree.models(offsets, exponent, needed, needed)

    def remember(k: int, packed: Packed) -> None:
        point = pack(unpack(packed).mid())
        improved[k] = improved[k]._replace(point=point, error=int(sizes[k]) - bits)
        keep(improved)

    middle = len(points) // 2
    each = poly.seconds(points[middle], approximations[middle].slope - bits, bits // 2)
    seconds = tree.seconds(models, each, 5 + bits / 200, bits // 2)
    jobs = list(zip(models, approximations))
    refined = tree.map(partial(refine, bits), jobs, seconds, "refining roots", remember)
    return [unpack(ball) for ball in refined]
