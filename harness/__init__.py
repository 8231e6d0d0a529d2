"""canopyfsi's Python interface: `run` a case, and `load` its result.

The names are imported on first use, so that `canopyfsi --help` answers at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cases.errors import CaseError
    from harness.analysis import NotConverged, run
    from harness.folder import FolderError
    from postprocess.result import Result
    from postprocess.store import ResultError
    from postprocess.store import read_result as load
    from solvers.flow.errors import FlowError

__all__ = [
    "CaseError",
    "FlowError",
    "FolderError",
    "NotConverged",
    "Result",
    "ResultError",
    "load",
    "run",
]

_HOMES = {
    "CaseError": "cases.errors:CaseError",
    "FlowError": "solvers.flow.errors:FlowError",
    "FolderError": "harness.folder:FolderError",
    "NotConverged": "harness.analysis:NotConverged",
    "Result": "postprocess.result:Result",
    "ResultError": "postprocess.store:ResultError",
    "load": "postprocess.store:read_result",
    "run": "harness.analysis:run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    module, attribute = _HOMES[name].split(":")
    return getattr(import_module(module), attribute)


def __dir__() -> list[str]:
    return __all__
