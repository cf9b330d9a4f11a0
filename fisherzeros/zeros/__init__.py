"""A set of zeros, its variables and its order.

Start with `sets.Zeros`, a sequence of `zero.Zero`. It keeps the roots in t = exp(-K d), and
`variables` maps them to u, z, x, v or K. A `request` says which are wanted, `finders` get them from
the root finder, `ordering` proves which come first, and a `window` cuts some out. A set's
`selection` says which it has. `pooled` joins those of many samples, and `tabular` shows any result
in a notebook.
"""

from .finders import Finder, FirstOnly, PolynomialFinder
from .ordering import first_roots
from .request import Request, how_many_first
from .selection import Selection
from .sets import Zeros, first_in_window
from .tabular import Columns, HoldsBalls, Tabular, exact_column
from .variables import (
    Images,
    VariableMap,
    array_from_u,
    check_variable,
    definition,
    from_u,
    fugacity_notes,
)
from .window import Window
from .zero import Zero, _unpack_zero  # which released pickles name here
