"""The paper's derivation of its product form, checked step by step.

Start with `steps.STEPS`, which lists the claims by their equations. `operators` has the matrices
that they use, and `check` compares the two sides of each.
"""

from .check import Derivation, Step, derivation
