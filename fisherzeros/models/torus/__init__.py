"""The square torus, in `square`, and what every torus shares, in `by_products`."""

from .square import Torus
