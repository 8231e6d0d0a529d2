"""`wind.profile`, from the case to the flow's inlet."""

import json
from dataclasses import replace

import numpy as np
import pytest

from cases.errors import CaseError
from cases.model.build import flow_settings
from cases.model.measurement_notes import measured_warnings
from cases.reading import read_case
from harness.sweeps.planning.sharing import family_of
from solvers.flow.domains.inflow.profiles import Inflow
from tests.measured import HEIGHTS, log_law, measured, power_law

EVERYWHERE = np.geomspace(0.01, 500.0, 60)


def case_of(rows, **keys):
    return read_case("mono-fixed", measured(rows, **keys))


def flow_of(case):
    return flow_settings(case, case.roof.surface())


@pytest.mark.parametrize("domain", ["open", "tunnel"])
def test_samples_of_the_power_law_give_it_back_at_every_height(domain):
    keys = {"flow.domain": domain}
    ours = flow_of(case_of(power_law([2.0, 5.0, 11.0]), **keys)).solved_inflow
    law = flow_of(read_case("mono-fixed", keys)).solved_inflow
    for name in ("velocity", "kinetic_energy", "dissipation"):
        assert getattr(ours, name)(EVERYWHERE) == pytest.approx(getattr(law, name)(EVERYWHERE))
    assert ours.roughness == pytest.approx(law.roughness)


@pytest.mark.parametrize("z0", [0.003, 0.05, 0.3])
def test_a_log_law_gives_its_own_roughness_and_shear(z0):
    rows = np.array(log_law(z0, HEIGHTS[1:]))
    inflow = flow_of(case_of(rows)).inflow
    z, speeds, intensities = rows.T
    assert inflow.velocity(z) == pytest.approx(speeds)
    assert inflow.kinetic_energy(z) == pytest.approx((speeds * intensities) ** 2)
    assert inflow.roughness == pytest.approx(z0, rel=0.1)
    at = np.array([4.0, 6.0, 12.0])
    shear = inflow.dissipation(at, c_mu=1.0) / inflow.kinetic_energy(at)
    assert shear == pytest.approx(31.5 / np.log(6.0 / z0) / at, rel=0.04)


def test_a_profile_that_turns_back_still_has_eddies_and_stays_within_its_readings():
    rows = [[2, 20, 0.2], [6, 30, 0.1], [6.1, 29, 0.1], [12, 28, 0.1], [30, 25, 0.1]]
    inflow = flow_of(case_of(rows)).inflow
    assert (inflow.dissipation(EVERYWHERE) > 0.0).all()
    assert inflow.velocity(EVERYWHERE).max() <= 30.0
    assert inflow.velocity(np.array(500.0)) == pytest.approx(25.0)


def test_the_speed_follows_the_roof_unless_it_is_given():
    case = case_of(power_law())
    assert (case.wind.speed, case.wind.turbulence_intensity) == pytest.approx((31.5, 0.2))
    assert read_case(case, {"roof.height": 12}).wind.speed == pytest.approx(31.5 * 2**0.18)
    scaled = read_case(case, {"wind.speed": 63})
    assert flow_of(scaled).inflow.velocity(EVERYWHERE) == pytest.approx(
        2.0 * flow_of(case).inflow.velocity(EVERYWHERE)
    )
    assert scaled.wind.turbulence_intensity == case.wind.turbulence_intensity


def test_a_stored_case_is_whole_without_its_file(tmp_path):
    (path := tmp_path / "p.csv").write_text("z [ft],U/Uref,Iu %\n5,0.7,25\n40,1.1,15\n")
    with pytest.raises(CaseError, match=r"wind\.speed: is missing.*only ratios"):
        case_of(path)
    case = case_of(path, **{"wind.speed": "70 mph", "roof.element_size": 1})
    path.unlink()
    assert read_case(json.loads(json.dumps(case.resolved()))) == case


def test_speeds_share_a_flow_and_shapes_do_not():
    case = case_of(log_law(0.05))
    faster = read_case(case, {"wind": case.wind.at_speed(40.0)})
    families = [family_of("", flow_of(one)) for one in (case, faster, case_of(log_law(0.06)))]
    assert families[0] == families[1] != families[2]
    assert flow_of(faster).inflow == replace(flow_of(case).inflow, speed=40.0)


def test_a_power_law_keeps_the_names_under_which_its_results_are_stored():
    case = read_case("mono-fixed", {"wind.profile": None})
    keys = ["speed", "direction", "air_density", "exponent", "turbulence_intensity"]
    assert list(case.resolved()["wind"]) == keys
    assert repr(Inflow(1.0, 6.0, 0.18, 0.2)) == (
        "Inflow(speed=1.0, height=6.0, exponent=0.18, turbulence_intensity=0.2)"
    )


@pytest.mark.parametrize(
    ("rows", "keys", "words"),
    [
        (power_law(), {"wind.exponent": 0.2}, "Remove wind.exponent, or wind.profile"),
        (power_law(), {"wind.code": "japan"}, "Remove wind.code"),
        (
            power_law([0.02, 0.6]),
            {},
            "needed at 6 m.* 0.02 to 0.6 m. Are the heights at model scale",
        ),
        (power_law([20, 600]), {}, "Are the heights in mm"),
        (power_law([1, 8]), {"roof.span": -1}, r"^roof\.span: [^\n]*$"),
        ([[1, 130, 0.2], [9, 150, 0.2]], {}, "check their units"),
        ([[1, 10, 0.2], [9, 15]], {}, "wind.profile: row 2: must be a table"),
        (3, {}, "wind.profile: must be a CSV file's name"),
    ],
)
def test_refusals(rows, keys, words):
    with pytest.raises(CaseError, match=words):
        case_of(rows, **keys)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (power_law([3, 9]), None),
        (power_law([5, 9]), "starts at 5 m"),
        (power_law([5, 600]), "really in m?"),
        (power_law([3, 7]), "ends at 7 m"),
        ([[3, 20, 0.002], [9, 25, 0.002]], "fractions in a column whose heading says %"),
        ([[3, 10, 0.2], [9, 25, 0.2]], "as in a wake"),
    ],
)
def test_warnings(rows, words):
    case = case_of(rows)
    warnings = list(measured_warnings(case, case.roof.surface()))
    assert [words in warning for warning in warnings] == [True] * bool(words)
