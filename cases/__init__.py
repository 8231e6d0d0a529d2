"""What is analysed: the case file, the roof families and the bundled examples."""

import solvers.moved  # noqa: F401
