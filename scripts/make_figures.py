"""Rebuild figures/, with the same bytes each time on one installation.

Usage: python scripts/make_figures.py [NAME ...] [--directory DIR]
"""

import argparse
import csv
import random
from pathlib import Path

import numpy as np

import fisherzeros as fz
from fisherzeros import plot
from fisherzeros.plot.appearance import curve, series, styled
from fisherzeros.plot.labels import legend_above

ROOT = Path(__file__).resolve().parent.parent
PNG_DPI = 220
FIGURES = {}
BK = fz.BrascampKunz


def figure(function):
    FIGURES[function.__name__] = styled(function)
    return function


def caption(ax, text):
    """Under the frame, since a legend may stand above it."""
    below = ax.xaxis.label if ax.axison else ax
    ax.annotate(text, (0.5, 0), (0, -3), below, "offset points", ha="center", va="top")


@figure
def panels():
    model, (left, right) = BK(6, 6), plot.figure(2, (1, 2), height=0.4)
    plot.lattice(model, left)
    return plot.zeros(model, right)


@figure
def lattice():
    left, right = plot.figure(2, (1, 2), height=0.42)
    caption(plot.lattice(BK(4, 6), left), "(a) Brascamp-Kunz boundaries")
    caption(plot.lattice(BK(4, 6), right, j3_torus=True), r"(b) the torus with rows of $\pm J_3$")
    return left


@figure
def unit_circle():
    return plot.zeros(BK(11, 12), plot.figure(height=0.98), variable="z")


@figure
def fisher_circles():
    return plot.zeros([BK(16, 16), BK(4, 4)], plot.figure(height=0.72))


@figure
def anisotropic_areas():
    axes = plot.figure(2, (1, 3), height=0.42)
    for ax, letter, k2 in zip(axes, "abc", ("0.3", "0.44", "0.8")):
        model = BK(28, 28, k2=k2)
        plot.zeros(model, ax, window=(-3.7, 3.7, -3.7, 3.7), labels=[r"28 × 28"])
        caption(ax, f"({letter}) $K_2 = {k2}$")
    return axes


@figure
def one_dimension():
    model, ax = BK(4, 16, k2=0), plot.figure(height=0.9)
    return plot.zeros(model, ax, variable="z", labels=["4 rings of 16"])


@figure
def fixed_ratio():
    return plot.zeros(BK(24, 24, ratio=2), plot.figure(height=0.92))


@figure
def density():
    return plot.density([BK(16, 16), BK(512, 512)], bins=64)


@figure
def anisotropic_density():
    ax = plot.density(fz.Onsager(k2="0.44"), plot.figure(height=0.8))
    ax.set_title("$K_2 = 0.44$")
    return ax


@figure
def scaling():
    return plot.scaling(fz.scaling([BK(2**k, 2**k) for k in range(4, 11)]), plot.figure(height=0.9))


@figure
def specific_heat():
    couplings = [f"{k}/1000" for k in range(350, 541)]
    ax = plot.thermo([BK(8, 8), BK(32, 32), BK(128, 128), fz.Onsager()], couplings=couplings)
    ax.set_ylim(0, 3)
    return ax


@figure
def coefficients():
    return plot.coefficients([BK(8, 8), BK(16, 16)])


@figure
def digits_agreed():
    return plot.errors(fz.verify(BK(32, 32), variable="x"))


@figure
def numpy_roots():
    axes = plot.figure(2, (1, 2), height=0.4)
    Z = BK(16, 16).polynomial()
    in_doubles = np.roots([float(c) for c in Z.to_flint("u").coeffs()][::-1])
    view = {"window": (-3.4, 3.4, -2.3, 2.3), "locus": fz.Onsager(), "labels": ["16 × 16"]}
    caption(plot.zeros(fz.find_zeros(Z), axes[0], **view), "(a) fisherzeros, certified")
    caption(plot.zeros(in_doubles, axes[1], **view), "(b) numpy.roots, from the same coefficients")
    return axes


@figure
def boundaries():
    axes = plot.figure(2, (2, 2), height=0.8)
    models = {
        "(a) Brascamp-Kunz": BK(12, 12),
        "(b) torus": fz.Torus(12, 12),
        "(c) cylinder": fz.Lattice(12, 12, boundary="cylinder"),
        "(d) open": fz.Lattice(12, 12, boundary="open"),
    }
    for ax, (text, model) in zip(axes.flat, models.items()):
        caption(plot.zeros(model, ax, window=(-3, 3, -1.9, 1.9)), text)
    return axes


@figure
def imaginary_field():
    return plot.zeros(fz.ImaginaryField(12, 12), plot.figure(height=0.62), variable="x")


@figure
def other_lattices():
    axes = plot.figure(2, (2, 3), height=0.55)
    models = {
        "triangular": BK(40, 40, lattice="triangular"),
        "honeycomb": BK(30, 30, lattice="honeycomb"),
        "kagome": fz.Lattice(20, 20, "kagome", "torus"),
    }
    for (top, bottom), letter, (kind, model) in zip(axes.T, "abc", models.items()):
        small = fz.Lattice(3, 4, kind, "open") if kind == "kagome" else BK(2, 4, lattice=kind)
        caption(plot.lattice(small, top), f"({letter}) {kind}")
        top.set_anchor("S")
        plot.zeros(model, bottom, window=(-4.4, 4.4, -3.6, 3.6))
    return axes


@figure
def spin_glass():
    left, right = plot.figure(2, (1, 2), height=0.5)
    signs, pure = random.Random(1), fz.Lattice(20, 20).graph()
    bonds = [(a, b, signs.choice((1, -1))) for a, b, _ in pure.bonds]
    glass = fz.Graph(bonds, positions=pure.positions)
    caption(plot.lattice(glass, left), r"(a) a $\pm J$ sample, 20 × 20")
    caption(plot.zeros(glass, right, variable="K"), "(b) its zeros")
    return left


@figure
def potts_circle():
    models = [fz.model(size, boundary="self-dual", potts=3) for size in ("9x9", "5x5")]
    return plot.zeros(models, plot.figure(height=0.8), variable="p")


@figure
def glass_cloud():
    samples = fz.Ensemble(fz.Torus(6, 6), 300, disorder="1/2")
    return plot.zeros(samples, variable="K", window=(-1.1, 1.1, 0, 1.6))


@figure
def lee_yang():
    sets = [fz.lee_yang(fz.Torus(6, 6), k) for k in ("0.2", "critical")]
    return plot.zeros(sets, plot.figure(height=1))


@figure
def phase():
    return plot.phase(BK(4, 4), plot.figure(height=0.62))


@figure
def order():
    return plot.scaling(fz.scaling([fz.Torus(2**k, 2**k) for k in range(4, 8)], first=4))


@figure
def performance():
    """The growth of the time with size and with digits, as scripts/benchmark.py recorded it."""
    with open(ROOT / "docs" / "growth.csv") as stream:
        rows = list(csv.DictReader(stream))
    axes = plot.figure(2, (1, 2), height=0.42)
    for ax, varied in zip(axes, ("size", "digits")):
        chosen = [row for row in rows if row["varied"] == varied]
        entries = []
        for index, job in enumerate(dict.fromkeys(row["job"] for row in chosen)):
            points = [(int(r[varied]), float(r["seconds"])) for r in chosen if r["job"] == job]
            look = {**series(index), **curve(index), "markersize": 3.5}
            entries.append((ax.loglog(*zip(*points), **look)[0], job))
        ticks = sorted({int(row[varied]) for row in chosen})
        ax.set_xticks(ticks, [str(tick) for tick in ticks])
        ax.set_xticks([], minor=True)
        ax.set_xlabel("$L$, at 300 digits" if varied == "size" else "digits, for verify at 32 × 32")
        ax.set(ylim=(0.1, 100), ylabel="seconds, whole process")
        ax.yaxis.set_major_formatter("{x:g}")
        legend_above(ax, entries)
    return axes


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(FIGURES))
    parser.add_argument("--directory", type=Path, default=ROOT / "figures")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(FIGURES):
        parser.error(f"no figure is named {min(unknown)}; choose from {', '.join(FIGURES)}")
    arguments.directory.mkdir(parents=True, exist_ok=True)
    for name in arguments.names or FIGURES:
        drawing = FIGURES[name]()
        plot.save(drawing, arguments.directory / f"{name}.pdf")
        plot.save(drawing, arguments.directory / f"{name}.png", dpi=PNG_DPI)
        print("wrote", name)


if __name__ == "__main__":
    main()
