"""What a unit's name means to this trade.

pint is given single words only. Left to itself, it would read N/5cm as N/5 times cm, kn/m as
knots per metre, and Grad as 0.9 degrees.
"""

from __future__ import annotations

import itertools
import operator
import re
import threading
from collections.abc import Iterator
from functools import cache, lru_cache, reduce
from typing import TYPE_CHECKING, Any, NamedTuple

from cases.parsing.numerals import split_number

if TYPE_CHECKING:
    from pint import UnitRegistry
    from pint.facets.plain import PlainQuantity

# In any letter case. Of two readings, only one can have the dimension that is wanted.
_SYMBOLS = "m cm mm km in ft yd mi s h hr min N daN Pa hPa kPa GPa bar mbar g kg t oz kgf tf lbf"
_SYMBOLS += " kip kips psi ksi mph kph mps fps kt kts knot deg rad mrad gon inch feet foot yard"
_READINGS = {symbol.casefold(): [symbol] for symbol in _SYMBOLS.split()} | {
    "kn": ["kN", "knot"],
    "lb": ["lbf", "lb"],
    "lbs": ["lbf", "lb"],
    "pound": ["lbf", "lb"],
    "pounds": ["lbf", "lb"],
    "psf": ["lbf / ft ** 2"],
    "ksf": ["kip / ft ** 2"],
    "pli": ["lbf / in"],
    "plf": ["lbf / ft"],
    "klf": ["kip / ft"],
    "pcf": ["lb / ft ** 3"],
    "gsm": ["g / m ** 2"],
    "osy": ["oz / yd ** 2"],
    "sqm": ["m ** 2"],
    "sqft": ["ft ** 2"],
    "kmh": ["km / h"],
    "kmph": ["km / h"],
    "sec": ["s"],
    "°": ["degree"],
    "度": ["degree"],
    "%": ["percent"],
}
_MILLI_OR_MEGA = {"mn": "N", "mpa": "Pa"}
_AMBIGUOUS = {
    word: mend
    for words, mend in {
        "ton tons ton_force": "a metric, short or long ton: write tf, kN or kip",
        "mil mils": "a millimetre, a thousandth of an inch or an angle: write mm, in or deg",
        "grad grads grade grades": "a degree, a slope or 1/400 of a turn: write deg or gon",
        "nm": "a nanometre, a nautical mile or a newton metre: write another unit",
        "dn": "a tenth of a newton or ten: write N or daN",
        "m/h m/hr": "metres or miles an hour: write m/s or mph",
    }.items()
    for word in words.split()
}
_REWORDINGS = (
    (r"(?<=\b[a-z])\.(?=p\.|h\b)|(?<=[a-z])\.(?![a-z])", ""),  # m.p.h., lbs./ft.
    (r" per ", "/"),
    (r"\b(?:sq|square) ([a-z]+)", r"\1^2"),
    (r"\b(?:cu|cubic) ([a-z]+)", r"\1^3"),
    (r" squared\b", "^2"),
    (r" cubed\b", "^3"),
    (r"/ ?\(([^()/*]+)\)$", r"/\1"),
)
# pint takes half a second to load, and most cases have only these.
_EVERYDAY = {
    ("mm", "m"): 1e-3,
    ("in", "m"): 0.0254,
    ("ft", "m"): 12 * 0.0254,
    ("mph", "m/s"): 0.44704,
    ("kN", "N"): 1e3,
    ("kN/m", "N/m"): 1e3,
    ("N/m^2", "Pa"): 1.0,
    ("kN/m^2", "Pa"): 1e3,
    ("kPa", "Pa"): 1e3,
    ("MPa", "Pa"): 1e6,
    ("GPa", "Pa"): 1e9,
}
_EVERYDAY_WEIGHTS = _EVERYDAY | {("g/m^2", "Pa"): 0.00980665}
_FACTOR = re.compile(r"((?:[^\W\d]|[°%])+)(?:(?:\^|\*\*)(-?\d)|(-[1-4]|[2-4]))?")
_MOST_FACTORS = 5
_SENSIBLE = 1e-6, 1e10  # in SI units; beyond them, a word that pint knows is a slip of the pen
_PINT = threading.Lock()  # its registry fills caches as it goes, and workers may have threads


class NotAUnit(ValueError):
    """The text is not even built like a unit."""


class UnknownUnit(ValueError):
    """One of its words means nothing here."""


class _Factor(NamedTuple):
    word: str
    power: int
    times: float = 1.0  # the 5 of N/5cm


@lru_cache(maxsize=1024)
def size_in(unit: str, wanted: str, *, weighed: bool = False) -> float | None:
    """One `unit` in `wanted` units; None if it measures something else.

    If it is `weighed`, a mass stands for its weight.
    """
    known = _EVERYDAY_WEIGHTS if weighed else _EVERYDAY
    if size := 1.0 if unit == wanted else known.get((unit, wanted)):
        return size
    _refuse_if_ambiguous(unit)
    factors = list(_factors(unit))
    if len(factors) > _MOST_FACTORS:
        raise NotAUnit(unit)
    with _PINT:
        one, scales = _one(wanted), [_one(""), _one("standard_gravity")][: 1 + weighed]
        readings = [_readings(factor, alone=len(factors) == 1) for factor in factors]
        for scale, *parts in itertools.product(scales, *readings):
            given = reduce(operator.mul, parts, scale)
            # Root units tell an angle from a ratio, which pint would convert into each other.
            if given.to_root_units().units == one.to_root_units().units:
                return float(given.to(wanted).magnitude)
    return None


@cache
def _registry() -> UnitRegistry[Any]:
    import pint

    return pint.UnitRegistry()


def _one(unit: str) -> PlainQuantity[Any]:
    return _registry().Quantity(1.0, _registry().parse_units(unit))


def _factors(unit: str) -> Iterator[_Factor]:
    text = unit
    for pattern, meant in _REWORDINGS:
        text = re.sub(pattern, meant, text, flags=re.IGNORECASE)
    above, *below = (part.strip() for part in text.split("/"))
    for name in _names(above):
        yield _factor(name)
    for part in below:
        times, name = (split_number(part) if part[:1].isdigit() else None) or (1.0, part)
        (word, power, _), *others = map(_factor, _names(name))
        if others:
            raise ValueError(
                f"{unit!r} is ambiguous: what follows a slash must be one unit, as in kN/m^2"
            )
        if not 1e-3 <= times <= 1e6 or (times != 1.0 and power != 1):
            raise NotAUnit(unit)
        yield _Factor(word, -power, times)


def _names(product: str) -> list[str]:
    return re.split(r" ?(?<!\*)[*.](?!\*) ?| ", product)


def _factor(name: str) -> _Factor:
    if not (match := _FACTOR.fullmatch(name)):
        raise NotAUnit(name)
    return _Factor(match[1], int(match[2] or match[3] or 1))


def _readings(factor: _Factor, alone: bool) -> list[PlainQuantity[Any]]:
    word, lower = factor.word, factor.word.casefold()
    _refuse_if_ambiguous(word)
    if base := _MILLI_OR_MEGA.get(lower):
        if word[0] == "m" and word[1:] != base:
            raise ValueError(f"{word!r} could be M{base} or m{base}: write it in its letter case")
        names = [word[0] + base]
    else:
        names = [word] if word == "kN" else _READINGS.get(lower, [])
    found = [_one(name) for name in names] or [_known_to_pint(word)]
    if not alone and any(one.dimensionless for one in found):
        raise UnknownUnit(word)
    return [(factor.times * one) ** factor.power for one in found]


def _known_to_pint(word: str) -> PlainQuantity[Any]:
    """A rarer symbol in its own letter case, or a name that is spelt out in any."""
    try:
        one = _one(word.lower() if len(word) > 4 and word.isalpha() else word)
        size = (one * one / one).to_base_units().magnitude  # a temperature cannot be multiplied
    except Exception:  # pint has many kinds of error, and not all are its own
        raise UnknownUnit(word) from None
    if not _SENSIBLE[0] <= size <= _SENSIBLE[1]:
        raise UnknownUnit(word)
    return one


def _refuse_if_ambiguous(name: str) -> None:
    if mend := _AMBIGUOUS.get(name.casefold().replace(" ", "")):
        raise ValueError(f"{name!r} could be {mend}")
