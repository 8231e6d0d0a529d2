"""Keeps released module paths working. `moved.txt` says where each has gone.

An old path is a module that passes its names on to their new homes, for reading and for setting.
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

_ROWS = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()
_HOMES = dict(row.split() for row in _ROWS if row and not row.startswith("#"))
_OLD_PATHS = {old.partition(":")[0] for old in _HOMES}
_REPLACED: dict[tuple[str, str], list[object]] = defaultdict(list)


class _Forwarding(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [name for name in dir(self) if not name.startswith("_")]
        if (home := _home(self, name)) is None:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(*home)

    def __setattr__(self, name: str, value: object) -> None:
        if home := _home(self, name):
            _REPLACED[self.__name__, name].append(getattr(*home, None))
            setattr(*home, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """This is how a mock undoes a patch of a name that is not the module's own."""
        if (earlier := _REPLACED[self.__name__, name]) and (home := _home(self, name)):
            setattr(*home, earlier.pop())
        else:
            super().__delattr__(name)

    def __dir__(self) -> list[str]:
        moved = dir(import_module(_HOMES[self.__name__])) if self.__name__ in _HOMES else []
        named = [old.split(":")[1] for old in _HOMES if old.startswith(f"{self.__name__}:")]
        return sorted({*vars(self), *moved, *named})


def _home(module: ModuleType, name: str) -> tuple[ModuleType, str] | None:
    """Where a name is now, unless it is the module's own or one of its submodules."""
    old = module.__name__
    if name.startswith("__") or name in vars(module):
        return None
    if (new := _HOMES.get(f"{old}:{name}", _HOMES.get(old))) is None:
        return None
    if "__path__" in vars(module) and find_spec(f"{old}.{name}"):
        return None
    path, _, renamed = new.partition(":")
    return import_module(path), renamed or name


class _Loader(SourceFileLoader):
    """An old path may still have a file, as where a module has grown into a package."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Forwarding(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        if self.path:
            super().exec_module(module)


class MovedPaths:
    """A finder for `sys.meta_path`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _OLD_PATHS:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # a folder that holds only a stale cache has none
            is_package = any(old.startswith(f"{name}.") for old in _OLD_PATHS)
            spec = ModuleSpec(name, None, is_package=is_package)
        spec.loader = _Loader(name, spec.origin or "")
        return spec


sys.meta_path.insert(0, MovedPaths())
