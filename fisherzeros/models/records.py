"""What a model is, in JSON values: the name that makes it, and its arguments."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction

from ..errors import InputError
from ..geometry.cell import Cell
from ..numeric.precision import rational_text, whole_number
from ..source import Source
from .blume_capel import BlumeCapel
from .brascamp_kunz import BrascampKunz
from .brascamp_kunz.imaginary_field import ImaginaryField
from .catalogue import recognised
from .cubic import Cubic
from .disorder import Ensemble
from .field import InField, in_field
from .graph import Graph
from .lattices import Lattice
from .potts import Potts
from .subclasses import is_as_its_parent
from .torus import Torus

Record = Mapping[str, object]

CLASSES = BrascampKunz, ImaginaryField, Torus, Lattice, Cubic, Potts, BlumeCapel, Ensemble, Cell
NAMES: dict[type, str] = {InField: "in_field"} | {cls: cls.__name__ for cls in CLASSES}
MAKERS: dict[str, Callable] = {cls.__name__: cls for cls in CLASSES} | {"in_field": in_field}


class OtherModel(Source):
    """One that a file cannot make again. All that is known is that it is no named lattice."""

    def __init__(self, description: str, spins: int | None) -> None:
        self.description, self.spins = description, spins


class _UnrecordedError(Exception):
    """The model, or one that it is made of, is not of this package's own classes."""


def record_of(model: Source) -> Record:
    if type(model) is Graph and not model.names_its_lattice:
        return {"type": "Graph"}
    with suppress(_UnrecordedError):
        return _record(model)
    return {"type": "other", "spins": model.spins}


def model_of(record: Record, description: str) -> Source | None:
    """None for a plain graph. A type that is not known here may be that of a later release."""
    if record["type"] == "Graph":
        return None
    with suppress(_UnrecordedError, InputError):
        if isinstance(model := _made(record), Source):
            return model
    spins = record.get("spins")
    return OtherModel(description, None if spins is None else whole_number(spins, "spins"))


def _record(made: Source | Cell) -> Record:
    if type(made) is Graph and made.made_from is not None:
        return _record(made.made_from)
    if isinstance(made, Source) and made.arguments is None and type(made) in NAMES:
        made = recognised(made.description) or made  # as a released pickle is
    ours = next((cls for cls in type(made).__mro__ if cls in NAMES), None)
    if ours is None or made.arguments is None:
        raise _UnrecordedError
    if isinstance(made, Source) and not is_as_its_parent(made, ours):
        raise _UnrecordedError
    return {"type": NAMES[ours], **{k: _plain(v) for k, v in made.arguments.items()}}


def _plain(value: object) -> object:
    if isinstance(value, Source | Cell):
        return _record(value)
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, str):
        return re.sub(r"[^\w -]", "?", value, flags=re.ASCII)  # to stand in any file's comment
    return rational_text(value) if isinstance(value, Fraction) else value


def _made(record: Record) -> object:
    if (maker := MAKERS.get(str(record["type"]))) is None:
        raise _UnrecordedError
    arguments = {name: value for name, value in record.items() if name != "type"}
    return maker(**{k: _made(v) if isinstance(v, dict) else v for k, v in arguments.items()})
