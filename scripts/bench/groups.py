"""The rows of the benchmark. Each public function is a group of them."""

import math
import random
import sys
from pathlib import Path

import flint
import numpy as np
from matplotlib.tri import Triangulation

import fisherzeros as fz
from fisherzeros.limits import solve_cost
from fisherzeros.numeric.algebra import product, shift
from fisherzeros.numeric.precision import bits_for
from fisherzeros.roots.evaluate import Evaluator
from fisherzeros.roots.reduce import reduce

from .timing import DIGITS, PROGRAM

ROOT = Path(__file__).resolve().parents[2]


def _verify_costs(rows, columns):
    model = fz.BrascampKunz(rows, columns)
    solving = solve_cost(model.reduced_degree(), model.spins // 2, bits_for(DIGITS))
    return model.polynomial_cost(), solving


def _file_cost(integers):
    poly = Evaluator(max((part.poly for part in reduce(integers)), key=flint.fmpz_poly.degree))
    return poly.solve_cost(bits_for(30))


def peers(bench):
    side, size = bench.side(32), bench.size(32)
    Z = fz.BrascampKunz(side, side).polynomial()
    stem = bench.export(Z, f"bk{side}")
    verify = bench.ours(f"verify {size}")
    plain = bench.ours(f"zeros {stem}.pol --digits {DIGITS} --no-symmetries")
    named, from_file = bench.in_turns(
        (f"zeros {size} --method numeric --variable x --digits {DIGITS}", 1),
        (f"zeros {stem}.pol --digits {DIGITS}", 1),
    )
    pari, fastest = bench.all_peers(stem)
    reduced = max((part.poly for part in reduce(Z.to_flint("x"))), key=flint.fmpz_poly.degree)
    bench.export(fz.Polynomial(shift(reduced, -8), spacing=4), f"{stem}_reduced")
    expert = bench.pari(f"{stem}_reduced", "polrootsreal")
    bench.ratio(f"PARI `polroots` / `verify {size}`", pari, verify, least=100)
    bench.ratio(f"PARI `polrootsreal` on the reduced polynomial / `verify {size}`", expert, verify)
    bench.ratio(f"fastest peer / ours, {size} with the symmetries off", fastest, plain, least=10)
    bench.ratio(f"{size} solved from its file / from its size", from_file, named, most=1.2)

    side = bench.side(24)
    small = bench.pari(bench.export(fz.BrascampKunz(side, side).polynomial(), f"bk{side}"))
    large = bench.ours(f"verify {bench.size(64)}")
    bench.ratio(f"PARI on {bench.size(24)} / `verify {bench.size(64)}`", small, large, least=2)

    side = bench.side(31)
    stem = bench.export(fz.Torus(side, side).polynomial(), f"torus{side}")
    precise, rough = (bench.ours(f"zeros {stem}.pol --digits {digits}") for digits in (DIGITS, 15))
    fastest, isolation = bench.all_peers(stem)[1], bench.mpsolve(stem, "-as -Gi")
    bench.ratio(f"fastest peer / ours, torus {bench.size(31)}", fastest, precise, least=40)
    bench.ratio("MPSolve isolating / ours at 15 digits, the same torus", isolation, rough, least=3)


def small_jobs(bench):
    imports = [sys.executable, "-c", "import click, flint, numpy"]
    for arguments, most in (("--version", 0.7), ("--help", 0.7), (f"verify {bench.size(32)}", 2.5)):
        ours = (f"`fisherzeros {arguments}`", [*PROGRAM, *arguments.split()], 1)
        timings = bench.commands_in_turns(ours, ("importing the libraries", imports, 1), turns=9)
        bench.ratio(f"`{arguments}` / importing the libraries", *timings, most=most)
    size = f"{bench.side(62)}x{bench.side(66)}"
    timing = bench.ours(f"verify {size}")
    bench.ratio(f"`verify {size}` / the unit", timing, bench.unit(), most=1.8)
    bench.estimate(f"`verify {size}`", timing, *_verify_costs(bench.side(62), bench.side(66)))
    Z = fz.Torus(bench.side(29), bench.side(33)).polynomial()
    arguments = f"zeros {bench.export(Z, 'oblong')}.pol --digits {DIGITS}"
    bench.ratio(f"`{arguments}` / the unit", bench.ours(arguments), bench.unit(), most=1.2)


def build(bench):
    one = bench.unit()
    whole = bench.building("BrascampKunz", 128)
    bench.ratio(f"building {bench.size(128)} / one FLINT product", whole, one, most=6)
    torus, single = bench.building("Torus", 64), bench.building("BrascampKunz", 64)
    bench.ratio(f"building the torus {bench.size(64)} / Brascamp-Kunz", torus, single, most=10)
    for arguments, most in (
        (f"polynomial {bench.size(14)} --boundary open", 2),
        (f"polynomial {bench.size(32)} --bivariate", 2),
        (f"plot zeros {bench.size(1000)} -o zeros.pdf", 1),
    ):
        bench.memory(f"GB for `{arguments}`", bench.ours(arguments), most)


def lattices(bench):
    for kind, length, spins_per_cell in (
        ("triangular", 48, 1),
        ("honeycomb", 36, 2),
        ("kagome", 28, 3),
    ):
        size = bench.size(length)
        square = bench.ours(
            f"polynomial {bench.size(round(length * spins_per_cell**0.5))} --boundary torus"
        )
        for boundary in ("torus", "cylinder"):
            ours = bench.ours(f"polynomial {size} --lattice {kind} --boundary {boundary}")
            bench.ratio(
                f"{size} {kind} {boundary} / the square torus of as many spins",
                ours,
                square,
                most=30,
            )
            bench.memory("GB for it", ours, 2)
    side = bench.side(17)
    code = "import fisherzeros as fz; from fisherzeros.engines.transfer import transfer_matrix; "
    code += f"transfer_matrix(fz.Lattice({side}, {side}).graph()).run()"
    slow = bench.peer(f"open {side}x{side} by the transfer matrix", [sys.executable, "-c", code])
    points = np.random.default_rng(0).random((2, bench.side(600)))
    np.savetxt(bench.folder / "random.txt", Triangulation(*points).edges, "%d")
    for source in (f"{bench.size(24)} --lattice triangular", "random.txt --values bonds"):
        bench.ratio(
            f"`polynomial {source}` / that transfer matrix",
            bench.ours(f"polynomial {source}"),
            slow,
            most=1,
        )


def open_square(bench):
    side, signs = bench.side(48), random.Random(0)
    graph = fz.Lattice(side, side).graph()
    rows = [
        f"{graph.index[a]} {graph.index[b]} {signs.choice((1, -1))}\n" for a, b, _ in graph.bonds
    ]
    (bench.folder / "glass.txt").write_text("".join(rows))
    for source in (f"{side}x{side} --boundary open", "glass.txt --values bonds"):
        bench.memory(f"GB for `polynomial {source}`", bench.ours(f"polynomial {source}"), 2)


def workers(bench):
    rows, columns = bench.side(126), bench.side(128)
    size = f"{rows}x{columns}"
    one, two = bench.in_turns(*((f"verify {size} --workers {count}", count) for count in (1, 2)))
    bench.ratio(f"`verify {size}` / the unit", one, bench.unit(), most=16)
    bench.ratio(f"one worker / two, `verify {size}`", one, two, least=1.7)
    bench.estimate(f"`verify {size}`", one, *_verify_costs(rows, columns))


def scale(bench):
    bench.ours(f"polynomial {bench.size(256)}")
    arguments = f"verify {bench.size(256)} --workers 2"
    timing = bench.ours(arguments, 2)
    bench.ratio(f"`{arguments}` / the unit", timing, bench.unit(), most=300)
    bench.memory(f"GB for `{arguments}`, all processes", timing, 5)
    bench.estimate(f"`{arguments}`", timing, *_verify_costs(bench.side(256), bench.side(256)))


def tori(bench):
    sides, seconds = sorted({bench.side(side) for side in range(40, 97, 2)}), []
    for side in sides:
        Z = fz.Torus(side, side).polynomial()
        stem = bench.export(Z, f"torus{side}")
        timing = bench.in_turns((f"zeros {stem}.pol", 1), turns=1)[0]
        seconds.append(timing.seconds)
        if side % 8 == 0:
            bench.estimate(f"`zeros {stem}.pol`", timing, _file_cost(Z.integers))
        if side == bench.side(64):
            bench.ratio(f"`zeros {stem}.pol` / the unit", timing, bench.unit(), most=8)
    fit = np.polynomial.Polynomial.fit(np.log(sides), np.log(seconds), 1)
    worst, power = np.exp(abs(np.log(seconds) - fit(np.log(sides))).max()), fit.convert().coef[1]
    name = f"even tori from their files: the farthest from L^{power:.1f}, as a factor"
    bench.target(name, worst, f"{worst:.2f}", None, 2)


def products(bench):
    square, huge = bench.size(128), bench.size(1024)
    for size, options, first, most in (
        (square, {}, 0, 150),
        (huge, {}, 5, 2),
        (f"{bench.side(99)}x{bench.side(102)}", {}, 0, None),
        (bench.size(90), {"ratio": "2"}, 0, None),
        (square, {"k2": "0.3"}, 0, None),
        (bench.size(64), {"k2": "0.05"}, 0, 7),
        (bench.size(101), {"ratio": "-1"}, 1, None),
        (bench.size(96), {"lattice": "triangular"}, 0, None),
        (bench.size(64), {"lattice": "kagome"}, 0, None),
        (huge, {"lattice": "kagome"}, 5, None),
    ):
        flags = options | {"boundary": "torus"} | ({"first": first} if first else {})
        arguments = f"zeros {size} " + " ".join(f"--{k} {value}" for k, value in flags.items())
        timing = bench.ours(arguments)
        bench.ratio(f"`{arguments}` / the unit", timing, bench.unit(), most=most)
        if finder := fz.model(size, boundary="torus", **options).finder():
            bench.estimate(f"`{arguments}`", timing, finder.cost(first, bits_for(30)))


def hard(bench):
    side = bench.side(64)
    counts = fz.Torus(side, side).polynomial().integers.coeffs()
    noise = random.Random(0)
    rows = [
        f"{4 * k - 2 * side**2} {math.log(int(count)) + noise.gauss(0, 0.01):.6f}\n"
        for k, count in enumerate(counts)
        if count
    ]
    (bench.folder / "noisy.dat").write_text("# E ln_g\n" + "".join(rows))
    timing = bench.ours("zeros noisy.dat")
    bench.ratio("`zeros noisy.dat` / the unit", timing, bench.unit(), most=15)
    first = bench.ours("zeros noisy.dat --first 3")
    bench.ratio("`zeros noisy.dat --first 3` / the unit", first, bench.unit(), most=2)
    printed = fz.load(bench.folder / "noisy.dat").as_printed(128)
    bench.estimate("`zeros noisy.dat`", timing, _file_cost(printed))
    nested = product(
        [flint.fmpz_poly([-3 * 2**k - 1, 2**k]) for k in range(1, bench.side(150) + 1)]
    )
    bernoulli = flint.fmpq_poly.bernoulli_poly(bench.side(1000)).numer()
    for stem, poly in (("nested", nested), ("bernoulli", bernoulli)):
        fz.save(fz.Polynomial(poly), bench.folder / f"{stem}.pol", variable="t")
        ours = bench.ours(f"zeros {stem}.pol --digits 15")
        bench.ratio(f"ours / MPSolve isolating, {stem}", ours, bench.mpsolve(stem, "-Gi"), most=1)


def cubic(bench):
    size = "3x3x3" if bench.quick else "4x4x4"
    for arguments in (
        f"polynomial {size} --lattice cubic --boundary torus",
        f"polynomial {bench.size(9)} --boundary torus --joint",
    ):
        bench.memory(f"GB for `{arguments}`", bench.ours(arguments), 2)


def other_models(bench):
    glass = f"{bench.size(8)} --boundary torus --disorder 0.5 --samples {bench.side(200)}"
    for arguments, most in (
        (f"polynomial {bench.size(10)} --boundary open --potts 3", 15),
        (f"polynomial {bench.size(12)} --boundary open --potts 3", 600),
        (f"polynomial {bench.size(8)} --boundary self-dual --potts 10", 10),
        (f"zeros {glass} --workers 1", 120),
    ):
        timing = bench.ours(arguments)
        bench.ratio(f"`{arguments}` / the unit", timing, bench.unit(), most=most)
        bench.memory("GB for it", timing, 4)
    graph, draws = fz.Lattice(bench.side(8), bench.side(8)).graph(), random.Random(1)
    rows = [(graph.index[a], graph.index[b], draws.gauss(0, 1)) for a, b, _ in graph.bonds]
    np.savetxt(bench.folder / "gaussian.txt", rows, "%d %d %.12f")
    timing = bench.ours("zeros gaussian.txt --values bonds --leading")
    bench.ratio("the leading zero of an open Gaussian glass / the unit", timing, bench.unit())


def series(bench):
    count, generator = 10 ** (5 if bench.quick else 7), np.random.default_rng(0)
    energies = 40 * generator.standard_normal(count) + generator.choice([-460, -300], count)
    for name, columns, layout in (
        ("whole", 4 * np.round(energies / 4), "%d"),
        ("continuous", np.c_[np.arange(count), energies], "%d %.8f"),
    ):
        np.savetxt(bench.folder / f"{name}.dat", columns, layout)
        peer = bench.peer(
            f"`numpy.loadtxt`, {name}.dat",
            [sys.executable, "-c", f"import numpy; numpy.loadtxt('{name}.dat')"],
        )
        ours = bench.ours(f"zeros {name}.dat --values series --at 0.4")
        bench.ratio(f"zeros of {count} {name} energies / `numpy.loadtxt`", ours, peer, most=5)
        bench.memory("GB for those zeros", ours, 1)


def for_a_paper(bench):
    bench.ours(f"polynomial {bench.size(32)} -o counts.json")
    bench.ours(f"zeros {bench.size(32)} --digits {DIGITS} -o zeros.json")
    checker = ROOT / "scripts/check_zeros.py"
    timing = bench.peer("the checker", [sys.executable, checker, "counts.json", "zeros.json"])
    bench.ratio(f"check_zeros.py on {bench.size(32)} / the unit", timing, bench.unit(), most=120)
    zoom = "--boundary torus --variable K --window 0.43,0.45,0,0.02"
    timing = bench.ours(f"plot phase {bench.size(200)} {zoom} -o phase.png")
    bench.ratio(
        f"a zoom on the phase of the {bench.size(200)} torus / the unit", timing, bench.unit()
    )


def tests(bench):
    command = [sys.executable, "-m", "pytest", "-n", "2", "-p", "no:cacheprovider", ROOT / "tests"]
    command += ["--collect-only"] if bench.quick else []
    timing = bench.show("the tests", bench.run("the tests", command, cores=2, limit=3600))
    bench.ratio("the tests / the unit", timing, bench.unit())
    if timing:
        bench.target("seconds for the tests", timing.seconds, f"{timing.seconds:.0f}", None, 180)


def growth(bench):
    jobs = [("size", "verify", side, DIGITS) for side in (16, 32, 48, 64, 96)]
    jobs += [("size", "polynomial", side, DIGITS) for side in (16, 32, 64, 128)]
    jobs += [("digits", "verify", 32, digits) for digits in (30, 300, 1000, 3000, 10000)]
    for varied, job, side, digits in jobs:
        option = f" --digits {digits}" if job == "verify" else ""
        if timing := bench.ours(f"{job} {bench.size(side)}{option}"):
            figures = f"{timing.seconds:.3g}", f"{timing.gigabytes:.2f}"
            bench.growth.append((varied, job, bench.side(side), digits, *figures))


GROUPS = [peers, small_jobs, build, lattices, open_square, workers, scale, tori, products]
GROUPS += [hard, cubic, other_models, series, for_a_paper, tests, growth]
