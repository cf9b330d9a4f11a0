"""How a file is to be read."""

from dataclasses import dataclass, field
from fractions import Fraction

from ...errors import InputError

VALUES = ("count", "log", "log10", "log-weight", "series", "histogram", "coefficients", "bonds")
REPEATS = ("sum", "first", "last")
DECIMALS = ("point", "comma")


@dataclass
class Options:
    """`load` documents the fields. `notes` collects how the file was read."""

    name: str
    values: str | None = None
    energy_column: str | int | None = None
    value_column: str | int | None = None
    error_column: str | int | None = None
    histogram_column: str | int | None = None
    empty: str | None = None
    repeats: str | None = None
    decimal: str | None = None
    variable: str = "t"
    discard: int = 0
    error: Fraction | None = None
    spacing: Fraction | None = None
    at: Fraction | None = None
    autocorrelation: Fraction | None = None
    energy_scale: Fraction | None = None
    bin: Fraction | None = None
    row_energies: tuple[Fraction, Fraction] | None = None
    notes: list[str] = field(default_factory=list)

    def note_footer(self, line: int | None) -> None:
        if line is not None:
            self.notes.append(f"the text from line {line} on is not read")


def check_options(options: Options) -> None:
    for name, choices in (("values", VALUES), ("repeats", REPEATS), ("decimal", DECIMALS)):
        if (choice := getattr(options, name)) not in (None, *choices):
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {choice!r}")
    if not 0 <= (options.error or 0) <= 1000:
        raise InputError("error is an uncertainty of ln g, so it must be from 0 to 1000")
    if options.spacing is not None and options.spacing <= 0:
        raise InputError("spacing must be positive")
    for name, least, most in (
        ("bin", 1e-100, 1e15),
        ("autocorrelation", 0.5, 1e15),
        ("at", -1e4, 1e4),
    ):
        if (value := getattr(options, name)) is not None and not least <= value <= most:
            raise InputError(f"--{name} must be from {least:g} to {most:g}")
    for name, step in (
        ("--energy-scale", options.energy_scale),
        ("the step of --row-energies", options.row_energies and options.row_energies[1]),
    ):
        if step is not None and not (
            abs(step) >= 1e-100 and max(step.as_integer_ratio(), key=abs).bit_length() < 400
        ):
            raise InputError(f"{name} must not be 0, and may have at most 100 digits")
    is_histogram = options.values == "histogram" or options.histogram_column is not None
    for is_given, applies, message in (
        (
            options.at is not None,
            options.values in ("series", "histogram"),
            "--at needs --values series or --values histogram",
        ),
        (options.discard, options.values == "series", "--discard needs --values series"),
        (
            options.autocorrelation,
            is_histogram,
            "--autocorrelation applies to a histogram; a series shows its own",
        ),
        (
            options.error is not None,
            not is_histogram
            and options.values != "series"
            and options.error_column in (None, "none"),
            "--error is a bound for a table with no statistical errors of its own; leave it out",
        ),
        (
            options.error_column or options.row_energies or options.histogram_column,
            options.values not in ("series", "coefficients", "bonds"),
            (
                f"--values {options.values} takes no --error-column, "
                "--histogram-column or --row-energies"
            ),
        ),
        (
            options.histogram_column,
            not options.error_column,
            "give only one of --error-column and --histogram-column",
        ),
    ):
        if is_given and not applies:
            raise InputError(message)
