"""The zeros that an inexact table pins down."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import acb

from ..errors import CertificationError, PrecisionError
from ..numeric.balls import Ball, Roots, count_with_conjugates, disc_radius, with_conjugates
from ..numeric.overlaps import overlapping_pairs
from ..numeric.precision import with_rising_precision, working_precision
from ..progress import report
from ..roots.perturbed import Banded, Perturbed
from ..zeros import Finder, Zeros, first_roots


def pinned_zeros(
    perturbed: Perturbed, finder: Finder, bits: int, wanted: Zeros, can_certify: bool
) -> Zeros:
    """Enclose those roots of the printed table that stay put for every table within the errors."""
    first: Roots | None
    if wanted.ranked:
        guesses = first = _first(finder, [], wanted.ranked, bits)
        replace(wanted, roots=first).checked_to_lead()
    else:
        guesses = with_rising_precision(finder.roots, bits)
        first = _leader(finder, [] if wanted.plane.is_field else guesses, bits)
    with working_precision(bits):
        discs = _discs(perturbed, guesses) if can_certify else {}
        pinned = {k: (disc, 1) for k, disc in _without_overlaps(discs).items()}
        # Empty levels at the bottom are an exact zero at t = 0.
        pinned |= {k: root for k, root in enumerate(guesses) if root[0].is_zero()}
        # The first zeros are listed in any case: as estimates, if they have no disc.
        balls = [acb(guess) for guess, _ in guesses]
        leading = [k for t, _ in first or () for k, g in enumerate(balls) if g.overlaps(acb(t))]
        estimates = {k: (perturbed.estimate(*guesses[k]), 1) for k in leading if k not in pinned}
    kept = pinned | estimates
    order = sorted(kept)
    return replace(
        wanted,
        roots=[kept[k] for k in order],
        bits=2 * bits,
        undetermined=count_with_conjugates([r for k, r in enumerate(guesses) if k not in pinned]),
        unproved=frozenset(map(order.index, estimates)),
        leader=None if first is None or estimates else [pinned[k] for k in leading[:1]],
        is_inexact=True,
    ).bounded()


def _discs(perturbed: Perturbed, guesses: Roots) -> dict[int, Ball]:
    """By their indices, for those simple roots around which Rouché's theorem gives a disc."""
    banded = Banded(perturbed)
    discs = {}
    by_modulus = sorted(enumerate(guesses), key=lambda item: abs(item[1][0]).mid())
    for done, (index, (guess, multiplicity)) in enumerate(by_modulus):
        report("bounding the errors", done, len(guesses))
        is_simple = multiplicity == 1 and not guess.is_zero()
        if is_simple and (disc := banded.enclose(guess)) is not None:
            discs[index] = disc
    return discs


def _leader(finder: Finder, roots: Roots, bits: int) -> Roots | None:
    with suppress(CertificationError):
        return _first(finder, roots, 1, bits)
    return None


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
