"""An example of each kind of source. Lattices, boundaries and options come from the package's own
lists, and a test fails until any new class or option has an example here."""

import itertools
import random
from contextlib import suppress
from functools import cache, partial

import numpy as np

import fisherzeros as fz
from fisherzeros.cli.options import BOUNDARIES, LATTICES

SIZES = {
    "square": "3x4",
    "triangular": "2x4",
    "honeycomb": "2x2",
    "kagome": "2x2",
    "cubic": "2x2x2",
}
COUPLINGS = [{"ratio": "-1/2"}, {"ratio": 0}, {"ratio": 3}, {"k2": "0.3"}, {"u2": "3/2"}]
SPINS = [{}, {"potts": 3}, {"potts": 10}, {"blume_capel": "1/2"}]
FIELDS = [{}, {"fugacity": "1/2"}, {"fugacity": "-2/3"}, {"imaginary_field": True}]
SMALL = [("3x3", "torus"), ("1x3", "cylinder"), ("2x3", "open"), ("2x2", "self-dual")]
CHANCES = [{"disorder": "1/4"}, {"dilution": "1/4", "seed": 3}]
CELL = fz.Cell([(0, 0)], [(0, 0, 0, 1), (0, 0, 1, 0, 2), (0, 0, 1, -1, "1/2")], ("1/2", -1))


class FourStates(fz.Lattice):
    spin = fz.Spin((-3, -1, 1, 3), lambda s, t: s * t / 4, lambda s: 0, lambda s: s)


class WithDefect(fz.Torus):
    def graph(self):
        whole = super().graph()
        return whole.with_couplings([-1] + [1] * (len(whole.bonds) - 1))


class Path(fz.Model):
    spin, spins, description = FourStates.spin, 3, "path"

    def graph(self):
        return fz.Graph([(0, 1), (1, 2, 2)])


def words():
    """Of the command line: every lattice with every boundary, and every spin in every field."""
    chance = random.Random(28)
    for lattice, boundary in itertools.product(LATTICES, BOUNDARIES):
        yield {"size": SIZES[lattice], "lattice": lattice, "boundary": boundary}
    for coupling, (size, boundary) in itertools.product(COUPLINGS, [("3x2", None), SMALL[0]]):
        yield {"size": size, "boundary": boundary, **coupling}
    yield {"size": "2x4", "imaginary_field": True}
    for spin, field in list(itertools.product(SPINS, FIELDS))[1:]:
        size, boundary = chance.choice(SMALL[1:] if spin else SMALL[:1])
        yield {"size": size, "boundary": boundary, **spin, **field}


def cells(model):
    return [(float(e), m, g) for (e, m), g in model.joint_counts().items()]


def run(k, length=4000):
    """Independent states of the 3x4 torus, drawn from its exact counts."""
    energies, ms, counts = np.array(cells(fz.Torus(3, 4))).T
    weights = counts * np.exp(-k * energies)
    drawn = np.random.default_rng(1).choice(len(ms), length, p=weights / weights.sum())
    return {"E": energies[drawn], "M": ms[drawn]}


def files():
    """(values, data, other options), for each thing that a file's values may be."""
    counts = fz.Torus(3, 4).polynomial().counts
    logs = np.log(np.array(list(counts.values()), float))
    seen = np.unique(run(0.4)["E"], return_counts=True)
    by_cell = [(e, m, f"{np.log(g):.12f}") for e, m, g in cells(fz.Torus(3, 3))]
    yield "count", list(counts.items()), {}
    yield "log", dict(zip(("E", "M", "ln g"), map(list, zip(*by_cell)))), {"empty": "none"}
    yield "log", {"E": list(counts), "ln g": logs, "error": 0 * logs + 0.01}, {}
    yield "log10", {"E": list(counts), "x": logs / np.log(10)}, {}
    yield "log-weight", {"E": list(counts), "x": -logs}, {}
    yield "series", run(0.4), {"at": "0.4"}
    yield "histogram", np.transpose(seen).astype(int), {"at": "0.4"}
    yield "histogram", np.transpose([seen[0], seen[1] / 4000]), {"at": "0.4"}
    yield "coefficients", [[3], [1], [0], [5], [2]], {}
    yield "coefficients", {"re": [1, 0, 2], "im": [1, 1, 0]}, {}
    yield "bonds", [(1, 2, 1), (2, 3, 2), (3, 1, 1), (3, 4, -1), (4, 1, 3)], {}


def real_couplings():
    graph, draws = fz.Lattice(2, 3).graph(), random.Random(1)
    return graph.with_couplings(f"{draws.gauss(1.5, 0.2):.9f}" for _ in graph.bonds)


def _examples():
    for given in words():
        with suppress(fz.InputError):  # as the honeycomb lattice has no self-dual boundary
            yield fz.model(**given).description, partial(fz.model, **given)
    graph = partial(fz.Graph, [(0, 1), (1, 2), (2, 0), (2, 3, 2)])
    others = {
        "a graph that is named as a torus": partial(graph, description="2x3 torus"),
        "a graph with a fixed spin": partial(graph, {3: -1}),
        "a graph of Potts spins in a field": lambda: fz.in_field(fz.Potts(graph(), 3), 2),
        "real couplings": real_couplings,
        "a cell": partial(fz.Lattice, 2, 3, CELL, "cylinder"),
        "a spin of one's own": partial(FourStates, 2, 2),
        "a spin of one's own in a field": lambda: fz.in_field(
            FourStates(1, 3, boundary="cylinder"), 3
        ),
        "a model of one's own": Path,
        "a graph of one's own": partial(WithDefect, 3, 3),
        "the square limit": fz.Onsager,
        "another limit": partial(fz.Infinite, "kagome"),
        "one sample": lambda: fz.Ensemble(fz.Torus(3, 3), 2, disorder="1/4")[1],
        "samples of one's own": lambda: fz.Ensemble.of(
            [fz.Torus(3, 3), WithDefect(3, 3).polynomial()]
        ),
        "counts in balls": lambda: fz.Torus(3, 3, k2="0.3").polynomial(),
        "combined runs": lambda: fz.combine(
            [fz.load(run(k), values="series", at=k) for k in (0.3, 0.5)]
        ),
    }
    yield from others.items()
    pures = fz.Torus(3, 3), fz.Potts(fz.Lattice(2, 3), 3), fz.in_field(FourStates(2, 2), 2)
    for pure, chances in itertools.product(pures, CHANCES):
        make = partial(fz.Ensemble, pure, 3, **chances)
        yield make().description, make
    for number, (values, data, options) in enumerate(files()):
        load = partial(fz.load, data, values=values, **options)
        yield f"file {number}, of {values}", load
        if "M" in getattr(data, "keys", tuple)():
            yield f"file {number}, in a field", lambda load=load: fz.in_field(load(), "3/4")


MAKERS = dict(_examples())


@cache
def example(name):
    return MAKERS[name]()
