import copy
import pickle

import mpmath
import numpy as np
import oracles
import pytest

import fisherzeros as fz
from fisherzeros.roots.reduce import reduce

pytestmark = pytest.mark.parametrize("lattice", ["triangular", "honeycomb"])


def model_of(rows, columns, lattice):
    return fz.BrascampKunz(rows, columns, lattice=lattice)


@pytest.mark.parametrize(("rows", "columns"), [(1, 2), (2, 2), (1, 6), (2, 4), (4, 2)])
def test_the_product_equals_enumeration(rows, columns, lattice):
    bonds = []
    for r, k in np.ndindex(rows, columns):
        a, b, c = (r, k), (r + 1, k), (r + 1, (k - 1) % columns)
        star = [((r, k, "centre"), corner, 1) for corner in (a, b, c)]
        bonds += star if lattice == "honeycomb" else [(a, b, 1), (b, c, 1), (c, a, 1)]
    expected = oracles.graph_counts(bonds, {(0, k): 1 for k in range(columns)})
    model = pickle.loads(pickle.dumps(model_of(rows, columns, lattice)))
    assert model.polynomial().counts == model.graph().polynomial().counts == expected
    assert isinstance(model, fz.BrascampKunz) and 2**model.spins == sum(expected.values())
    z = fz.Zero(fz.partition_function(model, 0.25 + 0.5j)).to_mpmath()
    assert abs(z / oracles.z_at(expected, mpmath.mpc(0.25, 0.5)) - 1) < 1e-30


@pytest.mark.parametrize("size", [(1, 2), (3, 6), (11, 12), (32, 32), (7, 4), (5, 18)])
def test_verify_passes(size, lattice):
    assert fz.verify(model_of(*size, lattice), 300).passed


@pytest.mark.parametrize("variable", "uzxvKt")
def test_arrays_first_zeros_and_loci(variable, lattice):
    model = model_of(7, 4, lattice)
    listed, array = (
        model.closed_form_zeros(20, variable).to_numpy(True),
        model.zeros_array(variable),
    )
    assert len(listed) == len(array)
    assert all((abs(array - w) < 1e-7).sum() == (abs(listed - w) < 1e-7).sum() for w in listed)
    routes = [
        fz.find_zeros(model, 20, variable, first=5, method=m) for m in ("analytic", "numeric")
    ]
    assert routes[0].to_numpy() == pytest.approx(routes[1].to_numpy())
    curves = np.concatenate(fz.loci.curves(model, variable, 20_000))
    assert all(np.nanmin(abs(curves - w)) < 2e-3 * (1 + abs(w) ** 2) for w in listed)


def test_the_root_finder_finds_the_duality_in_the_coefficients(lattice):
    for variable in "tu":
        parts = reduce(model_of(16, 16, lattice).polynomial().to_flint(variable))
        assert max(part.poly.degree() for part in parts) == 128


def test_scaling_finds_the_critical_coupling(lattice):
    result = fz.scaling([model_of(n, n, lattice) for n in (16, 32, 64, 128, 256, 512)])
    true = {"triangular": np.log(3) / 4, "honeycomb": np.arccosh(2) / 2}[lattice]
    assert abs(result.critical_coupling - true) < result.critical_coupling_error < 1e-6


def test_the_density_meets_its_limit(lattice, cli):
    found = fz.density.histogram(model_of(100, 100, lattice), 24)
    assert np.abs(found.density - found.limit).sum() * 2 * np.pi / 24 < 0.03
    assert "estimate" in " ".join(found.notes)
    source = f"4x4 --lattice {lattice} --boundary brascamp-kunz"
    assert len(cli(f"density {source} --bins 4 --cumulative").rows[0]["limit"]) < 8
    cli(f"polynomial {source} -o p.json")
    assert cli("thermo p.json --k critical").rows == cli(f"thermo {source} --k critical").rows
    assert cli(f"plot lattice {source} -o a.png").code == 0


def test_a_subclass_may_have_its_own_constructor(lattice):
    class Sided(fz.BrascampKunz):
        def __init__(self, side, tag):
            super().__init__(side, side, lattice=lattice)
            self.tag = tag

    model = Sided(4, "mine")
    assert type(model) is Sided and copy.deepcopy(model).tag == "mine"
    assert model.polynomial() == fz.BrascampKunz(4, 4, lattice=lattice).polynomial()
    assert fz.verify(model, 20).passed and model != Sided(4, "another")
