"""A ball comes back from its integers as it was."""

import pytest
from flint import acb, arb

from fisherzeros.numeric.packing import pack, unpack


def test_a_radius_does_not_grow():
    ball, lengths = acb(1, 2) / 3, set()
    for _ in range(200):
        ball = ball.sin() + 1
        twin = unpack(pack(ball))
        assert twin.contains(ball) and ball.contains(twin)
        lengths.add(ball.real.rad().bits())
    assert {29, 30} <= lengths


@pytest.mark.parametrize("ball", [arb("inf"), arb("-inf"), arb("nan"), arb(3, "inf"), arb(0)])
def test_a_ball_need_not_be_finite(ball):
    twin = unpack(pack(ball))
    assert str((twin.mid(), twin.rad())) == str((ball.mid(), ball.rad()))
