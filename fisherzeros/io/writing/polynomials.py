"""Polynomials as text, a piece at a time, so that a large one is never held as one string."""

import itertools
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np
from flint import fmpz_poly

from ...errors import InputError
from ...numeric.precision import bits_for, rational_text
from ...polynomial import Polynomial
from ...progress import report
from ...sampled.estimate import Sampled
from ...sampled.joint import by_cell
from ...source import ISING, DensityOfStates, JointCounts
from ...table import InexactTable
from ...version import GENERATOR
from .. import header, identity
from ..decimals import disc
from ..formats import TABLES
from . import latex

Header = Mapping[str, object]
AFTER_THE_COEFFICIENTS = "spin_table", "fugacity", "lacking_power", "record"  # as newer fields go


def json_pieces(fields: Header, lists: Header) -> Iterator[str]:
    """A JSON object with its long lists after its short fields, one entry a line."""
    yield "{\n" + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in fields.items())
    for name, entries in {**lists, "generator": GENERATOR}.items():
        if not isinstance(entries, Iterable) or isinstance(entries, dict | str):
            yield f",\n  {json.dumps(name)}: {json.dumps(entries)}"
            continue
        yield f',\n  "{name}": ['
        for index, entry in enumerate(entries):
            yield f"{',' if index else ''}\n    {json.dumps(entry)}"
        yield "\n  ]"
    yield "\n}\n"


def polynomial_pieces(
    polynomial: DensityOfStates, file_format: str, variable: str | None, digits: int
) -> Iterator[str]:
    """Bad input is refused by this call, before the first piece is asked for."""
    if not isinstance(polynomial, Polynomial):
        if file_format not in TABLES:
            raise InputError(
                f"the {file_format} format needs exact counts; choose csv or json, "
                "or fix the vertical coupling by a rational `u2`"
            )
        if variable not in (None, "t"):
            raise InputError(f"inexact counts are listed by energy, not in {variable}")
        return _inexact(polynomial, file_format, digits)
    if file_format == "csv" and variable is None:
        return _with_columns(_table(polynomial), _spin_columns(polynomial))
    if variable is None:
        step = {"u": 2, "y": 1}.get(polynomial.variable)
        is_polynomial = step is None or polynomial.compact().spacing % step == 0
        variable = polynomial.variable if is_polynomial else "t"
    poly = polynomial.to_flint(variable)
    fields = header.fields(polynomial, variable, poly.degree())
    pieces = WRITERS[file_format](fields, poly)
    if file_format != "csv":
        return pieces
    columns = _spin_columns(polynomial)
    if columns or _hides_zeros(polynomial, variable, poly):
        columns |= {name: fields[name] for name in header.PREFACTOR}
    return _with_columns(pieces, columns)


def _hides_zeros(polynomial: Polynomial, variable: str, poly: fmpz_poly) -> bool:
    """Whether the coefficients alone do not tell the zeros in K."""
    if variable == "t":
        return polynomial.spacing != 1
    lowest, highest = polynomial.energy_range(variable)
    return variable == "v" and 2 * poly.degree() < highest - lowest  # u = -1 is at infinity


def joint_pieces(counts: JointCounts, file_format: str) -> Iterator[str]:
    names = (*counts.names, "count")
    rows = ((rational_text(a), b, rational_text(count)) for (a, b), count in counts.items())
    if file_format == "csv":
        lines = (",".join(map(str, row)) + "\n" for row in itertools.chain([names], rows))
        yield from _with_columns(lines, _spin_columns(counts))
        return
    kind = header.JOINT if "energy" in names else "fisherzeros-bivariate"
    terms = (dict(zip(names, (a if "/" in a else int(a), *rest))) for a, *rest in rows)
    about = _spin_columns(counts) | identity.model_fields(counts.model)
    yield from json_pieces(header.start(kind, counts.description), {"terms": terms, **about})


def _spin_columns(counts: DensityOfStates | JointCounts) -> dict[str, object]:
    """The sum of the counts tells the number of Ising spins, but not that of any others."""
    if counts.spin == ISING:
        return {}
    field = None if isinstance(counts, JointCounts) else counts.fixed_field
    spins = {} if counts.spins is None else {"spins": counts.spins}
    return spins | identity.spin_fields(counts.spin) | identity.field_fields(field)


def _with_columns(lines: Iterator[str], columns: Header) -> Iterator[str]:
    names, values = ("".join(f",{x}" for x in part) for part in (columns, columns.values()))
    yield f"{next(lines)[:-1]}{names}\n"
    yield from (f"{line[:-1]}{values}\n" for line in lines)


def sampled_pieces(sampled: Sampled) -> Iterator[str]:
    fields = header.start(header.SAMPLED, sampled.description)
    fields |= {"spins": sampled.spins, "notes": sampled.notes, "weight": sampled.weight}
    lists: dict[str, object] = {"resamples": _resamples(sampled)}
    if joint := by_cell(sampled.joint):
        order = np.argsort(joint.keys)
        lists["by_magnetisation"] = {
            "notes": joint.cells.notes,
            "weight": joint.cells.weight,
            "energies": joint.cells.energies[order].tolist(),
            "magnetisations": joint.magnetisations[order].tolist(),
            "log_g": joint.cells.log_g[order].tolist(),
            "resamples": _resamples(joint.cells, order),
        }
    levels = {"energies": sampled.energies.tolist(), "log_g": sampled.log_g.tolist()}
    return json_pieces(fields | levels, lists | identity.fields_of(sampled))


def _resamples(
    sampled: Sampled, order: np.ndarray | slice = slice(None)
) -> list[list[float | None]]:
    rows = sampled.resamples[:, order].tolist()
    return [[x if math.isfinite(x) else None for x in row] for row in rows]


def _figures(poly: fmpz_poly) -> Iterator[tuple[int, str]]:
    for power in range(poly.length()):
        report("writing", power, poly.length())
        yield power, str(poly[power])


def _table(polynomial: Polynomial) -> Iterator[str]:
    yield "energy,count\n"
    for done, (energy, count) in enumerate(polynomial.occupied_levels()):
        report("writing", done, polynomial.degree + 1)
        yield f"{rational_text(energy)},{count}\n"


def _inexact(levels: DensityOfStates, file_format: str, digits: int) -> Iterator[str]:
    balls = levels.with_errors(bits_for(digits))
    occupied = ((levels.energy(k), g) for k, g in enumerate(balls) if not g.is_zero())
    rows = ((rational_text(energy), disc(g, digits)) for energy, g in occupied)
    status = {"status": "estimate"} if isinstance(levels, InexactTable) and levels.caveat else {}
    if file_format == "csv":
        lines = (f"{energy},{count},{radius}\n" for energy, (count, _, radius) in rows)
        titled = itertools.chain(["energy,count,radius\n"], lines)
        yield from _with_columns(titled, _spin_columns(levels) | status)
    else:
        fields = header.start(header.POLYNOMIAL, levels.description) | {"spins": levels.spins}
        entries = ({"energy": e, "count": c, "radius": r} for e, (c, _, r) in rows)
        yield from json_pieces(fields, {"levels": entries, **identity.fields_of(levels), **status})


def _csv(fields: Header, poly: fmpz_poly) -> Iterator[str]:
    yield f"power_of_{fields['variable']},coefficient\n"
    yield from (f"{power},{c}\n" for power, c in _figures(poly) if c != "0")


def _json(fields: Header, poly: fmpz_poly) -> Iterator[str]:
    later = {name: value for name, value in fields.items() if name in AFTER_THE_COEFFICIENTS}
    first = {name: value for name, value in fields.items() if name not in later}
    return json_pieces(first, {"coefficients": (c for _, c in _figures(poly)), **later})


def _mpsolve(fields: Header, poly: fmpz_poly) -> Iterator[str]:
    yield from header.comments(fields, poly, "!")
    yield f"Degree={poly.degree()};\nMonomial;\nReal;\nInteger;\n\n"
    yield from (f"{c}\n" for _, c in _figures(poly))


def _listed(poly: fmpz_poly) -> Iterator[str]:
    return (f"{',' if power else ''}\n{c}" for power, c in _figures(poly))


def _pari(fields: Header, poly: fmpz_poly) -> Iterator[str]:
    # Reading takes several times the size of the numbers, and gp starts with a stack of 8 MB.
    megabytes = poly.length() * (poly.height_bits() + 600) // 10**6
    needs = f"a larger stack; start with gp -s {2 * megabytes}M" if megabytes > 4 else None
    yield from header.comments({**fields, "needs": needs}, poly, "\\\\")
    yield "{\nP = Polrev(["
    yield from _listed(poly)
    yield f"\n], '{fields['variable']});\n}}\n"


def _mathematica(fields: Header, poly: fmpz_poly) -> Iterator[str]:
    yield from header.comments(fields, poly, "(*", " *)")
    yield "{"
    yield from _listed(poly)
    yield f"\n}} . {fields['variable']}^Range[0, {poly.degree()}]\n"


def _bfile(fields: Header, poly: fmpz_poly) -> Iterator[str]:
    yield from header.comments(fields, poly, "#")
    yield from (f"{power} {c}\n" for power, c in _figures(poly))


def _latex(fields: Header, poly: fmpz_poly) -> Iterator[str]:
    yield from header.comments(fields, poly, "%")
    variable, prefactor = str(fields["variable"]), str(fields["prefactor"])
    yield from latex.polynomial(variable, prefactor, poly, _figures(poly))


WRITERS: dict[str, Callable[[Header, fmpz_poly], Iterator[str]]] = {
    "csv": _csv,
    "json": _json,
    "mpsolve": _mpsolve,
    "pari": _pari,
    "mathematica": _mathematica,
    "latex": _latex,
    "bfile": _bfile,
}
