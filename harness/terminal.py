"""The console, on which users' text stays text."""

import re

from rich.console import Console
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def plain(text: str, style: str = "") -> Text:
    """Text with nothing in it that a terminal would obey."""
    return Text(_CONTROL.sub("?", text), style=style)


def say(text: str = "", style: str = "", stderr: bool = False) -> None:
    # The terminal does the wrapping, so that paths and keys stay whole in a log.
    console(stderr).print(plain(text, style), soft_wrap=True)
