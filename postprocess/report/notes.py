"""Many runs' warnings or failures, in a few lines that hide none of their figures."""

import re
from collections import defaultdict
from collections.abc import Iterable

_MOST_LINES = 12
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z\[])")
# What was measured, as against the whole numbers that name a member or a Step.
_FIGURE = re.compile(r"((?<![\w./])-?(?:1/\d+|\d+(?:\.\d+)?(?:e[-+]\d+|%)|\d+\.\d+)(?![\w/]|\.\d))")


def digest(notes: Iterable[tuple[str, str]]) -> list[str]:
    """From each run's id and text. Sentences that are alike merge, with each figure's range."""
    alike: dict[tuple[str, ...], dict[str, list[list[str]]]] = defaultdict(dict)
    for id, text in notes:
        for sentence in _SENTENCE_END.split(text) if text else ():
            parts = _FIGURE.split(sentence)
            alike[tuple(parts[::2])].setdefault(id, []).append(parts[1::2])
    sentences: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for words, found in alike.items():
        ranges = map(_range, zip(*(row for rows in found.values() for row in rows), strict=True))
        merged = "".join(part + figure for part, figure in zip(words, [*ranges, ""], strict=True))
        sentences[tuple(found)].append(merged)
    lines = [
        f"{ids[0]}{f' and {len(ids) - 1:,} more' * (len(ids) > 1)}: {' '.join(own)}"
        for ids, own in sentences.items()
    ]
    more = len(lines) - _MOST_LINES
    return lines[:_MOST_LINES] + [f"And {more:,} more: see sweep.csv."] * (more > 0)


def _range(figures: tuple[str, ...]) -> str:
    ordered = sorted(set(figures), key=_size)
    return " to ".join(dict.fromkeys((ordered[0], ordered[-1])))


def _size(figure: str) -> float:
    above, _, below = figure.rstrip("%").partition("/")
    return float(above) / (float(below or 1.0) or 1.0)
