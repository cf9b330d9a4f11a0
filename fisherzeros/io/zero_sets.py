"""Zeros as CSV and JSON, and back."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from flint import acb, arb

from ..balls import Ball, Root, Roots, are_disjoint, with_conjugates
from ..errors import InputError
from ..limits import check, listing_cost
from ..models.catalogue import recognised
from ..precision import bits_for, brief, rational_text, whole_number
from ..variables import Plane, check_variable
from ..zeros import Zero, Zeros
from . import header
from .decimals import Disc, ball_of, disc
from .polynomials import json_pieces

Row = dict[str, Any]
COLUMNS = ("re", "im", "radius", "multiplicity")
HIDDEN = ("roots_in_t", "leading_in_t", "roots_of_unity")  # the lists that conversions need
SPARE_DIGITS = 8  # of the roots in t, for what a conversion loses


@dataclass(frozen=True, eq=False, repr=False)
class StoredZeros(Zeros):
    """Zeros from a file. They keep their printed discs, so saving them again changes nothing."""

    rows: Sequence[Row] = ()
    hidden: Mapping[str, Sequence[Any]] | None = None  # None for a CSV file
    is_printed = True

    def to(self, variable: str) -> Zeros:
        return self if variable == self.variable else self.from_roots().to(variable)

    def leading_only(self) -> Zeros:
        return self if self.only_leading else self.from_roots().leading_only()

    def accounts(self, variable: str) -> dict[str, Zeros]:
        if not self.has_roots:
            return {"": self}
        return {"roots_in_t": self.from_roots().to(variable), "the listed zeros": self}

    def settled_leader(self) -> Roots | None:
        return self.leader

    @property
    def has_roots(self) -> bool:
        return "roots_in_t" in (self.hidden or {})

    def from_roots(self) -> Zeros:
        """The zeros that follow from the saved roots in t, whatever the listed ones are."""
        if not self.has_roots:
            raise InputError(
                "a CSV file of zeros does not record their variable or spacing, so they cannot "
                "be converted; save them as JSON"
            )
        return Zeros(**{field.name: getattr(self, field.name) for field in fields(Zeros)})

    @cached_property
    def _zeros(self) -> list[Zero]:
        return [Zero(_ball(row), row["multiplicity"], _is_certified(row)) for row in self.rows]


def zeros_pieces(zeros: Zeros, file_format: str) -> Iterator[str]:
    if isinstance(zeros, StoredZeros):
        rows = zeros.rows
    else:
        certified = [zero.certified for zero in zeros]
        rows = _rows_of(list(zip(zeros.balls, zeros.multiplicities)), certified, zeros.digits)
    if file_format == "csv":
        marked = not all(map(_is_certified, rows))
        yield ",".join(COLUMNS) + ",status" * marked + "\n"
        for row in rows:
            status = f",{row.get('status', 'certified')}" * marked
            yield ",".join(str(row[column]) for column in COLUMNS) + status + "\n"
        return
    spacing = zeros.plane.spacing
    about = {
        "format": header.ZEROS,
        "format_version": header.FORMAT_VERSION,
        "model": zeros.description,
        "variable": zeros.variable,
        "digits": zeros.digits,
        "undetermined": zeros.undetermined,
        "leading_only": zeros.only_leading,
        "spacing": None if spacing is None else rational_text(spacing),
        "symmetric": zeros.plane.symmetric,
    }
    hidden = (zeros.hidden or {}) if isinstance(zeros, StoredZeros) else _hidden(zeros)
    yield from json_pieces(about, zeros=rows, **hidden)


def _hidden(zeros: Zeros) -> dict[str, Sequence[Any]]:
    def rows(roots: Roots, estimates: Roots = ()) -> list[Row]:
        certified = [True] * len(roots) + [False] * len(estimates)
        found = _rows_of([*roots, *estimates], certified, zeros.digits + SPARE_DIGITS, True)
        return [
            row | {"real": isinstance(t, arb)} for row, (t, _) in zip(found, [*roots, *estimates])
        ]

    lists: dict[str, Sequence[Any]] = {
        "roots_in_t": rows(zeros.roots, [] if zeros.estimate is None else [(zeros.estimate, 1)])
    }
    if (leader := zeros.settled_leader()) is not None:
        lists["leading_in_t"] = rows(leader)
    return lists | ({"roots_of_unity": zeros.plane.unity} if zeros.plane.unity else {})


def _rows_of(
    roots: Roots, certified: Sequence[bool], digits: int, is_half_list: bool = False
) -> list[Row]:
    """Printed discs, with more digits than asked where a cluster needs them to stay apart."""

    def are_apart(balls: Sequence[Ball]) -> bool:
        return are_disjoint(with_conjugates(balls) if is_half_list else [acb(b) for b in balls])

    def read_back(discs: list[Disc]) -> list[Ball]:
        return [ball_of(d).real if isinstance(b, arb) else ball_of(d) for d, b in zip(discs, balls)]

    balls = [ball for ball, _ in roots]
    discs = [disc(ball, digits) for ball in balls]
    while not are_apart(read_back(discs)):
        digits = 2 * digits + 8
        finer = [disc(ball, digits) for ball in balls]
        if finer == discs or not are_apart(balls):
            break
        discs = finer
    return [
        dict(zip(COLUMNS, (*printed, multiplicity))) | ({} if is_sure else {"status": "estimate"})
        for printed, (_, multiplicity), is_sure in zip(discs, roots, certified)
    ]


def zeros_of_json(document: Mapping[str, Any]) -> Zeros:
    header.check_version(document)
    hidden = {name: document[name] for name in HIDDEN if name in document}
    in_t, leader = hidden.get("roots_in_t", []), hidden.get("leading_in_t")
    estimates = [_root(row)[0] for row in in_t if not _is_certified(row)]
    spacing, digits = document["spacing"], document["digits"]
    longest = max((len(r["re"]) + len(r["im"]) for r in [*document["zeros"], *in_t]), default=0)
    plane = Plane(
        None if spacing is None else header.rational(spacing),
        bool(document["symmetric"]),
        tuple(whole_number(m, "an order") for m in hidden.get("roots_of_unity", ())),
    )
    if plane.spacing is not None and plane.spacing <= 0:
        raise InputError("the spacing must be positive")
    bits = bits_for(whole_number(digits, "digits") + 10)
    check(listing_cost(len(in_t), bits), f"zeros of {brief(digits)} digits")
    return _checked(
        StoredZeros(
            [_root(row) for row in in_t if _is_certified(row)],
            plane,
            max(bits, bits_for(longest + 10)),
            check_variable(document["variable"]),
            digits,
            str(document["model"]),
            int(document["undetermined"]),
            bool(document["leading_only"]),
            estimates[0] if estimates else None,
            None if leader is None else [_root(row) for row in leader[:1]],
            recognised(str(document["model"])),
            rows=document["zeros"],
            hidden=hidden,
        )
    )


def zeros_of_csv(lines: Sequence[str]) -> Zeros:
    start = next(index for index, line in enumerate(lines) if line)
    names = lines[start].split(",")
    rows: list[Row] = []
    for number, line in enumerate(lines[start + 1 :], start + 2):
        row: Row = dict(zip(names, line.split(",")))
        if line.strip():
            if len(row) < len(names) or not re.fullmatch("[0-9]{1,18}", row["multiplicity"]):
                raise InputError(f"line {number} is not a whole row of {','.join(COLUMNS)}")
            rows.append(row | {"multiplicity": int(row["multiplicity"])})
    digits = max((len(row["re"]) for row in rows), default=1) or 1
    return _checked(StoredZeros([], Plane(), bits_for(digits), "t", digits, rows=rows))


def _checked(zeros: Zeros) -> Zeros:
    """Read every row now, so that a damaged one is reported with its file."""
    for zero in zeros:
        whole_number(zero.multiplicity, "a multiplicity")
    return zeros


def _ball(row: Row) -> acb:
    return ball_of((row["re"], row["im"], row["radius"]))


def _root(row: Row) -> Root:
    ball = _ball(row)
    return ball.real if row["real"] else ball, whole_number(row["multiplicity"], "a multiplicity")


def _is_certified(row: Row) -> bool:
    return bool(row.get("status", "certified") == "certified")
