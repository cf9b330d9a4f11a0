"""A way of doing a job, with its cost; and the choice among several."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from .errors import CertificationError
from .limits import MOST_BYTES, Cost, check

T_co = TypeVar("T_co", covariant=True)
T = TypeVar("T")

QUICK_SECONDS = 0.5  # making another plan would take as long


@dataclass(frozen=True)
class Plan(Generic[T_co]):
    """One way to count states or to find zeros, with its cost. A model runs its cheapest.

    Parameters
    ----------
    name : str
    cost : Cost
    run : callable
        It does the job, and nothing is done until it is called.
    is_best : bool
        If so, the plans after it are not even made, unless it fails to prove its result.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> class Pair(fz.Model):
    ...     spins, description = 2, "pair"
    ...     def engines(self):
    ...         yield fz.Plan("by hand", fz.Cost(0, 0), lambda: fz.Polynomial([2, 2], -1, 2))
    >>> Pair().polynomial().counts
    {-1: 2, 1: 2}
    """

    name: str
    cost: Cost
    run: Callable[[], T_co]
    is_best: bool = False


def choose(plans: Iterable[Plan[T]]) -> Plan[T]:
    """The fastest that fits in memory. The search ends at the first that is quick."""
    considered = []
    for plan in plans:
        considered.append(plan)
        if plan.is_best or plan.cost.seconds < QUICK_SECONDS:
            break
    return min(considered, key=lambda plan: (plan.cost.bytes > MOST_BYTES, plan.cost.seconds))


def affordable(plans: Iterable[Plan[T]], job: str = "") -> Plan[T]:
    """The chosen plan. Past the limits, LimitError names the `job`, or else that plan."""
    plan = choose(plans)
    check(plan.cost, job or plan.name)
    return plan


def carry_out(plans: Iterable[Plan[T]], job: str = "") -> T:
    """Run the chosen plan. If it finds no proof, those that were not considered get their turn."""
    plans = iter(plans)
    try:
        return affordable(plans, job).run()
    except CertificationError:
        remaining = list(plans)
        if not remaining:
            raise
    return carry_out(remaining, job)
