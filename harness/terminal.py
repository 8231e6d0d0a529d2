"""The console, on which users' text stays text."""

import codecs
import math
import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_IN_ASCII = {"²": "^2", "\N{EN DASH}": "-"}
SPELT_OUT = "canopyfsi-spelt-out"  # an error handler, for what a terminal cannot show


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return _IN_ASCII.get(error.object[error.start], "?"), error.start + 1


codecs.register_error(SPELT_OUT, _spell_out)


def console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def plain(text: str, style: str = "") -> Text:
    """Text with nothing in it that a terminal would obey."""
    return Text(_CONTROL.sub("?", text), style=style)


def say(text: str = "", style: str = "", stderr: bool = False) -> None:
    # The terminal does the wrapping, so that paths and keys stay whole in a log.
    console(stderr).print(plain(text, style), soft_wrap=True)


def say_warnings(*sentences: str) -> None:
    for sentence in sentences:
        say(f"Warning: {sentence}", "yellow")


def table(first: str, *others: str) -> Table:
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    made.add_column(first, overflow="fold")
    for heading in others:
        made.add_column(heading, justify="right", overflow="fold")
    return made


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    shown = table(*headings)
    for row in rows:
        shown.add_row(*map(plain, row))
    console().print(shown)


def number(value: float | None, digits: int = 3) -> str:
    if value is None or math.isnan(value):
        return "-"
    return f"{round(float(value), digits) + 0.0:.{digits}f}"
