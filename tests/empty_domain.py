"""The wind at the roof's place, on the roof's own grid but with nothing in its way."""

import numpy as np
import pytest

from cases.model.build import build_model
from cases.reading import read_case
from solvers.flow.domains import meshing
from solvers.flow.domains.attached import domain as attached
from solvers.flow.domains.inflow.wind import CaseWind
from solvers.flow.domains.meshing import run_meshers
from solvers.flow.domains.site import meshing as site_meshing
from solvers.flow.openfoam.controls import write_control, write_settings
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.openfoam.runner import Runner
from solvers.flow.openfoam.times import Times
from solvers.flow.schemes.algorithms import algorithm
from tests.measured import HEIGHTS, log_law, measured

ITERATIONS = 60
# A forest's profile, which no law fits: slow among the trees, and steep above them.
FOREST = [[1, 6, 0.45], [2, 7, 0.42], [4, 12, 0.33], [8, 21, 0.24], [16, 27, 0.19], [40, 33, 0.14]]
WINDS = {
    "power law": {},
    "smooth": {"wind.exponent": 0.0, "wind.turbulence_intensity": 0.02},
    **{
        f"terrain {terrain}": {"wind": {"code": "japan", "basic_speed": 34, "terrain": terrain}}
        for terrain in ("I", "II", "III", "IV")
    },
    "tunnel": {"flow.domain": "tunnel"},
    **{f"log law over {z0} m": measured(log_law(z0, HEIGHTS[1:])) for z0 in (0.003, 0.05, 0.3)},
    "forest": measured(FOREST),
    "measured in the tunnel": measured(log_law(0.05), **{"flow.domain": "tunnel"}),
    "realizable": {"flow.turbulence": "realizable-k-epsilon"},
    "SST": {"flow.turbulence": "k-omega-sst"},
}


def assert_the_wind_arrives(case, keys, folder):
    speed, intensity = wind_at_the_roof(case, keys, folder)
    print(f"speed {speed - 1.0:+.2%}, intensity {intensity - 1.0:+.2%}")
    assert speed == pytest.approx(1.0, abs=0.01)
    assert intensity == pytest.approx(1.0, abs=0.05)


def mesh_without_walls(runner, folder, domain):
    def refine_only(runner, case, domain, entries):
        entries["castellatedMeshControls"]["refinementSurfaces"] = {}
        return run_meshers(runner, case, domain, entries | {"snap": False})

    with pytest.MonkeyPatch.context() as patch:
        for module in (meshing, site_meshing, attached):
            patch.setattr(module, "run_meshers", refine_only)
        patch.setitem(attached._BAFFLES, "baffles", {})
        domain.make_mesh(runner, folder)


def wind_at_the_roof(case, keys, folder):
    """The speed and the turbulence intensity at the roof's middle, over those asked for."""
    model, openfoam = build_model(read_case(case, keys)), find_openfoam()
    inflow, turbulence = model.flow.solved_inflow, model.flow.turbulence
    domain, runner = model.flow.domain(model.meshed), Runner(openfoam, folder)
    write_settings(folder, turbulence, solution=algorithm("simplec").solution)
    write_control(folder, openfoam.dialect, ITERATIONS, interval=ITERATIONS)
    mesh_without_walls(runner, folder, domain)
    mesh = PolyMesh.read(folder / "constant/polyMesh")
    CaseWind(openfoam, folder, domain, inflow, turbulence).start(mesh)
    runner.run(openfoam.dialect.solver)

    times, place = Times(folder, mesh.cells), np.array([0.0, 0.0, inflow.height])
    near = np.argsort(np.linalg.norm(mesh.cell_middles - place, axis=1))[:8]
    z = mesh.cell_middles[near, 2]
    speed = times.read(ITERATIONS, "U", 3)[near, 0] / inflow.velocity(z)
    gusts = np.sqrt(times.read(ITERATIONS, "k")[near, 0] / inflow.kinetic_energy(z))
    return speed.mean(), (gusts / speed).mean()
