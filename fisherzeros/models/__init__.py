"""Sizes and couplings in; polynomials, ln Z and closed-form zeros out."""
