"""The CPU time of peak loads: peaks.py [CASE ...].

The quasi-steady peaks are added to a finished coupled run of the same case, so their time holds the
modes, every flow and every solution of the structure. Both times hold the start of the command.
"""

import sys
import tempfile

from benchmarks.measuring import against, canopyfsi, show_seconds

CASES = ("mono-fixed", "sail", "masted-sail", "shade-sail", "shade-job")


def quasi_steady(case: str) -> None:
    print(f"Quasi-steady peaks of {case}, in CPU seconds")
    with tempfile.TemporaryDirectory() as folder:
        run = "run", case, "--out", folder, "--no-report"
        mean = canopyfsi(*run, cores=1).cpu
        peaks = canopyfsi(*run, "--set=peaks.method=quasi-steady", cores=1).cpu
    show_seconds("The coupled draft run", [mean])
    show_seconds("Its modes and its peaks", [peaks])
    against("The peaks, in coupled runs", peaks / mean, "at most", 3.0)


if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        quasi_steady(name)
