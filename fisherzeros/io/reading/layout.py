"""The shape of a table: its separator, its rows, its header, and the role of each column."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...errors import InputError
from .text import looks_numeric, shown

SEPARATORS = (";", "\t", ",", "|", None)  # None is any run of blanks
LONGEST_NAME = 200
# A spreadsheet's error cell starts with # too, and must not pass for a comment.
ERROR_CELL = re.compile(r"#(?:(?:DIV/0|VALUE|NUM|REF|NULL)!|N/A|NAME\?)")
NO_VALUE = re.compile(rf"{ERROR_CELL.pattern}|n/?a|null|none|missing|", re.I)
_COMMENT = re.compile(rf"\s*(?!{ERROR_CELL.pattern})(?:[#%!@]|//|\\\\)")
_TRAILING_COMMENT = re.compile(rf"(?:(?<=\d)(?<!/0)[#!]|\s(?!{ERROR_CELL.pattern})[#%!]).*")
_CONTENT = re.compile(r"[^\s,;|\"`=+:_-]")  # which a blank line or a rule lacks
_SETTING = re.compile(r"(?![lIO\d]+$|inf|nan)[^\W\d][\w ]*[:=]?", re.I | re.ASCII)
_ROLES = {
    "error": (
        r"(.*[_ ])?(err|errors?|sigma|σ|std|stdev|stddev|std_?err|sem|sd|uncertainty)([_ (].*)?|"
        r"(d|delta|δ)[_ ]?\(?(ln|log)?[_ ]?\(?g(\(e\))?\)*"
    ),
    "step": r"(mc_?|time_?)?(steps?|sweeps?|iter(ations?)?|time|mcs)([_ ]?(number|no\.?|#))?",
    "temperature": r"k?t|temp|temperature|beta|β",
    "histogram": (
        r"((ln|log)[_ (]*)?([hp]|[hp][(\[]e(, ?m)?[)\]]|.*hist.*|visits|freq.*|hits|prob.*)\)?"
    ),
    "log-weight": r"(ln|log)[_ (\[-]*(w|w\(e\)|weights?)[)\]]?",
    "energy": (
        r"(e|en|ene|erg|.*energ.*|e_?[a-z]|e/[jnvl].{0,2}|e\(i\)|index|power.*)( ?[\[(].*[\])])?"
    ),
    "log10": r"(log_?\(?10|lg(?![a-z]{2})).*",
    "log": r"(ln|log).*|.*[_ ](ln|log)([_ ].*)?|.*entropy.*|s(\(e\)|_e)?",
    "count": (
        r"(g|n|w|omega|ω|rho|dos)(_?e|\(e(, ?m)?\)|\[e\])?|.*(count|degenera|density|states|"
        r"multiplicit|coefficient).*"
    ),
    "magnetisation": r"(\||abs[_ (]?)?(m|mag.*)(\||\)|_?abs|_?tot(al)?)?",
    "site": r"j|source|target|(site|node|spin|vertex)[_ ]?[12ab]",
}
Rows = list[tuple[int, list[str]]]  # (line number, fields)


def role_of(name: str) -> str | None:
    if len(name := name.lower().strip()) > LONGEST_NAME:
        return None
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name)), None)


@dataclass(frozen=True)
class Table:
    """`names` may be fewer than the columns, or none."""

    rows: Rows
    names: list[str]
    remarks: str = ""  # the titles and comments above the rows
    separator: str | None = None
    footer: int | None = None  # the line at which any text under the rows starts

    @property
    def width(self) -> int:
        return len(self.rows[0][1])

    def column(self, index: int) -> list[tuple[int, str]]:
        return [(line, fields[index]) for line, fields in self.rows]

    def role(self, index: int) -> str | None:
        return role_of(self.names[index]) if index < len(self.names) else None

    def with_role(self, role: str) -> list[int]:
        return [k for k in range(self.width) if self.role(k) == role]

    def with_columns(self, columns: Sequence[int]) -> "Table":
        rows = [(line, [fields[k] for k in columns]) for line, fields in self.rows]
        return replace(self, rows=rows, names=[self.names[k] for k in columns])

    def label(self, index: int) -> str:
        name = f" ({shown(self.names[index])})" if any(self.names[index : index + 1]) else ""
        return f"column {index + 1}{name}"

    def find(self, choice: str | int, option: str) -> int:
        """The column that a user named, or numbered from 1."""
        text = str(choice).strip()
        if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= self.width:
            return int(text) - 1
        for fold in (str, str.lower):
            if matches := [k for k, name in enumerate(self.names) if fold(name) == fold(text)]:
                return matches[0]
        names = f", or one of {', '.join(map(shown, self.names[:12]))}" if self.names else ""
        raise InputError(f"there is no column {text!r}; {option} takes 1 to {self.width}{names}")

    def choose(
        self, energy: str | int | None, value: str | int | None, kind: str | None
    ) -> tuple[int, int]:
        """The columns of the energy and of the value."""
        options = {"`energy_column`": energy, "`value_column`": value}
        chosen = [None if c is None else self.find(c, option) for option, c in options.items()]
        densities = ("count", "log", "log10", "log-weight")
        searches = [(0, ("energy",)), (1, (kind,)), (1, densities), (1, ("histogram",))]
        for slot, roles in [s for s in searches if s[1] != (None,)]:
            named = [k for k in range(self.width) if self.role(k) in roles and k not in chosen]
            if len(named) > 1 and slot == 0:
                named = [k for k in named if self.names[k].lower() != "index"]
            if chosen[slot] is None and len(named) > 1 and roles == densities:
                break
            if chosen[slot] is None and len(named) == 1:
                chosen[slot] = named[0]
        free = [k for k in range(self.width) if k not in chosen]
        free = [k for k in free if self.role(k) not in ("error", "magnetisation")]
        if len(free) == chosen.count(None) and self.width <= 3:
            chosen = [free.pop(0) if k is None else k for k in chosen]
        if chosen[0] is None or chosen[1] is None:
            missing = [option for option, k in zip(options, chosen) if k is None]
            bonds = "For a list of bonds, give `values='bonds'`"
            matrix = "For a g(E, M) matrix, give `row_energies='FIRST:STEP'`"
            raise InputError(
                f"it has {self.width} columns, and nothing says which to use; "
                f"give {' and '.join(missing)} (a name, or a number from 1). "
                f"{bonds if self.width == 3 else matrix}"
            )
        if chosen[0] == chosen[1]:
            raise InputError("the energy and the value cannot be in the same column")
        return chosen[0], chosen[1]


def split_rows(lines: Sequence[str], first_line: int = 1) -> tuple[Rows, str | None]:
    """The lines that are neither blank nor comments, cut at the separator that fits them best."""
    numbered = enumerate(lines, first_line)
    body = [
        (k, _TRAILING_COMMENT.sub("", text)) for k, text in numbered if not _COMMENT.match(text)
    ]
    body = [(number, text) for number, text in body if _CONTENT.search(text)]
    sample = [text for _, text in body[:: len(body) // 200 + 1]]
    separator = max(SEPARATORS, key=lambda s: _fitness(sample, s))
    return [(number, _split(text, separator)) for number, text in body], separator


def without_footer(rows: Rows, width: int) -> tuple[Rows, int | None]:
    """The rows above any closing lines of text, and the line at which those start."""

    def is_text(fields: list[str]) -> bool:
        first = fields[0] if fields else ""
        is_worded = re.match(r"[*=<\[( -]{0,99}[^\W\d]{2}", first) is not None
        return is_worded and not looks_numeric(first) and not NO_VALUE.fullmatch(first)

    end = len(rows)
    while end > 1 and is_text(rows[end - 1][1]):
        end -= 1
    if end == len(rows):
        return rows, None
    line, fields = rows[end]
    may_be_a_row = len(fields) == width and line == rows[end - 1][0] + 1
    if may_be_a_row and looks_numeric(fields[-1]) and not re.match("total|sum", fields[0], re.I):
        return rows, None
    return rows[:end], line


def parse_table(lines: Sequence[str], first_line: int = 1, width: int = 0) -> Table:
    """`width` is the number of columns, where that is known."""
    rows, separator = split_rows(lines, first_line)
    widths = Counter(len(fields) for _, fields in rows if any(map(looks_numeric, fields)))
    if not widths:
        raise InputError("it has no rows of numbers")
    width = width or max(widths, key=lambda w: (widths[w], w))
    start = _first_row(rows, width)
    titles = {tuple(fields) for _, fields in rows[:start]}
    data = [row for row in rows[start:] if tuple(row[1]) not in titles]  # a header may recur
    data, footer = without_footer(data, width)
    for number, fields in data:
        if len(fields) != width:
            cause = "a value is missing" if len(fields) < width else "there is a value too many"
            if number == data[-1][0] and len(fields) < width:
                cause += ", so the file may be truncated"
            raise InputError(f"line {number}: {cause} ({len(fields)} of {width} columns)")
    first = data[0][0] - first_line
    is_padded = separator is not None and lines[first].rstrip(" ").endswith(separator)
    names = column_names(lines[:first], separator, width, is_padded)
    return Table(data, names, "\n".join(lines[:first][:200]), separator, footer)


def upright(table: Table) -> Table:
    """One or two long rows as columns, each named by its first field if that is a word."""
    if len(table.rows) > 2 or table.names or table.width < 2 + len(table.rows):
        return table
    columns = list(zip(*(fields for _, fields in table.rows)))
    names = [] if any(map(looks_numeric, columns[0])) else list(columns.pop(0))
    return Table([(table.rows[0][0], list(column)) for column in columns], names, table.remarks)


def _split(text: str, separator: str | None) -> list[str]:
    if separator is None:
        return [field.strip('"') for field in text.split()]
    fields = text.split(separator)
    if '"' in text and len(text) < 100_000:
        fields = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    fields = [field.strip().strip("\"'") for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields[1:] if separator == "|" and fields and not fields[0] else fields


def _fitness(sample: Sequence[str], separator: str | None) -> tuple[int, int]:
    """How well it cuts the lines into numbers; or failing that, as with named sites, into words."""
    rows = [[field for field in _split(text, separator) if field] for text in sample]
    rows = [row for row in rows if len(row) >= 2]
    with_numbers = [row for row in rows if len(list(filter(looks_numeric, row))) >= 2]
    only_numbers = [row for row in rows if all(map(looks_numeric, row))]
    cut = len(rows) if 2 * len(rows) > len(sample) else 0
    return len(with_numbers) + len(only_numbers), cut


def _first_row(rows: Rows, width: int) -> int:
    """Titles end at a row of numbers; or at any row with a number, once it may well be data."""

    def is_header(fields: list[str]) -> bool:
        return "energy" in map(role_of, fields) and not any(map(looks_numeric, fields))

    is_late = False
    plain = [k for k, (_, fields) in enumerate(rows[:1000]) if all(map(looks_numeric, fields))]
    last_plain = max(plain, default=0)
    for index, (_, fields) in enumerate(rows):
        is_late = is_late or is_header(fields)
        numeric = [looks_numeric(field) for field in fields if field]
        if any(numeric):
            is_title = any(is_header(later) for _, later in rows[index + 1 : index + 8])
            # Settings such as "seed 17" are passed over, if rows of nothing but numbers follow.
            is_setting = len(fields) <= 3 and _SETTING.fullmatch(fields[0]) and index < last_plain
            may_be_data = is_late or (len(fields) == width and not is_setting)
            if all(numeric) or (may_be_data and not is_title):
                return index
    raise InputError("it has no rows of numbers")


def column_names(
    preamble: Sequence[str], separator: str | None, width: int, is_padded: bool
) -> list[str]:
    """The nearest line above the data, a comment or not, that names the columns."""
    unrecognised: list[str] = []
    for line in reversed(preamble[-8:]):
        is_comment = _COMMENT.match(line) is not None
        for names in sorted(_ways_to_split(line, separator), key=lambda n: len(n) != width):
            if is_padded:  # the last columns may be empty throughout
                names = names[:width]
            roles = [role_of(name) for name in names]
            is_weak = is_comment and width > 1  # a comment may hold any words
            if len(names) == width and ({"energy", "site"} & set(roles) if is_weak else any(roles)):
                return names
            if 2 <= len(names) < width and roles[0] == "energy" and all(roles):
                return names
            if width == 1 and roles[:1] == ["energy"] and all(roles):
                raise InputError(f"the header names {len(names)} columns, but the rows have one")
            if len(names) == width > 1 and not is_comment:
                unrecognised = unrecognised or names
    return unrecognised


def _ways_to_split(line: str, separator: str | None) -> list[list[str]]:
    """Names may hold blanks, and a header need not use the separator of its rows."""
    text = re.sub(r"^\s*(?:[#%!@]|//)+\s*(?:columns?:)?", "", line, flags=re.I)
    words = re.findall(r"(?:(?:ln|log|log10) {1,9})?[^\s(]*(?:\([^()]*\)\S*)?", text, flags=re.I)
    splits = [_split(text, s) for s in (separator or "\t", "\t", ",")]
    splits += [re.split(r"\s{2,}", text.strip()), [word.strip('",') for word in words]]
    # The first keeps empty names, as R and pandas leave that of their index.
    return [splits[0], *([name for name in names if name] for names in splits)]
