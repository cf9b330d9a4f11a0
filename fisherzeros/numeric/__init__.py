"""Balls and exact algebra, with no physics.

Start with `precision`, which says how a computation asks for more bits, and then `balls`. `algebra`
changes the variable of an integer polynomial, and `cosines` decides whether sums of cosines are
equal. `quadrature` integrates, and `expression` parses a typed polynomial.
"""
