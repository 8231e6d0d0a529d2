"""Results: their format, their coefficients and their checks."""
