"""Measure how often the errors of `scaling` cover known values, and how often it sees a transition.

Every run of three or more neighbouring sizes is one case. It is tried with its exact zeros, and
with noise added to them. The rules were made on the lattices that are called "fitted", and the
others were kept aside to check them.

Usage: python scripts/calibrate_scaling.py [fitted] [aside] [--kind KIND] [--smaller N]
"""

import argparse
import itertools
import math
from collections import Counter, defaultdict
from functools import cache

import numpy as np
from flint import acb, arb

import fisherzeros as fz
from fisherzeros.analysis.scaling.estimates import estimated
from fisherzeros.analysis.scaling.order import with_order
from fisherzeros.analysis.scaling.result import Rank, Size

SQUARE = {"open": range(2, 9), "cylinder": range(3, 8), "self-dual": range(3, 8)}
SQUARE |= {"torus": range(2, 6)}
TRIANGULAR = {"open": range(3, 8), "cylinder": range(3, 8)}
HONEYCOMB = {"open": range(3, 8), "cylinder": range(3, 7)}
POTTS = {  # each with its values of Q, its columns per row, and the rows for each boundary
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
SIDES = 4, 6, 8, 10, 12, 14, 16, 20, 24, 32
ISING = {  # the values of K2, and of K2/K
    "fitted": (("0.1", "0.25", "1", "1.5", "2"), ("1", "2", "4")),
    "aside": (("0.15", "0.35", "0.7", "1.25", "1.75"), ("1/3", "3", "6")),
}
NO_TRANSITION = {  # the widths of strips, fugacities, and the disorder of samples
    "fitted": ((2, 3, 4, 6), ("1/2", "7/10"), [{"disorder": "0.5"}, {"disorder": "0.25"}]),
    "aside": (
        (5, 8),
        ("3/5", "4/5"),
        [{"disorder": "0.35"}, {"disorder": "0.2"}, {"dilution": "0.55"}],
    ),
}
NOISES = 0, 0.003, 0.03  # relative to Im K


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


def potts(group):
    """Each family of sizes, with its known values. So do the next two."""
    for lattice, colours, aspect, boundaries in POTTS[group]:
        for q, (boundary, rows) in itertools.product(colours, boundaries.items()):
            sizes = [f"{n}x{aspect * n}" for n in rows]
            models = [fz.model(size, lattice=lattice, boundary=boundary, potts=q) for size in sizes]
            yield models, known_values(lattice, q)


def ising(group):
    couplings, ratios = ISING[group]
    families = [
        [kind(n, n, k2=k2) for n in SIDES]
        for kind, k2 in itertools.product((fz.Torus, fz.BrascampKunz), couplings)
    ]
    families += [
        [fz.Lattice(n, n, boundary=boundary, ratio=ratio) for n in range(3, 9)]
        for boundary, ratio in itertools.product(("open", "cylinder", "torus"), ratios)
    ]
    for models in families:
        yield (
            models,
            {"critical_coupling": float(models[0].critical_coupling()), "nu": 1, "alpha": 0},
        )


def no_transition(group):
    widths, fugacities, disorders = NO_TRANSITION[group]
    for width in widths:
        yield [fz.Torus(width, n) for n in (8, 12, 16, 24, 32)], {}
    for fugacity, boundary in itertools.product(fugacities, ("open", "cylinder")):
        yield [fz.in_field(fz.Lattice(n, n, boundary=boundary), fugacity) for n in range(3, 8)], {}
    for disorder, boundary in itertools.product(disorders, ("open", "cylinder")):
        lattices = [fz.Lattice(n, n, boundary=boundary) for n in range(3, 8)]
        yield [fz.Ensemble(lattice, 60, **disorder) for lattice in lattices], {}


KINDS = {"Potts": potts, "Ising": ising, "none": no_transition}


@cache
def first_zeros(model):
    return fz.find_zeros(model, variable="K", first=3)


def blurred(zero, noise, generator):
    error = noise * zero.imag
    real, imag = generator.normal([zero.real, zero.imag], error)
    return fz.Zero(acb(arb(real, error), arb(imag, error)), 1, False, error, error)


def with_noise(model, noise, generator):
    """Its first two zeros, as a run would give them: with nothing known but its size."""
    found = first_zeros(model)
    lowest = list(found.means() if isinstance(model, fz.Ensemble) else found)[:2]
    zeros = [blurred(zero, noise, generator) for zero in lowest]
    ranks = tuple(Rank(zero, k + 0.5, model.spins) for k, zero in enumerate(zeros))
    return Size("", math.sqrt(model.spins), zeros[0], None, None, (), ranks)


def result_of(models, noise, generator):
    """What `scaling` gives; or None if it refuses."""
    try:
        if not noise:
            return fz.scaling([first_zeros(model) for model in models], first=3)
        rows = [with_noise(model, noise, generator) for model in models]
        return with_order(estimated(rows, [arb(row.size) for row in rows], 2, None, False), 2, None)
    except fz.FisherZerosError:
        return None


def cases(group, smaller, kind, noise):
    generator = np.random.default_rng(0)
    for models, known in KINDS[kind](group):
        for start, stop in itertools.combinations(range(len(models) - smaller + 1), 2):
            if stop - start >= 3:
                yield known, result_of(models[start:stop], noise, generator)


def measure(group, smaller, kind="Potts", noise=0):
    """How many errors off each value is, or NaN; and how often the verdict is right or wrong."""
    misses, verdicts = defaultdict(list), Counter()
    for known, result in cases(group, smaller, kind, noise):
        verdicts[_verdict(result, known)] += 1
        for name, true in known.items() if result else ():
            misses[name].append(
                abs(getattr(result, name) - true) / getattr(result, f"{name}_error")
            )
    return misses, verdicts


def report(group, smaller, kind, noise):
    misses, verdicts = measure(group, smaller, kind, noise)
    case = group, kind, noise
    for name, values in misses.items():
        given = np.array([miss for miss in values if not math.isnan(miss)])
        counts = len(values), len(given), (given < 1).sum(), (given < 2).sum()
        print(*case, name, *counts, f"{given.max(initial=0):.2f}", sep=",")
    decided = verdicts["right"] + verdicts["wrong"]
    print(
        *case, "verdict", verdicts.total(), decided, verdicts["right"], "", "", sep=",", flush=True
    )


def _verdict(result, known):
    """On the order. Where there is no transition, any result is wrong."""
    if result and not known:
        return "wrong"
    if result is None or result.order == "undecided":
        return "none"
    return (
        "right" if result.order == ("first" if known["alpha"] == 1 else "continuous") else "wrong"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", help="fitted or aside; default: both")
    parser.add_argument("--kind", choices=KINDS, help="of transition; default: all")
    parser.add_argument("--smaller", type=int, default=0, help="leave out so many largest sizes")
    arguments = parser.parse_args()
    kinds = [arguments.kind] if arguments.kind else KINDS
    print("lattices,kind,noise,quantity,cases,given,right,within two errors,most errors off")
    for group, kind, noise in itertools.product(arguments.groups or POTTS, kinds, NOISES):
        report(group, arguments.smaller, kind, noise)
