"""Zeros as CSV, JSON and LaTeX."""

import math
from collections.abc import Iterator, Mapping, Sequence

from flint import acb, arb

from ...errors import InputError
from ...numeric.balls import Ball, Roots, with_conjugates
from ...numeric.overlaps import are_disjoint
from ...numeric.precision import rational_text
from ...sampled.zeros import SampledZeros
from ...zeros import Zero, Zeros
from ...zeros.pooled import PooledZeros
from .. import header, identity
from ..decimals import Disc, ball_of, disc
from ..stored import COLUMNS, PrintedZero, StoredZeros, is_certified
from .latex import zeros_table
from .polynomials import json_pieces

SPARE_DIGITS = 8  # of the roots in t, for what a conversion loses


def zeros_pieces(zeros: Zeros, file_format: str) -> Iterator[str]:
    if file_format == "latex":
        if isinstance(zeros, PooledZeros):
            raise InputError("a LaTeX table is of one sample; choose csv or json")
        yield from zeros_table(zeros)
        return
    rows = _rows(zeros)
    if file_format == "csv":
        columns = list(COLUMNS)
        if isinstance(zeros, SampledZeros) or any("re_error" in row for row in rows):
            columns += ["status", "re_error", "im_error"]
        elif not all(map(is_certified, rows)):
            columns.append("status")
        if isinstance(zeros, PooledZeros) or any("sample" in row for row in rows):
            columns.append("sample")
        yield ",".join(columns) + "\n"
        yield from (",".join(str(row.get(c, "certified")) for c in columns) + "\n" for row in rows)
        return
    about = header.start(header.ZEROS, zeros.description)
    about |= {"variable": zeros.variable, "digits": zeros.digits, **_about(zeros)}
    record = identity.model_fields(zeros.model)
    yield from json_pieces(about, {"zeros": rows, **_extras(zeros), **record})


def _rows(zeros: Zeros) -> Sequence[PrintedZero]:
    if isinstance(zeros, PooledZeros):
        return [row | {"sample": k} for k, own in enumerate(zeros.samples) for row in _rows(own)]
    if isinstance(zeros, StoredZeros):
        return zeros.rows
    if isinstance(zeros, SampledZeros):
        return [statistical_row(zero, zeros.digits) for zero in zeros]
    certified = [zero.certified for zero in zeros]
    return _rows_of(list(zip(zeros.balls, zeros.multiplicities)), certified, zeros.digits)


def _about(zeros: Zeros) -> dict[str, object]:
    spacing = zeros.plane.spacing
    return {
        "undetermined": zeros.undetermined,
        "leading_only": zeros.ranked == 1,
        "spacing": None if spacing is None else rational_text(spacing),
        "symmetric": zeros.plane.symmetric,
    }


def statistical_row(zero: Zero, digits: int) -> PrintedZero:
    centre, (across, up) = complex(zero), (f"{e:.4g}" for e in (zero.re_error, zero.im_error))
    real, imag = (f"{part:.{digits}g}" for part in (centre.real, centre.imag))
    radius = f"{math.hypot(float(across), float(up)):.6g}"
    row = PrintedZero(re=real, im=imag, radius=radius, multiplicity=1, status="statistical")
    return row | {"re_error": across, "im_error": up}


def _extras(zeros: Zeros) -> Mapping[str, object]:
    if isinstance(zeros, PooledZeros):
        return {"samples": [{**_about(own), **_extras(own)} for own in zeros.samples]}
    if isinstance(zeros, StoredZeros):
        return zeros.extras or {}

    def rows(roots: Roots, unproved: frozenset[int] = frozenset()) -> list[PrintedZero]:
        certified = [k not in unproved for k in range(len(roots))]
        found = _rows_of(roots, certified, zeros.digits + SPARE_DIGITS, zeros.plane.is_real)
        return [row | {"real": isinstance(t, arb)} for row, (t, _) in zip(found, roots)]

    lists: dict[str, object] = {"roots_in_t": rows(zeros.roots, zeros.unproved)}
    if isinstance(zeros, SampledZeros):
        found = [[k.real, k.imag, *covariances] for k, *covariances in zeros.found]
        lists = {"covariances_in_k": found, "lowest_drowned": zeros.lowest_drowned}
        lists["warnings"] = zeros.warnings
    if (leader := zeros.settled_leader()) is not None:
        lists["leading_in_t"] = rows(leader)
    if zeros.plane.unity:
        lists["roots_of_unity"] = zeros.plane.unity
    if zeros.ranked > 1:
        lists["first"] = zeros.ranked
    if zeros.window is not None:
        lists["window"] = [rational_text(side) for side in zeros.window]
    if zeros.window is not None and zeros.ranked:
        lists["searched"] = zeros.selection.depth
    if zeros.selection.is_local:
        lists["searched_locally"] = True
    if zeros.plane.is_field:
        lists["lee_yang"] = True
    if not zeros.plane.is_real:
        lists["complex_coefficients"] = True
    if zeros.plane.colours:
        lists["colours"] = zeros.plane.colours
    if zeros.is_inexact:
        lists["inexact"] = True
    if zeros.remarks:
        lists["remarks"] = zeros.remarks
    return lists


def _rows_of(
    roots: Roots, certified: Sequence[bool], digits: int, is_half_list: bool = False
) -> list[PrintedZero]:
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
    rows = [
        PrintedZero(re=x, im=y, radius=r, multiplicity=m) for (x, y, r), (_, m) in zip(discs, roots)
    ]
    return [row if sure else row | {"status": "estimate"} for row, sure in zip(rows, certified)]
