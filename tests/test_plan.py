import pytest

import fisherzeros as fz
from fisherzeros.plan import carry_out, choose


def plan(name, seconds, size=0, **more):
    return fz.Plan(name, fz.Cost(seconds, size), lambda: name, **more)


def then_fail(*plans):
    yield from plans
    pytest.fail("another plan was made")


def test_the_fastest_that_fits_in_memory_is_chosen():
    assert choose([plan("slow", 9), plan("fast", 2), plan("huge", 1, 1e12)]).name == "fast"


def test_no_plan_is_made_after_a_quick_one_or_the_best():
    assert carry_out(then_fail(plan("slow", 9), plan("quick", 0.1))) == "quick"
    assert carry_out(then_fail(plan("best", 9, is_best=True))) == "best"


def test_a_plan_that_proves_nothing_gives_way_to_the_next():
    def no_proof():
        raise fz.CertificationError("no proof")

    unlucky = fz.Plan("unlucky", fz.Cost(1, 0), no_proof, is_best=True)
    assert carry_out([unlucky, plan("sure", 9)]) == "sure"
    with pytest.raises(fz.CertificationError, match="no proof"):
        carry_out([unlucky])


def test_a_refusal_names_the_job_and_gives_the_advice():
    with pytest.raises(fz.LimitError, match=r"this job is too large.* Use less"):
        carry_out([fz.Plan("endless", fz.Cost(1e9, 0, "Use less."), pytest.fail)], "this job")
