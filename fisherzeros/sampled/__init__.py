"""Monte Carlo estimates of Z, in doubles, with statistical errors. Nothing here is certified."""
