"""The commands. Each imports what only it needs when it runs, to keep the others quick."""

from __future__ import annotations

from typing import Any

import click
import numpy as np

from ..errors import InputError
from ..io.export import ZERO_FORMATS, npy_pieces, pieces_of_zeros
from ..io.polynomials import WRITERS, bivariate_pieces, polynomial_pieces
from ..models.base import Model
from ..models.square import SquareProduct
from ..solve import solve
from ..table import InexactTable
from ..version import __version__
from ..zeros import Zeros
from . import options as shared
from . import reports
from .drawing import plot
from .session import Session, coupling_list, session

REPORT_FORMATS = ("text", "json", "csv")
TABLE_FORMATS = ("csv", "json")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="fisherzeros")
def program() -> None:
    """Exact partition polynomials and certified Fisher zeros of the Ising model.

    A SOURCE is a size, ROWSxCOLUMNS, or a file with a density of states (- is stdin).

    \b
    Examples:
      fisherzeros verify 32x32 --digits 300
      fisherzeros polynomial 8x8 --boundary torus
      fisherzeros zeros 16x16 --variable z -o zeros.csv
      fisherzeros zeros my_run.txt --values log --leading --variable K
      fisherzeros plot zeros 8x8 16x16 -o zeros.pdf
    """


program.add_command(plot)


@program.command()
@click.argument("source")
@shared.flag("--bivariate", "Count states by their horizontal and vertical bond sums.")
@shared.group(shared.common(tuple(WRITERS)), shared.model, shared.file)
def polynomial(source: str, bivariate: bool, **options: Any) -> None:
    """The exact counts of Z, by energy or as coefficients in a variable.

    \b
    Examples:
      fisherzeros polynomial 4x4
      fisherzeros polynomial 16x16 --variable x -o z16.gp
      fisherzeros polynomial 6x6 --bivariate
    """
    with session(options) as now:
        file_format = now.format(TABLE_FORMATS if bivariate else tuple(WRITERS))
        found = now.source(source)
        if bivariate:
            if clash := now.given(("k2", "u2", "ratio", "variable")):
                raise InputError(
                    f"--bivariate leaves both couplings free, so {clash[0]} has no use"
                )
            if not isinstance(found, SquareProduct):
                raise InputError(
                    "--bivariate needs --boundary brascamp-kunz or torus, in zero field"
                )
            now.emit(bivariate_pieces(found.bivariate_counts(), file_format, found.description))
            return
        if options["variable"] == "K":
            raise InputError("Z is not a polynomial in K; choose the variable u, x, z, v or t")
        levels = found.polynomial() if isinstance(found, Model) else found
        now.emit(polynomial_pieces(levels, file_format, options["variable"], now.digits))


@program.command()
@click.argument("source")
@shared.choice(
    "--method", ("auto", "analytic", "numeric"), "The closed form, or the root finder.", "auto"
)
@shared.flag("--leading", "Only the zero with Re K > 0 and the smallest Im K > 0.")
@shared.group(shared.common(ZERO_FORMATS), shared.solver, shared.model, shared.file)
def zeros(source: str, method: str, leading: bool, **options: Any) -> None:
    """The distinct zeros, each in a certified disc, with multiplicities.

    \b
    Examples:
      fisherzeros zeros 16x16 --variable z --digits 100
      fisherzeros zeros 12x12 --boundary torus --leading --variable K
      fisherzeros zeros 1000x1000 -o zeros.npy
    """
    with session(options) as now:
        file_format, found = now.format(ZERO_FORMATS), now.source(source, zeros=True)
        variable = now.variable(found)
        solver = {"symmetries": not options["no_symmetries"], "checkpoint": options["checkpoint"]}
        if isinstance(found, Model):
            if method == "auto" and (options["checkpoint"] or options["no_symmetries"]):
                method = "numeric"
            if (
                file_format == "npy"
                and found.has_closed_form
                and method != "numeric"
                and not leading
            ):
                now.emit(npy_pieces(np.sort(found.zeros_array(variable))))
                return
            result = found._zeros(now.digits, variable, method, now.runner(), leading, **solver)
        elif method == "analytic":
            raise InputError("a file has no closed form; use --method numeric")
        elif isinstance(found, Zeros):
            result = (found.leading_only() if leading else found).to(variable)
        else:
            result = solve(
                found, now.digits, variable, now.runner(), only_leading=leading, **solver
            )
        _remark(now, found, result, leading)
        now.emit(pieces_of_zeros(result, file_format))


def _remark(now: Session, source: Any, result: Zeros, leading: bool) -> None:
    if not leading and not result.plane.is_faithful(result.variable):
        now.note(f"Z is not a polynomial in {result.variable}; these are images of its zeros")
    if not isinstance(source, InexactTable):
        return
    if leading:
        now.note("this is the leading zero of the table as printed")
    else:
        pinned = source.degree - result.undetermined
        now.note(
            f"the data pins down {pinned} of {source.degree} zeros in t; "
            f"{result.undetermined} are undetermined"
        )
    if result.estimate is None:
        now.note("each disc holds a zero of its own, for every table within the errors")
    else:
        now.note(
            "the leading zero is not certified: it is an estimate, with its error to first order"
        )


@program.command()
@click.argument("size")
@shared.value("--against", "FILE", "Check this polynomial, or these zeros, instead of our own.")
@shared.group(shared.common(REPORT_FORMATS, 300), shared.solver, shared.model)
def verify(size: str, **options: Any) -> int:
    """Check the root finder against the closed form.

    \b
    Examples:
      fisherzeros verify 32x32 --digits 300
      fisherzeros verify 16x16 --k2 0.3 --format json
      fisherzeros verify 64x64 --workers 2 --checkpoint run.json
    """
    from ..analysis.verification import verify

    with session(options) as now:
        file_format, model = now.format(REPORT_FORMATS), now.model(size, "verify")
        result = verify(
            model,
            now.digits,
            now.variable(model),
            against=now.load(options["against"], True, "u") if options["against"] else None,
            symmetries=not options["no_symmetries"],
            workers=now.workers,
            executor=now.executor(),
            checkpoint=options["checkpoint"],
        )
        now.emit(reports.verification(result, file_format))
    return 0 if result.passed else 1


@program.command()
@click.argument("size")
@click.option("--k", metavar="K", default="0.3", show_default=True, help="The coupling K1.")
@shared.value("--wrong-sign", "STEP", "Spoil one sign in a step, such as 20-23, to see it fail.")
@shared.group(shared.common(REPORT_FORMATS), shared.model)
def derivation(size: str, k: str, wrong_sign: str | None, **options: Any) -> int:
    """Check the paper's steps, on at most 24 spins and 6 columns.

    \b
    Examples:
      fisherzeros derivation 4x4
      fisherzeros derivation 3x4 --k 0.2 --k2 0.7 --format json
    """
    from ..analysis.derivation import derivation

    with session(options) as now:
        file_format, model = now.format(REPORT_FORMATS), now.model(size, "derivation")
        result = derivation(model, k, now.digits, wrong_sign=wrong_sign)  # type: ignore[arg-type]
        now.emit(reports.derivation(result, file_format))
    return 0 if result.passed else 1


@program.command()
@click.argument("source")
@click.option(
    "--k", metavar="K", required=True, help="A coupling, 'critical', or START:STOP:COUNT."
)
@shared.group(shared.spins, shared.common(TABLE_FORMATS), shared.model, shared.file)
def thermo(source: str, k: str, spins: int | None, **options: Any) -> None:
    """ln Z, energy, entropy and specific heat per spin. SOURCE may be 'infinite'.

    \b
    Examples:
      fisherzeros thermo 1000x1000 --k 0.3:0.6:31
      fisherzeros thermo infinite --k critical --digits 100
    """
    from ..analysis.thermodynamics import thermodynamics_at

    with session(options) as now:
        file_format, found = now.format(TABLE_FORMATS), now.source(source, infinite=True)
        if spins is not None and hasattr(found, "critical_coupling"):
            raise InputError("--spins applies to a file, not a size")
        results = thermodynamics_at(found, coupling_list(k), now.digits, spins)
        now.note(*dict.fromkeys(note for result in results for note in result.notes))
        if isinstance(found, InexactTable):
            now.note("these are the values of the table as printed, in its own normalisation")
        if options["k2"] or options["u2"]:
            now.note(
                "K2 is held fixed in the derivatives; --ratio varies both with the temperature"
            )
        now.emit(reports.thermodynamics(results, file_format, found.description, now.digits))


@program.command()
@click.argument("source")
@shared.group(shared.bins, shared.common(TABLE_FORMATS), shared.model, shared.file)
def density(source: str, bins: int, cumulative: bool, **options: Any) -> None:
    """The zeros by their angle in z, beside the exact limit.

    \b
    Examples:
      fisherzeros density 512x512 --bins 64 --digits 8
      fisherzeros density 16x16 --boundary torus --cumulative
    """
    from ..analysis.density import histogram_with

    with session(options) as now:
        if options["variable"] not in (None, "z"):
            raise InputError("the density is by angle in z; leave out --variable")
        file_format, found = now.format(TABLE_FORMATS), now.source(source, zeros=True)
        result = histogram_with(found, bins, now.digits, now.runner())
        if result.limits is None:
            now.note("the limit is left out: it is known only for the isotropic square lattice")
        now.note(*result.notes)
        now.emit(reports.density(result, file_format, now.digits, cumulative))


@program.command()
@click.argument("sources", nargs=-1, required=True)
@shared.group(shared.sizes, shared.common(REPORT_FORMATS), shared.model, shared.file)
def scaling(sources: tuple[str, ...], **options: Any) -> None:
    """The critical coupling and nu, from the leading zeros of several sizes.

    \b
    Examples:
      fisherzeros scaling 16x16 32x32 64x64 128x128 256x256
      fisherzeros scaling L8.txt L16.txt L32.txt --sizes 8,16,32 --values log
    """
    with session(options) as now:
        file_format = now.format(REPORT_FORMATS)
        now.emit(reports.scaling(now.scaling(sources), file_format, now.digits))
