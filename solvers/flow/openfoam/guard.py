"""Run a program for no longer than its caller lives: `guard.py LOCK PROGRAM [ARGUMENT...]`.

The caller holds our standard input open. It closes however the caller ends, SIGKILL included,
and the program is then ended too. LOCK is held meanwhile, so a later run can wait for that.
This is a script, and imports only the standard library so that it starts at once.
"""

import contextlib
import fcntl
import os
import signal
import subprocess
import sys
import threading
import time

_GRACE_SECONDS = 2.0  # for mpirun to end its ranks


def main(lock: str, command: list[str]) -> int:
    # A session of our own, so that a signal to the caller's process group leaves us to tidy up.
    with contextlib.suppress(PermissionError):
        os.setsid()
    fcntl.flock(os.open(lock, os.O_RDWR | os.O_CREAT, 0o666), fcntl.LOCK_EX)
    try:
        program = subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True)
    except OSError as error:
        print(f"{command[0]} could not be started: {error.strerror}")
        return 127

    def send(number: int) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(program.pid, number)

    def end_with_caller() -> None:
        while os.read(0, 1):
            pass
        send(signal.SIGTERM)
        time.sleep(_GRACE_SECONDS)
        send(signal.SIGKILL)

    signal.signal(signal.SIGTERM, lambda number, _: send(number))
    threading.Thread(target=end_with_caller, daemon=True).start()
    code = program.wait()
    send(signal.SIGKILL)  # whatever a wrapper script left behind
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
