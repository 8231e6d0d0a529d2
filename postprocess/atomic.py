"""Replacing a file so that a reader, or a crash, finds the old one or the new one, whole."""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a draft to write, which takes the place of `path` if the block ends well."""
    draft = path.with_name(f".{path.name}.new")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(data: object, path: Path) -> None:
    """NaN is refused, since JSON has no such value."""
    with replacing(path) as draft:
        draft.write_text(json.dumps(data, indent=2, allow_nan=False) + "\n")
