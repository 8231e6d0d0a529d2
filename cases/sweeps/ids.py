"""A run's id: readable, safe as a folder's name, and made from its own values alone."""

import hashlib
import json
import re
from collections.abc import Mapping
from typing import Any

_LONGEST = 120
_PLAIN_TABLES = re.compile(r"^(?:roof|fabric|wind|flow|load)\.")  # whose keys speak for themselves
_PLAIN_VALUE = re.compile(r"[-+]?[A-Za-z0-9][A-Za-z0-9 ./^+-]{0,29}")
_UNSAFE = re.compile(r"[^A-Za-z0-9_.+-]+")


def run_id(name: str | None, values: Mapping[str, Any]) -> str:
    """As in `light_direction=180_speed=70mph`, for a variant's name and the other values."""
    parts = []
    for key, value in values.items():
        text = _free_text(value) if key in ("title", "case") else _word(value)
        parts.append(f"{label(key)}={text}")
    whole = (
        "_".join(sorted(parts) if name is None else [_free_text(name), *sorted(parts)]) or "base"
    )
    return whole if len(whole) <= _LONGEST else f"{whole[: _LONGEST - 9]}_{digest(whole)}"


def label(key: str) -> str:
    return _UNSAFE.sub("", _PLAIN_TABLES.sub("", key))


def digest(value: Any, digits: int = 8) -> str:
    text = json.dumps(value, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:digits]


def _word(value: Any) -> str:
    if value is None:
        return "none"
    if isinstance(value, int | float):
        return f"{value + 0.0:.12g}" if isinstance(value, float) else str(value)
    if isinstance(value, str) and _PLAIN_VALUE.fullmatch(value):
        return _UNSAFE.sub("", value.replace("/", "_"))
    return _free_text(value) if isinstance(value, str) else digest(value)


def _free_text(value: Any) -> str:
    """The text itself if it is plain. What is lost from any other is made up for by a digest."""
    text = str(value).removesuffix(".toml")
    plain = _UNSAFE.sub("-", text).strip("_.+-")[:30]
    return plain if plain == text != "" else f"{plain}-{digest(value)}".lstrip("-")
