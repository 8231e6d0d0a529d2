"""The report's file. One of that name that is not ours is never replaced or removed."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from postprocess.atomic import replacing

NAME = "report.html"
MARK = '<meta name="generator" content="canopyfsi">'
_HEAD_BYTES = 400


def is_foreign(path: Path) -> bool:
    try:
        if not path.is_file():
            return os.path.lexists(path)
        with path.open("rb") as file:
            return MARK.encode() not in file.read(_HEAD_BYTES)
    except OSError:
        return True


def withdraw(folder: Path) -> None:
    """Before a result changes, so that no report shows figures that are no longer its own."""
    if not is_foreign(folder / NAME):
        (folder / NAME).unlink(missing_ok=True)


@contextlib.contextmanager
def kept_while_unchanged(source: Path) -> Iterator[None]:
    """Withdraw the report beside `source`, unless the block leaves that file as it was."""
    before = None
    with contextlib.suppress(OSError):
        before = source.read_bytes() if source.with_name(NAME).exists() else None
    is_same = False
    try:
        yield
        is_same = before is not None and before == source.read_bytes()
    finally:
        if not is_same:
            withdraw(source.parent)


def save(page: str, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")
