"""Bare polynomials: lists of coefficients, expressions and MPSolve's files."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise

from ...errors import InputError
from ...limits import check, listing_cost
from ...numeric.expression import Complex, parse_expression
from ...numeric.precision import to_fmpq
from ...polynomial import Polynomial, complex_of, polynomial_of_terms
from ...source import DensityOfStates, Source
from ...table import InexactTable, Measurement
from .layout import Table
from .levels import exact_polynomial
from .mpsolve import Pol
from .options import Options
from .text import decimal_mark_of, parse_number

_ASSIGNMENT = re.compile(r"\w{1,40}(?:[\[(]\w{1,40}[\])])? {0,9}:?= {0,9}")
_FORMULA = re.compile(
    r"""(?:[^\W\d]|\))\ {0,9}(?:(?:\^|\*\*)\ {0,9}\d|[²³⁴-⁹])  # a power
    | [\d)]\ ?\*\ ?[^\W\d] | \d\)\ ?\*?\ ?\([^\W\d]          # a product
    | ^-?\d{0,40}\ ?[^\W\d]\ ?[+-]\ \d                        # 3x - 1""",
    re.VERBOSE,
)
_IMAGINARY = re.compile(r"(?:[\d.)*+-]|^) ?(?:[ijI]|im)\b")
_TABLE_ROW = re.compile(r"-?[\d.]{1,40}[ \t,;]{1,40}-?[\d.eE+-]{1,400}")
_JULIA_TYPE = re.compile(r"(?:Complex|Float|Int|Big|Rational)[\w{}]{0,40}(?=\[)")


def read_formula(text: str, options: Options) -> Source | None:
    """An expression, or a list with complex entries. None if the text is neither."""
    text = text.strip().rstrip(";")
    if assignment := _ASSIGNMENT.match(text):
        text = text[assignment.end() :]
    if julia_type := _JULIA_TYPE.match(text):
        text = text[julia_type.end() :]
    is_list = text[:1] in ("[", "{") and text[-1:] in ("]", "}")
    lines = [line for line in text.splitlines() if line.strip()]
    entries = text[1:-1].split(",") if is_list else lines
    are_numbers = len(entries) > 1 and not re.search(r"[^\d\s.()*/eEijIm+-]", "".join(entries))
    if are_numbers and any(map(_IMAGINARY.search, entries)):
        terms = {k: complex_of(e.strip(), f"coefficient {k}") for k, e in enumerate(entries)}
        return _polynomial(terms, options, "a list of coefficients, from power 0 up")
    if is_list or not entries or not _FORMULA.search(entries[0]):
        return None
    if not all(a.rstrip()[-1] in "+-*\\" or b.lstrip()[0] in "+-" for a, b in pairwise(entries)):
        return None  # a title with a formula in it, above a table
    if any(_TABLE_ROW.fullmatch(entry.strip()) for entry in entries[1:3]):
        return None
    terms, name = parse_expression(text.replace("\\\n", ""))
    return _polynomial(terms, options, f"a polynomial in {name or 't':.20}, which is called t here")


def has_signs_of_a_polynomial(table: Table) -> bool:
    """A short list whose signs alternate is no count, and no logarithm of one."""
    numbers = [parse_number(fields[0]) for _, fields in table.rows]
    if table.width > 1 or table.names or len(numbers) > 12 or not all(numbers):
        return False
    signs = [number.mantissa > 0 for number in numbers if number and number.mantissa != 0]
    changes = [after for before, after in pairwise(signs) if before != after]
    return len(changes) > 2 or (changes == [False, True] and len(signs) < 5)


def read_coefficients(table: Table, options: Options) -> Source:
    """One column from power 0 up; two named re and im; or rows of power, coefficient (re, im)."""
    options.apply_to("a bare polynomial", "coefficients")
    if len(table.names) == table.width:
        table = table.with_columns(sorted(range(table.width), key=partial(_place, table)))
    marks = [decimal_mark_of(table.column(k), options.decimal) for k in range(table.width)]

    def value(line: int, text: str, mark: str) -> Complex:
        if number := parse_number(text, mark):
            return number.value, Fraction(0)
        return complex_of(text, f"line {line}: the entry")

    rows = [[value(line, *pair) for pair in zip(fields, marks)] for line, fields in table.rows]
    is_complex = [name[:2].lower() for name in table.names[-2:]] == ["re", "im"]
    parts = 2 if is_complex else 1  # the columns of one coefficient
    if table.width > parts + 1:
        raise InputError(
            "coefficients come as one column, or as rows of a power and a coefficient; "
            "name two columns re and im for complex ones"
        )
    powers = [row[0][0] if table.width > parts else Fraction(k) for k, row in enumerate(rows)]
    if len(set(powers)) < len(rows) or any(p < 0 or p.denominator > 1 or p > 10**9 for p in powers):
        raise InputError(
            "column 1 must hold distinct powers from 0 to 10^9; "
            "if it holds real parts, name the columns re and im"
        )
    values = [(row[-2][0], row[-1][0]) if is_complex else row[-1] for row in rows]
    terms = dict(zip(map(int, powers), values))
    return _polynomial(terms, options, "coefficients from power 0 up, exact as typed")


def _place(table: Table, column: int) -> int:
    """Named columns may stand in any order: the power goes first, and an imaginary part last."""
    name = table.names[column].lower()
    if re.match("power|degree|exponent|index|[nk]$", name):
        return 0
    return 2 if name.startswith("im") else 1


def read_pol(pol: Pol, options: Options) -> Source:
    if not pol.digits or options.error is not None:
        how = "an MPSolve file: a polynomial in its own variable t"
        return _polynomial(pol.terms, options, how)
    if any(imag for _, imag in pol.terms.values()):
        raise InputError(
            "complex coefficients with a precision cannot be bounded; `error=0` takes them as exact"
        )
    check(listing_cost(max(pol.terms), 0, 0), f"a polynomial of degree {max(pol.terms)}")
    levels: list[Sequence[Measurement]] = [()] * (max(pol.terms) + 1)
    for power, (c, _) in pol.terms.items():
        levels[power] = [Measurement((to_fmpq(c), 0), (to_fmpq(abs(c)), -pol.digits))]
    options.notes.append(
        f"an inexact MPSolve file, with a precision of {pol.digits} "
        "digits (`error=0` takes it as exact)"
    )
    return InexactTable(levels, "count", spacing=options.spacing or 1, description=options.name)


def _polynomial(terms: Mapping[int, Complex], options: Options, how: str) -> Source:
    options.notes.append(how)
    if not any(imag for _, imag in terms.values()):
        real = {power: c for power, (c, _) in terms.items()}
        polynomial = exact_polynomial(real, None, options.spacing or Fraction(1), options)
        return uncertain(polynomial, options)
    if options.error or options.spacing:
        raise InputError("`error` and `spacing` need real coefficients")
    found = polynomial_of_terms(terms)
    found.description = options.name
    return found


def uncertain(polynomial: Polynomial, options: Options) -> DensityOfStates:
    """The polynomial as it is, or as a table if the user has declared an error."""
    if not options.error:
        return polynomial
    terms = (c * to_fmpq(polynomial.scale) for c in polynomial.integers.coeffs())
    levels = [[Measurement((c, 0), (0, 0))] if c != 0 else [] for c in terms]
    about = {name: getattr(polynomial, name) for name in ("lowest_energy", "spacing", "spins")}
    options.notes.append(f"inexact: ln g is uncertain by {float(options.error):g}")
    table = InexactTable(levels, "count", options.error, description=options.name, **about)
    kept = "model", "spin", "fixed_field", "variable"
    return table.replaced(**{name: getattr(polynomial, name) for name in kept})
