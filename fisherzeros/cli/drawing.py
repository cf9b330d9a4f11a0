"""The plot command."""

from __future__ import annotations

import re
from typing import Any

import click

from ..errors import InputError
from ..models.base import Model
from ..solve import solve
from ..zeros import Zeros
from . import options as shared
from .session import Session, coupling_list, session

KINDS = ("zeros", "density", "scaling", "thermo", "coefficients", "errors", "lattice")
QUANTITIES = ("specific_heat", "energy", "entropy", "log_z")


@click.command()
@click.argument("kind", type=click.Choice(KINDS), metavar="KIND")
@click.argument("sources", nargs=-1, required=True)
@shared.choice("--width", ("1", "2"), "In journal columns.", "1")
@shared.value("--window", "L:R:B:T", "Zoom to left:right:bottom:top.")
@shared.value("--title", "TEXT", "A title, shown as typed.")
@click.option(
    "--label", metavar="TEXT", multiple=True, help="A legend entry; once for each source."
)
@shared.flag("--no-locus", "Leave out the limit curves.")
@shared.flag("--j3-torus", "For a lattice: the torus with its rows of ±J3.")
@shared.value("--k", "START:STOP:COUNT", "For thermo. [default: 0.3:0.6:181]")
@shared.choice("--quantity", QUANTITIES, "For thermo.", QUANTITIES[0])
@shared.group(shared.bins, shared.sizes, shared.spins)
@shared.group(shared.common(("pdf", "svg", "png"), None), shared.model, shared.file)
def plot(kind: str, sources: tuple[str, ...], **options: Any) -> None:
    """A figure as PDF, SVG or PNG.

    KIND is zeros, density, scaling, thermo, coefficients, errors or lattice. Several SOURCES are
    overlaid.

    \b
    Examples:
      fisherzeros plot zeros 8x8 16x16 -o zeros.pdf
      fisherzeros plot zeros 200x200 --window 2.2:2.6:-0.2:0.2 -o zoom.png
      fisherzeros plot thermo 8x8 32x32 infinite -o heat.svg
      fisherzeros plot lattice 3x4 --lattice kagome -o kagome.pdf
    """
    with session(options) as now:
        if now.output is None:
            raise InputError("name the figure's file with -o, such as -o figure.pdf")
        window = _window(options["window"])
        for option, text in [
            ("--title", options["title"] or ""),
            *(("--label", t) for t in options["label"]),
        ]:
            if re.search("[\ud800-\udfff]", text):
                raise InputError(f"{option} is not valid UTF-8; check the terminal's encoding")
        from .. import plot as draw
        from ..plot.style import as_text, check_format, styled

        file_format = check_format(now.output, options["format"])
        ax = draw.figure(int(options["width"]), height=0.85 if options["width"] == "1" else 0.62)
        _draw(draw, kind, sources, now, ax, window)
        if window is not None:
            ax.set(xlim=window[:2], ylim=window[2:])
        if options["title"]:
            styled(ax.figure.suptitle)(as_text(options["title"]), fontsize=9, wrap=True)
        draw.save(ax, now.output, file_format)


def _draw(draw: Any, kind: str, texts: tuple[str, ...], now: Session, ax: Any, window: Any) -> None:
    options, labels = now.options, now.options["label"] or None
    if kind == "scaling":
        draw.scaling(now.scaling(texts), ax)
        return
    sources = now.sources(texts, kind in ("thermo", "density"), kind in ("zeros", "density"))
    variable = now.variable(next((s for s in sources if isinstance(s, Model)), sources[0]))
    if kind == "zeros":
        models = [source for source in sources if isinstance(source, Model)]
        locus = models[0] if models and not options["no_locus"] else False
        solved = [_solved(source, variable, now) for source in sources]
        draw.zeros(solved, ax, variable=variable, window=window, labels=labels, locus=locus)
    elif kind == "density":
        look = {name: options[name] for name in ("bins", "cumulative")}
        draw.density(sources, ax, variable=variable, window=window, labels=labels, **look)
    elif kind == "thermo":
        look = {name: options[name] for name in ("quantity", "spins")}
        draw.thermo(
            sources,
            ax,
            couplings=options["k"] and coupling_list(options["k"]),
            labels=labels,
            **look,
        )
    elif kind == "coefficients":
        draw.coefficients(sources, ax, labels=labels)
    elif kind == "errors":
        from ..analysis.verification import verify

        where: dict[str, Any] = {"workers": now.workers, "executor": now.executor()}
        draw.errors(
            [verify(s, now.digits or 300, variable, **where) for s in sources], ax, labels=labels
        )
    elif len(sources) > 1:
        raise InputError("plot lattice draws one size at a time")
    else:
        draw.lattice(sources[0], ax, j3_torus=options["j3_torus"])


def _solved(source: Any, variable: str, now: Session) -> Any:
    if isinstance(source, Zeros) or getattr(source, "has_closed_form", False):
        return source
    if isinstance(source, Model):
        return source._zeros(now.digits or 15, variable, "numeric", now.runner())
    zeros = solve(source, now.digits or 15, variable, now.runner())
    if zeros.undetermined:
        now.note(
            f"{source.description}: {zeros.undetermined} undetermined zeros in t are not drawn"
        )
    return zeros


def _window(text: str | None) -> tuple[float, ...] | None:
    if text is None:
        return None
    try:
        left, right, bottom, top = map(float, text.replace(",", ":").split(":"))
    except ValueError:
        left = right = bottom = top = 0.0
    if not (-1e300 < left < right < 1e300 and -1e300 < bottom < top < 1e300):
        raise InputError(
            f"--window is LEFT:RIGHT:BOTTOM:TOP, such as 2.2:2.6:-0.2:0.2, not {text!r}"
        )
    return left, right, bottom, top
