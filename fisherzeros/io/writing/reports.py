"""The results of the analyses as text, CSV and JSON."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

from flint import arb

from ...errors import InputError
from ...numeric.precision import bits_for, working_precision
from ...runtime.atomic import PathLike
from ..decimals import rounded, upper_bound
from ..formats import REPORTS, SCALINGS, TABLES, choose_format
from .layout import Rows, aligned, as_csv, as_json
from .scaling import scaling

if TYPE_CHECKING:
    from ...analysis.density import Histogram
    from ...analysis.derivation import Derivation, Step
    from ...analysis.scaling import Scaling
    from ...analysis.thermodynamics import Sweep, Thermodynamics
    from ...analysis.verification import Verification

    Report = Verification | Derivation | Thermodynamics | Sweep | Histogram | Scaling


def report_pieces(
    result: Report, path: PathLike | None, given: str | None, digits: int, cumulative: bool
) -> Iterator[str]:
    """The writer goes by the name of the result's type, so that no other analysis is imported."""
    writers: dict[str, tuple[Sequence[str], Callable[..., Iterator[str]]]] = {
        "Verification": (REPORTS, verification),
        "Derivation": (REPORTS, derivation),
        "Scaling": (SCALINGS, partial(scaling, digits=digits)),
        "Thermodynamics": (TABLES, partial(thermodynamics, digits=digits)),
        "Sweep": (TABLES, partial(thermodynamics, digits=digits)),
        "Histogram": (TABLES, partial(density, digits=digits, cumulative=cumulative)),
    }
    if (kind := type(result).__name__) not in writers:
        raise InputError(f"save takes a result of this package, not a {kind}")
    allowed, writer = writers[kind]
    return writer(result, choose_format(path, given, allowed))


def _table(rows: Rows, file_format: str, description: str) -> Iterator[str]:
    return as_csv(rows) if file_format == "csv" else as_json({"model": description, "rows": rows})


def verification(result: Verification, file_format: str) -> Iterator[str]:
    row = {name: column[0] for name, column in result.to_dict().items()}
    if file_format == "csv":
        return as_csv([row])
    if file_format == "json":
        return as_json({**row, "checks": result.checks, "problems": result.problems})
    lines = [
        ("model", result.description),
        ("zeros", f"{result.degree} in {result.variable}, {result.distinct_zeros} distinct"),
        ("compared", f"root finder against {' and '.join(result.checks)}"),
        ("digits agreed", f"at least {result.digits_agreed}, proved ({result.digits} asked for)"),
        *(("problem", problem) for problem in result.problems),
        ("result", "PASSED" if result.passed else "FAILED"),
    ]
    return aligned(lines)


def derivation(result: Derivation, file_format: str) -> Iterator[str]:
    rows = [vars(step) | {"residual": upper_bound(step.residual)} for step in result.steps]
    convergence = [{"k3": k3, "error": upper_bound(error)} for k3, error in result.convergence]
    if file_format == "csv":
        yield from as_csv(rows)
    elif file_format == "json":
        about = {"model": result.description, "passed": result.passed}
        yield from as_json({**about, "steps": rows, "convergence": convergence})
    else:
        yield f"{result.description}\n"
        yield from aligned([(f"Eq. {s.equations}", s.claim, _verdict(s)) for s in result.steps])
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
