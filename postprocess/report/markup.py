"""Filling the templates. Every value is escaped, so a user's text stays text."""

from __future__ import annotations

import base64
import math
import re
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from postprocess.report.drawing import Drawing, source_of
from postprocess.report.file import MARK
from postprocess.validation.accuracy import TUNNEL_OPENFOAM, wing_errors

if TYPE_CHECKING:
    from postprocess.plots.figures import Picture

MEAN_ONLY = "These figures are for the mean wind, with no gusts. Do not size a structure from them."
BLANK = "\N{EN DASH}"
# Controls, and the marks that would turn the figures after a title back to front.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")
_LONG_WORD = re.compile(r"\S{26}")


@dataclass(frozen=True)
class Cell:
    """Text that is `flagged` as out of range, or is a `link` to another file."""

    text: str
    flagged: bool = False
    link: str = ""


@dataclass(frozen=True)
class Grid:
    """A table. The columns at the places in `words` are not figures, and align left."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    words: Sequence[int] = (0,)


@dataclass(frozen=True)
class Image:
    caption: str
    source: str | Drawing


def image(caption: str, picture: Picture) -> Image:
    return Image(caption, source_of(picture))


def number(value: float | None, digits: int = 3, sign: str = "") -> str:
    if value is None or math.isnan(value):
        return BLANK
    return f"{round(float(value), digits) + 0.0:{sign}.{digits}f}"


def percent(share: float | None, digits: int = 1) -> str:
    text = number(None if share is None else 100.0 * share, digits, "+")
    return text if text == BLANK else f"{text}%"


def spread(values: Iterable[float], digits: int = 3, style: Any = number) -> str:
    """As in `1.02 to 1.21`."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(style(ordered[end], digits) for end in (0, -1)))


def ratio(value: float | None) -> Cell:
    """A stress ratio, flagged above 1."""
    return Cell(number(value, 2), flagged=value is not None and value > 1.0)


def kept_together(text: str) -> str:
    """With no line break in a point, or between a number and its key or its unit."""
    return re.sub(r" (?==)|(?<==) |(?<=[\d\]]) |(?<=\d,) (?=\S+\]|\S+ \S+\])", "\xa0", text)


def render(template: str, **context: Any) -> str:
    return _templates().get_template(template).render(context)


def prepare(template: str) -> None:
    """Do now the part of a page with a view that is the same for every result."""
    _templates().get_template(template)
    _plotly_script()


@cache
def _plotly_script() -> str:
    """The whole library, packed to a third of its size, since a report must need no network."""
    from plotly.offline import get_plotlyjs

    return base64.b64encode(zlib.compress(get_plotlyjs().encode(), 4)).decode()


def _printable(value: Any) -> Any:
    return _UNPRINTABLE.sub(" ", value) if type(value) is str else value


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("postprocess.report"),
        autoescape=True,
        finalize=_printable,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {"mark": MARK, "plotly_script": _plotly_script, "percent": percent}
    templates.globals |= {"wing_errors": wing_errors, "tunnel_openfoam": TUNNEL_OPENFOAM}
    templates.globals["mean_only"] = MEAN_ONLY
    templates.tests["long"] = lambda cell: isinstance(cell, str) and bool(_LONG_WORD.search(cell))
    templates.filters |= {"number": number, "spread": spread}
    return templates
