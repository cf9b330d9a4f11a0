"""Saved zeros, from CSV and JSON."""

import re
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import cast

from ...choices import FIELD_VARIABLES
from ...errors import InputError
from ...limits import check, listing_cost
from ...models.agreement import has_zeros
from ...numeric.balls import Root
from ...numeric.precision import bits_for, brief, whole_number
from ...sampled.search import Found
from ...sampled.zeros import SampledZeros
from ...zeros import Selection, VariableMap, Window, Zeros
from ...zeros.pooled import PooledZeros
from .. import header, identity
from ..stored import COLUMNS, Extras, PrintedZero, StoredZeros, ball_in, is_certified


class Document(Extras):
    model: str
    variable: str
    digits: int
    undetermined: int
    leading_only: bool
    spacing: str | None
    symmetric: bool
    zeros: Sequence[PrintedZero]
    covariances_in_k: Sequence[Sequence[str]]
    lowest_drowned: float | None
    warnings: Sequence[str]
    samples: Sequence["Document"]  # what each has of its own


def zeros_of_json(document: Document, notes: list[str]) -> Zeros:
    header.check_version(document)
    zeros = _pooled(document) if "samples" in document else _one_set(document)
    name = zeros.description.partition(" at K = ")[0]
    model = identity.model_in(document, name, lambda named: has_zeros(named, zeros), notes)
    return replace(zeros, model=model)


def _one_set(document: Document) -> Zeros:
    extras = cast(Extras, {k: v for k, v in document.items() if k in Extras.__annotations__})
    in_t, leader = extras.get("roots_in_t", []), extras.get("leading_in_t")

    spacing, digits = document["spacing"], document["digits"]
    longest = max((len(r["re"]) + len(r["im"]) for r in [*document["zeros"], *in_t]), default=0)
    plane = VariableMap(
        None if spacing is None else header.rational(spacing),
        bool(document["symmetric"]),
        tuple(whole_number(m, "an order") for m in extras.get("roots_of_unity", ())),
        not extras.get("complex_coefficients"),
        bool(extras.get("lee_yang")),
        whole_number(extras.get("colours", 0), "colours", 0),
    )
    plane.meaning(document["variable"])
    if plane.spacing is not None and plane.spacing <= 0:
        raise InputError("the spacing must be positive")
    bits = bits_for(whole_number(digits, "digits") + 10)
    check(listing_cost(len(in_t), bits), f"zeros of {brief(digits)} digits")
    first = whole_number(extras.get("first", 1 if document["leading_only"] else 0), "first", 0)
    selection = Selection(first, Window.of(extras["window"]) if "window" in extras else None)
    if selection.window is not None and first:
        searched = whole_number(extras.get("searched", len(in_t)), "searched", 0)
        is_local = bool(extras.get("searched_locally"))
        selection = replace(selection, searched=searched, is_local=is_local)
    about = StoredZeros(
        roots=[_root(row) for row in in_t],
        plane=plane,
        bits=max(bits, bits_for(longest + 10)),
        variable=document["variable"],
        digits=digits,
        description=str(document["model"]),
        undetermined=int(document["undetermined"]),
        selection=selection,
        is_inexact=bool(extras.get("inexact")),
        remarks=tuple(map(str, extras.get("remarks", ()))),
    )
    if "covariances_in_k" in document:
        rows = [[float(x) for x in row] for row in document["covariances_in_k"]]
        found = [Found(complex(x, y), *rest) for x, y, *rest in rows]
        lowest, warnings = document["lowest_drowned"], tuple(map(str, document["warnings"]))
        shared = {field.name: getattr(about, field.name) for field in fields(Zeros)}
        sampled = SampledZeros(**shared, found=found, warnings=warnings)
        return _checked(replace(sampled, lowest_drowned=lowest and float(lowest)))
    unproved = frozenset(k for k, row in enumerate(in_t) if not is_certified(row))
    known = None if leader is None else [_root(row) for row in leader[:1]]
    about = replace(about, unproved=unproved, leader=known)
    return _checked(replace(about, rows=document["zeros"], extras=extras))


def _pooled(document: Document) -> Zeros:
    rows: dict[int, list[PrintedZero]] = {k: [] for k in range(len(document["samples"]))}
    for row in document["zeros"]:
        rows[row.pop("sample")].append(row)
    shared = {name: value for name, value in document.items() if name != "samples"}
    parts = ({**shared, **own, "zeros": rows[k]} for k, own in enumerate(document["samples"]))
    samples = [_one_set(cast(Document, part)) for part in parts]
    if not samples:
        raise InputError("it has no samples")
    return PooledZeros(samples, str(document["model"])).as_zeros()


def zeros_of_csv(lines: Sequence[str], variable: str) -> Zeros:
    start = next(index for index, line in enumerate(lines) if line)
    names = lines[start].split(",")
    rows: list[PrintedZero] = []
    for number, line in enumerate(lines[start + 1 :], start + 2):
        row = dict(zip(names, line.split(",")))
        if line.strip():
            counts = row.get("multiplicity", ""), row.get("sample", "0")
            if len(row) < len(names) or not all(re.fullmatch("[0-9]{1,18}", n) for n in counts):
                raise InputError(f"line {number} is not a whole row of {','.join(COLUMNS)}")
            rows.append(cast(PrintedZero, row | {"multiplicity": int(row["multiplicity"])}))
    digits = max((len(row["re"]) for row in rows), default=1) or 1
    plane = VariableMap(is_field=variable in FIELD_VARIABLES)
    zeros = StoredZeros(plane=plane, variable=variable, digits=digits, bits=bits_for(digits))
    return _checked(replace(zeros, rows=rows))


def _checked(zeros: Zeros) -> Zeros:
    """Read every row now, so that a damaged one is reported with its file."""
    for zero in zeros:
        whole_number(zero.multiplicity, "a multiplicity")
    return zeros


def _root(row: PrintedZero) -> Root:
    ball = ball_in(row)
    return ball.real if row["real"] else ball, whole_number(row["multiplicity"], "a multiplicity")
