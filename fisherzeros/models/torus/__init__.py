"""The square torus, and the zeros of any large torus from its four products, with no polynomial.

Start with `square.Torus`, and then `finder`. `terms` evaluates the products, `formula` hands them
to the root finder, `factors` proves the multiple zeros, and `lowest` proves which zeros lead,
which `nearby` makes quick on a large torus.
"""

from .square import Torus
