"""Results: their format, their coefficients and their checks."""

import solvers.moved  # noqa: F401
