"""Each way to carry a source. Formats and variables come from the package's own lists.

A carrier takes a source and a folder. It raises `CannotCarry` where the package refuses to write,
but whatever was written must load.
"""

import pickle
from contextlib import contextmanager
from functools import partial

import fisherzeros as fz
from fisherzeros.choices import VARIABLES
from fisherzeros.io import formats

WRITE_ONLY = "latex", "npy"
WINDOW = "0.0131", "2.3", "0.0117", "1.27"  # in K or h
PARTS = {
    "all": {},
    "the first": {"first": 2},
    "a window": {"window": WINDOW},
    "the first in a window": {"first": 2, "window": ("0.0131", "2.3", "0.53", "1.27")},
}


class CannotCarry(Exception):
    pass


@contextmanager
def writing():
    try:
        yield
    except fz.FisherZerosError as refusal:
        raise CannotCarry from refusal


def through_a_file(get, file_format, variable, source, folder, /, **options):
    with writing():
        fz.save(get(source), folder / "saved", file_format, variable)
    return fz.load(folder / "saved", **options)


def pickled(get, source, _folder):
    with writing():
        result = get(source)
    return pickle.loads(pickle.dumps(result))


def with_errors(file_format, source, folder):
    def rough(source):
        fz.save(source.polynomial(), folder / "exact", "json")
        return fz.load(folder / "exact", error="1e-14")

    return through_a_file(rough, file_format, None, source, folder)


def joint_with_errors(file_format, source, folder):
    return through_a_file(joint_counts, file_format, None, source, folder, error="1e-14")


def as_graph(source, _folder):
    if not isinstance(source, fz.Model):
        raise CannotCarry
    return source.graph()


def from_a_checkpoint(source, folder):
    """Which other models and other questions have used too, if it is of samples."""
    solve = partial(fz.find_zeros, variable="K", checkpoint=folder / "checkpoint")
    with writing():
        if isinstance(source, fz.Ensemble):
            solve(fz.Ensemble(fz.Lattice(2, 2), 3, disorder="1/4"))
            solve(source, leading=True)
        solve(source)
    return solve(source)


def itself(source):
    return source


def counts(source):
    return source.polynomial()


def joint_counts(source):
    return source.joint_counts()


def zeros(part, variable="K"):
    return lambda source: fz.find_zeros(source, 30, variable, **PARTS[part])


def lee_yang(part):
    return lambda source: fz.lee_yang(source, "0.4", 30, "h", **PARTS[part])


def _carriers():
    """(what is carried, how), and the function that does it."""
    yield ("source", "pickle"), partial(pickled, itself)
    yield ("source", "graph"), as_graph
    yield ("counts", "pickle"), partial(pickled, counts)
    for name in set(formats.POLYNOMIALS) - set(WRITE_ONLY):
        yield ("counts", name), partial(through_a_file, itself, name, None)
    for name in formats.TABLES:
        yield ("joint counts", name), partial(through_a_file, joint_counts, name, None)
        yield ("joint counts with errors", name), partial(joint_with_errors, name)
        yield ("counts with errors", name), partial(with_errors, name)
        for variable in VARIABLES:
            yield (f"counts in {variable}", name), partial(through_a_file, itself, name, variable)
    yield ("all zeros", "checkpoint"), from_a_checkpoint
    for variable in VARIABLES:
        yield (
            (f"all zeros in {variable}", "json"),
            partial(through_a_file, zeros("all", variable), "json", None),
        )
    for part in PARTS:
        for kind, get, variable in (("zeros", zeros, "K"), ("Lee-Yang zeros", lee_yang, "h")):
            yield (f"{part} {kind}", "pickle"), partial(pickled, get(part))
            for name in set(formats.ZEROS) - set(WRITE_ONLY):
                carry = partial(through_a_file, get(part), name, None, variable=variable)
                yield (f"{part} {kind}", name), carry


CARRIERS = dict(sorted(_carriers(), key=lambda pair: pair[0]))
