"""How far the flow set-up is from measurements, by the figures that `make validate` writes."""

import json
from pathlib import Path
from typing import Any

from postprocess.design.paper import APEXES, tunnel_means

DEFAULT_MODEL = "rng-k-epsilon"
FOLDER = Path(__file__).with_name("measured_accuracy")


def _study(name: str) -> Any:
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def _by_setup(roofs: list[Any]) -> dict[tuple[str, str], list[tuple[float, float]]]:
    found: dict[tuple[str, str], list[tuple[float, float]]] = {}
    for run in (run for runs in roofs for run in runs):
        found.setdefault((run["turbulence"], run["resolution"]), []).append((run["CL"], run["CM"]))
    return found


_TUNNEL = [_study("tunnel")[f"{shape} {direction}"] for shape, direction in APEXES]
_WING = [run for runs in _study("wing").values() for run in runs]
_ATTACHED = _study("attached")["Case I"]

# CL and CM of the rigid roofs in the paper's tunnel, in the order of `APEXES`.
MEASURED = _by_setup(_TUNNEL)
TUNNEL_OPENFOAM = " and ".join(sorted({run["OpenFOAM"] for runs in _TUNNEL for run in runs}))

# Candelario's Case I at three directions, at draft: mean net loads against his measured peaks.
ATTACHED_RUNS: int = _ATTACHED["runs"]
BETWEEN_PEAKS: int = _ATTACHED["between_peaks"]
UPLIFT_CORRELATION: float = _ATTACHED["correlation"]


def nearest_measured(turbulence: str, resolution: str) -> tuple[str, str]:
    """The key in `MEASURED` for a run: only the default model was measured on every grid."""
    return turbulence, resolution if (turbulence, resolution) in MEASURED else "draft"


def tunnel_errors(turbulence: str, resolution: str) -> dict[tuple[str, int], tuple[float, float]]:
    """For each roof and direction, by what share CL and CM exceed the tunnel's in size."""
    errors = {}
    for row, (lift, moment) in zip(APEXES, MEASURED[turbulence, resolution], strict=True):
        measured = tunnel_means(*row)
        errors[row] = lift / measured[0] - 1.0, moment / measured[1] - 1.0
    return errors


def wing_errors(figure: str) -> list[float]:
    """By what share the latex wing's `rigid` or `flexible` CN, or its `camber`, is too large."""
    return [run[figure] / run[f"{figure}_measured"] - 1.0 for run in _WING]
