"""What every table of a case file has in common."""

from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

from cases.errors import did_you_mean


class KeyProblem(ValueError):
    """A fault that belongs to one key of the table being read."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


class UnknownKey(KeyProblem):
    """A key that the table being read does not have."""


class Table(BaseModel):
    """An immutable table that refuses keys it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for key in given:
                if key not in cls.model_fields:
                    raise UnknownKey(
                        key, f"unknown key. {did_you_mean(str(key), cls.model_fields)}"
                    )
        return given
