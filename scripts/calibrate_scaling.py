"""Measure how often the errors of `scaling` cover the known values of Potts models.

Every run of three or more neighbouring sizes is one case. The rules were made on the lattices that
are called "fitted", and the others were kept aside to check them.

Usage: python scripts/calibrate_scaling.py [fitted] [aside] [--smaller N]
"""

import argparse
import itertools
import math
from collections import Counter, defaultdict

import numpy as np

import fisherzeros as fz

SQUARE = {"open": range(2, 9), "cylinder": range(3, 8), "self-dual": range(3, 8)}
SQUARE |= {"torus": range(2, 6)}
TRIANGULAR = {"open": range(3, 8), "cylinder": range(3, 8)}
HONEYCOMB = {"open": range(3, 8), "cylinder": range(3, 7)}
LATTICES = {  # each with its values of Q, its columns per row, and the rows for each boundary
    "fitted": [
        ("square", (3, 4, 5, 7, 10, 15, 20, 30, 50, 100, 300, 1000), 1, SQUARE),
        ("triangular", (3, 4, 6, 25, 200, 600), 1, TRIANGULAR),
        ("honeycomb", (3, 4, 6, 25, 200, 600), 1, HONEYCOMB),
    ],
    "aside": [
        ("square", (9, 17, 60, 130, 250, 400, 900), 1, SQUARE),
        ("square", (3, 4, 5, 35, 200, 700), 2, {"open": range(2, 8), "torus": range(2, 5)}),
        ("triangular", (5, 10, 80, 1000), 1, TRIANGULAR),
        ("triangular", (3, 4), 2, {"open": range(2, 8)}),
        ("honeycomb", (5, 10, 80, 1000), 1, HONEYCOMB),
    ],
}


def known_values(lattice, q):
    """From Wu, Rev. Mod. Phys. 54, 235 (1982). The latent heat is Baxter's."""
    triangular = np.roots([1, 3, 0, -q]).real.max()
    v = {"square": math.sqrt(q), "triangular": triangular, "honeycomb": q / triangular}[lattice]
    nu = {3: 5 / 6, 4: 2 / 3}.get(q, 1 / 2)
    values = {"critical_coupling": math.log1p(v), "nu": nu, "alpha": 2 - 2 * nu}
    if q > 4 and lattice == "square":
        a = math.acosh(math.sqrt(q) / 2)
        product = math.prod(math.tanh(n * a) ** 2 for n in range(1, 100))
        values["latent_heat"] = 2 * (1 + 1 / math.sqrt(q)) * math.tanh(a / 2) * product
    return values


def results(models):
    """For each run of sizes, what `scaling` gives; or None if it refuses."""
    zeros = [fz.find_zeros(model, variable="K", first=3) for model in models]
    for start in range(len(zeros)):
        for stop in range(start + 3, len(zeros) + 1):
            try:
                yield fz.scaling(zeros[start:stop], first=3)
            except fz.FisherZerosError:
                yield None


def cases(group, smaller):
    for lattice, colours, aspect, boundaries in LATTICES[group]:
        for q, (boundary, rows) in itertools.product(colours, boundaries.items()):
            sizes = [f"{n}x{aspect * n}" for n in rows[: len(rows) - smaller]]
            models = [fz.model(size, lattice=lattice, boundary=boundary, potts=q) for size in sizes]
            yield from ((lattice, q, result) for result in results(models))


def measure(group, smaller):
    """How many errors off each value is, or NaN; and how often the order is right or wrong."""
    misses, verdicts = defaultdict(list), Counter()
    for lattice, q, result in cases(group, smaller):
        verdicts[_verdict(result, q)] += 1
        for name, true in known_values(lattice, q).items() if result else ():
            misses[name].append(
                abs(getattr(result, name) - true) / getattr(result, f"{name}_error")
            )
    return misses, verdicts


def report(group, smaller):
    misses, verdicts = measure(group, smaller)
    for name, values in misses.items():
        given = [miss for miss in values if not math.isnan(miss)]
        covered, worst = len([miss for miss in given if miss < 1]), max(given, default=0)
        print(group, name, len(values), len(given), covered, f"{worst:.2f}", sep=",")
    decided = verdicts["right"] + verdicts["wrong"]
    print(group, "order", verdicts.total(), decided, verdicts["right"], "", sep=",", flush=True)


def _verdict(result, q):
    if result is None or result.order == "undecided":
        return "none"
    return "right" if result.order == ("first" if q > 4 else "continuous") else "wrong"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", help="fitted or aside; default: both")
    parser.add_argument("--smaller", type=int, default=0, help="leave out so many largest sizes")
    arguments = parser.parse_args()
    print("lattices,quantity,cases,given,right,most errors off")
    for group in arguments.groups or LATTICES:
        report(group, arguments.smaller)
