"""Rows of a report as JSON, as CSV, or in aligned columns."""

import csv
import io
import json
from collections.abc import Iterator, Mapping, Sequence

from ...version import GENERATOR

Rows = Sequence[Mapping[str, object]]


def as_json(document: Mapping[str, object]) -> Iterator[str]:
    yield json.dumps({**document, "generator": GENERATOR}, indent=2, allow_nan=False) + "\n"


def as_csv(rows: Rows) -> Iterator[str]:
    def cell(value: object) -> object:
        return str(value).lower() if isinstance(value, bool) else value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([rows[0], *(map(cell, row.values()) for row in rows)])
    yield text.getvalue()


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
