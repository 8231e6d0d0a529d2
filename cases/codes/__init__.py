"""Wind codes and published design values. To add one, add a module and a line in a table below.

Each source gives its values on its own reference pressure, and none is converted here. Outside its
range a source gives no value, and names the limit.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cases.codes import as_nzs, asce7, candelario, eurocode, japan
from cases.codes.provision import Exposure, Halves, Peaks, Provision, WallCanopy
from cases.roofs.mono_slope import MonoSlope

CAUTION = (
    "The codes' values come from public transcriptions, not from the standards themselves. "
    "Check them against your own copy."
)


class SiteCode(NamedTuple):
    """`exposure` takes the basic speed, the terrain as `terrain_name` gives it, and a height."""

    terrain_name: Callable[[str], str]
    exposure: Callable[[float, str, float], Exposure]


SITES = {"japan": SiteCode(japan.terrain_name, japan.exposure)}

# Each of these raises `OutOfRange` for a roof that it does not cover.
MONO_SLOPES: dict[str, Callable[[MonoSlope, float], Provision[Halves]]] = {
    asce7.FREE_ROOFS: asce7.mono_slope,
    eurocode.FREE_ROOFS: eurocode.mono_slope,
    japan.SOURCE: japan.mono_slope,
}
ATTACHED: dict[str, Callable[[WallCanopy, Sequence[float]], Provision[Peaks]]] = {
    candelario.ENVELOPE: candelario.envelope,
    candelario.REDUCED: candelario.reduced,
    asce7.CANOPIES: asce7.attached,
    as_nzs.CANOPIES: as_nzs.attached,
    eurocode.CANOPIES: eurocode.attached,
}
