"""A table of a density of states, as people save them. What is ambiguous is refused."""

from dataclasses import replace
from fractions import Fraction

from ...errors import InputError
from ...notes import warning
from ...numeric.precision import brief, to_fmpq
from ...numeric.rationals import common_divisor
from ...source import ISING, Source
from . import kinds
from .entries import Entry, energies_of, entries_of, grouped, without_empty_levels
from .estimates import read_estimate, read_probabilities
from .layout import Table
from .levels import exact_polynomial, read_levels
from .magnetisation import is_absolute, matrix_magnetisations, with_both_signs, with_m_named
from .options import Options

OWN_INEXACT = ["energy", "count", "radius"]
OWN_JOINT = ["energy", "magnetisation", "count"]


def read_table(table: Table, options: Options) -> Source:
    if options.row_energies is not None:
        return _read_matrix(table, *options.row_energies, options)
    if table.width == 1:
        if options.values == "histogram":
            raise InputError(
                "a histogram needs a column of energies; for a list of them, give `values='series'`"
            )
        rows = [(line, [str(k), fields[0]]) for k, (line, fields) in enumerate(table.rows)]
        numbered = replace(table, rows=rows, names=["index", *table.names] if table.names else [])
        return _read(numbered, (0, 1), options, is_sequence=True)
    table = with_m_named(table, options)
    columns = table.choose(options.energy_column, options.value_column, options.values)
    kinds.refuse_a_name_per_spin(table, columns[0], options)
    if 0 < len(table.names) < table.width and _counts_rows(table) and options.energy_column is None:
        raise InputError(
            "the header has fewer names than there are columns, and column 1 may number the rows; "
            "give `energy_column` and `value_column` as numbers"
        )
    energy, value = map(table.label, columns)
    options.notes.append(f"energy from {energy}, values from {value}")
    is_sequence = table.width == 2 and not table.names and _counts_rows(table) and columns == (0, 1)
    named = [k for k in table.with_role("magnetisation") if k not in columns]
    return _read(table, columns, options, is_sequence, named[0] if named else None)


def _read_matrix(table: Table, first: Fraction, step: Fraction, options: Options) -> Source:
    """g(E, M), with a row for each energy."""
    ms = matrix_magnetisations(table, options)
    rows = [
        (line, [str(to_fmpq(first + k * step)), cell, m])
        for k, (line, cells) in enumerate(table.rows)
        for cell, m in zip(cells, ms, strict=True)
    ]
    options.notes.append(
        f"a matrix whose {len(table.rows)} rows are energies; its columns are summed"
    )
    by_cell = Table(rows, ["energy", "values", "M"])
    return _read(by_cell, (0, 1), replace(options, repeats="sum"), False, magnetisation=2)


def _read(
    table: Table,
    columns: tuple[int, int],
    options: Options,
    is_sequence: bool,
    magnetisation: int | None = None,
) -> Source:
    """A sequence is rows of (n, value): a b-file or a list. If exact, it is a bare polynomial."""
    beside, is_relative = _side_column(table, columns, options)
    keeps_m = magnetisation is not None and options.magnetisation_column != "none"
    entries = entries_of(table, (*columns, beside), options, magnetisation if keeps_m else None)
    kind = kinds.kind_of_values(table, columns[1], entries, is_sequence, options)
    if is_sequence and options.energy_scale is None and kind != "histogram":
        spacing = options.spacing or Fraction(1)
        note = f"entry n is the coefficient of t^n, taken as the level of energy {brief(spacing)} n"
        options.notes.append(note if options.spacing else f"{note} (`spacing` changes that)")
        if kind == "count" and options.error is None and all(e.value.is_whole for e in entries):
            terms = {int(entry.energy.value): entry.value.value for entry in entries}
            return exact_polynomial(terms, None, spacing, options)
        entries = [e._replace(energy=e.energy.times(spacing)) for e in entries]
        options = replace(options, spacing=spacing)
    is_signed = _is_ours_with_signs(table, entries, options)
    is_linear = kind in kinds.LINEAR_KINDS
    negative = [entry.line for entry in entries if entry.value.mantissa < 0]
    if is_linear and negative and not is_signed:
        raise InputError(
            f"line {negative[0]}: the count is negative; give `values='log'` if these are "
            "logarithms, or `empty` if it marks an empty level"
        )
    is_joint = magnetisation is not None and _is_joint(table, columns[0], magnetisation)
    is_half = is_joint and keeps_m and kind != "histogram" and options.repeats in (None, "sum")
    if (
        is_half
        and entries
        and options.spin == ISING
        and not is_absolute(table.names[magnetisation or 0])
    ):
        entries = with_both_signs(entries, kind, options)
    repeats = options.repeats or ("sum" if options.bin or is_joint else None)
    groups = without_empty_levels(grouped(entries, repeats, options), is_linear, options)
    if kind == "log-weight":
        for group in groups.values():
            group[:] = [entry._replace(value=entry.value.negated()) for entry in group]
    energies = energies_of(groups)
    if not is_linear:
        logs = [max(entry.value.size for entry in group) for group in groups.values()]
        kinds.refuse_upside_down(energies, logs, kind)

    if kind == "histogram" and beside is None and not all(e.value.is_whole for e in entries):
        return read_probabilities(table, groups, options)
    if kind == "histogram" or (beside is not None and table.names != OWN_INEXACT):
        return read_estimate(table, groups, kind, is_relative, options)
    if is_signed and negative and options.error:
        raise InputError("`error` is an uncertainty of ln g, which needs counts that are positive")
    is_ours = table.names[:2] == OWN_INEXACT[:2]
    if options.spacing is None and not options.bin and _has_sure_energies(table, entries, options):
        lowest = min(groups)  # of a grid that may then be mostly empty
        spacing = common_divisor(energy - lowest for energy in groups)
        options = replace(options, spacing=spacing or None)
    if len(groups) > 8 and not is_ours and kinds.may_be_per_spin(energies, options):
        options.notes.append(warning(f"the energies may be per spin; {kinds.PER_SPIN}"))
    return read_levels(groups, len(table.rows), kind.removesuffix("-weight"), options)


def _is_ours_with_signs(table: Table, entries: list[Entry], options: Options) -> bool:
    """At a negative fugacity counts have signs. Then they are fractions, or sum to 0, or are of
    spins that the file states; and no slip would give any of these."""
    if table.names == OWN_INEXACT:
        return True
    if table.names != OWN_INEXACT[:2] or not all(entry.value.is_exact for entry in entries):
        return False
    counts = [entry.value.value for entry in entries]
    return sum(counts) == 0 or any(c.denominator > 1 for c in counts) or options.spin != ISING


def _has_sure_energies(table: Table, entries: list[Entry], options: Options) -> bool:
    """Whether the table is ours, so that no energy is a slip. Over all the states of Ising spins
    in zero field, the mean energy is 0."""
    if table.names not in (OWN_INEXACT, OWN_INEXACT[:2], OWN_JOINT):
        return False
    if not all(entry.energy.is_exact for entry in entries):
        return False
    if options.spin != ISING or _is_ours_with_signs(table, entries, options):
        return True
    are_exact = all(entry.value.is_exact for entry in entries)
    return are_exact and sum(entry.energy.value * entry.value.value for entry in entries) == 0


def _side_column(
    table: Table, columns: tuple[int, int], options: Options
) -> tuple[int | None, bool]:
    """The column of errors or of visits, if any, and whether errors are those of ln g."""
    if options.histogram_column is not None:
        return table.find(options.histogram_column, "`histogram_column`"), False
    if options.error_column not in (None, "none"):
        found = table.find(str(options.error_column), "`error_column`")
        if found in columns:
            raise InputError(
                "`error_column` must differ from the columns of the energy and the value"
            )
        options.notes.append(f"the standard error of ln g from {table.label(found)}")
        return found, True
    if table.names == OWN_INEXACT:
        return 2, False
    named = [k for k in range(table.width) if table.role(k) == "error" and k not in columns]
    if not named or options.error_column == "none" or options.error is not None:
        return None, False
    # An error belongs to the column before it.
    if table.width > 3 and columns[1] + 1 not in named:
        raise InputError(
            f"{table.label(named[0])} may be the error of ln g; give "
            f"`error_column={named[0] + 1}` or `error_column='none'`"
        )
    found = columns[1] + 1 if table.width > 3 else named[0]
    options.notes.append(f"the standard error of each value from {table.label(found)}")
    return found, "ln" in table.names[found].lower()


def _counts_rows(table: Table) -> bool:
    """Whether the first column is 0, 1, 2... or 1, 2, 3..."""
    first = [text for _, text in table.column(0)]
    return any(first == [str(k + start) for k in range(len(first))] for start in (0, 1))


def _is_joint(table: Table, energy: int, magnetisation: int) -> bool:
    """Whether an energy has several rows, each with an M of its own."""
    pairs = {(fields[energy], fields[magnetisation]) for _, fields in table.rows}
    return len({level for level, _ in pairs}) < len(pairs) == len(table.rows)
