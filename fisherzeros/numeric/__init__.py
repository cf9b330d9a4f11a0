"""Balls and exact algebra, with no physics.

Start with `precision`, which says how a computation asks for more bits, and then `balls`,
with their `overlaps` and `packing`. `algebra` changes the variable of an integer polynomial, and
`cosines` compares sums of cosines. `quadrature` integrates, and `expression` parses a polynomial,
which `expansion` multiplies out. `aborts` hears when FLINT gives up.
"""
