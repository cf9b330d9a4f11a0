"""Closed and full streams, and aborts. What Windows does is simulated."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import fisherzeros as fz
from fisherzeros import progress
from fisherzeros.cli.commands import program

PROGRAM = [sys.executable, "-m", "fisherzeros"]
COUNTS = "energy,count\n-4,1\n0,2\n4,1\n"
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and ulimit -v")
slow = pytest.mark.slow


def shell(line, program=PROGRAM, before=""):
    command = ["sh", "-c", f'{before} exec "$@" {line}', "sh", *program]
    outcome = subprocess.run(command, capture_output=True, text=True, timeout=120)
    return outcome.returncode, outcome.stdout, outcome.stderr


def patched(code):
    return [sys.executable, "-c", f"{code}\nfrom fisherzeros.cli import main\nmain()"]


@linux
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--version >&-", "cannot write stdout: it is closed"),
        ("zeros --help >/dev/full", "cannot write stdout: No space left on device"),
        ("verify 200x200 >&-", "cannot write stdout: it is closed"),
        ("verify 200x200 >/dev/full", "cannot write stdout: No space left on device"),
        pytest.param(
            "verify 200x200 -o /dev/stdout >&-",
            "cannot write /dev/stdout: it is closed",
            marks=slow,
        ),
        pytest.param(
            "verify 200x200 -o /dev/fd/3", "cannot write /dev/fd/3: it is closed", marks=slow
        ),
        pytest.param(
            "polynomial 1x2 -o /dev/full",
            "cannot write /dev/full: No space left on device",
            marks=slow,
        ),
        ("zeros - <&-", "stdin: it is closed"),
    ],
)
def test_a_stream_that_is_needed_is_named(line, message, cli):
    assert shell(line) == (2, "", f"fisherzeros: error: {message}\n")


@slow
@linux
@pytest.mark.parametrize("target", [">z.csv", "-o z.csv"])
def test_a_disk_that_fills_midway_is_an_error(target, cli):
    code, _, err = shell(f"zeros 6x6 {target}", before="ulimit -f 1; export PYTHONUNBUFFERED=1;")
    assert code == 2 and err.endswith(": File too large\n") and err.count("\n") == 1
    assert os.listdir() == ([] if "-o" in target else ["z.csv"])


@linux
@pytest.mark.parametrize("streams", ["<&- >&- 2>&-", ">/dev/full 2>/dev/full"])
def test_streams_that_are_not_needed_change_nothing(streams, cli):
    assert shell(f"polynomial 1x2 --digits 5 -o z.csv {streams}")[0] == 0  # which has a note
    assert Path("z.csv").read_text() == COUNTS
    assert shell(f"zeros --colour {streams}")[0] == 2


@linux
def test_no_file_takes_the_number_of_a_closed_stream(cli):
    noisy = patched("""
import contextlib, os
def fsync(_):
    for descriptor in range(3):
        with contextlib.suppress(OSError):
            os.write(descriptor, b"noise")
os.fsync = fsync""")
    assert shell("polynomial 1x2 -o z.csv <&- >&- 2>&-", noisy)[0] == 0
    assert Path("z.csv").read_text() == COUNTS


LINES = {
    "polynomial": "4x4 --digits 5",
    "zeros": "21x21 --boundary torus --digits 200 --workers 2",
    "lee-yang": "2x2 --k 0.3",
    "verify": "4x4 --against z.json",
    "derivation": "2x2 --wrong-sign 62",
    "thermo": "4x4 --k 0.3",
    "density": "4x4",
    "scaling": "8x8 16x16 32x32",
    "combine": "a.txt b.txt --values log",
    "plot": "zeros 4x4 --format svg",
}


@slow
@linux
@pytest.mark.parametrize("command", program.commands)
def test_every_command_with_every_broken_stream(command, cli):
    cli("polynomial 2x4 -o z.json")
    Path("a.txt").write_text("-8 0.69\n-4 2.01\n0 2.48\n4 2.02\n8 0.71\n")
    Path("b.txt").write_text("-8 0.71\n-4 2.03\n0 2.47\n4 1.99\n8 0.68\n")
    line = f"{command} {LINES[command]}"
    code = cli(f"{line} -o expected").code
    for streams in ("<&-", ">&-", "2>&-", "<&- >&- 2>&-", ">/dev/full 2>/dev/full"):
        found, out, err = shell(f"{line} -o found {streams}")
        assert (found, out) == (code, "") and "Traceback" not in err
        assert Path("found").read_bytes() == Path("expected").read_bytes()
        Path("found").unlink()
    for streams in ("2>&-", "2>/dev/full"):
        assert shell(f"{line} -o /dev/stdout {streams}")[:2] == (code, Path("expected").read_text())
    for streams in (">&-", ">/dev/full"):
        for words in ("-o /dev/stdout", "--help"):
            found, _, err = shell(f"{line} {words} {streams}")
            assert found == 2 and "cannot write" in err and err.count("\n") == 1


@linux
@pytest.mark.parametrize(
    "line", ["--help", pytest.param("plot zeros 2x2 --format png -o /dev/stdout", marks=slow)]
)
def test_the_reader_of_the_help_or_of_a_figure_may_leave(line):
    reader, writer = os.pipe()
    os.close(reader)
    outcome = subprocess.run([*PROGRAM, *line.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (outcome.returncode, outcome.stderr) == (0, b"")


@linux
def test_a_stdin_that_does_not_block_is_read_to_its_end(monkeypatch):
    def send_the_rest(*_):
        os.write(writer, COUNTS[-4:].encode())
        os.close(writer)

    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    os.write(writer, COUNTS[:-4].encode())
    monkeypatch.setattr("select.select", send_the_rest)
    with open(reader) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        assert fz.load("-").counts == {-4: 1, 0: 2, 4: 1}


class Failing(io.TextIOBase):
    def __init__(self, number):
        self.number, self.buffer = number, self

    def write(self, _):
        raise OSError(self.number, os.strerror(self.number))


def test_a_bar_that_cannot_be_drawn_does_not_end_the_work(monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", Failing(errno.ENOSPC))
    with fz.show_progress():
        assert fz.verify(fz.BrascampKunz(4, 4)).passed


@pytest.mark.parametrize(
    ("is_windows", "line", "code"),
    [(True, "zeros 2x2", 0), (True, "derivation 2x2 --wrong-sign 62", 1), (False, "zeros 2x2", 2)],
)
def test_a_closed_pipe_is_an_invalid_argument_on_windows(is_windows, line, code, cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("fisherzeros.runtime.atomic.IS_WINDOWS", is_windows)
        patch.setattr(sys, "stdout", Failing(errno.EINVAL))
        outcome = cli(line)
    assert outcome.code == code and ("cannot write" in outcome.err) != is_windows


LITTLE_MEMORY = "ulimit -c 0; ulimit -v 2000000; unset PYTHONFAULTHANDLER;"
IN_FLINT = "flint.fmpz_poly([1, 1]).left_shift(10**10)"
IN_GMP = "flint.fmpz(7) ** 10**10"


@linux
@pytest.mark.parametrize(("greed", "output"), [(IN_FLINT, ""), (IN_GMP, "-o z.csv")])
def test_an_abort_for_memory_is_a_short_error(greed, output, cli):
    Path("z.csv").write_text("old")
    greedy = patched(f"""
import flint, fisherzeros.io.export as export
export.polynomial_pieces = lambda *_: ({greed} for _ in "1")""")
    code, out, err = shell(f"polynomial 1x2 {output}", greedy, LITTLE_MEMORY)
    assert (code, out) == (1, "") and err.count("\n") <= 3
    assert "fisherzeros: error" in err and "out of memory" in err
    assert os.listdir() == ["z.csv"] and Path("z.csv").read_text() == "old"


@linux
def test_an_abort_in_a_worker_is_a_short_error(cli):
    greedy = patched(f"""
import flint, fisherzeros as fz
from fisherzeros.runtime.execution import Runner
def find_zeros(*_, **__):
    with Runner(2) as runner:
        runner.start(lambda: {IN_FLINT}, seconds=9)()
fz.find_zeros = find_zeros""")
    code, out, err = shell("zeros 2x2", greedy, LITTLE_MEMORY)
    assert (code, out) == (1, "") and err.count("\n") <= 3 and "want of memory" in err


@linux
def test_an_abort_in_a_thread_that_lacks_the_lock_does_not_hang(cli):
    aborting = patched("""
import ctypes, os, fisherzeros as fz
from fisherzeros.numeric.precision import flint_threads
os.cpu_count = lambda: 2
def find_zeros(*_, **__):
    libc, thread = ctypes.PyDLL(None), ctypes.c_void_p()  # which keeps the lock, as FLINT does
    with flint_threads(2):
        libc.pthread_create(ctypes.byref(thread), None, libc.abort, None)
        libc.pthread_join(thread, None)
fz.find_zeros = find_zeros""")
    assert shell("zeros 2x2", aborting, LITTLE_MEMORY) == (-6, "", "")
