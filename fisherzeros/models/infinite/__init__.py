"""Infinite lattices: ln Z per spin, and where the zeros go.

Start with `onsager`, the square lattice, whose curves and densities are in `square_limit`. `planar`
and `cell_limit` do the same for any planar cell.
"""

from .planar import Infinite
