"""Simulate the 8, 16 and 32 tori by Wolff's method, and find Kc and nu from their zeros.

Usage: python scripts/simulate.py [--flips N] [--seed S] [--directory DIR]
"""

import argparse
import math
import random
from pathlib import Path

import numpy as np

import fisherzeros as fz

COUPLINGS = {8: 0.41, 16: 0.427, 32: 0.434}  # near the peaks of the specific heat


def wolff(size, k, flips, generator):
    """The energy after each flip of a cluster."""
    sites = np.arange(size * size).reshape(size, size)
    around = np.stack(
        [np.roll(sites, step, axis).ravel() for step in (1, -1) for axis in (0, 1)], 1
    )
    neighbours, spins, energy = around.tolist(), [1] * size**2, -2 * size**2
    joins, draw = 1 - math.exp(-2 * k), generator.random
    for _ in range(flips):
        start = generator.randrange(size**2)
        old, waiting, taken = spins[start], [start], {start}
        for site in waiting:
            spins[site] = -old
            for other in neighbours[site]:
                energy += 2 * old * spins[other]
                if spins[other] == old and other not in taken and draw() < joins:
                    taken.add(other)
                    waiting.append(other)
        yield energy


parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("--flips", type=int, default=40_000, help="for each size; default: 40000")
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--directory", type=Path, help="also save the series here, as L8.dat and so on")
arguments = parser.parse_args()

runs = []
for size, k in COUPLINGS.items():
    energies = np.fromiter(wolff(size, k, arguments.flips, random.Random(arguments.seed)), int)
    if arguments.directory:
        np.savetxt(arguments.directory / f"L{size}.dat", energies, "%d", header=f"K = {k}\nE")
    runs.append(fz.load(energies, values="series", at=k, discard=500))

result = fz.scaling(runs, list(COUPLINGS), dimension=2, correction=1)
print(
    f"Kc = {result.critical_coupling:.4f} +/- "
    f"{result.critical_coupling_error:.4f}  (exactly 0.4407)"
)
print(f"nu = {result.nu:.3f} +/- {result.nu_error:.3f}  (exactly 1)")
