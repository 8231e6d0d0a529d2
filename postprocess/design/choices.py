"""`design.json`: what the designer chose, which a design's runs do not show."""

import json
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from postprocess.atomic import write_json
from postprocess.design.equations import GUST_FACTOR, design_coefficient
from postprocess.design.hexagon import checked_pair
from postprocess.errors import ResultError

NAME = "design.json"
DESIGN_FORMAT_VERSION = 1


@dataclass(frozen=True)
class Choices:
    """With no `pair`, it is the paper's or the one that its rule picks."""

    pair: tuple[int, int] | None = None
    gamma: float = 1.0
    gust_factor: float = GUST_FACTOR

    def changed(
        self, pair: Sequence[int] | None, gamma: float | None, gust_factor: float | None
    ) -> "Choices":
        """With those that are given, once they are found to be possible."""
        gamma = self.gamma if gamma is None else float(gamma)
        gust_factor = self.gust_factor if gust_factor is None else float(gust_factor)
        design_coefficient(0.0, gamma=gamma, gust_factor=gust_factor)
        return Choices(self.pair if pair is None else checked_pair(pair), gamma, gust_factor)


def write_choices(choices: Choices, folder: Path) -> None:
    stored = {"design_format_version": DESIGN_FORMAT_VERSION} | asdict(choices)
    write_json(stored, folder / NAME)


def read_choices(folder: Path) -> Choices:
    """The defaults, if none are stored."""
    if not os.path.lexists(path := folder / NAME):
        return Choices()
    try:
        stored = json.loads(path.read_bytes())
        if stored["design_format_version"] > DESIGN_FORMAT_VERSION:
            raise ValueError("its format is newer: upgrade canopyfsi")
        gamma, gust_factor = float(stored["gamma"]), float(stored["gust_factor"])
        return Choices().changed(stored["pair"], gamma, gust_factor)
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise ResultError(f"{path} is damaged, or is not canopyfsi's ({error})") from None
