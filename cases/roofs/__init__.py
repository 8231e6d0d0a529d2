"""Roof families. A new one is a file here and a line in `FAMILIES`."""

from cases.roofs.hypar import Hypar
from cases.roofs.mono_slope import MonoSlope
from cases.roofs.roof import Roof

FAMILIES: dict[str, type[Roof]] = {
    "mono-slope": MonoSlope,
    "hypar": Hypar,
}
