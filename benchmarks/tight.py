"""A run of `mono-f2` for others to be checked against: tight.py FOLDER OVERRIDES.

Its flow is plain SIMPLE, settled 100 times more tightly than usual. It prints its passes as JSON.
"""

import json
import sys
from collections.abc import Mapping

COEFFICIENTS = ("CL", "CD", "CM", "CNW", "CNL")  # CM_roll is zero, by symmetry


def errors(found: Mapping[str, float], expected: Mapping[str, float]) -> dict[str, float]:
    return {name: abs(found[name] / expected[name] - 1.0) for name in COEFFICIENTS}


def worst_error(passes: list[dict[str, float]], tight: list[dict[str, float]]) -> float:
    """Of any coefficient at any Step, as a share of that coefficient."""
    pairs = zip(passes, tight[: len(passes)], strict=True)
    return max(error for pair in pairs for error in errors(*pair).values())


def main(folder: str, overrides: str) -> None:
    import harness
    from solvers.flow.schemes import settling

    settling._STEADY, settling._STATIONARY = 1e-5, 1e-4
    keys = {"flow.algorithm": "simple", "coupling.criterion": "any-node"}
    keys |= {"coupling.tolerance": 2e-5} | json.loads(overrides)
    try:
        result = harness.run("mono-f2", folder, overrides=keys, report=False)
    except harness.NotConverged as stopped:
        result = stopped.result
        if len(result.passes) != keys.get("coupling.max_passes"):
            raise
    print(json.dumps(result.summary["passes"]))


if __name__ == "__main__":
    main(*sys.argv[1:])
