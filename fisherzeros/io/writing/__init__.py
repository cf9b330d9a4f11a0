"""The writers of each kind of result, which yield text in pieces. `io.export` chooses among them.

Start with `polynomials`. `zero_sets` writes zeros, `reports` the analyses, and `latex` for print.
"""
