"""The zeros that an inexact table pins down."""

from __future__ import annotations

from flint import arb, arb_poly, fmpz_poly

from .balls import Ball, box, magnitude, overlapping_pairs, with_conjugates
from .errors import InputError
from .precision import bits_for, working_precision
from .progress import report
from .roots.evaluate import Coefficients
from .roots.perturbed import Perturbed
from .table import InexactTable
from .variables import Roots
from .zeros import Zeros, leading_root

WIDEST_INTEGERS = 200_000  # in bits; a table with a wider range of counts stays in balls


def table_bits(table: InexactTable, digits: int) -> int:
    """A precision at which rounding is negligible beside the table's own errors."""
    with working_precision(64):
        pairs = zip(table.balls(64).coeffs(), table.errors().coeffs())
        known = [magnitude(c) - magnitude(error) for c, error in pairs if not error.is_zero()]
    return max(min(max(known, default=2 * bits_for(digits)), 4000), 0) + 96


def printed_polynomial(table: InexactTable, bits: int) -> Coefficients:
    """The table as printed, rounded to integers so that its symmetries can be used."""
    with working_precision(bits):
        terms = [(+c).mid().man_exp() for c in table.balls(bits).coeffs()]
    exponents = [int(exponent) for mantissa, exponent in terms if mantissa != 0]
    if max(exponents) - min(exponents) > WIDEST_INTEGERS:
        return table.balls
    return fmpz_poly([m << int(e - min(exponents)) if m != 0 else 0 for m, e in terms])


def pinned_zeros(
    table: InexactTable, guesses: Roots, bits: int, variable: str, digits: int, only_leading: bool
) -> Zeros:
    """Enclose those roots of the printed table that stay put for every table within the errors."""
    with working_precision(2 * bits):
        perturbed = Perturbed(arb_poly(table.balls(2 * bits)), table.errors())
        discs: dict[int, Ball] = {}
        for index, (guess, multiplicity) in enumerate(guesses):
            report("bounding the errors", index, len(guesses))
            if multiplicity == 1 and (disc := perturbed.enclose(guess)) is not None:
                discs[index] = disc
        discs = _without_overlaps(discs)
        estimate = _leading_estimate(perturbed, guesses, discs)
    roots = [(disc, 1) for disc in discs.values()]
    pinned = len(with_conjugates(list(discs.values())))
    undetermined = len(with_conjugates([guesses[0][0]])) if only_leading else table.degree
    return Zeros(
        roots,
        table._plane,
        2 * bits,
        variable,
        digits,
        table.description,
        undetermined - pinned,
        only_leading,
        estimate,
    )


def _without_overlaps(discs: dict[int, Ball]) -> dict[int, Ball]:
    """Two discs that meet might hold the same root, so neither is counted."""
    owned = [(index, ball) for index, disc in discs.items() for ball in with_conjugates([disc])]
    pairs = overlapping_pairs([ball for _, ball in owned])
    doubtful = {owned[k][0] for pair in pairs for k in pair}
    return {i: disc for i, disc in discs.items() if i not in doubtful and not disc.contains(0)}


def _leading_estimate(perturbed: Perturbed, guesses: Roots, discs: dict[int, Ball]) -> Ball | None:
    """The leading root with its first-order error, unless it has a proved disc."""
    try:
        leading = leading_root(guesses)[0]
    except InputError:
        return None
    if any(guesses[index][0] is leading for index in discs):
        return None
    centre = leading.mid()
    radius = abs(centre) * perturbed.estimate(centre)
    return arb(centre, radius) if isinstance(centre, arb) else box(centre, radius)
