"""The commands. Each is a few calls of the public interface."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import click

import fisherzeros as fz

from ..io.formats import POLYNOMIALS, REPORTS, SCALINGS, TABLES, ZEROS, choose_format
from . import options as o
from .command import Command
from .drawing import plot
from .job import Job
from .parsing import given

OTHER_MODELS = "potts blume_capel disorder dilution samples seed"


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(fz.__version__, prog_name="fisherzeros")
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


def command(formats: Sequence[str], digits: int = 30, **options: str) -> Callable:
    return lambda function: program.add_command(Command(function, formats, digits, **options))


program.add_command(plot)


@command(POLYNOMIALS)
def polynomial(job: Job, source: str, counts: o.Counts) -> None:
    """The exact counts of Z, by energy or as coefficients in a variable.

    \b
    Examples:
      fisherzeros polynomial 4x4
      fisherzeros polynomial 16x16 --variable x -o z16.gp
      fisherzeros polynomial 6x6 --bivariate
    """
    (found,) = job.functions([source])
    if counts.joint or counts.bivariate:
        job.note_unused("digits", "on exact counts")
    if counts.joint:
        if counts.bivariate or job.out.variable:
            raise fz.InputError("--joint lists counts, so it takes no --bivariate or --variable")
        choose_format(None, job.format, TABLES)
        if isinstance(found, fz.Model):
            return job.emit(found.joint_counts(**job.where))
        return job.emit(found.joint_counts())
    if not counts.bivariate:
        if job.out.variable != "K":  # which is refused before the work of the expansion
            found = job.polynomial(found)
        if isinstance(found, fz.Polynomial):
            job.note_unused("digits", "on exact counts")
        if found.spin.colours and job.out.variable == "v":
            job.note(*found.plane().conventions("v"))
        return job.emit(found, job.out.variable)
    flags = given(vars(job.lattice) | vars(job.out))
    if clash := [flag for flag in flags if flag in ("--k2", "--u2", "--ratio", "--variable")]:
        raise fz.InputError(f"--bivariate leaves both couplings free, so {clash[0]} has no use")
    choose_format(None, job.format, TABLES)
    job.emit(_finite(found, "--bivariate").bivariate_counts())


@command(ZEROS)
def zeros(job: Job, sources: tuple[str, ...], which: o.Selection, solver: o.Solver) -> None:
    """The distinct zeros, each in a certified disc, with multiplicities.

    Several files are the samples of an ensemble.

    \b
    Examples:
      fisherzeros zeros 16x16 --variable z --digits 100
      fisherzeros zeros 12x12 --boundary torus --leading --variable K
      fisherzeros zeros 1000x1000 -o zeros.npy
      fisherzeros zeros 6x6 --boundary self-dual --potts 3 --variable p
      fisherzeros zeros 6x6 --boundary torus --disorder 0.5 --samples 10
    """
    found = job.only_source(sources)
    if isinstance(found, fz.Zeros) and "digits" in job.typed:
        found = found.with_digits(job.out.digits)
    if job.format == "npy" and job.out.digits > 17:
        job.note_unused("digits", "on the doubles of an npy file")
    variable = job.variable(found)
    is_plain = which.method != "numeric" and not given(vars(solver))
    in_bulk = job.format == "npy" and not given(vars(which) | {"method": None}) and is_plain
    if in_bulk and isinstance(found, fz.Model) and found.has_closed_form:
        points = found.zeros_array(variable)
        points.sort()
        return job.emit(points)
    job.emit(fz.find_zeros(found, job.out.digits, variable, **vars(which), **job.solving(solver)))


@command(ZEROS)
def lee_yang(job: Job, source: str, at: o.Edge, which: o.Nearest) -> None:
    """The zeros in the fugacity mu, at a fixed coupling.

    For Ising spins mu = exp(-2h), and for Potts and Blume-Capel spins mu = exp(-h).

    \b
    Examples:
      fisherzeros lee-yang 6x6 --boundary torus --k critical
      fisherzeros lee-yang 3x3x3 --lattice cubic --k 0.2 --variable h --first 3
    """
    asked = at.required(), job.out.digits or 30, job.out.variable or "mu"
    job.emit(fz.lee_yang(job.functions([source])[0], *asked, **vars(which), **job.where))


@command(REPORTS, digits=300)
def verify(job: Job, size: str, what: o.Against, solver: o.Solver) -> int:
    """Check the root finder against the closed form.

    \b
    Examples:
      fisherzeros verify 32x32 --digits 300
      fisherzeros verify 16x16 --k2 0.3 --format json
      fisherzeros verify 64x64 --workers 2 --checkpoint run.json
    """
    model = job.model(size)
    variable = job.out.variable or "u"
    how = job.solving(solver)
    against = job.load(what.against, "u") if what.against else None
    job.emit(result := fz.verify(model, job.out.digits, variable, against=against, **how))
    return 0 if result.passed else 1


@command(
    REPORTS,
    unused="variable workers scheduler boundary lattice imaginary_field fugacity force",
    without=OTHER_MODELS,
)
def derivation(job: Job, size: str, steps: o.Steps) -> int:
    """Check the paper's steps, on at most 24 spins and 6 columns.

    \b
    Examples:
      fisherzeros derivation 4x4
      fisherzeros derivation 3x4 --k 0.2 --k2 0.7 --format json
    """
    model = _finite(job.model(size), "derivation")
    job.emit(result := fz.derivation(model, steps.k, job.out.digits, wrong_sign=steps.wrong_sign))
    return 0 if result.passed else 1


@command(TABLES, unused="variable")
def thermo(job: Job, sources: tuple[str, ...], at: o.Thermo, resume: o.Resuming) -> None:
    """ln Z, energy, entropy and specific heat per spin. SOURCE may be 'infinite'.

    Several files are the samples of an ensemble, whose mean is taken.

    \b
    Examples:
      fisherzeros thermo 1000x1000 --k 0.3:0.6:31
      fisherzeros thermo infinite --k critical --digits 100
    """
    if at.k is None:
        raise fz.InputError("give the couplings with --k, such as --k 0.3:0.6:31")
    found = job.functions(sources)[0] if len(sources) == 1 else job.only_source(sources)
    assert isinstance(found, fz.Source)
    one = found[0] if isinstance(found, fz.Ensemble) else found
    if at.spins is not None and one.model is one:
        raise fz.InputError("--spins applies to a file, not a size")
    asked = found, at.k.split(","), job.out.digits
    checkpoint = job.checkpoint(resume)
    if one is found:
        job.emit(fz.thermodynamics(*asked, spins=at.spins, checkpoint=checkpoint))
        job.note_unused("workers", "on thermo")
        job.note_unused("scheduler", "on thermo")
    else:
        job.emit(fz.thermodynamics(*asked, spins=at.spins, checkpoint=checkpoint, **job.where))


@command(TABLES, unused="variable")
def density(job: Job, source: str, bins: o.Bins) -> None:
    """The zeros by their angle in z, beside the exact limit.

    \b
    Examples:
      fisherzeros density 512x512 --bins 64 --digits 8
      fisherzeros density 16x16 --boundary torus --cumulative
    """
    if job.out.variable not in (None, "z"):
        raise fz.InputError("the density is by angle in z; leave out --variable")
    result = fz.density.histogram(job.sources([source])[0], bins.bins, job.out.digits, **job.where)
    job.emit(result, cumulative=bins.cumulative)


@command(SCALINGS, unused="variable")
def scaling(
    job: Job, sources: tuple[str, ...], sizes: o.Sizes, edge: o.Edge, resume: o.Resuming
) -> None:
    """The critical coupling and nu, from the leading zeros of several sizes.

    \b
    Examples:
      fisherzeros scaling 16x16 32x32 64x64 128x128 256x256
      fisherzeros scaling 32x32 64x64 128x128 256x256 --boundary torus --first 3
      fisherzeros scaling L8.txt L16.txt L32.txt --sizes 8,16,32 --values log
      fisherzeros scaling 4x4 5x5 6x6 7x7 --boundary torus --k critical
    """
    job.emit(job.scaling(sources, sizes, edge.k, resume))


@command(
    ["json"],
    unused="digits variable workers scheduler boundary lattice imaginary_field k2 u2 ratio",
    without=OTHER_MODELS,
)
def combine(job: Job, files: tuple[str, ...]) -> None:
    """Several runs, or independent tables, as one estimate with its errors.

    \b
    Examples:
      fisherzeros combine a.dat b.dat c.dat --values series --at 0.42,0.43,0.44 -o all.json
      fisherzeros combine run1.txt run2.txt run3.txt run4.txt --values log -o all.json
    """
    job.emit(fz.combine(job.functions(files)))


def _finite(source: fz.Source, job: str) -> fz.Model:
    if not isinstance(source, fz.Model):
        raise fz.InputError(f"{job} needs a size such as 4x4")
    return source
