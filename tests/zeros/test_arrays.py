"""A set of zeros is an array to numpy, and a value to Python."""

import copy
import pickle

import mpmath
import numpy as np
import pytest
from law_sources import MAKERS, example

import fisherzeros as fz

GLASS = fz.Ensemble(fz.Torus(3, 3), 2, disorder="1/4")


@pytest.mark.parametrize("source", [fz.BrascampKunz(3, 4), GLASS], ids=repr)
def test_numpy_takes_zeros_as_complex_numbers(source):
    zeros = fz.find_zeros(source)
    points = [complex(zero) for zero in zeros]
    assert isinstance(zeros, fz.Zeros) and np.asarray(zeros).dtype == complex
    for function in (np.real, np.imag, np.angle, np.abs, np.exp, np.sort):
        assert function(zeros).tolist() == function(points).tolist()
    assert list(np.array(zeros, object)) == list(zeros)
    assert {zero.variable for zero in zeros.to("K")} == {"K"}


def test_a_disc_in_doubles_still_holds_its_zero():
    table = fz.find_zeros("3*x^2 - 2*x + 1", 100).to_dict()
    exact = (1 + 1j * mpmath.sqrt(2)) / 3
    assert abs(mpmath.mpc(table["re"][1], table["im"][1]) - exact) < table["radius"][1] < 1e-16


def twins(value):
    return pickle.loads(pickle.dumps(value)), copy.copy(value), copy.deepcopy(value)


@pytest.mark.parametrize("name", MAKERS)
def test_a_source_equals_its_copies_and_no_other(name):
    source = example(name)
    for twin in (*twins(source), MAKERS[name]()):
        assert twin == source and hash(twin) == hash(source)
    is_counts = isinstance(source, fz.Polynomial)  # which go by their Z alone
    assert is_counts or [other for other in MAKERS if example(other) == source] == [name]


@pytest.mark.parametrize(
    "make",
    [
        lambda: fz.find_zeros(fz.Torus(3, 3), first=2),
        lambda: fz.find_zeros(GLASS),
        lambda: fz.find_zeros(example("combined runs")),
        lambda: fz.Torus(3, 3).polynomial(),
        lambda: fz.Torus(3, 3, k2="0.3").polynomial(),
        lambda: fz.verify(fz.BrascampKunz(2, 2), 20),
    ],
)
def test_a_result_equals_its_copies(make):
    result = make()
    for twin in (*twins(result), make()):
        assert twin == result and hash(twin) == hash(result)
    assert result != fz.find_zeros(fz.Torus(3, 3), first=3)


def test_a_copy_with_changes_takes_only_attributes_that_exist():
    with pytest.raises(TypeError, match="spacng"):
        fz.Polynomial([1, 2]).replaced(spacng=3)


def test_zeros_are_found_in_their_set_and_chosen_by_a_mask():
    zeros = fz.find_zeros(fz.BrascampKunz(4, 4), 60)
    leading = zeros.leading()
    assert leading in zeros and complex(zeros[zeros.index(leading)]) == complex(leading)
    assert fz.leading_zero(fz.Torus(4, 4)) not in zeros
    assert zeros[np.imag(zeros) > 0] == [zero for zero in zeros if zero.imag > 0]
