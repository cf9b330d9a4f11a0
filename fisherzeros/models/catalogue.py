"""The models of this package, by the words of the command line and by their descriptions."""

import re
from contextlib import suppress

from ..errors import InputError
from ..precision import Given
from ..source import Source
from .brascamp_kunz import BrascampKunz
from .imaginary_field import ImaginaryField
from .infinite import Infinite
from .lattices import Lattice
from .onsager import Onsager
from .torus import Torus

_SIZE = re.compile(r"\s*(\d{1,30})\s*[xX×]\s*(\d{1,30})\s*")
_DESCRIPTION = re.compile(
    r"(\w+) (?:(torus)|(\w+) lattice \(([\w-]+)\)|Brascamp-Kunz lattice( in the field i pi/2)?)"
    r"(?:, J2/J1 = (\S+)|, K2 = (\S+)|, exp\(2 K2\) = (\S+))?"
)


def model(
    size: str,
    *,
    lattice: str | None = None,
    boundary: str | None = None,
    imaginary_field: bool = False,
    k2: Given = None,
    u2: Given = None,
    ratio: Given = None,
) -> Source:
    """The model that the command line makes of a size, such as "16x16" or "infinite"."""
    couplings = {"k2": k2, "u2": u2, "ratio": ratio}
    if len(given := [f"--{name}" for name, value in couplings.items() if value is not None]) > 1:
        raise InputError(f"{' and '.join(given)} each set the vertical coupling; give only one")
    lattice = lattice or "square"
    boundary = boundary or ("brascamp-kunz" if lattice == "square" else "open")
    if lattice != "square" and given:
        raise InputError(f"{given[0]} needs the square lattice, not the {lattice}")
    if size == "infinite":
        if imaginary_field:
            raise InputError("the infinite lattice is in zero field")
        return Onsager(**couplings) if lattice == "square" else Infinite(lattice)
    if (sides := _SIZE.fullmatch(size)) is None:
        raise InputError(f"a size is ROWSxCOLUMNS, such as 4x4, not {size!r}")
    rows, columns = map(int, sides.groups())
    if imaginary_field:
        if boundary != "brascamp-kunz" or given or lattice != "square":
            raise InputError("--imaginary-field needs the isotropic Brascamp-Kunz lattice")
        return ImaginaryField(rows, columns)
    if boundary == "brascamp-kunz":
        return BrascampKunz(rows, columns, lattice=lattice, **couplings)
    if lattice == "square" and boundary == "torus":
        return Torus(rows, columns, **couplings)
    if given and given != ["--ratio"]:
        raise InputError(
            f"{given[0]} needs the square lattice with --boundary brascamp-kunz or torus; "
            "the other square lattices take --ratio"
        )
    return Lattice(rows, columns, lattice, boundary, ratio=ratio)


def recognised(description: str) -> Source | None:
    """The model with exactly this description, as one of our exports records it."""
    if match := _DESCRIPTION.fullmatch(description):
        size, torus, lattice, boundary, field, ratio, k2, u2 = match.groups()
        couplings = {"ratio": k2} if lattice and k2 else {"ratio": ratio, "k2": k2, "u2": u2}
        with suppress(InputError):
            where = {"lattice": lattice, "boundary": torus or boundary}
            found = model(size, imaginary_field=bool(field), **where, **couplings)
            return found if found.description == description else None
    return None
