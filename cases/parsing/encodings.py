"""From a file's bytes to its text, whichever editor saved it.

A code page has to be guessed. All agree on ASCII, and none turns another's letter into a digit,
so a wrong guess garbles a remark, or makes a unit or a file's name one that is refused.
"""

import codecs
import re

WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MARKS = (*WIDE_MARKS, (codecs.BOM_UTF8, "utf-8"))
_SAMPLE = 65_536
_WORD = re.compile(r"([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))")
_CYRILLIC_WORD = re.compile(rb"[\xc0-\xff]{3,}")
# Letters of Polish, Czech and Slovak, which in the Western page are signs or nothing.
_CENTRAL_LETTER = re.compile(rb"[\x8d\x8f\x9d]|[A-Za-z][\xb3\xb9\xbe\xbf][a-z]")


def decoded(data: bytes) -> str:
    """This raises `UnicodeDecodeError` if no likely encoding fits."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked(data))
    if encoding:
        # DOS's mark for the end of a file is one byte, even after UTF-16.
        return (data.removesuffix(b"\x1a") if len(data) % 2 else data).decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, error.start) + 1
    end = data.find(b"\n", start + _SAMPLE)  # whole lines, so that no character is cut in two
    return data.decode(_code_page(data[start : max(end, 0) or None]))


def _unmarked(data: bytes) -> str | None:
    """UTF-16 has a zero byte in every ASCII character, and always on the same side."""
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(4 * min(even, odd), len(sample) // 10):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(data: bytes) -> str:
    if _is_japanese(data):
        return "cp932"
    beyond_ascii = len(data) - len(data.decode("ascii", "ignore"))
    if 2 * sum(map(len, _CYRILLIC_WORD.findall(data))) > beyond_ascii:
        return "cp1251"
    return "cp1250" if _CENTRAL_LETTER.search(data) else "cp1252"


def _is_japanese(data: bytes) -> bool:
    """Western text is often valid Shift JIS too, but gives rare kanji, or one inside a word."""
    try:
        text = data.decode("cp932")
    except UnicodeDecodeError:
        return False
    for before, word, after in _WORD.findall(text):
        leads = [character.encode("cp932")[0] for character in word]
        common = sum(0x81 <= lead <= 0x98 for lead in leads)
        has_kana_or_sign = any(lead in (0x81, 0x82, 0x83, 0x87) for lead in leads)
        if has_kana_or_sign or common > bool(before or after):
            return True
    return False
