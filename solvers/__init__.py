"""The numerical solvers: `structure` for the fabric, `flow` for the wind."""

import solvers.moved  # noqa: F401
