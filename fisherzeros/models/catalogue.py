"""The models of this package, by the names that they give themselves."""

from __future__ import annotations

import re
from contextlib import suppress

from ..errors import InputError
from .base import Model
from .brascamp_kunz import BrascampKunz
from .imaginary_field import ImaginaryField
from .lattices import Lattice
from .torus import Torus

_DESCRIPTION = re.compile(
    r"(\d{1,30})x(\d{1,30}) (?:(torus)|(\w+) lattice \((\w+)\)|Brascamp-Kunz lattice( in the f.*)?)"
    r"(?:, (J2/J1|K2|exp\(2 K2\)) = (\S+))?"
)


def recognised(description: str) -> Model | None:
    """The model with exactly this description, as one of our exports records it."""
    if (match := _DESCRIPTION.fullmatch(description)) is None:
        return None
    rows, columns, torus, kind, boundary, field, name, value = match.groups()
    size = int(rows), int(columns)
    k2, u2, ratio = (value if name == known else None for known in ("K2", "exp(2 K2)", "J2/J1"))
    with suppress(InputError):
        model: Model
        if kind:
            model = Lattice(*size, kind, boundary, ratio=ratio or k2)
        elif field:
            model = ImaginaryField(*size)
        else:
            model = (Torus if torus else BrascampKunz)(*size, k2=k2, u2=u2, ratio=ratio)
        if model.description == description:
            return model
    return None
