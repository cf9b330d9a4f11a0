"""What a partition function is.

Start with `base.Source`, which is Z alone and the plans for its zeros. Its optional parts are in
`closed_form` and `limit`. `spin` says what is summed over, `counts` holds g(E, M), and `couplings`
reads a value of K, which may be "critical".
"""

from .base import Source

__all__ = ["Source"]
