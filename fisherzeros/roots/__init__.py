"""Coefficients in, certified discs out. Nothing here knows any physics."""
