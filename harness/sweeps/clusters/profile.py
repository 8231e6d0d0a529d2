"""A site's profile: what to ask Slurm for. Only `prologue` may hold shell."""

import datetime
import math
import os
import re
import shlex
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from cases.errors import CaseError
from cases.parsing.numerals import plain, split_number
from cases.parsing.paths import locate
from cases.parsing.quantities import Count
from cases.parsing.table import Table
from cases.parsing.text import read_toml
from cases.reading import validated

ProfileSource = str | os.PathLike[str] | Mapping[str, Any]

_MEMORY = re.compile(r"([MGT])(?:i?B)?", re.IGNORECASE | re.ASCII)
_WALLTIME = re.compile(r"(?:(\d{1,4})-)?(\d{1,6}(?::\d\d?){0,2})", re.ASCII)
_DIRECTIVE = re.compile(r"(?:#SBATCH +)?(-[^\x00-\x1f\x7f-\x9f]+)")
# sbatch takes any prefix of a long option that is not ambiguous.
_UNFIT_DIRECTIVE = re.compile(r"(?:^|\s)[\"']*(--wr|--ar|-a|--wait(?!-)|-W)")


def _name(example: str) -> BeforeValidator:
    def read(value: object) -> str:
        text = str(value) if type(value) is int else value
        text = plain(text) if isinstance(text, str) and not text.isascii() else text
        if not (isinstance(text, str) and re.fullmatch(r"\w[\w.,:@+/-]*", text, re.ASCII)):
            raise ValueError(f'{value!r} is not a plain name; write it as in "{example}"')
        return text

    return BeforeValidator(read)


def _walltime(value: object) -> str:
    text = str(value).strip() if isinstance(value, str | int | datetime.time) else ""
    if not _WALLTIME.fullmatch(text):
        raise ValueError(f'{value!r} is not a time; write it as in "04:00:00" or "2-00:00:00"')
    return text


def _memory(value: object) -> str:
    """In Slurm's megabytes."""
    amount, unit = (split_number(plain(value)) if isinstance(value, str) else None) or (0.0, "")
    if not (match := _MEMORY.fullmatch(unit)) or not 0.0 < amount < 1e9:
        raise ValueError(f'{value!r} is not an amount with a unit; write it as in "4 GB"')
    return f"{math.ceil(amount * 1024 ** 'MGT'.index(match[1].upper()))}M"


def _lines(value: object) -> list[str]:
    lines = [value] if isinstance(value, str) else value
    if not (isinstance(lines, list | tuple) and all(isinstance(line, str) for line in lines)):
        raise ValueError("must be text in quotes, or a list of it")
    return list(lines)


def words_of(directive: str) -> list[str]:
    """As sbatch splits a line of its script."""
    return shlex.split(directive, comments=True)


def _directives(value: object) -> list[str]:
    directives = []
    for line in _lines(value):
        if not (match := _DIRECTIVE.fullmatch(line.strip())):
            raise ValueError(f'{line!r} is not one line of options, as in "--qos=long"')
        if _UNFIT_DIRECTIVE.search(match[1].replace("\\", "")):
            raise ValueError(f"{line!r} cannot be used: each job must start one worker, unawaited")
        try:
            words_of(match[1])
        except ValueError:
            raise ValueError(f"{line!r} has a quote or a backslash that is left open") from None
        directives.append(match[1])
    return directives


class Profile(Table):
    """What is None is left to the site, or for `ranks` to the case."""

    partition: Annotated[str, _name("compute")] | None = None
    account: Annotated[str, _name("project-12")] | None = None
    walltime: Annotated[str, BeforeValidator(_walltime)] | None = None
    memory: Annotated[str, BeforeValidator(_memory)] | None = None
    jobs: Annotated[Count, Field(ge=1, le=10_000)] = 4
    ranks: Annotated[Count, Field(ge=1, le=1024)] | None = None
    interface: Annotated[str, _name("ib0")] | None = None
    prologue: Annotated[list[str], BeforeValidator(_lines)] = Field(default_factory=list)
    extra_directives: Annotated[list[str], BeforeValidator(_directives)] = Field(
        default_factory=list
    )

    @property
    def seconds(self) -> int | None:
        """The wall time. Without days, Slurm reads 30 and 30:00 as minutes."""
        if not (match := _WALLTIME.fullmatch(self.walltime or "")):
            return None
        parts = [int(part) for part in match[2].split(":")]
        units = (3600, 60, 1) if match[1] or len(parts) == 3 else (60, 1)
        return 86400 * int(match[1] or 0) + sum(map(math.prod, zip(parts, units, strict=False)))

    @property
    def bytes(self) -> int | None:
        return int(self.memory[:-1]) * 2**20 if self.memory else None


def read_profile(source: ProfileSource) -> Profile:
    is_file = not isinstance(source, Mapping)
    tables = dict(source) if isinstance(source, Mapping) else read_toml(locate(source))
    try:
        return validated(Profile, tables)
    except CaseError as error:
        raise CaseError(f"in {source if is_file else 'the profile'}, {error}") from None
