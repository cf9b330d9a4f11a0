from .charts import (
    coefficients as coefficients,
    density as density,
    errors as errors,
    scaling as scaling,
    thermo as thermo,
)
from .lattices import lattice as lattice
from .looks import style as style
from .page import figure as figure, save as save, title as title
from .plane import zeros as zeros
