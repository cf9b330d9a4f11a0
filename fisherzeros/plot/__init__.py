"""Figures for a journal. Each function draws on `ax`, or on a new figure, and returns it.

Nothing here uses pyplot or needs a display, and matplotlib's settings are left as they were.
"""

from .charts import coefficients, density, errors, scaling, thermo
from .lattices import lattice
from .plane import zeros
from .style import figure, save

__all__ = [
    "coefficients",
    "density",
    "errors",
    "figure",
    "lattice",
    "save",
    "scaling",
    "thermo",
    "zeros",
]
