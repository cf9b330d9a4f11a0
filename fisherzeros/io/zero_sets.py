"""Zeros as CSV and JSON, and back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from flint import acb, arb

from ..balls import Ball, are_disjoint
from ..errors import InputError
from ..precision import bits_for, whole_number
from ..variables import Plane, check_variable
from ..zeros import Zero, Zeros
from . import header
from .decimals import ball_of, disc, rational_text
from .polynomials import json_pieces

Row = dict[str, Any]
COLUMNS = ("re", "im", "radius", "multiplicity")


@dataclass(frozen=True, eq=False, repr=False)
class StoredZeros(Zeros):
    """Zeros from a file. They keep their printed discs, so saving them again changes nothing."""

    _rows: Sequence[Row] = ()
    _root_rows: Sequence[Row] | None = None  # None for a CSV file, which has only one variable

    def to(self, variable: str) -> Zeros:
        if variable == self.variable:
            return self
        return self._convertible().to(variable)

    def _leading_only(self) -> Zeros:
        return self if self._only_leading else self._convertible()._leading_only()

    def _convertible(self) -> Zeros:
        if self._root_rows is None:
            raise InputError(
                "a CSV file of zeros does not record their variable or spacing, so they cannot "
                "be converted; save them as JSON"
            )
        return Zeros(**{field.name: getattr(self, field.name) for field in fields(Zeros)})

    @cached_property
    def _zeros(self) -> list[Zero]:
        return [Zero(_ball(row), row["multiplicity"], _is_certified(row)) for row in self._rows]


def zeros_pieces(zeros: Zeros, file_format: str) -> Iterator[str]:
    if isinstance(zeros, StoredZeros):
        rows = zeros._rows
    else:
        rows = _rows_of([(z.ball, z.multiplicity, z.certified) for z in zeros], zeros.digits)
    if file_format == "csv":
        marked = not all(map(_is_certified, rows))
        yield ",".join(COLUMNS) + ",status" * marked + "\n"
        for row in rows:
            status = f",{row.get('status', 'certified')}" * marked
            yield ",".join(str(row[column]) for column in COLUMNS) + status + "\n"
        return
    spacing = zeros._plane.spacing
    about = {
        "format": header.ZEROS,
        "format_version": header.FORMAT_VERSION,
        "model": zeros.description,
        "variable": zeros.variable,
        "digits": zeros.digits,
        "undetermined": zeros.undetermined,
        "leading_only": zeros._only_leading,
        "spacing": None if spacing is None else rational_text(spacing),
        "symmetric": zeros._plane.symmetric,
    }
    if isinstance(zeros, StoredZeros):
        roots = zeros._root_rows
    else:
        entries = [(t, m, True) for t, m in zeros._roots]
        entries += [] if zeros._estimate is None else [(zeros._estimate, 1, False)]
        roots = _rows_of(entries, zeros.digits + 8)
        for row, (t, _, _) in zip(roots, entries):
            row["real"] = isinstance(t, arb)
    yield from json_pieces(about, zeros=rows, **({} if roots is None else {"roots_in_t": roots}))


def _rows_of(entries: Sequence[tuple[Ball, int, bool]], digits: int) -> list[Row]:
    """Printed discs, with more digits than asked where a cluster needs them to stay apart."""
    balls = [ball for ball, _, _ in entries]
    discs = [disc(ball, digits) for ball in balls]
    while not are_disjoint([ball_of(printed) for printed in discs]):
        digits = 2 * digits + 8
        finer = [disc(ball, digits) for ball in balls]
        if finer == discs or not are_disjoint([acb(ball) for ball in balls]):
            break
        discs = finer
    return [
        dict(zip(COLUMNS, (*printed, multiplicity))) | ({} if certified else {"status": "estimate"})
        for printed, (_, multiplicity, certified) in zip(discs, entries)
    ]


def zeros_of_json(document: Mapping[str, Any]) -> Zeros:
    header.check_version(document)
    roots, estimate = [], None
    for row in document.get("roots_in_t", ()):
        ball: Ball = _ball(row).real if row["real"] else _ball(row)
        if _is_certified(row):
            roots.append((ball, whole_number(row["multiplicity"], "a multiplicity")))
        else:
            estimate = ball
    spacing, digits = document["spacing"], document["digits"]
    longest = max((len(row["re"]) + len(row["im"]) for row in document["zeros"]), default=0)
    return _checked(
        StoredZeros(
            roots,
            Plane(None if spacing is None else header.rational(spacing), document["symmetric"]),
            bits_for(max(digits, longest) + 10),
            check_variable(document["variable"]),
            digits,
            str(document["model"]),
            int(document["undetermined"]),
            bool(document["leading_only"]),
            estimate,
            document["zeros"],
            document.get("roots_in_t"),
        )
    )


def zeros_of_csv(lines: Sequence[str]) -> Zeros:
    names = lines[0].split(",")
    rows: list[Row] = []
    for number, line in enumerate(lines[1:], 2):
        row: Row = dict(zip(names, line.split(",")))
        if line.strip():
            if len(row) < len(names) or not row["multiplicity"].isdecimal():
                raise InputError(f"line {number} is not a whole row of {','.join(names)}")
            rows.append(row | {"multiplicity": int(row["multiplicity"])})
    digits = max((len(row["re"]) for row in rows), default=1)
    return _checked(StoredZeros([], Plane(), bits_for(digits), "t", digits, _rows=rows))


def _checked(zeros: Zeros) -> Zeros:
    """Read every row now, so that a damaged one is reported with its file."""
    for zero in zeros:
        whole_number(zero.multiplicity, "a multiplicity")
    return zeros


def _ball(row: Row) -> acb:
    return ball_of((row["re"], row["im"], row["radius"]))


def _is_certified(row: Row) -> bool:
    return bool(row.get("status", "certified") == "certified")
