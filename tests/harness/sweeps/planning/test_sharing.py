"""Members that share a mesh and a Step 1, with the real OpenFOAM."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import harness
from cases.model.build import build_model
from cases.reading import read_case
from harness.runs.folder import RunFolder
from harness.runs.warm_start import WarmStart, borrow
from harness.sweeps.attempt import MOST_LOSSES
from harness.sweeps.folder import SweepFolder
from harness.sweeps.tasks import Ticket, run_shared_step
from postprocess.results.sweep_table import figures
from solvers.flow.openfoam.files import read_field
from solvers.flow.openfoam.installation import find_openfoam
from tests.command import assert_checks_in_range
from tests.keys import dotted
from tests.sweeps import COUPLED, FIRST, SECOND, assert_same_figures, plan_of, write

pytestmark = pytest.mark.slow

FABRIC = read_case("mono-fixed").resolved()["fabric"]
SCALED = [
    FABRIC | dict.fromkeys(("warp_prestress", "fill_prestress"), f"{n} kN/m") for n in (1.1, 3)
]


@pytest.mark.parametrize(
    ("case", "varied", "meshes"),
    [
        ("mono-fixed", {"fabric.warp_prestress": ["2 kN/m", "4 kN/m"]}, 1),
        ("mono-fixed", {"roof.support": ["fixed", "F1", "F2"]}, 1),
        ("mono-fixed", {"wind.speed": [20, 30], "wind.air_density": [1.1, 1.2]}, 1),
        ("mono-fixed", {"wind.direction": [0, 360]}, 1),
        ("hypar-fixed", {"fabric.shear_stiffness": ["40 kN/m", "60 kN/m"]}, 1),
        ("hypar-fixed", {"fabric": [None, *SCALED]}, 1),
        ("hypar-s1", {"fabric": [None, *SCALED]}, 1),
        ("sail", {"fabric": SCALED}, 1),
        ("mono-fixed", {"fabric.warp_angle": [0, 30], "fabric.fill_prestress": ["1 kN/m"]}, 1),
        ("hypar-fixed", {"fabric.warp_prestress": ["3 kN/m", "4 kN/m"]}, 2),  # another shape
        ("mono-fixed", {"roof.support": ["fixed", "S1"]}, 2),
        ("mono-fixed", {"roof.pitch": [20, 20.1]}, 2),
        ("mono-fixed", {"roof.height": [6, 6.1]}, 2),
        ("mono-fixed", {"wind.direction": [0, 1]}, 2),
        ("mono-fixed", {"wind.exponent": [0.18, 0.2]}, 2),
        ("mono-fixed", {"wind.turbulence_intensity": [0.2, 0.21]}, 2),
        ("mono-fixed", {"flow.resolution": ["draft", "standard"]}, 2),
        ("mono-fixed", {"flow.domain": ["open", "tunnel"]}, 2),
    ],
)
def test_who_shares(tmp_path, case, varied, meshes):
    plan = plan_of(tmp_path, case, varied)
    assert len({work.family for work in plan.todo}) == meshes
    assert sum(unit.lender is None for unit in (*plan.todo, *plan.steps)) == meshes


def test_one_mesh_serves_all_and_each_speed_has_one_step_1(undisturbed):
    slow, fast = sorted((undisturbed.folder / "step1").iterdir())
    cold, warm = (harness.load(step).passes[0].flow for step in (slow, fast))
    assert warm.iterations < cold.iterations / 2
    meshing = list(undisturbed.folder.glob("*/*/openfoam/snappyHexMesh.logfile"))
    assert len(meshing) == 6
    assert len({log.read_bytes() for log in meshing}) == 1  # a log holds its time and process
    for member, row in undisturbed.rows.items():
        result = harness.load(undisturbed.folder).member(member)
        shared = cold if row["wind.speed"] == "25" else warm
        np.testing.assert_array_equal(result.passes[0].flow.Cp_upper, shared.Cp_upper)
        assert_checks_in_range(result.summary)
    assert "1 mesh of up to" in undisturbed.output


def test_a_member_twice_removed_from_the_mesh_matches_its_own_run(undisturbed, tmp_path):
    """It has another speed than the mesh's Step 1, and another fabric than its own Step 1's."""
    keys = {"fabric.warp_prestress": "2 kN/m", "coupling.criterion": "peak"}
    own = harness.run("mono-fixed", tmp_path, overrides=keys, report=False)
    member = SECOND.replace("4kN", "2kN")
    assert_same_figures(undisturbed.rows[member], figures(own.summary))
    shared = harness.load(undisturbed.folder).member(member)
    for one, other in zip(shared.passes, own.passes, strict=True):
        assert np.abs(one.Cf - other.Cf).mean() < 0.01 * np.abs(other.Cf).mean()
    # The 1% is no blanket: the sweep's members differ by more.
    assert float(undisturbed.rows[FIRST]["CL"]) < 0.99 * own.summary["final"]["CL"]


def lend(undisturbed, case, version=None, lender=None, **keys):
    model = build_model(read_case("mono-fixed", dotted(keys)))
    lender = lender or min((undisturbed.folder / "step1").iterdir())
    return lender, borrow(lender, model, case, version or find_openfoam().version)


def test_fields_are_rescaled_by_their_dimensions(undisturbed, tmp_path):
    lender, start = lend(undisturbed, tmp_path / "case", wind__speed=50)
    assert start == WarmStart(0)
    source = lender / "openfoam" / str(harness.load(lender).passes[0].flow.time)
    for name, factor in {"U": 2, "phi": 2, "nut": 2, "p": 4, "k": 4, "epsilon": 8}.items():
        old, new = (
            read_field(f / name, 3 if name == "U" else 1) for f in (source, tmp_path / "case/0")
        )
        np.testing.assert_array_equal(new, factor * old)
    (roughness,) = (line for line in (source / "nut").read_bytes().split(b"\n") if b" z0  " in line)
    assert roughness in (tmp_path / "case/0/nut").read_bytes()


def test_a_lender_that_does_not_fit_gives_nothing(undisturbed, tmp_path):
    case = tmp_path / "case"
    assert lend(undisturbed, case, roof__pitch=20.02)[1] == WarmStart()
    assert lend(undisturbed, case, version="v1812")[1] == WarmStart()
    assert lend(undisturbed, case, lender=tmp_path / "gone")[1] == WarmStart()
    bare = shutil.copytree(
        min((undisturbed.folder / "step1").iterdir()),
        tmp_path / "bare",
        ignore=shutil.ignore_patterns("phi"),
    )
    assert lend(undisturbed, case, lender=bare)[1] == WarmStart()
    assert not case.exists()


def test_a_later_sweep_starts_from_a_step_that_is_solved(undisturbed, tmp_path):
    slow, fast = sorted((undisturbed.folder / "step1").iterdir())
    shutil.copytree(slow, tmp_path / "step1" / slow.name)
    (tmp_path / "step1" / fast.name).mkdir()
    (work,) = plan_of(tmp_path, "mono-fixed", {"wind.speed": [40]}).todo
    assert work.lender.id == slow.name


def test_a_finished_step_serves_however_many_workers_are_lost(undisturbed, tmp_path):
    folder = SweepFolder(shutil.copytree(undisturbed.folder, tmp_path / "out"))
    (step,) = plan_of(tmp_path, "mono-fixed", {"wind.speed": [25], "title": ["a", "b"]}).steps
    with folder.coordinated() as token:
        for _ in range(MOST_LOSSES + 1):
            outcome = run_shared_step(Ticket(folder.path, token), step, None)
            assert outcome.folder == min(folder.steps.iterdir())


def test_a_member_begun_with_another_openfoam_is_replaced_only_if_asked(undisturbed, tmp_path):
    file, out = write(tmp_path / "s.toml", COUPLED.replace(", 31.5", "")), tmp_path / "out"
    run = shutil.copytree(undisturbed.folder / "runs" / FIRST, out / "runs" / FIRST)
    done = harness.load(run)
    versions = done.versions | {"OpenFOAM": "v1812"}
    RunFolder(run).save(replace(done, status="running", passes=done.passes[:1], versions=versions))

    with pytest.warns(UserWarning, match="No answer for 1 run"):
        refused = harness.sweep(file, out, report=False).table.iloc[0]
    assert (refused["status"], "begun with OpenFOAM v1812" in refused["reason"]) == ("failed", True)
    assert harness.load(run).versions == versions

    assert_same_figures(
        harness.sweep(file, out, overwrite=True, report=False).table.iloc[0],
        undisturbed.rows[FIRST],
    )
    assert harness.load(run).versions == done.versions
