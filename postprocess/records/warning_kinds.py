"""A run's warning: a sentence for people, with a kind for programs."""

from collections.abc import Iterable
from typing import Literal, TypeVar

# They are stored in results, so none may be renamed. docs/results.md describes each.
Kind = Literal[
    "roof_file",
    "coarse_mesh",
    "unlikely_value",
    "unused_input",
    "uneven_prestress",
    "camber",
    "assumed_strength",
    "measurements",
    "code_range",
    "gust_factor",
    "neighbours",
    "ground_gap",
    "roof_area_ratio",
    "force_transfer_error",
    "equilibrium_error",
    "inflow_drift",
    "intensity_drift",
    "blockage",
    "load_spread",
    "remeshed",
    "not_settled",
    "snap_through",
    "wrinkled",
    "slack_fabric",
    "slack_cable",
    "overstretch",
    "ground_contact",
    "overstress",
    "buckling",
    "ponding",
    "design_factor",
    "other",
]
_Warning = TypeVar("_Warning", bound="RunWarning")


class RunWarning(str):
    """Text like any other, which also has a `kind`."""

    kind: Kind

    def __new__(cls: type[_Warning], text: str, kind: Kind = "other") -> _Warning:
        warning = super().__new__(cls, text)
        warning.kind = kind
        return warning


def of_kind(kind: Kind, sentences: Iterable[str]) -> list[RunWarning]:
    return [RunWarning(sentence, kind) for sentence in sentences]


def kind_of(warning: str) -> Kind:
    return warning.kind if isinstance(warning, RunWarning) else "other"
