"""Where work runs, and how files are written.

Start with `execution.Runner`, which shares work among processes. `cluster` puts Dask behind it, and
`atomic` writes a file whole or not at all.
"""
