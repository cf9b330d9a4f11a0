"""Any file in: tell what kind it is, and hand it to its reader."""

import json
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path

from flint import fmpz, fmpz_poly

from ..atomic import PathLike
from ..errors import InputError
from ..limits import check, listing_cost
from ..models.catalogue import recognised
from ..polynomial import Levels, Polynomial
from ..precision import Given, brief, exact, to_fmpq, whole_number
from ..table import InexactTable, Measurement
from ..variables import check_variable
from ..zeros import Zeros
from . import header
from .reading.layout import Table, parse_table
from .reading.lists import parse_list
from .reading.mpsolve import Pol, parse_pol
from .reading.tables import KINDS, Options, exact_polynomial, read_table
from .reading.text import decode
from .reading.zero_sets import zeros_of_csv, zeros_of_json
from .stored import COLUMNS

CHOICES = {
    "values": tuple(KINDS),
    "repeats": ("sum", "first", "last"),
    "decimal": ("point", "comma"),
}


def load(
    path: PathLike,
    *,
    values: str | None = None,
    energy_column: str | int | None = None,
    value_column: str | int | None = None,
    empty: Given = None,
    error: Given = None,
    spacing: Given = None,
    repeats: str | None = None,
    decimal: str | None = None,
    variable: str = "t",
    explain: Callable[[str], None] | None = None,
) -> Levels | Zeros:
    """A `Polynomial`, an `InexactTable` or `Zeros`, from a file or from stdin ("-").

    `values` is "count", "log" or "log10". Columns go by name or by number from 1. `empty` is the
    value that marks an empty level, or "none". `error` is the uncertainty of ln g. `spacing` is
    that of the levels. `repeats` ("sum", "first", "last") settles repeated energies, and `decimal`
    ("point", "comma") the decimal sign. Each is needed only where the file is ambiguous, and the
    InputError then names it. `variable` is that of a CSV file of zeros. `explain` is called with
    each remark on how the file was read.
    """
    for name, choice in (("values", values), ("repeats", repeats), ("decimal", decimal)):
        if choice is not None and choice not in CHOICES[name]:
            raise InputError(f"{name} must be one of {', '.join(CHOICES[name])}, not {choice!r}")
    delta, step = (
        None if x is None else exact(x, n) for n, x in (("error", error), ("spacing", spacing))
    )
    if delta is not None and not 0 <= delta <= 1000:
        raise InputError("error is an uncertainty of ln g, so it must be from 0 to 1000")
    if step is not None and step <= 0:
        raise InputError("spacing must be positive")
    name = "stdin" if path == "-" else Path(path).name
    marker = None if empty is None else str(empty)
    columns = energy_column, value_column
    options = Options(name, values, *columns, marker, delta, step, repeats, decimal, variable)
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
        result = _read(decode(data), options)
    except OSError as failure:
        raise InputError(f"cannot read {path}: {failure.strerror}") from None
    except InputError as failure:
        raise type(failure)(f"{name if path == '-' else path}: {failure}") from None
    for note in options.notes if explain else ():
        explain(note)  # type: ignore[misc]
    return result


def _read(lines: list[str], options: Options) -> Levels | Zeros:
    first = next((line for line in lines if line.strip()), "").strip()
    if first.startswith("{") and re.match(r'\s*\{\s*"[a-zA-Z]', "\n".join(lines[:50])[:500]):
        return _guarded(_read_json, lines, options)
    if tuple(first.split(",")[:4]) == COLUMNS:
        options.notes.append("a CSV file of zeros, which does not say in which variable")
        return zeros_of_csv([line.strip() for line in lines], check_variable(options.variable))
    if header.from_comments(lines[:40]):
        return _guarded(_read_export, lines, options)
    if (pol := parse_pol(lines)) is not None:
        return _read_pol(pol, options)
    if (table := parse_list(lines)) is not None:
        return read_table(table, options)
    table = parse_table(lines)
    if table.names and (power := re.fullmatch("power_of_([uzxvt])", table.names[0])):
        return _guarded(lambda *_: _read_powers(table, power[1], options), lines, options)
    if table.rows[0][0] > 1:
        options.notes.append(f"the numbers start on line {table.rows[0][0]}")
    result = read_table(table, options)
    if table.rows[-1][0] == len(lines) and result.spins is None:
        options.notes.append(f"line {len(lines)} has no line end: check that it is not cut short")
    return result


def _guarded(
    reader: Callable[[list[str], Options], Levels | Zeros], lines: list[str], options: Options
) -> Levels | Zeros:
    """Our own formats are read without ceremony; whatever then goes wrong means damage."""
    try:
        result = reader(lines, options)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: the JSON is truncated or damaged ({error.msg})"
        ) from None
    except KeyError as error:
        raise InputError(f"the field {error} is missing; the file is truncated or edited") from None
    except (ValueError, TypeError, ArithmeticError, AttributeError, RecursionError) as error:
        raise InputError(f"the file is damaged ({str(error)[:80]})") from None
    return _uncertain(result, options) if isinstance(result, Polynomial) else result


def _uncertain(polynomial: Polynomial, options: Options) -> Levels:
    """The polynomial as it is, or as a table if the user has declared an error."""
    if not options.error:
        return polynomial
    terms = (c * to_fmpq(polynomial.scale) for c in polynomial.to_flint("t").coeffs())
    levels = [[Measurement((c, 0), (0, 0))] if c != 0 else [] for c in terms]
    about = {name: getattr(polynomial, name) for name in ("lowest_energy", "spacing", "spins")}
    table = InexactTable(levels, "count", options.error, description=options.name, **about)
    table.model = polynomial.model
    options.notes.append(f"inexact: ln g is uncertain by {float(options.error):g}")
    return table


def _read_pol(pol: Pol, options: Options) -> Levels:
    options.notes.append("an MPSolve file: a polynomial in its own variable t")
    spacing = options.spacing or Fraction(1)
    if not pol.digits or options.error is not None:
        return _uncertain(exact_polynomial(pol.terms, None, spacing, options), options)
    check(listing_cost(max(pol.terms), 0, 0), f"a polynomial of degree {max(pol.terms)}")
    levels: list[Sequence[Measurement]] = [()] * (max(pol.terms) + 1)
    for power, c in pol.terms.items():
        levels[power] = [Measurement((to_fmpq(c), 0), (to_fmpq(abs(c)), -pol.digits))]
    options.notes.append(
        f"inexact: its coefficients have a precision of {pol.digits} digits "
        "(--error 0 takes them as exact)"
    )
    return InexactTable(levels, "count", spacing=spacing, description=options.name)


def _read_json(lines: list[str], options: Options) -> Levels | Zeros:
    def integer(text: str) -> int | str:
        return int(text) if len(text) < 100 else text

    document = json.loads("\n".join(lines), parse_int=integer, parse_float=str)
    if document.get("format") == header.ZEROS:
        zeros = zeros_of_json(document)
        options.notes.append(f"{len(zeros)} saved zeros in {zeros.variable}")
        return zeros
    if document.get("format") != header.POLYNOMIAL:
        raise InputError("this JSON is neither a polynomial nor zeros saved by fisherzeros")
    header.check_version(document)
    if "levels" not in document:
        return _exported(document, [fmpz(str(c)) for c in document["coefficients"]], options)
    names = ["energy", "count", "radius"]
    rows = [
        (k, [str(level[name]) for name in names]) for k, level in enumerate(document["levels"], 1)
    ]
    table = read_table(Table(rows, names), options)
    spins = None if document["spins"] is None else whole_number(document["spins"], "spins")
    description = str(document["model"])
    return table.replaced(spins=spins, description=description, model=recognised(description))


def _read_export(lines: list[str], options: Options) -> Levels:
    fields = header.from_comments(lines[:40]) or {}
    if any(line.startswith("\\begin") for line in lines[:40]):
        raise InputError("LaTeX is for printing and cannot be read back; export JSON instead")
    if (pol := parse_pol(lines)) is not None:
        if max(pol.terms) >= len(lines) or any(c.denominator > 1 for c in pol.terms.values()):
            raise ValueError("an export lists every coefficient, as an integer")
        coefficients = [fmpz(int(pol.terms.get(k, 0))) for k in range(max(pol.terms) + 1)]
    else:
        rows = (parse_list(lines) or parse_table(lines)).rows
        for power, (line, row) in enumerate(rows):
            if row[:-1] not in ([], [str(power)]):
                raise InputError(f"line {line}: the coefficient of power {power} should stand here")
        coefficients = [fmpz(row[-1]) for _, row in rows]
    polynomial = _exported(fields, coefficients, options)
    if lines[-1] and fields["check"] != header.check(fmpz_poly(coefficients)):
        raise InputError(f"line {len(lines)} is cut short, so the file is truncated")
    return polynomial


def _exported(
    fields: Mapping[str, object], coefficients: Sequence[fmpz], options: Options
) -> Polynomial:
    polynomial = header.polynomial_of(fields, fmpz_poly(list(coefficients)))
    spacing = brief(polynomial.spacing)
    options.notes.append(
        f"an exact export in {polynomial.variable}; its levels have spacing {spacing}, "
        f"and t = exp(-{spacing} K)"
    )
    return polynomial


def _read_powers(table: Table, variable: str, options: Options) -> Polynomial:
    """Our CSV in a variable. It has no prefactor, so energies are centred on 0."""
    terms = {int(power): fmpz(coefficient) for _, (power, coefficient) in table.rows}
    if min(terms) < 0 or max(terms) > 10**7 or len(terms) < len(table.rows):
        raise InputError("its powers must be distinct, and from 0 to 10^7")
    check(listing_cost(max(terms), 0, 0), f"a polynomial of degree {max(terms)}")
    poly = fmpz_poly()
    for power in sorted(terms, reverse=True):
        poly[power] = terms[power]
    step = {"u": 2, "v": 2, "x": 4, "z": 4}.get(variable, options.spacing or 1)
    span = Fraction(step * poly.degree())
    polynomial = Polynomial.from_variable(poly, variable, -span / 2, span, Fraction(1))
    options.notes.append(
        f"coefficients in {variable} without their prefactor: energies are taken as centred on 0, "
        f"with spacing {brief(polynomial.spacing)}"
    )
    return polynomial.replaced(is_bare=True, description=options.name)
