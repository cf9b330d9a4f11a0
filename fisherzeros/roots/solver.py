"""All the roots of a polynomial: the five steps, put together."""

from collections.abc import Callable
from functools import partial

from flint import arb, fmpq, fmpz_poly

from ..atomic import PathLike
from ..balls import Ball, are_disjoint, magnitude, pack, unpack, with_conjugates
from ..errors import CertificationError, InputError, PrecisionError
from ..execution import Runner
from ..limits import check, solve_cost
from ..precision import working_precision
from ..progress import report
from .checkpoint import Checkpoint, fingerprint
from .evaluate import Coefficients, Evaluator
from .isolate import Approximation, Search
from .reduce import Part, reduce
from .refine import check_cells, refine

SEARCHES = 4
LIFT_BITS = 24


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
        inner_bits = bits + LIFT_BITS * bool(part.lifts)
        roots = self._simple_roots(part.poly, inner_bits)
        with working_precision(inner_bits + 8):
            for lift in part.lifts:
                roots = [x for y in roots for x in lift.preimages(y)]
        if not all(root.is_finite() for root in roots):
            raise PrecisionError("a root was lost in a change of variable")
        return roots

    def _simple_roots(self, source: Coefficients, bits: int) -> list[Ball]:
        """The real roots of a squarefree polynomial, and one of each conjugate pair."""
        if isinstance(source, fmpz_poly) and source.degree() == 1:
            with working_precision(bits + 8):
                return [arb(fmpq(-source[0], source[1]))]
        poly = Evaluator(source, bits)
        if poly.degree == 0:
            return []
        check(solve_cost(poly.degree, poly.height, bits), f"solving at degree {poly.degree}")
        key = fingerprint(source)
        for seed in range(SEARCHES):
            try:
                approximations = self.memory.approximations(key)
                if approximations is None:
                    search = Search(poly, self.runner, seed, self.memory.node_keeper(key))
                    approximations = search.run(self.memory.nodes(key))
                return self._certify(poly, bits, approximations, partial(self.memory.keep, key))
            except CertificationError as error:
                self.memory.forget(key)
                failure = error
        raise CertificationError(str(failure))

    def _certify(
        self,
        poly: Evaluator,
        bits: int,
        approximations: list[Approximation],
        keep: Callable[[list[Approximation]], None],
    ) -> list[Ball]:
        check_cells(approximations, poly.degree)
        sample = approximations[len(approximations) // 2]
        each = 5 * poly.seconds(unpack(sample.point), sample.slope - bits, bits // 2)
        task = partial(refine, poly, bits)
        improved = list(approximations)
        roots: list[Ball] = []
        for packed in self.runner.map(task, approximations, each * len(improved), "refining roots"):
            root = unpack(packed)
            with working_precision(53):
                error = magnitude(root) - bits
            improved[len(roots)] = improved[len(roots)]._replace(
                point=pack(root.mid()), error=error
            )
            roots.append(root)
            keep(improved)
        return roots
