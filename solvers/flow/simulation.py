"""The flow round one roof: meshed, then morphed and warm-started for each new shape."""

import contextlib
import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from solvers.flow.domains.inflow.equilibrium import Equilibrium, find_equilibrium
from solvers.flow.domains.inflow.fields import write_fields
from solvers.flow.domains.moving_mesh import MovingMesh, mesh_fault, new_case, remesh
from solvers.flow.domains.slicing import FlowSlice, slice_flow
from solvers.flow.errors import Diverged, FlowError, UnfitShape
from solvers.flow.openfoam.controls import SNAPSHOT_INTERVAL, write_control, write_settings
from solvers.flow.openfoam.installation import OpenFoam
from solvers.flow.openfoam.polymesh import Facets, PolyMesh
from solvers.flow.openfoam.runner import Runner
from solvers.flow.openfoam.times import Times, discard_after
from solvers.flow.schemes.algorithms import Algorithm, AlgorithmName, algorithm
from solvers.flow.schemes.reuse import Response
from solvers.flow.schemes.settling import Verdict
from solvers.flow.schemes.steady import Iteration
from solvers.flow.settings import FlowSettings
from solvers.geometry.arrays import Floats
from solvers.geometry.surface import Surface


@dataclass(frozen=True)
class FlowSolution:
    """Cp on every wall face of both sides of the roof, with the faces in the site's axes."""

    faces: Facets
    cp: Floats
    time: int
    iterations: int
    settled: bool
    load_spread: float
    inflow_drift: float
    blockage: float
    cells: int
    remeshed: bool
    mesh_seconds: float
    slice: FlowSlice | None = None
    algorithm: AlgorithmName | None = None
    intensity_drift: float | None = None


class Simulation:
    """Owns the OpenFOAM case in `case`. `resume_at` is the `time` of an earlier solution.

    A `response` on the same mesh shortens the first solve round a deformed roof.
    """

    def __init__(
        self,
        openfoam: OpenFoam,
        case: Path,
        surface: Surface,
        settings: FlowSettings,
        resume_at: int | None = None,
        report: Callable[[str], None] = lambda activity: None,
        response: Response | None = None,
    ) -> None:
        self._case, self._surface, self._listener = case, surface, report
        self._openfoam, self._activity = openfoam, "starting the flow solver"
        self._runner = Runner(openfoam, case, self._pulse)
        self._domain = settings.domain(surface)
        self._inflow, self._turbulence = settings.solved_inflow, settings.turbulence
        self._settings, self._head = settings, 0.5 * self._inflow.speed**2
        self._time, self._response = resume_at, response

    def solve(self, displacement: Floats) -> FlowSolution:
        """The flow round the roof with its nodes displaced by (n, 3) metres."""
        began = time.perf_counter()
        warm = self._warm_start()
        previous, moving = warm or self._cold_start()
        start, mesh, remeshed = previous, moving.as_made, False
        if displacement.any():
            start = previous + SNAPSHOT_INTERVAL
            mesh, remeshed = self._follow(moving, displacement, previous, start)
            was_rigid = warm and not (self._case / str(previous) / "polyMesh").exists()
            if self._response and was_rigid and not remeshed:
                self._response.lead(self._case / str(start), displacement, self._turbulence)
        mesh_seconds = time.perf_counter() - began

        self._time, verdict = self._settle(mesh, start, cold=warm is None)
        if start != previous:
            # One time folder for each solution, with its own shape, is what ParaView should show.
            kept = self._case / str(self._time) / "polyMesh"
            shutil.rmtree(kept, ignore_errors=True)
            (self._case / str(start) / "polyMesh").replace(kept)
            shutil.rmtree(self._case / str(start))
        times = Times(self._case, mesh.cells)
        velocity = times.read(self._time, "U", 3)
        cp = times.read(self._time, "p")[:, 0] / self._head
        k = times.read(self._time, "k")[:, 0]
        # OpenFOAM's p holds 2k/3, of which nothing is left on a wall.
        cp -= 2.0 / 3.0 * k / self._head
        static, speed, intensity = self._free_stream(mesh, velocity, k, cp)
        return FlowSolution(
            faces=self._roof_faces(mesh),
            cp=verdict.cp - static,
            time=self._time,
            iterations=self._time - start,
            settled=verdict.settled,
            load_spread=verdict.spread,
            # What stands in the wind speeds it up by as much as the blockage, which is no drift.
            inflow_drift=max(1.0 - speed, speed - 1.0 - self._domain.blockage, 0.0),
            blockage=self._domain.blockage,
            cells=mesh.cells,
            remeshed=remeshed,
            mesh_seconds=mesh_seconds,
            slice=slice_flow(mesh, self._domain, velocity / self._inflow.speed, cp - static),
            algorithm=self._settings.solved_algorithm,
            intensity_drift=abs(intensity - 1.0),
        )

    def _algorithm(self, cold: bool = True) -> Algorithm:
        settings = self._settings
        return algorithm(settings.solved_algorithm, settings.resolution, settings.is_bluff, cold)

    def _write_settings(self) -> None:
        write_settings(self._case, self._turbulence, solution=self._algorithm().solution)
        Equilibrium.load(self._case).write_sources(self._case, self._openfoam.dialect, self._inflow)

    def _settle(self, mesh: PolyMesh, start: int, cold: bool) -> tuple[int, Verdict]:
        """The first solution fixes the algorithm for good, unless the settings have done so.

        The mean of a flow that never holds still depends on the algorithm, by up to 3%. Such a flow
        is begun again with the paper's, and so is one that diverges.
        """
        patience, limit = self._algorithm().patience, self._settings.max_iterations
        if patience and self._settings.algorithm is None and self._time is None:
            with contextlib.suppress(Diverged):
                kept, verdict = self._iterate(mesh, start, min(patience, limit), cold)
                if verdict.steady:
                    return kept, verdict
            self._report("starting again with SIMPLE, since SIMPLEC found no steady flow")
            self._settings = replace(self._settings, algorithm="simple")
            discard_after(self._case, start)
            self._write_settings()
        return self._iterate(mesh, start, limit, cold)

    def _iterate(self, mesh: PolyMesh, start: int, limit: int, cold: bool) -> tuple[int, Verdict]:
        own = self._algorithm(cold)
        return Iteration(
            self._runner,
            self._case,
            self._openfoam.dialect,
            self._head,
            own.window,
            limit,
            self._settings.ranks,
            own.residual_guard,
            own.long_window,
            # Step 1 is the whole load, even if a flow at another wind speed has led up to it.
            changed=float(start == 0 and not cold),
        ).run(mesh, start, self._report_iteration)

    def _warm_start(self) -> tuple[int, MovingMesh] | None:
        """The last solution's time and mesh, unless a user has cleared the bulky files away."""
        if self._time is None:
            return None
        try:
            moving = MovingMesh(self._case, self._domain, self._time)
            self._fields(self._time, moving.as_made)
            Equilibrium.load(self._case)
        except (FlowError, FileNotFoundError):
            return None
        # An experiment by hand must not pass for an effect of the deformation.
        discard_after(self._case, self._time)
        self._write_settings()
        write_control(self._case, self._openfoam.dialect, end=self._time)
        return self._time, moving

    def _cold_start(self) -> tuple[int, MovingMesh]:
        self._report(f"meshing about {self._domain.estimated_cells:,} cells")
        new_case(self._openfoam, self._case, self._domain, self._domain.roof.points, self._pulse)
        moving = MovingMesh(self._case, self._domain, 0)
        case, wind = self._case, (self._inflow, self._turbulence, self._pulse)
        held = find_equilibrium(self._openfoam, case, self._domain, moving.as_made, *wind)
        held.save(case)
        held.write_layers(case / "constant/polyMesh", moving.as_made)
        self._write_settings()
        self._write_fields(self._case / "0", moving.as_made)
        return 0, moving

    def _fields(self, time: int, mesh: PolyMesh) -> dict[str, Floats]:
        times = Times(self._case, mesh.cells)
        widths = self._turbulence.fields
        return {name: times.read(time, name, width) for name, width in widths.items()}

    def _write_fields(
        self, folder: Path, mesh: PolyMesh, start: dict[str, Floats] | None = None
    ) -> None:
        dialect, dissipation = self._openfoam.dialect, Equilibrium.load(self._case).dissipation_at
        write_fields(folder, mesh, self._inflow, dialect, start, self._turbulence, dissipation)

    def _follow(
        self, moving: MovingMesh, displacement: Floats, previous: int, start: int
    ) -> tuple[PolyMesh, bool]:
        """Give `start` the displaced roof and the fields of `previous`; says if it remeshed."""
        domain, folder = self._domain, self._case / str(start)
        roof = domain.frame.to_flow(self._surface.points + displacement)
        domain.check_fit(roof)
        self._report("morphing the mesh")
        not_fields = shutil.ignore_patterns("polyMesh", "uniform")
        shutil.copytree(self._case / str(previous), folder, ignore=not_fields)
        morphed = moving.morph(roof, folder)
        if not (fault := mesh_fault(self._runner)):
            return morphed, False
        if not domain.can_remesh:
            raise UnfitShape(f"the canopy bulges too far for the flow mesh to follow ({fault})")

        self._report("remeshing, since the morphed mesh is unfit")
        mesh = remesh(self._openfoam, self._case, domain, roof, start, self._pulse)
        if fault := mesh_fault(self._runner):
            raise UnfitShape(f"no sound flow mesh fits round the deformed roof ({fault})")
        Equilibrium.load(self._case).write_layers(folder / "polyMesh", mesh)
        # The spoilt mesh still has each cell on its own side of the roof.
        nearest = KDTree(morphed.cell_middles).query(mesh.cell_middles)[1]
        mapped = {name: cells[nearest] for name, cells in self._fields(previous, morphed).items()}
        self._write_fields(folder, mesh, mapped)
        return mesh, True

    def _roof_faces(self, mesh: PolyMesh) -> Facets:
        faces = mesh.facets(mesh.faces_of("roof"))
        return replace(faces, corners=self._domain.frame.to_site(faces.corners))

    def _free_stream(self, mesh: PolyMesh, velocity: Floats, k: Floats, cp: Floats) -> list[float]:
        """Abreast of the roof, at its height: the static Cp, and U and Iu over the inlet's.

        They are read by the sides of the domain, where the roof disturbs the wind least.
        """
        cells = self._domain.free_stream_cells(mesh)
        cells = cells[np.argsort(mesh.cell_middles[cells, 2])]
        z, height = mesh.cell_middles[cells, 2], self._inflow.height
        speed = velocity[cells, 0] / self._inflow.velocity(z)
        intensity = np.sqrt(k[cells] / self._inflow.kinetic_energy(z)) / speed
        return [float(np.interp(height, z, values)) for values in (cp[cells], speed, intensity)]

    def _report(self, activity: str) -> None:
        self._activity = activity
        self._listener(activity)

    def _pulse(self) -> None:
        """Say it again, since the listener's only way to stop a program is to raise."""
        self._listener(self._activity)

    def _report_iteration(self, iteration: int, residual: float) -> None:
        self._report(f"flow iteration {iteration}, residual {residual:.1e}")
