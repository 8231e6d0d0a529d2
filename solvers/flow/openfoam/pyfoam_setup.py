"""Keeping PyFoam off the user's terminal and out of their home folder."""

import io
import logging
import os
from importlib import import_module

from PyFoam.Infrastructure import Logging


def hush_pyfoam() -> None:
    """Call this before anything else of PyFoam's is imported."""
    # It asks `tput` for twenty colours, and in a batch job each request prints an error.
    popen = os.popen
    os.popen = lambda command: io.StringIO()  # type: ignore[assignment, misc]
    try:
        import_module("PyFoam.Basics.TerminalFormatter")
    finally:
        os.popen = popen

    # It keeps a log under the home folder, which may be read-only.
    if "general" not in Logging._definedLoggers:
        Logging._definedLoggers.append("general")
        logging.getLogger("general").addHandler(logging.NullHandler())
        logging.getLogger("general").propagate = False
