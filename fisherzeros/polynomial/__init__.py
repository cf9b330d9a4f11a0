"""Partition functions that are expanded in t = exp(-K d), with every count known to any accuracy.

Start with `exact.Polynomial`; `substitution` takes it to u, x, z and v. `plain` has polynomials
that are no partition function.
"""

from ..source import JointCounts
from .exact import BallPolynomial, Polynomial, cleared
from .plain import PlainPolynomial, complex_of, polynomial_of_terms, terms_of
