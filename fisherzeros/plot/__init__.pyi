from .appearance import journal_style as journal_style
from .charts import (
    coefficients as coefficients,
    density as density,
    errors as errors,
    scaling as scaling,
    thermo as thermo,
)
from .lattices import lattice as lattice
from .plane import zeros as zeros
from .style import figure as figure, save as save, title as title
