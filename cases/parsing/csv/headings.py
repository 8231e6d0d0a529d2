"""What a column's heading means, and in which unit."""

import contextlib
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from cases.parsing.quantities import Angle, Length, Pressure, Ratio, Speed, SpeedSquared

_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_BEFORE_A_UNIT = re.compile(r"[\s_]+in[\s_]+|[\s_,/.:-]+|(?=%)")
_SAYS_NOTHING = re.compile(r"\(z\)|(?<![a-z])(average|avg|measured)(?![a-z])|mean")
_NOT_A_MEAN = re.compile(r"(?<![a-z])(rms|std|sd|min|max|peak|gust)(?![a-z])")
_ALTERED = re.compile(r"^\W*-|\w-$|[|*+]")  # -Cf, |Cf| and u* are other quantities
_PRIME = re.compile("['\u2019\u2032]")
# Powers and footnote marks, which Unicode's normal form would join to a number: 10² to 102.
_SMALL_DIGIT = "[⁰¹²³⁴-⁹₀-₉①-⑳]"
_BESIDE_A_DIGIT = re.compile(rf"(?<=\d)(?={_SMALL_DIGIT})|(?<={_SMALL_DIGIT})(?=\d)")
_NO_UNIT = ("", "-", "--", "1", "none", "dimensionless")
RATIO = "-"  # the unit of a column that says that it has none
_LONGEST = 80  # characters: anything longer is prose


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of quantity. `spellings` are those that a heading has, in lower case."""

    name: str
    examples: str
    annotation: Any
    spellings: Mapping[str, str] = field(default_factory=dict)
    in_prose: str = ""  # the units which, if a title names them, put a bare column in doubt
    named: str = ""  # more units, which count only where a note says that values are in them

    def factor(self, unit: str) -> float:
        """What one of this unit is in SI."""
        folded = re.sub(r"[\s^*·.]", "", unit.lower()).replace("_per_", "/").replace("_", "/")
        known = next((k for k, v in self.spellings.items() if re.fullmatch(v, folded)), unit)
        with contextlib.suppress(ValidationError):
            if self.annotation and re.match(r"[^\W\d]|[%°]", known):
                return float(self._adapter.validate_python(f"1 {known}"))
        raise ValueError(f"{unit!r} is not a unit of {self.name}. Use {self.examples}")

    @cached_property
    def _adapter(self) -> TypeAdapter[float]:
        return TypeAdapter(self.annotation)


LENGTH = Kind(
    "length",
    "m, mm or ft",
    Length,
    {"m": "m(et(re|er)s?)?(agl)?", "cm": "cm", "mm": "mm", "ft": "ft|feet", "inch": "in(ch(es)?)?"},
    r"mm|cm|ft|feet|inch(es)?|(milli|centi)met(re|er)s?",
    r"(?<=in )m|met(re|er)s",
)
SPEED = Kind(
    "speed",
    "m/s, km/h or mph",
    Speed,
    {
        "m/s": "m/s(ec)?|m/?s-1|mps|ms",
        "km/hour": "km/?hr?|kmh-1|kph",
        "mph": "mph",
        "knot": "kn|kts?|knots?",
        "ft/s": "ft/s(ec)?|fps",
    },
    r"mph|km/?h|kph|knots|kts?|ft/s|fps",
    r"m/s",
)
SPEED_SQUARED = Kind("a speed squared", "m2/s2", SpeedSquared, {"m^2/s^2": "m2/?s-?2|j/kg"})
PRESSURE = Kind(
    "pressure",
    "Pa, kPa or psf",
    Pressure,
    {"Pa": "pa|n/?m-?2", "kPa": "kpa|kn/?m-?2", "hPa": "hpa|mbar", "psf": "psf|lbf?/ft2"},
    named=r"(?-i:[Pp]a)|(k|h|da)pa|pascals|m?bar|[pk]sf|psi|((k|da)?n|kgf?)/m\^?2|lbf?/ft\^?2"
    r"|(mm|in) ?(h2o|w\.?[cg]|aq)",
)
SHARE = Kind("a share", "% or none", Ratio, {"%": "%|pct|percent"}, named="%|percent")
ANGLE = Kind("angle", "degrees", Angle)
NUMBER = Kind("a coefficient", "none", None)


@dataclass(frozen=True)
class Column:
    """`names` is a pattern for its headings, in lower case and with letters and digits only.

    It is read `unless` the table has one of those keys. A prime is spelt out, as in uprime.
    """

    key: str
    kind: Kind
    names: str
    unless: tuple[str, ...] = ()
    is_mean: bool = True


DIRECTION = Column("direction", ANGLE, r"(wind)?dir(ection)?|wd|windangle|aoa|angleofattack|yaw")


def plain(text: str) -> str:
    """With ordinary spaces, digits and minus signs, and without what cannot be seen."""
    text = unicodedata.normalize("NFKC", _BESIDE_A_DIGIT.sub("^", text))
    text = re.sub("[\u2010-\u2015\u2212]", "-", re.sub("[\u200b-\u200f\ufeff]", "", text))
    return " ".join(text.split())


def bare_unit(text: str) -> str:
    """A unit without its brackets; empty for the ways of saying that there is none."""
    unit = text.strip("[](){} ")
    return "" if unit.lower() in _NO_UNIT else unit


def stated_unit(text: str) -> str:
    """A unit without its brackets, `RATIO` if it says that there is none, or else empty."""
    return bare_unit(text) or RATIO * bool(text.strip("[](){} "))


def words_of(heading: str) -> list[str]:
    """In lower case, without what is in brackets."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", _BRACKETS.sub(" ", heading))
    return re.findall(r"[^\W\d_]+|\d+|#", parted.lower())


def identify(heading: str, columns: Sequence[Column]) -> tuple[Column, str] | None:
    """The column that a heading names, and its unit. Only one in brackets may be unknown."""
    if len(heading) > _LONGEST:
        return None
    if _NOT_A_MEAN.search(heading.lower()):
        columns = [column for column in columns if not column.is_mean]
    for name, unit, is_sure in _readings(heading):
        if _ALTERED.search(name):
            continue
        letters = re.sub(r"[\W_]", "", _SAYS_NOTHING.sub("", _PRIME.sub("prime", name.lower())))
        for column in columns:
            if re.fullmatch(column.names, letters) and (is_sure or is_unit(unit, column.kind)):
                return column, unit
    return None


def _readings(heading: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to take a heading as a name and a unit, and whether that must be a unit."""
    heading = re.sub(r"[\s,/]+-$", " [-]", re.sub(r"^(['*]+)(.+)\1$", r"\2", heading))
    if brackets := list(_BRACKETS.finditer(heading)):
        last = brackets[-1]
        name, unit = heading[: last.start()] + heading[last.end() :], stated_unit(last[1])
    if "%" not in heading and not (brackets and unit == RATIO):
        yield heading, "", True
    if brackets:
        yield name, unit, True
    for gap in _BEFORE_A_UNIT.finditer(heading):
        yield heading[: gap.start()], heading[gap.end() :], False


@lru_cache(maxsize=256)  # a column of units asks for each row
def is_unit(unit: str, kind: Kind) -> bool:
    try:
        return bool(kind.factor(unit))
    except ValueError:
        return False
