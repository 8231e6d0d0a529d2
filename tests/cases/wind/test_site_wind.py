"""`[wind]` as a site of Notification 1454. Expected values are its formulas, worked separately."""

import pytest

from cases.errors import CaseError
from cases.model.build import build_model
from cases.reading import read_case
from postprocess.checks.run import model_warnings
from tests.keys import dotted

SITE = {"code": "japan", "basic_speed": 30, "terrain": "III"}


def at_site(name="mono-fixed", **keys):
    return read_case(name, {"wind": SITE} | dotted(keys))


@pytest.mark.parametrize(
    ("terrain", "height", "speed", "er", "gf", "q"),
    [
        ("III", 10, 34, 0.794, 2.5, 1093),  # the pergola document's
        ("III", 6, 30, 0.717, 2.5, 694),
        ("III", 3, 30, 0.691, 2.5, 645),  # below Zb, as at 5 m
        ("IV", 6, 30, 0.576, 3.1, 556),  # where Zb is 10 m
        ("II", 25, 40, 1.144, 2.1, 2640),  # Gf halfway
        ("I", 50, 46, 1.447, 1.8, 4787),
    ],
)
def test_the_notifications_figures(terrain, height, speed, er, gf, q):
    site = at_site(roof__height=height, wind__terrain=terrain, wind__basic_speed=speed).exposure
    assert site.factors == pytest.approx({"Er": er, "Gf": gf}, rel=1e-3)
    assert site.gust_pressure == pytest.approx(q, rel=1e-3)


def test_the_site_sets_the_inflow_and_the_mean_pressure():
    model = build_model(at_site(wind__direction=30))
    inflow = model.flow.inflow
    assert (inflow.speed, inflow.height) == pytest.approx((0.717 * 30, 6.0), rel=1e-3)
    assert (inflow.exponent, model.flow.direction) == (0.2, 30.0)
    assert inflow.turbulence_intensity == pytest.approx(0.1 * 45**0.25)  # Zb is 10 m
    assert inflow.velocity(450.0) == pytest.approx(1.7 * 30)
    assert model.case.wind.velocity_pressure == pytest.approx(694 / 2.5, rel=1e-3)
    assert at_site(wind__turbulence_intensity=0.1).wind.turbulence_intensity == 0.1


@pytest.mark.parametrize(
    ("terrain", "height", "intensity"),
    [
        ("I", 4, 0.1798),
        ("II", 4, 0.2339),
        ("III", 4, 0.2590),
        ("III", 10, 0.2590),
        ("III", 20, 0.2178),
        ("IV", 4, 0.2888),
        ("IV", 20, 0.2888),
        ("IV", 30, 0.2536),
    ],
)
def test_the_turbulence_intensity_is_constant_below_aijs_own_floor(terrain, height, intensity):
    wind = at_site(roof__height=height, wind__terrain=terrain).wind
    assert wind.turbulence_intensity == pytest.approx(intensity, rel=1e-3)


def test_an_attached_canopy_takes_the_buildings_mean_roof_height():
    assert at_site("attached").exposure.height == pytest.approx(10.3 + 5 / 3 / 2, rel=1e-4)


def test_a_stored_site_is_still_a_site():
    case = at_site()
    assert case.resolved()["wind"] == SITE | {"direction": 0.0}
    assert read_case(case.resolved()).wind == case.wind
    higher = read_case(case, {"roof.height": 12, "wind.basic_speed": "216 km/h"})
    assert higher.wind.speed == pytest.approx(2 * 2**0.2 * case.wind.speed)


@pytest.mark.parametrize("written", [3, "3", "iii", " III ", "\N{ROMAN NUMERAL THREE}"])
def test_a_terrain_may_be_written_in_several_ways(written):
    assert at_site(wind__terrain=written) == at_site()


@pytest.mark.parametrize(("on", "pressure"), [("mean", -277.5), ("gust", -693.7)])
def test_gf_is_applied_to_a_given_load_once_or_not_at_all(on, pressure):
    case = at_site(load={"windward": -1, "leeward": -1, "on": on})
    assert build_model(case).given_pressure() == pytest.approx(pressure, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"wind__speed": 20, "wind__exponent": 0.2}, "Remove wind.speed and wind.exponent"),
        ({"wind__air_density": 1.22}, "wind.air_density: a site sets this"),
        ({"wind__terrain": "V"}, "wind.terrain: must be one of I, II, III, IV"),
        ({"wind__terrain": None}, "wind.terrain: is missing"),
        ({"wind__code": None}, "wind.code: is missing"),
        ({"wind__code": "asce"}, "wind.code: 'asce' is unknown"),
        ({"wind__V0": 30}, "Did you mean basic_speed"),
        ({"wind__basic_speed": 120}, "wind.basic_speed: must be at most 70"),
        ({"roof__height": 500}, "its profile ends at 450 m"),
        ({"load": {"windward": -1, "leeward": -1}}, "load.on: is missing"),
        ({"load": {"pressure": "1 Pa", "on": "gust"}}, "load.on: is for windward"),
    ],
)
def test_bad_input_names_its_cause(keys, words):
    with pytest.raises(CaseError, match=words):
        at_site(**keys)


def test_a_gust_pressure_needs_a_site():
    with pytest.raises(CaseError, match="needs a site"):
        read_case("mono-fixed", {"load": {"windward": -1, "leeward": -1, "on": "gust"}})


def test_leaving_the_notifications_range_gives_a_warning_with_the_limit():
    assert not list(model_warnings(build_model(at_site(fabric=None))))
    case = at_site(fabric=None, wind__basic_speed=22, roof__height=70)
    slow, tall = model_warnings(build_model(case))
    assert "from 30 to 46 m/s" in slow
    assert "up to 60 m" in tall
