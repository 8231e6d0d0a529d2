import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cases.errors import CaseError
from cases.parsing.bundled import bundled_cases
from cases.reading import parse_overrides, read_case


def value_of(case, key):
    table, name = key.split(".")
    return getattr(getattr(case, table), name)


@pytest.mark.parametrize("name", bundled_cases())
def test_a_resolved_case_reads_back_as_itself(name):
    resolved = read_case(name).resolved()
    assert read_case(resolved).resolved() == resolved
    assert read_case(read_case(name)) == read_case(name)


def test_defaults():
    stiffness = dict.fromkeys(("warp_stiffness", "fill_stiffness", "shear_stiffness"), "500 kN/m")
    case = read_case(
        {
            "roof": {"shape": "mono-slope", "span": 12, "width": 6, "pitch": 0, "height": 3},
            "fabric": stiffness | {"poisson": 0.3},
            "wind": {"speed": 30},
        }
    )
    assert (case.span, case.roof.mesh_size, case.roof.support) == (6.0, 0.2, "fixed")
    assert (case.fabric.weight, case.fabric.warp_prestress, case.fabric.warp_angle) == (0, 4e3, 0)
    assert (case.wind.air_density, case.wind.exponent, case.wind.direction) == (1.22, 0.18, 0.0)
    assert (case.coupling.tolerance, case.coupling.max_passes) == (1 / 300, 40)
    assert case.flow.resolution == "draft"


@pytest.mark.parametrize(
    ("key", "written", "meant"),
    [
        ("wind.speed", "70 mph", 31.2928),
        ("wind.speed", "108 km/h", 30.0),
        ("wind.speed", np.float32(20.0), 20.0),
        ("wind.speed", np.int64(20), 20.0),
        ("wind.direction", "0.5 rad", 28.6478898),
        ("wind.direction", "45°", 45.0),
        ("wind.air_density", "1.2 kg/m3", 1.2),
        ("wind.turbulence_intensity", "15%", 0.15),
        ("roof.span", "16 ft", 4.8768),
        ("roof.span", "12000mm", 12.0),
        ("roof.span", " 12 ", 12.0),
        ("fabric.warp_prestress", "3 N/mm", 3000.0),
        ("fabric.warp_prestress", "20 pli", 3502.5367),
        ("fabric.warp_stiffness", "1.3 MN/m", 1.3e6),
        ("fabric.weight", "0.012 kN/m²", 12.0),
        ("fabric.weight", "0.25 psf", 11.970065),
        ("fabric.weight", 0, 0.0),
        ("coupling.tolerance", "1/1000", 0.001),
    ],
)
def test_units(key, written, meant):
    assert value_of(read_case("mono-fixed", {key: written}), key) == pytest.approx(meant)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("roof.pich", 20, "Did you mean pitch?"),
        ("wnid", {}, "Did you mean wind?"),
        ("fabric.speed", 20, "Did you mean wind.speed?"),
        ("wind.speed", "500 km/h", "at most 120 (in SI units)"),
        ("roof.side", 15, "unknown key"),
        ("roof.shape", "hyper", "Did you mean hypar?"),
        ("roof.shape", None, "is missing"),
        ("roof.span", None, "is missing"),
        ("roof.support", "F9", "must be 'fixed', 'F1', 'F2' or 'S1'"),
        ("roof.span", -15, "at least 0.01"),
        ("roof.span", 15000, "at most 1000"),
        ("roof.span", float("nan"), "finite"),
        ("roof.span", "inf m", "finite"),
        ("roof.span", 10**400, "finite"),
        ("roof.span", True, "not a length"),
        ("roof.span", [15], "not a length"),
        ("roof.span", "15 kg", "not a unit of a length"),
        ("roof.span", "15 furlongz", "is unknown"),
        ("roof.span", "15,500 m", "comma"),
        ("roof.span", "16 ft 6", "not a length"),
        ("roof.span", "1 m**9**9**9", "not a length"),
        ("roof.pitch", "20%", "not a unit of an angle"),
        ("roof.height", 2.5, "touches the ground"),
        ("fabric.warp_prestress", 4, "needs a unit"),
        ("fabric.warp_prestress", "4 kN", "not a unit of a force per width"),
        ("fabric.warp_prestress", "0 kN/m", "more than 0"),
        ("fabric.fill_prestress", "4 MN/m", "at least as large as fill_stiffness"),
        ("fabric.shear_stiffness", "-57 kN/m", "more than 0"),
        ("fabric.poisson", 1.3, "impossible"),
        ("fabric.weight", 12, "needs a unit"),
        ("fabric", 3, "must be a table"),
        ("wind.speed", 0, "at least"),
        ("wind.turbulence_intensity", 20, "at most"),
        ("flow.resolution", "coarse", "'draft', 'standard' or 'fine'"),
        ("flow.ranks", 1.5, "whole number"),
        ("coupling.tolerance", "1/0", "not a plain number"),
        ("title", 7, "text"),
    ],
)
def test_a_bad_value_is_refused_by_its_key(key, value, words):
    with pytest.raises(CaseError) as refusal:
        read_case("mono-fixed", {key: value})
    assert str(refusal.value).startswith(f"{key}: ")
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("overrides", "start"),
    [
        ({"wind": None}, "wind.speed: is missing"),
        ({"wind": None, "load.windward": 1, "load.leeward": 1}, "wind.speed: is missing"),
        ({"load.windward": 1}, "load.leeward: is missing"),
        ({"load.windward": 1, "load.pressure": "5 Pa"}, "load.pressure: give either"),
        ({"load.pressure": -500}, "load.pressure: -500 needs a unit"),
        ({"roof.shape": None, "roof.shap": "hypar"}, "roof.shap: unknown key. Did you mean shape?"),
        ({"roof.span.x": 1}, "roof.span.x: span is not a table"),
    ],
)
def test_tables_that_do_not_fit_together(overrides, start):
    with pytest.raises(CaseError) as refusal:
        read_case("mono-fixed", overrides)
    assert str(refusal.value).startswith(start)


@pytest.mark.slow
@given(
    key=st.sampled_from(["roof.span", "roof.shape", "fabric.weight", "fabric.poisson", "wind"]),
    value=st.floats()
    | st.text(max_size=12)
    | st.from_regex(r"1 [a-zA-Z/*^%°23 ]{1,8}", fullmatch=True),
)
def test_any_value_is_either_read_or_refused(key, value):
    try:
        case = read_case("mono-fixed", {key: value})
    except CaseError as refusal:
        named = str(refusal)
    else:
        assert read_case(case.resolved()).resolved() == case.resolved()
        return
    assert named.startswith(key.split(".")[0])


def test_set_takes_unquoted_text_and_makes_tables():
    settings = ["load.pressure=-500 Pa", "flow.resolution = fine", "title=2026", "flow.ranks=2"]
    case = read_case("mono-fixed", parse_overrides(settings))
    assert (case.load.pressure, case.flow.resolution) == (-500.0, "fine")
    assert (case.title, case.flow.ranks) == ("2026", 2)
    with pytest.raises(CaseError, match="KEY=VALUE"):
        parse_overrides(["wind.speed"])


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(CaseError, match="Did you mean mono-fixed"):
        read_case("mono-fixd")


def test_a_folder_does_not_hide_the_bundled_case_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mono-fixed").mkdir()
    assert read_case("mono-fixed").roof.pitch == 20.0
