"""The structure under a `[load]` table, against Kratos Multiphysics 10.4.4.

The problems have the paper's fabric, 4 kN/m prestress, fixed edges and no weight.
"""

import numpy as np
import pytest


def centre_stress(result):
    """Warp and fill in kN/m, over the triangles round the middle node."""
    middle = np.hypot(*result.form.points[:, :2].T).argmin()
    around = (result.form.triangles == middle).any(axis=1)
    return result.passes[0].structure.stress[around, :2].mean(axis=0) / 1e3


def report(result):
    final = result.summary["final"]
    print(np.round(final["wind_force_kN"], 2), round(final["max_displacement_m"], 4), end=" ")
    print(centre_stress(result).round(2))
    return final


@pytest.mark.parametrize(
    ("windward", "leeward", "force", "displacement"),
    [(-2.45, -0.19, [52.45, 0.0, 171.63], 0.7623), (-1.93, -0.71, [56.40, 0.0, 170.53], 0.7331)],
    ids=["apex 1", "apex 3"],
)
def test_mono_slope_under_the_papers_apex_loads(solve, windward, leeward, force, displacement):
    final = report(solve("mono-fixed", load__windward=windward, load__leeward=leeward))
    assert final["wind_force_kN"] == pytest.approx(force, rel=0.005, abs=0.01)
    assert final["max_displacement_m"] == pytest.approx(displacement, rel=0.005)
    assert (final["CNW"], final["CNL"]) == pytest.approx((windward, leeward))


def test_flat_square(solve):
    result = solve("mono-fixed", roof__pitch=0, load__pressure="500 Pa", wind=None)
    assert report(result)["max_displacement_m"] == pytest.approx(0.5846, rel=0.005)
    assert centre_stress(result) == pytest.approx([16.33, 13.56], rel=0.005)
    assert result.passes[0].structure.displacement[:, 2].max() == 0.0  # positive is downward


@pytest.mark.slow
def test_hypar_wrinkles_under_uplift(solve):
    result = solve("hypar-fixed", load__pressure="-600 Pa")
    assert report(result)["max_displacement_m"] == pytest.approx(0.173, rel=0.02)
    assert centre_stress(result) == pytest.approx([0.0, 9.93], rel=0.02, abs=0.01)
    assert result.summary["final"]["wrinkled_share"] > 0.2
    assert result.warning_kinds == ["wrinkled"]


def test_hypar_under_downward_load(solve):
    result = solve("hypar-fixed", load__pressure="1500 Pa")
    assert report(result)["max_displacement_m"] == pytest.approx(0.291, rel=0.005)
    assert centre_stress(result)[0] == pytest.approx(25.4, rel=0.005)


def test_summary_of_a_load_without_wind(solve):
    summary = solve("hypar-fixed", load__pressure="-200 Pa", wind=None).summary
    assert (summary["status"], len(summary["passes"]), summary["mu_d"]) == ("converged", 1, None)
    assert {summary["final"][key] for key in ("CL", "CD", "CM", "CNW", "CNL")} == {None}
    assert "Cp_net" not in summary["final"]
    assert summary["checks"]["blockage"] is None
    assert summary["warnings"] == []


@pytest.mark.slow
def test_reactions_carry_the_wind_and_the_weight(solve):
    keys = {"load__windward": -1.5, "load__leeward": 0.4, "wind__direction": 37}
    summary = solve("hypar-fixed", fabric__weight="12 N/m^2", **keys).summary
    final = summary["final"]
    reactions = np.sum([support["reaction_kN"] for support in final["supports"]], axis=0)
    weight = np.array([0.0, 0.0, -0.012 * summary["form"]["area_m2"]])
    assert reactions + final["wind_force_kN"] + weight == pytest.approx(np.zeros(3), abs=1e-5)
    assert summary["checks"]["equilibrium_error"] < 1e-6


def test_a_rigid_roof_takes_the_load_of_table_8(solve):
    """The paper's F1, which hardly deforms: X 61 and Z 169 kN."""
    final = solve("mono-fixed", fabric=None, load__windward=-2.45, load__leeward=-0.19).summary
    assert final["final"]["wind_force_kN"] == pytest.approx([61.0, 0.0, 169.0], abs=0.5)
    assert final["final"]["max_displacement_m"] == 0.0


def test_an_unloaded_roof_stays_on_its_reference_shape(solve):
    keys = {"fabric__warp_prestress": "6 kN/m", "fabric__fill_prestress": "2 kN/m"}
    summary = solve("hypar-fixed", load__pressure="0 Pa", **keys).summary
    assert summary["final"]["max_displacement_m"] < 1e-9
    assert summary["warnings"] == []


def test_a_result_beyond_the_model_says_so(solve):
    soft = {f"fabric__{yarn}_stiffness": "20 kN/m" for yarn in ("warp", "fill")}
    keys = {"roof__pitch": 0, "roof__height": 1, "roof__element_size": 2, "fabric__poisson": 0.3}
    kinds = solve("mono-fixed", load__pressure="2 kPa", **soft, **keys).warning_kinds
    assert {"overstretch", "ground_contact", "coarse_mesh"} <= set(kinds)
