"""The cases on which a sweep's members are built."""

import contextlib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cases.bundled import bundled_cases, bundled_name
from cases.errors import CaseError
from cases.paths import FILE_KEYS, all_anchored, locate, why_missing
from cases.reading import case_tables, flatten, written_tables
from cases.schema import Case
from cases.spelling import lowered
from cases.sweeps.ids import digest
from cases.text import read_toml


@dataclass(frozen=True)
class Base:
    """A case's `tables` with the fixed values in them, and its `files` as they were written."""

    tables: dict[str, Any]
    files: dict[str, Any]


class Bases:
    """Each case that the sweep names, read once.

    The `fixed` values are from the sweep's file, which is in `home`, and `overrides` are not.
    """

    def __init__(
        self, default: Any, home: Path, fixed: Mapping[str, Any], overrides: Mapping[str, Any]
    ) -> None:
        self._default, self._home, self._fixed, self._overrides = default, home, fixed, overrides
        self._read: dict[str, Base] = {}
        self._spelt: dict[str, str] = {}
        self.warnings: list[str] = []

    def of(self, name: Any) -> Base:
        key = "" if name is None else digest(name, 16)
        if key not in self._read:
            self._read[key] = self._base(self._source(self._default if name is None else name))
        return self._read[key]

    def spelt(self, name: Any) -> Any:
        """A bundled case's name in its own letter case. A file's stays as it was written."""
        if not isinstance(name, str):
            return name
        if name not in self._spelt:
            self._spelt[name] = name if self._file(name) else bundled_name(name)
        return self._spelt[name]

    def _base(self, source: Path | Mapping[str, Any] | Case) -> Base:
        tables, folder = written_tables(source)
        folder = folder if isinstance(source, Path) else self._home
        changes = all_anchored(self._fixed, self._home)
        changes |= all_anchored(self._overrides, Path(), self._home, folder)
        written = flatten(tables) | flatten(self._fixed) | flatten(self._overrides)
        files = {key: written[key] for key in FILE_KEYS if isinstance(written.get(key), str)}
        return Base(case_tables(all_anchored(tables, folder), changes), files)

    def _file(self, name: str | os.PathLike[str]) -> Path | None:
        path = locate(name, self._home)
        return path if os.path.isfile(path) else None  # noqa: PTH113 (this form never raises)

    def _source(self, name: Any) -> Path | Mapping[str, Any] | Case:
        if isinstance(name, Mapping | Case):
            return name
        if name is None:
            raise CaseError('case: is missing. Begin the sweep with one, as in case = "mono-f2"')
        if not isinstance(name, str | os.PathLike):
            raise CaseError("case: must be one name in quotes. List several under [vary]")
        if path := self._file(name):
            return path
        path, name, bundled = locate(name, self._home), bundled_name(name), bundled_cases()
        if name not in bundled:
            hint = f"Bundled cases: {', '.join(bundled)}."
            problem = (
                why_missing(path) or f"{path} is neither a case file nor a bundled case. {hint}"
            )
            raise CaseError(f"case: {problem}")
        own, found = locate(f"{name}.toml", self._home), bundled[name]
        with contextlib.suppress(OSError, CaseError):
            if "roof" in (edited := lowered(read_toml(own))) and edited != read_toml(found):
                self.warnings.append(f"This is the bundled {name}. For your own, name {own.name}.")
        return found
