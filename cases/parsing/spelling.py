"""Names in any letter case."""

import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, Literal, get_args, get_origin

from cases.errors import CaseError


def folded(name: str) -> str:
    """What is left of a name without its letter case, its width and the spaces round it."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


def spelt(given: Any, names: Iterable[str]) -> Any:
    """The one of `names` that is meant, or else what was given. A list is taken item by item."""
    if isinstance(given, list):
        return [spelt(one, names) if isinstance(one, str) else one for one in given]
    if not isinstance(given, str) or given in names:
        return given
    alike = {name for name in names if folded(name) == folded(given)}
    return alike.pop() if len(alike) == 1 else given


def choices(annotation: Any) -> list[str]:
    """The names that a key of this type can hold."""
    if get_origin(annotation) is Literal:
        return [name for name in get_args(annotation) if isinstance(name, str)]
    return [name for part in get_args(annotation) for name in choices(part)]


def lowered(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """A table with its keys in lower case, and those of the tables under its headings.

    Any deeper key may be a name of the user's own, and is left to the table that holds it.
    """
    written: dict[str, Any] = {}
    lower: dict[str, Any] = {}
    for given, value in table.items():
        key = lower_key(str(given), prefix)
        if key in lower:
            raise CaseError(f"{prefix}{key}: {given_twice(written[key], given)}")
        is_heading = not prefix and "." not in key
        lower[key], written[key] = _lowered_under(key, value) if is_heading else value, given
    return lower


def lower_key(key: str, prefix: str = "") -> str:
    parts, depth = key.split("."), 2 - prefix.count(".")
    return ".".join(folded(part) if n < depth else part for n, part in enumerate(parts))


def given_twice(first: object, second: object) -> str:
    return f"is given twice, as {first} and as {second}. Keep one"


def _lowered_under(heading: str, value: Any) -> Any:
    if isinstance(value, list):
        return [lowered(one, f"{heading}.") if isinstance(one, Mapping) else one for one in value]
    return lowered(value, f"{heading}.") if isinstance(value, Mapping) else value
