"""Coefficients or an evaluator in, certified discs out. Nothing here knows any physics.

Start with `solver`, which has the five steps. `reduce` splits the polynomial, `isolate` finds a
point near each root (by `starts`, `graeffe` and `secular`), and `refine` proves a disc around it.
`evaluate` gives the values, which `local_taylor` and `taylor_tree` make cheap at a high degree.
Apart from that, `leading` finds the first roots alone (by `weights` and `winding`). `formula`,
`exponential_sum` and `positive_sum` need no coefficients, but take Taylor series `from_circle`.
`perturbed` allows for errors in the coefficients.
"""
