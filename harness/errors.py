"""How an output folder, or a sweep as a whole, can fail."""

import errno
from pathlib import Path

NO_ROOM = (errno.ENOSPC, errno.EDQUOT)


class FolderError(ValueError):
    """The output folder or a report's file cannot be used. The command's exit code is 2.

    It is raised when another run is using the folder, when the folder cannot be written, or when it
    holds something that would be overwritten, such as the result of a different case.
    """


class SweepError(RuntimeError):
    """A sweep as a whole cannot continue. The command's exit code for this error is 4.

    It is raised when the cluster fails, when Slurm is missing, or when the disk is full. The
    finished runs are kept, and the same call resumes the sweep. One run that fails does not raise
    it.
    """


def disk_full(folder: Path) -> str:
    return (
        f"the disk, or your quota, is full at {folder}. Finished runs are kept. "
        "Free some space, and run the same command again to resume."
    )
