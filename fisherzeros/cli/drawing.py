"""The plot command, with a subcommand for each kind of figure."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

import fisherzeros as fz

from ..io.formats import FIGURES
from ..notes import about, is_warning
from . import options as o
from .command import Command, Kinds
from .job import Job

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HELP = """A figure as PDF, SVG or PNG.

Several SOURCES are overlaid. `fisherzeros plot KIND --help` lists the options of that kind.

\b
Examples:
  fisherzeros plot zeros 8x8 16x16 -o zeros.pdf
  fisherzeros plot thermo 8x8 32x32 infinite -o heat.svg
"""


def zeros(job: Job, sources: tuple[str, ...], page: o.Figure, plane: o.Plane) -> None:
    """Zeros in the plane of a variable, on their limit curves.

    \b
    Examples:
      fisherzeros plot zeros 8x8 16x16 -o zeros.pdf
      fisherzeros plot zeros 200x200 --window 2.2:2.6:-0.2:0.2 -o zoom.png
    """
    with _figure(job, page) as ax:
        found = job.sources(sources)
        models = [s for s in found if isinstance(s, fz.Source) and s.model is s]
        variable = job.variable([*models, *found][0])
        locus = models[0] if models else variable in ("mu", "h")
        shown = None if plane.inset else page.window
        # The largest first, since that is the one to be refused.
        by_size = sorted(range(len(found)), key=lambda k: -(getattr(found[k], "spins", 0) or 0))
        solved = {k: _solved(found[k], variable, shown, job) for k in by_size}
        sets = [solved[k] for k in range(len(found))]
        _zeros_drawer(page, plane, locus)(sets, ax, variable=variable)


def lee_yang(
    job: Job, sources: tuple[str, ...], at: o.Edge, page: o.Figure, plane: o.Plane
) -> None:
    """Zeros in the field, at one coupling or at several.

    \b
    Examples:
      fisherzeros plot lee-yang 6x6 --boundary torus --k 0.2,critical -o circle.pdf
    """
    couplings, variable = at.required().split(","), job.out.variable or "mu"
    with _figure(job, page) as ax:
        sets = [
            fz.lee_yang(source, k, job.out.digits or 15, variable, **job.where)
            for source in job.functions(sources)
            for k in couplings
        ]
        job.note(*dict.fromkeys(note for zeros in sets for note in zeros.notes))
        _zeros_drawer(page, plane, locus=True)(sets, ax)


def phase(job: Job, sources: tuple[str, ...], page: o.Figure) -> None:
    """The phase of Z as colour, with its zeros. Noisy data is grey where it says nothing.

    \b
    Examples:
      fisherzeros plot phase 6x6 -o phase.pdf
      fisherzeros plot phase run.dat --values series --at 0.43 -o trust.png
    """
    if len(sources) > 1:
        raise fz.InputError("plot phase draws one source at a time")
    with _figure(job, page) as ax:
        (source,) = job.functions(sources)
        fz.plot.phase(source, ax, variable=job.variable(source), window=_sides(page.window))


def density(job: Job, sources: tuple[str, ...], bins: o.Bins, page: o.Figure) -> None:
    """Zeros by their angle in z; or at a fixed K2, their density per area.

    \b
    Examples:
      fisherzeros plot density 16x16 512x512 -o density.pdf
      fisherzeros plot density infinite --k2 0.44 --variable z -o area.pdf
    """
    with _figure(job, page) as ax:
        first, *others = found = job.sources(sources)
        if not others and hasattr(first, "area_density") and first.area_density():
            job.refuse("bins cumulative", "does not apply to a density per area")
        elif job.out.variable != "z":
            job.refuse("variable", "does not apply to a density by angle, which is in z")
        window, labels = _sides(page.window), page.label or None
        variable = job.variable(first)
        fz.plot.density(found, ax, variable=variable, window=window, labels=labels, **vars(bins))


def scaling(
    job: Job,
    sources: tuple[str, ...],
    sizes: o.Sizes,
    edge: o.Edge,
    page: o.Figure,
    resume: o.Resuming,
) -> None:
    """The leading zero's distance from the critical point, against the size.

    \b
    Examples:
      fisherzeros plot scaling 16x16 32x32 64x64 128x128 -o scaling.pdf
    """
    if len(page.label) > 1:
        raise fz.InputError("plot scaling takes one --label, for all the sizes together")
    with _figure(job, page) as ax:
        result = job.scaling(sources, sizes, edge.k, resume)
        job.note(*result.notes)
        fz.plot.scaling(result, ax, label="".join(page.label))


def thermo(job: Job, sources: tuple[str, ...], at: o.Thermo, what: o.Curve, page: o.Figure) -> None:
    """The specific heat, or another quantity, against K.

    \b
    Examples:
      fisherzeros plot thermo 8x8 32x32 infinite -o heat.svg
    """
    with _figure(job, page) as ax:
        fz.plot.thermo(
            job.functions(sources),
            ax,
            couplings=at.k.split(",") if at.k else None,
            quantity=what.quantity,
            labels=page.label or None,
            spins=at.spins,
            explain=job.note,
        )


def coefficients(job: Job, sources: tuple[str, ...], page: o.Figure) -> None:
    """The counts against the energy.

    \b
    Examples:
      fisherzeros plot coefficients 8x8 16x16 -o counts.pdf
    """
    with _figure(job, page) as ax:
        counts = [job.polynomial(source) for source in job.functions(sources)]
        fz.plot.coefficients(counts, ax, labels=page.label or None)


def errors(job: Job, sources: tuple[str, ...], page: o.Figure) -> None:
    """The digits that verify proves for each zero.

    \b
    Examples:
      fisherzeros plot errors 32x32 --variable x -o digits.pdf
    """
    digits, variable = job.out.digits or 300, job.out.variable or "u"
    with _figure(job, page) as ax:
        checked = [fz.verify(s, digits, variable, **job.where) for s in job.functions(sources)]
        fz.plot.errors(checked, ax, labels=page.label or None)


def lattice(job: Job, sources: tuple[str, ...], drawn: o.Bonds, page: o.Figure) -> None:
    """The sites and bonds of one lattice.

    \b
    Examples:
      fisherzeros plot lattice 3x4 --lattice kagome -o kagome.pdf
    """
    if len(sources) > 1:
        raise fz.InputError("plot lattice draws one size at a time")
    with _figure(job, page) as ax:
        fz.plot.lattice(job.functions(sources)[0], ax, j3_torus=drawn.j3_torus)


plot = Kinds(
    "plot",
    HELP,
    [
        Command(zeros, FIGURES, digits=None),
        Command(density, FIGURES, unused="workers scheduler", without="digits"),
        Command(scaling, FIGURES, digits=None, unused="variable"),
        Command(thermo, FIGURES, unused="workers scheduler", without="digits variable"),
        Command(coefficients, FIGURES, without="digits variable"),
        Command(errors, FIGURES, digits=None),
        Command(lattice, FIGURES, unused="workers scheduler", without="digits variable label"),
        Command(lee_yang, FIGURES, digits=None),
        Command(phase, FIGURES, unused="workers scheduler", without="digits label"),
    ],
)


@contextmanager
def _figure(job: Job, page: o.Figure) -> Iterator[Axes]:
    """Axes to draw on, which are then framed, titled and saved."""
    if re.search("[\ud800-\udfff]", "".join([page.title or "", *page.label])):
        raise fz.InputError(
            "a --label or --title is not valid UTF-8; check the terminal's encoding"
        )
    window = _sides(page.window)
    ax = fz.plot.figure(int(page.width), height=0.85 if page.width == "1" else 0.62)
    yield ax
    if window is not None:
        if ax.get_xscale() == "log" and min(window) <= 0:
            raise fz.InputError("--window must be positive, since these axes are logarithmic")
        ax.set(xlim=window[:2], ylim=window[2:])
    if page.title:
        fz.plot.title(ax, page.title)
    fz.plot.save(ax, str(job.path), job.format)


def _zeros_drawer(page: o.Figure, plane: o.Plane, locus: fz.Source | bool) -> Callable:
    window, inset = _sides(page.window), _sides(plane.inset)
    locus = False if plane.no_locus else locus
    labels = page.label or None
    return partial(fz.plot.zeros, window=window, inset=inset, labels=labels, locus=locus)


def _sides(text: str | None) -> tuple[float, float, float, float] | None:
    from ..zeros import Window  # with numpy, which the help does without

    if not text:
        return None
    left, right, bottom, top = map(float, Window.of(text))
    return left, right, bottom, top


def _solved(
    source: fz.Source | fz.Zeros, variable: str, window: str | None, job: Job
) -> fz.Source | fz.Zeros:
    if isinstance(source, fz.Zeros) or source.has_closed_form:
        return source
    solve = partial(fz.find_zeros, source, job.out.digits or 15, variable, **job.where)
    try:
        zeros = solve()
    except fz.LimitError:
        if window is None:
            raise
        zeros = solve(window=window)  # those in the frame may still be within reach
    notes = [note for note in zeros.notes if zeros.undetermined or is_warning(note)]
    job.note(*(about(note, source.description) for note in notes))
    return zeros
