"""Turning a report's pictures into small images, on all the cores if that is allowed."""

from __future__ import annotations

import base64
import contextlib
import io
import os
import sys
import tempfile
import warnings
from functools import cached_property
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from postprocess.plots.figures import Picture

_UNSEEN = 7  # of 255: the most by which a palette may change a colour
_may_fork = False


def allow_forks() -> None:
    """For the command's own process. A user's program may have threads that a fork would break."""
    global _may_fork
    _may_fork = sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


def source_of(picture: Picture) -> str | Drawing:
    """The picture as a data address."""
    if _may_fork:
        with contextlib.suppress(OSError):
            return Drawing(picture)
    return _address(picture)


class Drawing:
    """A picture that a copy of this process draws meanwhile. Its text is the data address."""

    def __init__(self, picture: Picture) -> None:
        self._picture, self._file = picture, tempfile.TemporaryFile()  # noqa: SIM115
        with warnings.catch_warnings():
            # The threads that are left by now are idle, and hold nothing that a drawing needs.
            warnings.simplefilter("ignore", DeprecationWarning)
            self._process = os.fork()
        if self._process == 0:
            try:
                os.nice(1)  # the pictures that are still to be made come first
                self._file.write(_address(picture).encode())
                self._file.flush()
                os._exit(0)
            finally:
                os._exit(1)

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        """If the copy has failed, the picture is drawn here, where any error can be shown."""
        with self._file, contextlib.suppress(ChildProcessError):
            if os.waitpid(self._process, 0)[1] == 0:
                self._file.seek(0)
                return self._file.read().decode()
        return _address(self._picture)


def _address(picture: Picture) -> str:
    from PIL.Image import Dither, Quantize
    from PIL.ImageChops import difference

    # A palette leaves a third of the size. The quicker ways to choose one would band the colours.
    image, file = picture.pixels().convert("RGB"), io.BytesIO()
    small = image.quantize(method=Quantize.MAXCOVERAGE, dither=Dither.NONE)
    is_off = difference(small.convert("RGB"), image).point(lambda error: error > _UNSEEN).getbbox()
    (image if is_off else small).save(file, "png")
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
