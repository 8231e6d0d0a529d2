"""The example cases that come with the package."""

from pathlib import Path

_FOLDER = Path(__file__).with_name("examples")


def bundled_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("*.toml"))}
