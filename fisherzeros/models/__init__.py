"""What each lattice is, and what is known of it in closed form.

Start with `base.Model`, and then `brascamp_kunz`, the main one. `product_form` and
`two_couplings` hold what it shares with `torus`.
`lattices`, `cubic` and `graph` are counted by the engines alone,
and `real_couplings` needs no polynomial. `potts` and `blume_capel` give a model `other_spins`,
`disorder` gives it random bonds, and `field` a field. `infinite` has the limits, and
`catalogue` finds a model by its name.
"""
