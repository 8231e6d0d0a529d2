"""The real solvers, fitted to the coupling loop's two protocols."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cases.model import Model
from harness.transfer import transfer
from postprocess.result import FlowRecord, StructureRecord
from solvers.arrays import Floats, length
from solvers.flow.simulation import Simulation
from solvers.structure import newton
from solvers.structure.loads import FollowerPressure, Weight
from solvers.surface import Surface


@dataclass(frozen=True)
class RoofLoads:
    pressure: Floats
    record: FlowRecord | None = None
    mesh_seconds: float = 0.0
    flow_seconds: float = 0.0


@dataclass(frozen=True)
class RoofDeformation:
    displacement: Floats
    record: StructureRecord | None = None
    seconds: float = 0.0


@dataclass(frozen=True)
class GivenLoad:
    """A `[load]` table: the same pressure whatever the shape."""

    pressure: Floats

    def loads(self, shape: Floats) -> RoofLoads:
        return RoofLoads(self.pressure)


@dataclass(frozen=True)
class WindLoad:
    """OpenFOAM's Cp, on the site's velocity pressure."""

    simulation: Simulation
    surface: Surface
    velocity_pressure: float

    def loads(self, shape: Floats) -> RoofLoads:
        began = time.perf_counter()
        flow = self.simulation.solve(shape)
        flow_seconds = time.perf_counter() - began - flow.mesh_seconds
        mapped = transfer(flow.faces, flow.cp, self.surface.moved(shape))
        record = FlowRecord(
            Cp_upper=mapped.upper,
            Cp_lower=mapped.lower,
            time=flow.time,
            iterations=flow.iterations,
            settled=flow.settled,
            cells=flow.cells,
            remeshed=flow.remeshed,
            roof_area_ratio=mapped.area_ratio,
            force_transfer_error=mapped.error,
            inflow_drift=flow.inflow_drift,
            blockage=flow.blockage,
            load_spread=flow.load_spread,
        )
        pressure = self.velocity_pressure * (mapped.upper - mapped.lower)
        return RoofLoads(pressure, record, flow.mesh_seconds, flow_seconds)


class RoofStructure:
    """The fabric, solved from its last displacement. A rigid roof does not move."""

    def __init__(
        self,
        model: Model,
        start: Floats | None = None,
        report: Callable[[str], None] = lambda activity: None,
    ) -> None:
        self._model, self._report = model, report
        self._motion = None if start is None else start.ravel()

    def deform(self, pressure: Floats) -> RoofDeformation:
        model, began = self._model, time.perf_counter()
        surface, membrane, fabric = model.surface, model.membrane, model.case.fabric
        if membrane is None or fabric is None:
            return RoofDeformation(np.zeros_like(surface.points))
        self._report("solving the membrane")
        loads = FollowerPressure(surface, pressure), Weight(surface, fabric.weight)
        found = newton.solve([membrane], loads, np.repeat(model.held, 3), self._motion)
        self._motion = found.motion
        response = membrane.response(found.motion)
        record = StructureRecord(
            displacement=found.motion.reshape(-1, 3),
            stress=response.stress,
            wrinkling=response.state,
            reactions=found.reactions.reshape(-1, 3)[model.held],
            largest_stretch=membrane.largest_stretch(found.motion),
            equilibrium_error=_imbalance(found),
            iterations=found.iterations,
        )
        return RoofDeformation(record.displacement, record, time.perf_counter() - began)


def _imbalance(found: newton.Equilibrium) -> float:
    """What the reactions leave of the load, as a share of it."""
    applied, reactions = found.applied.reshape(-1, 3), found.reactions.reshape(-1, 3)
    # An unloaded roof is measured against a thousandth of its prestress forces.
    scale = max(length(applied).sum(), 1e-3 * length(reactions).sum())
    return float(length((applied + reactions).sum(axis=0)) / scale)
