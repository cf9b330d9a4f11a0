"""All that someone else's zeros or counts state, against what the model has."""

from collections.abc import Sequence

from flint import acb

from ..errors import InputError
from ..numeric.balls import Roots, with_conjugates
from ..solve import zeros_of
from ..source import DensityOfStates, Source
from ..zeros import Request, Zero, Zeros
from ..zeros.pooled import PooledZeros
from .matching import compare, count_differences, merged
from .verdict import Check


def audit_counts(model: Source, counts: DensityOfStates, digits: int) -> Check:
    """Equal zeros do not show the counts, the energies or the number of spins."""
    return Check("the model's counts", [], count_differences(model.polynomial(), counts, digits))


def audit_zeros(model: Source, exact: Zeros, stated: Sequence[Zero], digits: int) -> list[Check]:
    """A file gives its zeros more than once: as a list, and as roots in t. Each is compared."""
    name = f"closed form in {exact.variable}"
    if isinstance(stated, PooledZeros):
        raise InputError("these are the zeros of many samples; verify takes those of one model")
    if not isinstance(stated, Zeros):
        return [Check(name, *compare(exact, stated, digits))]
    accounts = stated.accounts(exact.variable).items()
    checks = [_account(model, exact, stated, title, found, digits) for title, found in accounts]
    each = checks[0].agreement
    if len(each) != len(exact):  # a CSV file in an unfaithful variable has one bound for all
        each = [min(each)] * len(exact)
    return [Check(name, each, []), *checks, Check("", [], _other_claims(model, exact, stated))]


def _account(
    model: Source, exact: Zeros, stated: Zeros, title: str, found: Zeros, digits: int
) -> Check:
    known = exact
    if found.variable != exact.variable:
        known = zeros_of(model, Request(exact.digits, found.variable, method="analytic"))
    if exact.plane.is_faithful(found.variable):
        agreement, differences = compare(known, found, digits, found.is_printed)
    else:
        distinct, listed = (merged(zeros, known.digits) for zeros in (known, found))
        agreement, differences = compare(distinct, listed, digits)
    if found is stated and title and digits <= min(agreement) < stated.digits:
        differences.append(f"{min(agreement)} digits agree, not the {stated.digits} stated")
    if not all(zero.certified for zero in found):
        differences.append("a zero is marked as an estimate")
    return Check("", agreement, [f"{title}: {text}" if title else text for text in differences])


def _other_claims(model: Source, exact: Zeros, stated: Zeros) -> list[str]:
    problems = []
    if stated.is_partial:
        problems.append("it states that it does not hold every zero")
    theirs, ours = stated.plane, exact.plane
    names_a_model = stated.model is not None or stated.description == model.description
    if names_a_model and theirs.spacing != ours.spacing:
        problems.append("the spacing of its levels is not the model's")
    if (theirs.symmetric and not ours.symmetric) or not set(theirs.unity) <= set(ours.unity):
        problems.append("it states a symmetry, or a zero at a root of unity, that the model lacks")
    if stated.leader is not None and not _lead_alike(stated.leader, exact.settled_leader()):
        problems.append("its leading zero is not the model's")
    return problems


def _lead_alike(stated: Roots, known: Roots | None) -> bool:
    if known is None or len(stated) != len(known):
        return False
    return all(
        m == n and any(map(acb(s).overlaps, with_conjugates([t])))
        for (s, m), (t, n) in zip(stated, known)
    )
