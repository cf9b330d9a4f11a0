"""Measure how often a statistical zero is wrong, on runs drawn from exact distributions.

Usage: python scripts/calibrate.py [KIND ...] [--runs N] [--seed S]
"""

import argparse
from functools import cache
from statistics import NormalDist

import numpy as np

import fisherzeros as fz

KINDS = "good", "near", "far", "Lee-Yang"
SIZES = 4, 8, 16, 32
TIMES = 0.5, 0.5, 3, 10  # of autocorrelation; 0.5 is none
FIELD_COUPLINGS = 0.2, 0.25, 0.3, 0.35, 0.44


def draws(generator, log_weights, length, tau):
    """Indices with these weights: a Gaussian process with that memory, mapped onto them."""
    weights = np.exp(log_weights - log_weights.max())
    shares = np.clip(np.cumsum(weights)[:-1] / weights.sum(), 1e-15, 1 - 1e-15)
    decay = (2 * tau - 1) / (2 * tau + 1)
    kernel = decay ** np.arange(12 * tau) * np.sqrt(1 - decay**2)
    path = np.convolve(generator.standard_normal(length + len(kernel) - 1), kernel, "valid")
    return np.searchsorted([NormalDist().inv_cdf(share) for share in shares], path)


@cache
def torus(size):
    counts = fz.Torus(size, size).polynomial().counts
    zero = complex(fz.Torus(size, size).leading_zero(variable="K"))
    return np.array(list(counts)), np.log([float(g) for g in counts.values()]), zero


@cache
def joint_torus():
    table = fz.Torus(8, 8).polynomial().replaced(joint=fz.Torus(8, 8).joint_counts())
    cells = np.array(sorted(table.joint_counts(), key=lambda cell: abs(cell[1])))
    edges = {k: fz.lee_yang(table, k, 10, "h", leading=True)[0] for k in FIELD_COUPLINGS}
    return cells, np.log([float(table.joint_counts()[e, m]) for e, m in cells.tolist()]), edges


def fisher(generator, size, offset, length, tau):
    """The leading zero of a run at Re K + offset Im K of the true one; and the true one."""
    energies, log_g, true = torus(size)
    k = round(true.real + offset * true.imag, 4)
    series = energies[draws(generator, log_g - k * energies, length, tau)]
    return fz.leading_zero(fz.load(series, values="series", at=k)), true


def lee_yang(generator, length, tau):
    cells, log_g, edges = joint_torus()
    k = generator.choice(FIELD_COUPLINGS)
    energies, ms = cells[draws(generator, log_g - k * cells[:, 0], length, tau)].T
    run = fz.load({"E": energies, "|M|": abs(ms)}, values="series", at=k)
    return fz.lee_yang(run, k, 10, "h", leading=True)[0], complex(edges[k])


def trial(kind, generator):
    length, tau = int(10 ** generator.uniform(3, 5)), generator.choice(TIMES)
    if kind == "Lee-Yang":
        return lee_yang(generator, length, tau)
    if kind == "good":
        return fisher(generator, 16, 0, int(10_000 * 2 * tau), tau)
    offset = generator.uniform(*((0, 0.6) if kind == "near" else (0.6, 2)))
    return fisher(
        generator, generator.choice(SIZES), generator.choice([-1, 1]) * offset, length, tau
    )


def misses(kind, runs, generator):
    """For each run that gives a zero, how many errors off its Im K is, and its worse part."""
    found = []
    for _ in range(runs):
        try:
            zero, true = trial(kind, generator)
        except fz.FisherZerosError:
            continue
        miss = complex(zero) - true
        up = abs(miss.imag) / (zero.im_error + 1e-9)
        found.append((up, max(up, abs(miss.real) / (zero.re_error + 1e-9))))
    return np.array(found).reshape(-1, 2)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=1000, help="of each kind; default: 1000")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("kinds", nargs="*", help=f"of {KINDS}; default: all")
    arguments = parser.parse_args()
    print("kind,runs,reported,within one error,over four errors off")
    for kind in arguments.kinds or KINDS:
        up, worse = misses(kind, arguments.runs, np.random.default_rng(arguments.seed)).T
        print(kind, arguments.runs, len(up), (up < 1).sum(), (worse > 4).sum(), sep=",", flush=True)
