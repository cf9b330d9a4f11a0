"""The readers of each kind of file. `io.load` chooses among them.

Start with `tables`, for a density of states. Bytes go through `streams`, `text` and `layout` to
become rows, and `kinds` tells what those are. The rows become `entries`, and then exact or inexact
`levels`, or sampled `estimates`. The other modules each read one more kind of file.
"""
