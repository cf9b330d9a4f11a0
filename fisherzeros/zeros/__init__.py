"""A set of zeros, its variables and its order."""

from .sets import Zero, Zeros

__all__ = ["Zero", "Zeros"]
