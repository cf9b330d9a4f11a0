"""The results of the analyses as text, CSV and JSON."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from flint import arb

from ..io.decimals import disc, rounded, upper_bound
from ..precision import bits_for, working_precision

if TYPE_CHECKING:
    from ..analysis.density import Histogram
    from ..analysis.derivation import Derivation
    from ..analysis.scaling import Scaling
    from ..analysis.thermodynamics import Thermodynamics
    from ..analysis.verification import Verification

Rows = Sequence[Mapping[str, Any]]


def _json(document: Mapping[str, Any]) -> Iterator[str]:
    yield json.dumps(document, indent=2, allow_nan=False) + "\n"


def _csv(rows: Rows) -> Iterator[str]:
    def cell(value: Any) -> Any:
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
    rows = [
        {
            "equations": s.equations,
            "claim": s.claim,
            "residual": upper_bound(s.residual),
            "passed": s.passed,
        }
        for s in result.steps
    ]
    convergence = [{"k3": k3, "error": upper_bound(error)} for k3, error in result.convergence]
    if file_format == "csv":
        yield from _csv(rows)
    elif file_format == "json":
        about = {"model": result.description, "passed": result.passed}
        yield from _json({**about, "steps": rows, "convergence": convergence})
    else:
        yield f"{result.description}\n"
        yield from _aligned(
            [
                (
                    f"Eq. {s.equations}",
                    s.claim,
                    f"residual <= {row['residual']}",
                    "ok" if s.passed else "FAILED",
                )
                for s, row in zip(result.steps, rows)
            ]
        )
        errors = ", ".join(f"{point['error']} at K3 = {point['k3']}" for point in convergence)
        yield f"The torus of Eq. 4 is off by {errors}\n{'PASSED' if result.passed else 'FAILED'}\n"


def thermodynamics(
    results: Sequence[Thermodynamics], file_format: str, description: str, digits: int
) -> Iterator[str]:
    names = ("log_z", "energy", "entropy", "specific_heat")
    rows = [
        {"K": rounded(r.k, digits), **{name: rounded(getattr(r, name), digits) for name in names}}
        for r in results
    ]
    return _table(rows, file_format, description)


def density(result: Histogram, file_format: str, digits: int, cumulative: bool) -> Iterator[str]:
    total, rows = sum(result.counts), []
    with working_precision(bits_for(digits)):
        width = 2 * arb.pi() / len(result.counts)
        limits = (
            list(accumulate(result.limits) if cumulative else result.limits)
            if result.limits
            else None
        )
        for k, count in enumerate(accumulate(result.counts) if cumulative else result.counts):
            row: dict[str, Any] = {
                "angle": rounded((k + (1 if cumulative else 0.5)) * width, digits)
            }
            if cumulative:
                row |= {"count": count, "cumulative": rounded(arb(count) / total, digits)}
            else:
                row["density"] = rounded(count / (total * width), digits)
            limit = limits and rounded(limits[k] / (1 if cumulative else width), digits)
            rows.append({**row, "limit": limit})
    return _table(rows, file_format, result.description)


def scaling(result: Scaling, file_format: str, digits: int) -> Iterator[str]:
    rows: list[dict[str, Any]] = [
        {
            "source": row.description,
            "size": int(row.size) if row.size.is_integer() else row.size,
            **dict(
                zip(
                    ("re", "im", "radius"),
                    disc(row.leading.ball, min(digits, 12) if file_format == "text" else digits),
                )
            ),
            "certified": row.leading.certified,
            "peak_coupling": row.peak_coupling,
            "peak_height": row.peak_height,
        }
        for row in result.sizes
    ]
    names = [
        name + suffix for name in ("critical_coupling", "nu", "angle") for suffix in ("", "_error")
    ]
    estimates = {name: x if math.isfinite(x := getattr(result, name)) else None for name in names}
    if file_format == "json":
        yield from _json({**estimates, "sizes": rows})
    elif file_format == "csv":
        # A file's name must not become a formula in a spreadsheet.
        guarded = [
            {**r, "source": "'" * (r["source"][:1] in tuple("=+-@")) + r["source"]} for r in rows
        ]
        yield from _csv([{**row, **estimates} for row in guarded])
    else:
        lines = [("L", "leading zero: Re K", "Im K", "radius", "heat peak: K", "height")]
        for row in rows:
            radius = row["radius"] + ("" if row["certified"] else " (estimate)")
            peak = [
                "-" if row[key] is None else f"{row[key]:.8f}"
                for key in ("peak_coupling", "peak_height")
            ]
            lines.append((f"{row['size']:.10g}", row["re"], row["im"], radius, peak[0], peak[1]))
        yield from _aligned(lines)
        yield "\nExtrapolated, with estimated errors:\n"
        yield from _aligned(
            [
                (
                    "critical coupling",
                    _with_error(result.critical_coupling, result.critical_coupling_error),
                ),
                ("nu", _with_error(result.nu, result.nu_error)),
                (
                    "angle to the real axis",
                    _with_error(result.angle, result.angle_error) + " degrees",
                ),
            ]
        )


def _with_error(value: float, error: float) -> str:
    decimals = max(0, 1 - math.floor(math.log10(error))) if 0 < error < math.inf else 3
    return f"{value:.{decimals}f} +/- {error:.2g}"
