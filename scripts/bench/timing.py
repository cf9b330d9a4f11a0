"""Running and timing one job, and keeping the ratios."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

import fisherzeros as fz

DIGITS = 300
PROGRAM = [sys.executable, "-m", "fisherzeros"]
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
        """The median time of each (arguments, cores) of ours."""
        commands = [
            (f"`fisherzeros {arguments}`", [*PROGRAM, *arguments.split(), "--quiet"], cores)
            for arguments, cores in jobs
        ]
        return self.commands_in_turns(*commands, turns=turns)

    def commands_in_turns(self, *commands, turns):
        """The same for each (name, command, cores). Taking turns evens out a drifting machine."""
        runs = [[] for _ in commands]
        for _ in range(1 if self.quick else turns):
            for (name, command, cores), timings in zip(commands, runs):
                timings.append(self.run(name, command, cores, 20 * self.time_limit))
            if not all(timings[-1] and timings[-1].seconds < 10 for timings in runs):
                break
        medians = [
            sorted(t, key=lambda r: r.seconds)[len(t) // 2] if all(t) else None for t in runs
        ]
        return [self.show(name, timing) for (name, _, _), timing in zip(commands, medians)]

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
                label = f"estimated / measured {what}, {name}"
                self.target(label, max(value, 1 / value), f"{value:.2f}", None, 3)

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
