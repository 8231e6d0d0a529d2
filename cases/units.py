"""The unit of each case key, for showing its value."""

from typing import Any, get_args

from pydantic.fields import FieldInfo

from cases.parsing.quantities import unit_of
from cases.parsing.table import Table
from cases.schema import Case

_SHOWN = {"degree": "degrees", "kg/m^3": "kg/m³"}


def key_unit(key: str, file: type[Table] = Case) -> str:
    """The unit of a dotted key's SI value; empty for a plain number or for text."""
    for field in key_fields(key, file):
        unit = unit_of([*field.metadata, field.annotation]) or ""
        return _SHOWN.get(unit, unit)
    return ""


def key_fields(key: str, file: type[Table] = Case) -> list[FieldInfo]:
    """A dotted key's field in every kind of table that has it."""
    heading, _, name = key.partition(".")
    tables = _tables(file.model_fields[heading].annotation) if heading in file.model_fields else []
    return [table.model_fields[name] for table in tables if name in table.model_fields]


def _tables(annotation: Any) -> list[type[Table]]:
    """Every kind of table that a heading of this type can hold."""
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return [annotation, *(one for kind in annotation.__subclasses__() for one in _tables(kind))]
    return [table for part in get_args(annotation) for table in _tables(part)]
