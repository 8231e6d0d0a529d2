"""Copying a bundled example, with the mesh that it names, for a user to edit."""

from pathlib import Path

from cases.parsing.text import read_toml
from harness.cli.exits import Exit, fail


def copy_example(source: Path, target: Path) -> list[Path]:
    """Returns the files that were written. None of the user's is replaced."""
    copies = {target: source.read_bytes()}
    if name := read_toml(source).get("roof", {}).get("file"):
        mesh, beside = source.with_name(name).read_bytes(), target.parent / name
        if not (beside.is_file() and beside.read_bytes() == mesh):
            copies[beside] = mesh
    for path in copies:
        if path.exists():
            other = "file" if path == target else "folder"
            fail(f"{path} already exists. Name another {other} with --out.", Exit.BAD_INPUT)
    for path, contents in copies.items():
        try:
            with path.open("xb") as file:
                file.write(contents)
        except OSError as error:
            fail(f"{path} cannot be written: {error.strerror}", Exit.BAD_INPUT)
    return list(copies)
