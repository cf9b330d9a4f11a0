"""How a file is to be read."""

from dataclasses import dataclass, field
from fractions import Fraction

from ...choices import DECIMALS, REPEATS, VALUES
from ...errors import InputError
from ...notes import Kind, Note
from ...source import ISING, Spin

Column = str | int | None  # a name, or a number from 1

# The options that each kind of file takes. A table takes them all.
TAKEN = {
    "saved zeros": "",
    "a saved estimate": "",
    "a saved polynomial": "error",
    "a bare polynomial": "error spacing decimal",
    "a graph": "value_column repeats decimal energy_scale",
    "a series": "energy_column magnetisation_column decimal energy_scale bin at discard",
}
# Giving one of these for a file that does not take it would change what the result means.
NEVER_IGNORED = ("at", "energy_scale", "bin", "row_energies", "error_column", "histogram_column")


@dataclass
class Options:
    """`load` documents the fields. `notes` collects how the file was read."""

    name: str
    values: str | None = None
    energy_column: Column = None
    value_column: Column = None
    error_column: Column = None
    histogram_column: Column = None
    magnetisation_column: Column = None
    empty: str | None = None
    repeats: str | None = None
    decimal: str | None = None
    variable: str = "t"
    discard: int | None = None
    error: Fraction | None = None
    spacing: Fraction | None = None
    at: tuple[Fraction, ...] | None = None
    autocorrelation: Fraction | None = None
    energy_scale: Fraction | None = None
    bin: Fraction | None = None
    row_energies: tuple[Fraction, Fraction] | None = None
    notes: list[str] = field(default_factory=list)
    spin: Spin = ISING  # as one of our own files states it

    def note_footer(self, line: int | None) -> None:
        remark = f"the text from line {line} on is not read"
        if line is not None and remark not in self.notes:
            self.notes.append(remark)

    def apply_to(self, kind: str, *values: str) -> None:
        """Refuse or note each option that this kind of file, with such `values`, does not take."""
        taken = ["name", "variable", "notes", "spin", *TAKEN[kind].split()]
        if self.values in values:
            taken.append("values")
        for name, value in list(vars(self).items()):
            if name not in taken and value is not None:
                remark = f"`{name}` has no effect on {kind}"
                if name in NEVER_IGNORED or (name == "values" and value in ("log-weight", "bonds")):
                    raise InputError(remark)
                self.notes.append(Note(remark, Kind.UNUSED, name))


def check_options(options: Options) -> None:
    for name, choices in (("values", VALUES), ("repeats", REPEATS), ("decimal", DECIMALS)):
        if (choice := getattr(options, name)) not in (None, *choices):
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {choice!r}")
    if not 0 <= (options.error or 0) <= 1000:
        raise InputError("error is an uncertainty of ln g, so it must be from 0 to 1000")
    if options.spacing is not None and options.spacing <= 0:
        raise InputError("spacing must be positive")
    _check_range("`bin`", options.bin, 1e-100, 1e15)
    _check_range("`autocorrelation`", options.autocorrelation, 0.5, 1e15)
    for coupling in options.at or ():
        _check_range("`at`", coupling, -1e4, 1e4)
    _check_step("`energy_scale`", options.energy_scale)
    if options.row_energies is not None:
        _check_step("the step of `row_energies`", options.row_energies[1])
    _check_combinations(options)


def _check_range(name: str, value: Fraction | None, least: float, most: float) -> None:
    if value is not None and not least <= value <= most:
        raise InputError(f"{name} must be from {least:g} to {most:g}")


def _check_step(name: str, step: Fraction | None) -> None:
    if step is None:
        return
    if abs(step) < 1e-100 or max(step.as_integer_ratio(), key=abs).bit_length() >= 400:
        raise InputError(f"{name} must not be 0, and may have at most 100 digits")


def _check_combinations(options: Options) -> None:
    is_series = options.values == "series"
    is_histogram = options.values == "histogram" or options.histogram_column is not None
    has_errors = is_series or is_histogram or options.error_column not in (None, "none")
    if options.at is not None and options.values not in ("series", "histogram"):
        raise InputError("`at` needs `values='series'` or `values='histogram'`")
    if options.discard and not is_series:
        raise InputError("`discard` needs `values='series'`")
    if options.autocorrelation and not is_histogram:
        raise InputError("`autocorrelation` applies to a histogram; a series shows its own")
    if options.error is not None and has_errors:
        raise InputError(
            "`error` is a bound for a table with no statistical errors of its own; leave it out"
        )
    if options.histogram_column and options.error_column:
        raise InputError("give only one of `error_column` and `histogram_column`")
