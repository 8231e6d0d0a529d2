"""The steady scheme: SIMPLE or SIMPLEC, from the latest fields until the loads settle."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solvers.flow.errors import Diverged, FlowError, ProgramFailed
from solvers.flow.openfoam.controls import (
    SNAPSHOT_INTERVAL,
    write_control,
    write_decomposition,
    write_settings,
)
from solvers.flow.openfoam.installation import Dialect
from solvers.flow.openfoam.log import SolverLog
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.openfoam.porous.cyclic import SIDES, is_split
from solvers.flow.openfoam.runner import Runner
from solvers.flow.openfoam.times import Times, discard_after, holds_points, mesh_folder
from solvers.flow.schemes.algorithms import AlgorithmName, algorithm
from solvers.flow.schemes.protocol import Report
from solvers.flow.schemes.settling import RESIDUAL_GUARD, LoadWatch, Verdict
from solvers.flow.turbulence import Turbulence

_ABSURD_CP = 50.0
_RUNAWAY_CP = 1e8  # a cold start overshoots by orders of magnitude, but not by this


@dataclass
class SteadyScheme:
    """`speed` is the wind's at the roof's height, and `limit` the most iterations of one solve.

    The mean of a flow that never holds still depends on the algorithm, by up to 3%. If the scheme
    `may_fall_back`, such a flow is begun again with the paper's, and so is one that diverges.
    The first flow fixes the algorithm for good.
    """

    algorithm: AlgorithmName
    resolution: str
    bluff: bool
    turbulence: Turbulence
    speed: float
    limit: int
    ranks: int
    may_fall_back: bool
    slack: float = 1.0  # as for `LoadWatch`

    def write_settings(self, case: Path) -> None:
        solution = algorithm(self.algorithm, self.resolution, self.bluff).solution
        write_settings(case, self.turbulence, solution=solution)

    def advance(
        self, runner: Runner, case: Path, mesh: PolyMesh, start: int, cold: bool, report: Report
    ) -> tuple[int, Verdict]:
        def on_iteration(iteration: int, residual: float) -> None:
            report(f"flow iteration {iteration}, residual {residual:.1e}")

        def iterate(limit: int) -> tuple[int, Verdict]:
            own = algorithm(self.algorithm, self.resolution, self.bluff, cold)
            return Iteration(
                runner,
                case,
                runner.dialect,
                0.5 * self.speed**2,
                own.window,
                limit,
                self.ranks,
                own.residual_guard,
                own.long_window,
                # Step 1 is the whole load, even if a flow at another wind speed has led up to it.
                changed=float(start == 0 and not cold),
                slack=self.slack,
            ).run(mesh, start, on_iteration)

        patience = algorithm(self.algorithm, self.resolution, self.bluff).patience
        if patience and self.may_fall_back:
            with contextlib.suppress(Diverged):
                end, verdict = iterate(min(patience, self.limit))
                if verdict.steady:
                    self.may_fall_back = False
                    return end, verdict
            report("starting again with SIMPLE, since SIMPLEC found no steady flow")
            self.algorithm = "simple"
            discard_after(case, start)
            self.write_settings(case)
        return iterate(self.limit)


class _Runaway(Exception):
    pass


@dataclass(frozen=True)
class Iteration:
    """One run of the solver. `head` is U^2 / 2, since OpenFOAM's p is kinematic.

    The verdict rests on the written snapshots alone, so it does not depend on how far the
    solver gets before it hears the order to stop.
    """

    runner: Runner
    case: Path
    dialect: Dialect
    head: float
    window: int
    limit: int
    ranks: int
    residual_guard: float = RESIDUAL_GUARD
    long_window: int | None = None
    changed: float = 0.0  # as for `LoadWatch`
    slack: float = 1.0  # likewise

    def run(
        self, mesh: PolyMesh, start: int, on_iteration: Callable[[int, float], None]
    ) -> tuple[int, Verdict]:
        """Returns the time whose fields are kept, and the verdict on the roof's faces."""
        end = start - (-self.limit // SNAPSHOT_INTERVAL) * SNAPSHOT_INTERVAL
        write_control(self.case, self.dialect, end)
        if self.ranks > 1:
            self._decompose(mesh, start)
        solver = self.dialect.solver
        name = f"{solver}-from-{start}"
        follower = _LogFollower(self, mesh, start, end, on_iteration)
        try:
            self.runner.run(solver, log_name=name, ranks=self.ranks, on_line=follower.read)
            verdict = follower.finish()
        except _Runaway as cause:
            raise Diverged(f"{solver} diverged: {cause}", self.runner.log(name)) from None
        except ProgramFailed:
            raise
        except FlowError as cause:
            raise ProgramFailed(
                f"{solver} left no result: {cause}", self.runner.log(name)
            ) from None
        if self.ranks > 1:
            self.runner.run("reconstructPar", "-time", str(follower.time))
        discard_after(self.case, follower.time)
        # Ready for a user to run on by hand.
        write_control(self.case, self.dialect, follower.time + 500, interval=100)
        return follower.time, verdict

    def _decompose(self, mesh: PolyMesh, start: int) -> None:
        # Between two ranks, OpenFOAM would leave out a porous roof's jump in pressure.
        sides = [name for name in SIDES if name in mesh.patches]
        write_decomposition(self.case, self.ranks, sides)
        times, made = str(start), mesh_folder(self.case, start).parent.name
        # Not for all: openfoam.com would then keep the earlier time's points.
        if self.dialect.splits_from_mesh and made not in ("constant", times):
            times = f"{made},{start}"
        log = self.runner.run("decomposePar", "-force", "-time", times)
        if not holds_points(self.case / "processor0", start, mesh.points):
            raise ProgramFailed("decomposePar left out the roof's motion. Set flow.ranks = 1", log)
        if sides and is_split(self.case, start):
            raise ProgramFailed("decomposePar split the porous roof. Set flow.ranks = 1", log)


class _LogFollower:
    def __init__(
        self,
        iteration: Iteration,
        mesh: PolyMesh,
        start: int,
        end: int,
        on_iteration: Callable[[int, float], None],
    ) -> None:
        self._iteration, self._start, self._end = iteration, start, end
        self._on_iteration = on_iteration
        faces = mesh.faces_of("roof")
        roof = mesh.facets(faces)
        self._wall_cells = mesh.owner[faces]
        self._watch = LoadWatch(
            roof.centres,
            roof.area_vectors,
            iteration.window,
            iteration.residual_guard,
            iteration.long_window,
            iteration.changed,
            iteration.slack,
        )
        self._times = Times(iteration.case, mesh.cells, iteration.ranks, start)
        self._log = SolverLog()
        self._verdict: Verdict | None = None
        self.time = start  # of the last snapshot read

    def read(self, line: str) -> None:
        before = self._log.iteration
        self._log.read(line)
        if not self._log.finite:
            raise _Runaway("a residual is not a number")
        if self._log.iteration == before or before not in self._log.residuals:
            return
        self._on_iteration(before - self._start, self._log.residuals[before])
        # The log is the first rank's. An iteration later, all have finished writing the snapshot.
        lag = self._iteration.ranks > 1
        if self._verdict is None and before >= self.time + SNAPSHOT_INTERVAL + lag:
            self._take_snapshot()
            if self._verdict is not None:
                case, dialect = self._iteration.case, self._iteration.dialect
                write_control(case, dialect, self.time, is_running=True)

    def finish(self) -> Verdict:
        while self._verdict is None and self.time < self._end:
            self._take_snapshot()
        verdict = self._verdict or self._watch.at_limit()
        if verdict.settled and (worst := np.abs(verdict.cp).max()) > _ABSURD_CP:
            raise _Runaway(f"Cp on the roof reached {worst:.3g}")
        return verdict

    def _take_snapshot(self) -> None:
        previous, self.time = self.time, self.time + SNAPSHOT_INTERVAL
        # The wall has no pressure gradient, so its value is its cell's.
        cp = self._times.read(self.time, "p")[self._wall_cells, 0] / self._iteration.head
        if not np.all(np.abs(cp) < _RUNAWAY_CP):
            raise _Runaway(f"Cp on the roof reached {np.abs(cp).max():.3g}")
        if previous != self._start:
            self._times.discard(previous)
        self._verdict = self._watch.add(cp, self._log.residuals.get(self.time, np.inf))
