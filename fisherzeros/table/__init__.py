"""Counts that are known only within errors."""

from .measured import InexactTable

__all__ = ["InexactTable"]
