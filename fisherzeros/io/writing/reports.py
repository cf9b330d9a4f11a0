"""The results of the analyses as text, CSV and JSON."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

from flint import arb

from ...errors import InputError
from ...numeric.precision import bits_for, working_precision
from ...runtime.atomic import PathLike
from ...zeros import Zero
from ..decimals import disc, rounded, upper_bound
from ..formats import REPORTS, TABLES, choose_format
from .zero_sets import statistical_row

if TYPE_CHECKING:
    from ...analysis.density import Histogram
    from ...analysis.derivation import Derivation, Step
    from ...analysis.scaling import Scaling
    from ...analysis.thermodynamics import Sweep, Thermodynamics
    from ...analysis.verification import Verification

    Report = Verification | Derivation | Thermodynamics | Sweep | Histogram | Scaling

ESTIMATES = {
    "critical_coupling": "critical coupling",
    "nu": "nu",
    "angle": "angle to the real axis",
    "shift_exponent": "shift exponent",
}
Rows = Sequence[Mapping[str, object]]


def report_pieces(
    result: Report, path: PathLike | None, given: str | None, digits: int, cumulative: bool
) -> Iterator[str]:
    """The writer goes by the name of the result's type, so that no other analysis is imported."""
    writers: dict[str, tuple[Sequence[str], Callable[..., Iterator[str]]]] = {
        "Verification": (REPORTS, verification),
        "Derivation": (REPORTS, derivation),
        "Scaling": (REPORTS, partial(scaling, digits=digits)),
        "Thermodynamics": (TABLES, partial(thermodynamics, digits=digits)),
        "Sweep": (TABLES, partial(thermodynamics, digits=digits)),
        "Histogram": (TABLES, partial(density, digits=digits, cumulative=cumulative)),
    }
    if (kind := type(result).__name__) not in writers:
        raise InputError(f"save takes a result of this package, not a {kind}")
    allowed, writer = writers[kind]
    return writer(result, choose_format(path, given, allowed))


def _json(document: Mapping[str, object]) -> Iterator[str]:
    yield json.dumps(document, indent=2, allow_nan=False) + "\n"


def _csv(rows: Rows) -> Iterator[str]:
    def cell(value: object) -> object:
        return str(value).lower() if isinstance(value, bool) else value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([rows[0], *(map(cell, row.values()) for row in rows)])
    yield text.getvalue()


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)


def _table(rows: Rows, file_format: str, description: str) -> Iterator[str]:
    return _csv(rows) if file_format == "csv" else _json({"model": description, "rows": rows})


def verification(result: Verification, file_format: str) -> Iterator[str]:
    row = {name: column[0] for name, column in result.to_dict().items()}
    if file_format == "csv":
        return _csv([row])
    if file_format == "json":
        return _json({**row, "checks": result.checks, "problems": result.problems})
    lines = [
        ("model", result.description),
        ("zeros", f"{result.degree} in {result.variable}, {result.distinct_zeros} distinct"),
        ("compared", f"root finder against {' and '.join(result.checks)}"),
        ("digits agreed", f"at least {result.digits_agreed}, proved ({result.digits} asked for)"),
        *(("problem", problem) for problem in result.problems),
        ("result", "PASSED" if result.passed else "FAILED"),
    ]
    return _aligned(lines)


def derivation(result: Derivation, file_format: str) -> Iterator[str]:
    rows = [vars(step) | {"residual": upper_bound(step.residual)} for step in result.steps]
    convergence = [{"k3": k3, "error": upper_bound(error)} for k3, error in result.convergence]
    if file_format == "csv":
        yield from _csv(rows)
    elif file_format == "json":
        about = {"model": result.description, "passed": result.passed}
        yield from _json({**about, "steps": rows, "convergence": convergence})
    else:
        yield f"{result.description}\n"
        yield from _aligned([(f"Eq. {s.equations}", s.claim, _verdict(s)) for s in result.steps])
        errors = ", ".join(f"{point['error']} at K3 = {point['k3']}" for point in convergence)
        yield f"The torus of Eq. 4 is off by {errors}\n{'PASSED' if result.passed else 'FAILED'}\n"


def _verdict(step: Step) -> str:
    return f"residual <= {upper_bound(step.residual):<8}  {'ok' if step.passed else 'FAILED'}"


def thermodynamics(results: Thermodynamics | Sweep, file_format: str, digits: int) -> Iterator[str]:
    names = ("log_z", "energy", "entropy", "specific_heat")
    rows = []
    for result in results if isinstance(results, list) else [results]:
        row = {"K": rounded(result.k, digits)}
        values = {name: getattr(result, name) for name in names}
        if result.is_statistical:
            row |= {name: f"{float(x):.{min(digits, 12)}g}" for name, x in values.items()}
            row |= {f"{name}_error": f"{float(x.rad()):.4g}" for name, x in values.items()}
        else:
            row |= {name: rounded(x, digits) for name, x in values.items()}
        rows.append(row)
    return _table(rows, file_format, getattr(results, "description", ""))


def _known(value: arb, digits: int) -> str:
    return rounded(value, max(1, min(digits, int(0.301 * value.rel_accuracy_bits()) + 1)))


def density(result: Histogram, file_format: str, digits: int, cumulative: bool) -> Iterator[str]:
    total, rows = sum(result.counts), []
    with working_precision(bits_for(digits)):
        width = 2 * arb.pi() / len(result.counts)
        limits = list(result.limits or ())
        if cumulative:  # the errors of the inner edges cancel
            sums = accumulate(share.mid() for share in limits)
            limits = [arb(below, share.rad()) for below, share in zip(sums, limits)]
        for k, count in enumerate(accumulate(result.counts) if cumulative else result.counts):
            angle = (k + (1 if cumulative else 0.5)) * width
            row: dict[str, object] = {"angle": rounded(angle, digits)}
            if cumulative:
                row |= {"count": count, "cumulative": rounded(arb(count) / total, digits)}
            else:
                row["density"] = rounded(count / (total * width), digits)
            limit = _known(limits[k] / (1 if cumulative else width), digits) if limits else None
            rows.append({**row, "limit": limit})
    return _table(rows, file_format, result.description)


def scaling(result: Scaling, file_format: str, digits: int) -> Iterator[str]:
    if file_format == "text":
        return _scaling_text(result, digits)
    return _scaling_data(result, file_format, digits)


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
    yield from _aligned(lines)

    labels = {"magnetic_exponent": "magnetic exponent"} if is_edge else ESTIMATES
    texts = [(label, _with_error(result, name)) for name, label in labels.items()]
    if result.chi_squared is None:
        yield "\nExtrapolated, with estimated errors:\n"
    else:
        yield "\nFitted, with errors from those of the zeros:\n"
        fit = f"{result.chi_squared:.3g} for {result.degrees_of_freedom} degrees of freedom"
        texts.append(("chi-squared", fit))
    yield from _aligned(texts)


def _scaling_data(result: Scaling, file_format: str, digits: int) -> Iterator[str]:
    def fields(*names: str) -> dict[str, object]:
        values = {name: getattr(result, name) for name in names}
        return {name: x if math.isfinite(x or 0) else None for name, x in values.items()}

    estimates = fields(*(name + end for name in list(ESTIMATES)[:3] for end in ("", "_error")))
    later = fields("shift_exponent", "shift_exponent_error", "chi_squared", "degrees_of_freedom")
    if result.magnetic_exponent is not None:
        estimates = fields("magnetic_exponent", "magnetic_exponent_error")
        later = fields("chi_squared", "degrees_of_freedom")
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
        return _json({**estimates, "sizes": sizes, **later})
    return _csv([row | estimates | later | more for row, more in zip(rows, errors)])


def _as_text(name: str) -> str:
    """A file's name must not become a formula in a spreadsheet."""
    return f"'{name}" if name.startswith(tuple("=+-@")) else name


def _with_error(result: Scaling, name: str) -> str:
    value, error = getattr(result, name), getattr(result, f"{name}_error")
    if not math.isfinite(value + error):
        return "not determined"
    decimals = max(0, 1 - math.floor(math.log10(error))) if error > 0 else 3
    return f"{value:.{decimals}f} +/- {error:.2g}{' degrees' if name == 'angle' else ''}"
