"""A set of zeros, its variables and its order.

Start with `sets.Zeros`, a sequence of `zero.Zero`. It keeps the roots in t = exp(-K d), and
`variables` maps them to u, z, x, v or K. A `request` says which are wanted, `finders` get them from
the root finder, `ordering` proves which come first, and a `window` cuts some out. `tabular` shows
any result in a notebook.
"""

from .sets import Zeros
from .zero import Zero, _unpack_zero as _unpack_zero  # which released pickles name here

__all__ = ["Zero", "Zeros"]
