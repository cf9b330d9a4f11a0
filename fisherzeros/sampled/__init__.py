"""Monte Carlo estimates of Z, in doubles, with statistical errors. Nothing here is certified.

Start with `resampled`, which holds ln g and its resamples; `estimate` makes one from a `series` or
a table. `search` decides which zeros stand clear of the noise, and `zeros` lists them.
`reweighting` combines runs, and `joint` keeps their magnetisation.
"""
