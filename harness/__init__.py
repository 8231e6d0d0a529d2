"""canopyfsi's Python interface: `run` a case or a `sweep` of them, then `load` or `report` it.

The names are imported on first use, so that `canopyfsi --help` answers at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import solvers.moved  # noqa: F401

if TYPE_CHECKING:
    from cases.errors import CaseError
    from harness import design
    from harness.errors import FolderError, SweepError
    from harness.runs.analysis import NotConverged, run
    from harness.runs.reporting import report
    from harness.studies.lookups import code_values, pergola
    from harness.studies.sweeps import check_grids, reproduce
    from harness.sweeps.api import sweep
    from postprocess.errors import ResultError
    from postprocess.results.pergola import PergolaResult
    from postprocess.results.result import Result
    from postprocess.results.sweep_store import SweepResult, load
    from solvers.flow.errors import FlowError

__all__ = [
    "CaseError",
    "FlowError",
    "FolderError",
    "NotConverged",
    "PergolaResult",
    "Result",
    "ResultError",
    "SweepError",
    "SweepResult",
    "check_grids",
    "code_values",
    "design",
    "load",
    "pergola",
    "report",
    "reproduce",
    "run",
    "sweep",
]

_HOMES = {
    "CaseError": "cases.errors:CaseError",
    "FlowError": "solvers.flow.errors:FlowError",
    "FolderError": "harness.errors:FolderError",
    "NotConverged": "harness.runs.analysis:NotConverged",
    "PergolaResult": "postprocess.results.pergola:PergolaResult",
    "Result": "postprocess.results.result:Result",
    "ResultError": "postprocess.errors:ResultError",
    "SweepError": "harness.errors:SweepError",
    "SweepResult": "postprocess.results.sweep_store:SweepResult",
    "check_grids": "harness.studies.sweeps:check_grids",
    "code_values": "harness.studies.lookups:code_values",
    "design": "harness.design:",
    "load": "postprocess.results.sweep_store:load",
    "pergola": "harness.studies.lookups:pergola",
    "report": "harness.runs.reporting:report",
    "reproduce": "harness.studies.sweeps:reproduce",
    "run": "harness.runs.analysis:run",
    "sweep": "harness.sweeps.api:sweep",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    module, attribute = _HOMES[name].split(":")
    return getattr(import_module(module), attribute) if attribute else import_module(module)


def __dir__() -> list[str]:
    return __all__
