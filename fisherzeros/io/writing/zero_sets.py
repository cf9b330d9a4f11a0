"""Zeros as CSV and JSON."""

from collections.abc import Iterator, Sequence

from flint import acb, arb

from ...balls import Ball, Roots, are_disjoint, with_conjugates
from ...precision import rational_text
from ...zeros import Zeros
from .. import header
from ..decimals import Disc, ball_of, disc
from ..stored import COLUMNS, Hidden, Row, StoredZeros, is_certified
from .polynomials import json_pieces

SPARE_DIGITS = 8  # of the roots in t, for what a conversion loses


def zeros_pieces(zeros: Zeros, file_format: str) -> Iterator[str]:
    if isinstance(zeros, StoredZeros):
        rows = zeros.rows
    else:
        certified = [zero.certified for zero in zeros]
        rows = _rows_of(list(zip(zeros.balls, zeros.multiplicities)), certified, zeros.digits)
    if file_format == "csv":
        marked = not all(map(is_certified, rows))
        yield ",".join(COLUMNS) + ",status" * marked + "\n"
        for row in rows:
            status = f",{row.get('status', 'certified')}" * marked
            yield ",".join(str(row.get(column)) for column in COLUMNS) + status + "\n"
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
    yield from json_pieces(about, {"zeros": rows, **hidden})


def _hidden(zeros: Zeros) -> Hidden:
    def rows(roots: Roots, estimates: Roots = ()) -> list[Row]:
        certified = [True] * len(roots) + [False] * len(estimates)
        found = _rows_of([*roots, *estimates], certified, zeros.digits + SPARE_DIGITS, True)
        return [
            row | {"real": isinstance(t, arb)} for row, (t, _) in zip(found, [*roots, *estimates])
        ]

    lists: Hidden = {
        "roots_in_t": rows(zeros.roots, [] if zeros.estimate is None else [(zeros.estimate, 1)])
    }
    if (leader := zeros.settled_leader()) is not None:
        lists["leading_in_t"] = rows(leader)
    if zeros.plane.unity:
        lists["roots_of_unity"] = zeros.plane.unity
    return lists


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
    rows = [Row(re=x, im=y, radius=r, multiplicity=m) for (x, y, r), (_, m) in zip(discs, roots)]
    return [
        row if is_sure else row | {"status": "estimate"} for row, is_sure in zip(rows, certified)
    ]
