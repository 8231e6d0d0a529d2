"""The sequence mesh, morph, advance, read: with a stand-in domain and scheme, and no OpenFOAM."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pytest

from solvers.flow import simulation
from solvers.flow.domains.inflow import wind
from solvers.flow.domains.inflow.equilibrium import Equilibrium
from solvers.flow.domains.inflow.profiles import Inflow
from solvers.flow.domains.protocol import Frame
from solvers.flow.errors import UnfitShape
from solvers.flow.openfoam.installation import Dialect, OpenFoam
from solvers.flow.schemes.settling import Verdict
from solvers.flow.settings import FlowSettings
from solvers.geometry.surface import Surface

INFLOW = Inflow(speed=10.0, height=1.0, exponent=0.0, turbulence_intensity=0.1)
STATIC = 0.25  # Cp
# Three unit cubes, one on the other. Point 4z + n is corner n at height z.
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
POINTS = np.array([(x, y, z) for z in range(4) for x, y in SQUARE], dtype=float)
ROOF = Surface(POINTS[4:8], np.array([[0, 1, 2], [0, 2, 3]]))
LIFT = np.tile([0.0, 0.0, 0.1], (4, 1))


def level(z):
    return 4 * z + np.arange(4)


def upright(*sides):
    quads = (np.array([n, (n + 1) % 4, (n + 1) % 4 + 4, n + 4]) for n in sides)
    return [(quad + 4 * z, z) for quad in quads for z in range(3)]


# Each face's points and its cell.
PATCHES = {
    "inlet": upright(3),
    "outlet": upright(1),
    "sides": upright(0, 2),
    "top": [(level(3), 2)],
    "ground": [(level(0)[::-1], 0)],
    "roof": [(level(1), 0), (level(1)[::-1], 1)],
}


def write_binary(path, *lists, kind="f8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    body = b"".join(b"%d(%b)" % (len(one), np.asarray(one, kind).tobytes()) for one in lists)
    path.write_bytes(b"FoamFile { format binary; label=32 } internalField " + body)


@dataclass(frozen=True)
class Stack:
    """A domain that shares no code with the real ones."""

    roof: Surface = ROOF
    can_remesh: bool = True
    still: np.ndarray | None = None
    verified: list = field(default_factory=list)

    frame = Frame(np.zeros(3), np.eye(3), 1.0)
    low, high, landmarks = POINTS[0], POINTS[14], POINTS
    cell, estimated_cells, blockage = 1.0, 3, 0.01

    def with_roof(self, points):
        return replace(self, roof=Surface(points, ROOF.triangles))

    def make_mesh(self, runner, case):
        folder, points = case / "constant/polyMesh", POINTS.copy()
        points[4:8] = self.roof.points
        faces, boundary = [(level(2), 1)], ""
        for name, own in PATCHES.items():
            boundary += f"{name} {{ nFaces {len(own)}; startFace {len(faces)}; }}\n"
            faces += own
        quads, owner = zip(*faces, strict=True)
        write_binary(folder / "points", points)
        write_binary(folder / "faces", 4 * np.arange(len(faces) + 1), np.ravel(quads), kind="i4")
        write_binary(folder / "owner", owner, kind="i4")
        write_binary(folder / "neighbour", [2], kind="i4")
        (folder / "boundary").write_text(boundary)
        return case / "log"

    def verify(self, mesh):
        self.verified.append(mesh.points[4, 2])

    def check_fit(self, points):
        if points[:, 2].max() >= 2.0:
            raise UnfitShape("too high")

    def room(self, points):
        return np.minimum(points[:, 2], 3.0 - points[:, 2])

    def still_points(self, mesh):
        return self.still

    def free_stream_cells(self, mesh):
        return np.array([2])


class Instant:
    """A scheme whose wind is undisturbed after 10 steps, and whose Cp is the roof's height."""

    algorithm = None

    def __init__(self):
        self.calls = []

    def write_settings(self, case):
        self.calls.append("settings")

    def advance(self, runner, case, mesh, start, cold, report):
        assert (case / str(start) / "U").exists()
        self.calls.append((start, cold))
        self.mesh, values = mesh, {"U": [10.0, 0.0, 0.0], "p": 50.0 * STATIC + 2.0 / 3.0}
        for name in ("U", "p", "k", "epsilon", "nut"):
            write_binary(case / str(start + 10) / name, [values.get(name, 1.0)] * 3)
        return start + 10, Verdict(np.full(2, mesh.points[4, 2]), 0.0, settled=True)


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Makes a simulation and its scheme. checkMesh finds the given faults, and then none."""
    calm = Equilibrium(np.arange(4.0), np.ones(3), np.zeros((3, 2)))
    monkeypatch.setattr(wind, "find_equilibrium", lambda *_: calm)

    def make(domain, faults=(), resume_at=None):
        found, scheme = iter(faults), Instant()
        monkeypatch.setattr(FlowSettings, "domain", lambda *_: domain)
        monkeypatch.setattr(simulation, "mesh_fault", lambda runner: next(found, None))
        openfoam = OpenFoam(Path(), "0", Dialect("solver", "wall"))
        arguments = openfoam, tmp_path / "case", ROOF, FlowSettings(INFLOW), resume_at
        return simulation.Simulation(*arguments, scheme=scheme), scheme

    return make


def test_the_mesh_is_made_once_and_each_flow_goes_on_from_the_last(start):
    domain = Stack()
    flow, scheme = start(domain)
    rigid, lifted = flow.solve(0.0 * LIFT), flow.solve(LIFT)
    assert domain.verified == [1.0]
    assert scheme.calls == ["settings", (0, True), "settings", (15, False)]
    assert (rigid.time, lifted.time, lifted.iterations, lifted.remeshed) == (10, 25, 10, False)
    assert [*rigid.cp, *lifted.cp] == pytest.approx(np.array([1.0, 1.0, 1.1, 1.1]) - STATIC)
    assert lifted.face_cells.tolist() == [0, 1]
    # The free stream is read at 2.5 m, where the inlet has a little less k than at the roof.
    assert (rigid.inflow_drift, rigid.intensity_drift) == pytest.approx((0.0, 2.5**0.05 - 1.0))

    resumed, scheme = start(domain, resume_at=lifted.time)
    resumed.solve(2.0 * LIFT)
    assert (domain.verified, scheme.calls) == ([1.0], ["settings", (30, False)])


@pytest.mark.parametrize(("still", "moves"), [(None, True), (POINTS[8:12], False)])
def test_the_domain_says_which_points_stay_still(start, still, moves):
    flow, scheme = start(Stack(still=still))
    flow.solve(LIFT)
    assert (scheme.mesh.points[8:12, 2] > 2.0).tolist() == [moves] * 4


def test_a_spoilt_mesh_is_made_anew_only_if_the_domain_can(start):
    domain = Stack()
    flow, _ = start(domain, ["spoilt"])
    assert [flow.solve(shape).remeshed for shape in (0.0 * LIFT, LIFT)] == [False, True]
    assert domain.verified == [1.0, 1.1]
    with pytest.raises(UnfitShape, match=r"bulges too far .* \(spoilt\)"):
        start(Stack(can_remesh=False), ["spoilt"])[0].solve(LIFT)


def test_no_flow_is_solved_round_a_roof_that_does_not_fit(start):
    flow, scheme = start(Stack())
    with pytest.raises(UnfitShape, match="too high"):
        flow.solve(20.0 * LIFT)
    assert scheme.calls == ["settings"]
