"""Certified zeros from values of Z, where its polynomial would cost too much. It knows no model.

There are two finders. A model makes one, and hands it to `zeros.zeros_by` in its `zero_plans`.

Start with `region_finder`, which gives the first zeros, or those in a window, of any sum of
g exp(-K E) with every g >= 1. A model supplies the spacing of its levels, and an `ExponentialSum`:
Z at a real or a complex ball, and the bits that this may lose. `models.real_couplings` does so.

`torus_finder` is far quicker, and gives all the zeros too, but Z must be a sum of four products.
A model supplies its `FourProducts` to `TorusFinder.exact`; or, if its couplings are not rational,
a `terms.Dispersion` in balls and its `factors.Structure`. `models.torus` does both.
`terms` evaluates the products, `formula` hands them to the root finder, and `factors` proves the
multiple zeros. `lowest` proves which zeros lead, which `nearby` makes quick on a large torus.
"""
