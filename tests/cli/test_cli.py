import contextlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import fisherzeros as fz
from fisherzeros.cli.commands import program

PROGRAM = [sys.executable, "-m", "fisherzeros"]
KINDS = program.commands["plot"].kinds


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("verify 16x15", "even number of columns"),
        ("polynomial 0x4", "rows must be at least 1"),
        ("zeros 4x4 --digits 0", "--digits must be at least 1"),
        ("polynomial 100000x100000", "--force"),
        ("verify 100000x100000", "--force"),
        ("zeros 100000x100000", "--force"),
        ("zeros 100000x100000 -o z.npy", "--force"),
        ("zeros 2000x2000 --method numeric", "estimated"),
        ("verify 8x8 --digits 10000000000", "--force"),
        ("thermo 8x8 --k 1 --digits 10000000000", "--force"),
        ("polynomial 4x4 --k2 0.3 --digits 10000000 -o z.csv", "--force"),
        ("polynomial 64x64 --k2 0.3 --digits 2000000 -o z.csv", "--force"),
        ("zeros 4x4 --leading --digits 100000000", "--force"),
        ("zeros 8x8 --boundary torus --leading --digits 100000000", "--force"),
        ("thermo 4x4 --k 0.3 --digits 100000000", "--force"),
        ("scaling 4x4 6x6 8x8 --digits 100000000", "--force"),
        ("lee-yang 2x2 --k 0.3 --digits 100000000", "--force"),
        ("polynomial 66x66 --boundary open", "--force"),
        ("polynomial 100000x100000 --lattice kagome", "--force"),
        ("polynomial 8x8 --ratio 1e12", "--force"),
        ("zeros 4x4 --k2 0.3 --u2 2", "--k2 and --u2"),
        ("zeros 4x4 --u2 0", "must be positive"),
        ("zeros 4x4 --k2 nan", "finite number"),
        ("zeros 4x4 --ratio 1/0", "finite number"),
        ("polynomial 4x4 --bivariate --ratio 2", "--ratio"),
        ("polynomial 4x4 --k2 0.3 --format pari", "exact counts"),
        ("polynomial 4x4 --variable K", "not a polynomial in K"),
        ("verify 4x4 --boundary torus", "no closed form"),
        ("zeros 4x4 --boundary open --method analytic", "no closed form"),
        ("zeros 1x4 --boundary torus", "at least 2"),
        ("zeros 4x4 --lattice kagome --boundary brascamp-kunz", "kagome"),
        ("zeros 4x4 --values log", "applies to a file"),
        ("zeros 4by4", "neither a size"),
        ("zeros infinite", "infinite"),
        ("plot circles 4x4 -o z.png", "KIND"),
        ("zeros 4x4 -o nowhere/z.csv", "directory does not exist"),
        ("zeros 4x4 -o z.pol", "no format"),
        ("zeros 4x4 --workers 0", "workers"),
        ("zeros 4x4 --colour", "No such option"),
        ("derivation 8x8", "24 spins"),
        ("derivation 2x2 --k2 0", "dual coupling"),
        ("thermo 4x4", "--k"),
        ("thermo 4x4 --k 1:2", "START:STOP:COUNT"),
        ("thermo infinite --k critical --k2 0", "no critical coupling"),
        ("density 4x4 --bins 0", "bins"),
        ("scaling 4x4 8x8", "three sizes"),
        ("scaling 4x4 8x8 8x8", "same size"),
        ("plot zeros 4x4", "-o"),
        ("plot zeros 4x4 -o z.gif", ".pdf"),
        ("plot zeros 4x4 -o z.png --window 1:0:0:1", "--window"),
        ("lee-yang 4x4", "--k"),
        ("lee-yang 4x4 --k 0.3 --variable u", "mu or in h"),
        ("lee-yang 4x4 --k 0.3 --k2 0.2", "--ratio"),
        ("lee-yang 4x4 --k 0.3 --fugacity 2", "already in a field"),
        ("lee-yang 2x2x2 --lattice cubic --k critical", "no critical coupling"),
        ("lee-yang 100000x100000 --k 1", "--force"),
        ("zeros 4x4 --variable mu", "unknown variable"),
        ("zeros 4x4 --fugacity 0", "must not be 0"),
        ("zeros 3x3 --boundary torus --imaginary-field", "vanishes everywhere"),
        ("zeros 3x3x3", "--lattice cubic"),
        ("zeros 3x3 --lattice cubic", "three sides"),
        ("polynomial 6x6x6 --lattice cubic --boundary torus", "--force"),
    ],
)
def test_bad_input(line, cause, cli):
    outcome = cli(line)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err and len(outcome.err.splitlines()) <= 2
    assert list(Path().iterdir()) == []


def test_force_overrides_the_limits(cli, monkeypatch):
    monkeypatch.setattr("fisherzeros.limits.MOST_BYTES", 1)
    assert cli("verify 4x4").code == 2
    assert cli("verify 4x4 --force").code == 0


@pytest.mark.parametrize("size", ["16x16", "16X16", "16×16"])
def test_verify_reports(size, cli):
    report = cli(f"verify {size} --format json").json
    assert (report["passed"], report["degree"], report["distinct_zeros"]) == (True, 512, 512)
    assert report["digits_agreed"] >= 300


def test_failed_checks_exit_with_1(cli):
    assert cli("derivation 2x4 --wrong-sign 62 --format json").json["passed"] is False
    assert cli("derivation 2x4 --wrong-sign 62").code == 1
    document = cli("polynomial 4x4 --format json --variable x").json
    Path("good.json").write_text(json.dumps(document))
    document["coefficients"][8] = "18265"
    Path("bad.json").write_text(json.dumps(document))
    cli("zeros 4x4 --digits 300 -o zeros.csv")
    assert [
        cli(f"verify 4x4 --against {n}").code for n in ("good.json", "zeros.csv", "bad.json")
    ] == [0, 0, 1]


def test_default_outputs(cli):
    assert cli("polynomial 1x2").out == "energy,count\n-4,1\n0,2\n4,1\n"
    assert cli("polynomial 1x2 --bivariate").out.startswith("horizontal,vertical,count\n-2,-2,1\n")
    assert cli("zeros 1x2").out == "re,im,radius,multiplicity\n0,-1,0,2\n0,1,0,2\n"
    assert [row["K"] for row in cli("thermo 2x2 --k -0.1:0.2:4").rows] == [
        "-0.1",
        "0",
        "0.1",
        "0.2",
    ]
    assert (
        cli("density 4x4 --bins 2 --digits 3").out
        == "angle,density,limit\n1.57,0.159,0.159\n4.71,0.159,0.159\n"
    )
    assert cli("density 4x4 --bins 2 --cumulative").rows[-1]["count"] == "16"
    assert cli("zeros 11x12").out == cli("zeros 11x12 --method numeric").out


@pytest.mark.parametrize("command", ["", *program.commands, *(f"plot {kind}" for kind in KINDS)])
def test_help_has_examples(command, cli):
    outcome = cli(f"{command} --help")
    assert outcome.code == 0 and f"  fisherzeros {command}" in outcome.out.split("Examples:")[1]


def test_help_lists_in_groups_only_what_a_command_takes(cli):
    thermo, zeros = (cli(f"{command} --help").out for command in ("thermo", "zeros"))
    assert "--variable" in zeros and "--variable" not in thermo and "--method" not in thermo
    assert zeros.index("Running:") < zeros.index("Reading a file:") < zeros.index("--values")


def test_python_can_do_what_the_command_line_does(cli):
    torus = fz.model("4x4", boundary="torus")
    for line, result in {
        "zeros --leading": fz.find_zeros(torus, leading=True),
        "polynomial --bivariate": torus.bivariate_counts(),
        "thermo --k 0:1:3": fz.thermodynamics(torus, ["0:1:3"]),
        "density --bins 2": fz.density.histogram(torus, 2),
    }.items():
        fz.save(result, "a.json")
        assert cli(f"{line} 4x4 --boundary torus --format json").out == Path("a.json").read_text()


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        [*PROGRAM, "zeros", "60x60"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdout.readline() == b"re,im,radius,multiplicity\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a terminal device")
def test_progress_shows_on_a_terminal_and_ctrl_c_ends_quietly():
    screen, terminal = os.openpty()
    subprocess.run(["stty", "rows", "24", "cols", "80"], stdin=terminal, check=True)
    with subprocess.Popen(
        [*PROGRAM, "verify", "80x80"],
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"roots" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    with contextlib.suppress(OSError):  # a terminal with nothing left to read
        shown += os.read(screen, 65536)
    os.close(screen)
    assert b"Traceback" not in shown


def test_the_main_job_does_not_import_matplotlib():
    code = "import sys, fisherzeros as fz; fz.verify(fz.BrascampKunz(2, 2))"
    code += "; import fisherzeros.cli.commands"
    subprocess.run(
        [sys.executable, "-c", code + "; assert 'matplotlib' not in sys.modules"], check=True
    )


posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes and signals")


@posix
@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("verify 4x4 --against wrong.json", 1),
        ("verify 4x4 --against wrong.json -o /dev/stdout", 1),
        ("derivation 2x2 --wrong-sign 62", 1),
        ("verify 4x3", 2),
        ("zeros wrong.json -o z.csv", 0),
    ],
)
def test_a_closed_pipe_does_not_change_the_outcome(line, code, cli):
    cli("polynomial 2x4 -o wrong.json")
    reader, writer = os.pipe()
    os.close(reader)
    outcome = subprocess.run([*PROGRAM, *line.split()], stdout=writer, stderr=writer)
    os.close(writer)
    assert outcome.returncode == code and Path("z.csv").exists() == ("z.csv" in line)


@posix
@pytest.mark.parametrize("mode", ["ab", "wb"])
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_a_descriptor_is_written_through(name, mode, cli):
    Path("link").symlink_to("/dev/stdout")
    with open("log", mode, buffering=0) as log:
        log.write(b"before\n")
        subprocess.run([*PROGRAM, "polynomial", "1x2", "-o", name], stdout=log, check=True)
        log.write(b"after\n")
    assert Path("log").read_text() == "before\nenergy,count\n-4,1\n0,2\n4,1\nafter\n"


@posix
@pytest.mark.parametrize(
    "line", ["thermo infinite --k 0.3:0.4:500 --digits 200", "density 4x4 --bins 999 --digits 300"]
)
@pytest.mark.parametrize("calls", [1, 50])
def test_ctrl_c_is_heard_inside_an_integral(line, calls):
    code = f"""
import signal, sys
from fisherzeros.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
seen = []
def interrupt(frame, event, _):
    if event == "call" and frame.f_code.co_name == "integrand":
        seen.append(frame)
        if len(seen) == {calls}:
            signal.raise_signal(signal.SIGINT)
sys.setprofile(interrupt)
main()
"""
    command = [sys.executable, "-c", code, *line.split()]
    outcome = subprocess.run(command, capture_output=True, timeout=120)
    assert (outcome.returncode, outcome.stdout, outcome.stderr) == (130, b"", b"")


def test_a_lost_worker_is_advised_a_checkpoint_only_where_there_is_one(cli, monkeypatch):
    def lose_a_worker(*_, **__):
        raise fz.WorkerError("the workers were lost; run it again")

    monkeypatch.setattr("fisherzeros.runtime.execution.Runner.map", lose_a_worker)
    assert "--checkpoint" in cli("verify 8x8").err
    outcome = cli("scaling 4x4 6x6 8x8")
    assert outcome.code == 1 and "lost" in outcome.err and "--checkpoint" not in outcome.err


@pytest.mark.parametrize("line", ["polynomial", "polynomial --joint", "zeros"])
def test_couplings_of_six_decimals_are_refused_at_once(line, cli):
    Path("b").write_text("".join(f"{k} {(k + 1) % 16} 0.{123457 + 999 * k}\n" for k in range(16)))
    outcome = cli(f"{line} b --values bonds -o z.csv")
    assert outcome.code == 2 and "round them" in outcome.err and os.listdir() == ["b"]


@pytest.mark.parametrize("line", ["--version", "--help", "zeros --help", "plot zeros --help"])
def test_the_help_loads_no_mathematics(line):
    command = [sys.executable, "-X", "importtime", "-m", "fisherzeros", *line.split()]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {row.split()[-1] for row in log.splitlines()}
    assert "click" in loaded and not loaded & {"flint", "numpy", "matplotlib"}
