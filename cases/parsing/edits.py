"""What the user asked of a case, key by key, so that nothing is passed over in silence."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

# What an override puts aside on purpose, when it adds a load or removes the fabric.
_OF_THE_FLOW = ("wind.", "flow.", "coupling.", "roof.wind_height")
_OF_THE_FABRIC = ("allowable.", "coupling.", "cables.", "ridges.", "valleys.", "roof.support")


@dataclass(frozen=True)
class Edits:
    """The dotted keys that were `written` in a case, and those `changed` or `removed` afterwards.

    They are no part of what a case is, so any two are equal.
    """

    written: frozenset[str] = field(default=frozenset(), compare=False)
    changed: frozenset[str] = field(default=frozenset(), compare=False)
    removed: frozenset[str] = field(default=frozenset(), compare=False)

    @classmethod
    def of(cls, tables: Mapping[str, Any]) -> "Edits":
        edits = cls().after(tables)
        return cls(written=edits.changed, removed=edits.removed)

    @property
    def given(self) -> frozenset[str]:
        """The keys that the user may expect to have an effect."""
        adds_load = _within(self.changed, "load") and not _within(self.written, "load")
        aside = _OF_THE_FLOW * bool(adds_load) + _OF_THE_FABRIC * ("fabric" in self.removed)
        return self.changed | {key for key in self.written if not key.startswith(aside)}

    def after(self, changes: Mapping[str, Any]) -> "Edits":
        changed, removed = set(self.changed), set(self.removed)
        for key, value in changes.items():
            changed -= _within(changed, key)
            removed -= _within(removed, key) | {key.partition(".")[0]}
            if value is None:
                removed.add(key)
            elif isinstance(value, Mapping):
                changed.update(f"{key}.{inner}" for inner in value)
            else:
                changed.add(key)
        return Edits(self.written, frozenset(changed), frozenset(removed))


def _within(keys: Iterable[str], table: str) -> set[str]:
    return {key for key in keys if f"{key}.".startswith(f"{table}.")}
