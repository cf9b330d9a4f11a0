from .appearance import journal_style as journal_style
from .counts import coefficients as coefficients, errors as errors
from .densities import density as density
from .finite_size import scaling as scaling
from .lattices import lattice as lattice
from .plane import zeros as zeros
from .portraits import phase as phase
from .style import figure as figure, save as save, title as title
from .thermal import thermo as thermo
