"""Finite-size scaling."""

from .sizes import Scaling, Size, scaling

__all__ = ["Scaling", "Size", "scaling"]
