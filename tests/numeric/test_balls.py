from flint import acb, arb, ctx
from hypothesis import example, given, strategies as st

from fisherzeros.numeric.overlaps import are_disjoint, overlapping_pairs

tiny = st.sampled_from([0, *(2.0**-k for k in (62, 63, 64, 65, 100))])


@given(st.lists(st.tuples(*[st.integers(-6, 6)] * 2, st.integers(0, 2)), max_size=25))
def test_the_sweep_finds_every_overlap(boxes):
    balls = [acb(arb(x, r / 2), arb(y, r / 3)) for x, y, r in boxes]
    expected = {
        (i, j) for j, b in enumerate(balls) for i, a in enumerate(balls[:j]) if a.overlaps(b)
    }
    assert set(overlapping_pairs(balls)) == expected


@given(st.lists(st.tuples(st.integers(0, 1), tiny, st.integers(-1, 1), tiny), max_size=8))
@example([(1, 2.0**-63, 0, 2.0**-100), (1, 0, 0, 0), (1, 2.0**-63, 0, 2.0**-100)])
def test_the_sweep_is_right_below_its_own_precision(parts):
    with ctx.workprec(200):
        balls = [acb(x + arb(shift, r), y * arb(shift)) for x, shift, y, r in parts]
    expected = {(i, j) for j, b in enumerate(balls) for i in range(j) if balls[i].overlaps(b)}
    assert set(overlapping_pairs(balls)) == expected
    assert are_disjoint(balls) == (not expected)
    assert not are_disjoint([*balls, acb("nan")])
