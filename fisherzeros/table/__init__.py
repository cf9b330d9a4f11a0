"""Counts that are known only within errors.

Start with `measured.InexactTable`. `pinned` proves which of its zeros those errors cannot remove.
"""

from .measured import (
    UNKNOWN_ERRORS,
    InexactTable,
    Measurement,
    Probabilities,
    Summed,
    boltzmann_weights,
)
