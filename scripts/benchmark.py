"""Time fisherzeros beside PARI, MPSolve and FLINT, and print the ratios of this one run.

Every job is a whole process, held to one core unless it asks for workers. Peers get the same
polynomial in x. A peer that passes the time limit is stopped, and its ratio is a lower bound.
"""

import argparse
import csv
import math
import os
import platform
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import flint
import numpy as np
import psutil
from matplotlib.tri import Triangulation

import fisherzeros as fz
from fisherzeros.limits import solve_cost
from fisherzeros.numeric.algebra import product, shift
from fisherzeros.numeric.precision import bits_for
from fisherzeros.roots.evaluate import Evaluator
from fisherzeros.roots.reduce import reduce

DIGITS = 300
FLINT_ROOTS = f"""
import json, sys, flint
flint.ctx.dps = {DIGITS}
coefficients = json.load(open(sys.argv[1]))["coefficients"]
flint.fmpz_poly([flint.fmpz(c) for c in coefficients]).complex_roots()
"""


@dataclass(frozen=True)
class Timing:
    seconds: float
    gigabytes: float = 0.0  # the peak, of all its processes together
    finished: bool = True

    def __str__(self):
        return f"{self.seconds:.3g} s" if self.finished else f"over {self.seconds:.0f} s"


def watch_memory(pid, peak):
    """Keep in peak[0] the most bytes that a process and its workers held together."""
    with suppress(psutil.NoSuchProcess):
        while parent := psutil.Process(pid):
            family = [parent, *parent.children(recursive=True)]
            peak[0] = max(peak[0], sum(member.memory_info().rss for member in family))
            time.sleep(0.1)


class Bench:
    def __init__(self, folder, time_limit, quick):
        self.folder, self.time_limit, self.quick = folder, time_limit, quick
        self.targets, self.growth, self.missed = [], [], False

    def side(self, length):
        """Quick runs shrink every lattice, so they show only that the benchmark works."""
        return max(4, length // 8 * 2) + length % 2 if self.quick else length

    def size(self, length):
        return f"{self.side(length)}x{self.side(length)}"

    def run(self, name, command, cores=1, limit=None):
        def hold_to_cores():
            if hasattr(os, "sched_setaffinity"):
                os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])

        if shutil.which(command[0]) is None:
            print(f"| {name} | missing: {command[0]} is not installed | |", flush=True)
            return None
        limit = limit or self.time_limit
        with tempfile.TemporaryFile() as errors:
            started = time.perf_counter()
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                cwd=self.folder,
                preexec_fn=hold_to_cores,
            )
            watchdog = threading.Timer(limit, os.kill, (process.pid, signal.SIGKILL))
            watchdog.start()
            peak = [0]
            if cores > 1:
                threading.Thread(target=watch_memory, args=(process.pid, peak), daemon=True).start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
            finally:
                watchdog.cancel()
            seconds = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
            errors.seek(0)
            complaint = errors.read().decode(errors="replace").strip()
        # gp exits with 0 after an error.
        if seconds < limit and (process.returncode or "***" in complaint):
            print(f"| {name} | failed: {' '.join(complaint.split())[-100:]} | |", flush=True)
            return None
        unit = 1e9 if sys.platform == "darwin" else 1e9 / 1024
        return Timing(
            min(seconds, limit), max(usage.ru_maxrss / unit, peak[0] / 1e9), seconds < limit
        )

    def show(self, name, timing):
        if timing is not None:
            memory = f"{timing.gigabytes:.2f} GB" if timing.gigabytes else ""
            print(f"| {name} | {timing} | {memory} |", flush=True)
        return timing

    def ours(self, arguments, cores=1):
        return self.in_turns((arguments, cores))[0]

    def in_turns(self, *jobs, turns=3):
        """The median time of each (arguments, cores). Taking turns evens out a drifting machine."""
        names = [f"`fisherzeros {arguments}`" for arguments, _ in jobs]
        runs = [[] for _ in jobs]
        for _ in range(1 if self.quick else turns):
            for name, (arguments, cores), timings in zip(names, jobs, runs):
                command = [sys.executable, "-m", "fisherzeros", *arguments.split(), "--quiet"]
                timings.append(self.run(name, command, cores, 20 * self.time_limit))
            if not all(timings[-1] and timings[-1].seconds < 10 for timings in runs):
                break
        medians = [
            sorted(t, key=lambda r: r.seconds)[len(t) // 2] if all(t) else None for t in runs
        ]
        return [self.show(name, timing) for name, timing in zip(names, medians)]

    def peer(self, name, command):
        return self.show(name, self.run(name, command))

    def inside(self, name, setup, statement):
        """The best of three calls, in a process of its own so that this one stays small."""
        code = f"import timeit; t = timeit.Timer({statement!r}, {setup!r})"
        code += "; print(min(t.repeat(repeat=3, number=1)))"
        output = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
        return self.show(name, Timing(float(output.stdout)))

    def unit(self):
        half = self.side(128) ** 2 // 2
        factor = f"flint.fmpz_poly([random.getrandbits({half}) for _ in range({half + 1})])"
        setup = f"import random, flint; a, b = {factor}, {factor}"
        return self.inside(
            f"the unit: one FLINT product, degree {half}, {half} bits", setup, "a * b"
        )

    def estimate(self, name, timing, *costs):
        """How far the costs that decide a refusal are from the truth."""
        if timing is not None:
            for what, value in (
                ("time", sum(cost.seconds for cost in costs) / timing.seconds),
                ("memory", max(cost.bytes for cost in costs) / 1e9 / timing.gigabytes),
            ):
                self.target(
                    f"estimated / measured {what}, {name}",
                    max(value, 1 / value),
                    f"{value:.2f}",
                    None,
                    3,
                )

    def building(self, kind, length):
        side = self.side(length)
        statement = f"fz.{kind}({side}, {side}).polynomial()"
        return self.inside(f"`{statement}`", "import fisherzeros as fz", statement)

    def export(self, polynomial, stem):
        for suffix in ("gp", "pol", "json"):
            fz.save(polynomial, self.folder / f"{stem}.{suffix}", variable="x")
        return stem

    def pari(self, stem, function="polroots"):
        script = self.folder / f"{stem}_{function}.gp"
        script.write_text(
            f'default(realprecision, {DIGITS}); read("{stem}.gp"); {function}(P); quit\n'
        )
        return self.peer(f"PARI `{function}`, {stem}", ["gp", "-q", "-f", "-s", "1G", script.name])

    def mpsolve(self, stem, mode):
        return self.peer(
            f"MPSolve `{mode}`, {stem}", ["mpsolve", "-j1", *mode.split(), f"{stem}.pol"]
        )

    def all_peers(self, stem):
        """PARI's time, and that of the fastest peer."""
        timings = [
            self.pari(stem),
            self.mpsolve(stem, f"-au -Ga -o{DIGITS}"),
            self.mpsolve(stem, f"-as -Ga -o{DIGITS}"),
            self.peer(
                f"FLINT `complex_roots`, {stem}",
                [sys.executable, "-c", FLINT_ROOTS, f"{stem}.json"],
            ),
        ]
        return timings[0], min(filter(None, timings), key=lambda t: t.seconds, default=None)

    def ratio(self, name, top, bottom, least=None, most=None):
        if top is None or bottom is None or not bottom.finished:
            self.targets.append((name, "not measured", "", ""))
            return
        value = top.seconds / bottom.seconds
        self.target(name, value, f"{'' if top.finished else 'over '}{value:.3g}", least, most)

    def memory(self, name, timing, most):
        if timing is None or not timing.finished:
            self.targets.append((name, "not measured", "", ""))
            return
        self.target(name, timing.gigabytes, f"{timing.gigabytes:.2f}", None, most)

    def target(self, name, value, text, least, most):
        wanted = f"at least {least}" if least else f"at most {most}" if most else ""
        met = value >= least if least else value <= most if most else None
        verdict = "" if self.quick or met is None else "met" if met else "MISSED"
        self.missed |= verdict == "MISSED"
        self.targets.append((name, text, wanted, verdict))


def verify_costs(side):
    model = fz.BrascampKunz(side, side)
    solving = solve_cost(model.reduced_degree(), model.spins // 2, bits_for(DIGITS))
    return model.polynomial_cost(), solving


def file_cost(integers):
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
    bench.ratio(f"fastest peer / ours, torus {bench.size(31)}", fastest, precise, least=20)
    bench.ratio("MPSolve isolating / ours at 15 digits, the same torus", isolation, rough, least=3)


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
    size = bench.size(128)
    one, two = bench.in_turns(*((f"verify {size} --workers {count}", count) for count in (1, 2)))
    bench.ratio(f"`verify {size}` / the unit", one, bench.unit(), most=40)
    bench.ratio(f"one worker / two, `verify {size}`", one, two, least=1.6)
    bench.estimate(f"`verify {size}`", one, *verify_costs(bench.side(128)))


def scale(bench):
    arguments = f"verify {bench.size(256)} --workers 2"
    timing = bench.ours(arguments, 2)
    bench.ratio(f"`{arguments}` / the unit", timing, bench.unit(), most=600)
    bench.memory(f"GB for `{arguments}`, all processes", timing, 8)
    bench.estimate(f"`{arguments}`", timing, *verify_costs(bench.side(256)))


def tori(bench):
    sides, seconds = sorted({bench.side(side) for side in range(40, 97, 2)}), []
    for side in sides:
        Z = fz.Torus(side, side).polynomial()
        stem = bench.export(Z, f"torus{side}")
        timing = bench.in_turns((f"zeros {stem}.pol", 1), turns=1)[0]
        seconds.append(timing.seconds)
        if side % 8 == 0:
            bench.estimate(f"`zeros {stem}.pol`", timing, file_cost(Z.integers))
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
        (huge, {}, 5, 30),
        (f"{bench.side(99)}x{bench.side(102)}", {}, 0, None),
        (bench.size(90), {"ratio": "2"}, 0, None),
        (square, {"k2": "0.3"}, 0, None),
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
    printed = fz.load(bench.folder / "noisy.dat").as_printed(128)
    bench.estimate("`zeros noisy.dat`", timing, file_cost(printed))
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


def growth(bench):
    jobs = [("size", "verify", side, DIGITS) for side in (16, 32, 48, 64, 96)]
    jobs += [("size", "polynomial", side, DIGITS) for side in (16, 32, 64, 128)]
    jobs += [("digits", "verify", 32, digits) for digits in (30, 300, 1000, 3000, 10000)]
    for varied, job, side, digits in jobs:
        if timing := bench.ours(
            f"{job} {bench.size(side)}" + f" --digits {digits}" * (job == "verify")
        ):
            figures = f"{timing.seconds:.3g}", f"{timing.gigabytes:.2f}"
            bench.growth.append((varied, job, bench.side(side), digits, *figures))


def main():
    groups = {
        group.__name__: group
        for group in (
            peers,
            build,
            lattices,
            open_square,
            workers,
            scale,
            tori,
            products,
            hard,
            cubic,
            series,
            growth,
        )
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"of {', '.join(groups)}, or all; default: peers"
    )
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each peer")
    parser.add_argument("--quick", action="store_true", help="small lattices and no verdicts")
    parser.add_argument("--growth-file", type=Path, help="write the growth group here as CSV")
    arguments = parser.parse_args()
    chosen = list(groups) if arguments.groups == ["all"] else arguments.groups or ["peers"]
    if unknown := set(chosen) - set(groups):
        parser.error(f"no group is named {min(unknown)}")
    print(f"Python {platform.python_version()}, python-flint {flint.__version__}\n")
    print("| Job | Time | Memory |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.time_limit, arguments.quick)
        for name in chosen:
            groups[name](bench)
    print("\n| Measure | Result | Target | |\n|---|---|---|---|")
    for row in bench.targets:
        print("|", " | ".join(row), "|")
    if arguments.growth_file:
        with open(arguments.growth_file, "w") as stream:
            header = ("varied", "job", "size", "digits", "seconds", "gigabytes")
            csv.writer(stream, lineterminator="\n").writerows([header, *bench.growth])
    return int(bench.missed)


if __name__ == "__main__":
    sys.exit(main())
