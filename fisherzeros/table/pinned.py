"""The zeros that an inexact table pins down."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import acb, arb_poly, fmpz_poly

from ..errors import CertificationError, PrecisionError
from ..numeric.balls import Ball, Roots, disc_radius, magnitude, overlapping_pairs, with_conjugates
from ..numeric.precision import bits_for, with_rising_precision, working_precision
from ..progress import report
from ..roots.evaluate import Coefficients
from ..roots.perturbed import Banded, Perturbed
from ..zeros.ordering import first_roots
from ..zeros.sets import Finder, Zeros
from .measured import InexactTable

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


def pinned_zeros(table: InexactTable, finder: Finder, bits: int, blank: Zeros) -> Zeros:
    """Enclose those roots of the printed table that stay put for every table within the errors."""
    guesses = [] if blank.ranked else with_rising_precision(finder.roots, bits)
    try:
        first = _first(finder, [] if blank.plane.is_field else guesses, blank.ranked or 1, bits)
    except CertificationError:
        if blank.ranked:
            raise
        first = None
    if blank.ranked:
        guesses = replace(blank, roots=first or []).checked_to_lead().roots
    with working_precision(bits):
        perturbed = Perturbed(arb_poly(table.balls(bits)), table.errors())
        banded = Banded(perturbed)
        discs: dict[int, Ball] = {}
        by_modulus = sorted(enumerate(guesses), key=lambda item: abs(item[1][0]).mid())
        for done, (index, (guess, multiplicity)) in enumerate(by_modulus):
            report("bounding the errors", done, len(guesses))
            is_simple = multiplicity == 1 and not guess.is_zero()
            if is_simple and not table.caveat and (disc := banded.enclose(guess)) is not None:
                discs[index] = disc
        pinned = {k: (disc, 1) for k, disc in _without_overlaps(discs).items()}
        # Empty levels at the bottom are an exact zero at t = 0.
        pinned |= {k: root for k, root in enumerate(guesses) if root[0].is_zero()}
        # The first zeros are listed in any case: as estimates, if they have no disc.
        leading = [
            k for t, _ in first or () for k, (g, _) in enumerate(guesses) if acb(g).overlaps(acb(t))
        ]
        estimates = {k: (perturbed.estimate(*guesses[k]), 1) for k in leading if k not in pinned}
    order = sorted(kept := pinned | estimates)
    lost = [root for k, root in enumerate(guesses) if k not in pinned]
    return replace(
        blank,
        roots=[kept[k] for k in order],
        bits=2 * bits,
        undetermined=sum(m << isinstance(t, acb) for t, m in lost),
        unproved=frozenset(map(order.index, estimates)),
        leader=None if first is None or estimates else [pinned[k] for k in leading[:1]],
        is_inexact=True,
        remarks=(*blank.remarks, table.caveat) if table.caveat else blank.remarks,
    ).bounded()


def _first(finder: Finder, roots: Roots, count: int, bits: int) -> Roots:
    with suppress(PrecisionError), working_precision(bits):
        if roots:
            return first_roots(roots, count)
    return with_rising_precision(partial(finder.first, count), bits)


def _without_overlaps(discs: dict[int, Ball]) -> dict[int, Ball]:
    """Two discs that meet might hold the same root, so neither is counted."""
    owned = [(index, ball) for index, disc in discs.items() for ball in with_conjugates([disc])]
    pairs = overlapping_pairs([ball for _, ball in owned])
    doubtful = {owned[k][0] for pair in pairs for k in pair}
    # One that reaches t = 0 has no bounded image in K.
    doubtful |= {i for i, disc in discs.items() if not disc_radius(acb(disc)) < abs(disc.mid())}
    return {i: disc for i, disc in discs.items() if i not in doubtful}
