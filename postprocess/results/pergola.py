"""A pergola's stored result: `summary.json`, which holds all of it, and `safe_speeds.csv`."""

from __future__ import annotations

import contextlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from postprocess.atomic import write_json
from postprocess.errors import ResultError
from postprocess.results.store import too_new
from postprocess.results.sweep_table import write_csv

if TYPE_CHECKING:
    import pandas as pd

KIND, PERGOLA_FORMAT_VERSION = "pergola", 2
SUMMARY, TABLE = "summary.json", "safe_speeds.csv"
_NEEDED = ("title", "warnings", "members", "safe_speed_m_s", "table", "input", "versions")
_TOO_LOW = (
    "Run this pergola again. An earlier canopyfsi took terrain IV's own Er for the components, "
    "where Notification 1458 takes terrain III's. The components' loads here are up to 47% too "
    "low, and the safe speeds may be too high."
)


@dataclass(frozen=True, eq=False, repr=False)
class PergolaResult:
    """The member checks and the safe wind speeds of a pergola.

    `harness.pergola` and `harness.load` return it. A safe speed is the basic wind speed V0 at which
    the first member reaches its allowable stress, rounded down to one of `table.speeds` in the
    pergola's file. V0 is a 10 min mean at 10 m above open ground. It is not a gust speed.
    """

    summary: dict[str, Any]
    """The contents of `summary.json`, as a dict. Its keys are in docs/reference/results.md."""

    @property
    def warnings(self) -> list[str]:
        """The warnings, as sentences. An overstressed member is reported here."""
        return list(self.summary["warnings"])

    @property
    def member_table(self) -> pd.DataFrame:
        """A table of the moments and the stress ratio of each member at the site's basic speed."""
        import pandas as pd

        return pd.DataFrame(self.summary["members"]).set_index("name")

    @property
    def table(self) -> pd.DataFrame:
        """A table of the safe speed in m/s for each size.

        It has a row for each projection and a column for each width, both in m.
        """
        import pandas as pd

        table = self.summary["table"]
        rows = pd.Index(table["projections_m"], name="projection_m")
        return pd.DataFrame(
            table["safe_speed_m_s"], rows, pd.Index(table["widths_m"], name="width_m")
        )

    def __repr__(self) -> str:
        speed, member = (self.summary[key] for key in ("safe_speed_m_s", "governing_member"))
        head = f"<PergolaResult: safe to V0 = {speed:g} m/s, limited by the {member}>"
        return "\n".join([head, *(f"warning: {warning}" for warning in self.warnings)])


def write_pergola(result: PergolaResult, folder: Path) -> None:
    """The old table goes first and the new one comes last, so that they never disagree."""
    (folder / TABLE).unlink(missing_ok=True)
    write_json(result.summary, folder / SUMMARY)
    table = result.summary["table"]
    columns = ["projection_m", *(f"width_{width:.12g}_m" for width in table["widths_m"])]
    pairs = zip(table["projections_m"], table["safe_speed_m_s"], strict=True)
    rows = [dict(zip(columns, [projection, *row], strict=True)) for projection, row in pairs]
    write_csv(columns, rows, folder / TABLE)


def find_pergola(place: Path) -> PergolaResult | None:
    """The result in a folder or a `summary.json`, if it is a pergola's."""
    path, summary = place if place.name == SUMMARY else place / SUMMARY, None
    with contextlib.suppress(OSError, ValueError, RecursionError):
        summary = json.loads(path.read_bytes())
    if not isinstance(summary, dict) or summary.get("kind") != KIND:
        return None
    version = summary.get("format_version")
    if isinstance(version, int) and version > PERGOLA_FORMAT_VERSION:
        raise too_new(path, version, PERGOLA_FORMAT_VERSION)
    if missing := [key for key in _NEEDED if key not in summary]:
        raise ResultError(f"{path} is damaged: it has no {missing[0]}")
    if version == 1 and summary["input"]["wind"]["terrain"] == "IV":
        summary["warnings"].insert(0, _TOO_LOW)
    return PergolaResult(summary)
