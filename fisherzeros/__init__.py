"""Exact partition polynomials and certified Fisher zeros of the Ising model.

The names below are the public interface. Each is imported on first use, which keeps the command
line quick to start and leaves matplotlib alone until something is drawn.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import CertificationError, FisherZerosError, InputError, LimitError, WorkerError
from .version import __version__

if TYPE_CHECKING:
    from . import plot
    from .analysis import density, loci
    from .analysis.derivation import derivation
    from .analysis.scaling import scaling
    from .analysis.thermodynamics import partition_function, thermodynamics
    from .analysis.verification import verify
    from .io.export import save
    from .io.load import load
    from .limits import ignore_limits
    from .models.base import Model
    from .models.brascamp_kunz import BrascampKunz
    from .models.graph import Graph
    from .models.imaginary_field import ImaginaryField
    from .models.lattices import Lattice
    from .models.onsager import Onsager
    from .models.torus import Torus
    from .polynomial import BallPolynomial, Polynomial
    from .progress import show_progress
    from .solve import find_zeros, leading_zero
    from .table import InexactTable
    from .zeros import Zero, Zeros

__all__ = [
    "BallPolynomial",
    "BrascampKunz",
    "CertificationError",
    "FisherZerosError",
    "Graph",
    "ImaginaryField",
    "InexactTable",
    "InputError",
    "Lattice",
    "LimitError",
    "Model",
    "Onsager",
    "Polynomial",
    "Torus",
    "WorkerError",
    "Zero",
    "Zeros",
    "__version__",
    "density",
    "derivation",
    "find_zeros",
    "ignore_limits",
    "leading_zero",
    "load",
    "loci",
    "partition_function",
    "plot",
    "save",
    "scaling",
    "show_progress",
    "thermodynamics",
    "verify",
]

_MODULES = {"plot": "plot", "density": "analysis.density", "loci": "analysis.loci"}
_HOMES = {
    "analysis.derivation": ["derivation"],
    "analysis.scaling": ["scaling"],
    "analysis.thermodynamics": ["partition_function", "thermodynamics"],
    "analysis.verification": ["verify"],
    "io.export": ["save"],
    "io.load": ["load"],
    "limits": ["ignore_limits"],
    "models.base": ["Model"],
    "models.brascamp_kunz": ["BrascampKunz"],
    "models.graph": ["Graph"],
    "models.imaginary_field": ["ImaginaryField"],
    "models.lattices": ["Lattice"],
    "models.onsager": ["Onsager"],
    "models.torus": ["Torus"],
    "polynomial": ["BallPolynomial", "Polynomial"],
    "progress": ["show_progress"],
    "solve": ["find_zeros", "leading_zero"],
    "table": ["InexactTable"],
    "zeros": ["Zero", "Zeros"],
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f".{_MODULES[name]}", __name__)
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
