"""The parts of benchmark.py: `groups` has what is measured, and `timing` how."""
