"""The options, in groups. Each docstring is a heading in the help."""

from ..choices import DECIMALS, FIELD_VARIABLES, METHODS, REPEATS, VALUES, VARIABLES
from ..errors import InputError
from .parsing import Group, option

BOUNDARIES = ("brascamp-kunz", "torus", "cylinder", "open", "self-dual")
LATTICES = ("square", "triangular", "honeycomb", "kagome", "cubic")
MEANINGS = (
    "u = exp(2K), z = sinh 2K, x = exp(-4K), v = tanh K (for Potts too), y = exp(K), K, "
    "t = exp(-K spacing), or for Potts p = (y - 1)/sqrt(Q). For Lee-Yang zeros, h or the fugacity "
    "mu = exp(-2h), which for Potts and Blume-Capel is exp(-h)."
)


class Output(Group):
    """Output."""

    digits: int = option(30, "D", "Significant digits.")
    variable: str | None = option(
        None,
        (*VARIABLES, *FIELD_VARIABLES),
        f"{MEANINGS} [default: u; y for Potts and Blume-Capel; t for a file]",
    )
    output: str | None = option(None, "FILE", "The file to write.", "-o")
    format: str | None = option(None, (), "[default: by the suffix of -o, else the first]")


class Running(Group):
    """Running."""

    workers: int = option(1, "W", "Processes to use.")
    scheduler: str | None = option(None, "ADDRESS", "Use the Dask cluster at this address.")
    force: bool = option(False, "", "Start even if the estimated cost is past the limits.")
    quiet: bool = option(False, "", "No progress and no notes.", "-q")


class Lattice(Group):
    """The model."""

    boundary: str | None = option(
        None, BOUNDARIES, "The edges of a size. [default: brascamp-kunz if square, else open]"
    )
    lattice: str | None = option(None, LATTICES, "The lattice of a size. [default: square]")
    imaginary_field: bool = option(False, "", "The field i pi/2, which is --fugacity -1.")
    fugacity: str | None = option(
        None,
        "MU",
        "A fixed field: exp(-2h), or for Potts and Blume-Capel exp(-h). Also for a file with M.",
    )
    k2: str | None = option(None, "K2", "Fix the vertical coupling; variables then refer to K1.")
    u2: str | None = option(None, "P/Q", "Fix exp(2 K2) at a rational, which keeps counts exact.")
    ratio: str | None = option(None, "P/Q", "Set J2/J1.")
    potts: int | None = option(None, "Q", "Potts spins of Q colours; also for a file of bonds.")
    blume_capel: str | None = option(
        None, "D", "Spins -1, 0, 1 in the crystal field D; also for a file of bonds."
    )


class Disorder(Group):
    """Random bonds."""

    disorder: str | None = option(None, "P", "Each bond changes sign with this probability.")
    dilution: str | None = option(None, "P", "Each bond is removed with this probability.")
    samples: int | None = option(
        None, "N", "How many samples to draw; or how many files make one size. [default: 1]"
    )
    seed: int | None = option(None, "S", "The same seed gives the same samples. [default: 0]")


class Resuming(Group):
    """Many samples."""

    checkpoint: str | None = option(None, "FILE", "Keep each sample's result here, and resume.")


class File(Group):
    """Reading a file."""

    values: str | None = option(None, VALUES, "What the file holds.")
    energy_column: str | None = option(None, "COLUMN", "Where E is: a name, or a number from 1.")
    value_column: str | None = option(None, "COLUMN", "Where the counts or their logarithms are.")
    magnetisation_column: str | None = option(None, "COLUMN", "Where M is, or 'none'.")
    empty: str | None = option(None, "VALUE", "The value that marks an empty level, or 'none'.")
    error: str | None = option(None, "DELTA", "A bound on the error of ln g. [default: as printed]")
    spacing: str | None = option(None, "D", "The energy between a file's levels.")
    repeats: str | None = option(None, REPEATS, "What to keep of a repeated energy or bond.")
    decimal: str | None = option(None, DECIMALS, "A file's decimal sign.")
    energy_scale: str | None = option(None, "S", "E is S times the energy column.")
    bin: str | None = option(None, "WIDTH", "Pool the energies in bins.")
    row_energies: str | None = option(None, "FIRST:STEP", "The E of each row of a g(E, M) matrix.")


class Simulation(Group):
    """Reading a simulation."""

    at: str | None = option(None, "K0", "The coupling of a run; or K1,K2,... by file or by column.")
    discard: int | None = option(None, "N", "Drop the first N energies of a series.")
    autocorrelation: str | None = option(
        None, "TAU", "The autocorrelation time behind a histogram. [default: 0.5, independent]"
    )
    error_column: str | None = option(None, "COLUMN", "The standard error of each ln g, or 'none'.")
    histogram_column: str | None = option(None, "COLUMN", "The visits of a run with these weights.")


class Reading(Simulation, File):
    """The options of `load`, which the help shows under two headings."""


class Solver(Group):
    """The root finder."""

    checkpoint: str | None = option(None, "FILE", "Save the search here, and resume from it.")
    no_symmetries: bool = option(False, "", "Do not shrink the polynomial by its symmetries.")


class Counts(Group):
    """What to count."""

    bivariate: bool = option(False, "", "Count states by their horizontal and vertical bond sums.")
    joint: bool = option(False, "", "Count states by their energy and magnetisation.")


class Selection(Group):
    """Which zeros."""

    method: str = option("auto", METHODS, "Closed form, or root finder.")
    leading: bool = option(False, "", "Only the zero with Re K > 0 and the smallest Im K > 0.")
    first: int | None = option(None, "N", "The N such zeros nearest the real axis, in order.")
    window: str | None = option(None, "L,R,B,T", "Only those within left,right,bottom,top.")


class Edge(Group):
    """Lee-Yang zeros."""

    k: str | None = option(None, "K", "Their coupling: a number, or 'critical'.")

    def required(self) -> str:
        if self.k is None:
            raise InputError("give the coupling with --k, such as --k 0.4 or --k critical")
        return self.k


class Nearest(Group):
    """Which zeros."""

    leading: bool = option(False, "", "Only the zero with the smallest Im h > 0.")
    first: int | None = option(None, "N", "The N such zeros nearest the real axis, in order.")
    window: str | None = option(None, "L,R,B,T", "Only those within left,right,bottom,top.")


class Against(Group):
    """What to check."""

    against: str | None = option(None, "FILE", "This polynomial, or these zeros, and not our own.")


class Steps(Group):
    """The derivation."""

    k: str = option("0.3", "K", "The coupling K1.")
    wrong_sign: str | None = option(None, "STEP", "Spoil a sign in a step, such as 20-23.")


class Thermo(Group):
    """Thermodynamics."""

    k: str | None = option(None, "K", "A coupling, 'critical' or START:STOP:COUNT; or several.")
    spins: int | None = option(None, "N", "The number of spins behind a file.")


class Bins(Group):
    """The density."""

    bins: int = option(64, "B", "Bins over [0, 2 pi).")
    cumulative: bool = option(False, "", "Count the zeros below each angle instead.")


class Sizes(Group):
    """Scaling."""

    sizes: str | None = option(None, "L,L,...", "The linear size of each source, for files.")
    dimension: int | None = option(None, "D", "For files: L = spins^(1/D). [default: 2]")
    correction: str | None = option(None, "OMEGA", "For data with errors: corrections in L^-OMEGA.")
    first: int | None = option(None, "N", "Find the transition's order, from N zeros of each size.")


class Figure(Group):
    """The figure."""

    width: str = option("1", ("1", "2"), "In journal columns.")
    window: str | None = option(None, "L,R,B,T", "Zoom to left,right,bottom,top.")
    title: str | None = option(None, "TEXT", "A title. Like a label, it may hold $mathematics$.")
    label: tuple[str, ...] = option((), "TEXT", "A legend entry; once for each source.")


class Plane(Group):
    """The plane."""

    inset: str | None = option(None, "L,R,B,T", "Magnify this in a small frame.")
    no_locus: bool = option(False, "", "Leave out the limit curves.")


class Bonds(Group):
    """What to draw."""

    j3_torus: bool = option(False, "", "The torus with its rows of ±J3.")


class Curve(Group):
    """What to draw."""

    quantity: str = option(
        "specific_heat", ("specific_heat", "energy", "entropy", "log_z"), "Per spin."
    )
