"""Finite-size scaling of the leading zero (Itzykson, Pearson and Zuber, 1983). It gives estimates.

Start with `sizes.scaling`. It checks the `shapes`, and finds the zeros. `estimates` hands exact
ones to `extrapolation` and those with errors to `fitting`, and asks whether they show a
`transition`. A fit is then taken with `caution`. That gives a `result`, to which `order` may add.
"""

from .result import Scaling, Size
from .sizes import scaling
