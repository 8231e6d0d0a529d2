"""What earlier sweeps have left in a folder, and which members it belongs to."""

import contextlib
import json
from dataclasses import dataclass, field

from cases.errors import CaseError
from cases.reading import read_case
from cases.schema import Case
from cases.sweeps.ids import digest
from harness.folder import differences, identity
from harness.sweeps.folder import SweepFolder, folder_names
from postprocess.store import ResultError, read_header
from postprocess.sweep_table import Row, figures


@dataclass(frozen=True)
class Found:
    """A member's folder: its `figures` if it has converged, or the `changes` to its case."""

    id: str
    figures: Row | None = None
    begun: bool = False
    changes: list[str] = field(default_factory=list)


class Survey:
    def __init__(self, folder: SweepFolder, ids: set[str]) -> None:
        self._folder, self._present = folder, set(folder_names(folder.runs))
        self.strays = self._present - ids
        self._by_case: dict[str, str] | None = None

    def find(self, id: str, case: Case) -> Found:
        """A case that is already here keeps its id, even if it is respelt or a key is added."""
        if id not in self._present and self.strays:
            id = self._strays_by_case().pop(digest(identity(case), 32), id)
            self.strays.discard(id)
        if id not in self._present:
            return Found(id)
        try:
            return self._examine(id, case)
        except (ResultError, CaseError):
            return Found(id)  # its run will say what is wrong, if anything is

    def _examine(self, id: str, case: Case) -> Found:
        path = self._folder.member(id).path
        header = read_header(path)
        if not header.passes:
            return Found(id)
        stored = case if header.case == case.resolved() else read_case(header.case)
        if stored is not case and (changes := differences(stored, case)):
            return Found(id, changes=changes)
        if header.status == "converged" and stored.allowable == case.allowable:
            # A summary that is missing or behind is written again by the member's run.
            with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
                summary = json.loads((path / "summary.json").read_bytes())
                if summary["status"] == "converged":
                    return Found(id, figures(summary))
        return Found(id, begun=True)

    def _strays_by_case(self) -> dict[str, str]:
        if self._by_case is None:
            self._by_case = {}
            for name in sorted(self.strays):
                with contextlib.suppress(ResultError, CaseError):
                    case = read_case(read_header(self._folder.member(name).path).case)
                    self._by_case.setdefault(digest(identity(case), 32), name)
        return self._by_case
