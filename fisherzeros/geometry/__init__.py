"""Which sites there are, and which bonds join them. Nothing here counts states or knows a spin.

Start with `network.Network`, a finite graph. `cell.Cell` is the unit cell of a lattice, `cells` has
the named ones, and `builders` repeats a cell into a network.
"""
