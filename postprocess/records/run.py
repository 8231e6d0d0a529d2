"""What a run produces. SI units, global axes; n nodes, m triangles, s supports.

Members add k nodes, numbered on from the fabric's, and have e elements.

The field names are the names in `result.h5`, so they cannot change without a migration.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from cases.reading import read_case
from postprocess.records.warning_kinds import Kind, kind_of
from solvers.flow.domains.slicing import FlowSlice
from solvers.flow.schemes.algorithms import AlgorithmName
from solvers.geometry.arrays import Floats, Ints, length
from solvers.geometry.surface import Surface

FORMAT_VERSION = 6

Status = Literal["running", "converged", "not-converged", "failed"]


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Cables, beams and posts. `member` (e,) gives each element's place in `members`.

    Each of `members` has a `name`, `kind`, `group`, `size` and mean `prestress`. A cable adds its
    `breaking_stress`, and an edge cable its `sag`.
    """

    points: Floats  # (k, 3)
    lines: Ints  # (e, 2)
    member: Ints
    members: list[dict[str, Any]]
    support_names: list[str]


@dataclass(frozen=True, eq=False)
class Form:
    """The reference shape. A rigid roof has no `warp` (m, 3) and no `prestress` (m, 3).

    A fabric whose shape was taken as given has the forces (n, 3) that its prestress leaves
    `out_of_balance`, and the largest movement that they cause, its `settlement`.
    """

    points: Floats
    triangles: Ints
    supports: Ints  # numbers in `nodes`
    span: float
    warp: Floats | None = None
    prestress: Floats | None = None
    skeleton: Skeleton | None = None
    out_of_balance: Floats | None = None
    settlement: float | None = None
    neighbours: Surface | None = None

    @property
    def nodes(self) -> Floats:
        """The fabric's `points`, then the members' own (n + k, 3)."""
        return np.vstack([self.points, self.skeleton.points]) if self.skeleton else self.points

    @property
    def surface(self) -> Surface:
        return Surface(self.points, self.triangles)


@dataclass(frozen=True, eq=False)
class FlowRecord:
    """One flow run: Cp (m,) on each side, and its checks. `time` names its OpenFOAM folder.

    `algorithm` is None before format 5: it was SIMPLEC round a building or neighbours, else SIMPLE.
    `intensity_drift` is None before format 6, when the approaching wind was not in equilibrium.
    """

    Cp_upper: Floats
    Cp_lower: Floats
    time: int
    iterations: int
    settled: bool
    cells: int
    remeshed: bool
    roof_area_ratio: float
    force_transfer_error: float
    inflow_drift: float
    blockage: float
    load_spread: float
    slice: FlowSlice | None = None
    algorithm: AlgorithmName | None = None
    intensity_drift: float | None = None


@dataclass(frozen=True, eq=False)
class MemberRecord:
    """The members at one equilibrium. Values are at both ends of each element."""

    displacement: Floats  # (k, 3)
    forces: Floats  # (e, 2, 4): tension, torque, and the moments about the section's y and z
    stress: Floats  # (e, 2), at the extreme fibre
    reaction_moments: Floats  # (s, 3), on the structure
    buckling_ratios: dict[str, float]  # of each post, and of the structure as a whole


@dataclass(frozen=True, eq=False)
class StructureRecord:
    """One equilibrium. `stress` (m, 3) is warp, fill and shear in N/m, prestress included."""

    displacement: Floats  # (n, 3)
    stress: Floats
    wrinkling: Ints  # (m,): 0 taut, 1 wrinkled, 2 slack
    reactions: Floats  # (s, 3), on the structure
    largest_stretch: float
    equilibrium_error: float
    iterations: int
    members: MemberRecord | None = None

    @property
    def max_displacement(self) -> float:
        return float(length(self.displacement).max())


@dataclass(frozen=True, eq=False)
class Pass:
    """A load and the structure's answer to it: Steps 1-2, 3-4, and so on.

    `shape` (n, 3) is the displacement of the roof that the wind saw; `pressure` (m,), `Cf` and
    the coefficients belong to that shape. `wind_force` and `wind_moment` (about the reference
    centroid) are that pressure on the roof as it then deformed.
    """

    shape: Floats
    relaxation: float
    pressure: Floats
    coefficients: dict[str, float | None]
    wind_force: Floats
    wind_moment: Floats
    Cf: Floats | None = None
    flow: FlowRecord | None = None
    structure: StructureRecord | None = None
    displacement_change: float | None = None
    node_change: float | None = None
    load_change: float | None = None


@dataclass(frozen=True, eq=False)
class SnapSearch:
    """The passes from the reversed bulge, in search of a second equilibrium."""

    passes: list[Pass]
    outcome: Literal["searching", "found", "fell-back", "undecided"] = "searching"


@dataclass(frozen=True, eq=False, repr=False)
class RunRecord:
    """A run, finished or not. `reason` says why one has not converged or has failed.

    Each of the `warnings` is a `RunWarning`: a string that has a `kind`.
    """

    case: dict[str, Any]
    versions: dict[str, str]
    form: Form
    passes: list[Pass]
    status: Status
    reason: str
    warnings: list[str]
    seconds: dict[str, float]
    snap_search: SnapSearch | None = None

    @property
    def rigid(self) -> Pass:
        """Steps 1-2: the load on the roof as if it were rigid, and the structure's answer."""
        return self.passes[0]

    @property
    def final(self) -> Pass:
        """The latest pass, which in a converged run is the answer."""
        return self.passes[-1]

    @property
    def snapped(self) -> Pass | None:
        """The second equilibrium, if the fabric can snap through to one."""
        search = self.snap_search
        return search.passes[-1] if search and search.outcome == "found" else None

    @property
    def eq19_step(self) -> int | None:
        """The Step at which Eq. 19 of Takeda et al. (2015) first held."""
        tolerance = self.case["coupling"]["tolerance"]
        changes = enumerate((one.displacement_change for one in self.passes), start=1)
        held = (2 * n for n, change in changes if change is not None and change <= tolerance)
        return next(held, None)

    @property
    def has_old_inflow(self) -> bool:
        """Whether its flow is of a release whose wind drifted, and whose default was Eq. 19."""
        return any(one.flow and one.flow.intensity_drift is None for one in self.passes)

    @property
    def warning_kinds(self) -> list[Kind]:
        """The kind of each of the `warnings`."""
        return [kind_of(warning) for warning in self.warnings]

    @property
    def is_wind_load(self) -> bool:
        """False for a given pressure, whose coefficients on the case's wind would mean nothing."""
        load = read_case(self.case).load if "load" in self.case else None
        return load is None or load.needs_wind

    @property
    def direction(self) -> float | None:
        """Of the wind, in degrees; None if the load is a given pressure."""
        return self.case["wind"]["direction"] if self.is_wind_load else None

    @property
    def delta_Cf(self) -> Floats | None:
        """The last pass's Cf less the first's (m,)."""
        if not self.passes or self.rigid.Cf is None or self.final.Cf is None:
            return None
        return self.final.Cf - self.rigid.Cf
