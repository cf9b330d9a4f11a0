"""A time series of energies: its autocorrelation, its drift, and its histogram block by block."""

import math
from typing import NamedTuple

import numpy as np

from ..notes import DRIFTS, TOO_SHORT, Kind, Note
from ..numeric.arrays import Reals
from ..numeric.rationals import ceil_div
from . import draws

MOST_BLOCKS, FEWEST_BLOCKS = 64, 8
TIMES_PER_BLOCK = 25  # autocorrelation times; such blocks leave the errors about 2% short
MOST_NODES = 4096
LONGEST_TRANSFORM = 1 << 17
DRIFT_SIGMAS = 4


class Run(NamedTuple):
    """A canonical run at coupling `at`: counts[block, level], and its autocorrelation time."""

    at: float
    energies: Reals
    counts: Reals
    tau: float


def autocorrelation_time(series: Reals) -> float:
    """1/2 plus the sum of the autocorrelations, up to six times the result (Madras and Sokal)."""
    width = ceil_div(len(series), LONGEST_TRANSFORM)
    means = series[: len(series) // width * width].reshape(-1, width).mean(axis=1)
    power = np.abs(np.fft.rfft(means - means.mean(), 2 * len(means))) ** 2
    covariances = np.fft.irfft(power)[: len(means)] / len(means)
    if not covariances[0] > 0:
        return 0.5
    sums = np.cumsum(covariances) / covariances[0] - 0.5
    window = np.argmax(np.arange(len(sums)) >= 6 * np.maximum.accumulate(sums))
    tau = sums[: window + 1 if window else None].max()
    return max(0.5, float(tau * width * covariances[0] / series.var()))


def warnings_on(series: Reals, tau: float) -> list[Note]:
    found, count = [], len(series)
    # The start is compared with the second half, by that half's own scatter (Geweke's test).
    late = series[count // 2 :]
    scatter = 2 * autocorrelation_time(late) * late.var()
    early = [series[: max(1, count // parts)] for parts in (2, 10, 100)]
    errors = [np.sqrt(scatter / len(part) + scatter / len(late) + 1e-300) for part in early]
    sigmas = [abs(part.mean() - late.mean()) / error for part, error in zip(early, errors)]
    # A series that creeps one way has no scatter to judge by, but its parts' means are in order.
    steps = np.diff([part.mean() for part in np.array_split(series, 8)])
    is_creeping = (steps > 0).all() or (steps < 0).all()
    if is_creeping or max(sigmas) > DRIFT_SIGMAS + 30 * scatter / (late.var() * len(late) + 1e-300):
        text = (
            f"{DRIFTS}, so it is not in equilibrium: its mean goes from "
            f"{early[int(np.argmax(sigmas))].mean():.6g} to {late.mean():.6g}; "
            "drop its start with --discard"
        )
        found.append(Note(text, Kind.FAULT, "discard"))
    if count < (needed := FEWEST_BLOCKS * TIMES_PER_BLOCK * tau):
        text = (
            f"{TOO_SHORT}: {count} energies are only {count / tau:.0f} "
            f"autocorrelation times; run at least {math.ceil(needed / count)} times as long"
        )
        found.append(Note(text, Kind.FAULT))
    return found


def block_count(length: int, tau: float) -> int:
    blocks = MOST_BLOCKS
    while blocks > FEWEST_BLOCKS and length < blocks * TIMES_PER_BLOCK * tau:
        blocks //= 2
    return blocks


def blocked(series: Reals, at: float, weights: Reals | None = None, tau: float = 0) -> Run:
    tau = tau or autocorrelation_time(series)
    blocks = block_count(len(series), tau)
    parts = np.array_split(series, blocks)
    shares = [None] * blocks if weights is None else np.array_split(weights, blocks)
    energies, tallies = np.empty(0), []
    for part, share in zip(parts, shares):
        levels, counts = np.unique(part, return_counts=True)
        if share is not None:
            counts = np.bincount(levels.searchsorted(part), share)
        tallies.append((levels, counts))
        energies = np.union1d(energies, levels)
        if len(energies) > MOST_NODES:
            nodes = np.linspace(series.min(), series.max(), MOST_NODES)
            return Run(at, nodes, np.array([on_nodes(nodes, *p) for p in zip(parts, shares)]), tau)
    return Run(at, energies, np.array([on_nodes(energies, *tally) for tally in tallies]), tau)


def on_nodes(nodes: Reals, energies: Reals, counts: np.ndarray | None = None) -> Reals:
    """Share each count between the two nodes around its energy, which keeps its mean.

    On an even grid this multiplies Z by a smooth factor, so it moves no zero that the data shows.
    """
    if counts is None:  # a long series on an even grid, where a division finds the place
        places = (energies - nodes[0]) * ((len(nodes) - 1) / (nodes[-1] - nodes[0]))
        counts = np.ones(1)
    else:
        places = np.interp(energies, nodes, np.arange(len(nodes)))
    below = places.astype(np.intp)
    share, size = places - below, len(nodes) + 1
    total = np.bincount(below, counts * (1 - share), size)
    total += np.bincount(below + 1, counts * share, size)
    return np.asarray(total[:-1], float)


def split_at_random(counts: Reals, tau: float) -> Reals:
    """Blocks with the scatter of a run that gave this histogram. The seed is fixed."""
    # Shares from Dirichlet's distribution with this parameter have a variance of 2 tau counts.
    shape = np.maximum(counts / (2 * tau) - 1, 0.5) / MOST_BLOCKS
    shares = draws.gammas(np.tile(shape, (MOST_BLOCKS, 1))) + 1e-300
    return np.asarray(counts * shares / shares.sum(axis=0))
