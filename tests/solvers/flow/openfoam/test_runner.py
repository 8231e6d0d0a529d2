import pickle

import psutil
import pytest

from solvers.flow.errors import ProgramFailed
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.runner import Runner

pytestmark = pytest.mark.slow


@pytest.fixture
def runner(tmp_path):
    return Runner(find_openfoam(), tmp_path)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("echo last words; echo End; exit 3", "failed with exit code 3"),
        ("echo last words; kill -KILL $$", "was killed"),
        ("echo last words; kill -FPE $$", "diverged"),
        ("echo last words", "stopped before its end"),
        ("echo 'FOAM FATAL ERROR'; echo last words; echo End", "stopped before its end"),
    ],
)
def test_no_bad_ending_is_taken_for_success(runner, shadow, script, words):
    shadow("program", script)
    with pytest.raises(ProgramFailed, match=words) as failure:
        runner.run("program")
    assert "| last words" in str(failure.value)
    assert str(runner.log("program")) in str(failure.value)
    assert str(pickle.loads(pickle.dumps(failure.value))) == str(failure.value)


def test_a_missing_program_is_named(runner):
    with pytest.raises(ProgramFailed, match="noSuchFoam could not be started"):
        runner.run("noSuchFoam")


def test_a_real_fatal_error_is_shown(runner):
    with pytest.raises(ProgramFailed, match=r"(?s)FOAM FATAL.*controlDict"):
        runner.run("blockMesh")


def test_mpirun_starts_the_loaded_program_and_not_its_own_neighbour(runner, shadow):
    shadow("simpleFoam", "echo the loaded one, with $FOAM_FILEHANDLER files; echo End")
    log = runner.run("simpleFoam", ranks=2).read_text()
    assert log.count("the loaded one, with uncollated files") == 2


def test_an_mpi_that_does_not_start_is_told_from_a_solver_that_fails(runner, shadow):
    shadow("mpirun", "echo The dummy Pstream library cannot be used in parallel mode; exit 1")
    with pytest.raises(ProgramFailed, match=r"before MPI had started.*flow\.ranks = 1"):
        runner.run("simpleFoam", ranks=2)
    shadow("mpirun", "echo nProcs : 2; exit 1")
    with pytest.raises(ProgramFailed, match=r"exit code 1\. The end"):
        runner.run("simpleFoam", ranks=2)


def test_a_silent_program_that_ignores_sigterm_still_ends_with_its_caller(runner, shadow):
    shadow("program", "trap '' TERM; echo $$; while :; do sleep 1; done")
    pids = []

    def interrupt(line):
        pids.append(int(line))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        runner.run("program", on_line=interrupt)
    assert not psutil.pid_exists(pids[0])
