"""Lattices with the boundaries of Brascamp and Kunz, whose zeros have closed forms.

Start with `model.BrascampKunz`, which takes its product from `square_forms` or `triangular_forms`.
The square lattice's zeros are in `closed_forms` as balls, in `arrays` as doubles, and in
`ratio_zeros` for unequal couplings. `imaginary_field` is that lattice in the field i pi/2.
"""

from .model import BrascampKunz
