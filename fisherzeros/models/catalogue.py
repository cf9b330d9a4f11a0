"""The models of this package, by the words of the command line and by their descriptions."""

import re
from contextlib import suppress

from ..errors import InputError
from ..numeric.precision import Given
from ..source import Source
from .brascamp_kunz import BrascampKunz
from .cubic import Cubic
from .field import in_field
from .infinite import Infinite
from .infinite.onsager import Onsager
from .lattices import Lattice
from .torus import Torus

_SIZE = re.compile(r"\s*(\d{1,30})\s*[xX×]\s*(\d{1,30})\s*")
_CUBE = re.compile(_SIZE.pattern + r"[xX×]\s*(\d{1,30})\s*")
_DESCRIPTION = re.compile(
    r"(\w+) (?:(torus)|(\w+) lattice \(([\w-]+)\)|Brascamp-Kunz lattice)"
    r"(?:, J2/J1 = (\S+)|, K2 = (\S+)|, exp\(2 K2\) = (\S+))?"
    r"(?:( in the field i pi/2)| at mu = (\S+))?"
)


def model(
    size: str,
    *,
    lattice: str | None = None,
    boundary: str | None = None,
    imaginary_field: bool = False,
    fugacity: Given = None,
    k2: Given = None,
    u2: Given = None,
    ratio: Given = None,
) -> Source:
    """The model that the command line makes of a size, such as "16x16" or "infinite"."""
    couplings = {"k2": k2, "u2": u2, "ratio": ratio}
    if imaginary_field and fugacity is not None:
        raise InputError("`imaginary_field` is `fugacity=-1`; give only one of them")
    if imaginary_field or fugacity is not None:
        if size == "infinite":
            raise InputError("the infinite lattice is in zero field")
        plain = model(size, lattice=lattice, boundary=boundary, k2=k2, u2=u2, ratio=ratio)
        return in_field(plain, -1 if fugacity is None else fugacity)
    given = [f"`{name}`" for name, value in couplings.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} each set the vertical coupling; give only one")
    lattice = lattice or "square"
    boundary = boundary or ("brascamp-kunz" if lattice == "square" else "open")
    if lattice != "square" and given:
        raise InputError(f"{given[0]} needs the square lattice, not the {lattice}")
    if lattice == "cubic":
        if (sides := _CUBE.fullmatch(size)) is None:
            raise InputError(f"a cubic lattice has three sides, such as 3x3x3, not {size!r}")
        layers, rows, columns = map(int, sides.groups())
        return Cubic(layers, rows, columns, boundary)
    if _CUBE.fullmatch(size):
        raise InputError(f"{size} has three sides; give `lattice='cubic'`")
    if size == "infinite":
        return Onsager(**couplings) if lattice == "square" else Infinite(lattice)
    if (sides := _SIZE.fullmatch(size)) is None:
        raise InputError(f"a size is ROWSxCOLUMNS, such as 4x4, not {size!r}")
    rows, columns = map(int, sides.groups())
    if boundary == "brascamp-kunz":
        return BrascampKunz(rows, columns, lattice=lattice, **couplings)
    if lattice == "square" and boundary == "torus":
        return Torus(rows, columns, **couplings)
    if given and given != ["`ratio`"]:
        raise InputError(
            f"{given[0]} needs the square lattice with `boundary='brascamp-kunz'` or torus; "
            "the other square lattices take `ratio`"
        )
    return Lattice(rows, columns, lattice, boundary, ratio=ratio)


def recognised(description: str) -> Source | None:
    """The model with exactly this description, as one of our exports records it."""
    if match := _DESCRIPTION.fullmatch(description):
        size, torus, lattice, boundary, ratio, k2, u2, field, mu = match.groups()
        couplings = {"ratio": k2} if lattice and k2 else {"ratio": ratio, "k2": k2, "u2": u2}
        with suppress(InputError):
            where = {"lattice": lattice, "boundary": torus or boundary}
            found = model(size, imaginary_field=bool(field), fugacity=mu, **where, **couplings)
            return found if found.description == description else None
    return None
