"""Lattices with the boundaries of Brascamp and Kunz, whose zeros have closed forms.

Start with `square.BrascampKunz`. Its zeros are in `closed_forms` as balls, in `arrays` as doubles,
and in `ratio_zeros` for unequal couplings. `triangular` and `imaginary_field` are its relatives.
"""

from .model import BrascampKunz
