"""Files out and in. docs/files.md describes every format.

Start with `load` or `export`, which hand a file to `reading` or a result to `writing`. Both sides
share the `formats`, the `header` of a polynomial, `stored` zeros, and `decimals` for balls.
"""
