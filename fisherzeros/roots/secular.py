"""The iteration of Aberth (1973) on the secular equation, in doubles (Bini and Robol, 2014).

For a monic p and nodes b_i, the weights a_i = p(b_i) / prod(b_i - b_j) give the equation
1 + sum a_i/(x - b_i) = 0, which has the roots of p and is the better conditioned the nearer the
nodes are to them. Each round solves it as far as doubles can, and takes the results as nodes.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray  # real or complex doubles, or integers
# (nodes, log2 of the tolerances) -> (mantissas, exponents) of p at the nodes
Evaluate: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]

BLOCK_ENTRIES = 1 << 14  # rows are taken in blocks that stay in the cache
SETTLED = 2.0**-44  # a node this near a root, relative to its modulus, is left alone
NOISE = 2.0**-50
WEIGHT_BITS = 100
MOST_SWEEPS = 40
PATIENCE = 8  # rounds without progress before the search gives up


@dataclass
class Estimates:
    """Root i is near nodes[i] - corrections[i], where log2 |p'| is near slopes[i]."""

    nodes: Array
    corrections: Array
    slopes: Array
    settled: Array


def rounds(evaluate: Evaluate, starts: Array, others: Array) -> Iterator[Estimates]:
    """Yield the estimates after each round, until all are settled or progress stops.

    `others` stand for the roots of p that are not sought. Real starts stay real.
    """
    count = len(starts)
    state = Estimates(starts.copy(), np.zeros_like(starts), np.zeros(count), np.zeros(count, bool))
    best, stalled = (np.inf, np.inf), 0
    while not state.settled.all() and stalled < PATIENCE:
        active = np.flatnonzero(~state.settled)
        with np.errstate(all="ignore"):
            _separate(state.nodes, active)
            nodes = state.nodes[active]
            # Settled nodes are deflated: they enter the weights, and then play no further part.
            products, scales = _difference_products(np.r_[state.nodes, others], active)
            sizes = np.frexp(np.abs(nodes))[1]
        values, exponents = evaluate(nodes, scales + sizes - WEIGHT_BITS)
        distance = (len(active), float(exponents.sum()))
        with np.errstate(all="ignore"):
            exponents = exponents - scales
            excess = max(0, int((exponents - sizes).max()) - 200)
            weights = values / products * np.exp2(exponents - excess)
            constant = float(np.exp2(-float(excess)))
            doubts = _doubts(state, nodes)
            corrections, settled = _first_corrections(nodes, weights, constant, doubts)
            state.corrections[active], state.slopes[active] = corrections, scales
            state.settled[active] = settled
            state.nodes[active] = _aberth(nodes, weights, constant, ~settled)
        best, stalled = (distance, 0) if distance < best else (best, stalled + 1)
        yield state


def nearest_distances(points: Array, count: int) -> Array:
    """For each of the first `count` points, the distance to the nearest other point."""
    rows = np.arange(count)
    parts = (_differences(points[b], points, b, np.inf) for b in blocks(rows, points))
    return np.concatenate([np.abs(block).min(axis=1) for block in parts])


def blocks(rows: Array, columns: Array) -> Iterator[Array]:
    size = max(1, BLOCK_ENTRIES // len(columns))
    return (rows[start : start + size] for start in range(0, len(rows), size))


def _differences(x: Array, points: Array, own: Array, filler: float) -> Array:
    """x[i] - points[j], with `filler` where j is own[i]."""
    differences = x[:, None] - points
    differences[np.arange(len(own)), own] = filler
    return differences


def _reciprocals(x: Array, points: Array, own: Array) -> Array:
    reciprocals = _differences(x, points, own, 1)
    np.reciprocal(reciprocals, out=reciprocals)
    reciprocals[np.arange(len(own)), own] = 0
    return reciprocals


def _separate(nodes: Array, active: Array) -> None:
    """Nudge active nodes off 0 and off each other, where the weights would be undefined."""
    nodes[active[nodes[active] == 0]] = 2.0**-200
    for _ in range(20):
        _, which, sizes = np.unique(nodes, return_inverse=True, return_counts=True)
        repeated = active[sizes[which[active]] > 1]
        if not len(repeated):
            return
        nodes[repeated] *= 1 + SETTLED / 4 * np.arange(1, len(repeated) + 1)


def _difference_products(points: Array, rows: Array) -> tuple[Array, Array]:
    """The product over j != i of points[i] - points[j], as mantissas and exponents."""
    mantissas, exponents = [], []
    for block in blocks(rows, points):
        factors = _differences(points[block], points, block, 1)
        total = np.zeros(len(block), np.int64)
        while True:
            powers = np.frexp(np.abs(factors))[1]
            factors *= np.ldexp(1.0, -powers)
            total += powers.sum(axis=1)
            if factors.shape[1] == 1:
                break
            factors = np.multiply.reduceat(factors, np.arange(0, factors.shape[1], 512), axis=1)
        mantissas.append(factors[:, 0])
        exponents.append(total)
    return np.concatenate(mantissas), np.concatenate(exponents)


def _doubts(state: Estimates, nodes: Array) -> Array:
    """The relative error of each weight, since the deflated nodes are not quite the roots."""
    deflated, offsets = state.nodes[state.settled], abs(state.corrections[state.settled])
    parts = ((1 / abs(block[:, None] - deflated)) @ offsets for block in blocks(nodes, state.nodes))
    return np.concatenate(list(parts))


def _first_corrections(
    nodes: Array, weights: Array, constant: float, doubts: Array
) -> tuple[Array, Array]:
    """Each node's step to its root, and whether that step is both trustworthy and negligible."""
    rest, noise = np.empty_like(nodes), np.empty(len(nodes))
    for block in blocks(np.arange(len(nodes)), nodes):
        terms = _reciprocals(nodes[block], nodes, block) * weights
        rest[block] = terms.sum(axis=1)
        noise[block] = np.abs(terms) @ (2.0**-30 + 8 * doubts)
    rest += constant
    corrections = weights / rest
    trusted = np.abs(rest) > noise + 2.0**-30 * constant
    return corrections, trusted & (np.abs(corrections) <= SETTLED * np.abs(nodes))


def _aberth(nodes: Array, weights: Array, constant: float, moving: Array) -> Array:
    """Iterate each root until its step is negligible or its value drowns in rounding."""
    roots, moving = nodes.copy(), moving.copy()
    for _ in range(MOST_SWEEPS):
        for block in blocks(np.flatnonzero(moving), nodes):
            x = roots[block]
            reciprocals = _reciprocals(x, nodes, block)
            terms = reciprocals * weights
            # The root's own pole is multiplied out, so that it may start on its node.
            offset = x - nodes[block]
            rest = constant + terms.sum(axis=1)
            value = weights[block] + offset * rest
            noise = np.abs(offset) * (constant + np.abs(terms).sum(axis=1))
            terms *= reciprocals
            slope = rest - offset * terms.sum(axis=1)
            reciprocals -= _reciprocals(x, roots, block)
            step = value / (slope + value * reciprocals.sum(axis=1))
            usable = (np.abs(value) > NOISE * noise) & (np.abs(step) < 2.0**250)
            roots[block[usable]] -= step[usable]
            moving[block] = usable & (np.abs(step) > SETTLED * np.abs(x))
        if not moving.any():
            break
    return roots
