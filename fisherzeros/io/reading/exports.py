"""The files that this package writes."""

import json
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from flint import fmpz, fmpz_poly

from ...errors import InputError
from ...limits import check, listing_cost
from ...notes import warning
from ...numeric.arrays import Reals
from ...numeric.precision import brief
from ...polynomial import Polynomial
from ...sampled.estimate import Sampled
from ...sampled.joint import SampledJoint
from ...source import DensityOfStates, Source
from ...table import UNKNOWN_ERRORS, InexactTable
from ...zeros import Zeros
from .. import header, identity
from .coefficients import uncertain
from .layout import Table, parse_table
from .lists import parse_list
from .mpsolve import parse_pol
from .options import Options
from .tables import OWN_INEXACT, OWN_JOINT, read_table
from .zero_sets import zeros_of_json

CENTRED = warning(
    "the file has no prefactor, so its energies are taken as centred on 0; "
    "if they were not, then ln Z and the energy are off. JSON keeps the prefactor"
)


def guarded(reader: Callable[[], Source | Zeros], options: Options) -> Source | Zeros:
    """Our own formats are read without ceremony; whatever then goes wrong means damage."""
    try:
        result = reader()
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
    if isinstance(result, Zeros | Sampled):
        options.apply_to("saved zeros" if isinstance(result, Zeros) else "a saved estimate")
        return result
    is_bare = isinstance(result, Polynomial) and result.is_bare
    kind = "a bare polynomial" if is_bare else "a saved polynomial"
    options.apply_to(kind, "count", "coefficients")
    return uncertain(result, options) if isinstance(result, Polynomial) else result


def as_stated(reader: Callable[[], Source], stated: Mapping, options: Options) -> Source:
    """Read counts, whose file has `stated` what they are the counts of."""
    options.spin = identity.spin_in(stated)
    source = reader()
    if isinstance(source, InexactTable) and stated.get("status") == "estimate":
        source.caveat = source.thermo_note = UNKNOWN_ERRORS
    if isinstance(source, DensityOfStates):
        return identity.identified(source, stated, options.notes)
    source.spin, source.spins = options.spin, identity.spins_in(stated)
    return source


def without_stated_columns(table: Table) -> tuple[Table, dict[str, str]]:
    """Our CSV files may end in columns that state one value for the whole table."""
    width = len(table.names)
    while width > 2 and table.names[width - 1] in header.STATED:
        width -= 1
    stated = dict(zip(table.names[width:], table.rows[0][1][width:]))
    is_ours = {"states", "spin"} <= stated.keys() or set(header.PREFACTOR) <= stated.keys()
    if not (is_ours or (stated and table.names[:width] == OWN_INEXACT)):
        return table, {}
    for line, fields in table.rows:
        if fields[width:] != list(stated.values()):
            raise InputError(
                f"line {line}: its last {len(stated)} columns differ from the first row's"
            )
    return table.with_columns(range(width)), stated


def read_json(lines: list[str], options: Options) -> Source | Zeros:
    def integer(text: str) -> int | str:
        return int(text) if len(text) < 100 else text

    document = json.loads("\n".join(lines), parse_int=integer, parse_float=str)
    if document.get("format") == header.ZEROS:
        zeros = zeros_of_json(document, options.notes)
        which = f", as {zeros.selection}" if zeros.ranked or zeros.window else ""
        options.notes.append(f"{len(zeros)} saved zeros in {zeros.variable}{which}")
        return zeros
    header.check_version(document)
    as_saved = Options(options.name, "count", error=options.error, notes=options.notes)
    if document.get("format") == header.SAMPLED:
        options.notes.append("an estimate of ln g, with its resamples")
        sampled = _sampled(document, document)
        sampled.spin, sampled.fixed_field = identity.spin_in(document), identity.field_in(document)
        vars(sampled)["model"] = identity.model_in(document, "", lambda _: True, options.notes)
        if "by_magnetisation" in document:
            cells = document["by_magnetisation"]
            ms = np.array([float(m) for m in cells["magnetisations"]])
            sampled.joint = SampledJoint(_sampled(cells, document, ms), ms)
        return sampled
    if document.get("format") == header.JOINT:
        return _counts(document, "terms", OWN_JOINT, as_saved)
    if document.get("format") != header.POLYNOMIAL:
        raise InputError(f"a file of the format {document.get('format')!r:.40} cannot be read back")
    if "levels" not in document:
        return _exported(document, [fmpz(str(c)) for c in document["coefficients"]], options)
    return _counts(document, "levels", OWN_INEXACT, as_saved)


def _counts(document: Mapping, key: str, names: list[str], options: Options) -> Source:
    rows = [(k, [str(row[name]) for name in names]) for k, row in enumerate(document[key], 1)]
    return as_stated(partial(read_table, Table(rows, names), options), document, options)


def _sampled(estimate: Mapping, about: Mapping, magnetisations: Reals | float = 0.0) -> Sampled:
    rows = [estimate["energies"], estimate["log_g"], *estimate["resamples"]]
    values = [[-np.inf if x is None else float(x) for x in row] for row in rows]
    energies, log_g, *resamples = np.array(values)
    weight, keys = float(estimate["weight"]), energies + 1j * magnetisations
    if len(resamples) < 2 or not 0 < weight < 1e6 or not np.array_equal(keys, np.unique(keys)):
        raise ValueError("it needs rising energies, resamples and their weight")
    spins = identity.spins_in(about)
    notes = tuple(map(str, estimate["notes"]))
    return Sampled(energies, log_g, np.array(resamples), weight, str(about["model"]), spins, notes)


def read_export(lines: list[str], options: Options) -> DensityOfStates:
    fields = header.from_comments(lines[:40]) or {}
    if any(line.startswith("\\begin") for line in lines[:40]):
        raise InputError("LaTeX is for printing and cannot be read back; export JSON instead")
    if (pol := parse_pol(lines)) is not None:
        are_integers = all(real.denominator == 1 and not imag for real, imag in pol.terms.values())
        if max(pol.terms) >= len(lines) or not are_integers or pol.surplus:
            raise ValueError("an export lists every coefficient, as an integer")
        coefficients = [fmpz(int(pol.terms.get(k, [0])[0])) for k in range(max(pol.terms) + 1)]
    else:
        rows = (parse_list(lines) or parse_table(lines)).rows
        for power, (line, row) in enumerate(rows):
            if row[:-1] not in ([], [str(power)]):
                raise InputError(f"line {line}: the coefficient of power {power} should stand here")
        coefficients = [fmpz(row[-1]) for _, row in rows]
    polynomial = _exported(fields, coefficients, options)
    if lines[-1] and fields["check"] != header.checksum(fmpz_poly(coefficients)):
        raise InputError(f"line {len(lines)} is cut short, so the file is truncated")
    return polynomial


def _exported(
    fields: Mapping[str, object], coefficients: Sequence[fmpz], options: Options
) -> Polynomial:
    polynomial = header.polynomial_of(fields, fmpz_poly(list(coefficients)), options.notes)
    spacing = brief(polynomial.spacing)
    options.notes.append(
        f"an exact export in {polynomial.variable}; its levels have spacing {spacing}, "
        f"and t = exp(-{spacing} K)"
    )
    return polynomial


def read_powers(table: Table, variable: str, stated: Mapping, options: Options) -> Polynomial:
    """Our CSV in a variable. Unless it has `stated` its prefactor, energies are centred on 0."""
    terms = {int(power): fmpz(coefficient) for _, (power, coefficient) in table.rows}
    if min(terms) < 0 or max(terms) > 10**7 or len(terms) < len(table.rows):
        raise InputError("its powers must be distinct, and from 0 to 10^7")
    check(listing_cost(max(terms), 0, 0), f"a polynomial of degree {max(terms)}")
    poly = fmpz_poly()
    for power in sorted(terms, reverse=True):
        poly[power] = terms[power]
    if "scale" in stated:
        polynomial = header.with_prefactor(poly, variable, stated)
        if options.spacing == polynomial.spacing:
            options.spacing = None  # which then only repeats the file
        options.notes.append(f"exact coefficients in {variable}, with their prefactor")
        return polynomial.replaced(description=options.name)
    step = {"y": 1, "u": 2, "v": 2, "x": 4, "z": 4}.get(variable, options.spacing or 1)
    span = Fraction(step * poly.degree())
    polynomial = Polynomial.from_variable(poly, variable, -span / 2, span, Fraction(1))
    options.notes.append(
        f"coefficients in {variable} without their prefactor: energies are taken as centred on 0, "
        f"with spacing {brief(polynomial.spacing)}"
    )
    return polynomial.replaced(is_bare=True, description=options.name, thermo_note=CENTRED)
