"""The attributes that users see, in tab completion, in `help` and in the reference.

The others are hooks for a model's author, or serve the package itself. They work all the same.
"""

from abc import ABCMeta
from collections.abc import Iterable

from .retired import keep_retired_attributes

# By the name of the class that has them first.
SHOWN = {
    "Source": "description notes spin spins variable",
    "Model": (
        "boundary closed_form_zeros columns critical_coupling dimension graph has_closed_form "
        "joint_counts kind leading_zero polynomial rows shape zeros_array"
    ),
    "BrascampKunz": "bivariate_counts j3_torus",
    "Torus": "bivariate_counts",
    "Lattice": "cell",
    "Graph": "bonds fixed positions sites with_couplings",
    "InfiniteLattice": "critical_coupling",
    "Ensemble": "dilution disorder of seed shape",
    "DensityOfStates": (
        "balls degree energy joint_counts log_counts lowest_energy model spacing to_dict"
    ),
    "Polynomial": "counts from_counts prefactor scale to_flint",
    "InexactTable": "errors",
    "Sampled": "energies error from_series log_g to_dict",
    "ZeroList": (
        "balls description digits first leading model multiplicities notes to to_dict to_mpmath "
        "to_numpy undetermined variable window with_digits within"
    ),
    "PooledZeros": "means samples",
    "Verification": (
        "agreement checks degree description digits digits_agreed distinct_zeros passed problems "
        "to_dict variable zeros"
    ),
    "Spin": "are_colours moment moment_step pair single states",
    "JointCounts": "description names spin spins to_dict " + " ".join(dir(dict)),
    "Cell": "bonds down name sites",
}


def _is_ours(cls: type) -> bool:
    return cls.__module__.partition(".")[0] == __package__


def _shown(cls: type, names: Iterable[str]) -> list[str]:
    """The author of a subclass sees everything."""
    if not _is_ours(cls):
        return list(names)
    shown = {name for base in cls.__mro__ for name in SHOWN.get(base.__name__, "").split()}
    return [name for name in names if name in shown or name.startswith("_")]


class _TidyClass(ABCMeta):
    def __dir__(cls) -> list[str]:
        return _shown(cls, super().__dir__())


class Tidy(metaclass=_TidyClass):
    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        if _is_ours(cls):
            keep_retired_attributes(cls)

    def __dir__(self) -> list[str]:
        return _shown(type(self), super().__dir__())
