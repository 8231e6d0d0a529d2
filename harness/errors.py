"""How an output folder, or a sweep as a whole, can fail."""

import errno
from pathlib import Path

NO_ROOM = (errno.ENOSPC, errno.EDQUOT)


class FolderError(ValueError):
    """The output folder is busy, unusable, or holds something else."""


class SweepError(RuntimeError):
    """The sweep cannot go on: its cluster failed, or the disk is full. Its results are kept."""


def disk_full(folder: Path) -> str:
    return (
        f"the disk, or your quota, is full at {folder}. Finished members are kept. "
        "Make room, and the same command resumes."
    )
