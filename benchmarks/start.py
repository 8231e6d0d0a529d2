"""How soon `canopyfsi --help` answers: start.py."""

import sys
from pathlib import Path

from benchmarks.measuring import against, show_seconds, timed

if __name__ == "__main__":
    print("canopyfsi --help")
    command = Path(sys.executable).with_name("canopyfsi")
    seconds = show_seconds("The median of 11", [timed(command, "--help").wall for _ in range(11)])
    against("Seconds", seconds, "under", 0.4)
