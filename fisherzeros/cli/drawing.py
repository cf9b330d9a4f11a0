"""The plot command."""

import re

import fisherzeros as fz

from ..window import Window
from . import options as o
from .job import Job

KINDS = ("zeros", "density", "scaling", "thermo", "coefficients", "errors", "lattice", "lee-yang")


def plot(
    job: Job,
    kind: str,
    sources: tuple[str, ...],
    look: o.Figure,
    at: o.Thermo,
    bins: o.Bins,
    sizes: o.Sizes,
) -> None:
    """A figure as PDF, SVG or PNG.

    KIND is zeros, density, scaling, thermo, coefficients, errors, lattice or lee-yang. Several
    SOURCES are overlaid.

    \b
    Examples:
      fisherzeros plot zeros 8x8 16x16 -o zeros.pdf
      fisherzeros plot zeros 200x200 --window 2.2:2.6:-0.2:0.2 -o zoom.png
      fisherzeros plot thermo 8x8 32x32 infinite -o heat.svg
      fisherzeros plot lattice 3x4 --lattice kagome -o kagome.pdf
    """
    if kind not in KINDS:
        raise fz.InputError(f"KIND is one of {', '.join(KINDS)}, not {kind!r}")
    if re.search("[\ud800-\udfff]", "".join([look.title or "", *look.label])):
        raise fz.InputError(
            "a --label or --title is not valid UTF-8; check the terminal's encoding"
        )
    if look.inset and kind not in ("zeros", "lee-yang"):
        raise fz.InputError("--inset applies to plot zeros and plot lee-yang")
    window, inset, labels = _sides(look.window), _sides(look.inset), look.label or None
    ax = fz.plot.figure(int(look.width), height=0.85 if look.width == "1" else 0.62)
    if kind == "scaling":
        result = job.scaling(sources, sizes, at.k)
        job.note(*result.notes)
        fz.plot.scaling(result, ax)
    elif kind == "lee-yang":
        if at.k is None:
            raise fz.InputError("give the coupling with --k, such as --k 0.4 or --k critical")
        variable, digits = job.out.variable or "mu", job.out.digits or 15
        sets = [
            fz.lee_yang(source, k, digits, variable, **job.where)
            for source in job.functions(sources)
            for k in at.k.split(",")
        ]
        job.note(*dict.fromkeys(note for zeros in sets for note in zeros.notes))
        fz.plot.zeros(sets, ax, window=window, inset=inset, labels=labels, locus=not look.no_locus)
    elif kind in ("zeros", "density"):
        found = job.sources(sources)
        models = [s for s in found if isinstance(s, fz.Source) and s.model is s]
        variable = job.variable([*models, *found][0])
        if kind == "density":
            fz.plot.density(
                found, ax, variable=variable, window=window, labels=labels, **vars(bins)
            )
        else:
            solved = [_solved(source, variable, job) for source in found]
            locus = not look.no_locus and (models[0] if models else variable in ("mu", "h"))
            fz.plot.zeros(
                solved,
                ax,
                variable=variable,
                window=window,
                inset=inset,
                labels=labels,
                locus=locus,
            )
    elif kind == "thermo":
        ks, zs = at.k.split(",") if at.k else None, job.functions(sources)
        fz.plot.thermo(zs, ax, couplings=ks, quantity=look.quantity, labels=labels, spins=at.spins)
    elif kind == "coefficients":
        fz.plot.coefficients(job.functions(sources), ax, labels=labels)
    elif kind == "errors":
        asked = job.out.digits or 300, job.out.variable or "u"
        checked = [fz.verify(s, *asked, **job.where) for s in job.functions(sources)]
        fz.plot.errors(checked, ax, labels=labels)
    elif len(sources) > 1:
        raise fz.InputError("plot lattice draws one size at a time")
    else:
        fz.plot.lattice(job.functions(sources)[0], ax, j3_torus=look.j3_torus)
    if window is not None:
        ax.set(xlim=window[:2], ylim=window[2:])
    if look.title:
        fz.plot.title(ax, look.title)
    fz.plot.save(ax, str(job.path), job.format)


def _sides(text: str | None) -> tuple[float, float, float, float] | None:
    if not text:
        return None
    left, right, bottom, top = map(float, Window.of(text))
    return left, right, bottom, top


def _solved(source: fz.Source | fz.Zeros, variable: str, job: Job) -> fz.Source | fz.Zeros:
    if isinstance(source, fz.Zeros) or source.has_closed_form:
        return source
    zeros = fz.find_zeros(source, job.out.digits or 15, variable, **job.where)
    job.note(
        *(
            f"{note} ({source.description})"
            for note in zeros.notes
            if zeros.undetermined or note.startswith("warning")
        )
    )
    return zeros
