"""The zeros of a torus from its four products, with no polynomial at all."""
