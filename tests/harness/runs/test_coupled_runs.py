"""The whole loop, with the real OpenFOAM. Without it these tests fail."""

import json
import shutil
import signal
import subprocess
from types import SimpleNamespace

import meshio
import numpy as np
import psutil
import pytest

import harness
from postprocess.validation import accuracy
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.runner import Runner
from tests.command import assert_checks_in_range, canopyfsi, command, summary_in
from tests.forces import openfoam_forces
from tests.tunnel import assert_within_the_stated_error
from tests.wing import FLEXIBLE, RIGID, normal_force_and_camber, wing

pytestmark = pytest.mark.slow

shares_the_demo = pytest.mark.xdist_group("demo")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """`canopyfsi run mono-fixed`, into a folder whose name a shell would choke on."""
    parent = tmp_path_factory.mktemp("demo")
    folder = parent / f'it\'s a "roof" $(touch {parent.name}) `false`; é'
    done = canopyfsi("run", "mono-fixed", "--out", folder)
    assert done.returncode == 0, done.stderr
    return SimpleNamespace(folder=folder, output=done.stdout, summary=summary_in(folder))


def lifts(summary):
    return [one["CL"] for one in summary["passes"]]


@shares_the_demo
def test_mono_fixed_settles_with_more_lift_and_no_warning(demo):
    first, second, *_, last = demo.summary["passes"]
    assert (demo.summary["status"], demo.summary["warnings"]) == ("converged", [])
    assert (demo.summary["eq19_step"], demo.summary["snapped"]) == (4, None)
    assert last["load_change"] < 0.005
    assert 0.90 < first["CL"] < 1.08
    assert 1.08 < last["CL"] / first["CL"] < 1.18
    assert 0.58 < first["max_displacement_m"] < 0.67
    assert 0.58 < last["max_displacement_m"] < 0.67
    assert first["CM"] > 0.0  # the windward edge lifts
    assert first["displacement_change"] is None
    change = abs(second["max_displacement_m"] - first["max_displacement_m"]) / 15.0
    assert second["displacement_change"] == pytest.approx(change)
    assert change <= 1 / 300
    assert last["flow_iterations"] < first["flow_iterations"]  # the warm start
    assert_checks_in_range(demo.summary)


@shares_the_demo
def test_summary_holds_together(demo):
    summary, final = demo.summary, demo.summary["final"]
    assert harness.load(demo.folder).summary == summary
    assert final.items() >= summary["passes"][-1].items()
    assert final["Cp_upper"] < 0.0 < final["Cp_lower"]
    assert final["Cp_net"] == pytest.approx(-final["CL"], rel=0.02)
    lift = final["CL"] * 0.5 * 1.22 * 31.5**2 * summary["form"]["plan_area_m2"] / 1e3
    assert final["wind_force_kN"][2] == pytest.approx(lift, rel=0.005)
    assert summary["mu_d"] == pytest.approx(
        final["max_warp_kN_m"] / summary["passes"][0]["max_warp_kN_m"]
    )
    seconds = summary["seconds"]
    assert 0.0 < seconds["mesh"] + seconds["flow"] + seconds["structure"] < seconds["total"]


@shares_the_demo
def test_the_papers_criterion_stops_at_step_4_and_says_that_the_loads_moved(demo, tmp_path):
    result = harness.run(
        "mono-fixed", tmp_path, overrides={"coupling.criterion": "peak"}, report=False
    )
    assert lifts(result.summary) == pytest.approx(lifts(demo.summary)[:2], rel=1e-6)
    assert result.warning_kinds == ["not_settled"]
    with pytest.raises(harness.FolderError, match="criterion was peak, now loads"):
        harness.run("mono-fixed", tmp_path)


@shares_the_demo
def test_coefficients_match_openfoams_own_sum_of_forces(demo, tmp_path):
    force, moment, _ = openfoam_forces(demo.folder, tmp_path, centre=(0, 0, 6))
    head, final, pitch = 0.5 * 1.22 * 31.5**2, demo.summary["final"], np.radians(20.0)
    assert final["CL"] == pytest.approx(force[2] / (head * 225.0 * np.cos(pitch)), rel=0.002)
    assert final["CD"] == pytest.approx(force[0] / (head * 225.0 * np.sin(pitch)), rel=0.005)
    assert final["CM"] == pytest.approx(moment[1] / (head * 15.0**3), rel=0.005)


@shares_the_demo
def test_output_is_plain_and_closes_with_the_tables(demo):
    assert "\x1b" not in demo.output
    for words in ("Step 1: meshing", "4 fabric", "Rigid", "Deformed", "first met at Step 4"):
        assert words in demo.output
    assert [path.name for path in demo.folder.parent.iterdir()] == [demo.folder.name]


@shares_the_demo
def test_roof_vtu(demo):
    roof, result = meshio.read(demo.folder / "roof.vtu"), harness.load(demo.folder)
    faces = {name: data[0] for name, data in roof.cell_data.items()}
    np.testing.assert_allclose(faces["Cf"], faces["Cp_upper"] - faces["Cp_lower"], atol=1e-12)
    np.testing.assert_allclose(faces["delta_Cf"], faces["Cf"] - result.passes[0].Cf)
    assert faces["warp_stress_kN_m"].max() == demo.summary["final"]["max_warp_kN_m"]
    assert faces["fill_stress_kN_m"].max() == demo.summary["final"]["max_fill_kN_m"]
    assert not faces["wrinkling"].any()
    peak = np.linalg.norm(roof.point_data["displacement"], axis=1).max()
    assert peak == pytest.approx(demo.summary["final"]["max_displacement_m"])


@shares_the_demo
def test_the_openfoam_case_holds_each_pass_and_runs_on_by_hand(demo, tmp_path):
    case = shutil.copytree(demo.folder / "openfoam", tmp_path / "case")
    times = [one.flow.time for one in harness.load(demo.folder).passes]
    assert sorted(int(p.name) for p in case.iterdir() if p.name.isdigit()) == [0, *times]
    assert (case / f"{times[-1]}/polyMesh/points").is_file()
    control = case / "system/controlDict"
    control.write_text(control.read_text().replace(f"{times[-1] + 500};", f"{times[-1] + 1};"))
    openfoam = find_openfoam()
    log = Runner(openfoam, case).run(openfoam.dialect.solver).read_text()
    assert f"Time = {times[-1] + 1}" in log


def stop_during(words, number, folder, **settings):
    """Start a run, signal it once it prints `words`, and see that no program outlives it."""
    arguments = command("run", "mono-fixed", "--out", folder, **settings)
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        assert any(words in line for line in run.stdout), run.stderr.read()
        programs = psutil.Process(run.pid).children(recursive=True)
        solvers = [program for program in programs if "foam" in program.name().lower()]
        assert len(solvers) == settings.get("flow__ranks", 1)
        for solver in solvers:
            solver.suspend()  # so that it can neither finish nor die of a broken pipe
        second = canopyfsi("run", "mono-fixed", "--out", folder, **settings)
        assert (second.returncode, "busy" in second.stderr) == (2, True)
        run.send_signal(number)
        try:
            errors = run.communicate(timeout=300)[1]
        finally:
            run.kill()
    _, left = psutil.wait_procs(programs, timeout=20)
    survivors = [program for program in left if program.status() != psutil.STATUS_ZOMBIE]
    for program in survivors:
        program.kill()
    assert not survivors
    assert summary_in(folder)["status"] == "running"
    return run.returncode, errors


@shares_the_demo
def test_ctrl_c_and_sigkill_lose_only_the_pass_in_hand(demo, tmp_path):
    code, errors = stop_during("Step 1: flow iteration", signal.SIGINT, tmp_path)
    assert (code, errors.split(".")[0]) == (130, "Interrupted")
    stop_during("Step 3: flow iteration", signal.SIGKILL, tmp_path)
    assert len(harness.load(tmp_path).passes) == 1
    tampered = tmp_path / "openfoam/constant/turbulenceProperties"
    tampered.write_text(tampered.read_text().replace("RNGkEpsilon", "kEpsilon"))

    done = canopyfsi("run", "mono-fixed", "--out", tmp_path)
    assert done.returncode == 0
    assert "Resuming after Step 2" in done.stdout
    assert "Step 1:" not in done.stdout
    assert lifts(summary_in(tmp_path)) == pytest.approx(lifts(demo.summary), rel=1e-6)


@shares_the_demo
def test_two_mpi_ranks_can_be_killed_and_give_the_serial_answer(demo, tmp_path):
    stop_during("Step 3: flow iteration", signal.SIGKILL, tmp_path, flow__ranks=2)
    assert canopyfsi("run", "mono-fixed", "--out", tmp_path, flow__ranks=2).returncode == 0
    assert lifts(summary_in(tmp_path)) == pytest.approx(lifts(demo.summary), rel=0.005)
    assert not list((tmp_path / "openfoam").glob("processor*"))


@shares_the_demo
def test_out_of_passes_exits_3_and_can_go_on_even_without_the_flow_fields(demo, tmp_path):
    done = canopyfsi("run", "mono-fixed", "--out", tmp_path, coupling__max_passes=1)
    assert done.returncode == 3
    assert "NOT CONVERGED" in done.stdout
    assert "raise coupling.max_passes" in done.stderr
    assert (summary_in(tmp_path)["status"], len(lifts(summary_in(tmp_path)))) == (
        "not-converged",
        1,
    )

    shutil.rmtree(tmp_path / "openfoam")
    assert lifts(harness.run("mono-fixed", tmp_path, report=False).summary) == pytest.approx(
        lifts(demo.summary), rel=0.005
    )


@shares_the_demo
def test_a_rigid_roof_in_the_papers_tunnel(demo, tmp_path):
    """The loads on a sharp-edged plate hardly depend on scale."""
    overrides = {"fabric": None, "flow.domain": "tunnel"}
    summary = harness.run("mono-fixed", tmp_path, overrides=overrides, report=False).summary
    assert (summary["status"], summary["mu_d"]) == ("converged", None)
    assert lifts(summary) == pytest.approx(lifts(demo.summary)[:1], rel=0.05)
    force = np.array(summary["final"]["wind_force_kN"])
    assert force[0] / force[2] == pytest.approx(np.tan(np.radians(20.0)))
    assert force[2] == pytest.approx(lifts(summary)[0] * 0.6053 * 211.43, rel=1e-3)
    assert_checks_in_range(summary)
    found = summary["final"]["CL"], summary["final"]["CM"]
    assert_within_the_stated_error(("mono-slope", 0), *found)
    # What reports quote is out of date if this fails: run `make validate`.
    assert found == pytest.approx(accuracy.MEASURED[accuracy.DEFAULT_MODEL, "draft"][0], rel=0.02)


def test_a_latex_wing_carries_the_measured_load(tmp_path):
    """The middle one of the incidences and of the speeds that `make validate` runs."""
    result = harness.run(wing(16), tmp_path, overrides={"wind.speed": 7.5}, report=False)
    found = normal_force_and_camber(result)
    assert found == pytest.approx((RIGID[16], *FLEXIBLE[16][1]), rel=0.1)
    quoted = json.loads((accuracy.FOLDER / "wing.json").read_text())["draft 16"][1]
    # What reports quote is out of date if this fails: run `make validate`.
    assert found == pytest.approx([quoted[k] for k in ("rigid", "flexible", "camber")], rel=0.02)


@pytest.mark.parametrize(
    ("name", "direction"),
    [
        ("hypar-fixed", 0),
        ("hypar-fixed", 37),
        ("hypar-fixed", 90),
        ("mono-fixed", 37),
        ("mono-fixed", 90),
    ],
)
def test_both_roofs_converge_in_any_direction(tmp_path, name, direction):
    result = harness.run(name, tmp_path, overrides={"wind.direction": direction}, report=False)
    first = result.summary["passes"][0]
    assert result.status == "converged"
    assert_checks_in_range(result.summary)
    if (name, direction) == ("hypar-fixed", 0):
        assert first["CL"] > 0.0 > first["CM"]  # the signs measured in the paper's tunnel
    elif (name, direction) == ("hypar-fixed", 90):
        assert first["CL"] < 0.0 < first["CM"]
    elif (name, direction) == ("mono-fixed", 90):
        assert abs(first["CL"]) < 0.03  # edge on, until the sag catches the wind
        assert result.summary["final"]["max_displacement_m"] > 3.0 * first["max_displacement_m"]
    elif name == "mono-fixed":
        # In the site's axes: the strongest uplift is by the upwind corner, at -x and -y.
        x, y, _ = result.form.surface.centres[result.passes[0].Cf.argmin()]
        assert x < -5.0
        assert y < 0.0


def test_a_flow_that_pauses_before_its_separation_shrinks_is_followed_to_its_end(tmp_path):
    """The bulge hardly changes after Step 2, so Step 3 must give the final loads."""
    keys = {f"fabric.{yarn}_prestress": "3 kN/m" for yarn in ("warp", "fill")} | {"wind.speed": 8}
    _, step_3, *_, last = harness.run("mono-f2", tmp_path, overrides=keys, report=False).passes
    assert step_3.coefficients == pytest.approx(last.coefficients, rel=0.01, abs=1e-3)
