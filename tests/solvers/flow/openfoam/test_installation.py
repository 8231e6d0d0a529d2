import pytest

from harness.cli.machine_check import examine
from solvers.flow.errors import FlowError
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.log import SolverLog

pytestmark = pytest.mark.slow


def test_the_real_openfoam_is_found():
    assert any(find_openfoam().home.glob("etc/con*Dict"))


@pytest.fixture
def load(tmp_path, monkeypatch, shadow):
    """Load an OpenFOAM whose programs only print this banner."""
    (tmp_path / "etc").mkdir()
    monkeypatch.setenv("WM_PROJECT_DIR", str(tmp_path))

    def with_banner(banner):
        is_renamed = "-14 " in banner or "-dev " in banner
        (tmp_path / "etc" / ("configDict" if is_renamed else "controlDict")).touch()
        for program in ("blockMesh", "simpleFoam", "foamRun"):
            shadow(program, f"echo 'Usage: blockMesh [OPTIONS]\n\n{banner}'")

    return with_banner


COM, ORG = "Using: OpenFOAM-{} - visit www.openfoam.com", "Using: OpenFOAM-{} (see openfoam.org)"
OLD_WALL, ABL_WALL = "nutkAtmRoughWallFunction", "nutAtmosphericBoundaryLayerWallFunction"


@pytest.mark.parametrize(
    ("banner", "version", "solver", "wall"),
    [
        (COM.format(" (1912)") + "\nBuild:  (patch=200626)", "v1912", "simpleFoam", OLD_WALL),
        (COM.format("v2006 (2006)"), "v2006", "simpleFoam", "atmNutkWallFunction"),
        (COM.format("2412 (2412)"), "v2412", "simpleFoam", "atmNutkWallFunction"),
        (COM.format("com (2506)"), "v2506", "simpleFoam", "atmNutkWallFunction"),
        (ORG.format(11) + "\nBuild: 11-2024a1b0c3d4", "11", "foamRun", OLD_WALL),
        (ORG.format(13), "13", "foamRun", OLD_WALL),
        (ORG.format(14), "14", "foamRun", ABL_WALL),
        (ORG.format("dev"), "dev", "foamRun", ABL_WALL),
    ],
)
def test_one_loaded_in_the_shell_wins(tmp_path, load, banner, version, solver, wall):
    load(banner)
    found = find_openfoam()
    assert (found.home, found.version) == (tmp_path, version)
    assert (found.dialect.solver, found.dialect.rough_wall) == (solver, wall)
    assert found.maker in banner


def test_doctor_names_the_version_and_says_if_it_has_never_been_run(load):
    load(ORG.format(12))
    assert examine()[0].detail.startswith("12 (openfoam.org) in ")
    assert "have been run" not in examine()[0].detail
    load(COM.format("v2206 (2206)"))
    assert examine()[0].detail.startswith("v2206 (openfoam.com) in ")
    assert "only v1912, v2412, " in examine()[0].detail


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (f"echo '{ORG.format(10)}'", "10 is too old"),
        (f"echo '{COM.format('v1906 (1906)')}'", "v1906 is too old"),
        ("echo /opt/OpenFOAM-v2406/bin/blockMesh: no libfoo >&2; exit 127", "no libfoo"),
    ],
)
def test_an_unusable_one_is_refused(shadow, script, words):
    shadow("blockMesh", script)
    with pytest.raises(FlowError, match=words):
        find_openfoam()


@pytest.mark.parametrize("unit", ["", "s"], ids=["openfoam.com", "openfoam.org"])
def test_either_log_is_followed(unit):
    solve = "{}:  Solving for {}, Initial residual = {}, Final residual = 1e-09, No Iterations 2"
    log = SolverLog()
    for time, residual in ((99, 0.25), (100, 0.125)):
        log.read(f"Time = {time}{unit}")
        log.read(solve.format("smoothSolver", "Ux", residual / 10))
        log.read(solve.format("GAMG", "p", residual))
        log.read(solve.format("smoothSolver", "k", 0.9))
        log.read("ExecutionTime = 7 s  ClockTime = 8 s")
    assert (log.iteration, log.residuals) == (100, {99: 0.25, 100: 0.125})


def test_a_stale_environment_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("WM_PROJECT_DIR", str(tmp_path))
    with pytest.raises(FlowError, match="WM_PROJECT_DIR"):
        find_openfoam()
