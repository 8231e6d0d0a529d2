"""What every table of a case file has in common."""

from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, model_validator

from cases.errors import did_you_mean
from cases.parsing.spelling import choices, given_twice, spelt


class KeyProblem(ValueError):
    """A fault that belongs to one key of the table being read."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


class UnknownKey(KeyProblem):
    """A key that the table being read does not have."""


class Table(BaseModel):
    """An immutable table that takes names in any letter case, and refuses unknown keys.

    A key that is None is left out.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _know_the_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        known, table = _choices_by_key(cls), dict[str, Any]()
        for written, value in given.items():
            if (key := spelt(written, known)) not in known:
                raise UnknownKey(key, f"unknown key. {did_you_mean(str(key), known)}")
            if key in table:
                first = next(other for other in given if spelt(other, known) == key)
                raise KeyProblem(key, given_twice(first, written))
            table[key] = spelt(value, known[key]) if known[key] else value
        return {key: value for key, value in table.items() if value is not None}


@cache
def _choices_by_key(table: type[Table]) -> dict[str, list[str]]:
    return {key: choices(field.annotation) for key, field in table.model_fields.items()}


T = TypeVar("T", bound=Table)


def read_kind(given: dict[str, Any], key: str, kinds: Mapping[str, type[T]]) -> T:
    """Read a table as the one of `kinds` that its `key` names."""
    written = next((other for other in given if spelt(other, [key]) == key), None)
    if written is None:
        slips = get_close_matches(key, [str(other) for other in given], n=1, cutoff=0.7)
        if slips:
            raise KeyProblem(slips[0], f"unknown key. Did you mean {key}?")
        raise KeyProblem(key, f"is missing. It is one of: {', '.join(kinds)}")
    kind = spelt(str(given[written]), kinds)
    if kind not in kinds:
        raise KeyProblem(key, f"{kind!r} is unknown. {did_you_mean(kind, kinds)}")
    return kinds[kind].model_validate(given)
