"""A set of zeros, its variables and its order.

Start with `sets`, whose `found_by` runs a finder and makes `Zeros`, a sequence of `zero.Zero`. That
keeps the roots in t = exp(-K d), as one of the `root_sets`, and `variables` maps them to u, z, x, v
or K. `listing` has what users do with the list.

A `request` says which zeros are wanted, `solving` puts it to a source, `finders` get them from the
root finder, `ordering` proves which come first, and a `window` cuts some out. A set's `selection`
says which it has. `pooled` holds those of many samples, and `tabular` shows any result in a
notebook.
"""

from .finders import Finder, FirstOnly, PolynomialFinder
from .ordering import first_roots
from .request import Request, how_many_first
from .selection import Selection
from .sets import Zeros, first_in_window, found_by
from .solving import check_listing, heading_for, zeros_by, zeros_of_coefficients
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
