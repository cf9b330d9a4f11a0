"""The result of scaling as text, data or a LaTeX table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...zeros import Zero
from ..decimals import disc, with_error
from .latex import comments
from .layout import aligned, as_csv, as_json
from .zero_sets import statistical_row

if TYPE_CHECKING:
    from ...analysis.scaling import Scaling

NOT_DETERMINED = "not determined"
LABELS = {  # in text, and in LaTeX
    "critical_coupling": ("critical coupling", "$K_c$"),
    "critical_temperature": ("critical temperature", "$T_c$"),
    "nu": ("nu", r"$\nu$"),
    "angle": ("angle to the real axis", "angle (degrees)"),
    "shift_exponent": ("shift exponent", "shift exponent"),
    "alpha": ("alpha", r"$\alpha$"),
    "latent_heat": ("latent heat per spin", "latent heat"),
    "magnetic_exponent": ("magnetic exponent", "$y_h$"),
}


def scaling(result: Scaling, file_format: str, digits: int) -> Iterator[str]:
    if file_format == "text":
        return _scaling_text(result, digits)
    if file_format == "latex":
        return _scaling_latex(result, digits)
    return _scaling_data(result, file_format, digits)


def _shown(result: Scaling) -> list[str]:
    """The names of the estimates that it has."""
    if result.magnetic_exponent is not None:
        return ["magnetic_exponent"]
    names = ["critical_coupling", "critical_temperature", "nu", "angle", "shift_exponent"]
    if result.order is not None:
        names.append("alpha")
    return [*names, "latent_heat"] if result.order == "first" else names


def _scaling_latex(result: Scaling, digits: int) -> Iterator[str]:
    variable = "K" if result.magnetic_exponent is None else "h"
    yield from comments("The digits in brackets are the error of the last ones.", *result.notes)
    yield "\\begin{center}\n\\begin{tabular}{lll}\n\\hline\n"
    yield f"$L$ & $\\mathrm{{Re}}\\,{variable}$ & $\\mathrm{{Im}}\\,{variable}$ \\\\\n\\hline\n"
    for row in result.sizes:
        zero, least = row.leading, 10.0 ** -min(digits, 12)
        parts = (zero.real, zero.re_error), (zero.imag, zero.im_error)
        errors = [(x, max(least, error or float(zero.radius))) for x, error in parts]
        yield f"{row.size:g} & {' & '.join(f'${with_error(*pair)}$' for pair in errors)} \\\\\n"
    yield "\\hline\n"
    for name in _shown(result):
        value, error = getattr(result, name), getattr(result, f"{name}_error")
        text = f"${with_error(value, error)}$" if math.isfinite(value + error) else NOT_DETERMINED
        yield f"{LABELS[name][1]} & {text} & \\\\\n"
    if result.order is not None:
        yield f"order & {result.order} & \\\\\n"
    yield "\\hline\n\\end{tabular}\n\\end{center}\n"


def _leading(zero: Zero, digits: int) -> dict[str, str]:
    if zero.status == "statistical":
        row = statistical_row(zero, min(digits, 12))
        return {"re": row["re"], "im": row["im"], "radius": row["radius"]}
    return dict(zip(("re", "im", "radius"), disc(zero.ball, digits)))


def _scaling_text(result: Scaling, digits: int) -> Iterator[str]:
    lines = [("L", "leading zero: Re K", "Im K", "radius", "heat peak: K", "height")]
    is_edge = result.magnetic_exponent is not None
    lines = [("L", "leading zero: Re h", "Im h", "radius", "", "")] if is_edge else lines
    for row in result.sizes:
        real, imag, radius = _leading(row.leading, min(digits, 12)).values()
        radius += "" if row.leading.certified else f" ({row.leading.status})"
        missing = "" if is_edge else "-"
        peak = row.peak_coupling, row.peak_height
        at, height = (missing if x is None else f"{x:.8f}" for x in peak)
        lines.append((f"{row.size:.10g}", real, imag, radius, at, height))
    yield from aligned(lines)

    texts = [(LABELS[name][0], _with_error(result, name)) for name in _shown(result)]
    if result.order is not None:
        texts.append(("order of the transition", result.order))
    if result.chi_squared is None:
        yield "\nExtrapolated, with estimated errors:\n"
    else:
        yield "\nFitted, with errors from those of the zeros:\n"
        fit = f"{result.chi_squared:.3g} for {result.degrees_of_freedom} degrees of freedom"
        texts.append(("chi-squared", fit))
    yield from aligned(texts)


def _scaling_data(result: Scaling, file_format: str, digits: int) -> Iterator[str]:
    def estimates_of(*names: str) -> dict[str, object]:
        return fields(*(name + end for name in names for end in ("", "_error")))

    def fields(*names: str) -> dict[str, object]:
        values = {name: getattr(result, name) for name in names}
        return {name: x if math.isfinite(x or 0) else None for name, x in values.items()}

    estimates = estimates_of("critical_coupling", "nu", "angle")
    later = fields("shift_exponent", "shift_exponent_error", "chi_squared", "degrees_of_freedom")
    if result.magnetic_exponent is not None:
        estimates = fields("magnetic_exponent", "magnetic_exponent_error")
        later = fields("chi_squared", "degrees_of_freedom")
    last = estimates_of("critical_temperature") if result.magnetic_exponent is None else {}
    if result.order is not None:
        last |= estimates_of("alpha", "latent_heat") | {"order": result.order}
    rows = [
        {
            "source": row.description if file_format == "json" else _as_text(row.description),
            "size": int(row.size) if row.size.is_integer() else row.size,
            **_leading(row.leading, digits),
            "certified": row.leading.certified,
            "peak_coupling": row.peak_coupling,
            "peak_height": row.peak_height,
        }
        for row in result.sizes
    ]
    names = "status", "re_error", "im_error"
    errors = [{name: getattr(row.leading, name) for name in names} for row in result.sizes]
    if file_format == "json":
        sizes = [row | more for row, more in zip(rows, errors)]
        return as_json({**estimates, "sizes": sizes, **later, **last})
    return as_csv([row | estimates | later | more | last for row, more in zip(rows, errors)])


def _as_text(name: str) -> str:
    """A file's name must not become a formula in a spreadsheet."""
    return f"'{name}" if name.startswith(tuple("=+-@")) else name


def _with_error(result: Scaling, name: str) -> str:
    value, error = getattr(result, name), getattr(result, f"{name}_error")
    if not math.isfinite(value + error):
        return NOT_DETERMINED
    decimals = max(0, 1 - math.floor(math.log10(error))) if error > 0 else 3
    return f"{value:.{decimals}f} +/- {error:.2g}{' degrees' if name == 'angle' else ''}"
