"""The models of this package, by the words of the command line and by their descriptions."""

import re
from contextlib import suppress

from ..errors import InputError
from ..numeric.precision import Given
from ..source import ISING, Source
from .blume_capel import BlumeCapel
from .brascamp_kunz import BrascampKunz
from .cubic import Cubic
from .field import in_field
from .infinite import Infinite
from .infinite.onsager import Onsager
from .lattices import Lattice
from .potts import Potts
from .torus import Torus

_SIZE = re.compile(r"\s*(\d{1,30})\s*[xX×]\s*(\d{1,30})\s*")
_CUBE = re.compile(_SIZE.pattern + r"[xX×]\s*(\d{1,30})\s*")
_DESCRIPTION = re.compile(
    r"(\w+) (?:(torus)|(\w+) lattice \(([\w-]+)\)|Brascamp-Kunz lattice)"
    r"(?:, J2/J1 = (\S+)|, K2 = (\S+)|, exp\(2 K2\) = (\S+))?"
    r"(?:, Potts Q = (\d{1,19})|, Blume-Capel D = (\S+))?"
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
    potts: int | None = None,
    blume_capel: Given = None,
) -> Source:
    """Make a model from the words of the command line.

    Parameters
    ----------
    size : str
        Such as "16x16", "3x3x3" or "infinite".
    lattice : str, optional
        "square", which is the default, "triangular", "honeycomb", "kagome" or "cubic".
    boundary : str, optional
        "brascamp-kunz", "torus", "cylinder", "open" or "self-dual". By default it is the first on
        the square lattice, and open on the others.
    imaginary_field : bool
        The same as a `fugacity` of -1.
    fugacity : number, optional
        A field, as for `in_field`.
    k2, u2, ratio : number, optional
        The vertical coupling, as for `BrascampKunz`.
    potts : int, optional
        The Q of `Potts` spins.
    blume_capel : number, optional
        The crystal field of `BlumeCapel` spins.

    Returns
    -------
    Source

    Raises
    ------
    InputError
        If the words do not go together.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> fz.model("4x4", boundary="torus", potts=3)
    <4x4 torus, Potts Q = 3>
    """
    if imaginary_field and fugacity is not None:
        raise InputError("`imaginary_field` is `fugacity=-1`; give only one of them")
    couplings = {"k2": k2, "u2": u2, "ratio": ratio}
    found = with_spins(_ising(size, lattice, boundary, couplings), potts, blume_capel)
    if not imaginary_field and fugacity is None:
        return found
    if size == "infinite":
        raise InputError("the infinite lattice is in zero field")
    if imaginary_field and found.spin != ISING:
        raise InputError("`imaginary_field` is for Ising spins; for these, give `fugacity=-1`")
    return in_field(found, -1 if fugacity is None else fugacity)


def with_spins(source: Source, potts: int | None, blume_capel: Given) -> Source:
    if potts is not None and blume_capel is not None:
        raise InputError("`potts` and `blume_capel` each say what the spins are; give only one")
    if potts is not None:
        return Potts(source, potts)
    return source if blume_capel is None else BlumeCapel(source, blume_capel)


def _ising(
    size: str, lattice: str | None, boundary: str | None, couplings: dict[str, Given]
) -> Source:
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
    return Lattice(rows, columns, lattice, boundary, ratio=couplings["ratio"])


def recognised(description: str) -> Source | None:
    """The model with exactly this description, as one of our exports records it."""
    if match := _DESCRIPTION.fullmatch(description):
        size, torus, lattice, boundary, ratio, k2, u2, q, d, field, mu = match.groups()
        couplings: dict[str, Given] = {"ratio": ratio, "k2": k2, "u2": u2}
        if lattice and k2:  # such a lattice has only K2 = 0, as a ratio
            couplings = {"ratio": k2}
        potts = int(q) if q else None
        with suppress(InputError):
            found = with_spins(_ising(size, lattice, torus or boundary, couplings), potts, d)
            found = in_field(found, mu or -1) if field or mu else found
            return found if found.description == description else None
    return None
