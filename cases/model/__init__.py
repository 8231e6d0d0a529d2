"""From a case to what the solvers take."""
