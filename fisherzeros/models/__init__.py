"""What each lattice is, and what is known of it in closed form.

Start with `base.Model`, and then `brascamp_kunz`, the main one. `product_form` and `square` hold
what it shares with `torus`. `lattices`, `cubic` and `graph` are counted by the engines alone,
`infinite` has the limits, `field` puts any model in a field, and `catalogue` finds one by name.
"""
