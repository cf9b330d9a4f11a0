"""Polynomials and tables of zeros as LaTeX that fits a column of a page."""

import math
import re
from collections.abc import Iterable, Iterator

from flint import acb, arb, fmpz_poly

from ...errors import InputError
from ...numeric.balls import floor_log10
from ...numeric.precision import working_precision
from ...version import GENERATOR
from ...zeros import Zero, Zeros

LINE = 34  # characters
MOST_ALIGNED_TERMS = 100  # TeX holds a whole align* in its memory
LINES_IN_A_TABLE, DECIMALS_IN_A_LINE, MOST_DECIMALS = 36, 15, 500


def comments(*texts: str) -> Iterator[str]:
    """The lines above a table, in ASCII, so that no text can leave its comment."""
    for text in (*texts, f"generator: {GENERATOR}"):
        yield f"% {re.sub('[^ -~]', '?', text)}\n"


def polynomial(
    variable: str, prefactor: str, poly: fmpz_poly, figures: Iterable[tuple[int, str]]
) -> Iterator[str]:
    prefactor = re.sub(r"\^\((.*?)\)", r"^{\1}", prefactor).replace(" * ", r"\,")
    product = f"{'' if prefactor == '1' else prefactor} P({variable})"
    lines = _lines(variable, figures)
    if poly.height_bits() < 3 * LINE and poly.length() <= MOST_ALIGNED_TERMS:
        yield f"\\begin{{align*}}\nZ &= {product} \\\\\nP({variable}) &="
        yield " \\displaybreak[0] \\\\\n  &\\quad".join(lines) + "\n\\end{align*}\n"
        return
    # A paragraph for each line lets TeX break long numbers, and forget each page once it is set.
    yield f"\\begin{{flushleft}}\n$Z = {_breakable(product)}$, where $P({variable}) =$\\par\n"
    yield from (f"\\hangindent=2em ${{}}{_breakable(line)}$\\par\n" for line in lines)
    yield "\\end{flushleft}\n"


def _lines(variable: str, figures: Iterable[tuple[int, str]]) -> Iterator[str]:
    line, width = "", 0
    for power, c in figures:
        if c != "0":
            sign, size = ("-", c[1:]) if c[0] == "-" else ("+" if width else "", c)
            monomial = "" if power == 0 else variable if power == 1 else f"{variable}^{{{power}}}"
            if width and width + len(size) > LINE:
                yield line
                line, width = "", 0
            factor = "" if size == "1" and monomial else size
            line += f" {sign} {factor}{monomial}" if sign else f" {factor}{monomial}"
            width += len(size) + 7
    yield line


def _breakable(text: str, group: int = 10) -> str:
    return re.sub(rf"(\d{{{group}}})(?=\d)", "\\1\\\\allowbreak\n", text)


def zeros_table(zeros: Zeros) -> Iterator[str]:
    """Every row has as many decimals: those asked for, or fewer where errors leave none true."""
    rows = [(zero, _exponent(zero.ball)) for zero in zeros]
    with working_precision(64):
        errors = [zero.radius / arb(10) ** exponent for zero, exponent in rows]
        known = [-floor_log10(error) for error in errors if error > 0]
    has_its_digits = min(known, default=99) >= min(zeros.digits - 6, 99)
    is_sharp = has_its_digits and all(zero.certified for zero in zeros)
    meaningful = [k - 1 for k in known] if is_sharp else [max(known) + 1]
    decimals = max(1, min([zeros.digits, *meaningful]))
    if decimals > MOST_DECIMALS:
        raise InputError(f"a LaTeX table holds at most {MOST_DECIMALS} digits; lower `digits`")
    name = r"\mu" if zeros.variable == "mu" else zeros.variable
    head = [rf"$\mathrm{{{part}}}\,{name}$" for part in ("Re", "Im")]
    head.append("order" if is_sharp else "error")
    lines = math.ceil(decimals / DECIMALS_IN_A_LINE)
    wrapped = rf"p{{{DECIMALS_IN_A_LINE / 2 + 2}em}}"
    columns = f"{wrapped}{wrapped}r" if lines > 1 else "rrr"
    size = max(1, LINES_IN_A_TABLE // (lines + 1)) if lines > 1 else LINES_IN_A_TABLE
    yield from comments(zeros.description, *zeros.notes)
    for start in range(0, max(len(rows), 1), size):
        yield f"\\begin{{center}}\n\\begin{{tabular}}{{{columns}}}\n\\hline\n"
        yield f"{' & '.join(head)} \\\\\n\\hline\n"
        for zero, exponent in rows[start : start + size]:
            parts = [_fixed(part, exponent, decimals) for part in (zero.ball.real, zero.ball.imag)]
            cells = [f"${part}$" for part in parts]
            if lines > 1:
                cells = [rf"\raggedright ${_breakable(part, 5)}$" for part in parts]
            yield f"{' & '.join(cells)} & {_last_cell(zero, is_sharp)} \\\\\n"
        yield "\\hline\n\\end{tabular}\n\\end{center}\n"


def _exponent(ball: acb) -> int:
    """0 unless the number is too large or too small for plain decimals."""
    with working_precision(64):
        exponent = 0 if ball.contains(0) else floor_log10(ball.mid().abs_upper())
    return 0 if -3 <= exponent <= 2 else exponent


def _fixed(part: arb, exponent: int, decimals: int) -> str:
    with working_precision(4 * decimals + 100):
        whole = (part.mid() * arb(10) ** (decimals - exponent) + 0.5).mid().floor().fmpz()
    figures = str(abs(whole)).zfill(decimals + 1)
    sign = "-" if whole < 0 else ""
    power = rf"\times 10^{{{exponent}}}" if exponent else ""
    return f"{sign}{figures[:-decimals]}.{figures[-decimals:]}{power}"


def _last_cell(zero: Zero, is_sharp: bool) -> str:
    if is_sharp:
        return str(zero.multiplicity)
    with working_precision(64):
        exponent = 0 if zero.radius.is_zero() else floor_log10(zero.radius)
        half_unit = arb(10) ** exponent / 20 if zero.radius > 0 else 0  # so that it rounds up
        error = _fixed(zero.radius + half_unit, exponent, 1)
    suffix = {"certified": "", "estimate": " (est.)", "statistical": " (stat.)"}[zero.status]
    return f"${error}${suffix}"
