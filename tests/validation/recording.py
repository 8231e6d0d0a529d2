"""Writing the validation's figures where the reports read them."""

import fcntl
import json

from postprocess.validation.accuracy import FOLDER


def record(study, part, figures):
    """Replace one part of `<study>.json`. Several tests may do so at once."""
    rounded = json.loads(json.dumps(figures), parse_float=lambda text: round(float(text), 4))
    with (FOLDER / f"{study}.json").open("a+") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.seek(0)
        parts = json.loads(file.read() or "{}") | {part: rounded}
        file.truncate(0)
        file.write(json.dumps(dict(sorted(parts.items())), indent=1) + "\n")
