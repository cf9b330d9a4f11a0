"""All the roots of a real polynomial that is given by a well-conditioned formula, not by
coefficients."""

import math
from functools import partial
from typing import Protocol

import numpy as np
from flint import acb

from ..balls import Ball, magnitude, pack, power_of_two, unpack
from ..errors import CertificationError
from ..execution import current_runner
from ..precision import working_precision
from ..progress import report
from .isolate import Approximation
from .refine import Evaluating, check_cells, refine
from .secular import Array, blocks, nearest_distances

MOST_SWEEPS = 2000
PATIENCE = 6  # sweeps in doubles that settle no root, before balls take over
SETTLED = 1e-11
CROWDED = 1e-6


class Formula(Evaluating, Protocol):
    seconds: float  # of one evaluation in balls

    def log_slopes(self, points: Array) -> Array:
        """p'/p, in doubles."""


def approximate(formula: Formula, starts: Array) -> list[Approximation]:
    """Aberth's iteration: in doubles, then in balls for the roots that doubles cannot settle."""
    roots, moving = _in_doubles(formula, starts)
    distances = np.minimum(nearest_distances(roots, len(roots)), abs(roots))
    is_hard = distances < CROWDED * abs(roots)
    is_hard[moving] = True
    easy = roots[~is_hard]
    hard, gaps = _in_balls(formula, roots[is_hard], easy)
    distances = nearest_distances(np.r_[easy, [complex(x) for x in hard]], len(easy))
    gaps += [math.frexp(d)[1] - 1 for d in np.minimum(distances, abs(easy))]
    return [
        Approximation(pack(x.real if is_real else x), min(gap - 20, magnitude(x) - 44), gap, 0)
        for x, gap in zip(hard + [acb(x) for x in easy.tolist()], gaps)
        if (is_real := magnitude(x.imag) < gap - 2) or x.imag > 0
    ]


def _in_doubles(formula: Formula, starts: Array) -> tuple[Array, Array]:
    """The points, and which of them still move. Those that have settled only repel the others."""
    roots, moving, stalled = starts.copy(), np.arange(len(starts)), 0
    while len(moving) and stalled < (PATIENCE if len(moving) < len(roots) // 8 else 100):
        report("isolating roots", len(roots) - len(moving), len(roots))
        steps = np.empty(len(moving), complex)
        with np.errstate(all="ignore"):
            slopes = formula.log_slopes(roots[moving])
            x, y = roots.real.copy(), roots.imag.copy()
            for block in blocks(np.arange(len(moving)), roots):
                own = moving[block]
                across, up = x[own, None] - x, y[own, None] - y
                weights = across * across + up * up
                weights[np.arange(len(own)), own] = np.inf
                np.reciprocal(weights, out=weights)
                real, imag = (np.einsum("ij,ij->i", part, weights) for part in (across, up))
                step = 1 / (slopes[block] - real + 1j * imag)
                steps[block] = np.where(np.isfinite(step), step, 1e-3j * roots[own])
                roots[own] -= steps[block]
                x[own], y[own] = roots[own].real, roots[own].imag
        is_moving = abs(steps) > SETTLED * abs(roots[moving])
        moving, stalled = moving[is_moving], stalled + 1 if is_moving.all() else 0
    return roots, moving


def _in_balls(formula: Formula, starts: Array, others: Array) -> tuple[list[acb], list[int]]:
    """The points, and log2 of the distance from each to the nearest other root."""
    # Turned a little, since a conjugate pair could never part into two real roots.
    roots = [acb(x * (1 + 1e-9j + 1e-9 * k)) for k, x in enumerate(starts.tolist())]
    gaps, moving = [0] * len(roots), list(range(len(roots)))
    for _ in range(MOST_SWEEPS):
        for k in list(moving):
            x, away = roots[k], complex(roots[k]) - others
            with working_precision(64):
                near = [x - other for j, other in enumerate(roots) if j != k]
                gaps[k] = min(map(magnitude, [x, acb(abs(away).min()), *near])) - 2
                step = formula.newton(x, gaps[k] - 48, 0, 48)[0].mid()
                repulsion = sum((1 / d for d in near), acb((1 / away).sum()))
                step = (step / (1 - step * repulsion)).mid()
            if not step.is_finite():  # a formula can be 0/0 at the very root
                step = acb(power_of_two(gaps[k] - 22))
            with working_precision(magnitude(x) - gaps[k] + 64):
                roots[k] = (x - step).mid()
            if magnitude(step) < gaps[k] - 24:
                moving.remove(k)
        if not moving:
            return roots, gaps
        if min(gaps) < -100 - 8 * math.sqrt(formula.degree):
            break  # a multiple root, it seems, which only exact coefficients can prove
    raise CertificationError("the search for the roots did not converge")


def certify(formula: Formula, approximations: list[Approximation], bits: int) -> list[Ball]:
    check_cells(approximations, formula.degree)
    seconds = 3 * formula.seconds * (1 + bits / 500) * len(approximations)
    packed = current_runner().map(
        partial(refine, formula, bits), approximations, seconds, "refining roots"
    )
    return [unpack(ball) for ball in packed]
