"""Partition functions with exact counts."""

from .exact import BallPolynomial, Polynomial

__all__ = ["BallPolynomial", "Polynomial"]
