"""Partition functions that are expanded in t = exp(-K d), with every count known to any accuracy.

Start with `exact.Polynomial`; `substitution` takes it to u, x, z and v. `irrational` has counts in
balls, and `plain` has polynomials that are no partition function.
"""

from ..source.counts import JointCounts as JointCounts  # which released pickles name here
from .exact import Polynomial
from .irrational import BallPolynomial

__all__ = ["BallPolynomial", "Polynomial"]
