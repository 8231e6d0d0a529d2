"""Runs that share a mesh, a Step 1 and a pilot, against a run of each on its own."""

import numpy as np
import pytest

import harness
from harness.sweeps.planning import sharing
from postprocess.results.sweep_table import figures
from tests.sweeps import COMPARED
from tests.validation.misses import expect_a_miss

pytestmark = pytest.mark.validation

SPEEDS = (8, 20, 36)  # the middle one is meshed, and its fields are rescaled for the others
OTHER = dict.fromkeys(("fabric.warp_prestress", "fabric.fill_prestress"), "3 kN/m")


@pytest.mark.parametrize("piloted", [False, True], ids=["unled", "piloted"])
@pytest.mark.parametrize(
    ("case", "fixed"),
    [
        ("mono-f2", {}),
        ("mono-s1", {"wind.direction": 180}),
        ("hypar-fixed", {}),
        ("hypar-s1", {"wind.direction": 45}),
        ("sail", {}),
        ("hypar-f2", {"wind.direction": 90, "flow.domain": "tunnel"}),
        ("mono-fixed", {"flow.turbulence": "k-omega-sst"}),
        ("hypar-f2", {"flow.resolution": "standard"}),
    ],
)
def test_shared_steps_match_independent_runs(tmp_path, monkeypatch, request, case, fixed, piloted):
    if piloted:
        monkeypatch.setattr(sharing, "_PILOT_PAYS_FROM", 2)
    speeds = [speed * (0.6 if case == "sail" else 1.0) for speed in SPEEDS]
    variants = [{"wind.speed": speeds[1]}, *({"wind.speed": v} | OTHER for v in speeds)]
    swept = harness.sweep(
        {"case": case, "set": fixed, "variants": variants}, tmp_path, workers=1, report=False
    )
    logs = {path.read_bytes() for path in tmp_path.glob("runs/*/openfoam/snappyHexMesh.logfile")}
    assert len(logs) == 1

    errors, counts = {}, []
    for (_, row), values in list(zip(swept.table.iterrows(), variants, strict=True))[1:]:
        own = harness.run(
            case, tmp_path / "own" / row["id"], overrides=fixed | values, report=False
        )
        expected, cf = figures(own.summary), own.passes[-1].Cf
        errors |= {(row["id"], name): abs(row[name] / expected[name] - 1.0) for name in COMPARED}
        mean = own.form.surface.mean
        member = swept.member(row["id"])
        difference = member.passes[-1].Cf - cf
        counts.append(" for ".join(str(one.passes[1].flow.iterations) for one in (member, own)))
        errors[row["id"], "Cf"] = mean(np.abs(difference)) / mean(np.abs(cf))
    worst = sorted(errors, key=errors.get)[:-4:-1]
    print(
        case,
        fixed,
        f"Iterations in Step 3: {', '.join(counts)}",
        *(f"{member} {name} {errors[member, name]:.2%}" for member, name in worst),
        sep="\n",
    )
    if fixed.get("flow.turbulence") == "k-omega-sst" and not piloted:
        reason = "at 8 m/s the flow slowly loses its symmetry, and only one of the runs stops first"
        expect_a_miss(request, reason)
    assert max(errors.values()) < 0.01
