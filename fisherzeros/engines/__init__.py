"""Ways to count states. Each makes a `Plan` with its cost, and a model takes the cheapest.

Start with `products`, which expands a product over modes exactly. `transfer` runs a `sweep` along
the `frontier` of any narrow graph, as `spin_sweep` does for spins that are not Ising's. The others
are free fermions: `periodic` for a cell, by `kac_ward` and `four_products`; and `planar` for a
graph, by `pfaffian` in `modular` arithmetic.
"""
