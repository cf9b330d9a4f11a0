"""All the roots of a real polynomial that is given by a well-conditioned formula.

The iteration of Aberth (1973) needs only p'/p, and `refine` proves its results as it does any.
"""

import math
from functools import partial
from typing import Protocol

import numpy as np
from flint import acb, arb

from ..errors import CertificationError
from ..numeric.balls import Ball, magnitude
from ..numeric.packing import pack, unpack
from ..numeric.precision import working_precision
from ..progress import report
from ..runtime.execution import current_runner
from .isolate import Approximation
from .refine import Evaluating, check_cells, refine
from .secular import Array, blocks, nearest_distances

MOST_SWEEPS = 500
PATIENCE = 6  # sweeps in doubles that settle no root, before balls take over
SETTLED = 1e-11
NOISY, DROWNED = 1e-3, 0.1  # of the rounding error: balls must finish the search, or take it over
CROWDED = 1e-6
APART = 8  # times its own size, from all other points: a cluster
LARGEST_CLUSTER = 25
SMALLEST_GAP = 1e-280


class Formula(Evaluating, Protocol):
    @property
    def seconds(self) -> float:
        """Of one evaluation in balls."""

    def log_slopes(self, points: Array) -> tuple[Array, Array]:
        """p'/p in doubles, and the rounding error of p beside its size nearby."""


def approximate(formula: Formula, starts: Array) -> list[Approximation]:
    """Aberth's iteration: in doubles, then in balls for the roots that doubles cannot settle."""
    roots, is_hard = _in_doubles(formula, starts)
    distances = np.minimum(nearest_distances(roots, len(roots)), abs(roots))
    hard = np.flatnonzero(is_hard | (distances < CROWDED * abs(roots))).tolist()
    search = _InBalls(formula, roots)
    search.settle(hard)
    if hard:
        distances = np.minimum(nearest_distances(roots, len(roots)), abs(roots))
    for k in np.flatnonzero(distances < CROWDED * abs(roots)).tolist():
        distances[k] = abs(search.away(k)).min()
    gaps = (np.frexp(distances)[1] - 1).tolist()
    jobs = []
    for k, (x, gap) in enumerate(zip(search.points, gaps)):
        is_real = magnitude(x.imag) < gap - 2
        if is_real or x.imag > 0:
            start = Approximation(pack(x.real if is_real else x), gap - 20, gap, search.hints[k])
            jobs.append((start, complex((1 / search.away(k)).sum())))
    seconds = formula.seconds * len(jobs)
    return list(current_runner().each(partial(_polish, formula), jobs, seconds, "polishing roots"))


def _polish(formula: Formula, job: tuple[Approximation, complex]) -> Approximation:
    """One step of Aberth's in balls, given the pull of the other roots, does two of Newton's."""
    start, pull = job
    x = unpack(start.point)
    error = min(start.error - 56, magnitude(x) - 100)
    step, hint = formula.newton(x, error, start.slope, 56)
    if not step.is_finite():
        return start
    with working_precision(magnitude(x) - error + 16):
        repulsion = acb(pull) if isinstance(x, acb) else arb(pull.real)
        x = (x - step / (1 - step * repulsion)).mid()
    return Approximation(pack(x), max(magnitude(step) - 48, error), start.gap, hint)


def _in_doubles(formula: Formula, starts: Array) -> tuple[Array, Array]:
    """The points, and which of them need balls. Those that have stopped only repel the others."""
    roots = starts.copy()
    moving = np.arange(len(roots))
    stalled = 0
    is_hard = np.zeros(len(roots), bool)
    while len(moving) and stalled < (PATIENCE if len(moving) < len(roots) // 8 else 100):
        report("isolating roots", len(roots) - len(moving), len(roots))
        steps, gaps = np.empty(len(moving), complex), np.empty(len(moving))
        with np.errstate(all="ignore"):
            slopes, noise = formula.log_slopes(roots[moving])
            x, y = roots.real.copy(), roots.imag.copy()
            for block in blocks(np.arange(len(moving)), roots):
                own = moving[block]
                across, up = x[own, None] - x, y[own, None] - y
                weights = across * across + up * up
                weights[np.arange(len(own)), own] = np.inf
                np.reciprocal(weights, out=weights)
                real, imag = (np.einsum("ij,ij->i", part, weights) for part in (across, up))
                step = 1 / (slopes[block] - real + 1j * imag)
                is_crowded = np.hypot(real, imag) * CROWDED * abs(roots[own]) > 2
                is_lost = np.isnan(step) | is_crowded | ~(noise[block] < DROWNED)
                is_hard[own] = is_lost | (noise[block] > NOISY)
                steps[block] = np.where(is_lost, 0, step)
                gaps[block] = weights.max(axis=1) ** -0.5
                roots[own] -= steps[block]
                x[own], y[own] = roots[own].real, roots[own].imag
            is_moving = abs(steps) > SETTLED * abs(roots[moving]) + np.nan_to_num(noise * gaps)
        moving = moving[is_moving]
        stalled = stalled + 1 if is_moving.all() else 0
    is_hard[moving] = True
    return roots, is_hard


class _InBalls:
    """Points of any length, beside their doubles in `rough`, which are kept up to date."""

    def __init__(self, formula: Formula, rough: Array) -> None:
        self.formula, self.rough = formula, rough
        self.points = [acb(x) for x in rough.tolist()]
        self.hints = [0] * len(rough)

    def settle(self, moving: list[int]) -> None:
        total = len(moving)
        for k in moving:  # a conjugate pair could never part into two real roots
            self._move(k, self.points[k], self.rough[k] * (1e-10j + 1e-10 * math.sin(k)))
        for _ in range(MOST_SWEEPS):
            report("parting close roots", total - len(moving), total)
            waiting = set(moving)
            moving = [j for k in moving if k in waiting for j in self._advance(k, waiting)]
            if not moving:
                return
        raise CertificationError("the search for the roots did not converge")

    def away(self, k: int) -> Array:
        """That point less each of the others."""
        away = self.rough[k] - self.rough
        with working_precision(64):
            for j in np.flatnonzero(abs(away) < CROWDED * abs(self.rough[k])).tolist():
                away[j] = complex(self.points[k] - self.points[j])
        away[k] = np.inf
        return np.asarray(away)

    def _advance(self, k: int, waiting: set[int]) -> list[int]:
        """Step one point, or all of its cluster at once. Those that must move again come back."""
        away = self.away(k)
        nearest = np.argsort(abs(away))[:LARGEST_CLUSTER]
        distances = abs(away[nearest])
        if not (gap := min(distances[0], abs(self.rough[k]))) > SMALLEST_GAP:
            raise CertificationError("a formula cannot prove a multiple root")
        plain = self._newton(k, gap)
        step = plain / (1 - plain * (1 / away).sum())
        jumps = np.flatnonzero(distances[1:] > APART * distances[:-1])
        mates = nearest[: jumps[0] + 1].tolist() if len(jumps) else []
        if mates and abs(step) > gap / APART and waiting.issuperset(mates):
            steps = [plain, *(self._newton(j, gap) for j in mates)]
            self._move_cluster([k, *mates], np.r_[0, -away[mates]], steps)
            waiting -= {k, *mates}
            return [k, *mates]
        self._move(k, self.points[k], -step)
        waiting.remove(k)
        if abs(step) > gap * 2.0**-12:
            return [k]
        return []

    def _newton(self, k: int, gap: float) -> complex:
        tolerance = math.frexp(gap)[1] - 56
        step, self.hints[k] = self.formula.newton(self.points[k], tolerance, self.hints[k], 56)
        return complex(step) if step.is_finite() else gap * 2.0**-22  # it can be 0/0 at the root

    def _move_cluster(self, members: list[int], offsets: Array, steps: list[complex]) -> None:
        """To the roots of the monic q with q/q' as Aberth's step would have it at each member.

        One by one, they would draw near a tight cluster by only a bit or two in a sweep.
        """
        count, scale = len(members), abs(offsets).max()
        origin = self.points[members[0]]
        pulls = [(1 / np.delete(self.away(k), members)).sum() for k in members]
        ratios = np.array([step / (1 - step * pull) for step, pull in zip(steps, pulls)]) / scale
        values = np.vander(offsets / scale, count + 1)
        values[:, :-1] -= ratios[:, None] * values[:, 1:] * np.arange(count, 0, -1)
        terms = np.linalg.lstsq(values[:, 1:], -values[:, 0], rcond=None)[0]
        # Doubles place them only so well, and they must not fall on one point.
        blur = 2.0**-30 * np.exp(1j * np.arange(count))
        for k, root in zip(members, np.roots(np.r_[1, terms]) + blur):
            self._move(k, origin, root * scale)

    def _move(self, k: int, origin: acb, offset: complex) -> None:
        with working_precision(max(magnitude(origin) - math.frexp(abs(offset))[1], 0) + 64):
            self.points[k] = (origin + acb(complex(offset))).mid()
        self.rough[k] = complex(self.points[k])


def certify(formula: Formula, approximations: list[Approximation], bits: int) -> list[Ball]:
    check_cells(approximations, formula.degree)
    seconds = formula.seconds * (1 + bits / 300) * len(approximations)
    task = partial(refine, bits, formula)
    return [*map(unpack, current_runner().each(task, approximations, seconds, "refining roots"))]
