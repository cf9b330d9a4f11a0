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

from ...atomic import PathLike
from ...errors import InputError
from ...formats import REPORTS, TABLES, choose_format
from ...precision import bits_for, working_precision
from ..decimals import disc, rounded, upper_bound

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
    csv.writer(text, lineterminator="\n").writerows(
        [rows[0], *(map(cell, row.values()) for row in rows)]
    )
    yield text.getvalue()


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)


def _table(rows: Rows, file_format: str, description: str) -> Iterator[str]:
    return _csv(rows) if file_format == "csv" else _json({"model": description, "rows": rows})


def verification(result: Verification, file_format: str) -> Iterator[str]:
    names = ("passed", "variable", "degree", "distinct_zeros", "digits", "digits_agreed")
    row = {"model": result.description, **{name: getattr(result, name) for name in names}}
    if file_format == "csv":
        return _csv([row])
    if file_format == "json":
        return _json({**row, "checks": result.checks, "problems": result.problems})
    return _aligned(
        [
            ("model", result.description),
            ("zeros", f"{result.degree} in {result.variable}, {result.distinct_zeros} distinct"),
            ("compared", f"root finder against {' and '.join(result.checks)}"),
            (
                "digits agreed",
                f"at least {result.digits_agreed}, proved ({result.digits} asked for)",
            ),
            *(("problem", problem) for problem in result.problems),
            ("result", "PASSED" if result.passed else "FAILED"),
        ]
    )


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
    rows = [
        {"K": rounded(r.k, digits), **{name: rounded(getattr(r, name), digits) for name in names}}
        for r in (results if isinstance(results, list) else [results])
    ]
    return _table(rows, file_format, getattr(results, "description", ""))


def density(result: Histogram, file_format: str, digits: int, cumulative: bool) -> Iterator[str]:
    total, rows = sum(result.counts), []
    with working_precision(bits_for(digits)):
        width = 2 * arb.pi() / len(result.counts)
        limits = list((accumulate if cumulative else iter)(result.limits or ()))
        for k, count in enumerate(accumulate(result.counts) if cumulative else result.counts):
            row: dict[str, object] = {
                "angle": rounded((k + (1 if cumulative else 0.5)) * width, digits)
            }
            if cumulative:
                row |= {"count": count, "cumulative": rounded(arb(count) / total, digits)}
            else:
                row["density"] = rounded(count / (total * width), digits)
            limit = rounded(limits[k] / (1 if cumulative else width), digits) if limits else None
            rows.append({**row, "limit": limit})
    return _table(rows, file_format, result.description)


def scaling(result: Scaling, file_format: str, digits: int) -> Iterator[str]:
    estimates = {
        name: (getattr(result, name), getattr(result, f"{name}_error")) for name in ESTIMATES
    }
    if file_format == "text":
        lines = [("L", "leading zero: Re K", "Im K", "radius", "heat peak: K", "height")]
        for row in result.sizes:
            real, imag, radius = disc(row.leading.ball, min(digits, 12))
            radius += "" if row.leading.certified else " (estimate)"
            at, height = (
                "-" if x is None else f"{x:.8f}" for x in (row.peak_coupling, row.peak_height)
            )
            lines.append((f"{row.size:.10g}", real, imag, radius, at, height))
        yield from _aligned(lines)
        yield "\nExtrapolated, with estimated errors:\n"
        texts = {
            name: _with_error(*x) + " degrees" * (name == "angle") for name, x in estimates.items()
        }
        yield from _aligned([(ESTIMATES[name], text) for name, text in texts.items()])
        return
    fields = {
        name + suffix: x if math.isfinite(x) else None
        for name, pair in estimates.items()
        for suffix, x in zip(("", "_error"), pair)
    }
    rows = [
        {
            # A file's name must not become a formula in a spreadsheet.
            "source": "'" * (file_format == "csv" and row.description.startswith(tuple("=+-@")))
            + row.description,
            "size": int(row.size) if row.size.is_integer() else row.size,
            **dict(zip(("re", "im", "radius"), disc(row.leading.ball, digits))),
            "certified": row.leading.certified,
            "peak_coupling": row.peak_coupling,
            "peak_height": row.peak_height,
        }
        for row in result.sizes
    ]
    flat = [row | fields for row in rows]
    yield from _json({**fields, "sizes": rows}) if file_format == "json" else _csv(flat)


def _with_error(value: float, error: float) -> str:
    decimals = max(0, 1 - math.floor(math.log10(error))) if 0 < error < math.inf else 3
    return f"{value:.{decimals}f} +/- {error:.2g}"
