"""The default iteration against plain SIMPLE, settled 100 times more tightly."""

import numpy as np
import pytest

import harness
from solvers.flow.schemes import settling
from solvers.geometry.surface import share_of_load

pytestmark = pytest.mark.validation

STANDARD = {"flow.resolution": "standard"}


def two_passes(name, folder, keys):
    try:
        keys = keys | {"coupling.max_passes": 2, "flow.max_iterations": 600}
        return harness.run(name, folder, overrides=keys, report=False)
    except harness.NotConverged as stopped:
        return stopped.result


def load_error(surface, found, expected):
    """In force or moment, as a share of the whole load: a coefficient itself may be near zero."""
    force, moment = surface.resultant(found - expected, surface.centroid)
    return share_of_load(force, moment, surface.area, surface.mean(np.abs(expected)))


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("mono-fixed", {}),
        ("mono-fixed", {"wind.direction": 45}),
        ("mono-fixed", {"wind.direction": 90}),
        ("mono-s1", {"wind.direction": 180}),
        ("hypar-fixed", {}),
        ("hypar-s1", {"wind.direction": 45}),
        ("hypar-f2", {"wind.direction": 90, "flow.turbulence": "realizable-k-epsilon"}),
        ("sail", {"wind.direction": 45}),
        ("cone", {}),
        ("mono-fixed", {"flow.turbulence": "k-omega-sst"}),
        ("mono-fixed", {"wind.turbulence_intensity": 0.1}),
        ("mono-fixed", {"wind.turbulence_intensity": 0.02}),
        ("mono-fixed", {"roof.pitch": 45, "wind.turbulence_intensity": 0.05}),
        ("hypar-fixed", STANDARD),
        ("cone", STANDARD),
    ],
    ids=str,
)
def test_the_default_gives_the_loads_of_simple(tmp_path, monkeypatch, name, keys):
    """Where SIMPLE never holds still, its mean is known only to within its swing."""
    quick = two_passes(name, tmp_path / "quick", keys)
    monkeypatch.setattr(settling, "_STEADY", 1e-5)
    monkeypatch.setattr(settling, "_STATIONARY", 1e-4)
    tight = two_passes(name, tmp_path / "tight", keys | {"flow.algorithm": "simple"})
    assert len(tight.passes) == 2
    for found, expected in zip(quick.passes, tight.passes, strict=True):
        error = load_error(tight.form.surface, found.Cf, expected.Cf)
        print(
            f"{name} {keys}: {error:.2%} by {found.flow.algorithm};",
            *(
                f"CL {one.coefficients['CL']:.4f} in {one.flow.iterations},"
                f" spread {one.flow.load_spread:.1%};"
                for one in (found, expected)
            ),
        )
        assert error < 0.01 + expected.flow.load_spread
