"""What a partition function is."""

from .base import Source

__all__ = ["Source"]
