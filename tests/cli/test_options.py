"""Every option that a command shows either changes its result or is refused."""

from pathlib import Path

import numpy as np
import pytest

import fisherzeros as fz
from fisherzeros.cli.commands import program
from fisherzeros.cli.options import Reading

# A call of each command, on which all of its options can act.
CALLS = {
    "polynomial": "2x4 --k2 0.3",
    "zeros": "2x4",
    "lee-yang": "2x4 --k 0.3",
    "verify": "2x4 --digits 5",
    "derivation": "1x2 --digits 3",
    "thermo": "2x4 --k 0.3",
    "density": "2x4 --bins 12 --digits 3",
    "scaling": "2x2 3x4 4x6 --format json",
    "plot zeros": "2x4 -o a.svg",
    "plot lee-yang": "2x2 --k 0.3 -o a.svg",
    "plot phase": "2x2 -o a.svg",
    "plot density": "2x4 -o a.svg",
    "plot scaling": "2x2 3x4 4x6 -o a.svg",
    "plot thermo": "2x4 --k 0.3,0.4 -o a.svg",
    "plot coefficients": "2x4 -o a.svg",
    "plot errors": "2x4 --digits 5 -o a.svg",
    "plot lattice": "2x4 -o a.svg",
}
VALUES = {
    "digits": "7",
    "variable": "x",
    "boundary": "open",
    "lattice": "kagome",
    "fugacity": "2",
    "k2": "0",
    "u2": "1",
    "ratio": "-2",
    "k": "0.2",
    "spins": "5",
    "first": "2",
    "window": "0.1,9,0.1,2",
    "inset": "0,1,0,2",
    "against": "missing.json",
    "wrong_sign": "62",
    "bins": "3",
    "sizes": "2,3,5",
    "dimension": "3",
    "correction": "1",
    "width": "2",
    "title": "Title",
    "label": "Label",
    "quantity": "energy",
    "values": "log",
    "repeats": "sum",
    "decimal": "comma",
    "row_energies": "0:4",
    "disorder": "0.5",
    "dilution": "0.5",
}
# These say where and how the work is done, and must leave the result as it is.
OF_THE_WORK = {"workers", "scheduler", "force", "quiet", "output", "format"}
OF_THE_WORK |= {"method", "checkpoint", "no_symmetries"}
# No figure can show these, though they are passed on.
UNSEEN = {("plot zeros", "digits"), ("plot lee-yang", "digits"), ("plot scaling", "digits")}
UNSEEN |= {("plot lattice", name) for name in ("fugacity", "imaginary_field", "blume_capel")}


def arguments(option):
    return [option.opts[-1]] if option.is_flag else [option.opts[-1], VALUES.get(option.name, "2")]


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=pytest.mark.slow if "plot" in name else ()) for name in CALLS]
)
def test_an_option_changes_the_result_or_is_refused(name, cli):
    def result(*more):
        Path("a.svg").write_text("")
        outcome = cli(f"{name} {CALLS[name]}", *more)
        return outcome.code, outcome.out, Path("a.svg").read_text(), "no effect" in outcome.err

    plain, ignored = result(), []
    assert plain[0] == 0
    for option in program.commands[name.split()[0]].params:
        is_exempt = option.name in OF_THE_WORK or (name, option.name) in UNSEEN
        if option.opts[0][0] == "-" and not is_exempt and result(*arguments(option)) == plain:
            ignored.append(option.name)
    assert ignored == []


@pytest.mark.parametrize(
    "source",
    ["z.json", "z.csv", "p.json", "p.txt", "all.json", "b --values bonds", "run --values series"],
)
def test_a_reading_option_changes_the_result_or_is_refused(source, cli):
    for line in ("zeros 2x2 -o z.json", "zeros 2x2 -o z.csv", "polynomial 2x2 -o p.json"):
        cli(line)
    Path("p.txt").write_text("x^2 - 2")
    Path("b").write_text("1 2 1\n2 3 2\n")
    np.savetxt("run", np.random.default_rng(0).choice([-8, 0, 0, 4], 2000), "%d")
    fz.save(fz.load("run", values="series", at=0.3), "all.json")
    line = f"zeros {source}" + " --at 0.3" * ("series" in source)
    plain = cli(line)
    assert plain.code == 0
    ignored = {
        option.name
        for option in Reading.options()
        if cli(line, *arguments(option)).out == plain.out
    }
    # These settle doubts, and so change nothing where a file of that kind leaves none.
    settling = {
        "p.txt": {"decimal", "spacing"},
        "b": {"decimal", "repeats"},
        "run": {"decimal", "bin"},
    }
    assert ignored <= settling.get(source.split()[0], set())


def test_an_option_that_one_of_several_files_takes_is_accepted(cli):
    cli("polynomial 4x4 --boundary torus -o p.json")
    np.savetxt("g", [(-4, 0.5), (0, 1.5), (4, 0.7)])
    assert cli("plot coefficients p.json g --values log -o a.svg").code == 0


def test_saved_zeros_are_held_to_the_digits_asked_for(cli):
    for name in ("z.json", "z.csv"):
        cli(f"zeros 4x4 --digits 20 -o {name}")
        assert "digits, not 100" in cli(f"zeros {name} --digits 100").err
        assert cli(f"zeros {name} --digits 5").out == cli("zeros 4x4 --digits 5").out
        assert cli(f"zeros {name}").out == cli("zeros 4x4 --digits 20").out
    assert cli("zeros z.json --digits 30").code == 2
    with pytest.raises(fz.InputError, match="hold 20 digits"):
        fz.find_zeros(fz.load("z.json"), 100)
    assert fz.find_zeros(fz.find_zeros("x^2 - 2"), 100)[0].radius < 1e-100


@pytest.mark.parametrize(
    "line",
    [
        "zeros 4x4 --method analytic --checkpoint c",
        "zeros 4x4 --method analytic --checkpoint c -o z.npy",
        "zeros z.json --no-symmetries",
        "zeros z.json --method numeric",
        "verify 2x2 --against z.json --checkpoint c",
        "plot density 4x4 --k2 0.3 --bins 8 -o a.svg",
    ],
)
def test_options_that_have_no_part_together_are_refused(line, cli):
    cli("zeros 2x2 -o z.json")
    assert cli(line).code == 2


def test_each_kind_of_plot_has_its_own_help_and_may_follow_the_options(cli):
    lattice, zeros = (cli(f"plot {kind} --help").out for kind in ("lattice", "zeros"))
    assert "--j3-torus" in lattice and "--j3-torus" not in zeros and "--inset" in zeros
    assert zeros.startswith("Usage: fisherzeros plot zeros [OPTIONS] SOURCES")
    assert cli("plot -o a.svg --title thermo zeros 2x2").code == 0


@pytest.mark.parametrize("command", ["zeros", "thermo", "scaling", "combine", "plot zeros"])
def test_help_has_short_groups_and_those_for_files_come_last(command, cli):
    sections = [part.splitlines() for part in cli(f"{command} --help").out.split("\n\n")]
    counts = {lines[0]: sum(line.startswith("  -") for line in lines) for lines in sections}
    assert list(counts)[-3:] == ["Running:", "Reading a file:", "Reading a simulation:"]
    assert max(counts.values()) <= 12


def test_the_list_of_commands_cuts_no_summary_short(cli):
    assert "..." not in cli("--help").out.partition("Commands:")[2]


def test_a_message_names_arguments_in_python_and_flags_on_the_command_line(cli):
    Path("`odd`.txt").write_text("-8 0.5\n0 2.5\n8 0.5\n")
    with pytest.raises(fz.InputError, match="`values='log'` for ln g") as refusal:
        fz.load("`odd`.txt")
    said = cli("zeros `odd`.txt").err
    assert "--" not in str(refusal.value) and "--values log for ln g" in said
    assert said.count("`") == 2
