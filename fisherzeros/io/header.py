"""What an exported polynomial says about itself, in JSON fields or in comments."""

import json
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from flint import fmpq, fmpz_poly

from ..errors import InputError
from ..numeric.precision import exact, rational_text
from ..polynomial import Polynomial
from ..version import GENERATOR
from ..zeros import check_variable, definition
from . import identity

FORMAT_VERSION = 1
POLYNOMIAL = "fisherzeros-polynomial"
JOINT = "fisherzeros-joint"
SAMPLED = "fisherzeros-sampled"
ZEROS = "fisherzeros-zeros"
PREFACTOR = "lowest_energy", "highest_energy", "scale"
# The fields that a CSV file may have as its last columns, with one value in every row.
STATED = "spins", "states", "spin", "spin_table", "fugacity", "lacking_power", "status", *PREFACTOR

_COMMENT = re.compile(r"(?:[#!%]|\\\\|\(\*)\s*([a-z_]+): (.*)")


def start(kind: str, description: str) -> dict[str, object]:
    """The fields with which each of our formats opens."""
    return {"format": kind, "format_version": FORMAT_VERSION, "model": description}


def fields(polynomial: Polynomial, variable: str, degree: int) -> dict[str, object]:
    lowest, highest = polynomial.energy_range(variable)
    return start(POLYNOMIAL, polynomial.description) | {
        "variable": variable,
        "definition": definition(variable, polynomial.spacing),
        "prefactor": polynomial.prefactor(variable),
        "degree": degree,
        "lowest_energy": rational_text(lowest),
        "highest_energy": rational_text(highest),
        "scale": rational_text(polynomial.scale),
        "spins": polynomial.spins,
        **identity.fields_of(polynomial),
    }


def checksum(poly: fmpz_poly) -> str:
    """Shows up a file that ends in the middle of its last coefficient."""
    return f"P(1) mod 1000000007 = {poly(1) % 1000000007}"


def comments(
    header: Mapping[str, object], poly: fmpz_poly, opening: str, closing: str = ""
) -> list[str]:
    """One line a field, in ASCII, with nothing in a value that could end or extend its comment."""
    meaning = f"Z = prefactor * P({header['variable']}), P from power 0 up"
    shown = {**header, "meaning": meaning, "check": checksum(poly), "generator": GENERATOR}
    lines = []
    for name, value in shown.items():
        text = json.dumps(value) if isinstance(value, dict) else str(value)
        text = re.sub(r"[^ -~]|[\\^](?=\^|$)|\\", "?", text)
        text = text.replace("(*", "( *").replace("*)", "* )")
        lines += [f"{opening} {name}: {text}{closing}\n"] if value not in (None, "") else []
    return lines


def from_comments(lines: Iterable[str]) -> dict[str, str] | None:
    """The fields in a file's comments, if it is one of our exports."""
    matches = (_COMMENT.fullmatch(line.strip()) for line in lines)
    header = {m[1]: m[2].removesuffix("*)").rstrip() for m in matches if m}
    return header if header.get("format") == POLYNOMIAL else None


def check_version(header: Mapping[str, object]) -> None:
    version = str(header.get("format_version"))
    if version != str(FORMAT_VERSION):
        raise InputError(
            f"it has format version {version[:20]}, and this release reads version "
            f"{FORMAT_VERSION}; upgrade fisherzeros"
        )


def rational(text: object) -> Fraction:
    return exact(fmpq(str(text)), "a field")


def polynomial_of(header: Mapping[str, object], poly: fmpz_poly, notes: list[str]) -> Polynomial:
    """The polynomial that was exported with these fields and coefficients."""
    check_version(header)
    if poly.degree() != int(str(header["degree"])):
        raise InputError(
            f"it declares degree {header['degree']} but its coefficients end at power "
            f"{poly.degree()}; the file is truncated or edited"
        )
    variable = check_variable(str(header["variable"]))
    polynomial = with_prefactor(poly, variable, header)
    restated = fields(polynomial, variable, poly.degree())
    for name in ("prefactor", "definition") if poly.degree() > 0 else ():
        if header.get(name, restated[name]) != restated[name]:
            raise InputError(f"its {name} does not fit its energies and scale; the file is edited")
    return identity.identified(polynomial, header, notes)


def with_prefactor(poly: fmpz_poly, variable: str, header: Mapping[str, object]) -> Polynomial:
    lowest, highest, scale = (rational(header[name]) for name in PREFACTOR)
    return Polynomial.from_variable(poly, variable, lowest, highest - lowest, scale)
