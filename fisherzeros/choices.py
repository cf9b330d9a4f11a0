"""The words that options take. The help lists them, so nothing that is slow to import is here."""

VARIABLES = ("u", "z", "x", "v", "K", "t", "y", "p")
FIELD_VARIABLES = {"mu": "t", "h": "K"}  # and what they stand for, with -M as the energy
METHODS = ("auto", "analytic", "numeric")
VALUES = ("count", "log", "log10", "log-weight", "series", "histogram", "coefficients", "bonds")
REPEATS = ("sum", "first", "last")
DECIMALS = ("point", "comma")
