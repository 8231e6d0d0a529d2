"""From a file, a bundled name or plain data to a validated `Case`."""

import copy
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from cases.bundled import bundled_cases
from cases.errors import CaseError, did_you_mean
from cases.schema import Case
from cases.table import KeyProblem
from cases.text import read_toml, read_value

CaseSource = str | os.PathLike[str] | Mapping[str, Any] | Case

_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}
_WORDING = {
    "missing": "is missing",
    "model_type": "must be a table of keys",
    "int_type": "must be a whole number",
    "string_type": "must be text in quotes",
}


def read_case(source: CaseSource, overrides: Mapping[str, Any] | None = None) -> Case:
    """Validate a case. `overrides` maps dotted keys to values; None removes a key or table."""
    if isinstance(source, Case):
        tables = source.model_dump(exclude_none=True)
    elif isinstance(source, Mapping):
        tables = copy.deepcopy(dict(source))
    else:
        tables = read_toml(find_case(source))
    for key, value in (overrides or {}).items():
        _override(tables, key, copy.deepcopy(value))
    try:
        return Case.model_validate(tables)
    except ValidationError as error:
        raise CaseError("\n".join(map(_explain, error.errors()))) from None


def find_case(source: str | os.PathLike[str]) -> Path:
    """The file of that name if there is one, or else the bundled case."""
    path, bundled = Path(source), bundled_cases()
    if os.path.exists(path) and not path.is_dir():  # noqa: PTH110 (this form never raises)
        return path
    if str(source) in bundled:
        return bundled[str(source)]
    hint = f"Bundled cases: {', '.join(bundled)}."
    if not path.suffix and len(path.parts) == 1:
        hint = did_you_mean(str(source), bundled)
    raise CaseError(f"{source} is neither a case file nor a bundled case. {hint}")


def parse_overrides(settings: list[str]) -> dict[str, Any]:
    """Read `KEY=VALUE` pairs, in which text needs no quotes."""
    overrides = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise CaseError(f"--set takes KEY=VALUE, as in wind.speed=25, not {setting!r}")
        is_free_text = key == "title" and not text.startswith(("'", '"'))
        overrides[key] = text if is_free_text else read_value(text)
    return overrides


def _override(tables: dict[str, Any], key: str, value: Any) -> None:
    *parents, last = key.split(".")
    for parent in parents:
        tables = tables.setdefault(parent, {})
        if not isinstance(tables, dict):
            raise CaseError(f"{key}: {parent} is not a table")
    if value is None and last in tables:
        del tables[last]
    else:
        tables[last] = value


def _explain(error: ErrorDetails) -> str:
    place, context = [str(part) for part in error["loc"]], error.get("ctx", {})
    if isinstance(cause := context.get("error"), KeyProblem):
        place.append(str(cause.key))
    if cause is not None:
        problem = str(cause)
    elif bound := next((name for name in _BOUNDS if name in context), None):
        problem = f"must be {_BOUNDS[bound]} {context[bound]:g}, not {error['input']}"
    elif error["type"] == "literal_error":
        problem = f"must be {context['expected']}, not {error['input']!r}"
    else:
        problem = _WORDING.get(error["type"], error["msg"])
    return f"{'.'.join(place)}: {problem}"
