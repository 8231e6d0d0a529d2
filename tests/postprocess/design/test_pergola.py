"""A pergola's checks, against its source document and against statics worked separately."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import harness
from cases.parsing.bundled import bundled
from cases.pergola.schema import read_pergola
from postprocess.design.pergola.speeds import beaufort
from postprocess.design.pergola.summary import summarise
from tests.keys import dotted

# Case 1, System 1. Rows are projections of 3 to 10 m, and columns widths of 3 to 13 m: the
# document's axes are swapped, as its own example shows. Its one 33 is taken as 32.6.
PUBLISHED = [
    [34, 34, 34, 34, 34, 34, 34, 34, 34, 34, 34],
    [34, 34, 34, 32.6, 32.6, 30, 28.5, 32.6, 30, 30, 28.5],
    [34, 32.6, 30, 28.5, 24.5, 24.5, 22, 26, 26, 24.5, 22],
    [30, 26, 26, 22, 22, 20.8, 18, 22, 22, 20.8, 18],
    [26, 24.5, 22, 20.8, 18, 18, 17.2, 18, 18, 18, 18],
    [22, 20.8, 18, 18, 17.2, 13.9, 13.9, 18, 17.2, 13.9, 13.9],
    [20.8, 18, 17.2, 13.9, 13.9, 13.9, 13.9, 12, 13.9, 13.9, 13.9],
    [18, 17.2, 13.9, 13.9, 13.9, 13.9, 12, 13.9, 13.9, 13.9, 10.8],
]
COASTAL = [
    [34, 34, 34, 34, 34, 34, 34, 34, 34, 34, 34],
    [34, 34, 30, 30, 26, 24.5, 24.5, 28.5, 26, 26, 24.5],
    [32.6, 26, 26, 22, 22, 20.8, 22, 22, 22, 20.8, 17.2],
    [26, 20.8, 20.8, 18, 17.2, 13.9, 13.9, 17.2, 13.9, 13.9, 13.9],
    [22, 18, 18, 17.2, 13.9, 13.9, 13.9, 13.9, 13.9, 13.9, 13.9],
    [18, 17.2, 17.2, 13.9, 13.9, 13.9, 12, 13.9, 13.9, 13.9, 12],
    [17.2, 13.9, 13.9, 13.9, 12, 12, 12, 13.9, 12, 12, 12],
    [13.9, 13.9, 13.9, 12, 12, 10.8, 10.8, 12, 12, 10.8, 10.8],
]
HIGH = [
    [34, 34, 34, 34, 34, 32.6, 30, 34, 34, 32.6, 30],
    [34, 34, 30, 28.5, 26, 24.5, 22, 24.5, 24.5, 24.5, 24.5],
    [32.6, 28.5, 24.5, 22, 22, 20.8, 18, 20.8, 20.8, 18, 18],
    [26, 20.8, 18, 18, 13.9, 13.9, 13.9, 13.9, 13.9, 13.9, 13.9],
    [22, 20.8, 17.2, 17.2, 13.9, 13.9, 13.9, 13.9, 13.9, 13.9, 13.9],
    [18, 17.2, 13.9, 13.9, 13.9, 13.9, 12, 13.9, 13.9, 13.9, 12],
    [17.2, 13.9, 13.9, 13.9, 12, 12, 12, 12, 12, 12, 12],
    [13.9, 13.9, 13.9, 12, 12, 10.8, 10.8, 12, 12, 10.8, 10.8],
]
Q, MEAN = 1093.1, 437.24  # Pa, at the example's site
BEAM = {"section_modulus": "50 cm3", "weight": "40 N/m", "depth": "100 mm", "allowable": "100 MPa"}
BEAM["side_modulus"] = "60 cm3"
POST = BEAM | {"area": "20 cm2", "second_moment": "400 cm4", "weight": 0}
FLAT = {"pergola__pitch": 0, "pergola__cover_weight": 0, "rafter__weight": 0}


def figures(**keys):
    """With a table of one cell, which is quick."""
    keys = {"table__widths": [9], "table__projections": [5]} | keys
    return summarise(read_pergola("pergola", dotted(keys)), {})


def member(summary, name):
    return next(row for row in summary["members"] if row["name"] == name)


def test_the_documents_example():
    summary = figures()
    expected = {"Er": 0.794, "frame_load_Pa": 1093, "edge_load_Pa": 1749, "edge_strip_m": 0.5}
    assert {key: summary[key] for key in expected} == pytest.approx(expected, rel=0.01)
    (rafter,) = summary["members"]
    expected = {"moment_kNm": 14.59, "stress_MPa": 229, "stress_ratio": 2.16}
    assert {key: rafter[key] for key in expected} == pytest.approx(expected, rel=0.01)
    assert (summary["safe_speed_m_s"], summary["beaufort"]) == (22, 9)
    assert summary["beaufort_throughout"] == 8  # force 9 runs to 24.4 m/s
    assert rafter["stress_ratio_at_safe_speed"] == pytest.approx(0.84, rel=0.01)

    (slower,) = figures(wind__basic_speed=22)["members"]
    expected = {"moment_kNm": 5.66, "stress_MPa": 88.8, "stress_ratio": 0.84}
    assert {key: slower[key] for key in expected} == pytest.approx(expected, rel=0.01)


def test_components_in_terrain_iv_take_terrain_iiis_er_and_the_frame_does_not():
    """0.6 Er² V0² is 331.4 Pa with terrain III's Er at 5 m, and 230.3 Pa with IV's at 10 m."""
    summary = figures(wind__terrain="IV", pergola__height=3)
    expected = {"component_Er": 0.691, "component_load_Pa": 994, "edge_load_Pa": 1325}
    expected |= {"component_downward_Pa": 331.4 * 0.6 * 3.1}
    expected |= {"Er": 0.576, "frame_load_Pa": 230.3 * 3.1}
    assert {key: summary[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert "terrain III's Er" in summary["scope"]


def test_a_stored_result_with_terrain_ivs_own_er_opens_with_a_warning():
    folder = Path(__file__).parents[2] / "data/pergola-format-1-terrain-iv"
    stored, result = json.loads((folder / "summary.json").read_text()), harness.load(folder)
    assert stored["component_load_Pa"] == pytest.approx(691, rel=1e-3)
    assert result.warnings[0].startswith("Run this pergola again")
    assert result.summary | {"warnings": result.warnings[1:]} == stored


@pytest.mark.slow
def test_the_rafter_gives_most_of_the_published_table_and_is_nowhere_below_it():
    summary = summarise(read_pergola("pergola"), {})
    ours = np.array(summary["table"]["safe_speed_m_s"])
    assert (ours == PUBLISHED).sum() >= 67
    assert (ours >= PUBLISHED).all()
    assert any("[front_beam] or [posts]" in warning for warning in summary["warnings"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("site", "published", "counts"),
    [
        ({}, PUBLISHED, (72, 16, 0)),
        ({"wind.terrain": "II"}, COASTAL, (59, 26, 3)),  # Case 2
        ({"pergola.height": 35}, HIGH, (66, 22, 0)),  # Case 3
    ],
)
def test_the_manual_counts_the_equal_higher_and_lower_cells_rightly(site, published, counts):
    ours = np.array(summarise(read_pergola("pergola", site), {})["table"]["safe_speed_m_s"])
    assert ((ours == published).sum(), (ours > published).sum(), (ours < published).sum()) == counts


def test_downward_wind_governs_a_long_rafter_and_leaving_it_out_is_said():
    both, uplift = (
        figures(pergola__projection=10, pergola__loads=loads) for loads in (None, ["uplift"])
    )
    spare = 8 * 106e6 * 63.7e-6 / 10**2 - 254 * math.cos(math.radians(7))
    assert both["limit_speed_m_s"] == pytest.approx(34 * (spare / (0.6 * Q * 4.5)) ** 0.5, rel=1e-3)
    assert (both["governing_load"], both["safe_speed_m_s"]) == ("downward", 0)
    assert "below the lowest speed in table.speeds" in " ".join(both["warnings"])
    assert "Only the" not in " ".join(both["warnings"])
    assert uplift["safe_speed_m_s"] == 12
    assert "this safe speed falls to 0 m/s" in uplift["warnings"][-1]


def test_the_worse_half_and_the_peak_factors():
    summary = figures(pergola__pitch=30, pergola__height=22.5, wind__terrain="II")
    mean = summary["mean_pressure_Pa"]
    expected = {
        "frame_load_Pa": 1.5 * (2.2 - 0.2 * 12.5 / 30),
        "component_load_Pa": 1.5 * 3.0,
        "edge_load_Pa": 1.5 * 4.0,
        "component_downward_Pa": 0.9 * 2.35,
    }
    assert {key: summary[key] / mean for key in expected} == pytest.approx(expected)
    assert figures(pergola__height=2)["edge_strip_m"] == pytest.approx(0.4)


def test_one_bay_gives_each_rafter_half_of_the_width():
    rafter = member(figures(pergola__width=4, **FLAT), "rafter")
    assert rafter["moment_kNm"] == pytest.approx(Q * 2 * 25 / 8e3, rel=1e-3)


@pytest.mark.parametrize(
    ("width", "posts", "basis", "moment"),
    [
        (9, 4.5, "component", (4 * MEAN * 0.5 - 40) * 4.5**2 / 8),
        (9, 9, "frame", Q * 4.5 * 2.5 * 9 / 4 - 40 * 9**2 / 8),  # a rafter at midspan
        (12, 12, "frame", Q * 4 * 2.5 * 4 - 40 * 4 * 8 / 2),  # two, at the thirds
        (12, 6, "frame", Q * 4 * 2.5 * 4 * 2 / 6 - 40 * 4 * 2 / 2),  # one, 2 m from a post
    ],
)
def test_the_front_beam(width, posts, basis, moment):
    summary = figures(front_beam=BEAM, pergola__width=width, pergola__post_spacing=posts, **FLAT)
    beam = member(summary, "front beam")
    assert (beam["basis"], 1e3 * beam["moment_kNm"]) == (basis, pytest.approx(moment, rel=1e-3))
    side = 2 * Q * 0.1 * posts**2 / 8  # its own drag
    assert beam["stress_ratio"] == pytest.approx((moment / 50e-6 + side / 60e-6) / 100e6, rel=1e-3)


def test_a_pitched_roof_pushes_the_beam_sideways_and_the_post_under_its_rafter():
    keys = FLAT | {"pergola__pitch": 30, "pergola__drag_coefficient": 0, "pergola__post_length": 2}
    keys |= {"front_beam": BEAM, "posts": POST}
    lean = 1.5 * Q * 0.5 * 4.5 * 2.5
    beam = member(figures(pergola__post_spacing=9, **keys), "front beam")
    assert 1e3 * beam["side_moment_kNm"] == pytest.approx(lean * 9 / 4, rel=1e-3)
    post = member(figures(pergola__post_spacing=1.5, **keys), "posts")  # most have no rafter
    assert 1e3 * post["moment_kNm"] == pytest.approx(lean * 2, rel=1e-3)


def test_the_middle_post_under_uplift():
    keys = FLAT | {"pergola__pitch": 10, "pergola__post_length": 2.5}
    post = member(figures(front_beam=BEAM, posts=POST, **keys), "posts")
    angle = math.radians(10)
    pull = Q * math.cos(angle) * 4.5 * 2.5 - 40 * 4.5
    moment = (Q * math.sin(angle) * 2.5 + 2 * Q * 0.1) * 4.5 * 2.5 + 2 * Q * 0.1 * 2.5**2 / 2
    assert (post["axial_kN"], post["moment_kNm"]) == pytest.approx((pull / 1e3, moment / 1e3), 1e-3)
    assert 1e6 * post["stress_MPa"] == pytest.approx(pull / 20e-4 + moment / 50e-6, rel=1e-3)


def test_wind_along_the_front_beam_loads_the_posts_of_a_narrow_pergola():
    keys = FLAT | {"pergola__width": 3, "pergola__post_length": 2}
    post = member(figures(front_beam=BEAM, posts=POST, **keys), "posts")
    moment = 2 * Q * (2 * 0.125 * 5 / 4 * 2 + 0.1 * 2**2 / 2)
    assert 1e3 * post["moment_kNm"] == pytest.approx(moment, rel=1e-3)


def test_a_pushed_post_sways_further_and_buckles_at_eulers_load():
    keys = FLAT | {"pergola__post_length": 2.5, "pergola__loads": ["downward"], "posts": POST}
    push, euler = 0.6 * Q * 4.5 * 2.5 + 40 * 4.5, math.pi**2 * 70e9 * 400e-8 / 5**2
    post = member(figures(front_beam=BEAM, **keys), "posts")
    first_order = 2 * Q * 0.1 * (4.5 * 2.5 + 2.5**2 / 2)
    assert 1e3 * post["moment_kNm"] == pytest.approx(first_order / (1 - push / euler), rel=1e-3)

    keys |= {"pergola__drag_coefficient": 0, "posts__second_moment": "20 cm^4"}
    summary = figures(front_beam=BEAM, **keys)
    assert member(summary, "posts")["stress_ratio"] == pytest.approx(20 * push / euler, rel=1e-3)
    assert summary["governing_member"] == "posts"


def test_a_shape_has_the_properties_of_its_formulas():
    box = {"section": "box", "depth": "120 mm", "width": "60 mm", "thickness": "5 mm"}
    own = read_pergola("pergola", {"rafter": box | {"allowable": "100 MPa"}}).rafter.properties
    assert own.upright == pytest.approx((60 * 120**3 - 50 * 110**3) / 12 / 60 * 1e-9)
    assert own.sideways == pytest.approx((120 * 60**3 - 110 * 50**3) / 12 / 30 * 1e-9)
    assert own.weight == pytest.approx(1700e-6 * 2700 * 9.80665)


@pytest.mark.slow
@settings(max_examples=15)
@given(st.floats(4, 14), st.floats(3, 7), st.floats(0, 30), st.sampled_from(["I", "III", "IV"]))
def test_the_limit_is_the_speed_at_which_the_worst_ratio_is_one(width, projection, pitch, terrain):
    keys = {"pergola__width": width, "pergola__projection": projection, "pergola__pitch": pitch}
    keys |= {"front_beam": BEAM, "posts": POST, "pergola__post_length": 2.5}
    keys |= {"wind__terrain": terrain, "pergola__loads": None}
    summary = figures(**keys)
    assert summary["safe_speed_m_s"] <= summary["limit_speed_m_s"]
    there = figures(**keys, wind__basic_speed=summary["limit_speed_m_s"])["members"]
    worst = max(there, key=lambda row: row["stress_ratio"])
    assert (worst["name"], worst["stress_ratio"]) == (
        summary["governing_member"],
        pytest.approx(1.0, abs=1e-5),
    )


def test_a_rafter_that_cannot_carry_the_weight_has_no_safe_speed():
    summary = figures(pergola__cover_weight="1 kPa")  # which the uplift would nearly cancel
    assert (summary["safe_speed_m_s"], summary["governing_load"]) == (0, "weight alone")
    assert summary["members"][0]["stress_ratio"] > 1


def test_beaufort():
    speeds = [0, 10.7, 10.8, 13.9, 20.7, 20.8, 24.5, 32.6, 34]
    assert [beaufort(speed) for speed in speeds] == [0, 5, 6, 7, 8, 9, 10, 11, 12]


def test_the_examples_commented_keys_work(tmp_path):
    text = bundled("pergola")["pergola"].read_text()
    (tmp_path / "p.toml").write_text(re.sub(r"(?m)^# (\[\w+\]|\w+ = )", r"\1", text))
    pergola = read_pergola(tmp_path / "p.toml")
    assert pergola.posts.label == "box 150 x 150 x 4 mm"
    assert read_pergola(pergola.model_dump(exclude_none=True)) == pergola


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"pergola__pitch": 35}, "pergola.pitch: must be at most 30"),
        ({"pergola__width": 9000}, 'write millimetres as "9000 mm"'),
        ({"pergola__loads": []}, "pergola.loads: must list"),
        ({"pergola__loads": "uplift"}, "pergola.loads: must be a list"),
        ({"pergola__post_length": 12}, "below the ground"),
        ({"rafter__section_modulus": 63.7}, "needs a unit"),
        ({"rafter__section_modulus": "63.7 cm^4"}, "not a unit of a section modulus"),
        ({"rafter__section_modulus": "63700 cm^3"}, "too much for a depth of 125 mm"),
        ({"rafter__allowable": None}, "rafter.allowable: is missing"),
        ({"rafter": None}, "rafter: is missing"),
        ({"front_beam": BEAM, "front_beam__side_modulus": None}, "side_modulus: is missing"),
        ({"posts": POST | {"second_moment": "400 m^4"}}, "posts.second_moment: 4e+10 cm4 is too"),
        ({"posts": POST}, "front_beam: is missing"),
        ({"posts": POST, "front_beam": BEAM}, "pergola.post_length: is missing"),
        ({"posts": BEAM, "front_beam": BEAM, "pergola__post_length": 2}, "posts.area: is missing"),
        ({"wind__speed": 30}, "wind.speed: unknown key. Did you mean basic_speed"),
        ({"table__widths": []}, "table.widths: must list 1 to"),
    ],
)
def test_bad_input_names_its_cause(keys, words):
    with pytest.raises(harness.CaseError, match=re.escape(words)):
        figures(**keys)
