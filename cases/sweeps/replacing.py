"""A table under [set] or in a variant: whether it adds to the case's own, or replaces it."""

from collections.abc import Mapping
from typing import Any

from cases.errors import CaseError
from cases.parsing.spelling import lower_key
from cases.parsing.toml import Dotted
from cases.roofs import FAMILIES
from cases.steelwork.sections import SECTIONS
from cases.wind.table import RIVALS

# By heading: True or False if the table's key `replace` says which, and None if it does not.
ReplaceKeys = dict[str, bool | None]

_HALVES = {"windward", "leeward"}
_RIVALS = {
    "wind": RIVALS,
    "load": ((_HALVES, {"pressure", "taps"}), ({"pressure"}, {"taps"})),
}


def take_replace_keys(written: Mapping[str, Any], values: dict[str, Any]) -> ReplaceKeys:
    """The tables that are `written` as such. Their `replace` keys leave the dotted `values`."""
    replace: ReplaceKeys = {
        lower_key(str(name)): None
        for name, table in written.items()
        if isinstance(table, Mapping) and not isinstance(table, Dotted)
    }
    for key in [key for key in values if key.partition(".")[2] == "replace"]:
        if not isinstance(choice := values.pop(key), bool):
            raise CaseError(f"{key}: must be true or false, without quotes")
        replace[key.partition(".")[0]] = choice
    return replace


def keys_under(values: Mapping[str, Any], heading: str) -> dict[str, Any]:
    prefix = f"{heading}."
    return {key.removeprefix(prefix): one for key, one in values.items() if key.startswith(prefix)}


def conflicting_keys(heading: str, given: Mapping[str, Any], own: Mapping[str, Any]) -> set[str]:
    """The case's `own` keys that could not stay beside the `given` ones, as a hypar's pitch."""
    kept = {key for key, value in own.items() if value is not None and key not in given}
    new = {key for key, value in given.items() if value is not None}
    for key, kinds in (("shape", FAMILIES), ("section", SECTIONS)):
        if isinstance(name := given.get(key), str) and name in kinds and name != own.get(key):
            return kept - kinds[name].model_fields.keys()
    pairs = [pair for one in _RIVALS.get(heading, ()) for pair in (one, one[::-1])]
    return {key for first, second in pairs if new & first for key in kept & second}
