"""The key under which a checkpoint keeps a sample's result: all that the result depends on."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ..numeric.packing import pack
from ..numeric.precision import rational_text
from ..runtime.journal import digest
from ..source import ISING, Source
from .base import Model
from .field import InField


class Task(NamedTuple):
    """What is asked of each sample. `run` gives the result in JSON values."""

    run: Callable[[Source], object]
    question: Mapping[str, object]  # by named fields, in JSON values
    first_words: tuple[str, str]  # for the same question, in the keys that were first released


def key_of(task: Task, sample: Source) -> str:
    fugacity = rational_text(sample.mu) if isinstance(sample, InField) else "1"
    about = {"spin": repr(tuple(sample.spin.table)), "fugacity": fugacity}
    return digest({**task.question, **about, "sample": sample.description, "is": _content(sample)})


def first_key_of(task: Task, sample: Source) -> str | None:
    """As it was first released. It left out the spin, so it serves only where that goes without
    saying, or is in the description."""
    is_named = any(name in sample.description for name in (", Potts Q = ", ", Blume-Capel D = "))
    if isinstance(sample, Model) and sample.spin != ISING and not is_named:
        return None
    return digest([*task.first_words, sample.description, _content(sample)])


def _content(sample: Source) -> str:
    if isinstance(sample, Model):
        graph = sample.graph()
        return repr((graph.bonds, graph.fixed, graph.spins))
    levels = sample.polynomial()
    return repr([levels.energy(0), levels.spacing, *map(pack, levels.with_errors(256))])
