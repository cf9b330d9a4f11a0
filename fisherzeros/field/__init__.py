"""g(E, M), and the zeros in the field."""
