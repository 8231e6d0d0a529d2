"""How a sweep as a whole can fail."""

from pathlib import Path


class SweepError(RuntimeError):
    """The sweep cannot go on: its cluster failed, or the disk is full. Its results are kept."""


def disk_full(folder: Path) -> str:
    return (
        f"the disk, or your quota, is full at {folder}. Finished members are kept. "
        "Make room, and the same command resumes."
    )
