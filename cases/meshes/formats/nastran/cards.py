"""The cards of a Nastran bulk data deck, in small, large and free field."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from cases.meshes.formats.common.faults import Fault, quoted
from cases.meshes.formats.common.scanning import numbered_lines

_BULK = re.compile(r"\s*BEGIN\s+BULK")
_NAME = re.compile(r"[A-Z][A-Z0-9_]*")
_BARE_EXPONENT = re.compile(r"(?<=[\d.])(?:D|(?=[-+]))")


@dataclass
class Card:
    """`fields` are those after the name, without the marks that join its lines."""

    name: str
    line: int
    fields: list[str] = field(default_factory=list)
    free: bool = False

    def words(self, start: int, stop: int) -> list[str]:
        words = self.fields[start:stop]
        return words + [""] * (stop - start - len(words))

    def numbers(self, start: int, stop: int) -> list[str]:
        """Reals as other programs write them: "1.5+3" is 1.5e+3, and a blank is 0."""
        return [_BARE_EXPONENT.sub("e", word, 1) or "0" for word in self.words(start, stop)]


def cards(data: bytes, wanted: Container[str]) -> Iterator[Card]:
    """Every card of the bulk data, up to and with ENDDATA. Only the `wanted` have fields."""
    card = None
    for line, text in _bulk(data):
        head = (text.partition(",")[0] if "," in text[:10] else text[:8]).strip()
        if head and head[0] not in "+*":
            if card:
                yield card
            card = Card(_name(head, text, line), line, free="," in text)
            if card.name == "ENDDATA":
                break
        elif not head and text.replace(",", " ").strip().partition(" ")[0] in wanted:
            raise Fault("a card is indented. Start it in the first column", line)
        if card and card.name in wanted:
            card.fields += _fields(text, large="*" in head)
    if card:
        yield card


def _bulk(data: bytes) -> Iterator[tuple[int, str]]:
    start = next((line for line, text in numbered_lines(data) if _BULK.match(text.upper())), 0)
    for line, raw in numbered_lines(data):
        text = raw.partition("$")[0].rstrip().upper().expandtabs(8)
        if line > start and text and not text.startswith(("#", "//")):
            yield line, text


def _name(head: str, text: str, line: int) -> str:
    if text.lstrip().startswith(("INCLUDE", "BEGIN", "=")):
        cause = f"{quoted(text.strip())} cannot be followed"
        raise Fault(f"{cause}. Export one deck that lists every grid and element", line)
    name = "ENDDATA" if head.startswith("ENDDATA") else head.rstrip("* ")
    if not _NAME.fullmatch(name):
        cause = f"{quoted(text.strip())} is not a Nastran card"
        raise Fault(f"{cause}, whose fields have 8 or 16 columns or commas between them", line)
    return name


def _fields(text: str, large: bool) -> list[str]:
    width = 16 if large else 8
    if "," not in text[:72]:
        return [text[start : start + width].strip() for start in range(8, 72, width)]
    count = 64 // width
    words = [word.strip() for word in text.split(",")[1:]]
    # A free line may run on past the field for its mark.
    if len(words) == count + 1 and not re.fullmatch(r"[-+]?(\d*\.\d*\S*)", words[-1]):
        words.pop()
    return words + [""] * (count - len(words))
