"""What a profile or a file of taps holds besides its numbers: it is used, named or refused."""

import json
import re

import pytest

from cases.errors import CaseError
from cases.loads.taps import read_taps
from cases.model.build import build_model
from cases.model.measurement_notes import measured_warnings
from cases.reading import read_case
from cases.wind.profile import read_profile
from tests.measured import measured

PROFILE = "z [m],U [m/s],Iu\n2,20,0.25\n6,25,0.2\n12,30,0.1\n"
TAPS = "tap,x [m],y [m],p [Pa]\nA,-1,0,500\nB,0,1,400\nC,1,0,300\n"
CORNERS = [(x, y) for x in (-7, 7) for y in (-7, 7)]
TWO_WINDS = "x,y,Cf,Wind direction [deg]\n" + "".join(
    f"{x},{y},{cf},{direction}\n" for direction, cf in ((0, -1), (90, -0.25)) for x, y in CORNERS
)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return tmp_path / "data.csv"

    return save


def warnings_of(case):
    return list(measured_warnings(case, case.roof.surface()))


@pytest.mark.parametrize(
    ("text", "heights"),
    [
        ("height,speed,TI,units\n10,50,0.2,mph\n100,100,0.1,mph\n", (10.0, 100.0)),
        ("z,unit,U,unit,TI\n10,ft,50,mph,0.2\n100,ft,100,mph,0.1\n", (3.048, 30.48)),
        ("z,U,TI,speed_unit,z unit\n10,50,0.2,MPH,ft\n100,44.704,0.1,m/s,m\n", (3.048, 100.0)),
        ('z,U,TI,Units\n10,50,0.2,"ft, mph"\n100,100,0.1,"ft, mph"\n', (3.048, 30.48)),
    ],
)
def test_a_profile_takes_its_units_from_a_column(saved, text, heights):
    profile = read_profile(saved(text))
    assert (profile.heights, profile.speeds, profile.warnings) == (heights, (22.352, 44.704), ())


def test_taps_take_their_units_from_a_column(saved):
    taps = read_taps(saved("x,y,pressure,unit\n0,0,-10,psf\n1,0,-0.5,kPa\n"))
    assert taps.values == pytest.approx((-478.8026, -500.0))
    assert read_taps(saved("x,y,Cf,units\n10,20,-1,ft\n")).points == ((3.048, 6.096),)


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("u_rms [m/s]", 5, 4),
        ("sigma_u [km/h]", 18, 14.4),
        ("variance [m2/s2]", 25, 16),
        ("k [m2/s2]", 25, 16),
        ("u_rms/U", 0.25, 0.16),
    ],
)
def test_the_intensity_follows_from_another_measure_of_turbulence(saved, heading, first, second):
    profile = read_profile(saved(f"z [m],U [m/s],{heading}\n2,20,{first}\n6,25,{second}\n"))
    assert profile.intensities == pytest.approx((0.25, 0.16))
    assert ["sqrt(k) / U" in one for one in profile.warnings] == [True] * (heading[0] == "k")


def test_a_given_intensity_comes_before_an_rms(saved):
    profile = read_profile(saved("z,U,u_rms,Iu\n2,20,1,0.25\n6,25,1,0.16\n"))
    assert profile.intensities == (0.25, 0.16)
    assert profile.warnings == ("Not used in data.csv: column 'u_rms'.",)


def test_dimensionless_speeds_need_a_speed_to_scale_them(saved):
    path = saved("z [m],U [-],Iu\n3,0.5,0.25\n6,0.8,0.2\n12,1,0.1\n")
    with pytest.raises(CaseError, match=r"wind\.speed: is missing.*speeds are only ratios"):
        read_case("mono-fixed", measured(path))
    assert read_case("mono-fixed", measured(path, **{"wind.speed": 24})).wind.scale == 30.0


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("Height (-),U,Iu\n0.5,20,0.2\n9,25,0.2\n", 1, "'Height (-)' is dimensionless"),
        ("z,U,Iu\n[-],m/s,[-]\n0.5,20,0.2\n9,25,0.2\n", 1, "'z' is dimensionless"),
        ("z/H,U/UH,Iu\n0.5,0.9,0.2\n9,1.4,0.2\n", 1, "its reference height is not known"),
        ("Normalised profile\nz,U,Iu\n0.5,0.9,0.2\n9,1.4,0.2\n", 1, "speaks of ratios"),
        ("z,U/Uref,u_rms [m/s]\n2,0.9,4\n9,1.4,4\n", 1, "may not be on one scale"),
        ("z,U,v_rms\n2,20,4\n9,25,4\n", 1, "no column gives turbulence intensity"),
        ("z,U,Iu,units\n2,20,0.2,imperial\n", 2, "'imperial' is the unit of no column"),
        ("z,U,Iu,units\n2,20,0.2,mph\n9,25,0.2,\n", 3, "25 has no unit"),
        ("z,U [m/s],Iu,units\n2,20,0.2,mph\n", 2, "is in m/s, but this says mph"),
        ("z,U,Iu,Einheit\n2,20,0.2,km/h\n9,25,0.2,km/h\n", 2, "speaks of km/h"),
        ("z,U,Iu,mast\n2,20,0.2,A\n6,22,0.2,A\n9,25,0.2,B\n", 1, "into sets: 'A', 'B'"),
        ("z,U,Iu,dir\n2,20,0.2,0\n9,25,0.2,90\n", 1, "holds 0, 90 degrees"),
        ("Peak gusts\n" + PROFILE, 1, "speaks of gusts"),
        ("Units: imperial\nz,U,Iu\n2,20,0.2\n9,25,0.2\n", 1, "speaks of imperial units"),
        ("3 s gusts\n" + PROFILE, 1, "speaks of gusts"),
        ("Model scale 1:200\n" + PROFILE, 1, "a model's scale"),
        (PROFILE + "Heights are above sea level\n", 5, "the level from which"),
        ("Mast 2\nLevel;Wind;Gustiness\n2;20;0,2\n", 2, "headings 'Level', 'Wind', 'Gustiness'"),
    ],
)
def test_what_could_change_a_profile_is_refused(saved, text, line, words):
    with pytest.raises(CaseError, match=rf"data\.csv, line {line}: .*{re.escape(words)}"):
        read_profile(saved(text))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("Port,East [m],North [m],Load [Pa]\nP1,0,0,-9\n", 1, "'East [m]', 'North [m]', 'Load"),
        ("x [-],y [-],Cf\n0.5,0.5,-1\n", 1, "'x [-]' is dimensionless"),
        ("x [mm],y,Cf\n500,500,-1\n", 1, "'y' has no unit"),
        ("x,y,Cf,direction\n0,0,1,up\n1,0,2,down\n", 1, "holds 'up', 'down'"),
        ("x,y,Cf,direction\n0,0,1,90\n1,0,2,\n", 1, "not an angle on each row"),
        ("x,y,Cf,angle\n0,0,-1,90\n1,0,-2,90\n", 2, "a wind direction of 90"),
        ("x,y,Cf,load case\n0,0,-1,A\n1,0,-2,A\n2,0,-2,B\n", 1, "into sets: 'A', 'B'"),
        ("x,y,Cf,factor\n0,0,-1,1\n1,0,-2,1.5\n", 3, "holds '1.5', which would not be applied"),
        ("x,y,Cf,valid\n0,0,-1,yes\n1,0,-2,no\n", 1, "may not be fit to use"),
        ("x,y,Cf,Cf corrected\n0,0,-1,-1.2\n", 1, "could be meant in place of"),
        ("x,y,Cf,q [Pa]\n0,0,-1,600\n", 1, "could scale the load"),
        ("x,y,Cf,type\n0,0,1,pressure\n1,0,2,Suction\n", 3, "says 'Suction', and the load"),
        ("x,y,Cf,sense\n0,0,-1,up\n1,0,-2,down\n", 3, "says 'down', and the load"),
        ("External pressures\nx,y,Cf\n0,0,-1\n", 2, "the load is that on both sides"),
        ("tap,x,y,Cf\n#1,0,0,-1\n2,1,0,-2\n", 2, "'#1' could be a name"),
        ('x,y,p [Pa]\n0,0,"-1,300"\n1,0,-0.95\n', 2, "could be 1.3000 or 1300"),
    ],
)
def test_what_could_change_the_taps_is_refused(saved, text, line, words):
    with pytest.raises(CaseError, match=rf"data\.csv, line {line}: .*{re.escape(words)}"):
        read_taps(saved(text), direction=0.0)


@pytest.mark.parametrize("layout", ['"{}"\n' + TAPS, "# {}\n" + TAPS, TAPS + '"{}"\n'])
@pytest.mark.parametrize(
    "note",
    [
        "Upward loads are given as positive",
        "+ = up",
        "Suction +ve",
        "negative is downward",
        "Uplift (+), downforce (-)",
        "Sog ist positiv",
        "上向きを正とする、 単位は表による",
        "Pressures act in +z",
        "Net = bottom minus top",
        "Signs are reversed",
        "Values are suction",
        "All values in kPa",
        "Coordinates in feet",
        "Multiply by 1.5",
        "Tap B is blocked",
        "Tap B was disconnected",
        "Wind direction 90",
        "x and y are swapped",
        "Reference pressure 600 Pa",
    ],
)
def test_a_note_that_could_change_the_load_is_quoted_and_refused(saved, layout, note):
    with pytest.raises(CaseError, match=re.escape(note)):
        read_taps(saved(layout.format(note)), direction=0.0)


@pytest.mark.parametrize(
    "note",
    [
        "Net pressures, positive downward",
        "Negative = uplift",
        "+ve down",
        "下向きを正とする",
        "x along the wind, z up",
        "Canopy 10 x 10 m",
        "Sampling rate 500 Hz",
        "Leak test passed",
        "Gust factor not included",
        "Layout on drawing A-102, scale 1:50",
        "Wind direction 0 deg",
    ],
)
def test_a_harmless_note_is_named_and_changes_nothing(saved, note):
    taps = read_taps(saved(f'"{note}"\n{TAPS}'), direction=0.0)
    assert taps.values == (500.0, 400.0, 300.0)
    assert taps.warnings == (f"Not used in data.csv: line 1, {note!r}.",)


def test_every_unused_column_row_and_note_reaches_the_case(saved):
    path = saved("Mast 3\nz,U,Iu,Iw\n0,0,0,0\n3,20,0.2,0.1\n#6,1,1,1\n9,25,0.2,0.1\n9,25,0.2,0.1\n")
    case = read_case("mono-fixed", measured(path))
    assert warnings_of(case) == [
        "Not used in data.csv: column 'Iw'; line 1, 'Mast 3'; line 5, '#6, 1, 1, 1'; "
        "line 3, 7 (a repeated row, or the ground)."
    ]
    assert warnings_of(read_case(case, {"wind.direction": 90})) == warnings_of(case)


@pytest.mark.parametrize("names", [("#1", "#2", "#3"), ("#1", "T2", "T3"), ("A", "B", "#12b")])
def test_a_tap_may_be_named_with_a_hash(saved, names):
    rows = "".join(f"{name},{n},0,-{n}\n" for n, name in enumerate(names))
    taps = read_taps(saved("tap,x,y,Cf\n" + rows))
    assert (taps.names, taps.values, taps.warnings) == (names, (0.0, -1.0, -2.0), ())


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["-1,300", "-1,200.5"], (-1300.0, -1200.5)),
        (["-1,300", "-950.5"], (-1300.0, -950.5)),
        (["-1.300", "-1.200,5"], (-1300.0, -1200.5)),
        (["-1 250,500", "12'000,000"], (-1250.5, 12000.0)),
        (["(5.5)", "4"], (-5.5, 4.0)),
        (["(1,300)", "(1,200.5)"], (-1300.0, -1200.5)),
    ],
)
def test_numbers_as_a_spreadsheet_formats_them(saved, cells, values):
    rows = "".join(f'{n},0,"{cell}"\n' for n, cell in enumerate(cells))
    assert read_taps(saved("x,y,p [Pa]\n" + rows)).values == values


@pytest.mark.parametrize("cell", ["-250¹", "¹250", "10²", "250①"])
def test_a_footnote_mark_or_a_power_is_no_digit(saved, cell):
    with pytest.raises(CaseError, match=r"line 3: under 'p \[Pa\]', .* is not a number"):
        read_taps(saved(f"x,y,p [Pa]\n0,0,-200\n1,0,{cell}\n"))


def test_one_side_shows_the_thousands_of_the_other(saved):
    text = 'x,y,p_upper [Pa],p_lower [Pa],way\n0,0,"-1,300","1,200.5",up\n'
    assert read_taps(saved(text)).values == (-2500.5,)


def test_a_row_that_numbers_the_columns_is_no_tap(saved):
    assert read_taps(saved("x,y,Cf\n(1),(2),(3)\n0,0,(0.5)\n")).values == (-0.5,)


@pytest.mark.parametrize(("direction", "cf", "other"), [(0, -1.0, 90), (-270, -0.25, 0)])
def test_the_case_takes_the_taps_of_its_own_direction(saved, direction, cf, other):
    case = read_case("mono-fixed", {"load.taps": saved(TWO_WINDS), "wind.direction": direction})
    assert build_model(case).given_pressure() == pytest.approx(cf * 0.61 * 31.5**2)
    assert f"The rows for {other} degrees are not used" in warnings_of(case)[0]
    assert not any("does not rotate" in warning for warning in warnings_of(case))
    assert read_case(json.loads(json.dumps(case.resolved()))).load == case.load
    with pytest.raises(CaseError, match="were read for a wind direction of"):
        read_case(case, {"wind.direction": other})


@pytest.mark.parametrize("keys", [{"wind.direction": 45}, {"wind": None}])
def test_a_direction_that_was_not_measured_is_refused_with_those_that_were(saved, keys):
    with pytest.raises(CaseError, match=r"load\.taps: .* holds 0, 90 degrees"):
        read_case("mono-fixed", {"load.taps": saved(TWO_WINDS)} | keys)


def test_taps_of_no_stated_direction_do_not_turn_with_the_wind():
    rows = [{"x": x, "y": y, "Cf": -1} for x, y in CORNERS]
    case = read_case("mono-fixed", {"load.taps": rows, "wind.direction": 90})
    assert any("does not rotate the taps" in warning for warning in warnings_of(case))
