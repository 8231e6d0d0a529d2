"""F1, F2 and S1 under given loads, against the paper and against statics."""

import re

import meshio
import numpy as np
import pytest

import harness
from postprocess.checks.members import strength_warnings
from postprocess.design.paper import APEXES
from postprocess.quantities.members import allowables
from tests.command import canopyfsi

pytestmark = pytest.mark.slow

CASES = [f"{roof}-{support}" for roof in ("mono", "hypar") for support in ("f1", "f2", "s1")]
UNEVEN = {"fabric__warp_prestress": "6 kN/m", "fabric__fill_prestress": "2 kN/m"}
WEIGHTLESS = {"cables__weight": 0, "guys__weight": 0} | {
    f"{table}__density": 0 for table in ("girders", "binding_beams", "columns", "posts")
}


def members(result):
    return {row["name"]: row for row in result.summary["final"]["members"]}


def apex(number, roof="mono", direction=0):
    windward, leeward = APEXES[roof.replace("mono", "mono-slope"), direction][number - 1]
    return {"load__windward": windward, "load__leeward": leeward, "wind__direction": direction}


@pytest.mark.parametrize(
    ("name", "number", "x", "z"),
    [
        ("mono-f2", 1, 52, 171),
        ("mono-f2", 3, 56, 170),
        ("mono-f1", 1, 61, 169),
        ("mono-f1", 3, 61, 169),
    ],
)
def test_the_wind_forces_of_table_8(solve, name, number, x, z):
    force = solve(name, fabric__weight="12 Pa", **apex(number)).summary["final"]["wind_force_kN"]
    print(name, "apex", number, np.round(force, 2))
    assert force == pytest.approx([x, 0.0, z], abs=1.5)


@pytest.mark.parametrize("roof", ["mono", "hypar"])
def test_edge_cables_leave_82_percent_of_the_area(solve, roof):
    cabled, framed = (
        solve(f"{roof}-{support}", load__pressure=0).form.surface.area for support in ("s1", "f2")
    )
    print(f"{roof}: {cabled / framed:.2%}")
    assert cabled / framed == pytest.approx(0.82, abs=0.02)


@pytest.mark.parametrize("name", CASES)
def test_the_default_sizes_bear_all_the_apex_loads(solve, name):
    roof, worst = name.split("-")[0], {}
    for direction in (direction for family, direction in APEXES if family.startswith(roof)):
        for number in range(1, 7):
            result = solve(name, fabric__weight="12 Pa", **apex(number, roof, direction))
            final = result.summary["final"]
            ratios = [(row["group"], row["stress_ratio"]) for row in final["members"]]
            ratios += [(key, final[f"{key}_ratio"]) for key in ("warp", "fill", "buckling")]
            for key, ratio in ratios:
                worst[key] = max(ratio, worst.get(key, 0.0))
            assert result.summary["checks"]["equilibrium_error"] < 1e-6
            assert set(result.warning_kinds) <= {"ponding", "wrinkled"}
    print(name, {key: round(ratio, 2) for key, ratio in worst.items()})
    assert max(worst.values()) < 1.0


@pytest.mark.parametrize("name", CASES)
def test_the_unloaded_structure_stands_at_its_prestress(solve, name):
    # Only a plane can hold an uneven prestress exactly.
    keys, stress = (UNEVEN, [6e3, 2e3, 0.0]) if "mono" in name else ({}, [4e3, 4e3, 0.0])
    structure = solve(name, load__pressure=0, **WEIGHTLESS, **keys).passes[0].structure
    assert structure.max_displacement < 1e-9
    assert np.abs(structure.members.displacement).max() < 1e-9
    assert np.abs(structure.stress - stress).max() < 20.0


@pytest.mark.parametrize("name", CASES)
def test_reactions_balance_the_wind_and_every_weight(solve, name):
    keys = {"load__windward": -1.5, "load__leeward": 0.4, "wind__direction": 37}
    result = solve(name, fabric__weight="12 Pa", **keys)
    final, form, structure = result.summary["final"], result.form, result.passes[0].structure
    per_metre = {  # kg: 7850 kg/m3 of tube, and 8100 kg/m3 on a rope's 0.6 d^2
        "girders": 152.7473,
        "binding_beams": 77.41238,
        "columns": 121.4272,
        "posts": 77.41238,
        "cables": 4.899184,
        "guys": 7.054825,
    }
    lines, rows = form.skeleton.lines, [final["members"][n] for n in form.skeleton.member]
    lengths = np.linalg.norm(form.nodes[lines[:, 1]] - form.nodes[lines[:, 0]], axis=1)
    masses = lengths * [per_metre[row["group"]] for row in rows]
    weights = np.outer(np.append(9.80665e-3 * masses, 0.012 * form.surface.areas), [0, 0, -1])
    moved = form.nodes + np.vstack([structure.displacement, structure.members.displacement])
    places = np.vstack([moved[lines].mean(axis=1), moved[form.triangles].mean(axis=1)])

    at, forces, moments = (
        np.array([support[key] for support in final["supports"]])
        for key in ("position_m", "reaction_kN", "moment_kNm")
    )
    assert not at[:, 2].any()
    force = forces.sum(axis=0) + weights.sum(axis=0) + final["wind_force_kN"]
    arms = np.vstack([at, places]) - form.surface.centroid
    moment = np.cross(arms, np.vstack([forces, weights])).sum(axis=0) + moments.sum(axis=0)
    load = np.linalg.norm(final["wind_force_kN"]) - weights.sum()
    assert np.linalg.norm(force) < 1e-6 * load
    assert np.linalg.norm(moment + final["wind_moment_kNm"]) < 1e-6 * load * 15.0
    assert moments.any() == ("s1" not in name)  # fixed bases, and pins


def test_prestress_bends_a_square_frame_as_a_fixed_ended_beam(solve):
    """Each girder has n L / 2 from its neighbours, and n L^2 / 12 at its ends."""
    result = solve("mono-f2", roof__pitch=0, load__pressure=0, **WEIGHTLESS)
    girder = members(result)["girder 1-2"]
    assert girder["axial_range_kN"] == pytest.approx([-30.0, -30.0], rel=0.005)
    assert girder["max_moment_z_kNm"] == pytest.approx(4.0 * 15.0**2 / 12.0, rel=0.002)
    # The tube has A = 195 cm2 and Z = 2353 cm3.
    stress = 30e3 / 195e-4 + 75e3 / 2353e-6
    assert girder["max_stress_MPa"] == pytest.approx(stress / 1e6, rel=0.005)
    assert girder["stress_ratio"] == pytest.approx(stress / 235e6, rel=0.005)


def test_a_roll_turns_the_section(solve):
    def lean(**section):
        keys = {"section": "box", "thickness": "10 mm"} | section
        result = solve("mono-f2", roof__element_size=1.5, girders=keys, **apex(1))
        return result.passes[0].structure.max_displacement, members(result)["girder 4-1"]

    (upright, _), (flat, wide) = lean(depth=0.6, width=0.3), lean(depth=0.3, width=0.6)
    rolled, turned = lean(depth=0.6, width=0.3, roll=90)
    assert rolled == pytest.approx(flat)
    assert flat < 0.95 * upright  # the fabric pulls sideways
    assert turned["max_moment_y_kNm"] == pytest.approx(wide["max_moment_z_kNm"])
    assert turned["stress_ratio"] == pytest.approx(wide["stress_ratio"])


def test_guys_and_posts_balance_the_cables(solve):
    """A cable is an arc with T = n R. Its corner then pulls with T (cos a + sin a) each way."""
    keys = {"roof__pitch": 0, "cables__sag": 0.1, "guys__slope": 60}
    rows = members(solve("mono-s1", load__pressure=0, **WEIGHTLESS, **keys))
    angle = 2.0 * np.arctan(0.2)
    tension = 4.0 * 7.5 / np.sin(angle)
    guy = tension * (np.cos(angle) + np.sin(angle)) / np.cos(np.radians(60.0))
    assert rows["edge cable 2-3"]["max_axial_kN"] == pytest.approx(tension, rel=1e-3)
    assert rows["guy 3a"]["axial_range_kN"] == pytest.approx([guy, guy], rel=1e-3)
    assert rows["guy 3a"]["ends_m"][0] == pytest.approx([7.5, 7.5 + 6.0 / np.sqrt(3.0), 0.0])
    post = rows["post 3"]
    assert post["axial_range_kN"][0] == pytest.approx(-np.sqrt(3.0) * guy, rel=1e-3)
    # The tube has I = 12,158 cm4.
    euler = np.pi**2 * 205e6 * 12158e-8 / 6.0**2
    assert post["buckling_ratio"] == pytest.approx(post["max_axial_kN"] / euler, rel=1e-3)
    breaking = 1380e3 * 0.6 * 0.0381**2
    assert rows["guy 3a"]["stress_ratio"] == pytest.approx(guy / (0.5 * breaking), rel=1e-3)


def test_a_stiff_frame_is_a_fixed_edge(solve):
    """Kratos gives 0.7623 m with fixed edges."""
    stiff = {"girders__modulus": "1000 GPa", "columns__modulus": "1000 GPa"}
    stiff |= {"girders__diameter": 3.0, "columns__diameter": 3.0}
    final = solve("mono-f2", **stiff, **apex(1)).summary["final"]
    assert final["max_displacement_m"] == pytest.approx(0.7623, rel=0.001)


SLENDER = {"roof__pitch": 0, "roof__element_size": 1.5, "columns__thickness": "4 mm"}


def test_slender_columns_near_their_sway_load_are_warned_of(solve):
    """Under far stiffer girders a column sways at pi^2 EI / L^2."""
    result = solve("mono-f2", columns__diameter="110 mm", load__pressure="1 kPa", **SLENDER)
    critical = np.pi**3 / 64.0 * 205e6 * (0.110**4 - 0.102**4) / 6.0**2
    share = np.mean(members(result)["column 1"]["axial_range_kN"]) / -critical
    assert result.summary["final"]["buckling_ratio"] == pytest.approx(share, rel=0.01)
    assert result.summary["final"]["max_member_ratio"] < 1.0
    assert result.warning_kinds[0] == "buckling"


def test_a_balanced_but_buckled_frame_is_no_answer(solve):
    with pytest.raises(harness.NotConverged, match=r"buckles.*too slender"):
        solve("mono-f2", columns__diameter="95 mm", load__pressure="1 kPa", **SLENDER)


def test_a_post_past_its_euler_load_is_no_answer(solve):
    keys = {"roof__element_size": 1.5, "load__pressure": "-500 Pa"}
    with pytest.raises(harness.NotConverged, match=r"post [14] buckles \(1\.\d+ times"):
        solve("mono-s1", posts__diameter="160 mm", **keys)
    with pytest.raises(harness.CaseError, match=r"buckles .* prestress alone.*\[posts\]"):
        solve("mono-s1", posts__diameter="100 mm", **keys)


@pytest.mark.parametrize("roof", ["mono", "hypar"])
def test_eqs_13_to_16_give_back_the_halves_of_a_scalloped_roof_within_5_percent(solve, roof):
    final = solve(f"{roof}-s1", **apex(1)).summary["final"]
    print(roof, final["CNW"], final["CNL"])
    assert final["CNW"] + final["CNL"] == pytest.approx(-2.45 - 0.19, rel=1e-3)
    assert final["CNW"] == pytest.approx(-2.45, rel=0.05)


def test_a_frame_that_cannot_hold_the_prestress_is_refused(solve):
    wire = {"diameter": "40 mm", "thickness": "2 mm"}
    with pytest.raises(harness.CaseError, match="buckles under the prestress alone"):
        solve("hypar-f2", columns=wire, roof__element_size=1.5, load__pressure=0)


@pytest.mark.parametrize(
    ("name", "keys", "words"),
    [
        ("mono-f2", {"allowable__steel": "50 MPa"}, "allowable stress is exceeded.*girder"),
        ("mono-fixed", {"allowable__fill": "10 kN/m"}, "exceeded.*the fabric's fill"),
        ("mono-f2", {"girders__diameter": "150 mm"}, "pulls the supports in"),
        ("mono-s1", {"posts__diameter": "200 mm"}, "Risk of buckling.*post 1"),
        ("mono-s1", {"cables__diameter": "8 mm"}, "Prestress alone loads the cables to 21.%"),
        ("sail", {"cables__axial_stiffness": "300 kN"}, "set cables.breaking_load"),
        ("mono-f2", {"fabric": None, "girders__diameter": 0.4}, r"\[girders\] is not used"),
        ("mono-fixed", {"cables__sag": 0.1}, r"\[cables\] is not used"),
        ("mono-s1", {"guys": {"axial_stiffness": "150 MN"}}, "set guys.breaking_load"),
    ],
)
def test_warnings(solve, name, keys, words):
    def warned(**more):
        found = solve(name, roof__element_size=1.5, load__pressure="-500 Pa", **more).warnings
        return any(re.search(words, warning) for warning in found)

    assert warned(**keys)
    assert not warned()


def test_a_slack_guy_is_named(solve):
    result = solve("mono-s1", roof__element_size=1.5, load__pressure="-500 Pa")
    form, last = result.form, result.passes[0]
    last.structure.members.forces[-1] = 0.0
    (warning,) = strength_warnings(form, last, allowables(result))
    assert warning.kind == "slack_cable"
    assert "guy 4b" in warning


def test_other_allowables_judge_a_stored_result_again(tmp_path):
    keys = {"load.pressure": "-500 Pa", "roof.element_size": 1.5}
    first = harness.run("mono-f2", tmp_path, overrides=keys, report=False)
    second = harness.run(
        "mono-f2", tmp_path, overrides=keys | {"allowable.steel": "47 MPa"}, report=False
    )
    assert second.seconds["structure"] == first.seconds["structure"]
    before, after = (one.summary["final"]["max_member_ratio"] for one in (first, second))
    assert after == pytest.approx(5.0 * before)
    assert first.warnings == []
    assert harness.load(tmp_path).warning_kinds == ["overstress"]


def test_members_are_in_the_vtu_and_on_the_terminal(tmp_path):
    done = canopyfsi("run", "hypar-f1", "--out", tmp_path, load__pressure="-500 Pa")
    result, roof = harness.load(tmp_path), meshio.read(tmp_path / "roof.vtu")
    assert [block.type for block in roof.cells] == ["triangle", "line"]
    fabric, lines = ({name: data[n] for name, data in roof.cell_data.items()} for n in (0, 1))
    assert np.isnan(fabric["stress_ratio"]).all()
    assert np.isnan(lines["Cf"]).all()
    for index, row in enumerate(result.summary["final"]["members"]):
        own = lines["member"] == index
        assert lines["stress_ratio"][own].max() == pytest.approx(row["stress_ratio"])
        assert lines["moment_kNm"][own].max() == pytest.approx(row["max_moment_kNm"])
        assert roof.points[roof.cells[1].data[own][0, 0]] == pytest.approx(row["ends_m"][0])
        assert row["name"] in done.stdout
    assert "base of column 4" in done.stdout
    grounded = roof.points[:, 2] == 0.0
    assert grounded.sum() == 4
    assert not roof.point_data["displacement"][grounded].any()
    assert roof.point_data["displacement"][~grounded].any(axis=1).all()


def test_a_hypars_binding_beams_lie_along_element_sides_on_its_diagonals(solve):
    result = solve("hypar-f1", load__pressure=0)
    form, reach = result.form, 15.0 / np.sqrt(2.0)
    ends = members(result)["binding beam y"]["ends_m"]
    np.testing.assert_allclose(ends, [[0, -reach, 11.75], [0, reach, 11.75]], atol=1e-9)
    sides = set(map(frozenset, form.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).tolist()))
    on_fabric = [line for line in form.skeleton.lines.tolist() if max(line) < len(form.points)]
    assert len(on_fabric) == 6 * 30
    assert all(frozenset(line) in sides for line in on_fabric)
