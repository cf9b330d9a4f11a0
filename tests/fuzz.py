"""Feed damaged and swollen input to every parser, under a cap on time and memory.

Usage: python tests/fuzz.py TARGET SEED COUNT. It prints each input that did not end in a result or
a short refusal.
"""

import contextlib
import io
import os
import random
import re
import resource
import signal
import sys
import tempfile
from pathlib import Path

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "FISHERZEROS_DEBUG": "1"}

import fisherzeros as fz
from fisherzeros import limits
from fisherzeros.cli import run

CPU_SECONDS, BYTES = 20, 3 * 10**9
RUN = 100_000  # the length of a swollen piece: a parser that is quadratic cannot finish it

FILES = [
    "energy,count\n-4,1\n0,2\n4,1\n",
    "# a: b\n# E  ln g(E)\n-4 0.10\n0 0.69 # level\n4 0.00\n8 -1.5\n",
    'Title\n"E";"g"\n-4;1,5\n0;2.000,5\n4;1,25\n',
    "E M count\n-4 2 1\n-4 -2 1\n4 0 2\n",
    "power_of_z,coefficient\n0,4\n2,1\n",
    "power_of_v,coefficient\n0,4\n2,1\n",
    "(* list *) p = {{-4, 1}, {0, 2.5`12.*^3}, {4, 1}}",
    "[1, -3, 2]",
    "Degree=3;\nMonomial;\nReal;\nInteger;\nSparse;\n\n3 1\n0 -4\n",
    "Degree=2;\nReal;\nFloatingPoint;\nPrecision=5;\n1.5\n-2.0\n1.0\n",
    "! old\nsrq 0 3 2\n1 -8 2\n3 1 1\n",
    "2*x^4 + (1 + 2i)(x - 1/3)^2",
    "[1+2j, 3, -1j]",
    "E lng err\n-4 0.1 0.01\n0 0.7 0.01\n4 0.2 0.02\n",
    '{"L": 2, "E": [-4, 0, 4], "g": [1, 2.5, 1]}',
    '[{"E": -4, "g": 1}, {"E": 4, "g": 3}]',
    "-8 -4 0 4\n1 5 7 2\n",
    "re,im,radius,multiplicity\n0.5,-1,1e-31,2\n",
]
PIECES = [
    *" \t\n,;|#!%[]{}()\"'-+./:=_`*^\\0 1 9 e x",
    *(
        "(*",
        "*)",
        "# a: b",
        "ln ",
        "1 ",
        " 000",
        "1,",
        "a;",
        "E",
        "inf",
        "nan",
        "\\\n",
        "1\n",
        "\r",
        "a 1 b\n",
    ),
]
NUMBERS = [
    *("0", "-1", "1/0", "1/3", "2.5", "1000000", "10000000", "99999999999999999999", "inf", "nan"),
    *("1e99999", "1e-99999", "1e999999999", "-1e999999999", "1e-999999999", "1e400", "1e-400"),
    *("1" * 5000, "0." + "3" * 5000, "1/" + "7" * 5000, "", "²", "٣", "1_0", "\udcff"),
]
LINES = [
    "thermo 2x2 --k {}",
    "thermo 2x2 --k 0.1:{}:3",
    "thermo 2x2 --k {}:1:100000000",
    "thermo 2x2 --k 0.3 --ratio {}",
    "thermo 2x2 --k 0.3 --u2 {}",
    "thermo g.csv --k 0.3 --spins {}",
    "zeros 2x2 --k2 {}",
    "zeros 2x2 --u2 {}",
    "zeros 2x2 --u2 {} -o z.npy",
    "zeros 2x2 --ratio {}",
    "zeros 2x2 --boundary open --ratio {}",
    "zeros {}x2",
    "zeros 2x2 --digits {}",
    "zeros 2x2 --workers {}",
    "zeros g.csv --error {}",
    "zeros g.csv --empty {}",
    "zeros g.csv --energy-column {}",
    "zeros g.csv --energy-scale {}",
    "zeros g.csv --bin {}",
    "zeros g.csv --first {}",
    "zeros g.csv --window 0,{},0,1",
    "zeros g.csv --row-energies 0:{}",
    "zeros g.csv --values histogram --at {}",
    "zeros g.csv --values histogram --at 1 --autocorrelation {}",
    "zeros p.txt --variable K --spacing {}",
    "polynomial p.txt --format json --spacing {}",
    "derivation 2x2 --digits 3 --k {}",
    "density 2x2 --digits 3 --bins {}",
    "scaling 4x4 6x6 8x8 --sizes 4,6,{}",
    "scaling g.csv g.csv g.csv --sizes 4,6,8 --dimension {}",
    "plot zeros 2x2 -o a.svg --window 0:{}:0:1",
]


COMMANDS = [
    *("zeros a", "zeros a", "zeros a --leading --variable K", "polynomial a"),
    *(
        f"zeros a --values {v}"
        for v in ("bonds", "coefficients", "histogram --at 1", "series --at 1")
    ),
]


def mutated(text, generator):
    for _ in range(generator.choice([1, 1, 2, 3])):
        at, how = generator.choice([0, generator.randrange(len(text) + 1)]), generator.random()
        piece = generator.choice(PIECES)
        numbers = [m.span() for m in re.finditer(r"-?\d[\d.e-]*", text[:2000])]
        if how < 0.4 and numbers:
            start, end = generator.choice(numbers)
            text = text[:start] + generator.choice(NUMBERS) + text[end:]
        elif how < 0.7:
            text = text[:at] + piece * (RUN // len(piece)) + generator.choice(PIECES) + text[at:]
        else:
            text = text[:at] + piece + text[at + generator.randrange(4) :]
    return text


def files(generator):
    samples, model = list(FILES), fz.BrascampKunz(1, 2)
    saved = [(model.polynomial(), suffix) for suffix in ("json", "pol", "gp", "wl", "bfile")]
    saved += [(model.closed_form_zeros(3), "json"), (fz.Torus(2, 2, k2=1).polynomial(), "json")]
    for result, suffix in saved:
        fz.save(result, f"a.{suffix}", variable="v" if suffix == "gp" else None)
        samples.append(Path(f"a.{suffix}").read_text())
    samples += [
        (Path(__file__).parent / "stored" / "sampled_v1.json").read_text(),
        "-4\n0\n8\n0\n" * 9,
    ]
    while True:
        text = mutated(generator.choice(samples), generator)
        Path("a").write_bytes(text.encode(errors="surrogateescape"))
        yield text, generator.choice(COMMANDS)


def options(generator):
    Path("g.csv").write_text("E,g\n-4,2\n0,9\n4,3\n8,2\n")
    Path("p.txt").write_text("[2, 1, 5]")
    while True:
        line = generator.choice(LINES).format(generator.choice(NUMBERS) or ",")
        yield line, line


def known(_):
    """Small inputs that ask for much."""
    sparse = "Degree={0};\nReal;\nInteger;\nSparse;\n{0} 1\n1 1\n0 4\n".format
    for text in [
        "# a: b" + " " * 3000 + "c\n1 2\n5 3\n",
        " " * RUN + "x\n1 2\n5 3\n",
        "(*" * RUN,
        "power_of_z,coefficient\n0,1\n1000000,1\n",
        "power_of_v,coefficient\n0,1\n1000000,1\n",
        *(sparse(10**k) for k in (5, 6, 7)),
        *(f"E,ln g\n0,1.5\n4,{value}\n8,0.5\n" for value in ("1e999999999", "1.5e15", "1e5")),
        *(f"E,count\n0,1.5\n4,{value}\n8,0.5\n" for value in ("1e999999999", "1e-999999999")),
    ]:
        Path("a").write_text(text)
        for line in ("zeros a", "zeros a --leading --variable K", "thermo a --k 1 --spins 2"):
            yield text, line
    for line in (
        "thermo 4x4 --k 1e-99999",
        "thermo 4x4 --k 1e-4500",
        "thermo infinite --k 1e-4500",
        "thermo 4x4 --k 1e-99999:1:1000000",
        "zeros 4x4 --ratio 1e99999",
        "plot zeros 2x2 -o a.svg --label \udcff",
    ):
        yield line, line


class Overrun(BaseException):
    pass


def overrun(*_):
    raise Overrun


def fault_of(line):
    output, errors = (io.TextIOWrapper(io.BytesIO(), errors="replace") for _ in range(2))
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS)
    try:
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
            code = run([*line.split(), "--quiet"])
    except (Exception, Overrun) as error:
        return f"{type(error).__name__}: {error}"[:200]
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    errors.seek(0)
    message = errors.read()
    is_bad = code and (len(message) > 600 or message.count("\n") > 2 or "memory" in message)
    return message[:200] if is_bad else None


def main(target, seed, count):
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS * 30, CPU_SECONDS * 30))
    signal.signal(signal.SIGVTALRM, overrun)
    # A job is either refused by its estimate, or must end well within the caps.
    limits.MOST_SECONDS, limits.MOST_BYTES = CPU_SECONDS / 10, BYTES / 10
    cases = {"files": files, "options": options, "known": known}[target](random.Random(seed))
    for _, (text, line) in zip(range(int(count)), cases):
        if fault := fault_of(line):
            short = re.sub(r"(?s)(.{1,8}?)\1{20,}", r"<\1...>", text)[:400]
            print(f"{line[:40]!a} on {short!a}: {fault!a}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main(*sys.argv[1:])
