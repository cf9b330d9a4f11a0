import numpy as np
import pytest

import fisherzeros as fz
from fisherzeros import BrascampKunz as BK


@pytest.mark.parametrize("variable", "uzxvKt")
@pytest.mark.parametrize("model", [BK(6, 6), fz.ImaginaryField(6, 6), BK(4, 8, k2=0)], ids=str)
def test_zeros_lie_on_their_curves(model, variable):
    curve = np.concatenate(fz.loci.curves(model, variable, 20_000))
    for point in model.zeros_array(variable):
        assert np.nanmin(abs(curve - point)) < 2e-3 * (1 + abs(point) ** 2)


@pytest.mark.parametrize("vertical", [{"k2": "0.3"}, {"ratio": 2}, {"ratio": "1/2"}])
def test_edges_bound_the_areas_and_pass_the_critical_points(vertical):
    model = BK(20, 20, **vertical)
    edge, zeros = np.concatenate(fz.loci.curves(model)), model.zeros_array()
    assert np.nanmax(abs(edge)) == pytest.approx(abs(zeros).max(), rel=0.05)
    assert np.nanmax(abs(edge)) > abs(zeros).max()
    assert all(np.nanmin(abs(edge - complex(u))) < 1e-6 for u in fz.loci.critical_points(model))


def test_critical_points():
    in_u, in_z = ([complex(point) for point in fz.loci.critical_points(None, v)] for v in "uz")
    assert in_u + in_z == pytest.approx([2**0.5 + 1, 2**0.5 - 1, 1, -1])
