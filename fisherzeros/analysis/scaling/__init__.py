"""Finite-size scaling."""

from .sizes import Scaling, Size, scaling
