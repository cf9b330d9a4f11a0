"""The magnetic field: g(E, M) at a fixed field, or at a fixed coupling.

Start with `lee_yang`. `joint` has the kinds of g(E, M) that are not sampled, and `factored` solves
an exact one in the fugacity.
"""
